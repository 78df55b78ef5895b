"""Telling a conflict with fewer arcs.

Fixed links join events into rigid pieces: a train between two flexible stops, with its repetitions. Most arcs of a
conflict only lead through such pieces, from one of its other links to the next. Those often have twins, such as the
same headway one station on or half an hour later. Twins that lie close together need the shortest ways between them,
which form a Steiner tree in each piece (Takahashi and Matsuyama, "An approximate solution for the Steiner problem in
graphs").
"""

from typing import NamedTuple

import numpy as np

from takt.model.links import HEAD, LOWER, MODULUS, NONE, SIGN, SPAN, TAIL, Graph
from takt.model.network import Ints, Mask
from takt.mus.reduction import contract
from takt.solvers.adjacency import ROW, Ends, adjacency
from takt.solvers.effort import Effort
from takt.solvers.jit import inner_jit, jit_part


def shortened(graph: Graph, active: Mask, rows: Ints, needed: Ints, effort: Effort) -> tuple[Ints, Ints]:
    """Active links that are infeasible since `rows` are, and those among them that are still known to be needed.

    `rows` are the `needed` links, and the fixed links of the pieces that these touch.
    """
    fixed, loose = np.setdiff1d(rows, needed), np.intersect1d(rows, needed)
    if not len(fixed) or graph.guarded[rows].any():
        return rows, needed
    near = np.concatenate([fixed, loose, np.setdiff1d(graph.among(rows, active), rows, assume_unique=True)])
    effort.spent += 300 + len(active) // 100 + len(near)
    part, _ = graph.part(near)
    piece, joined = np.arange(part.nodes), part.links.copy()
    contract(joined, np.arange(len(near)) < len(fixed), part.anchor, part.period, piece, np.zeros_like(piece))
    # With each link pointing at its later piece, twins have equal columns.
    ends, is_turned = part.links[:, [TAIL, HEAD]], joined[:, TAIL] > joined[:, HEAD]
    ends[is_turned], joined[is_turned, :2] = ends[is_turned, ::-1], joined[is_turned, 1::-1]
    joined[:, LOWER] = np.where(
        is_turned & (joined[:, SIGN] == 1), -joined[:, LOWER] - joined[:, SPAN], joined[:, LOWER]
    )
    own = np.arange(len(fixed), len(fixed) + len(loose))
    first_twin, twins = _twins(joined, own, part.nodes)

    chosen, is_used = own.copy(), np.zeros(len(fixed), dtype=np.bool_)
    start, neighbours = adjacency(Graph(part.links[: len(fixed)], part.along, part.nodes, part.period))
    members = np.argsort(piece, kind="stable")
    first_member = np.searchsorted(piece[members], np.arange(part.nodes + 1))
    terminals = np.bincount(ends[own].ravel(), minlength=part.nodes)
    if part.anchor != NONE:
        terminals[part.anchor] += 1
    distance, via, queue = np.zeros((3, part.nodes), dtype=np.int64)
    pieces = _Pieces(start, neighbours, piece, first_member, members, terminals, distance, via, queue)
    _choose(pieces, np.ascontiguousarray(ends), first_twin, twins, chosen, is_used, effort.params.shortening_rounds)
    # A stricter twin may make other links needless.
    is_same = (joined[chosen, SPAN] == joined[own, SPAN]).all()
    return np.union1d(fixed[is_used], near[chosen]), near[chosen] if is_same else needed[:0]


def _twins(joined: Ints, own: Ints, nodes: int) -> tuple[Ints, Ints]:
    """For each own link, those that join the same pieces at least as strictly, as ranges of one list."""
    key = joined[:, TAIL] * nodes + joined[:, HEAD]
    order = own[0] + np.argsort(key[own[0] :], kind="stable")
    first, after = (np.searchsorted(key[order], key[own], side=side) for side in ("left", "right"))
    owner = own.repeat(after - first)
    twins = order[np.arange(len(owner)) + (after - (after - first).cumsum()).repeat(after - first)]
    mine, theirs = joined[owner], joined[twins]
    is_twin = (mine[:, SIGN] == theirs[:, SIGN]) & (mine[:, MODULUS] == theirs[:, MODULUS])
    is_twin &= (theirs[:, LOWER] - mine[:, LOWER]) % mine[:, MODULUS] + theirs[:, SPAN] <= mine[:, SPAN]
    return np.searchsorted(owner[is_twin], np.append(own, own[-1] + 1)), twins[is_twin]


class _Pieces(NamedTuple):
    """The fixed links at each node, each node's piece, each piece's nodes, and how many chosen links end at a node."""

    start: Ints
    ends: Ends
    piece: Ints
    first_member: Ints
    members: Ints
    terminals: Ints
    distance: Ints
    via: Ints
    queue: Ints


@jit_part
def _connect(pieces: _Pieces, piece: int, is_used: Mask) -> None:
    """Join a piece's terminals, the nearest first. Mark the links used, and leave each node's distance from them."""
    members, distance = pieces.members[pieces.first_member[piece] : pieces.first_member[piece + 1]], pieces.distance
    nearest = NONE
    for node in members:
        distance[node], pieces.via[node] = len(members), NONE
        nearest = node if pieces.terminals[node] else nearest
        for end in range(pieces.start[node], pieces.start[node + 1]):
            is_used[pieces.ends[end, ROW]] = False
    while nearest != NONE:
        queued, node = 0, nearest
        while distance[node]:
            distance[node], pieces.queue[queued] = 0, node
            queued += 1
            if pieces.via[node] != NONE:
                is_used[pieces.ends[pieces.via[node], ROW]] = True
                node = pieces.ends[pieces.via[node], TAIL]
        taken = 0
        while taken < queued:
            node = pieces.queue[taken]
            taken += 1
            for end in range(pieces.start[node], pieces.start[node + 1]):
                other = pieces.ends[end, TAIL]
                if distance[other] > distance[node] + 1:
                    distance[other], pieces.queue[queued] = distance[node] + 1, other
                    queued += 1
                    pieces.via[other] = pieces.start[other]
                    while pieces.ends[pieces.via[other], TAIL] != node:
                        pieces.via[other] += 1
        nearest = NONE
        for node in members:
            if pieces.terminals[node] and distance[node] and (nearest == NONE or distance[node] < distance[nearest]):
                nearest = node


@inner_jit
def _choose(
    pieces: _Pieces, ends: Ints, first_twin: Ints, twins: Ints, chosen: Ints, is_used: Mask, rounds: int
) -> None:
    """Replace one link after the other by the twin that is nearest to the trees of the rest."""
    for turn in range(rounds * len(chosen)):
        own = turn % len(chosen)
        link = chosen[own]
        if first_twin[own + 1] - first_twin[own] > 1 and pieces.piece[ends[link, 0]] != pieces.piece[ends[link, 1]]:
            for node in ends[link]:
                pieces.terminals[node] -= 1
                _connect(pieces, pieces.piece[node], is_used)
            least = 2 * len(pieces.piece) + 1
            for twin in twins[first_twin[own] : first_twin[own + 1]]:
                length = pieces.distance[ends[twin, 0]] + pieces.distance[ends[twin, 1]]
                if length < least or (length == least and chosen[own] == link):
                    least, chosen[own] = length, twin
            for node in ends[chosen[own]]:
                pieces.terminals[node] += 1
    for piece in range(len(pieces.piece)):
        _connect(pieces, piece, is_used)

"""A local search for a timetable, in which links that stay broken gain weight.

This is the breakout method (Morris, "The breakout method for escaping from local minima") with moves that carry
whole lines. Where there is no timetable, the weights show why: they pile up on the links of a conflict.
"""

from functools import cached_property
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from takt.model.guards import CHOICE, LAST, NO_CHOICE, ROOM
from takt.model.links import HEAD, LOWER, MODULUS, NONE, SIGN, SPAN, TAIL, Graph
from takt.model.network import Floats, Ints, Mask
from takt.mus.local_search.cluster import Cluster, empty_cluster, grow
from takt.mus.local_search.moves import MoveTables, Weights, empty_tables, retime, shift
from takt.mus.local_search.tracks import (
    RIVAL_CHOICE,
    RIVAL_ROW,
    TrackTables,
    node_in_crowd,
    price_tracks,
    rivals_of,
    take_cheapest_track,
    touch,
    track_tables,
)
from takt.mus.reduction import Reduction
from takt.solvers.adjacency import ROW, Ends, adjacency
from takt.solvers.effort import Effort
from takt.solvers.jit import inner_jit, jit_part
from takt.solvers.search_params import BreakoutParams

Values = TypeVar("Values", bound=NDArray[Any])


class SearchState:
    """A timetable in the making: a time for each node of a graph, and a weight for each link."""

    def __init__(self, graph: Graph, effort: Effort, times: Ints) -> None:
        self.graph, self.effort, self.times = graph, effort, times.copy()
        self.weights: Weights = np.ones(len(graph.links), dtype=np.int32)

    def part(self, rows: Ints) -> "SearchState":
        """A state of these links alone, with the same times and fresh weights."""
        graph, nodes = self.graph.part(rows)
        return SearchState(graph, self.effort, self.times[nodes])


class _History(NamedTuple):
    """What the search has seen. The first `counts[_BROKEN]` of `broken` are broken links; `slot` is the inverse.

    Likewise `moved` lists, and `has_moved` marks, the nodes that may differ from `best_times`.
    """

    broken: Ints
    slot: Ints
    alone: Mask
    best_times: Ints
    moved: Ints
    has_moved: Mask
    counts: Ints


_BROKEN, _FEWEST, _RAISES, _MOVED = range(4)


class BreakoutSearch:
    """The search on the kernel of some of a state's links. `save` writes its state back into the state."""

    def __init__(self, state: SearchState, rows: Ints, *, chains_only: bool = False) -> None:
        self._state = state
        state.effort.spent += 400 + len(rows) // 2
        self.reduction = Reduction(state.graph, rows, chains_only=chains_only)
        self.kernel = kernel = self.reduction.kernel
        self.times = self.reduction.kernel_times(state.times)
        kept = self.reduction.link_of != NONE
        self._members, self._link_of = rows[kept], self.reduction.link_of[kept]
        self.sizes = np.bincount(self._link_of, minlength=len(kernel.links))
        self.weights = self.greatest(state.weights)
        self.adjacency = adjacency(kernel)
        size = min(kernel.nodes, state.effort.params.breakout.largest_cluster)
        self._cluster = empty_cluster(self.adjacency, size)
        self._tables = empty_tables(kernel.period, size, has_tracks=kernel.guards is not None)

        broken, slot = np.empty((2, len(kernel.links)), dtype=np.int64)
        alone = np.zeros(len(kernel.links), dtype=np.bool_)
        moved, has_moved = np.empty(kernel.nodes, dtype=np.int64), np.zeros(kernel.nodes, dtype=np.bool_)
        counts = np.array([0, len(kernel.links), 0, 0])
        self._history = _History(broken, slot, alone, self.times.copy(), moved, has_moved, counts)
        self._list_broken()

    @cached_property
    def _tracks(self) -> TrackTables | None:
        return track_tables(self.kernel)

    @property
    def fewest(self) -> int:
        """The fewest kernel links that were broken at once."""
        return int(self._history.counts[_FEWEST])

    @property
    def broken(self) -> Ints:
        return self._history.broken[: self._history.counts[_BROKEN]].copy()

    @property
    def alone(self) -> Ints:
        """The kernel links that were once the only broken one. That proves them part of every conflict."""
        return np.flatnonzero(self._history.alone)

    @property
    def impossible(self) -> Ints:
        """The kernel links that are loops and break at any time."""
        links = self.kernel.links
        return np.flatnonzero((links[:, TAIL] == links[:, HEAD]) & (links[:, SIGN] == 1) & ~self.kernel.guarded)

    def strain(self) -> Floats:
        """By kernel link, how much weight it has gained; less along lines, where weight grows faster."""
        return (self.weights - 1) / np.where(self.kernel.along, 2.0, 1.0)

    def tightness(self) -> Floats:
        """By kernel link, minus the logarithm of the share of gaps that it allows."""
        links, guards = self.kernel.links, self.kernel.guards
        allowed = links[:, SPAN] + 1.0
        if guards is not None:  # As if the two took the same track half of the time.
            allowed = np.where(guards.guarded, (allowed + np.minimum(guards.table[:, ROOM] + 1, allowed)) / 2, allowed)
        return np.asarray(np.log(links[:, MODULUS] / allowed))

    def priority(self) -> Floats:
        """By kernel link, its strain for each member: how likely it is to be in a small conflict."""
        return np.asarray((self.strain() + 0.1) / self.sizes)

    def greatest(self, by_row: Values) -> Values:
        """By kernel link, the greatest value of its members. No value may be negative."""
        by_link = np.zeros(len(self.kernel.links), dtype=by_row.dtype)
        np.maximum.at(by_link, self._link_of, by_row[self._members])
        return cast(Values, by_link)

    def spread(self, by_link: Values, by_row: Values) -> None:
        """Give each kernel link's value to its members."""
        by_row[self._members] = by_link[self._link_of]

    @property
    def cost_of_move(self) -> int:
        """The effort of moving one node."""
        return (1 + self.kernel.period // 250) * (1 if self.kernel.guards is None else 2)

    def run(self, moves: int) -> bool:
        """Move about so many nodes, and say whether no link is broken."""
        kernel, effort = self.kernel, self._state.effort
        graph = (*self.adjacency, kernel.links, kernel.along, kernel.anchor)
        seed = int(effort.rng.integers(2**31))
        left = _search(
            self._cluster,
            self._tables,
            self._history,
            self._tracks,
            *graph,
            self.weights,
            self.times,
            moves,
            seed,
            effort.params.breakout,
        )
        effort.spent += (moves - left) * self.cost_of_move
        return self.fewest == 0

    def adopt(self, nodes: Ints, times: Ints, held: Ints, weight: int) -> None:
        """Go on with these times for some kernel nodes, and with more weight on the `held` kernel links."""
        history = self._history
        self.times[nodes] = times
        self.weights[held] += weight
        history.moved[:], history.has_moved[:], history.counts[_MOVED] = (
            np.arange(len(self.times)),
            True,
            len(self.times),
        )
        self._list_broken()

    def _list_broken(self) -> None:
        history, rows = self._history, np.flatnonzero(self.kernel.broken(self.times))
        history.slot[:], history.counts[_BROKEN] = NONE, len(rows)
        history.broken[: len(rows)], history.slot[rows] = rows, np.arange(len(rows))
        _remember(history, self.times)

    def save(self) -> None:
        self.reduction.restore(self.times, self._state.times)
        self.spread(self.weights, self._state.weights)

    def best_times(self) -> Ints:
        """The timetable of the state's graph that broke the fewest kernel links."""
        times = self._state.times.copy()
        self.reduction.restore(self._history.best_times, times)
        return times


@jit_part
def _mark(broken: Ints, slot: Ints, count: int, link: int, is_broken: Any) -> int:
    """Bring one link's place in the list of broken ones up to date, and return the list's new length."""
    if is_broken:
        if slot[link] == NONE:
            broken[count], slot[link] = link, count
            count += 1
    elif slot[link] != NONE:
        count -= 1
        broken[slot[link]], slot[broken[count]] = broken[count], slot[link]
        slot[link] = NONE
    return count


@inner_jit
def _settle(cluster: Cluster, size: int, history: _History, start: Ints, ends: Ends, times: Ints, period: int) -> None:
    """After a move, empty the cluster and bring the lists of broken links and moved nodes up to date."""
    broken, slot, count = history.broken, history.slot, history.counts[_BROKEN]
    for place in range(size):
        node = cluster.node[place]
        cluster.place[node] = NONE
        if not history.has_moved[node]:
            history.moved[history.counts[_MOVED]], history.has_moved[node] = node, True
            history.counts[_MOVED] += 1
        for end in range(start[node], start[node + 1]):
            other, link = ends[end, TAIL], ends[end, ROW]
            cluster.contacts[other] = 0
            slack = times[node] - ends[end, SIGN] * times[other] - ends[end, LOWER] + 2 * period
            count = _mark(broken, slot, count, link, np.uint32(slack) % np.uint32(ends[end, MODULUS]) > ends[end, SPAN])
    history.counts[_BROKEN] = count


@inner_jit
def _settle_tracks(tracks: TrackTables, touched: int, history: _History, weights: Weights, times: Ints) -> None:
    """The same for the choices that a move has `touched`, once each has taken its cheapest track."""
    broken, slot, count = history.broken, history.slot, history.counts[_BROKEN]
    for choice in tracks.touched[:touched]:
        tracks.is_touched[choice] = False
        take_cheapest_track(tracks, choice, weights, times)
        if not history.has_moved[choice]:
            history.moved[history.counts[_MOVED]], history.has_moved[choice] = choice, True
            history.counts[_MOVED] += 1
        first, after = rivals_of(tracks, choice)
        for rival in range(first, after):
            link = tracks.rivals[rival, RIVAL_ROW]
            is_broken = tracks.clashes[rival] and times[tracks.rivals[rival, RIVAL_CHOICE]] == times[choice]
            count = _mark(broken, slot, count, link, is_broken)
    history.counts[_BROKEN] = count


@inner_jit
def _raise_crowd(tracks: TrackTables, link: int, weights: Weights) -> None:
    """One link alone would only move the crowd's two trains that share a track, and never make a train leave it."""
    for choice in tracks.guards[link, CHOICE : CHOICE + 2]:
        first, after = rivals_of(tracks, choice)
        for rival in range(first, after):
            if tracks.clashes[rival] and tracks.rivals[rival, RIVAL_ROW] != link:
                weights[tracks.rivals[rival, RIVAL_ROW]] += 1


@inner_jit
def _remember(history: _History, times: Ints) -> None:
    counts = history.counts
    if counts[_BROKEN] == 1:
        history.alone[history.broken[0]] = True
    if counts[_BROKEN] < counts[_FEWEST]:
        for node in history.moved[: counts[_MOVED]]:
            history.best_times[node], history.has_moved[node] = times[node], False
        counts[_FEWEST], counts[_MOVED] = counts[_BROKEN], 0


@inner_jit
def _raise_weight(weights: Weights, link: int, along: Mask, counts: Ints, params: BreakoutParams) -> None:
    weights[link] += params.raise_along if along[link] else 1
    counts[_RAISES] += 1
    if counts[_RAISES] >= len(weights) // 2 + 200:
        counts[_RAISES] = 0
        for other in range(len(weights)):
            if weights[other] > 1:
                weights[other] = 1 + int((weights[other] - 1) * params.fading + np.random.random())


@inner_jit
def _search(
    cluster: Cluster,
    tables: MoveTables,
    history: _History,
    tracks: TrackTables | None,
    start: Ints,
    ends: Ends,
    links: Ints,
    along: Mask,
    anchor: int,
    weights: Weights,
    times: Ints,
    moves: int,
    seed: int,
    params: BreakoutParams,
) -> int:
    """Move clusters at broken links until none is broken or the `moves` are used up; return how many are left."""
    np.random.seed(seed)
    while history.counts[_BROKEN] and moves > 0:
        link, side = history.broken[np.random.randint(history.counts[_BROKEN])], np.random.randint(2)
        node = links[link, side] if links[link, side] != anchor else links[link, 1 - side]
        is_guarded, touched = False, 0
        if tracks is not None:
            is_guarded = tracks.guards[link, CHOICE] != NO_CHOICE
            if is_guarded and (node == anchor or np.random.randint(2)):
                node = tracks.guards[link, LAST + side]
            if is_guarded and np.random.random() < params.crowd_move_share:
                node = node_in_crowd(tracks, tracks.guards[link, CHOICE + side], node)
        wanders, shifts = np.random.random() < params.wander_share, np.random.random() < params.shift_share
        if wanders and start[node] < start[node + 1]:
            node = int(np.int64(ends[np.random.randint(start[node], start[node + 1]), TAIL]))
        most, spread = (
            1 + np.random.randint(len(cluster.node)),
            np.random.random() * (1 if shifts else params.widest_spread),
        )
        size = grow(
            cluster, start, ends, along, anchor, node, most, spread, shifts or np.random.random() < params.meshed_share
        )
        if tracks is not None:
            touched = price_tracks(tracks, cluster, size, tables.on_tracks, weights, times, shifts, params.crowding)
        if shifts:
            shift(cluster, size, tables, start, ends, weights, times, params.heat)
        else:
            retime(cluster, size, tables, start, ends, weights, times, params.heat)
        _settle(cluster, size, history, start, ends, times, len(tables.best))
        if tracks is not None:
            for end in range(2 * is_guarded):
                touched = touch(tracks, tracks.guards[link, CHOICE + end], touched)
            _settle_tracks(tracks, touched, history, weights, times)
            if (
                is_guarded
                and history.slot[link] != NONE
                and not wanders
                and np.random.random() < params.crowd_raise_share
            ):
                _raise_crowd(tracks, link, weights)
        _remember(history, times)
        if history.slot[link] != NONE and not wanders:
            _raise_weight(weights, link, along, history.counts, params)
        moves -= 1 + (size // 3 if shifts else size)
    return moves

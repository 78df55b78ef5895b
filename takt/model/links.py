"""A network as the search sees it: one row of six numbers for each arc.

A link holds when `(t[HEAD] - SIGN * t[TAIL] - LOWER) mod MODULUS <= SPAN`. Two links in a row are again such a link,
which is what makes chains of arcs collapse.
"""

from dataclasses import dataclass, replace

import numpy as np

from takt.model.arc_types import ALONG_LINE
from takt.model.guards import CHOICE, LAST, LEAST, PERIOD, ROOM, Guards, guards_of
from takt.model.network import ZERO, Ints, Mask, Network, arc_periods
from takt.model.track_assignment import coloured

TAIL, HEAD, SIGN, LOWER, SPAN, MODULUS = range(6)
NONE = -1


@dataclass(frozen=True, eq=False)
class Graph:
    """Links between `nodes` nodes, with times from 0 to `period`. The node `anchor`, if any, is fixed at 0.

    `along` marks the links that follow a line. They guide the search, and never change its answer.
    `guards` is None unless there are choices of track, which are nodes too.
    """

    links: Ints
    along: Mask
    nodes: int
    period: int
    anchor: int = NONE
    guards: Guards | None = None

    @property
    def guarded(self) -> Mask:
        return np.zeros(len(self.links), dtype=np.bool_) if self.guards is None else self.guards.guarded

    def binding(self) -> Mask:
        """The links that rule out some pair of times, at least on one track."""
        return (self.links[:, SPAN] < self.links[:, MODULUS] - 1) | self.guarded

    def broken(self, times: Ints) -> Mask:
        tail, head, sign, lower, span, modulus = self.links.T
        broken: Mask = (times[head] - sign * times[tail] - lower) % modulus > span
        if self.guards is not None:
            rows, table = np.flatnonzero(self.guarded), self.guards.table
            broken[self.clashing(times, rows[times[table[rows, CHOICE]] == times[table[rows, CHOICE + 1]]])] = True
        return broken

    def clashing(self, times: Ints, rows: Ints) -> Ints:
        """Those of these guarded links that the times break if both choices take the same track."""
        assert self.guards is not None
        links, table = self.links[rows], self.guards.table[rows]
        at_ends = times[links[:, : HEAD + 1]]
        extra = (times[table[:, LAST : LAST + 2]] - at_ends - table[:, LEAST : LEAST + 2]) % table[
            :, PERIOD : PERIOD + 2
        ]
        slack = (at_ends[:, HEAD] - at_ends[:, TAIL] - links[:, LOWER]) % links[:, MODULUS]
        return rows.compress((slack < extra[:, TAIL]) | (slack > table[:, ROOM] - extra[:, HEAD]))

    def with_tracks(self, times: Ints, active: Mask | None = None) -> Ints:
        """The times of the events, and after them tracks on which few of the `active` links are broken.

        Any tracks in `times` are ignored.
        """
        if self.guards is None:
            return times
        choices, table = self.guards.choices, self.guards.table
        times = np.concatenate([times, np.zeros(self.nodes - len(times), dtype=np.int64)])
        rows = self.clashing(times, np.flatnonzero(self.guarded & (True if active is None else active)))
        pairs = choices.searchsorted(table[rows, CHOICE : CHOICE + 2]).tolist()
        times[choices] = coloured(pairs, list(map(self.guards.options, choices.tolist())))
        return times

    def with_stays(self) -> "Graph":
        """Without guards, but with a link that always holds along each stay, so that its events hang together.

        These follow the others, sorted by their ends.
        """
        assert self.guards is not None
        table, ends = self.guards.table[self.guarded], self.links[self.guarded, : HEAD + 1].ravel()
        last, least, period = (table[:, at : at + 2].ravel() for at in (LAST, LEAST, PERIOD))
        _, rows = np.unique((ends * self.nodes + last) * (self.period + 1) + period, return_index=True)
        rows = rows[ends[rows] != last[rows]]
        stays = np.column_stack([ends, last, np.ones_like(ends), least % period, period - 1, period])[rows]
        links = np.concatenate([self.links, stays])
        return Graph(links, np.pad(self.along, (0, len(stays))), self.nodes, self.period, self.anchor)

    def event_times(self, times: Ints) -> Ints:
        """Without the tracks."""
        return times if self.guards is None else times[: self.nodes - len(self.guards.choices)]

    def node_periods(self) -> Ints:
        """By node, the least step by which it can move without changing any of its links."""
        periods = np.ones(self.nodes, dtype=np.int64)
        ends, moduli = self.links[:, : HEAD + 1], self.links[:, MODULUS]
        is_shorter = moduli < self.period
        np.lcm.at(periods, ends[is_shorter].ravel(), moduli[is_shorter].repeat(2))
        periods[ends[~is_shorter]] = self.period
        if self.guards is not None:
            table = self.guards.table[self.guarded]
            for nodes in (ends[self.guarded], table[:, LAST : LAST + 2]):
                np.lcm.at(periods, nodes.ravel(), table[:, PERIOD : PERIOD + 2].ravel())
        return periods

    def among(self, rows: Ints, active: Mask) -> Ints:
        """The active links whose ends are both touched by the given ones."""
        is_touched = np.zeros(self.nodes, dtype=np.bool_)
        is_touched[self.links[rows][:, [TAIL, HEAD]]] = True
        if self.guards is not None:
            is_touched[self.guards.nodes_of(rows)] = True
        near = np.flatnonzero(is_touched[self.links[:, TAIL]])
        return near.compress(is_touched[self.links[near, HEAD]] & active[near])

    def part(self, rows: Ints) -> tuple["Graph", Ints]:
        """The given links as a graph of their own, and for each of its nodes the number that it has here."""
        links = self.links.take(rows, axis=0)
        ends = links[:, : HEAD + 1]
        guards = None
        if self.guards is not None and len(further := self.guards.nodes_of(rows)):
            kept = np.flatnonzero(np.bincount(np.concatenate([ends.ravel(), further])))
            renumbered, guards = kept.searchsorted(ends), self.guards.part(rows, kept)
        elif 100 * len(rows) < self.nodes - 20_000:
            kept, renumbered = np.unique(ends, return_inverse=True)
        else:
            touched = np.zeros(self.nodes, dtype=np.bool_)
            touched[ends] = True
            kept, numbers = np.flatnonzero(touched), np.empty(self.nodes, dtype=np.int64)
            numbers[kept] = np.arange(len(kept))
            renumbered = numbers[ends]
        links[:, : HEAD + 1] = renumbered.reshape(-1, 2)
        anchors = np.flatnonzero(kept == self.anchor)
        anchor = int(anchors[0]) if len(anchors) else NONE
        return Graph(links, self.along[rows], len(kept), self.period, anchor, guards), kept

    def coarsened(self) -> tuple["Graph", int]:
        """The graph in the longest step that divides all its times, and that step.

        Rounding a timetable down to that step keeps every difference within its bounds, so any set of links is as
        feasible as before. Sums do not survive the rounding, nor do stays and tracks.
        """
        binding = self.binding()
        step = int(np.gcd.reduce(self.links[binding][:, LOWER:].ravel(), initial=self.period))
        if step == 1 or self.guards is not None or (self.links[binding, SIGN] == -1).any():
            return self, 1
        links = self.links.copy()
        links[:, LOWER:] //= step
        links[~binding, LOWER:] = 0, 0, 1
        return replace(self, links=links, period=self.period // step), step


def graph_of(network: Network) -> Graph:
    """The network's events as nodes and its arcs as links, in the same order. Any choices follow the events."""
    arcs, modulus = network.arc_columns, arc_periods(network)
    span = np.where(arcs.guarded, modulus - 1, np.minimum(arcs.upper - arcs.lower, modulus - 1))
    sign = np.where(arcs.of_type("symmetry"), -1, 1)
    links = np.column_stack([arcs.tail, arcs.head, sign, arcs.lower % modulus, span, modulus]).astype(np.int64)
    # Files without types, such as PESPlib's, show their lines only by tight bounds.
    along = arcs.of_type(*ALONG_LINE) | (arcs.of_type("other") & (2 * span < modulus))
    events, guards = network.event_columns, guards_of(network)
    nodes = len(events if guards is None else guards.track_set)
    return Graph(links, along, nodes, network.period, events.position.get(ZERO, NONE), guards)

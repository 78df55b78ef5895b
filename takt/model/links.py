"""A network as the search sees it: one row of six numbers for each arc.

A link holds when `(t[HEAD] - SIGN * t[TAIL] - LOWER) mod MODULUS <= SPAN`. Two links in a row are again such a link,
which is what makes chains of arcs collapse.
"""

from dataclasses import dataclass, replace

import numpy as np

from takt.model.arc_types import ALONG_LINE
from takt.model.network import ZERO, Ints, Mask, Network, arc_periods

TAIL, HEAD, SIGN, LOWER, SPAN, MODULUS = range(6)
NONE = -1


@dataclass(frozen=True, eq=False)
class Graph:
    """Links between `nodes` nodes, with times from 0 to `period`. The node `anchor`, if any, is fixed at 0.

    `along` marks the links that follow a line. They guide the search, and never change its answer.
    """

    links: Ints
    along: Mask
    nodes: int
    period: int
    anchor: int = NONE

    def binding(self) -> Mask:
        """The links that rule out some pair of times."""
        return self.links[:, SPAN] < self.links[:, MODULUS] - 1

    def broken(self, times: Ints) -> Mask:
        tail, head, sign, lower, span, modulus = self.links.T
        return np.asarray((times[head] - sign * times[tail] - lower) % modulus > span)

    def node_periods(self) -> Ints:
        """By node, the least step by which it can move without changing any of its links."""
        periods = np.ones(self.nodes, dtype=np.int64)
        ends, moduli = self.links[:, : HEAD + 1], self.links[:, MODULUS]
        is_shorter = moduli < self.period
        np.lcm.at(periods, ends[is_shorter].ravel(), moduli[is_shorter].repeat(2))
        periods[ends[~is_shorter]] = self.period
        return periods

    def among(self, rows: Ints, active: Mask) -> Ints:
        """The active links whose ends are both touched by the given ones."""
        is_touched = np.zeros(self.nodes, dtype=np.bool_)
        is_touched[self.links[rows][:, [TAIL, HEAD]]] = True
        near = np.flatnonzero(is_touched[self.links[:, TAIL]])
        return near.compress(is_touched[self.links[near, HEAD]] & active[near])

    def part(self, rows: Ints) -> tuple["Graph", Ints]:
        """The given links as a graph of their own, and for each of its nodes the number that it has here."""
        links = self.links.take(rows, axis=0)
        ends = links[:, : HEAD + 1]
        if 100 * len(rows) < self.nodes - 20_000:
            kept, renumbered = np.unique(ends, return_inverse=True)
        else:
            touched = np.zeros(self.nodes, dtype=np.bool_)
            touched[ends] = True
            kept, numbers = np.flatnonzero(touched), np.empty(self.nodes, dtype=np.int64)
            numbers[kept] = np.arange(len(kept))
            renumbered = numbers[ends]
        links[:, : HEAD + 1] = renumbered.reshape(-1, 2)
        anchors = np.flatnonzero(kept == self.anchor)
        return Graph(links, self.along[rows], len(kept), self.period, int(anchors[0]) if len(anchors) else NONE), kept

    def coarsened(self) -> tuple["Graph", int]:
        """The graph in the longest step that divides all its times, and that step.

        Rounding a timetable down to that step keeps every difference within its bounds, so any set of links is as
        feasible as before. Sums do not survive the rounding.
        """
        binding = self.binding()
        step = int(np.gcd.reduce(self.links[binding][:, LOWER:].ravel(), initial=self.period))
        if step == 1 or (self.links[binding, SIGN] == -1).any():
            return self, 1
        links = self.links.copy()
        links[:, LOWER:] //= step
        links[~binding, LOWER:] = 0, 0, 1
        return replace(self, links=links, period=self.period // step), step


def graph_of(network: Network) -> Graph:
    """The network's events as nodes and its arcs as links, in the same order."""
    arcs, modulus = network.arc_columns, arc_periods(network)
    span = np.minimum(arcs.upper - arcs.lower, modulus - 1)
    sign = np.where(arcs.of_type("symmetry"), -1, 1)
    links = np.column_stack([arcs.tail, arcs.head, sign, arcs.lower % modulus, span, modulus]).astype(np.int64)
    # Files without types, such as PESPlib's, show their lines only by tight bounds.
    along = arcs.of_type(*ALONG_LINE) | (arcs.of_type("other") & (2 * span < modulus))
    events = network.event_columns
    return Graph(links, along, len(events), network.period, events.position.get(ZERO, NONE))

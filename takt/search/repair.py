"""Repair: a local search for a timetable, in which links that stay broken gain weight.

This is the breakout method (Morris, "The breakout method for escaping from local minima") with moves that carry
whole lines. Where there is no timetable, the weights show why: they pile up on the links of a conflict.
"""

from typing import NamedTuple

import numpy as np

from takt.pen.network import Ints, Mask
from takt.search.adjacency import ROW, Ends, adjacency
from takt.search.effort import Effort
from takt.search.kernel import inner_kernel
from takt.search.links import HEAD, LOWER, MODULUS, NONE, SIGN, SPAN, TAIL, Graph
from takt.search.reduction import Reduction
from takt.search.tree_move import Costs, Tree, grow, make_tree, retime, shift

P = np.array([100, 2, 0.3, 0.5, 0.8, 0.3, 40, 1], dtype=np.float64)
_LARGEST_TREE = 400


class Draft:
    """A timetable in the making: a time for each node of a graph, and a weight for each link."""

    def __init__(self, graph: Graph, effort: Effort, times: Ints) -> None:
        self.graph, self.effort, self.times = graph, effort, times.copy()
        self.weights: Costs = np.ones(len(graph.links), dtype=np.float32)

    def part(self, rows: Ints) -> tuple["Draft", Ints]:
        """A draft of these links alone, with the same times and fresh weights, and its nodes' numbers here."""
        graph, nodes = self.graph.part(rows)
        return Draft(graph, self.effort, self.times[nodes]), nodes


class _Record(NamedTuple):
    """What the search has seen, by link. The first `counts[_BROKEN]` of `broken` are broken; `slot` is the inverse."""

    broken: Ints
    slot: Ints
    alone: Mask
    best_times: Ints
    counts: Ints


_BROKEN, _FEWEST, _RAISES = range(3)


class Repair:
    """The search on the kernel of some of a draft's links. `save` writes its state back into the draft."""

    def __init__(self, draft: Draft, rows: Ints, *, chains_only: bool = False) -> None:
        self._draft = draft
        draft.effort.spent += 400 + len(rows) // 2
        self.reduction = Reduction(draft.graph, rows, chains_only=chains_only)
        self.kernel = kernel = self.reduction.kernel
        self.times = self.reduction.kernel_times(draft.times)
        kept = self.reduction.link_of != NONE
        self._members, self._link_of = rows[kept], self.reduction.link_of[kept]
        self.sizes = np.bincount(self._link_of, minlength=len(kernel.links))
        self.weights: Costs = np.ones(len(kernel.links), dtype=np.float32)
        np.maximum.at(self.weights, self._link_of, draft.weights[self._members])
        self.adjacency = adjacency(kernel)
        self._tree = make_tree(kernel, self.adjacency, min(kernel.nodes, _LARGEST_TREE))

        broken, slot = np.empty(len(kernel.links), dtype=np.int64), np.full(len(kernel.links), NONE)
        rows = np.flatnonzero(kernel.broken(self.times))
        broken[: len(rows)], slot[rows] = rows, np.arange(len(rows))
        alone = (slot != NONE) & (len(rows) == 1)
        self._record = _Record(broken, slot, alone, self.times.copy(), np.array([len(rows), len(rows), 0]))

    @property
    def fewest(self) -> int:
        """The fewest kernel links that were broken at once."""
        return int(self._record.counts[_FEWEST])

    @property
    def broken(self) -> Ints:
        return self._record.broken[: self._record.counts[_BROKEN]].copy()

    @property
    def alone(self) -> Ints:
        """The kernel links that were once the only broken one. That proves them part of every conflict."""
        return np.flatnonzero(self._record.alone)

    @property
    def impossible(self) -> Ints:
        """The kernel links that are loops and break at any time."""
        links = self.kernel.links
        return np.flatnonzero((links[:, TAIL] == links[:, HEAD]) & (links[:, SIGN] == 1))

    def heaviest_first(self) -> Ints:
        """The kernel links by weight gained for each member: the likeliest in a small conflict come first."""
        return np.argsort((0.9 - self.weights) / self.sizes, kind="stable")

    def run(self, work: int) -> bool:
        """Move about `work` nodes, and say whether no link is broken."""
        kernel, seed = self.kernel, int(self._draft.effort.rng.integers(2**31))
        self._draft.effort.spent += work - _search(
            self._tree,
            self._record,
            *self.adjacency,
            kernel.links,
            kernel.along,
            kernel.anchor,
            self.weights,
            self.times,
            work,
            seed,
            P,
        )
        return self.fewest == 0

    def save(self) -> None:
        self.reduction.restore(self.times, self._draft.times)
        self._draft.weights[self._members] = self.weights[self._link_of]

    def best_times(self) -> Ints:
        """The timetable of the draft's graph that broke the fewest kernel links."""
        times = self._draft.times.copy()
        self.reduction.restore(self._record.best_times, times)
        return times


@inner_kernel
def _settle(tree: Tree, size: int, record: _Record, start: Ints, ends: Ends, times: Ints) -> None:
    """After a move, clear the tree and bring the list of broken links up to date."""
    broken, slot, count, period = record.broken, record.slot, record.counts[_BROKEN], tree.cost.shape[1]
    for place in range(size):
        node = tree.node[place]
        tree.place[node] = NONE
        for end in range(start[node], start[node + 1]):
            other, link = ends[end, TAIL], ends[end, ROW]
            tree.contacts[other] = 0
            slack = times[node] - ends[end, SIGN] * times[other] - ends[end, LOWER] + 2 * period
            if np.uint32(slack) % np.uint32(ends[end, MODULUS]) > ends[end, SPAN]:
                if slot[link] == NONE:
                    broken[count], slot[link] = link, count
                    count += 1
            elif slot[link] != NONE:
                count -= 1
                broken[slot[link]], slot[broken[count]] = broken[count], slot[link]
                slot[link] = NONE
    record.counts[_BROKEN] = count
    if count == 1:
        record.alone[broken[0]] = True


@inner_kernel
def _search(
    tree: Tree,
    record: _Record,
    start: Ints,
    ends: Ends,
    links: Ints,
    along: Mask,
    anchor: int,
    weights: Costs,
    times: Ints,
    work: int,
    seed: int,
    P,
) -> int:
    np.random.seed(seed)
    counts = record.counts
    while counts[_BROKEN] and work > 0:
        link, side = record.broken[np.random.randint(counts[_BROKEN])], np.random.randint(2)
        node = links[link, side] if links[link, side] != anchor else links[link, 1 - side]
        most = 1 + np.random.randint(min(len(tree.node), int(P[0])))
        induced = np.random.random() >= P[5]
        if not induced:
            most = 1 + np.random.randint(min(len(tree.node), int(P[6])))
        size = grow(
            tree, start, ends, along, anchor, node, most, np.random.random() * (P[1] if induced else P[7]), induced
        )
        if induced:
            retime(tree, size, start, ends, weights, times, P[2])
        else:
            shift(tree, size, start, ends, weights, times, P[2])
        _settle(tree, size, record, start, ends, times)
        if record.slot[link] != NONE:
            weights[link] += 1
            counts[_RAISES] += 1
            if counts[_RAISES] >= P[3] * len(links) + 200:
                counts[_RAISES] = 0
                for link in range(len(links)):
                    weights[link] = max(1.0, np.floor(weights[link] * P[4] + np.random.random()))
        if counts[_BROKEN] < counts[_FEWEST]:
            counts[_FEWEST] = counts[_BROKEN]
            for node in range(len(times)):
                record.best_times[node] = times[node]
        work -= size + 1
    return work

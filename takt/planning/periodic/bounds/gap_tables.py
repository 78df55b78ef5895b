"""Costs as one table for each pair of nodes, by the gap between their times.

Nodes are signed: 2n stands for the time of node n, and 2n + 1 for minus that time. So the sum that a symmetry link
bounds is a gap like any other. The gap of the pair (a, b) is the time of b less that of a.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from takt.model.links import HEAD, MODULUS, NONE, SIGN, SPAN, TAIL
from takt.model.network import Floats, Ints
from takt.mus.reduction import contract
from takt.planning.periodic.costs import Costs, exact_step, without_guards

Pair = tuple[int, int]
# So many table entries are computed at a time.
_BATCH = 1 << 19


@dataclass(frozen=True, eq=False)
class GapTables:
    """The least cost of a timetable is `constant` plus the least sum of `tables` over the times of the nodes.

    Each of the `pairs` is in its canonical form. Its table has the least entry 0, and is infinite at forbidden gaps.
    """

    pairs: list[Pair]
    tables: Floats
    constant: float


def canonical(one: int, other: int) -> tuple[Pair, int]:
    """The one form of a pair that has a table, and 1 if that has the same gap or -1 if it has the opposite."""
    sign = 1
    if one > other:
        one, other, sign = other, one, -1
    return ((one - 1, other ^ 1), -sign) if one & 1 else ((one, other), sign)


def gap_tables(costs: Costs, most_gaps: int, most_entries: int) -> GapTables | None:
    """For costs that have a timetable. None if a table or all together would be too large."""
    costs = without_guards(costs)
    graph = costs.graph
    rows = np.flatnonzero(graph.binding() | (costs.rate * (graph.links[:, SPAN] - costs.last + costs.first) > 0))
    links = graph.links[rows]
    fixed = (links[:, SPAN] == 0) & (links[:, SIGN] == 1) & (links[:, MODULUS] == graph.period)
    contract(links, fixed, graph.anchor, graph.period, np.arange(graph.nodes), np.zeros(graph.nodes, dtype=np.int64))
    gaps = np.arange(0, graph.period, exact_step(costs, rows, links))
    is_sum = links[:, SIGN] == -1
    forms = [canonical(*ends) for ends in np.column_stack([2 * links[:, TAIL] + is_sum, 2 * links[:, HEAD]]).tolist()]
    number = {pair: place for place, pair in enumerate(dict.fromkeys(pair for pair, _ in forms))}
    if len(gaps) > most_gaps or len(number) * len(gaps) > most_entries:
        return None
    places, signs = np.array([(number[pair], sign) for pair, sign in forms], dtype=np.int64).reshape(-1, 2).T
    tables = np.zeros((len(number), len(gaps)))
    for batch in np.array_split(np.arange(len(rows)), 1 + len(rows) * len(gaps) // _BATCH):
        own = _link_tables(costs, rows[batch], links[batch], signs[batch, None] * gaps)
        entries = places[batch, None] * len(gaps) + np.arange(len(gaps))
        np.add.at(tables.ravel(), entries.ravel(), own.ravel())
    reduced = _SeriesReduction(len(gaps))
    for pair, table in zip(number, tables, strict=True):
        reduced.add(*pair, table)
    # Without sums all times can move together, so the anchor need not be held.
    if graph.anchor != NONE and is_sum.any():
        reduced.add(2 * graph.anchor, 2 * graph.anchor + 1, np.where(gaps == 0, 0, np.inf))
    return reduced.result()


def _link_tables(costs: Costs, rows: Ints, links: Ints, gaps: Ints) -> Floats:
    lower, span, modulus = links.T[3:, :, None]
    slack = (gaps - lower) % modulus
    steps = np.maximum(0, np.maximum(costs.first[rows, None] - slack, slack - costs.last[rows, None]))
    return np.where(slack > span, np.inf, costs.rate[rows, None] * steps)


class _SeriesReduction:
    """A node with at most two neighbours takes its best time for each gap between them, and so needs no table."""

    def __init__(self, period: int) -> None:
        gaps = np.arange(period)
        self._opposite, self._rest = -gaps % period, (gaps[:, None] - gaps) % period
        self._tables: dict[Pair, Floats] = {}
        self._neighbours: defaultdict[int, set[int]] = defaultdict(set)
        self._constant = 0.0

    def add(self, one: int, other: int, table: Floats) -> None:
        if one == other:
            self._constant += table[0]
            return
        pair, sign = canonical(one, other)
        self._tables[pair] = self._tables.get(pair, 0) + (table if sign == 1 else table[self._opposite])
        for node, neighbour in ((one, other), (other, one)):
            self._neighbours[node & ~1].add(neighbour ^ (node & 1))

    def result(self) -> GapTables:
        waiting = list(self._neighbours)
        while waiting:
            node = waiting.pop()
            near = sorted(self._neighbours[node])
            if len(near) > 2 or node + 1 in near:
                continue
            if len(near) == 2:
                one, other = near
                self.add(one, other, (self._take(one, node) + self._take(node, other)[self._rest]).min(axis=1))
            elif near:
                self._constant += self._take(node, near[0]).min()
            waiting += [neighbour & ~1 for neighbour in near]
        tables = np.reshape(list(self._tables.values()), (-1, len(self._opposite)))
        least = tables.min(axis=1, keepdims=True)
        return GapTables(list(self._tables), tables - least, float(self._constant + least.sum()))

    def _take(self, one: int, other: int) -> Floats:
        for node, neighbour in ((one, other), (other, one)):
            self._neighbours[node & ~1].remove(neighbour ^ (node & 1))
        pair, sign = canonical(one, other)
        table = self._tables.pop(pair)
        return table if sign == 1 else table[self._opposite]

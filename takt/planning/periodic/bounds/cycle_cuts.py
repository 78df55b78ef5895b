"""Cuts from infeasible cycles.

A cycle whose bounds miss a multiple of the period must grow by `up` steps or shrink by `down`. If its links give
U steps in the one direction and D in the other, then U / up + D / down >= 1.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from math import gcd

import numpy as np

from takt.model.links import HEAD, LOWER, MODULUS, SIGN, SPAN, TAIL
from takt.model.network import Floats, Ints
from takt.mus.reduction import contract
from takt.planning.periodic.bounds.cut_lp import Cut
from takt.planning.periodic.bounds.long_cycles import LongCycles
from takt.planning.periodic.costs import Costs, max_relaxation, relaxed_graph, without_guards
from takt.solvers.effort import Effort

# Cycles are sought in whole numbers, so a fractional relaxation is rounded up to this many parts of a step.
_PARTS = 16


class CycleCuts:
    def __init__(self, costs: Costs, effort: Effort) -> None:
        self._effort = effort
        limits = np.column_stack(max_relaxation(costs))
        graph = relaxed_graph(without_guards(costs), 0)
        links = graph.links
        # Merging the ends of fixed links lets the search find much longer cycles.
        fixed = (
            (links[:, SPAN] == 0) & (links[:, SIGN] == 1) & (links[:, MODULUS] == graph.period) & ~limits.any(axis=1)
        )
        root, offset = np.arange(graph.nodes), np.zeros(graph.nodes, dtype=np.int64)
        contract(links, fixed, graph.anchor, graph.period, root, offset)
        self._rows = np.flatnonzero(graph.binding() & ~fixed)
        self._graph, _ = graph.part(self._rows)
        self._links: list[list[int]] = self._graph.links.tolist()
        self._limits: list[list[int]] = limits[self._rows].tolist()

    def violated(self, given: Floats, through: Ints, *, paths: int, evenly: bool) -> Iterator[Cut | None]:
        """For each link in `through`, a cut that the steps `given` by bound violate, or None.

        With `evenly`, links are relaxed in both directions. Fewer cycles are infeasible, but each gives a cut.
        """
        parts = np.ceil(given.reshape(-1, 2)[self._rows] * _PARTS - 1e-6).astype(np.int64)
        if evenly:
            parts[:] = parts.sum(axis=1, keepdims=True)
        links = self._graph.links.copy()
        links[:, LOWER:] *= _PARTS
        links[:, LOWER] = (links[:, LOWER] - parts[:, 0]) % links[:, MODULUS]
        links[:, SPAN] = np.minimum(links[:, SPAN] + parts.sum(axis=1), links[:, MODULUS] - 1)
        graph = replace(self._graph, links=links, period=self._graph.period * _PARTS)
        cycles = LongCycles(graph, self._effort, paths)
        for link in np.searchsorted(self._rows, through).tolist():
            cut = None if (cycle := cycles.through(link)) is None else self._cut(cycle.tolist())
            yield cut if cut and given[list(cut.bounds)] @ cut.coefficients < 0.999 else None

    def _walk(self, cycle: list[int]) -> Iterator[tuple[int, bool]]:
        """Each link, and whether its length adds to the sum round the cycle or is taken from it."""
        at = defaultdict(list)
        for link in cycle:
            for end in (TAIL, HEAD):
                at[self._links[link][end]].append(link)
        link, node, turn = cycle[0], self._links[cycle[0]][HEAD], 1
        for _ in cycle:
            tail, head, sign = self._links[link][:LOWER]
            yield link, (turn == 1) == (head == node or sign == -1)
            node, turn = tail if head == node else head, turn * sign
            one, other = at[node]
            link = other if one == link else one

    def _cut(self, cycle: list[int]) -> Cut:
        least = width = period = 0
        growing: dict[int, int] = {}
        shrinking: dict[int, int] = {}
        for link, adds in self._walk(cycle):
            lower, span, modulus = self._links[link][LOWER:]
            least, width, period = least + (lower if adds else -lower - span), width + span, gcd(period, modulus)
            for side, steps in enumerate(self._limits[link]):
                if steps:
                    (growing if side == adds else shrinking)[2 * int(self._rows[link]) + side] = steps
        down = least % period
        coefficients: dict[int, float] = {}
        for bounds, needed in ((growing, period - down - width), (shrinking, down)):
            if sum(bounds.values()) >= needed:
                coefficients |= dict.fromkeys(bounds, 1 / needed)
        return Cut(tuple(sorted(coefficients)), tuple(coefficients[bound] for bound in sorted(coefficients)))

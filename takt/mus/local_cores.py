"""Looking for cores at the places where the local search keeps breaking links."""

from collections.abc import Iterator

import numpy as np

from takt.model.links import HEAD, TAIL
from takt.model.network import Ints
from takt.mus.exact import exact_solver
from takt.mus.limits import SearchLimits
from takt.mus.local_search.breakout import BreakoutSearch, SearchState
from takt.mus.regions import Regions


class LocalCoreSearch:
    """One look at the links that a local search on `state` breaks now."""

    def __init__(self, state: SearchState, breakout: BreakoutSearch, limits: SearchLimits) -> None:
        self._state, self._breakout, self._limits = state, breakout, limits
        self._priority = breakout.priority()

    def cores(self, known: list[Ints]) -> Iterator[Ints]:
        """Infeasible sets of rows, away from the `known` conflicts, at the heaviest links first. They may overlap."""
        effort, breakout = self._state.effort, self._breakout
        ends = self._state.graph.links[:, [TAIL, HEAD]]
        tries = np.zeros(self._state.graph.nodes, dtype=np.int64)
        for rows in known:
            tries[ends[rows]] += 1
        regions, broken = Regions(breakout), breakout.broken
        seen = np.zeros(len(breakout.kernel.links), dtype=np.bool_)
        work, tried = 0, breakout.greatest(tries[ends].max(axis=1))
        for link in broken[np.argsort(-breakout.strain()[broken], kind="stable")].tolist():
            if work > self._limits.region_work:
                return
            if seen[link] or tried[link] >= effort.params.tries_a_place:
                continue
            before = effort.spent
            with effort.phase("local_cores"):
                nested = regions.around(np.array([link]), self._limits.region_nodes)
                seen[nested[max(0, len(nested) - 3)]] = True
                core = self._core_in(nested)
            work += effort.spent - before
            if core is not None:
                tried[core] += 1
                yield breakout.reduction.support(core)

    def _core_in(self, nested: list[Ints]) -> Ints | None:
        """A core in the smallest of these regions that has one. Mostly not even the largest has."""
        is_feasible, core = self._decide(nested[-1])
        for links in [] if is_feasible else nested[:-1]:
            if (smaller := self._decide(links)[1]) is not None:
                return smaller
        return core

    def _decide(self, links: Ints) -> tuple[bool | None, Ints | None]:
        part, nodes = self._breakout.kernel.part(links)
        with exact_solver(part, self._state.effort, self._breakout.times[nodes], self._priority[links]) as solver:
            answer = solver.feasible(np.ones(len(links), dtype=np.bool_), self._limits.region_budget)
            return answer, links[solver.core()] if answer is False else None

"""A lower bound on the cost of relaxation, by cutting planes.

Each conflict gives a cut, an inequality on its relaxable links. The cheapest fractional relaxation that meets all known
cuts is a bound, and conflicts that it leaves standing give the next cuts.
"""

from collections.abc import Iterable, Iterator
from math import isfinite
from typing import NamedTuple

import numpy as np

from takt.model.network import Ints, Mask
from takt.mus.local_search.breakout import SearchState
from takt.mus.search import ConflictSearch
from takt.planning.periodic.bounds.cut_lp import Cut, CutLp
from takt.planning.periodic.bounds.cycle_cuts import CycleCuts
from takt.planning.periodic.bounds.long_cycles import affordable_paths
from takt.planning.periodic.costs import Costs, max_relaxation, relaxed_graph
from takt.planning.periodic.least_relaxation import least_relaxation
from takt.solvers.clock import monotonic
from takt.solvers.effort import Effort

# Cycles are cheap, so other conflicts wait until a round of cycles adds less than this share to the bound.
_SLOW_GAIN = 0.003
# A link without a violated cycle is tried again with exponential backoff, and given up after this many tries in a row.
_TRIES = 3
_SOLVER_BUDGET = 100
_SECONDS_FOR_CONFLICTS = 0.3


class CutRound(NamedTuple):
    """The bound so far, the cuts that are new, and a timetable if one turned up."""

    bound: float
    cuts: list[Cut]
    times: Ints | None = None


class CuttingPlanes:
    """`times` is a timetable: every conflict has a link that it relaxes, so the fewer it does, the better.

    Cycles are sought only through `own_links`, so that workers can divide them and exchange their cuts.
    """

    def __init__(self, costs: Costs, times: Ints, own_links: Mask, effort: Effort, deadline: float) -> None:
        self._own_links, self._seconds = own_links & (costs.rate > 0), deadline - monotonic()
        self._costs, self._times, self._effort, self._deadline = costs, times, effort, deadline
        self._lp, self._cycles = CutLp(costs), CycleCuts(costs, effort)
        self._movable = np.column_stack(max_relaxation(costs)) > 0
        self._steps = costs.steps(times)
        self._failures = np.zeros_like(self._steps)
        self._due = np.zeros_like(self._steps)

    def add_cuts(self, cuts: Iterable[Cut]) -> None:
        self._solved(cuts)

    def rounds(self) -> Iterator[CutRound]:
        """Go on until the deadline, or until no new cut is found."""
        number = 0
        while self._has_time():
            before, number = self._lp.bound, number + 1
            yield (cycles := self._solved(self._from_cycles(number)))
            if self._lp.bound - before > _SLOW_GAIN * before or not self._has_time():
                continue
            if cycles.cuts and number % 8:
                continue
            cuts, times = self._from_conflicts()
            yield (others := self._solved(cuts)._replace(times=times))
            if others.cuts:
                self._failures.clip(max=_TRIES - 1, out=self._failures)
            elif not cycles.cuts and times is not None and (self._failures[self._candidates()] >= _TRIES).all():
                return

    def _has_time(self) -> bool:
        return monotonic() < self._deadline

    def _solved(self, cuts: Iterable[Cut]) -> CutRound:
        if new := self._lp.add(cuts):
            self._lp.solve(self._deadline - monotonic())
        return CutRound(self._lp.bound, new)

    def _candidates(self) -> Ints:
        given = self._lp.given.reshape(-1, 2).max(axis=1)
        return np.flatnonzero(((self._steps > given) | (given > 0)) & self._own_links)

    def _from_cycles(self, number: int) -> Iterator[Cut]:
        rows = self._candidates()
        rows = rows[self._due[rows] <= max(number, self._due[rows].min(initial=np.iinfo(np.int64).max))]
        rows = rows[np.argsort(-self._steps[rows] * self._costs.rate[rows], kind="stable")]
        paths = affordable_paths(len(rows), self._seconds / 2)
        violated = self._cycles.violated(self._lp.given, rows, paths=paths, evenly=number % 2 == 0)
        for row, cut in zip(rows.tolist(), violated, strict=True):
            self._failures[row] = 0 if cut else min(self._failures[row] + 1, 20)
            self._due[row] = number + 2 ** self._failures[row] + 1 if cut is None else 0
            if cut:
                yield cut
            if not self._has_time():
                return

    def _from_conflicts(self) -> tuple[list[Cut], Ints | None]:
        """Conflicts of any shape that share only rigid links, and a timetable if the search got to its end."""
        costs, cuts, seen = self._costs, [], 0
        graph = relaxed_graph(costs, np.ceil(self._lp.given.reshape(-1, 2).max(axis=1) - 1e-6).astype(np.int64))
        active, until = graph.binding(), monotonic() + _SECONDS_FOR_CONFLICTS
        state = SearchState(graph, self._effort, graph.with_tracks(self._times))
        search = ConflictSearch(state, small_first=False, skip_cycles=True)
        for _ in search.conflicts(active):
            for conflict in search.known[seen:]:
                if self._has_time():
                    active[conflict] &= ~self._movable[conflict].any(axis=1)
                    cuts += self._least_cost(conflict)
            seen = len(search.known)
            if not self._has_time() or (cuts and monotonic() > until):
                return cuts, None
        return cuts, graph.event_times(search.best)

    def _least_cost(self, conflict: Ints) -> list[Cut]:
        least = least_relaxation(self._costs.part(conflict)[0], self._effort, budget=_SOLVER_BUDGET).bound
        if not (least > 0 and isfinite(least)):
            return []
        links, sides = np.nonzero(self._movable[conflict])
        bounds = np.sort(2 * conflict[links] + sides)
        return [Cut(tuple(bounds.tolist()), tuple((self._costs.rate[bounds // 2] / least).tolist()))]

"""Solving a scope by MILP: the fewest conflicts first, and among those the least deviation."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count
from math import ceil, isfinite

import numpy as np

from takt.model.errors import TaktError
from takt.model.network import Floats, Ints, Mask
from takt.model.railway.plan import UNLIMITED
from takt.model.railway.separations import Rule
from takt.model.railway.station_tracks import Overload
from takt.model.words import listed
from takt.planning.aperiodic.formulation import PlanFormulation
from takt.planning.aperiodic.problem import BoundedTimes, PlanBound, PlanProblem, Scope, full_scope
from takt.solvers.clock import monotonic
from takt.solvers.milp import MilpParams, MilpResult, solve_milp

# Both objectives are whole, so this gap proves a solution optimal.
_GAP = 0.9
# Costs in the linear program, where a second of deviation costs 1.
_CONFLICT, _WAITING = 2_000, 0.002
# A rule with more seconds to spare than this is left out of the linear program until it breaks.
_FAR = 90


Cost = Callable[[PlanFormulation], Mapping[int, float]]
# A gap that accepts the first feasible solution.
_ANY_GAP = 1e9


class SearchStoppedError(Exception):
    """The search was stopped before its answer."""


class _LazyConstraints:
    """The rules of a scope that are in the model so far. Others are added once a solution breaks them."""

    def __init__(self, scope: Scope, times: Ints, *, near: bool = False) -> None:
        self._scope = scope
        self.rows = scope.table.by_order(times, times).min(axis=1) > (-_FAR if near else -np.inf)
        self.overloads: dict[Overload, None] = {}
        self.add_broken(times)

    def add_broken(self, times: Ints) -> bool:
        """Add the rules that these times break, and say whether any is new."""
        before = self.rows.sum() + len(self.overloads)
        self.rows |= self._scope.table.missing(times) > 0
        self.add(overload for overload, _, _ in self._scope.overloads(times))
        self.add(self._scope.worsened_overloads(times))
        return bool(self.rows.sum() + len(self.overloads) > before)

    def add(self, overloads: Iterable[Overload]) -> None:
        self.overloads |= dict.fromkeys(overloads)


def solve(
    scope: Scope, start: Ints, params: MilpParams, on_gain: Callable[[BoundedTimes], None] | None = None
) -> BoundedTimes:
    """Improve a `start` that meets the hard rules. The bound equals the score if the search was not stopped."""
    return _LexicographicSolver(scope, start, params, on_gain).run()


class _LexicographicSolver:
    def __init__(
        self, scope: Scope, start: Ints, params: MilpParams, on_gain: Callable[[BoundedTimes], None] | None
    ) -> None:
        self._scope, self._params, self._on_gain = scope, replace(params, gap=_GAP), on_gain
        self._times, self._score, self._bound = start, scope.score(start), PlanBound(0, 0)
        self._lazy, self._whole_times = _LazyConstraints(scope, start), False

    def run(self) -> BoundedTimes:
        while self._bound < self._score[1:3] and not is_over(self._params):
            before = self._bound, self._score[1:3], len(self._lazy.overloads)
            if self._solve().status != "optimal":
                break
            if before == (self._bound, self._score[1:3], len(self._lazy.overloads)):
                # A rule with two terms can be cheapest between two seconds.
                if self._whole_times:
                    break
                self._whole_times = True
        return BoundedTimes(self._times, self._bound)

    def _solve(self) -> MilpResult:
        lazy, conflicts = self._lazy, self._score.conflicts
        lazy.add_broken(self._times)
        form = PlanFormulation(self._scope, self._times, lazy.rows, lazy.overloads, conflict_free=conflicts == 0)
        is_first = self._bound.conflicts < conflicts
        if not is_first and form.conflicts:
            form.model.row({}, form.conflicts, -np.inf, conflicts)

        def on_solution(values: Floats) -> None:
            self._offer(form.model.times_of(values))

        def on_bound(value: float) -> None:
            least = ceil(value - 1e-4) if isfinite(value) else 0
            if (bound := PlanBound(least, 0) if is_first else PlanBound(conflicts, least)) > self._bound:
                self._bound = min(bound, PlanBound(*self._score[1:3]))
                self._tell()

        model = form.model.milp(form.conflicts if is_first else form.deviation, whole_times=self._whole_times)
        params = replace(self._params, on_solution=on_solution, on_bound=on_bound)
        outcome = solve_milp(model, params, np.array(form.model.start))
        if outcome.values is not None:
            on_solution(outcome.values)
            on_bound(outcome.bound)
        return outcome

    def _offer(self, times: Ints) -> None:
        self._lazy.add_broken(times)
        if (score := self._scope.score(times)) < self._score:
            self._times, self._score = times, score
            self._tell()

    def _tell(self) -> None:
        if self._on_gain is not None:
            self._on_gain(BoundedTimes(self._times, self._bound))


def retime_in_order(scope: Scope, times: Ints, params: MilpParams) -> Ints:
    """The best times at which all trains keep their order, by a linear program; or those given, if none are better."""
    lazy, score = _LazyConstraints(scope, times, near=True), scope.score(times)
    while not is_over(params):
        form = PlanFormulation(
            scope, times, lazy.rows, lazy.overloads, conflict_free=score.conflicts == 0, keep_choices=True
        )
        cost = {column: _CONFLICT * days for column, days in form.conflicts.items()} | form.deviation
        cost |= {column: _WAITING * rate for column, rate in form.waiting(scope).items()}
        if (outcome := solve_milp(form.model.milp(cost), params)).status != "optimal" or outcome.values is None:
            break
        if not lazy.add_broken(found := form.model.times_of(outcome.values)):
            return found if scope.score(found) < score else times
    return times


def conflict_free_times(
    scope: Scope, times: Ints, params: MilpParams, cost: Cost | None = None, *, target: Ints | None = None
) -> Ints | None:
    """Times without any conflict in the scope, or None if it is proved that there are none. With a `cost`, the best."""
    lazy = _LazyConstraints(scope, times)
    while True:
        form = PlanFormulation(scope, times, lazy.rows, lazy.overloads, conflict_free=True, target=target)
        if (found := _optimum(form, cost, params)) is None:
            return None
        if not lazy.add_broken(found):
            if any(scope.score(found)[:2]):
                raise TaktError("HiGHS's times break a rule of its model; the numbers may differ too much in size")
            return found


def nearest_feasible_times(scope: Scope, times: Ints, params: MilpParams, rows: Mask | None = None) -> Ints | None:
    """The times nearest to the draft that meet the hard rules, or only these `rows`; None if there are none."""
    overloads: list[Overload] = []
    rows = scope.cap < UNLIMITED if rows is None else rows
    while True:
        found = _optimum(PlanFormulation(scope, times, rows, overloads), least_deviation, params)
        if found is None or not (grown := list(scope.worsened_overloads(found))):
            return found
        overloads += grown


def least_deviation(form: PlanFormulation) -> Mapping[int, float]:
    return form.deviation


def _optimum(form: PlanFormulation, cost: Cost | None, params: MilpParams) -> Ints | None:
    if form.model.is_infeasible:
        return None
    outcome = solve_milp(form.model.milp(cost(form) if cost else {}), replace(params, gap=max(params.gap, _GAP)))
    if outcome.status not in ("optimal", "infeasible"):
        raise SearchStoppedError
    return None if outcome.values is None else form.model.times_of(outcome.values)


def is_over(params: MilpParams) -> bool:
    return params.deadline is not None and monotonic() >= params.deadline


def stop_after_polls(most: int) -> Callable[[], bool]:
    """Stop HiGHS once it has asked so often whether to stop. Unlike a time limit, this is reproducible."""
    polls = count()
    return lambda: next(polls) > most


def precedence_conflict_message(problem: PlanProblem) -> str:
    """Name a minimal set of precedences that cannot be met. The draft meets all other hard rules."""
    draft, is_precedence = problem.draft, problem.table.rule == Rule.PRECEDENCE
    others = (problem.cap < UNLIMITED) & ~is_precedence
    everything = full_scope(problem) if problem.options.strict or others.any() else None

    def is_feasible(rows: list[int]) -> bool:
        if not rows:
            return True
        scope, hard = everything or Scope(problem, problem.mask(problem.owners[rows].ravel())), others.copy()
        hard[rows] = True
        return nearest_feasible_times(scope, draft.times, MilpParams(gap=_ANY_GAP), hard[scope.rows]) is not None

    named = []
    for row in minimal_infeasible_subset(np.flatnonzero(is_precedence).tolist(), is_feasible):
        first, second = (draft.trains[train] for train in problem.owners[row])
        named.append(f"{first} before {second} at {draft.station_of(problem.table.calls[row, 0]).id}")
    advice = "give the trains more freedom" + (", or drop one of these" if len(named) > 1 else "")
    return f"the precedences cannot all be met: no allowed times have {listed(named, len(named))}; {advice}"


def minimal_infeasible_subset(items: Sequence[int], is_feasible: Callable[[list[int]], bool]) -> list[int]:
    """Shrink items that together are infeasible, by deletion in blocks that halve. Later ones are dropped first."""
    kept, block = list(items), len(items)
    while block > 1:
        block = max(min(block // 2, len(kept) // 3), 1)
        for start in reversed(range(0, len(kept), block)):
            if not is_feasible(fewer := kept[:start] + kept[start + block :]):
                kept = fewer
    return kept

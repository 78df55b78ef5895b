"""A lower bound by decomposition: groups of trains are solved as if each ran alone.

Groups whose solutions conflict are merged. Once none do, their solutions together are optimal.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from takt.model.network import Ints
from takt.planning.aperiodic.exact import is_over, solve
from takt.planning.aperiodic.problem import BoundedTimes, PlanBound, PlanProblem, Scope, full_scope
from takt.solvers.clock import monotonic
from takt.solvers.milp import MilpParams

_SECONDS_A_TRAIN = 0.1


@dataclass(eq=False)
class _TrainGroup:
    trains: list[int]
    bound: PlanBound
    is_solved: bool = False


class DecompositionBound:
    """Each `run` continues where the last one stopped."""

    def __init__(self, problem: PlanProblem) -> None:
        self._problem, self._full_scope, self._times = problem, full_scope(problem), problem.draft.times.copy()
        self._group = [_TrainGroup([train], PlanBound(0, 0), is_solved=True) for train in range(problem.size)]
        self._largest, self._is_new = 3, True

    def run(self, best: Ints, params: MilpParams) -> Iterator[BoundedTimes]:
        """Yield the bound after each round, with times that may be poor. `best` must meet the hard rules."""
        left, score = self._full_scope.violations(best), self._full_scope.score(best)
        while not is_over(params) and (bound := self._bound()) < score[1:3]:
            violations = self._full_scope.violations(self._times)
            if bound.conflicts < score.conflicts and len(left) > 2:
                # Only the places that the best times leave in conflict can raise the first bound.
                hot = {self._group[train] for trains in left for train in trains}
                violations = [*left, *(each for each in violations if any(self._group[train] in hot for train in each))]
            has_merged = self._merge(violations)
            open_groups = sorted(self._open(), key=lambda group: len(group.trains))
            for group in open_groups:
                if not is_over(params):
                    self._solve(group, best, params)
            yield BoundedTimes(self._times, self._bound())
            if (found := self._full_scope.score(self._times)) < score:
                best, score, left = self._times.copy(), found, self._full_scope.violations(self._times)
            if not has_merged:
                if not open_groups and self._largest > self._problem.size:
                    return
                self._largest += self._largest // 2

    def _merge(self, violations: list[list[int]]) -> bool:
        has_merged = False
        for trains in violations:
            groups = list(dict.fromkeys(self._group[train] for train in trains))
            members = [train for group in groups for train in group.trains]
            if (groups[1:] or (self._is_new and not members[1:])) and len(members) <= self._largest:
                merged, has_merged = _TrainGroup(members, _total(groups)), True
                for train in members:
                    self._group[train] = merged
        self._is_new = False
        return has_merged

    def _solve(self, group: _TrainGroup, best: Ints, params: MilpParams) -> None:
        alone = self._problem.mask(group.trains)
        scope, until = Scope(self._problem, alone, alone), monotonic() + _SECONDS_A_TRAIN * self._largest
        is_alone = len(self._open()) == 1 and self._largest > self._problem.size
        deadline = params.deadline if is_alone else min(until, params.deadline or until)
        times, bound = solve(scope, best, replace(params, deadline=deadline))
        self._times[scope.events] = times[scope.events]
        group.bound = max(group.bound, bound)
        group.is_solved = group.bound >= scope.score(times)[1:3]

    def _open(self) -> list[_TrainGroup]:
        return [group for group in dict.fromkeys(self._group) if not group.is_solved]

    def _bound(self) -> PlanBound:
        return _total(list(dict.fromkeys(self._group)))


def _total(groups: list[_TrainGroup]) -> PlanBound:
    return PlanBound(sum(group.bound.conflicts for group in groups), sum(group.bound.deviation for group in groups))

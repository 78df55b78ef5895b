"""The significant conflicts of a draft: minimal sets of trains that no times within their windows reconcile.

The trains of each clash start a candidate set. If they can be re-timed among all others, they are. If they conflict
even alone, the set is shrunk to a minimal conflict. Otherwise it grows by the trains that block it.
"""

from collections.abc import Iterator
from contextlib import suppress
from heapq import heapify, heappop, heappush
from itertools import count
from typing import NamedTuple

import numpy as np

from takt.planning.aperiodic.deconfliction_worker import annealer_of
from takt.planning.aperiodic.exact import (
    SearchStoppedError,
    conflict_free_times,
    least_deviation,
    minimal_infeasible_subset,
    stop_after_polls,
)
from takt.planning.aperiodic.problem import PlanProblem, Scope
from takt.solvers.milp import MilpParams
from takt.solvers.worker_main import Channel

# With more conflicts than this, or a larger candidate set, the compiled search clears up first.
_FEW_CONFLICTS, _SMALL_SET = 30, 8
# Work is counted, not timed, so that a seed fixes the result: batches of moves, and HiGHS's polls for a stop.
_BATCHES_A_CONFLICT, _LEAST_BATCHES, _POLLS = 0.15, 10, 100


class _CandidateSet(NamedTuple):
    size: int
    rank: int
    trains: list[int]


def work(channel: Channel, job: tuple[PlanProblem, int], _: int) -> None:
    """Sends each `conflict`, how many clashes of the draft are `left`, and at last the `witness`."""
    for kind, content in _TrainConflictSearch(channel, *job).run():
        channel.ask(kind, content)


class _TrainConflictSearch:
    def __init__(self, channel: Channel, problem: PlanProblem, seed: int) -> None:
        self._channel, self._problem, self._rng = channel, problem, np.random.default_rng(seed)
        self._times, self._present = problem.draft.times.copy(), np.ones(problem.size, dtype=np.bool_)
        self._effort = 1

    def run(self) -> Iterator[tuple[str, object]]:
        can_move = bool((self._problem.earliest < self._problem.latest).any())
        for turn in count():
            if not (violations := self._everything().violations(self._times)):
                break
            if can_move and (turn or len(violations) > _FEW_CONFLICTS):
                self._anneal(int(self._effort * max(_BATCHES_A_CONFLICT * len(violations), _LEAST_BATCHES)))
                violations = self._everything().violations(self._times)
            yield "left", len(violations)
            candidates = [
                _CandidateSet(len(set(each)), rank, list(dict.fromkeys(each))) for rank, each in enumerate(violations)
            ]
            heapify(candidates)
            present = self._present.sum()
            while candidates and candidates[0].size <= _SMALL_SET * self._effort:
                with suppress(SearchStoppedError):
                    yield from self._settle(heappop(candidates), candidates)
            self._effort *= 1 + (present == self._present.sum())
        yield "witness", self._times

    def _settle(self, candidate: _CandidateSet, candidates: list[_CandidateSet]) -> Iterator[tuple[str, object]]:
        problem, trains = self._problem, [train for train in candidate.trains if self._present[train]]
        free = problem.mask(trains)
        among_all = Scope(problem, free, self._present, around=self._times)
        if not any(free[each].all() for each in among_all.violations(self._times)):
            return
        alone = conflict_free_times(
            Scope(problem, free, free), self._times, self._params(), least_deviation, target=self._times
        )
        if alone is None:
            conflict = sorted(minimal_infeasible_subset(trains, self._is_feasible))
            self._present[conflict] = False
            yield "conflict", conflict
            return
        in_the_way = [train for each in among_all.violations(alone) for train in each if not free[train]]
        found = conflict_free_times(among_all, self._times, self._params(), least_deviation) if in_the_way else alone
        if found is not None:
            self._times = found
        else:
            grown = list(dict.fromkeys([*trains, *in_the_way]))
            heappush(candidates, _CandidateSet(len(grown), candidate.rank, grown))

    def _is_feasible(self, trains: list[int]) -> bool:
        free = self._problem.mask(trains)
        return (
            not trains or conflict_free_times(Scope(self._problem, free, free), self._times, MilpParams()) is not None
        )

    def _anneal(self, batches: int) -> None:
        """Anneal the trains near the remaining clashes, and keep the result if it is better."""
        annealer, everything = annealer_of(self._problem, self._rng), self._everything()
        times = self._times
        violating = self._problem.mask([train for each in everything.violations(times) for train in each])
        scope = Scope(self._problem, self._problem.near(violating) & self._present, self._present)
        for batch in range(batches):
            if (found := annealer.batch(scope, times, 0.3 + batch / batches, self._present)) is not None:
                times = found
            if not any((score := everything.score(times))[:2]):
                break
        if score < everything.score(self._times):
            self._times = times

    def _everything(self) -> Scope:
        return Scope(self._problem, self._present, self._present)

    def _params(self) -> MilpParams:
        """The gap is huge, since any conflict-free times will do; small moves are only preferred."""
        return MilpParams(
            gap=1e6, stopped=stop_after_polls(_POLLS * self._effort**2), seed=int(self._rng.integers(2**31))
        )

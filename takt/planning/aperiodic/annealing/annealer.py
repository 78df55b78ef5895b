"""The cooling schedule, and the Python side of the compiled moves."""

from typing import NamedTuple

import numpy as np

from takt.model.network import Ints, Mask
from takt.planning.aperiodic.annealing.reinsertion import anneal
from takt.planning.aperiodic.annealing.tables import tables_of, workspace_for
from takt.planning.aperiodic.problem import PlanProblem, Scope
from takt.solvers.clock import monotonic

# From the start of a cooling to its end, for each call of an average train: what a conflict second of an average
# calendar costs, and the temperature. Results hardly change within a factor of three.
_PENALTIES, _TEMPERATURES = (0.5, 60.0), (55.0, 1.2)
_FINAL_PENALTY, _FINAL_TEMPERATURE = 5_000.0, 0.1
_LARGEST_MOVE = 5
_CALLS_A_BATCH = 6_000
_SHARE_AT_CONFLICTS = 0.3


class CoolingState(NamedTuple):
    penalty: float
    temperature: float


class PlanAnnealer:
    def __init__(self, problem: PlanProblem, rng: np.random.Generator) -> None:
        self._problem, self._rng, self._tables = problem, rng, tables_of(problem)
        self._workspace = workspace_for(self._tables)
        self._calls = len(problem.least) / 2 / problem.size
        self._days = max(float(np.mean([days.bit_count() for days in problem.draft.train_columns.calendar])) * 0.7, 1)

    def cooling_state(self, progress: float) -> CoolingState:
        """The state at a `progress` from 0 to 1. After 1, conflicts outweigh any deviation."""
        if progress >= 1:
            return CoolingState(_FINAL_PENALTY * self._calls, _FINAL_TEMPERATURE * self._calls)
        penalty, temperature = (first * (last / first) ** progress for first, last in (_PENALTIES, _TEMPERATURES))
        return CoolingState(penalty * self._calls / self._days, temperature * self._calls)

    def batch(self, scope: Scope, times: Ints, progress: float, present: Mask | None = None) -> Ints | None:
        """The times after a batch of moves at the trains that are in conflict or have moved; None if there are none."""
        problem, rng, workspace = self._problem, self._rng, self._workspace
        is_free = problem.mask(scope.trains)
        violating = np.array([each for trains in scope.violations(times) for each in trains if is_free[each]], np.int64)
        moved = problem.draft.train_of_event[scope.events[times[scope.events] != problem.draft.times[scope.events]]]
        if not len(candidates := np.union1d(violating, moved)):
            return None
        seeds = rng.choice(candidates, min(int(_CALLS_A_BATCH / self._calls) + 1, 20 * len(candidates)))
        if focused := min(int(_SHARE_AT_CONFLICTS * len(seeds)), 10 * len(violating)):
            seeds[rng.choice(len(seeds), focused, replace=False)] = rng.choice(violating, focused)
        workspace.times[:], workspace.present[:-1] = times, True if present is None else present
        if scope.has_track_choice:
            workspace.track[:] = scope.tracks(times)
        free, seed = np.append(is_free, False).astype(np.int64), int(rng.integers(2**31))
        anneal(self._tables, workspace, seeds, free, *self.cooling_state(progress), _LARGEST_MOVE, seed)
        return workspace.times.copy()

    def run(self, scope: Scope, times: Ints, progress: float, seconds: float) -> Ints:
        until = monotonic() + seconds
        while (found := self.batch(scope, times, progress)) is not None:
            times = found
            if monotonic() >= until:
                break
        return times

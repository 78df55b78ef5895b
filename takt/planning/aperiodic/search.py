"""The compiled search, as Python calls it."""

from typing import NamedTuple

import numpy as np

from takt.model.network import Ints, Mask
from takt.planning.aperiodic.kernels import anneal
from takt.planning.aperiodic.problem import Problem, Scope
from takt.planning.aperiodic.tables import room_for, tables_of
from takt.solvers.clock import monotonic

# From the start of a cooling to its end, for each call of an average train: what a conflict second of an average
# calendar costs, and the heat. Results hardly change within a factor of three.
_PRICES, _HEATS = (0.5, 60.0), (55.0, 1.2)
_COLD_PRICE, _COLD_HEAT = 5_000.0, 0.1
_LARGEST_MOVE = 5
_CALLS_A_BATCH = 6_000
_SHARE_AT_CONFLICTS = 0.3


class Climate(NamedTuple):
    price: float
    heat: float


class Annealer:
    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        self._problem, self._rng, self._tables = problem, rng, tables_of(problem)
        self._room = room_for(self._tables)
        self._calls = len(problem.least) / 2 / problem.size
        self._days = max(float(np.mean([days.bit_count() for days in problem.draft.train_columns.calendar])) * 0.7, 1)

    def climate(self, progress: float) -> Climate:
        """From 0 to 1 it cools. After that, conflicts come before any deviation."""
        if progress >= 1:
            return Climate(_COLD_PRICE * self._calls, _COLD_HEAT * self._calls)
        price, heat = (first * (last / first) ** progress for first, last in (_PRICES, _HEATS))
        return Climate(price * self._calls / self._days, heat * self._calls)

    def batch(self, scope: Scope, times: Ints, progress: float, present: Mask | None = None) -> Ints | None:
        """Some moves, at trains that are in conflict or have moved. None if there are no such trains."""
        problem, rng, room = self._problem, self._rng, self._room
        is_free = problem.mask(scope.trains)
        troubled = np.array([each for trains in scope.troubles(times) for each in trains if is_free[each]], np.int64)
        moved = problem.draft.train_of_event[scope.events[times[scope.events] != problem.draft.times[scope.events]]]
        if not len(candidates := np.union1d(troubled, moved)):
            return None
        seeds = rng.choice(candidates, min(int(_CALLS_A_BATCH / self._calls) + 1, 20 * len(candidates)))
        if focused := min(int(_SHARE_AT_CONFLICTS * len(seeds)), 10 * len(troubled)):
            seeds[rng.choice(len(seeds), focused, replace=False)] = rng.choice(troubled, focused)
        room.times[:], room.present[:-1] = times, True if present is None else present
        free, seed = np.append(is_free, False).astype(np.int64), int(rng.integers(2**31))
        anneal(self._tables, room, seeds, free, *self.climate(progress), _LARGEST_MOVE, seed)
        return room.times.copy()

    def run(self, scope: Scope, times: Ints, progress: float, seconds: float) -> Ints:
        until = monotonic() + seconds
        while (found := self.batch(scope, times, progress)) is not None:
            times = found
            if monotonic() >= until:
                break
        return times

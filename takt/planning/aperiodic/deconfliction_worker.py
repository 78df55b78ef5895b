"""A worker's side of deconflicting."""

from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from takt.model.network import Ints, Mask
from takt.planning.aperiodic.decomposition import DecompositionBound
from takt.planning.aperiodic.exact import nearest_feasible_times, precedence_conflict_message, retime_in_order, solve
from takt.planning.aperiodic.problem import BoundedTimes, PlanProblem, Scope, full_scope
from takt.solvers.clock import monotonic
from takt.solvers.milp import MilpParams
from takt.solvers.worker_main import Channel

if TYPE_CHECKING:
    from takt.planning.aperiodic.annealing.annealer import PlanAnnealer

# A rule with at most so many seconds to spare ties two trains into one neighbourhood.
_TIGHT = 20
_SECONDS_A_NEIGHBOURHOOD = 0.5


# `start` meets the hard rules, `load` compiles the kernels if need be, and `tidy` shortens needless stops.
TaskKind = Literal["start", "load", "anneal", "retime", "neighbourhoods", "prove", "whole", "tidy"]


class DeconflictionTask(NamedTuple):
    """Improve the `times` of the `free` trains. `progress` is that of the cooling."""

    kind: TaskKind
    times: Ints
    free: Mask
    seconds: float | None
    progress: float = 1


def work(channel: Channel, job: tuple[PlanProblem, int], number: int) -> None:
    worker, times = _DeconflictionWorker(channel, job[0], np.random.default_rng([job[1], number])), None
    while True:
        times = worker.do(channel.ask("next", times))


class _DeconflictionWorker:
    def __init__(self, channel: Channel, problem: PlanProblem, rng: np.random.Generator) -> None:
        self._channel, self._problem, self._rng = channel, problem, rng
        self._size = 6.0

    def do(self, task: DeconflictionTask) -> Ints | str:
        """The task's new times, or a message if the hard rules cannot be met."""
        scope = Scope(self._problem, task.free, around=task.times)
        deadline = None if task.seconds is None else monotonic() + task.seconds
        params = MilpParams(deadline=deadline, seed=int(self._rng.integers(2**31)))
        if task.kind == "start":
            found = nearest_feasible_times(scope, task.times, params)
            found = nearest_feasible_times(full_scope(self._problem), task.times, params) if found is None else found
            return precedence_conflict_message(self._problem) if found is None else found
        if task.kind == "load":
            self._annealer.batch(full_scope(self._problem), task.times, 1)
            return task.times
        if task.kind == "anneal":
            return self._annealer.run(scope, task.times, task.progress, task.seconds or 0)
        if task.kind in ("retime", "tidy"):
            return retime_in_order(scope, task.times, params)
        if task.kind == "neighbourhoods":
            return self._neighbourhoods(scope, task.times, params)
        if task.kind == "whole":
            self._tell(solve(scope, task.times, params, self._tell))
        else:
            for solved in self._decomposition.run(task.times, params):
                self._tell(solved)
        return task.times

    def _neighbourhoods(self, scope: Scope, times: Ints, params: MilpParams) -> Ints:
        """Large neighbourhood search: solve a few close trains with the rest fixed, fewer if that takes too long."""
        assert params.deadline is not None
        while (now := monotonic()) < params.deadline and (trains := self._tight_trains(scope, times)):
            part = Scope(self._problem, self._problem.mask(trains), around=times)
            times, bound = solve(part, times, MilpParams(deadline=now + _SECONDS_A_NEIGHBOURHOOD, seed=params.seed))
            self._size = min(max(self._size * (1.05 if bound >= part.score(times)[1:3] else 0.8), 2), 40)
        return times

    def _tight_trains(self, scope: Scope, times: Ints) -> list[int]:
        problem, rng, is_free = self._problem, self._rng, self._problem.mask(scope.trains)
        pairs = problem.owners[scope.rows[scope.table.by_order(times, times).min(axis=1) >= -_TIGHT]]
        pairs = pairs[is_free[pairs[:, 0]] & is_free[pairs[:, 1]]]
        starts = [each for each in scope.violations(times) if is_free[each].any()] or pairs.tolist()
        trains = {each for each in starts[rng.integers(len(starts))] if is_free[each]} if starts else set()
        while len(trains) < self._size and len(border := pairs[np.isin(pairs, list(trains)).sum(axis=1) == 1]):
            trains.update(border[rng.integers(len(border))].tolist())
        return sorted(trains)

    def _tell(self, solved: BoundedTimes) -> None:
        self._channel.ask("solved", solved)

    @cached_property
    def _decomposition(self) -> DecompositionBound:
        return DecompositionBound(self._problem)

    @cached_property
    def _annealer(self) -> "PlanAnnealer":
        return annealer_of(self._problem, self._rng)


def annealer_of(problem: PlanProblem, rng: np.random.Generator) -> "PlanAnnealer":
    # Only here, since a small draft is solved before numba would have loaded.
    from takt.planning.aperiodic.annealing.annealer import PlanAnnealer

    return PlanAnnealer(problem, rng)

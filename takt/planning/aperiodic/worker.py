"""A worker's side of deconflicting."""

from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from takt.model.network import Ints
from takt.planning.aperiodic.contradiction import contradiction
from takt.planning.aperiodic.exact import allowed, retimed, solve
from takt.planning.aperiodic.problem import Problem, Scope, whole
from takt.planning.aperiodic.proof import Proof
from takt.planning.aperiodic.score import Solved
from takt.planning.aperiodic.task import Task
from takt.solvers.clock import monotonic
from takt.solvers.milp import Search
from takt.solvers.worker_main import Channel

if TYPE_CHECKING:
    from takt.planning.aperiodic.search import Annealer

# A rule with at most so many seconds to spare ties two trains into one neighbourhood.
_TIGHT = 20
_SECONDS_A_NEIGHBOURHOOD = 0.5


def work(channel: Channel, job: tuple[Problem, int], number: int) -> None:
    worker, times = _Worker(channel, job[0], np.random.default_rng([job[1], number])), None
    while True:
        times = worker.do(channel.ask("next", times))


class _Worker:
    def __init__(self, channel: Channel, problem: Problem, rng: np.random.Generator) -> None:
        self._channel, self._problem, self._rng = channel, problem, rng
        self._size = 6.0

    def do(self, task: Task) -> Ints | str:
        """If the hard rules cannot be met, why not."""
        scope, deadline = Scope(self._problem, task.free), None if task.seconds is None else monotonic() + task.seconds
        search = Search(deadline=deadline, seed=int(self._rng.integers(2**31)))
        if task.kind == "start":
            found = allowed(scope, task.times, search)
            found = allowed(whole(self._problem), task.times, search) if found is None else found
            return contradiction(self._problem) if found is None else found
        if task.kind == "load":
            self._annealer.batch(whole(self._problem), task.times, 1)
            return task.times
        if task.kind == "anneal":
            return self._annealer.run(scope, task.times, task.progress, task.seconds or 0)
        if task.kind in ("retime", "tidy"):
            return retimed(scope, task.times, search)
        if task.kind == "neighbourhoods":
            return self._neighbourhoods(scope, task.times, search)
        if task.kind == "whole":
            self._tell(solve(scope, task.times, search, self._tell))
        else:
            for solved in self._proof.run(task.times, search):
                self._tell(solved)
        return task.times

    def _neighbourhoods(self, scope: Scope, times: Ints, search: Search) -> Ints:
        """A few trains that press on each other, with all others fixed. Their number follows how long that takes."""
        assert search.deadline is not None
        while (now := monotonic()) < search.deadline and (trains := self._pressing(scope, times)):
            part = Scope(self._problem, self._problem.mask(trains))
            times, bound = solve(part, times, Search(deadline=now + _SECONDS_A_NEIGHBOURHOOD, seed=search.seed))
            self._size = min(max(self._size * (1.05 if bound >= part.score(times)[1:3] else 0.8), 2), 40)
        return times

    def _pressing(self, scope: Scope, times: Ints) -> list[int]:
        problem, rng, is_free = self._problem, self._rng, self._problem.mask(scope.trains)
        pairs = problem.owners[scope.rows[scope.table.by_order(times, times).min(axis=1) >= -_TIGHT]]
        pairs = pairs[is_free[pairs[:, 0]] & is_free[pairs[:, 1]]]
        starts = [each for each in scope.troubles(times) if is_free[each].any()] or pairs.tolist()
        trains = {each for each in starts[rng.integers(len(starts))] if is_free[each]} if starts else set()
        while len(trains) < self._size and len(border := pairs[np.isin(pairs, list(trains)).sum(axis=1) == 1]):
            trains.update(border[rng.integers(len(border))].tolist())
        return sorted(trains)

    def _tell(self, solved: Solved) -> None:
        self._channel.ask("solved", solved)

    @cached_property
    def _proof(self) -> Proof:
        return Proof(self._problem)

    @cached_property
    def _annealer(self) -> "Annealer":
        return annealer_of(self._channel, self._problem, self._rng)


def annealer_of(channel: Channel, problem: Problem, rng: np.random.Generator) -> "Annealer":
    # Only here, since a small draft is solved before numba would have loaded.
    from takt.planning.aperiodic.search import Annealer
    from takt.solvers.jit import on_compile

    on_compile(partial(channel.tell, "compiling"))
    return Annealer(problem, rng)

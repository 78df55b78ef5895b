"""A worker's part in the search for a cheap timetable. One may divide its time between that and the lower bound."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from takt.model.network import Floats, Ints
from takt.planning.periodic.annealing.job import Job
from takt.planning.periodic.bounds.time_budget import BoundBudget
from takt.solvers.clock import monotonic
from takt.solvers.worker_main import Channel

_SECONDS_BETWEEN_LOOKS = 0.5


class Assignment(NamedTuple):
    """With `rates`, the last of the `workers` bounds the cost by these."""

    job: Job
    workers: int
    rates: Floats | None


def work(channel: Channel, assignment: Assignment, number: int) -> Ints:
    """The searches are imported late, since the parent needs this module and numba is slow to import."""
    from takt.planning.periodic.annealing.search import anneal

    job, workers, rates = assignment
    if rates is None or number < workers - 1:
        return anneal(channel, job, number)
    prover = _Prover(channel, job, rates, is_alone=workers == 1)
    prover.take_turn()
    if monotonic() >= job.deadline:
        return prover.best
    return anneal(channel, job._replace(start=prover.best), number, prover.take_turn)


class _Prover:
    """It tells the parent of each bound, and hears of the `best` timetable in return."""

    def __init__(self, channel: Channel, job: Job, rates: Floats, *, is_alone: bool) -> None:
        from takt.planning.periodic.bounds.triangle_bound import triangle_relaxation

        self._channel, self.best, self._next_look = channel, job.start, monotonic()
        costs = self._costs = replace(job.costs, rate=rates)
        typical_rate = costs.total(job.start) / costs.steps(job.start)[rates > 0].sum()
        self._relaxation = triangle_relaxation(costs, typical_rate, np.random.default_rng(job.seed))
        self._budget = BoundBudget(monotonic(), job.deadline, is_alone=is_alone)

    def take_turn(self) -> None:
        """Raise the bound for as long as that is the better use of time."""
        if self._relaxation is None or monotonic() < self._next_look:
            return
        self._tell(0)
        while (seconds := self._budget.seconds_to_prove(began := monotonic())) > 0:
            bound = self._relaxation.next_cooling(began + seconds)
            self._budget.note_cooling(monotonic() - began, bound)
            self._tell(bound)
        self._next_look = monotonic() + _SECONDS_BETWEEN_LOOKS

    def _tell(self, bound: float) -> None:
        self.best = self._channel.ask("bound", bound)
        self._budget.note_cost(monotonic(), self._costs.total(self.best))

"""A worker's part in the search for a cheap timetable. One may divide its time between that and the lower bound."""

from dataclasses import replace

import numpy as np

from takt.model.network import Floats, Ints
from takt.planning.periodic.annealing.parallel import AnnealingJob
from takt.planning.periodic.annealing.search import anneal
from takt.planning.periodic.bounds.time_budget import BoundBudget
from takt.planning.periodic.bounds.triangle_bound import triangle_relaxation
from takt.solvers.clock import monotonic
from takt.solvers.worker_main import Channel

_SECONDS_BETWEEN_CHECKS = 0.5


def work(channel: Channel, job: AnnealingJob, number: int) -> Ints:
    if job.bound_rates is None or number < job.workers - 1:
        return anneal(channel, job, number)
    bounding = _BoundSearch(channel, job, job.bound_rates)
    bounding.take_turn()
    if monotonic() >= job.deadline:
        return bounding.best
    return anneal(channel, job._replace(start=bounding.best), number, bounding.take_turn)


class _BoundSearch:
    """Sends the parent each lower bound, and gets the `best` timetable in reply."""

    def __init__(self, channel: Channel, job: AnnealingJob, rates: Floats) -> None:
        self._channel, self.best, self._next_check = channel, job.start, monotonic()
        costs = self._costs = replace(job.costs, rate=rates)
        typical_rate = costs.total(job.start) / costs.steps(job.start)[rates > 0].sum()
        self._relaxation = triangle_relaxation(costs, typical_rate, np.random.default_rng(job.seed))
        self._budget = BoundBudget(monotonic(), job.deadline, is_alone=job.workers == 1)

    def take_turn(self) -> None:
        """Raise the bound for as long as that is the better use of time."""
        if self._relaxation is None or monotonic() < self._next_check:
            return
        self._tell(0)
        while (seconds := self._budget.seconds_to_prove(began := monotonic())) > 0:
            bound = self._relaxation.next_cooling(began + seconds)
            self._budget.note_cooling(monotonic() - began, bound)
            self._tell(bound)
        self._next_check = monotonic() + _SECONDS_BETWEEN_CHECKS

    def _tell(self, bound: float) -> None:
        self.best = self._channel.ask("bound", bound)
        self._budget.note_cost(monotonic(), self._costs.total(self.best))

"""A worker's part in the search for a cheap timetable. One may divide its time between that and the lower bound."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from takt.model.network import Floats, Ints
from takt.planning.periodic.annealing.evolution import anneal
from takt.planning.periodic.annealing.parallel import AnnealingJob
from takt.planning.periodic.annealing.track_rounds import TrackRounds
from takt.planning.periodic.bounds.parameters import BudgetParams
from takt.planning.periodic.bounds.triangle_bound import triangle_relaxation
from takt.solvers.clock import monotonic
from takt.solvers.worker_main import Channel

_SECONDS_BETWEEN_CHECKS = 0.5
_PARAMS = BudgetParams()


def work(channel: Channel, job: AnnealingJob, number: int) -> Ints:
    if job.bound_rates is None or number < job.workers - 1:
        return _search(channel, job, number)
    bounding = _BoundSearch(channel, job, job.bound_rates)
    bounding.take_turn()
    if monotonic() >= job.deadline:
        return bounding.best
    return _search(channel, job._replace(start=bounding.best), number, bounding.take_turn)


def _search(channel: Channel, job: AnnealingJob, number: int, between: Callable[[], None] = lambda: None) -> Ints:
    if job.costs.graph.guards is None:
        return anneal(channel, job, number, between)
    return TrackRounds(job.costs.graph, np.random.default_rng([job.seed, number]), between).search(channel, job, number)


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


class BoundBudget:
    """Divides a worker's time between the bound and annealing. If it `is_alone`, no other anneals meanwhile.

    A better timetable is worth more than a better bound. So beyond a least share, the bound gets time only while the
    best timetable has settled.
    """

    def __init__(self, began: float, deadline: float, *, is_alone: bool) -> None:
        self._began, self._deadline, self._is_alone = began, deadline, is_alone
        self._spent = self._last_cooling = 0.0
        self._bounds: list[float] = []
        # The seconds of annealing so far, and the best cost by then.
        self._costs: list[tuple[float, float]] = []

    def note_cooling(self, seconds: float, bound: float) -> None:
        self._spent, self._last_cooling = self._spent + seconds, seconds
        self._bounds.append(bound)

    def note_cost(self, now: float, cost: float) -> None:
        self._costs.append((now - self._began - self._spent * self._is_alone, cost))

    def seconds_to_prove(self, now: float) -> float:
        """The most for the next cooling, or 0 if annealing comes first. A cost must have been noted."""
        share = _PARAMS.least_share
        if self._has_timetable_settled():
            share = _PARAMS.most_share_if_alone if self._is_alone else 1
        seconds = min(share * (self._deadline - self._began) - self._spent, self._deadline - now)
        return seconds if seconds > self._last_cooling / 2 and not self._has_bound_stalled() else 0

    def _has_timetable_settled(self) -> bool:
        seconds, cost = self._costs[-1]
        halfway = min((then for at, then in self._costs if at <= seconds / 2), default=self._costs[0][1])
        is_wide = cost > (1 + _PARAMS.wide_gap) * max(self._bounds, default=0)
        trial = _PARAMS.trial_if_wide if is_wide else _PARAMS.trial
        return seconds >= trial * (self._deadline - self._began) and halfway - cost <= _PARAMS.settled * cost

    def _has_bound_stalled(self) -> bool:
        """One cooling may be unlucky, so the last two count."""
        if len(self._bounds) < 3:
            return False
        bound = max(self._bounds[-2:])
        return bound - max(self._bounds[:-2]) <= _PARAMS.stalled * (self._costs[-1][1] - bound)

"""A worker's iterated local search for the least travel time: rounds of routing and annealing, from new estimates."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from takt.model.network import Floats, Ints
from takt.planning.periodic.annealing.evolution import SilentChannel, anneal
from takt.planning.periodic.annealing.parallel import AnnealingJob
from takt.planning.periodic.annealing.track_rounds import TrackRounds
from takt.planning.periodic.costs import unguarded
from takt.planning.periodic.optimising.alternation import AlternationJob
from takt.planning.periodic.passengers.shortest_paths import route
from takt.solvers.clock import monotonic
from takt.solvers.worker_main import Channel

# A usual round anneals for so long; the first start and a restart for so many times that.
_SECONDS_AN_EVENT = 1.3e-4
_LEAST_SECONDS = 0.02
_FIRST_START, _RESTART = 80, 8
_ROUNDS_BEFORE_RESTART = 80
_FRESH_SHARE = 0.15
_CLOSE_SHARE = 0.5
# A round may lose this share of what lies above the bound. That shrinks as time runs out, and in larger networks,
# which get too few rounds to win it back.
_TOLERANCE, _EVENTS_FOR_FULL_TOLERANCE = 0.15, 400
# In this last share of the time, every round starts from the best timetable of all workers.
_FINAL_SHARE = 0.2


class _RoutedTimetable(NamedTuple):
    value: float
    times: Ints
    loads: Floats


def search(channel: Channel, job: AlternationJob, number: int) -> None:
    _IteratedSearch(channel, job, number).run()


class _IteratedSearch:
    def __init__(self, channel: Channel, job: AlternationJob, number: int) -> None:
        self._channel, self._job, self._rng = channel, job, np.random.default_rng([job.seed, number])
        self._tracks = job.costs.graph.guards and TrackRounds(job.costs.graph, self._rng)
        self._began, self._best = monotonic(), self._routed(job.start)
        self._seconds = max(_LEAST_SECONDS, min(_SECONDS_AN_EVENT * len(job.start), self._left() / 20))

    def run(self) -> None:
        job, rng = self._job, self._rng
        tolerance = _TOLERANCE * min(1, _EVENTS_FOR_FULL_TOLERANCE / len(job.start))
        current = self._restarted(job.estimates.first(), _FIRST_START)
        least, stale = current.value, 0
        while (left := self._left()) > 0:
            share_left = left / (job.deadline - self._began)
            if share_left < _FINAL_SHARE:
                current = self._best
            elif stale > _ROUNDS_BEFORE_RESTART:
                current = self._restarted(job.estimates.randomised(rng), _RESTART)
                least, stale = current.value, 0
            found = self._polished(self._perturbed(current))
            least, stale = (found.value, 0) if found.value < least else (least, stale + 1)
            if found.value - current.value <= tolerance * share_left * (current.value - job.bound) * rng.exponential():
                current = found

    def _perturbed(self, current: _RoutedTimetable) -> _RoutedTimetable:
        job, rng = self._job, self._rng
        if rng.random() < _FRESH_SHARE:
            return self._round(self._loads(job.estimates.randomised(rng)), current.times, 1, keep_close=False)
        loads = self._loads(job.estimates.near(job.journeys.lengths(current.times), rng))
        return self._round(loads, current.times, 1, keep_close=rng.random() < _CLOSE_SHARE)

    def _restarted(self, estimate: Floats, length: float) -> _RoutedTimetable:
        """Two long rounds from scratch. The second also has the paths that the first timetable has made likely."""
        job, loads = self._job, self._loads(estimate)
        length = min(length, 0.45 * self._left() / self._seconds)
        first = self._round(loads, job.start, length / 6, keep_close=False)
        loads = (loads + first.loads + self._loads(job.estimates.optimistic(job.journeys.lengths(first.times)))) / 3
        second = self._round(loads, first.times, length, keep_close=False)
        return self._polished(min(first, second, key=lambda routed: routed.value))

    def _polished(self, routed: _RoutedTimetable) -> _RoutedTimetable:
        """Polish a timetable for its own passengers; again and again, while that sets records."""
        while True:
            record = self._best.value
            routed = self._round(routed.loads, routed.times, 0.5, keep_close=True)
            if routed.value >= record:
                return routed

    def _round(self, loads: Floats, start: Ints, length: float, *, keep_close: bool) -> _RoutedTimetable:
        """Anneal for `length` times the usual seconds, route the passengers, and exchange the best with the parent."""
        job = self._job
        costs = replace(job.costs, rate=job.costs.rate + job.journeys.weights(loads))
        deadline = min(job.deadline, monotonic() + length * self._seconds)
        seed = int(self._rng.integers(2**31))
        annealing = AnnealingJob(costs, start, deadline, seed, keep_close)
        times = self._tracks.once(annealing, job.deadline) if self._tracks else anneal(SilentChannel(), annealing, 0)
        routed = self._routed(start if times is None or unguarded(costs.graph).broken(times).any() else times)
        is_record = routed.value < self._best.value
        self._best = routed if is_record else self._best
        value, best = self._channel.ask("round", routed.times if is_record else None)
        if value < self._best.value * (1 - 1e-9):
            self._best = self._routed(best)
        return routed

    def _routed(self, times: Ints) -> _RoutedTimetable:
        job = self._job
        travel = route(job.journeys.ways, job.journeys.lengths(times))
        return _RoutedTimetable(travel.time + job.constant + job.costs.total(times), times, travel.loads)

    def _loads(self, lengths: Floats) -> Floats:
        return route(self._job.journeys.ways, lengths).loads

    def _left(self) -> float:
        return self._job.deadline - monotonic()

"""Annealing with choices of track. The moves know only plain links, so it goes in rounds with the tracks frozen.

Most places are never full. So the search begins as if none were, and freezes only those that it has overfilled.
"""

from collections.abc import Callable

import numpy as np

from takt.model.network import Ints
from takt.planning.periodic.annealing.parallel import AnnealingJob
from takt.planning.periodic.costs import without_guards
from takt.planning.periodic.tracks.crowding import connected_choices, crowded_choices, links_between
from takt.planning.periodic.tracks.freezing import frozen
from takt.solvers.clock import monotonic

_SHARE_WITHOUT_TRACKS = 0.5
_ROUNDS = 8
_FAILURES = 3


class TrackRounds:
    def __init__(
        self,
        job: AnnealingJob,
        number: int,
        anneal: Callable[[AnnealingJob], Ints],
        on_better: Callable[[Ints], object],
    ) -> None:
        self._job, self._anneal, self._on_better = job, anneal, on_better
        self._rng, graph = np.random.default_rng([job.seed, number]), job.costs.graph
        self._place = connected_choices(graph, np.flatnonzero(graph.guarded))
        self._is_full = np.zeros(graph.nodes, dtype=np.bool_)
        self._best = job.start

    def run(self) -> Ints:
        job = self._job
        times = self._anneal(job._replace(costs=without_guards(job.costs), deadline=self._after(_SHARE_WITHOUT_TRACKS)))
        failures = 0 if self._has_tracks(times) else 1
        for left in range(_ROUNDS, 0, -1):
            if monotonic() >= job.deadline or not job.costs.total(self._best):
                break
            if failures > _FAILURES:
                times, failures = self._best, 0
            rows = links_between(job.costs.graph, self._is_full[self._place])
            costs = frozen(job.costs, times, rows, self._rng, 4**failures * (job.costs.rate.max() or 1))
            seed = int(self._rng.integers(2**31))
            times = self._anneal(job._replace(costs=costs, start=times, deadline=self._after(1 / left), seed=seed))
            failures = 0 if self._has_tracks(times) else failures + 1
        return self._best

    def _has_tracks(self, times: Ints) -> bool:
        costs = self._job.costs
        crowded = crowded_choices(costs.graph, times)
        self._is_full[self._place[crowded]] = True
        if not crowded.any() and costs.total(times) < costs.total(self._best):
            self._best = times
            self._on_better(times)
        return not crowded.any()

    def _after(self, share: float) -> float:
        return monotonic() + share * (self._job.deadline - monotonic())

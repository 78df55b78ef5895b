"""Annealing with choices of track. The moves know only plain links, so it goes in rounds with the tracks frozen.

Most places are never full, so only those are frozen that some timetable has overfilled. There, trains may at first
overlap on a track, for a penalty. Each round assigns the tracks anew and raises the penalty, until all trains have one.
"""

from collections.abc import Callable
from math import inf
from typing import Any

import numpy as np

from takt.model.guards import CHOICE
from takt.model.links import Graph
from takt.model.network import Floats, Ints, Mask
from takt.planning.periodic.annealing.evolution import SilentChannel, anneal
from takt.planning.periodic.annealing.parallel import AnnealingJob
from takt.planning.periodic.costs import Costs
from takt.planning.periodic.tracks.crowding import connected_choices, crowded_choices, holds, links_between
from takt.planning.periodic.tracks.freezing import frozen, sharing_links
from takt.solvers.clock import monotonic
from takt.solvers.worker_main import Channel

_SECONDS_AN_EVENT, _LEAST_SECONDS = 1e-4, 0.02
# With time for fewer rounds, the start's tracks are kept. With more, no round takes over this share of the time.
_FEWEST_ROUNDS, _LONGEST_ROUND = 6, 0.04
# Shares of the time that is left: for a first annealing, and for a second one if the tracks cost little or much.
_FIRST_SHARE, _SHARE_IF_CHEAP, _SHARE_IF_DEAR = 0.12, 0.75, 0.15
_CHEAP = 0.05
# Only a repair gives a timetable to show, so a long search begins with a short one.
_EARLY_SHARE = 0.015
# The first penalty, in typical rates, lies in this range.
_PENALTIES, _PENALTY_GROWTH = (0.5, 4.0), 2.0
# From this round of a repair on, all places are frozen, so that no further one overfills. Breakout follows the last.
_ROUND_OF_ALL_PLACES, _MOST_ROUNDS = 4, 8
# Two trains that a round could not part are so much less likely to share a track again.
_AVERSION = 3.0
# A repair may lose this share of what the tracks cost. It shrinks as time runs out.
_TOLERANCE = 0.15
_SHARE_APART = 0.5


class _ExchangesOnly(SilentChannel):
    """Where places overfill, the parent would look for tracks in vain, and keep the worker waiting meanwhile."""

    def __init__(self, channel: Channel) -> None:
        self._channel = channel

    def ask(self, kind: str, content: Any = None) -> Any:
        return self._channel.ask(kind, content) if kind == "exchange" else None


class TrackRounds:
    """It remembers the places that were overfilled. Other work may be done in `between`, as in `anneal`."""

    def __init__(self, graph: Graph, rng: np.random.Generator, between: Callable[[], None] = lambda: None) -> None:
        self._rng, self._between, self._guarded = rng, between, np.flatnonzero(graph.guarded)
        self._place = connected_choices(graph, self._guarded)
        # By node, whether its place was overfilled.
        self._is_full = np.zeros(graph.nodes, dtype=np.bool_)

    def once(self, job: AnnealingJob, latest: float) -> Ints:
        """One round until the job's deadline, and any repair until the `latest`. The start, if that fails."""
        seconds, job = job.deadline - monotonic(), job._replace(deadline=latest)
        times = self._round(job, job.start, seconds, self._is_full, self._some_full_places(), self._penalty(job.costs))
        repaired = self._repaired(job, times, min(seconds / 2, _usual_seconds(job)), self._is_full, inf)
        return job.start if repaired is None else repaired

    def search(self, channel: Channel, job: AnnealingJob, number: int) -> Ints:
        """As `anneal`. Two long rounds find the pattern of the timetable, and many short ones the best tracks."""
        costs, best, whole = job.costs, job.start, job.deadline - monotonic()
        if whole < _FEWEST_ROUNDS * _usual_seconds(job):
            return anneal(channel, job._replace(costs=self._all_frozen(costs, best)), number, self._between)
        seconds = min(_usual_seconds(job), max(_LEAST_SECONDS, _LONGEST_ROUND * whole))

        def keep(times: Ints | None) -> None:
            nonlocal best
            if times is not None and costs.total(times) < costs.total(best):
                channel.ask("better", best := times)

        def long_round(share: float) -> float:
            """Return the cost before the repair."""
            length = share * (job.deadline - monotonic())
            own = _ExchangesOnly(channel) if self._is_full.any() else channel
            times = self._round(job, best, length, self._is_full, self._is_full, self._penalty(costs), own, number)
            keep(self._repaired(job, times, seconds, self._is_full, costs.total(best)))
            return costs.total(times)

        if _EARLY_SHARE * whole > seconds:
            long_round(_EARLY_SHARE)
        loose = long_round(_FIRST_SHARE)
        is_cheap = costs.total(best) <= (1 + _CHEAP) * loose
        loose = min(loose, long_round(_SHARE_IF_CHEAP if is_cheap else _SHARE_IF_DEAR))
        current, polishing = best, job._replace(keep_close=True)
        while (left := job.deadline - monotonic()) > 0 and (least := costs.total(best)) > 0:
            if not self._is_full.any():
                long_round(_SHARE_IF_CHEAP if left > _FEWEST_ROUNDS * seconds else 1)
                current = best
                continue
            if left < _SHARE_APART * whole and (theirs := channel.ask("exchange", best)) is not None:
                keep(theirs if costs.total(theirs) < least and holds(costs.graph, theirs) else None)
                current = best if costs.total(best) < least else current
            places = self._some_full_places()
            times = self._round(polishing, current, seconds, self._is_full, places, penalty := self._penalty(costs))
            allowance = _TOLERANCE * left / whole * max(0, least - loose) * self._rng.exponential()
            found = self._repaired(job, times, seconds, places, costs.total(current) + allowance, penalty)
            current = current if found is None else found
            keep(found)
        return best

    def _repaired(
        self, job: AnnealingJob, times: Ints, seconds: float, soft: Mask, most: float, penalty: float | None = None
    ) -> Ints | None:
        """A timetable near these times that finds its tracks. It is given up once it costs more than the `most`."""
        costs, job = job.costs, job._replace(keep_close=True)
        penalty, aversion = penalty or self._penalty(costs), np.ones(len(costs.rate))
        for count in range(_MOST_ROUNDS + 1):
            if costs.total(times) > most:
                return None
            if not (crowded := crowded_choices(costs.graph, times)).any():
                return times
            self._is_full |= np.isin(self._place, self._place[crowded])
            if count == _MOST_ROUNDS or monotonic() + 2 * seconds > job.deadline:
                break
            penalty *= _PENALTY_GROWTH
            places = self._is_full | (count >= _ROUND_OF_ALL_PLACES)
            times = self._round(job, times, seconds, places, soft, penalty, aversion=aversion)
        # Only here, since the local search is slow to import and most searches do without it.
        from takt.planning.periodic.tracks.repair import repaired_by_breakout

        if (forced := repaired_by_breakout(costs, times, self._rng, job.deadline)) is None:
            return None
        deadline = min(job.deadline, monotonic() + seconds)
        times = self._annealed(job._replace(costs=self._all_frozen(costs, forced), start=forced, deadline=deadline))
        return times if costs.total(times) <= most and holds(costs.graph, times) else None

    def _round(
        self,
        job: AnnealingJob,
        times: Ints,
        seconds: float,
        places: Mask,
        soft: Mask,
        penalty: float,
        channel: Channel | None = None,
        number: int = 0,
        aversion: Floats | None = None,
    ) -> Ints:
        """Anneal with the `places` frozen. In the `soft` ones, and where they do already, trains may overlap."""
        graph, deadline = job.costs.graph, min(job.deadline, monotonic() + seconds)
        assert graph.guards is not None
        rows = sharing_links(graph, times, links_between(graph, places), self._rng, aversion)
        costs = frozen(job.costs, times, rows, penalty, soft[graph.guards.table[rows, CHOICE]])
        times = self._annealed(job._replace(costs=costs, start=times, deadline=deadline), channel, number)
        if aversion is not None:
            aversion[graph.clashing(times, rows)] *= _AVERSION
        return times

    def _annealed(self, job: AnnealingJob, channel: Channel | None = None, number: int = 0) -> Ints:
        job = job._replace(seed=int(self._rng.integers(2**31)))
        return anneal(channel or SilentChannel(), job, number, self._between)

    def _all_frozen(self, costs: Costs, times: Ints) -> Costs:
        return frozen(costs, times, sharing_links(costs.graph, times, self._guarded, self._rng))

    def _some_full_places(self) -> Mask:
        """All, or each with some chance. Luck in one place is not spoilt by the others if those hold firm."""
        full = self._rng.permutation(np.unique(self._place[self._is_full]))
        return np.isin(self._place, full[: max(1, len(full) // self._rng.choice([1, 1, 2, 8]))])

    def _penalty(self, costs: Costs) -> float:
        rates = costs.rate[costs.rate > 0]
        return float(np.median(rates) if len(rates) else 1) * float(np.exp(self._rng.uniform(*np.log(_PENALTIES))))


def _usual_seconds(job: AnnealingJob) -> float:
    return max(_LEAST_SECONDS, _SECONDS_AN_EVENT * len(job.start))

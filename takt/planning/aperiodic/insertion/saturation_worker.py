"""Saturating one region, after Hellwig: copies go in by priority, and earlier ones are re-solved to make room.

The copies of a template keep their order. If each is as early as it can be at every station, no other times fit more,
so for a template by itself the count is proved without a MILP.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from takt.model.network import Ints, Mask
from takt.model.railway.plan import PlanRecord
from takt.model.railway.requests import Series
from takt.model.railway.separations import Rule
from takt.model.results.outcome import Status
from takt.planning.aperiodic.exact import SearchStoppedError
from takt.planning.aperiodic.insertion.bottlenecks import Bottleneck, BottleneckSearch
from takt.planning.aperiodic.insertion.earliest_path import EarliestPathSearch, LiftedRules
from takt.planning.aperiodic.insertion.milp import InsertionCost, place_by_milp
from takt.planning.aperiodic.insertion.problem import InsertionProblem
from takt.planning.aperiodic.problem import Scope
from takt.solvers.clock import monotonic, part_way
from takt.solvers.milp import MilpParams
from takt.solvers.worker_main import Channel

# Shares of the time that is left: for re-solving, for shorter journeys, and for the bottlenecks.
_RESOLVING, _SHORTENING, _BOTTLENECKS = 0.5, 0.3, 0.9
_SHUFFLES = 4
_MOST_SECONDS_TO_SHORTEN = 10


class RegionJob(NamedTuple):
    plan: PlanRecord
    series: Sequence[Series]
    seconds: float
    seed: int


class TemplateCopies(NamedTuple):
    """The `paths` have the times of each copy, by departure. The `verdict` is the status of a `Capacity`."""

    paths: list[Ints]
    verdict: Status
    bottleneck: Bottleneck | None = None
    had_turn: bool = True


def work(channel: Channel, region: RegionJob, _: int) -> None:
    for state in _SaturationWorker(region).run():
        channel.ask("state", state)


class _SaturationWorker:
    def __init__(self, region: RegionJob) -> None:
        self._deadline, self._rng = monotonic() + region.seconds, np.random.default_rng(region.seed)
        self._insertion = InsertionProblem(region.plan, region.series, in_turn=True)
        self._problem, self._members = self._insertion.problem, self._insertion.members
        self._path_search = EarliestPathSearch(self._insertion)
        self._times, self._present = self._problem.draft.times.copy(), self._insertion.existing.copy()
        self._proved = [False] * len(self._members)
        self._bottlenecks: dict[int, Bottleneck] = {}

    def run(self) -> Iterator[list[TemplateCopies]]:
        for number in range(len(self._members)):
            self._fill(number, self._times, self._present)
            yield [each._replace(had_turn=place <= number) for place, each in enumerate(self._state())]
        until = part_way(self._deadline, _RESOLVING)
        for number in range(len(self._members)):
            left = (until - monotonic()) / (len(self._members) - number)
            while self._make_room(number, monotonic() + max(min(left, until - monotonic()), 0)):
                yield self._state()
        self._shorten(min(part_way(self._deadline, _SHORTENING), monotonic() + _MOST_SECONDS_TO_SHORTEN))
        yield self._state()
        until = part_way(self._deadline, _BOTTLENECKS)
        stopped = [each for each in range(len(self._members)) if self._next(each)]
        for place, number in enumerate(stopped):
            deadline = part_way(until, 1 / (len(stopped) - place))
            with suppress(SearchStoppedError):
                self._bottlenecks[number] = BottleneckSearch(
                    self._insertion, self._path_search, number, self._times, self._present
                ).find(deadline)
            yield self._state()

    def _next(self, number: int, present: Mask | None = None) -> list[int]:
        """The copies that are not placed yet."""
        return [train for train in self._members[number] if not (self._present if present is None else present)[train]]

    def _fill(self, number: int, times: Ints, present: Mask, lifted: LiftedRules | None = None) -> None:
        with suppress(SearchStoppedError):
            for train in self._next(number, present):
                if not self._path_search.place({train: 0}, times, present, lifted=lifted):
                    break

    def _make_room(self, number: int, deadline: float) -> bool:
        """Fit one more copy by moving those of this and the earlier templates. Later ones are then placed anew."""
        if not (waiting := self._next(number)):
            return False
        alone, self._path_search.has_branched = self._insertion.existing.copy(), False
        # An early copy may take a track that two later ones need, so the proof does without the rules of such tracks.
        self._fill(number, self._times.copy(), alone, LiftedRules(self._problem.table.guard > 0))
        is_proof = self._path_search.is_exact and not self._path_search.has_branched and self._is_one_way(number)
        if is_proof and not alone[waiting[0]]:
            self._proved[number] = True
            return False
        present = self._present & (np.arange(len(alone)) <= waiting[0])
        free = self._insertion.linked(self._problem.mask(waiting[:1]), present & ~self._insertion.existing)
        if (times := self._shuffled(free, present, deadline)) is None:
            found = place_by_milp(
                Scope(self._problem, free, present | free), self._times, MilpParams(deadline=deadline)
            )
            times, self._proved[number] = found.times, found.is_impossible
        if times is not None:
            self._times, self._present = times, present | free
            for later in range(number, len(self._members)):
                self._fill(later, self._times, self._present)
        return times is not None

    def _is_one_way(self, number: int) -> bool:
        """Whether a copy can hold up only those behind it: not on a way back, and not on the next day."""
        trains, plan = self._members[number], self._problem.draft
        among = np.isin(self._problem.owners, trains).all(axis=1) & (self._problem.table.closure < 0)
        stations = plan.call_columns.station[plan.calls_of(trains[0])]
        return not self._problem.table.lag[among].any() and len(set(stations.tolist())) == len(stations)

    def _shuffled(self, free: Mask, present: Mask, deadline: float) -> Ints | None:
        """All these copies, put in anew with their templates interleaved at random."""
        groups = [[train for train in trains if free[train]] for trains in self._members]
        for _ in range(_SHUFFLES * (sum(map(bool, groups)) > 1)):
            keys = {
                train: key
                for trains in groups
                for train, key in zip(trains, np.sort(self._rng.random(len(trains))), strict=True)
            }
            times, here = self._times.copy(), present & ~free
            with suppress(SearchStoppedError):
                order = sorted(keys, key=keys.__getitem__)
                if all(monotonic() < deadline and self._path_search.place({train: 0}, times, here) for train in order):
                    return times
        return None

    def _shorten(self, deadline: float) -> None:
        """Shorten the copies' journeys. Where no count was proved, more copies may then fit, in any order."""
        copies = self._present & ~self._insertion.existing
        goal = InsertionCost(self._insertion, "journey", dict.fromkeys(np.flatnonzero(copies).tolist(), 1))
        scope = Scope(self._problem, copies, self._present)
        for keep_choices in (True, False) if copies.any() else ():
            times, _ = place_by_milp(
                scope, self._times, MilpParams(deadline=deadline), goal, is_start=True, keep_choices=keep_choices
            )
            if times is not None and goal.value(times, copies) < goal.value(self._times, copies):
                self._times = times
        for number in range(len(self._members)):
            self._fill(number, self._times, self._present, LiftedRules(self._problem.table.rule == Rule.ORDER))

    def _state(self) -> list[TemplateCopies]:
        state = []
        for number, trains in enumerate(self._members):
            paths = [self._times[self._insertion.events(each)] for each in trains if self._present[each]]
            paths.sort(key=lambda path: path[1])
            verdict: Status = (
                "complete" if len(paths) == len(trains) else "full" if self._proved[number] else "undecided"
            )
            state.append(TemplateCopies(paths, verdict, self._bottlenecks.get(number)))
        return state

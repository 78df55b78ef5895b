"""A worker's side of scheduling, after Barber et al.: place the requests by priority, then improve and bound them."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import accumulate, count, pairwise
from typing import NamedTuple, get_args

import numpy as np

from takt.model.network import Ints
from takt.model.railway.freedom import deviation
from takt.model.railway.plan import PlanRecord
from takt.model.railway.requests import Request, RequestLimit
from takt.model.results.insertion import ScheduleMode, ScheduleObjective
from takt.planning.aperiodic.exact import SearchStoppedError
from takt.planning.aperiodic.insertion.infeasibility import least_remedy, request_conflict
from takt.planning.aperiodic.insertion.milp import InsertionCost, Placement, place_by_milp
from takt.planning.aperiodic.insertion.placing import Placer
from takt.planning.aperiodic.insertion.problem import InsertionProblem
from takt.planning.aperiodic.problem import Scope
from takt.solvers.clock import monotonic, part_way
from takt.solvers.milp import MilpParams
from takt.solvers.worker_main import Channel

# Each phase's share of the time that is left when it starts.
_PLACING, _REFUSALS, _BOUND, _RESTARTS = 0.5, 0.5, 0.35, 0.1
_MOVES_A_ROUND, _SECONDS_A_NEIGHBOURHOOD = 15, 1.0


class SchedulingJob(NamedTuple):
    """`requests` are by falling priority."""

    plan: PlanRecord
    requests: Sequence[Request]
    objective: ScheduleObjective
    mode: ScheduleMode
    movable: bool
    seconds: float
    seed: int


class ScheduleState(NamedTuple):
    """Which requests are `met`, with the times of the plan's trains and theirs. The less its `rank`, the better."""

    met: tuple[bool, ...]
    times: Ints
    score: tuple[int, int, int]

    @property
    def rank(self) -> tuple[tuple[bool, ...], tuple[int, int, int]]:
        return tuple(not each for each in self.met), self.score


def work(channel: Channel, job: SchedulingJob, number: int) -> None:
    """Sends each better `state`; the first worker also sends `impossible`, `reason`, `change` and `bound`.

    A request is identified by which of those before it are met, since what is proved of it depends on that.
    """
    for kind, content in _SchedulingWorker(job, number).run():
        channel.ask(kind, content)
    if number:
        # Only the first worker ends the job.
        threading.Event().wait()


class _SchedulingWorker:
    def __init__(self, job: SchedulingJob, number: int) -> None:
        self._job, self._leads, self._deadline = job, number == 0, monotonic() + job.seconds
        self._rng = np.random.default_rng([job.seed, number])
        self._placer = self._placer_of(job.requests)
        self._insertion, self._problem = self._placer.insertion, self._placer.problem
        self._series = _numbers(job.requests)
        weights = {
            train: request.priority
            for request, series in zip(job.requests, self._series, strict=True)
            for train in self._placer.trains_of(series)
        }
        self._goal, self._journeys = (
            InsertionCost(self._insertion, each, weights) for each in (job.objective, "journey")
        )
        self._times, self._met, self._bound = self._problem.draft.times, [False] * len(job.requests), 0

    def run(self) -> Iterator[tuple[str, object]]:
        impossible, until = [], part_way(self._deadline, _PLACING)
        for number, series in enumerate(self._series):
            deadline = part_way(until, 1 / min(len(self._series) - number, 2))
            if (found := self._placer.find(series, self._placed(), self._times, deadline)).times is not None:
                self._times, self._met[number] = found.times, True
                yield self._state()
            elif found.is_impossible:
                impossible.append(number)
                yield "impossible", tuple(self._met[:number])
        until = part_way(self._deadline, _REFUSALS)
        for place, number in enumerate(impossible if self._leads else ()):
            yield from self._explain(number, part_way(until, 1 / (len(impossible) - place)))
        if any(self._met):
            yield from self._improve()

    def _placed(self, before: int | None = None) -> list[int]:
        return [
            each for series, is_met in zip(self._series[:before], self._met, strict=False) if is_met for each in series
        ]

    def _explain(self, number: int, deadline: float) -> Iterator[tuple[str, object]]:
        trains = self._placer.trains_of([*self._placed(number), *self._series[number]])
        before = tuple(self._met[:number])
        reason = request_conflict(self._placer, trains, self._job.movable, (monotonic() + deadline) / 2)
        yield "reason", (before, reason)
        request = self._job.requests[number]
        has_frequency = any(each.gaps and each.trains > 1 for each in request.series)
        terms = [term for term in get_args(RequestLimit) if term != "frequency" or has_frequency]
        for place, term in enumerate(terms):
            until = part_way(deadline, 1 / (len(terms) - place))
            yield "change", (before, term, least_remedy(partial(self._attempt, number, term, until), until))

    def _attempt(self, number: int, term: RequestLimit, deadline: float, seconds: int) -> Placement:
        earlier = [each for each, is_met in zip(self._job.requests[:number], self._met, strict=False) if is_met]
        requests = [*earlier, self._job.requests[number].widened(term, seconds)]
        placer = self._placer_of(requests)
        series = list(range(len(placer.insertion.series)))
        return placer.find(series, [], placer.problem.draft.times, part_way(deadline, 1 / 4))

    def _improve(self) -> Iterator[tuple[str, object]]:
        trains = self._placer.trains_of(self._placed())
        self._present = self._insertion.existing | self._problem.mask(trains)
        yield from self._offer(self._retimed(self._times, trains))
        if self._leads and self._job.mode == "complete":
            found = self._best_in(self._placer.scope(trains, self._present), part_way(self._deadline, 0.97))
            yield from self._offer(found.times)
            yield from self._raise_bound(found.bound)
        elif self._leads:
            for bound in self._bounds(trains, part_way(self._deadline, _BOUND)):
                yield from self._raise_bound(bound)
        restarts = self._deadline if self._placer.repeats else part_way(self._deadline, _RESTARTS)
        while monotonic() < self._deadline and self._score(self._times)[0] > self._bound:
            if monotonic() < restarts:
                times = self._placer.construct(self._placed(), self._problem.draft.times, self._insertion.existing)
                yield from self._offer(times if times is None else self._retimed(times, trains))
                continue
            for _ in range(_MOVES_A_ROUND):
                yield from self._offer(self._reinserted(self._neighbours(trains)))
            yield from self._offer(self._retimed(self._times, trains))
            until = min(monotonic() + _SECONDS_A_NEIGHBOURHOOD, self._deadline)
            scope = self._placer.scope(self._neighbours(trains), self._present, is_local=True)
            yield from self._offer(self._best_in(scope, until).times)
        yield from self._offer(self._retimed(self._times, trains))

    def _best_in(self, scope: Scope, deadline: float) -> Placement:
        return place_by_milp(scope, self._times, MilpParams(deadline=deadline), self._goal, is_start=True)

    def _bounds(self, trains: list[int], deadline: float) -> Iterator[float]:
        """Lower bounds from groups of trains at about one time, each solved alone. Groups double in each round."""
        middles = self._times[self._insertion.first_departure] + self._times[self._insertion.last_arrival]
        groups = [([train], 0.0) for train in sorted(trains, key=middles.__getitem__)]
        for _ in count():
            for place, (group, bound) in enumerate(groups):
                if (left := deadline - monotonic()) > 0:
                    until = monotonic() + min(2 * left / (len(groups) - place), left)
                    found = self._best_in(self._placer.scope(group, self._insertion.existing), until)
                    groups[place] = group, bound if found.is_impossible else max(bound, found.bound)
            yield sum(bound for _, bound in groups)
            if len(groups) == 1 or monotonic() > deadline:
                return
            pairs = [groups[place : place + 2] for place in range(0, len(groups), 2)]
            groups = [
                ([train for group, _ in pair for train in group], sum(bound for _, bound in pair)) for pair in pairs
            ]

    def _neighbours(self, trains: list[int]) -> list[int]:
        middles = self._times[self._insertion.first_departure] + self._times[self._insertion.last_arrival]
        centre, spread = middles[self._rng.choice(trains)], self._rng.uniform(0.5, 3, len(middles))
        nearest = sorted(trains, key=lambda train: abs(middles[train] - centre) * spread[train])
        return nearest[: self._rng.integers(2, 5)]

    def _reinserted(self, trains: list[int]) -> Ints | None:
        times, present = self._times.copy(), self._present & ~self._problem.mask(trains)
        with suppress(SearchStoppedError):
            if all(self._placer.shortest(train, times, present) for train in self._rng.permutation(trains).tolist()):
                return times
        return None

    def _retimed(self, times: Ints, trains: list[int]) -> Ints:
        """The best times in the same order, where the trains need not share one path."""
        if self._placer.repeats:
            return times
        goal = self._journeys if self._goal.objective == "stops" else self._goal
        scope, params = self._placer.scope(trains, self._present, is_local=True), MilpParams(deadline=self._deadline)
        found = place_by_milp(scope, times, params, goal, keep_choices=True).times
        return times if found is None else min(times, found, key=self._score)

    def _offer(self, times: Ints | None) -> Iterator[tuple[str, object]]:
        if times is not None and self._job.movable and len(self._problem.guarded):
            # As in `place_by_milp`.
            times = None if Scope(self._problem, self._present, self._present).score(times).broken else times
        if times is not None and (score := self._score(times)) <= (before := self._score(self._times)):
            self._times = times
            if score < before:
                yield self._state()

    def _raise_bound(self, bound: float) -> Iterator[tuple[str, object]]:
        if self._bound < bound < np.inf:
            self._bound = int(bound)
            yield "bound", (tuple(self._met), self._bound)

    def _score(self, times: Ints) -> tuple[int, int, int]:
        trains = self._problem.mask(self._placer.trains_of(self._placed()))
        own = np.where(self._insertion.existing[self._problem.draft.train_of_event], times, self._problem.draft.times)
        return self._goal.value(times, trains), deviation(self._problem.draft, own), self._journeys.value(times, trains)

    def _state(self) -> tuple[str, ScheduleState]:
        present = self._insertion.existing | self._problem.mask(self._placer.trains_of(self._placed()))
        return "state", ScheduleState(
            tuple(self._met), self._times[present[self._problem.draft.train_of_event]], self._score(self._times)
        )

    def _placer_of(self, requests: Sequence[Request]) -> Placer:
        job, series = self._job, [each for request in requests for each in request.series]
        insertion = InsertionProblem(job.plan, series, movable=job.movable, may_run_slower=False)
        return Placer(insertion, self._rng, movable=job.movable, repeats=job.mode == "iterative")


def _numbers(requests: Sequence[Request]) -> list[list[int]]:
    """The numbers of each request's series."""
    return [list(range(*ends)) for ends in pairwise(accumulate((len(each.series) for each in requests), initial=0))]

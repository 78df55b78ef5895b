"""The times that a planner gives one course: how they fit its runs and stops, and the times in between."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from math import gcd
from typing import NamedTuple

from takt.model.railway.lines import Course, Moment, Span

_HOUR, _DAY = 3600, 86_400


class Misfit(NamedTuple):
    """From `start` to `end` the times leave `lasts` seconds, where the runs and stops take `allowed`."""

    start: Moment
    end: Moment
    lasts: int
    allowed: Span

    @property
    def seconds(self) -> int:
        return _outside(self.lasts, self.allowed)


class CourseTimes:
    """`stated` has the given times, in seconds after midnight, counted on where they start again from 0.

    With a `step`, times and durations are rounded to it as the network will round them.
    """

    def __init__(self, course: Course, given: Mapping[Moment, int], step: int | None = None) -> None:
        self.course, self._moments = course, moments_of(course)
        self._legs = [_leg(moment, step or 1) for moment in self._moments[1:]]
        self._known = [index for index, moment in enumerate(self._moments) if moment in given]
        times = [given[self._moments[index]] for index in self._known]
        self.is_rounded = step is not None and any(time % step for time in times)
        if step is not None:
            times = [(2 * time + step) // (2 * step) * step for time in times]
        gaps = (
            _elapsed(*pair, self._allowed(*ends), course.every)
            for pair, ends in zip(pairwise(times), pairwise(self._known), strict=True)
        )
        self._times = dict(zip(self._known, accumulate(gaps, initial=times[0]), strict=True)) if times else {}
        self._step = step or gcd(60, *self._times.values(), *(bound for leg in self._legs for bound in leg))
        self.stated = {self._moments[index]: time for index, time in self._times.items()}

    @property
    def least(self) -> int:
        """What the runs and stops take from the first stated time to the last."""
        return self._allowed(self._known[0], self._known[-1]).least

    def misfits(self) -> Iterator[Misfit]:
        for start, end in pairwise(self._known):
            lasts, allowed = self._times[end] - self._times[start], self._allowed(start, end)
            if _outside(lasts, allowed):
                yield Misfit(self._moments[start], self._moments[end], lasts, allowed)

    def timed_course(self) -> Course:
        """The course with a time at every station. Beyond the stated times it runs as fast as it may."""
        lasts = [leg.least for leg in self._legs]
        for start, end in pairwise(self._known):
            lasts[start:end] = self._shared_out(start, end)
        first = self._known[0]
        times = list(accumulate(lasts, initial=self._times[first] - sum(lasts[:first])))
        visits = zip(self.course.visits, [None, *times[1::2]], [*times[::2], None], strict=True)
        timed = (replace(visit, arrival=arrival, departure=departure) for visit, arrival, departure in visits)
        return replace(self.course, visits=tuple(timed))

    def _allowed(self, start: int, end: int) -> Span:
        legs = self._legs[start:end]
        return Span(sum(leg.least for leg in legs), sum(leg.most for leg in legs))

    def _shared_out(self, start: int, end: int) -> list[int]:
        """How long each run and stop between two stated times lasts. The runs take the spare time before the stops."""
        # Both directions round alike, so that symmetric times stay symmetric in between.
        order = 1 if self.course.direction == ">" else -1
        legs, is_run = self._legs[start:end][::order], [index % 2 == 0 for index in range(start, end)][::order]
        lasts = [leg.least for leg in legs]
        spare = self._times[end] - self._times[start] - sum(lasts)
        for takes_runs in (True, False):
            room = [(leg.most - leg.least) * (runs == takes_runs) for leg, runs in zip(legs, is_run, strict=True)]
            if (taken := min(spare, sum(room))) > 0:
                lasts, spare = _increased(lasts, taken, room, self._step), spare - taken
        weights = [leg.least * runs for leg, runs in zip(legs, is_run, strict=True)]
        return _increased(lasts, spare, weights if any(weights) else [1] * len(legs), self._step)[::order]


def moments_of(course: Course) -> list[Moment]:
    """Its departures and arrivals, in their order."""
    legs = range(len(course.visits) - 1)
    return [moment for leg in legs for moment in (Moment(course, leg, "dep"), Moment(course, leg + 1, "arr"))]


def _leg(end: Moment, step: int) -> Span:
    """The run or the stop that ends then."""
    least, most = end.visit.run if end.kind == "arr" else end.visit.dwell
    least = -(-least // step) * step
    return Span(least, max(least, most // step * step))


def _increased(values: Sequence[int], total: int, weights: Sequence[int], step: int) -> list[int]:
    """Adds `total` in proportion to the weights, in whole steps."""
    whole = sum(weights)
    marks = [total // step * part // whole * step for part in accumulate(weights, initial=0)]
    return [value + after - before for value, (before, after) in zip(values, pairwise(marks), strict=True)]


def _elapsed(earlier: int, later: int, allowed: Span, every: int) -> int:
    """The time between them. The later may be that of another train, or start again at midnight or at the hour."""
    plain, middle = later - earlier, (allowed.least + allowed.most) // 2
    cycles = (every, _DAY, *[_HOUR] * (max(earlier, later) < _HOUR))
    readings = [plain, *(plain + round((middle - plain) / cycle) * cycle for cycle in cycles)]
    nearest = min(readings, key=lambda lasts: _outside(lasts, allowed))
    return nearest if plain < 0 or not _outside(nearest, allowed) else plain


def _outside(seconds: int, allowed: Span) -> int:
    return max(allowed.least - seconds, seconds - allowed.most, 0)

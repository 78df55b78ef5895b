"""A series' times in whole steps, and how far each may move without becoming untrue."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from math import gcd
from typing import NamedTuple

from takt.model.railway.concept import TrainSeries
from takt.model.railway.service_day import DayTrain

# Seconds by which an estimated time may move.
MAX_SHIFT = 180
_MINUTE = 60
_STEPS = (60, 30, 20, 15, 10, 6, 5, 4, 3, 2, 1)
# Longer steps make searches faster, so this share of the departures may be more than a minute off for their sake.
_MOST_OFF = 0.005
# Which time gives way where runs are shorter than a step.
_DEPARTURE, _ARRIVAL, _PASS, _ESTIMATE = 1_000, 100, 10, 1


class StepTimes(NamedTuple):
    """By event: the arrival and the departure of each call."""

    times: list[int]
    earliest: list[int]
    latest: list[int]


def longest_step(series: Sequence[TrainSeries]) -> int:
    """A run takes at least one step, so an express that passes several stations in a minute needs shorter ones."""
    common = gcd(*(each.every for each in series))
    departures = sum(len(each.train.stops) - 1 for each in series)
    for step in (step for step in _STEPS if common % step == 0):
        off = 0
        for train in (each.train for each in series):
            times = _in_steps(train, step)
            off += sum(abs(times[2 * row + 1] - train.calls[row].departure) > _MINUTE for row in train.stop_rows[:-1])
        if off <= _MOST_OFF * departures:
            return step
    return 1


def fixed_timing(train: DayTrain, step: int) -> StepTimes:
    """Only its estimates may move."""
    times = _in_steps(train, step)
    reach = [0 if call.is_exact else MAX_SHIFT for call in train.calls for _ in range(2)]
    return StepTimes(
        times, [t - r for t, r in zip(times, reach, strict=True)], [*map(sum, zip(times, reach, strict=True))]
    )


def series_timing(series: TrainSeries, step: int) -> StepTimes:
    """A time may be that of any train of the series, or rounded the other way, while it is within a minute of all."""
    train, every, calls = series.train, series.every, list(series.train.calls)
    bounds = {
        2 * row + side: (call.departure // step * step, -(-call.departure // step) * step)
        for row, call in enumerate(calls)
        for side in (0, 1)
        if call.is_exact
    }
    for number, row in enumerate(train.stop_rows):
        for side, name in enumerate(("arrival", "departure")):
            own = getattr(calls[row], name)
            others = (getattr(each.calls[each.stop_rows[number]], name) for each in series.trains)
            seen = [own + (time - own + every // 2) % every - every // 2 for time in others]
            low = max(min(seen) // step, -((_MINUTE - max(seen)) // step)) * step
            high = min(-(-max(seen) // step), (min(seen) + _MINUTE) // step) * step
            bounds[2 * row + side] = (low, high) if low <= high else ((own + step // 2) // step * step,) * 2
            calls[row] = calls[row]._replace(**{name: min(max(own, low), high) if low <= high else own})
    timing = fixed_timing(replace(train, calls=calls), step)
    for event, (low, high) in bounds.items():
        timing.earliest[event], timing.latest[event] = min(low, timing.times[event]), max(high, timing.times[event])
    return timing


def _in_steps(train: DayTrain, step: int) -> list[int]:
    """The nearest times with which each run takes at least a step. At either end, both times are the same."""
    exact = [time for call in train.calls for time in call[1:3]]
    exact[0], exact[-1] = exact[1], exact[-2]
    times = [(time + step // 2) // step * step for time in exact]
    if all(later - earlier >= event % 2 for event, (earlier, later) in enumerate(pairwise(times))):
        return times
    stops = set(train.stop_rows)
    weights = [
        (_DEPARTURE if side else _ARRIVAL) if row in stops else _PASS if call.is_exact else _ESTIMATE
        for row, call in enumerate(train.calls)
        for side in (0, 1)
    ]
    # Without the least runs, the times only have to rise.
    levels = _rising([time - event // 2 * step for event, time in enumerate(times)], weights)
    times = [level + event // 2 * step for event, level in enumerate(levels)]
    for row in range(len(train.calls)):
        if row not in stops or row == 0:
            times[2 * row] = times[2 * row + 1]
    times[-1] = times[-2]
    return times


def _rising(values: Sequence[int], weights: Sequence[int]) -> list[int]:
    """The nearest values that never fall, by pooling adjacent violators at their weighted median."""
    pools: list[tuple[int, list[tuple[int, int]]]] = []
    for value, weight in zip(values, weights, strict=True):
        level, members = value, [(value, weight)]
        while pools and pools[-1][0] > level:
            members += pools.pop()[1]
            level = min((each for each, _ in members), key=lambda at: sum(w * abs(v - at) for v, w in members))
        pools.append((level, members))
    return [level for level, members in pools for _ in members]

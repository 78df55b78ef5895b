"""Which trains repeat: the series of a window, and the trains that run through the day."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from math import lcm

import numpy as np

from takt.model.network import Ints
from takt.model.railway.concept import TrainSeries
from takt.model.railway.service_day import DayTrain, Window

# A regular train runs in this share of the day's periods. It counts as running if this share of its departures do.
_REGULAR_SHARE, _SAME_TRAIN_SHARE = 0.5, 0.8
# The day of service lies between these percentiles of the departures, which leaves out the odd night train.
_DAY_OF_SERVICE = (2, 98)
# Seconds. An interval that is no whole minute must be a multiple of this, and be kept exactly.
_FINEST_INTERVAL = 15


def stop_times(train: DayTrain) -> list[int]:
    """Its first departure, both times at each stop, and its last arrival."""
    return [time for row in train.stop_rows for time in train.calls[row][1:3]][1:-1]


def by_stops(trains: Iterable[DayTrain]) -> Iterable[list[DayTrain]]:
    groups = defaultdict(list)
    for train in trains:
        groups[train.stops].append(train)
    return groups.values()


def series_of(trains: Sequence[DayTrain], period: int, tolerance: int, step: int | None) -> list[TrainSeries]:
    """Each of a window's trains in one series, the most frequent series first. An interval is a multiple of `step`."""
    found: list[TrainSeries] = []
    for group in by_stops(trains):
        times = np.array([stop_times(train) for train in group])
        # A train at the window's very end may be the one at its start, a period later.
        is_again = np.abs(times[:, None] - times[None] - period).max(axis=2) <= tolerance
        free = np.flatnonzero(~is_again.any(axis=1)).tolist()
        for count in range(len(free), 0, -1):
            every, rest = divmod(period, count)
            if rest or every % (step or _FINEST_INTERVAL) or count > len(free):
                continue
            within = 0 if every % 60 else min(tolerance, (every - 1) // 2)
            while members := _best_series(times, free, every, count, within):
                free = [row for row in free if row not in members]
                again = np.flatnonzero(is_again[:, members].any(axis=1)).tolist()
                is_again[again] = False
                found.append(TrainSeries(trains=[group[row] for row in members + again], every=every))
    return list(_with_common_intervals(found))


def _with_common_intervals(series: Sequence[TrainSeries]) -> Iterator[TrainSeries]:
    """A line has one interval. So a half-hourly direction is two hourly ones if its way back is, and these pair up."""
    ways = defaultdict[tuple[tuple[str, ...], ...], list[TrainSeries]](list)
    for each in series:
        ways[each.path, each.train.stops].append(each)
    for (path, stops), own in ways.items():
        there, back = (Counter(each.every for each in way) for way in (own, ways.get((path[::-1], stops[::-1]), ())))
        unpaired, others = there - back, back - there
        common = lcm(*unpaired, *others)
        if sum(common // every for every in unpaired.elements()) != sum(common // every for every in others.elements()):
            unpaired.clear()
        for each in own:
            if unpaired[each.every] > 0:
                unpaired[each.every] -= 1
                yield from _thinned(each, common)
            else:
                yield each


def _thinned(series: TrainSeries, every: int) -> Iterator[TrainSeries]:
    parts = defaultdict(list)
    for train in series.trains:
        parts[round((train.departure - series.train.departure) / series.every) % (every // series.every)].append(train)
    for trains in parts.values():
        yield TrainSeries(trains=trains, every=every)


def _best_series(times: Ints, free: list[int], every: int, count: int, tolerance: int) -> list[int]:
    """So many of the `free` rows, one for each interval of the period. All are within the tolerance of the first."""
    if count == 1 or len(free) < count:
        return free[:1] if count == 1 else []
    differences = times[free][None] - times[free][:, None]
    laps = (differences[..., 0] + every // 2) // every
    deviations = np.abs(differences - every * laps[..., None])
    fits, costs = deviations.max(axis=2) <= tolerance, deviations.sum(axis=2)
    best: tuple[int, list[int]] | None = None
    for seed in np.flatnonzero(fits.sum(axis=1) >= count).tolist():
        members = {0: seed}
        for other in sorted(np.flatnonzero(fits[seed]).tolist(), key=costs[seed].__getitem__):
            members.setdefault(int(laps[seed, other]) % count, other)
        cost = int(costs[seed, list(members.values())].sum())
        if len(members) == count and (best is None or cost < best[0]):
            best = cost, [free[row] for row in members.values()]
    return best[1] if best else []


def repeating_share(trains: Sequence[DayTrain], window: Window, tolerance: int) -> float | None:
    """Of the window's trains, those with the like a period earlier or later. None if no train could be that."""
    start, period = window
    if not any(start - period <= train.departure < window.end + period and not window.holds(train) for train in trains):
        return None
    repeats: list[bool] = []
    for group in by_stops(trains):
        if inside := [row for row, train in enumerate(group) if window.holds(train)]:
            times = np.array([stop_times(train) for train in group])
            apart = np.abs(times[inside][:, None] - times[None])
            repeats += (np.abs(apart - period).max(axis=2) <= tolerance).any(axis=1).tolist()
    return sum(repeats) / len(repeats) if repeats else None


def regular(trains: Sequence[DayTrain], window: Window, tolerance: int) -> Iterator[DayTrain]:
    """The window's trains that run in at least half of the day's periods. At other hours they may run further."""
    leaving = defaultdict(list)
    for train in trains:
        for row in train.stop_rows[:-1]:
            leaving[train.path[row : row + 2]].append(train.calls[row].departure)
    departures = {hop: np.array(times) for hop, times in leaving.items()}
    first, last = np.percentile([train.departure for train in trains], _DAY_OF_SERVICE)
    needed = max(2, _REGULAR_SHARE * (last - first) / window.period)
    for train in filter(window.holds, trains):
        laps = []
        for row in train.stop_rows[:-1]:
            later = departures[train.path[row : row + 2]] - train.calls[row].departure + tolerance
            laps.append(np.unique(later[later % window.period <= 2 * tolerance] // window.period))
        counts = np.unique(np.concatenate(laps), return_counts=True)[1]
        if (counts >= _SAME_TRAIN_SHARE * len(laps)).sum() >= needed:
            yield train

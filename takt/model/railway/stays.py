"""The stays of single trains in stations with a limited number of tracks, and the stations that have too few."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from takt.model.handovers import SPLIT, THROUGH, TURNAROUND
from takt.model.railway.calendar import DAY
from takt.model.railway.infrastructure import Station
from takt.model.railway.timed import TimedCall, TimedCourse
from takt.model.railway.trains import Overfull, TrainRun
from takt.model.railway.workings import TimedHandover, TrainLink


class StandingTrain(NamedTuple):
    """A train at its call with this `position`. Its day is `lag` days after that of the stay."""

    train: TrainRun
    position: int
    lag: int = 0

    @property
    def call(self) -> TimedCall:
        return self.train.course.calls[self.position]

    @property
    def arrival(self) -> int:
        return self.call.arrival + self.train.shift + self.lag * DAY

    @property
    def departure(self) -> int:
        return self.call.departure + self.train.shift + self.lag * DAY

    @property
    def arrives(self) -> bool:
        return self.position > 0

    @property
    def departs(self) -> bool:
        return self.position < len(self.train.course.calls) - 1


class StationStay(NamedTuple):
    """What stands on one track from `start` to `end`: a train, or those that hand their vehicles to each other.

    `trains` are in the order of their times, and `kinds` are those of the handovers between them.
    """

    station: str
    start: int
    end: int
    trains: tuple[StandingTrain, ...]
    kinds: frozenset[str] = frozenset()

    @property
    def platform(self) -> str:
        return self.trains[0].call.platform


def uses_siding(handover: TimedHandover, station: Station) -> bool:
    """A train that is back before its track is free again has not left it."""
    comes, goes = handover.first.calls[handover.comes], handover.second.calls[handover.goes]
    stays_on = handover.wait < station.track_gap and comes.platform == goes.platform
    return station.sidings and handover.kind in (TURNAROUND, THROUGH) and not stays_on


def links_past_absent_trains(
    stations: Mapping[str, Station], handovers: Iterable[TimedHandover], trains: Sequence[TrainRun]
) -> Iterator[TrainLink]:
    """At the ends of the day, the train that ties two others together may not run. They still share its track.

    The `handover` of such a link only tells its station and its two calls.
    """
    tied: defaultdict[tuple[int, int], list[tuple[TimedHandover, TimedCourse, int, int]]] = defaultdict(list)
    for each in (each for each in handovers if not uses_siding(each, stations[each.station])):
        tied[id(each.first), each.comes].append((each, each.second, each.goes, each.later))
        tied[id(each.second), each.goes].append((each, each.first, each.comes, -each.later))
    running = {(id(train.course), train.shift): train for train in trains}
    for train in trains:
        for position in range(len(train.course.calls)):
            seen, absent = {(id(train.course), position)}, [(train.course, position, train.shift)]
            for step, (course, call, shift) in enumerate(absent):
                for handover, other, at, later in tied.get((id(course), call), ()):
                    if (id(other), at) in seen:
                        continue
                    seen.add((id(other), at))
                    if (partner := running.get((id(other), shift + later))) is None:
                        absent.append((other, at, shift + later))
                    elif step and train.id < partner.id:
                        calls = handover._replace(first=train.course, comes=position, second=other, goes=at)
                        yield TrainLink(calls._replace(kind=SPLIT), train, partner, 0)


def station_stays(
    stations: Mapping[str, Station], trains: Iterable[TrainRun], links: Iterable[TrainLink]
) -> Iterator[StationStay]:
    """Coupled portions are one stay, and so is a turn, unless the train goes to a siding."""
    tied: defaultdict[tuple[str, int], list[tuple[StandingTrain, str]]] = defaultdict(list)
    for handover, first, second, lag in links:
        if not uses_siding(handover, stations[handover.station]):
            tied[first.id, handover.comes].append((StandingTrain(second, handover.goes, lag), handover.kind))
            tied[second.id, handover.goes].append((StandingTrain(first, handover.comes, -lag), handover.kind))
    seen = set[tuple[str, int]]()
    for train in trains:
        for position, call in enumerate(train.course.calls):
            if stations[call.station].tracks is None or (key := (train.id, position)) in seen:
                continue
            own, kinds = [StandingTrain(train, position)], set[str]()
            if key not in tied:
                yield StationStay(call.station, call.arrival + train.shift, call.departure + train.shift, (own[0],))
                continue
            seen.add(key)
            for each in own:
                for other, kind in tied[each.train.id, each.position]:
                    kinds.add(kind)
                    if (other.train.id, other.position) not in seen:
                        seen.add((other.train.id, other.position))
                        own.append(other._replace(lag=each.lag + other.lag))
            own.sort(key=lambda each: (each.arrival, not each.arrives, each.departure))
            end = max(each.departure for each in own)
            yield StationStay(call.station, own[0].arrival, end, tuple(own), frozenset(kinds))


def overfull_stations(
    stays: Iterable[StationStay], stations: Mapping[str, Station], *, is_daily: bool
) -> list[Overfull]:
    """The worst first. A stay holds a track until `track_gap` after its end, and goes by its first train.

    If the plan `is_daily`, trains after midnight meet those of the next morning.
    """
    changes: defaultdict[str, list[tuple[int, int, str]]] = defaultdict(list)
    for stay in stays:
        clears, name = stay.end + stations[stay.station].track_gap, stay.trains[0].train.id
        for begin, end in _by_day(stay.start, clears) if is_daily else [(stay.start, clears)]:
            changes[stay.station] += [(begin, 1, name), (end, -1, name)] * (begin < end)
    found = filter(None, (_overfull(stations[name], sorted(steps)) for name, steps in changes.items()))
    return sorted(found, key=lambda each: (-each.seconds, each.station))


def _by_day(begin: int, end: int) -> Iterator[tuple[int, int]]:
    for midnight in range(begin // DAY * DAY, end, DAY):
        yield max(begin - midnight, 0), min(end - midnight, DAY)


def _overfull(station: Station, changes: Sequence[tuple[int, int, str]]) -> Overfull | None:
    present: list[str] = []
    tracks, seconds, worst_time, worst = station.tracks or 0, 0, 0, tuple[str, ...]()
    moments = [(time, list(steps)) for time, steps in groupby(changes, key=lambda change: change[0])]
    for (time, steps), (until, _) in pairwise(moments):
        for _, step, name in steps:
            (present.append if step > 0 else present.remove)(name)
        seconds += max(len(present) - tracks, 0) * (until - time)
        if len(present) > len(worst):
            worst_time, worst = time, tuple(present)
    if not seconds:
        return None
    return Overfull(station=station.id, tracks=tracks, trains=len(worst), time=worst_time, ids=worst, seconds=seconds)

"""Single trains, and the station tracks that they take."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from takt.model.railway.calendar import DAY
from takt.model.railway.infrastructure import Station
from takt.model.railway.timed import TimedCall, TimedCourse


@dataclass(frozen=True, kw_only=True)
class TrainRun:
    """Its times are seconds after the midnight before its first departure."""

    id: str
    course: TimedCourse
    shift: int

    @property
    def calls(self) -> Iterator[TimedCall]:
        for call in self.course.calls:
            yield replace(call, arrival=call.arrival + self.shift, departure=call.departure + self.shift)


@dataclass(frozen=True, kw_only=True)
class Overfull:
    """A station has up to `trains` on its `tracks`, first at `time` in seconds after midnight, when these `ids` are
    there. `seconds` is the sum over the day of the trains beyond its tracks.
    """

    station: str
    tracks: int
    trains: int
    time: int
    ids: tuple[str, ...]
    seconds: int


def shifts(course: TimedCourse, start: int, end: int) -> range:
    """How much later than the course's own times its trains run that set out from `start` until before `end`."""
    first = course.calls[0].departure
    return range(start - first + (first - start) % course.every, end - first, course.every)


def trains_of(courses: Iterable[TimedCourse], start: int, end: int) -> Iterator[TrainRun]:
    taken: set[str] = set()
    for course in courses:
        for shift in shifts(course, start, end):
            time = course.calls[0].departure + shift
            name = f"{course.name} {time // 3600:02}:{time // 60 % 60:02}"
            while name in taken:
                name += "+"
            taken.add(name)
            yield TrainRun(id=name, course=course, shift=shift)


def overfull_stations(trains: Iterable[TrainRun], stations: Mapping[str, Station], *, is_daily: bool) -> list[Overfull]:
    """The worst first. A train holds a track from its arrival until `track_gap` after its departure.

    If the plan `is_daily`, trains after midnight meet those of the next morning.
    """
    changes: defaultdict[str, list[tuple[int, int, str]]] = defaultdict(list)
    for train in trains:
        for call in train.course.calls:
            if (station := stations[call.station]).tracks is not None:
                arrives, clears = call.arrival + train.shift, call.departure + train.shift + station.track_gap
                for begin, end in _by_day(arrives, clears) if is_daily else [(arrives, clears)]:
                    changes[station.id] += [(begin, 1, train.id), (end, -1, train.id)] * (begin < end)
    found = filter(None, (_overfull(stations[name], sorted(steps)) for name, steps in changes.items()))
    return sorted(found, key=lambda each: (-each.seconds, each.station))


def _by_day(begin: int, end: int) -> Iterator[tuple[int, int]]:
    for midnight in range(begin // DAY * DAY, end, DAY):
        yield max(begin - midnight, 0), min(end - midnight, DAY)


def _overfull(station: Station, changes: list[tuple[int, int, str]]) -> Overfull | None:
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

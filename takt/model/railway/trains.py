"""The single trains of a periodic timetable."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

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

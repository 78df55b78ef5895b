"""The rows of line timetables and departure boards. Their clock times are those of a morning."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import lcm
from typing import NamedTuple

from takt.model.railway.service import Service
from takt.model.railway.timed import TimedCourse
from takt.model.railway.trains import Overfull, shifts
from takt.model.words import counted, listed, span_text

HOUR = 3600
_MORNING = 6 * HOUR
_MOST_VIA = 3


class Halt(NamedTuple):
    """A course stops at its call with this `position`."""

    course: TimedCourse
    position: int

    @property
    def arrives(self) -> bool:
        return self.position > 0

    @property
    def departs(self) -> bool:
        return self.position < len(self.course.calls) - 1


def time_text(seconds: int, *, counts_on: bool = False) -> str:
    """A clock time. After midnight the hours begin again, unless it `counts_on`."""
    return (
        f"{seconds // HOUR if counts_on else seconds // HOUR % 24}:{seconds // 60 % 60:02}"
        + f":{seconds % 60:02}" * bool(seconds % 60)
    )


def every_text(seconds: int) -> str:
    return "every hour" if seconds == HOUR else f"every {span_text(seconds, seconds, 60, unit=True)}"


def overfull_text(station: Overfull, service: Service) -> str:
    courses, trains = {course.name: course for course in service.courses}, []
    for name, _, leaves in (train.rpartition(" ") for train in station.ids):
        course = courses[name]
        trains.append(f"the {leaves.rstrip('+')} {course.line} to {service.station_name(course.calls[-1].station)}")
    tracks = f"{counted(station.trains, 'train')} on {counted(station.tracks, 'track')}"
    return f"{station.station} has up to {tracks}, as at {time_text(station.time)}: {listed(trains, 6)}."


def halts_by_station(service: Service) -> dict[str, list[Halt]]:
    """The stations with the most trains first."""
    halts = defaultdict(list)
    for course in service.courses:
        for position, call in enumerate(course.calls):
            if call.stops:
                halts[call.station].append(Halt(course, position))
    return dict(sorted(halts.items(), key=lambda item: -sum(1 / halt.course.every for halt in item[1])))


def cycle_of(halts: Sequence[Halt]) -> int:
    """The seconds after which all their times repeat: an hour, if that will do."""
    cycle = lcm(*(halt.course.every for halt in halts))
    return cycle if HOUR % cycle else HOUR


def line_rows(service: Service, course: TimedCourse) -> Iterator[dict[str, object]]:
    shift, last = shifts(course, _MORNING, _MORNING + course.every)[0], len(course.calls) - 1
    for position, call in enumerate(course.calls):
        yield {
            "line": course.line,
            "course": course.name,
            "station": service.station_name(call.station),
            "arrival": time_text(call.arrival + shift) if position else "",
            "departure": time_text(call.departure + shift) if position < last else "",
            "stops": call.stops,
            "every": course.every / 60,
        }


def arrival_text(row: dict[str, object]) -> object:
    """A train that takes no passengers still sets out, waits and arrives."""
    return row["arrival"] if row["stops"] or row["arrival"] != row["departure"] else "passes"


def board_rows(service: Service, station: str, halts: Sequence[Halt]) -> list[dict[str, object]]:
    """The departures of one cycle."""
    cycle, rows = cycle_of(halts), []
    for course, position in (halt for halt in halts if halt.departs):
        *via, destination = [
            service.station_name(call.station) for call in course.calls[position + 1 :] if call.stops
        ] or [""]
        first = _MORNING + (course.calls[position].departure - _MORNING) % course.every
        for time in range(first, _MORNING + cycle, course.every):
            row: dict[str, object] = {
                "station": service.station_name(station),
                "departure": time_text(time),
                "line": course.line,
            }
            via_text = ", ".join(via[:_MOST_VIA]) + ", …" * bool(via[_MOST_VIA:])
            rows.append((time, row | {"to": destination, "via": via_text, "every": cycle / 60}))
    return [row for _, row in sorted(rows, key=lambda pair: pair[0])]

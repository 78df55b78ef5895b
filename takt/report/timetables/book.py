"""The timetables of a service, chosen and made ready for a page or for files."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from takt.model.railway.routes import covering_routes
from takt.model.railway.service import Service
from takt.model.railway.timed import TimedCourse
from takt.report.timetables.clock import station_clock
from takt.report.timetables.diagram import route_title, time_distance_diagram
from takt.report.timetables.tables import board_rows, cycle_of, every_text, halts_by_station, line_rows

Rows = list[dict[str, object]]


class Direction(NamedTuple):
    heading: str
    every: str
    rows: Rows


class DepartureBoard(NamedTuple):
    name: str
    every: str
    rows: Rows
    clock: str


class Diagram(NamedTuple):
    name: str
    stations: Sequence[str]
    picture: str


@dataclass(frozen=True, eq=False)
class TimetableBook:
    """The timetables, boards and diagrams for these lines, stations and routes. A route lists every station."""

    service: Service
    line_ids: Sequence[str]
    station_ids: Sequence[str]
    routes: Sequence[Sequence[str]]

    @cached_property
    def lines(self) -> dict[str, list[Direction]]:
        courses = defaultdict(list)
        for course in self.service.courses:
            courses[course.line].append(course)
        return {line: list(map(self._direction, courses[line])) for line in self.line_ids}

    @cached_property
    def boards(self) -> list[DepartureBoard]:
        service, halts = self.service, halts_by_station(self.service)
        return [
            DepartureBoard(
                service.station_name(station),
                every_text(cycle_of(halts[station])),
                board_rows(service, station, halts[station]),
                station_clock(service, station, halts[station]),
            )
            for station in self.station_ids
        ]

    @cached_property
    def diagrams(self) -> list[Diagram]:
        titles, seen, diagrams = [route_title(self.service, route) for route in self.routes], set[str](), []
        for title, route in zip(titles, self.routes, strict=True):
            if titles.count(title) > 1 and (
                others := [each for each in route[1:-1] if each not in seen] or route[1:-1]
            ):
                title += f", via {self.service.station_name(others[len(others) // 2])}"
            seen.update(route)
            diagrams.append(Diagram(title, route, time_distance_diagram(self.service, route)))
        return diagrams

    def _direction(self, course: TimedCourse) -> Direction:
        heading = f"{course.line} to {self.service.station_name(course.calls[-1].station)}"
        return Direction(heading, every_text(course.every), list(line_rows(self.service, course)))


def whole_book(service: Service, most_routes: int | None = None) -> TimetableBook:
    lines = list(dict.fromkeys(course.line for course in service.courses))
    return TimetableBook(
        service, lines, list(halts_by_station(service)), list(islice(_covering_routes(service), most_routes))
    )


def _covering_routes(service: Service) -> Iterator[tuple[str, ...]]:
    trains: Counter[tuple[str, ...]] = Counter()
    for course in service.courses:
        trains[tuple(call.station for call in course.calls)] += -(-service.period // course.every)
    return covering_routes(trains)

"""The timetables of a service, chosen and made ready for a page or for files."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, pairwise
from typing import NamedTuple

from takt.model.railway.infrastructure import Section
from takt.model.railway.routes import covering_routes
from takt.model.railway.service import Service
from takt.model.railway.timed import TimedCourse
from takt.model.words import counted
from takt.report.timetables.clock import station_clock
from takt.report.timetables.diagram import route_title, time_distance_diagram
from takt.report.timetables.onward import OnwardNotes
from takt.report.timetables.tables import board_rows, halts_by_station, line_rows
from takt.report.timetables.times import cycle_of, every_text, time_text
from takt.report.timetables.track_chart import percent, section_chart, section_title, station_chart
from takt.report.timetables.track_text import stay_words, track_findings
from takt.report.timetables.track_use import StationUse, track_uses

Rows = list[dict[str, object]]

_MOST_SHORTAGES = 5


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


class Chart(NamedTuple):
    name: str
    summary: str
    picture: str


@dataclass(frozen=True, eq=False)
class TimetableBook:
    """The timetables, boards and diagrams for these lines, stations and routes. A route lists every station.

    `uses` has all stations with a limit on their tracks. Those that are `charted`, and the `sections`, get a chart.
    """

    service: Service
    line_ids: Sequence[str]
    station_ids: Sequence[str]
    routes: Sequence[Sequence[str]]
    uses: Sequence[StationUse]
    charted: Sequence[StationUse]
    sections: Sequence[Section]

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
                every_text(cycle_of(halt.course for halt in halts[station])),
                board_rows(service, station, halts[station], self._notes),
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

    @cached_property
    def charts(self) -> list[Chart]:
        service = self.service
        charts = [Chart(use.name, _summary(use), station_chart(service, use)) for use in self.charted]
        return charts + [
            Chart(section_title(service, each), counted(each.tracks, "track"), section_chart(service, each))
            for each in self.sections
        ]

    @cached_property
    def findings(self) -> list[str]:
        """On the tracks of all stations."""
        return track_findings(self.service, self.uses, _MOST_SHORTAGES)

    @property
    def stays(self) -> Rows:
        """Those of the stations that are charted."""
        return [
            {
                "station": use.name,
                "platform": stay.platform,
                "from": time_text(stay.start),
                "until": time_text(stay.end),
            }
            | {"trains": words.names[0], "kind": words.kind, "every": use.cycle / 60}
            for use in self.charted
            for stay in use.beginning
            for words in [stay_words(self.service, use, stay)]
        ]

    @cached_property
    def _notes(self) -> OnwardNotes:
        return OnwardNotes(self.service)

    def _direction(self, course: TimedCourse) -> Direction:
        rows = list(line_rows(self.service, course, self._notes))
        return Direction(self.service.train_to(course), every_text(course.every), rows)


def whole_book(service: Service, most_routes: int | None = None) -> TimetableBook:
    lines, uses = list(dict.fromkeys(course.line for course in service.courses)), track_uses(service)
    routes = list(islice(_covering_routes(service), most_routes))
    return TimetableBook(service, lines, list(halts_by_station(service)), routes, uses, uses, _wide_sections(service))


def _summary(use: StationUse) -> str:
    trains = f"{counted(len(use.beginning), 'train')} {every_text(use.cycle)}"
    trains += f", up to {use.most_at_once:,} at once" * (use.most_at_once > 1)
    held = f", held {percent(use.share())} of the time" * (not use.is_short_of_tracks)
    return f"{counted(use.tracks, 'track')}{held} · {trains}"


def _wide_sections(service: Service) -> list[Section]:
    """Those whose tracks were chosen, with the most trains first."""
    trains = defaultdict[frozenset[str], float](float)
    for course in service.courses:
        for one, other in pairwise(course.calls):
            trains[frozenset((one.station, other.station))] += 1 / course.every
    chosen = sorted((ends for ends in trains if ends in service.chosen_at), key=lambda ends: -trains[ends])
    return [service.infrastructure.sections[ends] for ends in chosen]


def _covering_routes(service: Service) -> Iterator[tuple[str, ...]]:
    trains: Counter[tuple[str, ...]] = Counter()
    for course in service.courses:
        trains[tuple(call.station for call in course.calls)] += -(-service.period // course.every)
    return covering_routes(trains)

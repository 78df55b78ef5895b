"""The part of a timetable that a report shows."""

from dataclasses import replace
from typing import NamedTuple

from takt.model.railway.calendar import DAY
from takt.model.railway.service import service_of
from takt.model.railway.trains import overfull_stations, trains_of
from takt.model.results.scenario import Part, Scenario
from takt.model.words import counted
from takt.report.timetables.book import TimetableBook, whole_book
from takt.report.timetables.tables import overfull_text

_PARTS: tuple[Part, ...] = ("optimization", "resolution")
_DIAGRAMS, _STATIONS, _COURSES, _OVERFULL = 3, 2, 60, 5


class ShownTimetable(NamedTuple):
    book: TimetableBook
    introduction: str
    tracks: list[str]


def shown_timetable(scenario: Scenario) -> ShownTimetable | None:
    """The optimised timetable, or else the resolved one. Both were verified. A network without stations shows none."""
    network, results = scenario.network, scenario.results
    part = next((part for part in _PARTS if results.get(part, {}).get("timetable")), None)
    if part is None or not any(network.event_columns.station):
        return None
    service = service_of(network, results[part]["timetable"])
    if not service.courses:
        return None
    whole = whole_book(service, most_routes=_DIAGRAMS + 1)
    lines = list(dict.fromkeys(course.line for course in service.courses[:_COURSES]))
    book = replace(whole, line_ids=lines, station_ids=whole.station_ids[:_STATIONS], routes=whole.routes[:_DIAGRAMS])
    introduction = f"This is the {'optimised' if part == 'optimization' else 'resolved'} timetable, on a morning."
    introduction += " The diagrams show the busiest routes." * (len(whole.routes) > _DIAGRAMS)
    introduction += " The command takt timetables gives every route, line and station."
    return ShownTimetable(book, introduction, _tracks(book))


def _tracks(book: TimetableBook) -> list[str]:
    service = book.service
    stations = service.infrastructure.stations
    if not any(station.tracks for station in stations.values()):
        return []
    # Long enough for the longest journey to meet a whole period of trains.
    hours = max(course.calls[-1].arrival for course in service.courses) + 2 * service.period
    trains = trains_of(service.courses, DAY // 4, DAY // 4 + hours)
    overfull = overfull_stations(trains, stations, is_daily=False)
    lead = "The tracks of a station are no part of the wishes, and were checked afterwards"
    if not overfull:
        return [f"{lead}: every station has enough."]
    most = f" These are the worst {_OVERFULL}." * (len(overfull) > _OVERFULL)
    return [
        f"{lead}: there are too few at {counted(len(overfull), 'station')}.{most}",
        *(overfull_text(each, service) for each in overfull[:_OVERFULL]),
    ]

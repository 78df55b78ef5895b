"""The part of a timetable that a report shows."""

from dataclasses import replace
from typing import NamedTuple

from takt.model.railway.service import service_of
from takt.model.results.scenario import Part, Scenario
from takt.model.track_choice import saved_times
from takt.model.words import counted
from takt.report.timetables.book import TimetableBook, whole_book
from takt.verify.passed_tracks import passed_tracks

_PARTS: tuple[Part, ...] = ("optimization", "resolution")
_DIAGRAMS, _STATIONS, _COURSES, _CHARTS, _SECTION_CHARTS = 3, 2, 60, 4, 1


class ShownTimetable(NamedTuple):
    book: TimetableBook
    introduction: str
    charts_left_out: str


def shown_part(scenario: Scenario) -> Part | None:
    """That of the optimised timetable, or else of the resolved one. Both were verified."""
    return next((part for part in _PARTS if scenario.results.get(part, {}).get("timetable")), None)


def shown_timetable(scenario: Scenario) -> ShownTimetable | None:
    """A network without stations shows none."""
    network, results = scenario.network, scenario.results
    part = shown_part(scenario)
    if part is None or not any(network.event_columns.station):
        return None
    service = service_of(
        network, passed_tracks(network, saved_times(results[part]["timetable"], results[part])).timetable
    )
    if not service.courses:
        return None
    whole = whole_book(service, most_routes=_DIAGRAMS + 1)
    lines = list(dict.fromkeys(course.line for course in service.courses[:_COURSES]))
    book = replace(whole, line_ids=lines, station_ids=whole.station_ids[:_STATIONS], routes=whole.routes[:_DIAGRAMS])
    # Where no tracks were chosen, a chart tells something only if they are too few.
    charted = [use for use in whole.uses if use.are_chosen or use.is_short_of_tracks][:_CHARTS]
    book = replace(book, charted=charted, sections=whole.sections[:_SECTION_CHARTS])
    more = len(whole.uses) + len(whole.sections) - len(book.charts)
    left_out = f"The command takt timetables draws {counted(more, 'more chart')}." * bool(more and book.charts)
    introduction = f"This is the {'optimised' if part == 'optimization' else 'resolved'} timetable, on a morning."
    introduction += " The diagrams show the busiest routes." * (len(whole.routes) > _DIAGRAMS)
    introduction += " The command takt timetables gives every route, line and station."
    return ShownTimetable(book, introduction, left_out)

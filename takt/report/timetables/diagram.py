"""The time-distance diagram of a periodic timetable."""

from collections.abc import Iterator, Sequence
from itertools import cycle, pairwise

from takt.model.railway.service import Service
from takt.model.railway.timed import TimedCourse
from takt.report.timetables.frame import COLOURS, DiagramFrame, Point
from takt.report.timetables.times import HOUR, MORNING


def route_title(service: Service, route: Sequence[str]) -> str:
    return f"{service.station_name(route[0])} – {service.station_name(route[-1])}"


def time_distance_diagram(service: Service, route: Sequence[str]) -> str:
    """Every train on the route's sections, for two hours or one period."""
    span = 2 * HOUR if 2 * HOUR % service.period == 0 else max(service.period, HOUR)
    tracks = [service.infrastructure.section(*ends).tracks for ends in pairwise(route)]
    names = [service.station_name(each) for each in route]
    frame = DiagramFrame(route_title(service, route), route, names, _lengths(service, route), tracks, MORNING, span)
    strokes = list(_strokes(service, frame))
    colours = dict(zip(dict.fromkeys(course.line for course, _ in strokes), cycle(COLOURS)))
    for course, points in strokes:
        frame.stroke(points, colours[course.line], service.train_to(course))
    for course, points in strokes:
        frame.label(course.line, points, colours[course.line])
    return frame.finished((line, frame.sample(colour)) for line, colour in colours.items())


def _lengths(service: Service, route: Sequence[str]) -> list[float]:
    """Kilometres if all are known, and else the shortest running times."""
    fastest: dict[frozenset[str], int] = {}
    for course in service.courses:
        for one, other in pairwise(course.calls):
            ends, lasts = frozenset((one.station, other.station)), other.arrival - one.departure
            fastest[ends] = min(lasts, fastest.get(ends, lasts))
    sections = [service.infrastructure.section(*ends) for ends in pairwise(route)]
    has_km = all(section.km for section in sections)
    return [(section.km if has_km else fastest.get(section.ends)) or 1 for section in sections]


def _strokes(service: Service, frame: DiagramFrame) -> Iterator[tuple[TimedCourse, list[Point]]]:
    for course in service.courses:
        for way in frame.ways((call.station, call.arrival, call.departure) for call in course.calls):
            overdue = int(way[-1][0]) - frame.start
            for shift in range(
                overdue % course.every - overdue, frame.start + frame.span - int(way[0][0]), course.every
            ):
                if points := frame.placed(way, shift):
                    yield course, points

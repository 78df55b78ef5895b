"""A network and a timetable as the service that they describe: courses with their times, on an infrastructure."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from takt.model.network import Network
from takt.model.railway.infrastructure import Infrastructure, Section, Station
from takt.model.railway.model import Railway, railway_of
from takt.model.railway.source import Source
from takt.model.railway.timed import TimedCourse, timed_courses
from takt.model.railway.workings import TimedHandover, timed_handovers


@dataclass(frozen=True, eq=False, kw_only=True)
class Service:
    """It repeats every `period` seconds. `files` are those that it was read from, as far as is known.

    `buffers` are, by the ends of a section, the seconds that all its trains keep beyond their headways.
    """

    name: str
    period: int
    courses: Sequence[TimedCourse]
    infrastructure: Infrastructure
    files: Sequence[str] = ()
    handovers: Sequence[TimedHandover] = ()
    buffers: Mapping[frozenset[str], int] = field(default_factory=dict)

    def station_name(self, station: str) -> str:
        return self.infrastructure.stations[station].name or station


def service_of(network: Network, timetable: Mapping[str, int]) -> Service:
    railway, courses = railway_of(network), timed_courses(network, timetable)
    return Service(
        name=network.name,
        period=max(round(60 * network.period / network.steps_per_minute), 1),
        courses=courses,
        infrastructure=railway.infrastructure if railway else _unlimited(courses),
        files=railway.files if railway else (),
        handovers=tuple(timed_handovers(network, courses)),
        buffers=_least_buffers(railway) if railway else {},
    )


def _least_buffers(railway: Railway) -> dict[frozenset[str], int]:
    buffers: dict[frozenset[str], int] = {}
    for course in railway.courses:
        for before, visit in pairwise(course.visits):
            ends = frozenset((before.station, visit.station))
            buffers[ends] = min(buffers.get(ends, visit.buffer), visit.buffer)
    return buffers


def _unlimited(courses: Sequence[TimedCourse]) -> Infrastructure:
    """A network alone says where trains run, but nothing of tracks."""
    source = Source("")
    stations = {call.station: Station(id=call.station, source=source) for course in courses for call in course.calls}
    sections: dict[frozenset[str], Section] = {}
    for course in courses:
        for one, other in pairwise(call.station for call in course.calls):
            section = Section(start=one, end=other, source=source, headway=0, opposing_gap=0)
            sections.setdefault(section.ends, section)
    return Infrastructure(stations, sections)

"""Lines: trains that repeat, in one direction or both."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from takt.model.railway.infrastructure import StopKind
from takt.model.railway.source import Source

EventKind = Literal["arr", "dep"]


class Span(NamedTuple):
    least: int
    most: int


NO_TIME_AT_ALL = Span(0, 0)


@dataclass(frozen=True, kw_only=True)
class Visit:
    """A train at a station. Its `run` is from the station before, and means nothing at the first.

    Where it `stops`, passengers board and alight. The `dwell` means nothing at either end. `arrival` and `departure`
    are the times that the planner drew, if any, in seconds after midnight of any one of the trains.
    `passengers` are those on board as it arrives. On the run, it keeps `buffer` seconds beyond each headway and
    opposing gap. It takes one of the `platforms` here, and one of the `tracks` on the run; any, if there are none.
    The least `run` includes a `supplement` of so many seconds, which a late train can make up.
    """

    station: str
    source: Source
    run: Span = NO_TIME_AT_ALL
    run_source: Source | None = None
    dwell: Span = NO_TIME_AT_ALL
    stops: bool = True
    stop_kind: StopKind = "stop"
    passengers: float = 1
    buffer: int = 0
    supplement: int = 0
    platforms: tuple[str, ...] = ()
    tracks: tuple[str, ...] = ()
    arrival: int | None = None
    departure: int | None = None

    @property
    def is_rigid(self) -> bool:
        return self.stop_kind == "stop" and self.dwell.least == self.dwell.most


@dataclass(frozen=True, eq=False, kw_only=True)
class Course:
    """One direction of a line, with a train `every` so many seconds. It visits each station that it passes."""

    line: str
    direction: Literal[">", "<"]
    every: int
    visits: tuple[Visit, ...]
    type: str = ""
    is_public: bool = True
    vehicle: str = ""

    @property
    def name(self) -> str:
        return self.line + self.direction

    @property
    def title(self) -> str:
        return f"{self.line} (to {self.visits[-1].station})"

    @cached_property
    def places(self) -> tuple[str, ...]:
        """The station of each visit, numbered from the second time that it is reached."""
        seen: Counter[str] = Counter()
        places = []
        for visit in self.visits:
            seen[visit.station] += 1
            places.append(visit.station + f"#{seen[visit.station]}" * (seen[visit.station] > 1))
        return tuple(places)

    @property
    def first(self) -> "Moment":
        return Moment(self, 0, "dep")

    @property
    def last(self) -> "Moment":
        return Moment(self, len(self.visits) - 1, "arr")


class Moment(NamedTuple):
    """The arrival or the departure at the visit with this `position`."""

    course: Course
    position: int
    kind: EventKind

    @property
    def id(self) -> str:
        """Of its event in the network."""
        return f"{self.course.name}.{self.place}.{self.kind}"

    @property
    def place(self) -> str:
        return self.course.places[self.position]

    @property
    def visit(self) -> Visit:
        return self.course.visits[self.position]

    @property
    def drawn(self) -> int | None:
        return self.visit.arrival if self.kind == "arr" else self.visit.departure


@dataclass(frozen=True, eq=False, kw_only=True)
class Line:
    """`back` visits the stations of `out` in reverse, and is None on a one-way line."""

    id: str
    source: Source
    out: Course
    back: Course | None

    @property
    def courses(self) -> tuple[Course, ...]:
        return (self.out,) if self.back is None else (self.out, self.back)

    def mirror(self, moment: Moment) -> Moment:
        """The departure of the other direction for an arrival, and its arrival for a departure."""
        other = self.courses[-1] if moment.course is self.out else self.out
        return Moment(other, len(other.visits) - 1 - moment.position, "dep" if moment.kind == "arr" else "arr")

"""A course on a section, and the points along it at which trains are held apart."""

from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from takt.model.railway.lines import Course, Moment, Span


class Waypoint(NamedTuple):
    """The train is there `offset` steps after the event in this `row`."""

    row: int
    offset: int = 0


@dataclass(eq=False)
class Passage:
    """The run to the visit at `position`. It lasts `run` steps and repeats `every` so many.

    `rows` are its events, from the departure to the arrival. There are more than two if it is cut into `pieces`.
    """

    course: Course
    position: int
    run: Span
    every: int
    rows: list[int]
    pieces: int = 1

    def __post_init__(self) -> None:
        self.entry, self.exit = Moment(self.course, self.position - 1, "dep"), Moment(self.course, self.position, "arr")
        self.start, self.varies = self.entry.visit.station, self.run.least < self.run.most
        self.stretch = f"{self.entry.place}-{self.exit.place}"
        # On a second pass over the section, the places are numbered.
        is_again = self.stretch != f"{self.start}-{self.exit.visit.station}"
        self.label = self.course.name + f"({self.stretch})" * is_again

    def spans(self, pieces: int) -> list[Span]:
        if pieces == 1:
            return [self.run]
        return list(map(Span, equal_parts(self.run.least, pieces), equal_parts(self.run.most, pieces)))

    def waypoints(self, pieces: int) -> list[Waypoint]:
        """A fixed run needs no events on the open line: it is there a fixed time after its departure."""
        if pieces in (1, self.pieces):
            return [Waypoint(row) for row in (self.rows if pieces > 1 else (self.rows[0], self.rows[-1]))]
        inner = list(accumulate(equal_parts(self.run.least, pieces)))[:-1]
        return [Waypoint(self.rows[0]), *(Waypoint(self.rows[0], offset) for offset in inner), Waypoint(self.rows[-1])]


def equal_parts(steps: int, pieces: int) -> list[int]:
    """Nearly equal parts. None shrinks as `steps` grows, so trains that are in order at both ends are so between."""
    return [(steps + pieces - 1 - piece) // pieces for piece in range(pieces)]

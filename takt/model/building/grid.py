"""The steps of a network, for a railway that is described in seconds."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import gcd

from takt.model.railway.lines import Span
from takt.model.railway.model import Railway


@dataclass(frozen=True)
class StepGrid:
    """A step lasts this many `seconds`, which divide a minute."""

    seconds: int

    def up(self, seconds: int) -> int:
        return -(-seconds // self.seconds)

    def down(self, seconds: int) -> int:
        return seconds // self.seconds

    def nearest(self, seconds: int) -> int:
        return (2 * seconds + self.seconds) // (2 * self.seconds)

    def within(self, least: int, most: int) -> Span:
        """The steps between the bounds, or the next longer one if there is none."""
        return Span(self.up(least), max(self.up(least), self.down(most)))


def grid_of(railway: Railway) -> StepGrid:
    """The longest step in which the lines and wishes are whole. Headways do not count: they are rounded up."""
    if railway.steps_per_minute is not None:
        return StepGrid(60 // railway.steps_per_minute)
    return StepGrid(gcd(60, *set(_durations(railway))))


def _durations(railway: Railway) -> Iterator[int]:
    for course in railway.courses:
        yield course.every
        for visit in course.visits:
            yield from (*visit.run, *visit.dwell, visit.arrival or 0, visit.departure or 0)
    for wish in railway.wishes:
        if wish.exact:
            yield from (wish.least, wish.most or 0)
    for concession in railway.concessions:
        yield from (concession.shorter, concession.longer)

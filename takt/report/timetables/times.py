"""Times as timetables for people show them: those of a morning."""

from collections.abc import Iterable
from math import lcm

from takt.model.railway.timed import TimedCourse
from takt.model.words import span_text

HOUR = 3600
MORNING = 6 * HOUR


def time_text(seconds: int, *, counts_on: bool = False) -> str:
    """A clock time. After midnight the hours begin again, unless it `counts_on`."""
    return (
        f"{seconds // HOUR if counts_on else seconds // HOUR % 24}:{seconds // 60 % 60:02}"
        + f":{seconds % 60:02}" * bool(seconds % 60)
    )


def every_text(seconds: int) -> str:
    return "every hour" if seconds == HOUR else f"every {span_text(seconds, seconds, 60, unit=True)}"


def cycle_of(courses: Iterable[TimedCourse]) -> int:
    """The seconds after which all their times repeat: an hour, if that will do."""
    cycle = lcm(*(course.every for course in courses))
    return cycle if HOUR % cycle else HOUR

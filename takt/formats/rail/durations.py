"""Durations as planners type them: a bare number in the column's unit, `90 s`, `3 min`, `1 h` or `0:03:00`."""

import re
from collections.abc import Collection
from fractions import Fraction

from takt.model.errors import InputError
from takt.model.numerals import parse_number, plain_digits, spelled
from takt.model.table import shown

SECONDS, MINUTES = 1, 60
MAX_SECONDS = 7 * 86_400

_UNITS = (
    dict.fromkeys(("s", "sec", "secs", "second", "seconds", "″"), SECONDS)
    | dict.fromkeys(("m", "min", "mins", "minute", "minutes", "'", "′", "’"), MINUTES)
    | dict.fromkeys(("h", "hour", "hours"), 3600)
)
_WITH_UNIT = re.compile(r"(.{0,100}\d)\s*+([a-z'′’″]++)\.?")
_CLOCK = re.compile(r"(\d{0,3}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_LOOSE_CLOCK = re.compile(
    r"(?:(?P<days>\d) days?,? |(?P<date>1899-12-3[01]|1900-01-0[1-7])[ t])?"
    r"(?P<hours>\d{1,3})(?P<mark>:| ?h ?)(?P<minutes>[0-5]\d)(?P<seconds>:[0-5]\d)?(?:(?<=:\d\d:\d\d)[.,]0+)?"
    r"(?: ?(?P<half>[ap])\.? ?m\.?| ?uhr)?(?: ?\(?\+(?P<later>\d)\)?)?",
    re.ASCII,
)
# A third of a minute is typed as 0.33.
_ROUNDING_SECONDS = 0.25


def plain_clock(text: str) -> str:
    """`6:15 pm`, `18h15`, `0:15 +1` and the like as hours and minutes, with any seconds. Other texts stay."""
    text = plain_digits(text)
    if not (parts := _LOOSE_CLOCK.fullmatch(text.lower())):
        return text
    hours, days = int(parts["hours"]), int(parts["days"] or 0) + int(parts["later"] or 0)
    if parts["half"]:
        if not 1 <= hours <= 12:
            return text
        hours = hours % 12 + 12 * (parts["half"] == "p")
    # A spreadsheet counts a time on from its day 0, and some exports write that date out.
    if (parts["date"] or "").startswith("1900"):
        days += int(parts["date"][-1])
    return f"{hours + 24 * days}:{parts['minutes']}{parts['seconds'] or ':00' * (parts['mark'] != ':')}"


def parse_duration(text: str, unit: int, marks: Collection[str] = (), *, is_clock: bool = False) -> int:
    """Whole seconds; a ValueError ends a sentence that says why the text spells none.

    Only a time after midnight, which `is_clock`, may be written `6:15` or `:15`.
    """
    if parts := _CLOCK.fullmatch(text := plain_clock(text)):
        hours, minutes, seconds = (int(part or 0) for part in parts.groups())
        if parts[3] is None and not is_clock:
            raise ValueError(f"is ambiguous; write {hours * 60 + minutes} min or {hours * 60 + minutes} s")
        return hours * 3600 + minutes * 60 + seconds
    if (named := _WITH_UNIT.fullmatch(text.lower())) and named[2] in _UNITS:
        text, unit = named[1], _UNITS[named[2]]
    exact = parse_number(text, marks, whole=unit == SECONDS) * unit
    if exact < 0:
        raise ValueError("is negative")
    if exact > MAX_SECONDS:
        raise ValueError("is past the limit of 7 days")
    if abs(exact - round(exact)) > _ROUNDING_SECONDS:
        raise ValueError("is no whole number of seconds")
    return round(exact)


def parse_symmetry(text: str) -> int:
    """Planners write 58:30 for a minute and a half before the hour."""
    if parts := _CLOCK.fullmatch(text):
        first = int(parts[1] or 0)
        # A spreadsheet makes 58:30:00 of that.
        if (parts[3] is None and first > 1) or (parts[3] == "00" and first >= 24):
            return 60 * first + int(parts[2])
    return parse_duration(text, MINUTES, is_clock=True)


def parse_share(text: str) -> Fraction:
    """`7%` or `7`. A spreadsheet makes `0.07` of the first, so a bare number below 1 is no percentage."""
    bare = text.rstrip("%％").strip()
    number = parse_number(bare, ".,", whole=False)
    if not 0 <= number <= 100:
        raise ValueError("is no percentage from 0 to 100")
    return Fraction(number).limit_denominator(1_000_000) / (1 if bare == text and number < 1 else 100)


def spoken(seconds: int) -> str:
    return f"{spelled(seconds / 60)} min" if seconds % 30 == 0 else f"{seconds} s"


def time_of_day(text: str) -> int:
    """A bare number is an hour."""
    try:
        return parse_duration(re.sub(r"(?<=\d)\.", ":", str(text).strip()), 3600, is_clock=True)
    except ValueError:
        raise InputError(f"{shown(str(text))} is no time of day such as 06:30") from None

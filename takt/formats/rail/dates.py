"""Dates as people and spreadsheets write them."""

import re
from contextlib import suppress
from datetime import date, datetime

from takt.model.errors import InputError
from takt.model.numerals import plain_digits
from takt.model.table import shown

_MIDNIGHT = re.compile(r"[ T](?:0?0:00(?::00(?:\.0+)?)?Z?|12:00(?::00)? AM)$")
_FORMS = (
    *("%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%Y%m%d", "%Y-%m-%d %H:%M:%S", "%Y年%m月%d日", "%d.%m.%Y"),
    *(form.replace("%b", month) for form in ("%d %b %Y", "%d-%b-%Y", "%d.%b %Y", "%b %d %Y") for month in ("%b", "%B")),
    *("%d/%m/%Y", "%m/%d/%Y", "%d-%m-%Y", "%m-%d-%Y"),
)
_LONGEST = 50


def parse_date(text: str) -> date:
    """A ValueError ends a sentence that says why the text spells none."""
    text = _MIDNIGHT.sub("", plain_digits(text[:_LONGEST])).replace(",", "").replace(". ", ".").removesuffix(".")
    days = set()
    for form in _FORMS:
        with suppress(ValueError):
            days.add(datetime.strptime(text, form).date())
            # Only with the year last may day and month have changed places.
            if form.startswith("%Y"):
                break
    if len(days) > 1:
        raise ValueError(f"is no unambiguous date; write {' or '.join(map(str, sorted(days)))}")
    if not days:
        raise ValueError("is no unambiguous date; write it as 2027-01-31")
    return days.pop()


def checked_day(day: date | str, what: str) -> date:
    """The date that an argument gives. A fault calls it `what`."""
    try:
        found = (
            day.date() if isinstance(day, datetime) else day if isinstance(day, date) else parse_date(str(day).strip())
        )
    except ValueError as error:
        raise InputError(f"{what} {shown(str(day))} {error}") from None
    if not 1800 <= found.year <= 9000:
        raise InputError(f"{what}, {found}, is out of range")
    return found

"""The days on which each service runs."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from itertools import compress
from typing import NamedTuple

from takt.formats.plans.gtfs.feed import WEEK, Feed
from takt.formats.rail.dates import parse_date
from takt.formats.rail.rows import parse_flag
from takt.model.table import Table, shown


class _Weeks(NamedTuple):
    """Days are ordinals, and the last is included."""

    first: int
    last: int
    weekdays: tuple[bool, ...]

    def runs_on(self, day: int) -> bool:
        return self.first <= day <= self.last and self.weekdays[(day - 1) % 7]


class Calendars:
    def __init__(self, feed: Feed) -> None:
        self._weeks: defaultdict[str, list[_Weeks]] = defaultdict(list)
        self._exceptions: defaultdict[str, dict[int, bool]] = defaultdict(dict)
        table = feed.table("calendar")
        firsts, lasts = _days(table, "start_date"), _days(table, "end_date")
        flags = zip(*(_flags(table, name) for name in WEEK), strict=True)
        for service, first, last, weekdays in zip(table.texts("service_id"), firsts, lasts, flags, strict=True):
            self._weeks[service].append(_Weeks(first, last, weekdays))
        table = feed.table("calendar_dates")
        added = table.converted("exception_type", _is_added)
        for service, day, runs in zip(table.texts("service_id"), _days(table, "date"), added, strict=True):
            self._exceptions[service][day] = runs
        self._services = {*self._weeks, *self._exceptions}

    def __contains__(self, service: str) -> bool:
        return service in self._services

    def span(self, services: Collection[str]) -> tuple[date, date] | None:
        """The first and the last day on which any of these runs."""
        days: list[int] = []
        for service in services:
            if added := list(compress(exceptions := self._exceptions[service], exceptions.values())):
                days += min(added), max(added)
            for weeks in (each for each in self._weeks[service] if any(each.weekdays)):
                every = range(weeks.first, weeks.last + 1)
                for order in (every, every[::-1]):
                    running = (day for day in order if weeks.runs_on(day) and self._exceptions[service].get(day, True))
                    days += filter(None, [next(running, None)])
        return (date.fromordinal(min(days)), date.fromordinal(max(days))) if days else None

    def days(self, service: str, first_day: date, count: int) -> int:
        """Bit d stands for the day d after the first."""
        start, days = first_day.toordinal(), 0
        every_week = ((1 << 7 * (count // 7 + 1)) - 1) // 0b1111111
        for weeks in self._weeks[service]:
            week = sum(weeks.weekdays[(start + day - 1) % 7] << day for day in range(7))
            first, stop = max(weeks.first - start, 0), min(weeks.last + 1 - start, count)
            if first < stop:
                days |= week * every_week & (1 << stop) - (1 << first)
        for day, runs in self._exceptions[service].items():
            if 0 <= day - start < count:
                days = days | 1 << day - start if runs else days & ~(1 << day - start)
        return days


def _days(table: Table, name: str) -> list[int]:
    def convert(text: str) -> int:
        try:
            # Seven digits would pass for a date with a short month or day.
            return parse_date(text if len(text) >= 8 else "").toordinal()
        except ValueError:
            raise ValueError(f"{name} {shown(text)} is no date such as 20270131") from None

    return table.converted(name, convert)


def _flags(table: Table, name: str) -> list[bool]:
    def convert(text: str) -> bool:
        try:
            return parse_flag(text)
        except ValueError:
            raise ValueError(f"{name} {shown(text)} is neither 1 nor 0") from None

    return table.converted(name, convert)


def _is_added(text: str) -> bool:
    if text not in ("1", "2"):
        raise ValueError(f"exception_type {shown(text)} is neither 1 (added) nor 2 (removed)")
    return text == "1"

"""Calendars as whole numbers, in which bit d stands for day d; and times of day that meet across midnight."""

from collections.abc import Iterator

import numpy as np

from takt.model.errors import InputError
from takt.model.network import Ints

DAY = 86_400
MAX_DAYS = 4_000
MAX_PAIRS = 10_000_000


def days_of(digits: str) -> int:
    return int(digits[::-1], 2)


def each_day(days: int) -> Iterator[int]:
    return (day for day, digit in enumerate(f"{days:b}"[::-1]) if digit == "1")


def seen_from(days: int, lag: int) -> int:
    """The days d for which d + `lag` is among these."""
    return days >> lag if lag >= 0 else days << -lag


def overlapping(place: Ints, begin: Ints, end: Ints) -> tuple[Ints, Ints, Ints]:
    """Each pair of spans at one place that overlap on some day, once: their rows, and by how many days the second's
    own day must lag behind the first's. The cost does not depend on any calendar.
    """
    rows = np.flatnonzero(begin < end)
    day = begin[rows] // DAY
    start, stop = begin[rows] - day * DAY, end[rows] - day * DAY
    # Each span also stands on the following days, as far as any span reaches.
    laps = int(stop.max(initial=1) - 1) // DAY + 1
    key = place[rows] * (laps + 1) * DAY + start
    copies = (key[None, :] + DAY * np.arange(laps)[:, None]).ravel()
    order = np.argsort(copies, kind="stable")
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order))
    after = rank[: len(rows)] + 1
    counts = np.searchsorted(copies[order], key + stop - start) - after
    if counts.sum() > MAX_PAIRS:
        raise InputError(f"past the limit of {MAX_PAIRS:,} pairs of trains that can meet; take fewer, or less slack")
    first = np.repeat(np.arange(len(rows)), counts)
    lap, second = np.divmod(order[ranges(after, counts)], max(len(rows), 1))
    return rows[first], rows[second], lap + day[first] - day[second]


def ranges(starts: Ints, counts: Ints) -> Ints:
    """The concatenation of `range(start, start + count)` for each start and count."""
    return np.asarray(np.repeat(starts - np.cumsum(counts) + counts, counts) + np.arange(counts.sum()))

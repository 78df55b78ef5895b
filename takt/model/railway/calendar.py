"""Calendars as whole numbers, in which bit d stands for day d; and times of day that meet across midnight."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, reduce

import numpy as np
from numpy.typing import NDArray

from takt.model.errors import InputError
from takt.model.network import Ints, Mask

DAY = 86_400
MAX_DAYS = 4_000
MAX_PAIRS = 10_000_000
_BLOCK_PAIRS = 100_000


def days_of(digits: str) -> int:
    return int(digits[::-1], 2)


def each_day(days: int) -> Iterator[int]:
    return (day for day, digit in enumerate(f"{days:b}"[::-1]) if digit == "1")


def seen_from(days: int, lag: int) -> int:
    """The days d for which d + `lag` is among these."""
    return days >> lag if lag >= 0 else days << -lag


def sharing_a_day(calendars: Sequence[int]) -> Callable[[Ints, Ints, Ints], Mask]:
    """A test of many pairs of these calendars at once, of which the second lags so many days behind the first."""
    size = 8 * (max(calendars, default=0).bit_length() // 64 + 1)
    within = (1 << 8 * size) - 1

    @cache
    def words(lag: int) -> NDArray[np.uint64]:
        packed = b"".join((seen_from(days, lag) & within).to_bytes(size, "little") for days in calendars)
        return np.frombuffer(packed, dtype=np.uint64).reshape(len(calendars), -1).T.copy()

    def share(first: Ints, second: Ints, lags: Ints) -> Mask:
        found = np.zeros(len(first), dtype=np.bool_)
        for lag in range(lags.min(initial=0), lags.max(initial=0) + 1):
            if len(rows := np.flatnonzero(lags == lag)):
                ones, others = first[rows], second[rows]
                common = (own[ones] & other[others] for own, other in zip(words(0), words(lag), strict=True))
                found[rows] = reduce(np.bitwise_or, common) > 0
        return found

    return share


def overlapping(
    place: Ints, begin: Ints, end: Ints, wanted: Callable[[Ints, Ints, Ints], Mask] | None = None
) -> tuple[Ints, Ints, Ints]:
    """Each pair of spans at one place that overlap on some day, once: their rows, and by how many days the second's
    own day must lag behind the first's. The cost does not depend on any calendar.

    Pairs that are not `wanted` are dropped block by block, so that they are never all in memory.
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
    found = []
    for block in np.array_split(np.arange(len(rows)), counts.sum() // _BLOCK_PAIRS + 1):
        first = np.repeat(block, counts[block])
        lap, second = np.divmod(order[ranges(after[block], counts[block])], max(len(rows), 1))
        pairs = np.array([rows[first], rows[second], lap + day[first] - day[second]])
        found.append(pairs if wanted is None else pairs[:, wanted(*pairs)])
    ones, others, lags = np.concatenate(found, axis=1)
    return ones, others, lags


def ranges(starts: Ints, counts: Ints) -> Ints:
    """The concatenation of `range(start, start + count)` for each start and count."""
    return np.asarray(np.repeat(starts - np.cumsum(counts) + counts, counts) + np.arange(counts.sum()))

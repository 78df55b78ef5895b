"""How far a timetable has moved from earlier times."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True)
class Shift:
    """Of the `times` at stops, so many have `moved`, by `minutes` in all. That has a `cost` if a minute has a price.

    `lines` has each line that moved, with the minutes of the time that moved furthest; the greatest come first.
    The earlier times are those of the `start`, or the network's own if that is None.
    """

    times: int
    moved: int
    minutes: float
    cost: float
    lines: Mapping[str, float]
    start: Mapping[str, int] | None = field(repr=False)

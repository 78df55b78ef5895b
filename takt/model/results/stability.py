"""What an analysis of stability finds. Its tables are rows as in its JSON, and all their times are minutes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

Figures = Mapping[str, Any]


@dataclass(frozen=True, kw_only=True)
class StabilityRecord:
    """The result of `stability`. All times are minutes, and the tables have rows as in the JSON.

    `min_period` is the shortest period into which the same trains fit in the same order, or None if they wait for each
    other in a circle. The legs of the `circuit` that needs it span `circuit_periods`. `occupation` has the tracks of
    the sections, the fullest first, and `buffers` the thinnest gaps between trains. In so many `shortfalls`, the
    timetable allows less than a least time.

    With given delays, `delays` has each event of their period that is late, and `spread` all that follows. Without,
    `knock_on` has what random delays lead to. `broken`, `relaxed` and `verdict` are as in a `Rollout`.
    """

    name: str = field(repr=False)
    period: float
    min_period: float | None
    min_period_without_connections: float | None = field(repr=False)
    max_wait: float | None = field(repr=False)
    supplement: float = field(repr=False)
    connections: int = field(repr=False)
    circuit: tuple[Figures, ...] = field(repr=False)
    circuit_periods: int = field(repr=False)
    occupation: tuple[Figures, ...] = field(repr=False)
    buffers: tuple[Figures, ...] = field(repr=False)
    shortfalls: int = field(repr=False)
    delays: Mapping[str, float] = field(repr=False)
    spread: Figures | None = field(repr=False)
    knock_on: Figures | None = field(repr=False)
    notes: tuple[str, ...] = field(repr=False)
    broken: tuple[str, ...] = field(default=(), repr=False)
    relaxed: tuple[str, ...] = field(default=(), repr=False)
    verdict: str = field(default="", repr=False)

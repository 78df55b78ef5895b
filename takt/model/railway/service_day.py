"""The trains of one day of a published timetable, and what its source and the user say of their infrastructure."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import NamedTuple

from takt.model.railway.infrastructure import Infrastructure

# A station's id, or the ends of a section.
PlaceKey = str | frozenset[str]

_REPEATED = re.compile(r" \(\d+\)$")


class DayCall(NamedTuple):
    """A train at a station, in seconds after the day's midnight. Times that are not `is_exact` are estimates."""

    station: str
    arrival: int
    departure: int
    stops: bool
    is_exact: bool
    platform: str = ""


class Movement(NamedTuple):
    """Another train at the same station, by its `time` there and the `neighbour` that it comes from or goes to."""

    time: int
    neighbour: str


@dataclass(frozen=True, eq=False, kw_only=True)
class DayTrain:
    """It lists every station that it passes. Passengers know it by its `route`, and its `type` selects headways.

    Its vehicle leaves the last station as `onward`, if the source tells. A portion `splits_from` an arriving train,
    or `joins` a departing one. A train that `enters` or `leaves` a region was cut at its boundary.
    """

    id: str
    route: str
    type: str
    calls: Sequence[DayCall]
    onward: Movement | None = None
    splits_from: Movement | None = None
    joins: Movement | None = None
    enters: bool = False
    leaves: bool = False

    @cached_property
    def number(self) -> str:
        """Its id without what an import adds to tell trips of one number apart."""
        return _REPEATED.sub("", self.id)

    @property
    def departure(self) -> int:
        return self.calls[0].departure

    @cached_property
    def path(self) -> tuple[str, ...]:
        return tuple([call.station for call in self.calls])

    @cached_property
    def stop_rows(self) -> list[int]:
        """The calls at which it stops, and both its ends."""
        return [row for row, call in enumerate(self.calls) if call.stops or row in (0, len(self.calls) - 1)]

    @cached_property
    def stops(self) -> tuple[str, ...]:
        return tuple([self.path[row] for row in self.stop_rows])

    def part(self, first: int, last: int) -> "DayTrain":
        """The train between two of its calls. What is known of an end stays only if that end does."""
        has_start, has_end = first == 0, last == len(self.calls) - 1
        return DayTrain(
            id=self.id,
            route=self.route,
            type=self.type,
            calls=self.calls[first : last + 1],
            onward=self.onward if has_end else None,
            splits_from=self.splits_from if has_start else None,
            joins=self.joins if has_end else None,
            enters=self.enters and has_start,
            leaves=self.leaves and has_end,
        )


class Window(NamedTuple):
    """The `period` seconds from `start` after midnight."""

    start: int
    period: int

    @property
    def end(self) -> int:
        return self.start + self.period

    def holds(self, train: DayTrain) -> bool:
        return self.start <= train.departure < self.end


@dataclass(frozen=True, eq=False, kw_only=True)
class ServiceDay:
    """The `trains` of 24 hours, as the source lists them: one train may be several. `day` is None without a calendar.

    `stated` has the columns of each place whose value in `infrastructure` is no mere default, and `given` those of them
    that the user gave beside the source. `platforms` and `transfer_times` are by station, where a feed has them.
    """

    file: str
    is_feed: bool
    day: date | None
    trains: Sequence[DayTrain]
    infrastructure: Infrastructure
    stated: Mapping[PlaceKey, frozenset[str]]
    given: Mapping[PlaceKey, frozenset[str]]
    platforms: Mapping[str, Sequence[str]] = field(default_factory=dict)
    transfer_times: Mapping[str, int] = field(default_factory=dict)

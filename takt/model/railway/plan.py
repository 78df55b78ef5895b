"""A non-periodic timetable: trains with their calendars and times, on an infrastructure.

A call is a train at a station. Its arrival is the event `2 * call`, and its departure the next one.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from operator import ne
from typing import NamedTuple, Self

import numpy as np

from takt.model.errors import InputError, suggestion
from takt.model.network import Ints, Mask, Texts
from takt.model.railway.infrastructure import Infrastructure, Section, Station
from takt.model.railway.requests import Request

UNLIMITED = 10**8


@dataclass(frozen=True, kw_only=True)
class Call:
    """A train at a station, in seconds after the midnight that begins its day. Times before that are negative."""

    station: str
    arrival: int
    departure: int


@dataclass(frozen=True, eq=False, kw_only=True)
class TrainColumns:
    """The calls of train n are `first[n]` up to `first[n + 1]`. A limit that is not stated is -1.

    Each runs on its `days`. Those are its `calendar`, unless it is only a template, which never runs.
    """

    id: Texts
    type: Texts
    days: tuple[int, ...]
    calendar: tuple[int, ...]
    slack: Ints
    max_extra_run: Ints
    max_extra_dwell: Ints
    first: Ints


@dataclass(frozen=True, eq=False, kw_only=True)
class CallColumns:
    """`section` and `min_run` lead to the call, and are -1 and 0 at a train's first. `fixed` is by event.

    A train that stands where it need not loses `braking` seconds before, and `starting` after. `track`, at the
    station, and `section_track`, those that the run may take, are empty unless the user has fixed them. `row` is the
    call's in the file's table.
    """

    train: Ints
    station: Ints
    section: Ints
    min_run: Ints
    min_dwell: Ints
    braking: Ints
    starting: Ints
    fixed: Mask
    track: Texts
    section_track: tuple[tuple[int, ...], ...]
    row: Ints


class CallRule(NamedTuple):
    """A rule of the user's between two calls. The second's day lags so many days behind the first's."""

    first: int
    second: int
    lag: int
    seconds: int
    both_ways: bool = False

    @property
    def holds_track(self) -> bool:
        """Whether it is the transfer that keeps the second call on its track until shortly before the first begins."""
        return self.seconds < 0


class AcceptedPair(NamedTuple):
    """Two trains whose conflicts count for nothing: at a station, on a section, or with -1 for both, anywhere."""

    first: int
    second: int
    station: int
    section: int


class Closure(NamedTuple):
    """A station or a section, with -1 for the other, closed from `start` to `end` after midnight of its days."""

    station: int
    section: int
    start: int
    end: int
    days: int


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PlanRecord:
    """An immutable non-periodic timetable, made by `takt.read_plan`. It covers so many `days` from `first_day`.

    `notes` say what its reader assumed or left out. Besides these, only `trains`, `train_count`, `calls` and `write`
    are public. `settings` and `tables` are the file as text, so that it can be written again.
    """

    name: str
    first_day: date | None
    days: int
    notes: Texts
    infrastructure: Infrastructure
    train_columns: TrainColumns
    call_columns: CallColumns
    times: Ints
    transfers: Sequence[CallRule]
    precedences: Sequence[CallRule]
    accepted: Sequence[AcceptedPair]
    closures: Sequence[Closure]
    requests: Sequence[Request]
    settings: Mapping[str, str]
    tables: Mapping[str, Mapping[str, Sequence[str]] | Sequence[Texts]]
    # The paths that it was read from, and the one of them that is a .rail file with its trains.
    files: Texts = ()
    own_file: str | None = None

    def __repr__(self) -> str:
        return f"<Plan {self.name!r}: {self.train_count} trains, {self.days} days>"

    @property
    def trains(self) -> Texts:
        """Their ids, in the order of the input. Those of templates are among them."""
        return self.train_columns.id

    def calls(self, train: str) -> tuple[Call, ...]:
        """Every station of a train's path, with its times."""
        if train not in self.position:
            raise InputError(f"unknown train {train!r}{suggestion(str(train), self.trains)}")
        return tuple(
            Call(station=self.station_of(call).id, arrival=int(arrival), departure=int(departure))
            for call in self.calls_of(self.position[train])
            for arrival, departure in [self.times[2 * call : 2 * call + 2]]
        )

    def retimed(self, times: Ints) -> Self:
        return replace(self, times=times)

    def calls_of(self, train: int) -> range:
        return range(*self.train_columns.first[train : train + 2].tolist())

    def station_of(self, call: int) -> Station:
        return self.stations[int(self.call_columns.station[call])]

    @cached_property
    def is_template(self) -> Mask:
        return np.array(list(map(ne, self.train_columns.days, self.train_columns.calendar)), dtype=np.bool_)

    @property
    def train_count(self) -> int:
        """How many trains it has. A template is none."""
        return int((~self.is_template).sum())

    @property
    def sizes(self) -> dict[str, int]:
        """Templates are counted apart, and their calls not at all."""
        calls = int((~self.is_template[self.call_columns.train]).sum())
        sizes = {"trains": self.train_count, "templates": int(self.is_template.sum()), "calls": calls}
        return sizes | {"days": self.days, "stations": len(self.stations), "sections": len(self.sections)}

    @cached_property
    def position(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self.trains)}

    @cached_property
    def stations(self) -> list[Station]:
        return list(self.infrastructure.stations.values())

    @cached_property
    def sections(self) -> list[Section]:
        return list(self.infrastructure.sections.values())

    @cached_property
    def event_ids(self) -> Texts:
        """Such as `RE1.Olten.dep`, and `RE1.Olten#2.dep` on a second visit."""
        visits: Counter[tuple[int, int]] = Counter()
        ids = []
        for visit in zip(self.call_columns.train.tolist(), self.call_columns.station.tolist(), strict=True):
            visits[visit] += 1
            place = f"{self.trains[visit[0]]}.{self.stations[visit[1]].id}" + f"#{visits[visit]}" * (visits[visit] > 1)
            ids += [f"{place}.arr", f"{place}.dep"]
        return tuple(ids)

    @cached_property
    def train_of_event(self) -> Ints:
        return np.repeat(self.call_columns.train, 2)


def planned_stops(calls: CallColumns) -> Mask:
    """Where a train sets out, ends, or has a least dwell."""
    return np.asarray((calls.min_dwell > 0) | (calls.section < 0) | (np.roll(calls.section, -1) < 0))


def least_runs(calls: CallColumns, times: Ints) -> Ints:
    """By call, the least time of the run to it, given where the train stands."""
    stands = times[1::2] > times[::2]
    return np.asarray(calls.min_run + stands * calls.braking + np.roll(stands * calls.starting, 1))


def require_plan(plan: object) -> None:
    if not isinstance(plan, PlanRecord):
        raise InputError(f"expected a Plan, not {type(plan).__name__}; takt.read_plan makes one from a file")

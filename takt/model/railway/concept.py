"""A periodic concept as it is derived from a day's trains, before it is written. Times and durations are seconds."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from takt.model.railway.lines import Span
from takt.model.railway.service_day import DayTrain, Window


@dataclass(eq=False, kw_only=True)
class TrainSeries:
    """The `trains` that repeat `every` so many seconds in one direction. The first of them stands for all.

    `times` has an arrival and a departure for each of its calls, in whole steps. `platforms` has those that it
    may take, by the row of a call. `name` is that of its course.
    """

    trains: Sequence[DayTrain]
    every: int
    times: list[int] = field(default_factory=list)
    dwells: list[Span] = field(default_factory=list)
    platforms: dict[int, tuple[str, ...]] = field(default_factory=dict)
    name: str = ""

    @property
    def train(self) -> DayTrain:
        return self.trains[0]

    @property
    def path(self) -> tuple[str, ...]:
        return self.trains[0].path

    def arrival(self, row: int) -> int:
        return self.times[2 * row]

    def departure(self, row: int) -> int:
        return self.times[2 * row + 1]


@dataclass(eq=False, kw_only=True)
class ConceptLine:
    out: TrainSeries
    back: TrainSeries | None
    id: str = ""
    route: str = ""
    type: str = ""

    @property
    def directions(self) -> tuple[TrainSeries, ...]:
        return (self.out,) if self.back is None else (self.out, self.back)


class SectionStandard(NamedTuple):
    tracks: int
    headway: int
    opposing_gap: int


class StationStandard(NamedTuple):
    tracks: tuple[str, ...]
    track_gap: int
    sidings: bool


class VehicleTurn(NamedTuple):
    """The vehicle of `arriving` leaves as `leaving`, today after `wait`."""

    arriving: TrainSeries
    leaving: TrainSeries
    wait: int
    least: int
    most: int | None
    note: str = ""

    @property
    def is_ring(self) -> bool:
        return self.arriving is self.leaving and self.arriving.path[1] != self.arriving.path[-2]


class CoupledStop(NamedTuple):
    """A `portion` that splits from or joins a `train` at the call in this `row`, today with this `wait`."""

    train: TrainSeries
    row: int
    portion: TrainSeries
    wait: int


class Coupling(NamedTuple):
    """`train` is the direction that brings the portion, or would. Either of the two stops may be missing."""

    station: str
    train: str
    portion: str
    split: CoupledStop | None
    join: CoupledStop | None
    least_split: int | None
    least_join: int | None
    most: int


class Connection(NamedTuple):
    station: str
    arriving: TrainSeries
    leaving: TrainSeries
    least: int
    most: int
    note: str


class Interval(NamedTuple):
    """The directions in the order in which they follow each other."""

    directions: tuple[TrainSeries, ...]
    start: str
    end: str
    tolerance: int


@dataclass(frozen=True, eq=False, kw_only=True)
class Concept:
    """`region` has all its stations, `sections` those with trains, and `stations` those with trains and a number of
    tracks; None stands where that number had to go.

    `trains` is how many set out in the window. `notes` are sentences without their full stop.
    """

    window: Window
    region: Collection[str]
    notes: Sequence[str]
    step: int
    trains: int
    lines: Sequence[ConceptLine]
    sections: Mapping[frozenset[str], SectionStandard]
    stations: Mapping[str, StationStandard | None]
    turns: Sequence[VehicleTurn]
    couplings: Sequence[Coupling]
    connections: Sequence[Connection]
    intervals: Sequence[Interval]

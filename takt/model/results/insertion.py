"""A plan with more trains: those requested, or as many copies as fit."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from takt.model.json_form import json_of
from takt.model.railway.changes import TrainChange
from takt.model.railway.clashes import Clash
from takt.model.railway.plan import PlanRecord
from takt.model.results.outcome import SearchOutcome, Status
from takt.model.results.plan_check import checked
from takt.model.words import clock

ScheduleObjective = Literal["journey", "stop_time", "stops"]
ScheduleMode = Literal["complete", "incremental", "iterative"]


@dataclass(frozen=True, kw_only=True)
class AddedTrain:
    """Its times are seconds after midnight. It takes `delay` seconds longer than the least, and waits at its
    `technical_stops`, where its template need not stop.
    """

    id: str
    template: str
    departure: int
    arrival: int
    delay: int
    technical_stops: tuple[str, ...]


@dataclass(frozen=True, repr=False, kw_only=True)
class InsertionRecord(SearchOutcome):
    """The verified `plan` has the trains of the `draft`, and then those that were `added`.

    The draft's own `conflicts` are left alone. The search is `finished` if it came to an answer, even one that more
    time may improve. It ended early if it was `interrupted` by Ctrl-C or met a `failure`.
    """

    plan: PlanRecord = field(repr=False)
    draft: PlanRecord = field(repr=False)
    added: tuple[AddedTrain, ...] = field(repr=False)
    conflicts: tuple[Clash, ...] = field(repr=False)
    finished: bool
    seconds: float

    @cached_property
    def trackless(self) -> tuple[str, ...]:
        """As in a `PlanCheck`: the search counts a station's tracks, but does not assign them round fixed ones."""
        return checked(self.plan, self.plan, None).trackless if any(self.plan.call_columns.track) else ()

    def to_json(self) -> dict[str, Any]:
        added = [json_of(each, departure=clock(each.departure), arrival=clock(each.arrival)) for each in self.added]
        return json_of(self, "version finished interrupted failure seconds added trackless conflicts", added=added)


@dataclass(frozen=True, kw_only=True)
class RequestOutcome:
    """A request is `met` by these `trains`, proved `impossible` beside those before it, or else `undecided`.

    If it is impossible, the trains `in_conflict` cannot all run under the `rules` at the `places`; all are `minimal`
    unless the time ran out. `remedies` has the seconds by which its `window`, `frequency` or `slack` must widen, for
    each that was found to do; those in `least` are proved least.

    Unless it is met, `in_the_way` has its first conflicts if it runs like its template, and as early as it may.
    """

    id: str
    status: Status
    trains: tuple[str, ...]
    in_conflict: tuple[str, ...]
    rules: tuple[str, ...]
    places: tuple[str, ...]
    in_the_way: tuple[Clash, ...] = field(repr=False)
    minimal: bool
    remedies: Mapping[str, int]
    least: tuple[str, ...]


@dataclass(frozen=True, repr=False, kw_only=True)
class ScheduleRecord(InsertionRecord):
    """The result of `schedule`, with the `requests` by falling priority, and the `changes` to existing trains.

    `cost` is the `objective`, weighted by priority. No plan that meets the same requests costs less than `bound`. The
    status is `optimal` if that is reached and no request is undecided, `unknown` if none is decided, else `feasible`.
    The first valid plan with all these trains took `seconds_to_plan`.
    """

    status: Status
    objective: ScheduleObjective
    mode: ScheduleMode
    cost: int
    bound: int
    requests: tuple[RequestOutcome, ...]
    changes: tuple[TrainChange, ...] = field(repr=False)
    seconds_to_plan: float | None

    @property
    def gap(self) -> float:
        """The share of the cost that is not proved necessary."""
        return (self.cost - self.bound) / (self.cost or 1)

    def to_json(self) -> dict[str, Any]:
        keys = "command status objective mode cost bound gap seconds_to_plan requests changes"
        return super().to_json() | json_of(self, keys, command="schedule")


@dataclass(frozen=True, kw_only=True)
class Capacity:
    """So many `copies` of a `template` fit. They are `complete` if no more were asked for, or are allowed.

    The line is `full` if it is proved that another does not fit, however the copies of this template and those before
    it run. If the time ran out first, that is `undecided`.

    With the other templates' copies where they are, the rules of the `bottleneck`'s places alone stop the next one. One
    more track at one of them fits as many more as `gains` says, and one at each `joint_gain`. The bottleneck is None if
    it was not found in time, and empty if the window itself is too short.
    """

    template: str
    copies: int
    status: Status
    bottleneck: tuple[str, ...] | None
    gains: Mapping[str, int]
    joint_gain: int | None


@dataclass(frozen=True, repr=False, kw_only=True)
class SaturationRecord(InsertionRecord):
    """The result of `saturate`, with the `capacities` by priority."""

    capacities: tuple[Capacity, ...]
    window: tuple[int, int]

    def to_json(self) -> dict[str, Any]:
        window = list(map(clock, self.window))
        return super().to_json() | json_of(self, "command window capacities", command="saturate", window=window)

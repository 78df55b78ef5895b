"""Extractions at a range of thresholds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from takt.model.json_form import json_of
from takt.model.results.conflict import ConflictRecord
from takt.model.results.extraction import ExtractionRecord
from takt.model.results.outcome import SearchOutcome

State = Literal["listed", "hidden", "vanished", "unknown"]


@dataclass(frozen=True, kw_only=True)
class SweepRowRecord:
    """An extraction from the network of this name. `threshold` is the row's minutes on the sweep's first axis.

    `seconds` is the time spent on the row in all runs. It is `resumed` if it stands as the journal had it.
    """

    network: str
    threshold: float
    extraction: ExtractionRecord
    seconds: float
    resumed: bool

    @property
    def finished(self) -> bool:
        """Whether the extraction is complete, or has shown that the remainder alone is infeasible."""
        return self.extraction.complete or self.extraction.remainder_conflict is not None

    @property
    def sizes(self) -> tuple[int, ...]:
        """The number of groups in each conflict; by default each arc is a group."""
        return tuple(len(conflict.groups) for conflict in self.extraction.conflicts)

    def to_json(self) -> dict[str, Any]:
        own = json_of(self, "network threshold seconds finished resumed", seconds=round(self.seconds, 3))
        return own | self.extraction.to_json()


@dataclass(frozen=True, kw_only=True)
class FollowedConflictRecord:
    """A conflict's core, followed through a series. `conflict` is as the highest row that lists it has it.

    `states` has a word for each row: `listed` there; `hidden`, that is still infeasible but not listed; `vanished`;
    or `unknown`, if the sweep was stopped first. `vanishes_at` is the threshold of the first row in which it has
    vanished, if it is proved to stand in the row before.
    """

    label: str
    conflict: ConflictRecord
    states: tuple[State, ...]
    vanishes_at: float | None

    def to_json(self) -> dict[str, Any]:
        return json_of(self, "label states vanishes_at") | self.conflict.to_json()


@dataclass(frozen=True, kw_only=True)
class SweepSeriesRecord:
    """One network's rows along the first axis, rising, with each other axis `at` fixed minutes.

    The least feasible threshold lies above `infeasible_up_to`, and is `feasible_from` at most; each is None if no row
    proves it. `least_feasible` names it when no other step of the network's time lies between.
    `conflicts` has those first that vanish last.
    """

    network: str
    at: Mapping[str, float]
    rows: tuple[SweepRowRecord, ...] = field(repr=False)
    conflicts: tuple[FollowedConflictRecord, ...] = field(repr=False)
    infeasible_up_to: float | None
    feasible_from: float | None
    least_feasible: float | None


@dataclass(frozen=True, repr=False, kw_only=True)
class SweepRecord(SearchOutcome):
    """The result of `sweep`. `axes` names the arc types that were varied; `default` stands for all that are not held.

    If it is not `finished`, it was `interrupted` by Ctrl-C, met a `failure`, or ran out of time.
    """

    axes: tuple[str, ...]
    series: tuple[SweepSeriesRecord, ...]

    @property
    def rows(self) -> tuple[SweepRowRecord, ...]:
        return tuple(row for series in self.series for row in series.rows)

    @property
    def finished(self) -> bool:
        return all(row.finished for row in self.rows)

    def to_json(self) -> dict[str, Any]:
        rows: list[dict[str, Any]] = []
        series = []
        keys = "network at rows infeasible_up_to feasible_from least_feasible conflicts"
        for each in self.series:
            series.append(json_of(each, keys, rows=list(range(len(rows), len(rows) + len(each.rows)))))
            labels = {followed.conflict.core: followed.label for followed in each.conflicts}
            for row in map(SweepRowRecord.to_json, each.rows):
                for conflict in filter(None, [row["remainder_conflict"], *row["conflicts"]]):
                    conflict["label"] = labels[tuple(conflict["core"])]
                rows.append(row)
        return json_of(self, "version finished interrupted failure axes", series=series, rows=rows)

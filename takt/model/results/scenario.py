"""One network of a study, with the results that are known of it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple, get_args

import numpy as np

from takt.model.arc_types import RELAXABLE
from takt.model.checksum import checksum_of
from takt.model.errors import InputError
from takt.model.json_form import json_of
from takt.model.network import Ints, Network
from takt.model.results.conflict import ConflictRecord, conflict_of
from takt.model.results.extraction import ExtractionRecord
from takt.model.results.measures import RankingRecord
from takt.model.results.sweep import SweepRecord
from takt.model.thresholds import Thresholds, threshold_steps

Json = Mapping[str, Any]
Part = Literal["sweep", "extraction", "explanation", "resolution", "optimization"]
PARTS: tuple[Part, ...] = get_args(Part)


class SourceFile(NamedTuple):
    """A file that went into a study. A folder or a pipe has no `sha256`."""

    path: str
    sha256: str | None


@dataclass(frozen=True, eq=False)
class RankedConflict:
    """A conflict as a report lists it. The arcs of `core` have as their `threshold` the minutes that they give.

    `explained` is what `explain` says of it, if that was run. Otherwise a sweep may know where it `vanishes_at`.
    """

    rank: int
    core: Network
    explained: Json | None = None
    vanishes_at: float | None = None

    @property
    def gone_at(self) -> float | None:
        """A threshold at which it is known to have vanished."""
        return self.vanishes_at if self.explained is None else (self.explained["threshold_bounds"] or [None])[-1]


@dataclass(frozen=True)
class ConflictList:
    """The conflicts of a scenario, the most significant first as far as that is known, and the part they are `of`."""

    of: Part
    extraction: ExtractionRecord
    conflicts: tuple[RankedConflict, ...]
    unmasked: tuple[RankedConflict, ...] = ()

    @property
    def status(self) -> str:
        """An extraction calls a conflict in its remainder unresolvable, even if its arcs can give way."""
        stuck = self.extraction.remainder_conflict
        return "conflicts" if stuck and stuck.network.arc_columns.of_type(*RELAXABLE).any() else self.extraction.status

    @property
    def complete(self) -> bool:
        return self.extraction.complete

    @property
    def thresholds(self) -> Thresholds:
        return self.extraction.thresholds


@dataclass(eq=False, kw_only=True)
class Scenario:
    """`results` has each part's JSON. What is derived from them is kept, so they must be complete before it is asked.

    `sources` names the files of saved parts, and `made_by` the commands that found them. `unconfirmed` counts the
    saved conflicts that there was no time to prove again. The study has itself `searched` for some parts, and
    `missed` those that were due but never began. It `has_borrowed_resolution` if that part's timetable comes from
    another part, or is the `start`.
    """

    name: str
    network: Network
    # Whether saved results have put the old model in the place of the network that was given.
    is_old_model: bool = False
    file: SourceFile | None = None
    start: dict[str, int] | None = None
    results: dict[Part, Json] = field(default_factory=dict)
    sources: dict[Part, SourceFile] = field(default_factory=dict)
    made_by: dict[str, str] = field(default_factory=dict)
    unconfirmed: int = 0
    searched: list[Part] = field(default_factory=list)
    missed: list[Part] = field(default_factory=list)
    has_borrowed_resolution: bool = False
    # Of measures. One that has no source was made by the study.
    ranking: RankingRecord | None = None
    ranking_source: SourceFile | None = None
    # The search leaves its sweep here, which saves reading the JSON back.
    sweep: SweepRecord | None = None
    # Those of the parts `extraction` and `explanation`, read from their JSON once it is final.
    extractions: dict[Part, ExtractionRecord] = field(default_factory=dict)
    # The lowest row of a sweep is listed unless it has one at these.
    thresholds: Thresholds = field(default_factory=Thresholds)

    def found(self, part: Part, result: Json, sweep: SweepRecord | None) -> None:
        """Take the result of the study's own search, in place of that of an earlier try."""
        self.results[part], self.sweep = result, sweep or self.sweep
        if part in self.missed:
            self.missed.remove(part)
            self.searched.append(part)

    def is_finished(self, part: Part) -> bool:
        """Whether its search ran to an answer. One that improves until its time limit does."""
        result = self.results[part]
        if result.get("interrupted") is True or result.get("failure"):
            return False
        if part == "sweep":
            return self.sweep is not None and self.sweep.finished
        if part == "extraction":
            return bool(result["complete"] or result.get("remainder_conflict"))
        if part == "optimization":
            return bool(result["finished"] and result["status"] != "unknown")
        return bool(result["complete" if part == "resolution" else "finished"])

    @property
    def checksum(self) -> str:
        return checksum_of(self.network)

    @property
    def resolved(self) -> Json | None:
        """The resolution, if it has a timetable."""
        resolution = self.results.get("resolution")
        return resolution if resolution is not None and resolution["timetable"] is not None else None

    @property
    def conflicts(self) -> tuple[RankedConflict, ...]:
        return () if self.listing is None else self.listing.conflicts

    @cached_property
    def listing(self) -> ConflictList | None:
        """From the best source that came to any finding."""
        found = next((each for each in self.listings() if each.status != "unknown"), None)
        return found or next(self.listings(), None)

    def swept(self, thresholds: Thresholds) -> ExtractionRecord | None:
        """The sweep's row at these thresholds."""
        rows = () if self.sweep is None else self.sweep.rows
        return next((row.extraction for row in rows if row.extraction.thresholds == thresholds), None)

    def core_of(self, conflict: Json) -> Network:
        """Of a conflict that says itself how many minutes its arcs have `given`."""
        given, network = np.zeros(len(self.network.arcs), dtype=np.int64), self.network
        minutes = conflict.get("given", {})
        given[self.rows(minutes)] = np.rint(np.array(list(minutes.values())) * network.steps_per_minute)
        return self._core(conflict["core"], given)

    def rows(self, arcs: Iterable[str]) -> Ints:
        try:
            return np.array([self.network.arc_columns.position[arc] for arc in arcs], dtype=np.int64)
        except KeyError as error:
            raise InputError(f"it has the arc '{error.args[0]}', which the network lacks") from None

    def to_json(self) -> dict[str, Any]:
        path, sha256 = self.file or (None, None)
        parts = {part: self.results.get(part) for part in PARTS}
        model: dict[str, Any] = {"old_model": True} if self.is_old_model else {}
        model |= {"measures": self.ranking} if self.ranking else {}
        return json_of(self, "name file file_sha256 checksum made_by", file=path, file_sha256=sha256, **model, **parts)

    def listings(self) -> Iterator[ConflictList]:
        """From each source, the best first."""
        if (explanation := self.results.get("explanation")) is not None:
            yield self._explained(explanation)
        if "extraction" in self.results:
            yield self._extracted("extraction", self.extractions["extraction"])
        if self.sweep is not None:
            rows = filter(None, [self.swept(self.thresholds), *(row.extraction for row in self.sweep.rows)])
            yield from (self._extracted("sweep", row) for row in rows)

    def _core(self, arcs: Iterable[str], given: Ints) -> Network:
        rows = np.unique(self.rows(arcs))
        if not len(rows):
            raise InputError("it has a conflict without arcs")
        return conflict_of((rows, rows), self.network, given).network

    def _explained(self, explanation: Json) -> ConflictList:
        extraction = self.extractions["explanation"]
        given = threshold_steps(self.network, extraction.thresholds)

        def listed(items: list[Json], first: int) -> tuple[RankedConflict, ...]:
            ranked = sorted(items, key=lambda item: item["rank"])
            return tuple(
                RankedConflict(rank, self._core(item["core"], given), item) for rank, item in enumerate(ranked, first)
            )

        conflicts = listed(list(filter(None, [explanation["remainder_conflict"], *explanation["conflicts"]])), 1)
        unmasked = listed(explanation["unmasked"], len(conflicts) + 1)
        return ConflictList("explanation", extraction, conflicts, unmasked)

    def _extracted(self, part: Part, extraction: ExtractionRecord) -> ConflictList:
        """Ranked by how long they last in the sweep, where it followed them, and then the smallest first."""
        sweep = self.sweep
        followed = sweep.series[0].conflicts if sweep is not None and sweep.axes == ("default",) else ()
        lasting: Mapping[tuple[str, ...], int] = {each.conflict.core: place for place, each in enumerate(followed)}
        gone = {each.conflict.core: each.vanishes_at for each in followed}
        found: list[ConflictRecord] = list(filter(None, [extraction.remainder_conflict, *extraction.conflicts]))
        found.sort(key=lambda conflict: (lasting.get(conflict.core, len(lasting)), len(conflict.core)))
        conflicts = tuple(
            RankedConflict(rank, conflict.network.subnetwork(conflict.core), vanishes_at=gone.get(conflict.core))
            for rank, conflict in enumerate(found, 1)
        )
        return ConflictList(part, extraction, conflicts)

"""The significant conflicts of a network."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from takt.model.groups import GroupBy
from takt.model.json_form import json_of
from takt.model.network import Network, Texts
from takt.model.results.conflict import ConflictRecord
from takt.model.results.outcome import SearchOutcome, Status
from takt.model.results.shift import Shift
from takt.model.results.tracks import TracksOfTimetable
from takt.model.thresholds import Thresholds


@dataclass(frozen=True, repr=False, kw_only=True)
class ExtractionRecord(SearchOutcome, TracksOfTimetable):
    """The result of `extract_conflicts`.

    `status` is `feasible` if the relaxed network has a timetable, `conflicts` if it has none, `unresolvable` if no
    relaxation could give it one, and `unknown` if the search was stopped before it could tell.

    When `complete`, `witness` meets every relaxed arc outside the conflicts; when unresolvable, those that cannot be
    relaxed. Otherwise the search was `interrupted` by Ctrl-C, met a `failure`, or ran out of time.

    `timetable` is the best one found, complete or not, or None if there was none yet. `open_arcs` are the ids of the
    arcs that a witness must meet and that it breaks, and `broken_arcs` is their number.

    If the remainder alone is infeasible, no choice of groups can help. Then the status is `unresolvable`, there are no
    `conflicts`, and `remainder_conflict` is the reason.

    `shift` says how far the timetable is from the times of a drawing or of [times].

    `statistics` has the search's seconds and calls by phase, and what became of its cores, as in the JSON.
    """

    status: Status
    conflicts: tuple[ConflictRecord, ...]
    complete: bool
    witness: dict[str, int] | None = field(repr=False)
    broken_arcs: int | None
    remainder_conflict: ConflictRecord | None
    thresholds: Thresholds
    group_by: GroupBy
    remainder: Texts
    timetable: dict[str, int] | None = field(default=None, repr=False)
    open_arcs: Texts = field(default=(), repr=False)
    shift: Shift | None = field(default=None, repr=False)
    statistics: Mapping[str, Any] | None = field(default=None, compare=False, repr=False)
    # For putting the open arcs into words.
    _network: Network | None = field(default=None, compare=False, repr=False)
    # Whether it goes on from a saved result under the old model, so that its JSON must be read under that too.
    _of_old_model: bool = field(default=False, compare=False, repr=False)

    def to_json(self) -> dict[str, Any]:
        return json_of(
            self,
            "version status complete broken_arcs interrupted failure thresholds group_by remainder remainder_conflict "
            "conflicts open_arcs statistics shift witness timetable platforms section_tracks",
            **({"old_model": True} if self._of_old_model else {}),
        )


def not_begun(thresholds: Thresholds, group_by: GroupBy, remainder: Texts) -> ExtractionRecord:
    return ExtractionRecord(
        status="unknown",
        conflicts=(),
        complete=False,
        witness=None,
        broken_arcs=None,
        remainder_conflict=None,
        thresholds=thresholds,
        group_by=group_by,
        remainder=remainder,
    )

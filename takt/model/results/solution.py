"""A timetable, or the proof that there is none."""

from dataclasses import dataclass, field
from typing import Any

from takt.model.json_form import json_of
from takt.model.results.conflict import ConflictRecord
from takt.model.results.outcome import SearchOutcome, Status
from takt.model.results.shift import Shift
from takt.model.results.tracks import TracksOfTimetable


@dataclass(frozen=True, repr=False, kw_only=True)
class SolutionRecord(SearchOutcome, TracksOfTimetable):
    """The result of `solve`: `feasible` with a `timetable`, `infeasible` with a `conflict`, or `unknown`.

    When unknown, `broken_arcs` says how many arcs the best timetable breaks, if there was one, and the search was
    `interrupted` by Ctrl-C, met a `failure`, or ran out of time.

    `shift` says how far the times have moved from a drawing, or from those that they were to keep close to.
    """

    status: Status
    timetable: dict[str, int] | None = field(repr=False)
    conflict: ConflictRecord | None
    broken_arcs: int | None
    shift: Shift | None = field(default=None, repr=False)

    def to_json(self) -> dict[str, Any]:
        return json_of(
            self, "version status broken_arcs interrupted failure conflict shift timetable platforms section_tracks"
        )

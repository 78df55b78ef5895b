"""An optimised timetable with its objective and bound."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from takt.model.json_form import json_of
from takt.model.results.conflict import ConflictRecord
from takt.model.results.outcome import SearchOutcome, Status
from takt.model.results.shift import Shift
from takt.model.results.tracks import TracksOfTimetable


@dataclass(frozen=True, repr=False, kw_only=True)
class OptimizationRecord(SearchOutcome, TracksOfTimetable):
    """The result of `optimize`: `optimal` (proved) or `feasible` with a verified `timetable`, `infeasible` with a
    `conflict`, or `unknown`, when `broken_arcs` says how many arcs the best timetable breaks, if there was one.

    The `objective` is the quantity that `minimised` names, plus the cost of the trainsets and of the `shift`, which
    is as in a `Solution`. No timetable's is below `bound`, and `start_objective` is that of the start, if it met every
    arc. Durations are in steps.

    `weighted_slack` is by the arcs' own weights. Where the network has demand, `travel_time` is that of its
    `passengers` on their shortest paths, with the change penalty for each of their `transfers`; `unrouted` has the
    origin, destination and number of those who have no path.

    `trainsets` is by line, or by lines that share vehicles, and None without turnarounds. `uncounted_trainsets` gives
    the reason for each that could not be counted. `hierarchy` has the groups and steps of that method, as in the JSON.
    `notes` are sentences that the user should read.

    `finished` is false in the results that `on_timetable` gets. The search ended early if it was `interrupted` by
    Ctrl-C or met a `failure`.
    """

    status: Status
    timetable: dict[str, int] | None = field(repr=False)
    conflict: ConflictRecord | None
    minimised: Literal["weighted_slack", "travel_time"]
    objective: float | None
    bound: float | None
    start_objective: float | None = None
    weighted_slack: float | None
    travel_time: float | None = None
    passengers: float | None = None
    transfers: float | None = None
    unrouted: tuple[tuple[str, str, float], ...] = field(default=(), repr=False)
    trainsets: dict[str, int] | None = None
    uncounted_trainsets: dict[str, str] = field(default_factory=dict)
    hierarchy: dict[str, Any] | None = field(default=None, repr=False)
    notes: tuple[str, ...]
    broken_arcs: int | None
    finished: bool
    seconds: float
    options: Mapping[str, Any]
    shift: Shift | None = field(default=None, repr=False)

    @property
    def gap(self) -> float | None:
        """The share of the objective that might still be saved, as far as the bound can tell."""
        if self.objective is None or self.bound is None:
            return None
        return (self.objective - self.bound) / self.objective if self.objective else 0.0

    def to_json(self) -> dict[str, Any]:
        return json_of(
            self,
            "version command status minimised objective bound gap start_objective weighted_slack travel_time "
            "passengers transfers unrouted trainsets uncounted_trainsets hierarchy notes broken_arcs finished "
            "interrupted failure seconds options conflict shift timetable platforms section_tracks",
            command="optimize",
            unrouted=[dict(zip(("origin", "destination", "passengers"), row, strict=True)) for row in self.unrouted],
        )

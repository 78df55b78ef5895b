"""What a check returns."""

from dataclasses import dataclass, field
from math import inf
from typing import Any, Literal

from takt.model.json_form import json_of
from takt.model.results.outcome import Status

ViolationKind = Literal[
    "time", "track", "broken_arc", "overfull", "membership", "feasible", "not_minimal", "status", "figure", "reason"
]


@dataclass(frozen=True, kw_only=True)
class Violation:
    """One thing that is wrong, with the ids it concerns. `conflict`, and the `row` of a sweep, count from 1."""

    kind: ViolationKind
    message: str
    arcs: tuple[str, ...] = ()
    events: tuple[str, ...] = ()
    conflict: int | None = None
    row: int | None = None
    # The steps by which an arc is missed. Any other violation is worse.
    _miss: float = field(default=inf, compare=False, repr=False)


@dataclass(frozen=True, kw_only=True)
class CheckResult:
    """`confirmed` has, in words, the claims that were found true, and `unchecked` those that were not decided.

    `weighted_slack` is that of a timetable with a time for every event, and otherwise None. So are the `minutes`
    and the `cost` of relaxation, for a resolution. `notes` say if the old model was taken, or tracks were chosen.
    """

    violations: tuple[Violation, ...]
    confirmed: tuple[str, ...]
    unchecked: tuple[str, ...]
    weighted_slack: float | None
    interrupted: bool
    minutes: float | None = None
    cost: float | None = None
    notes: tuple[str, ...] = field(default=(), repr=False)

    @property
    def status(self) -> Status:
        """Valid only if everything was checked."""
        if self.violations:
            return "invalid"
        return "unknown" if self.unchecked else "valid"

    def to_json(self) -> dict[str, Any]:
        return json_of(
            self, "version status violations confirmed unchecked weighted_slack minutes cost interrupted notes"
        )

"""A draft re-timed for fewer conflicts."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from takt.model.json_form import json_of
from takt.model.railway.changes import TrainChange
from takt.model.railway.plan import PlanRecord
from takt.model.results.outcome import SearchOutcome, Status
from takt.model.results.plan_check import PlanCheck

ConflictMeasure = Literal["seconds", "count"]


@dataclass(frozen=True, repr=False, kw_only=True)
class DeconflictionRecord(SearchOutcome):
    """The result of `deconflict`: the verified `plan`, with the checks of the draft `before` and of it `after`.

    `conflicts` is what the `objective` counts: seconds or conflicts, each on all its days. No plan has fewer than
    `bound`. If this one has just so many, no such plan has less deviation than `deviation_bound`, which is otherwise
    None. The status is `optimal` if both bounds are met, and else `feasible`. It is `unknown`, and the plan is the
    draft, if the search was stopped before it met the user's precedences.

    `changes` has each train that moved, the furthest first. The search ended early if it was `interrupted` by Ctrl-C
    or met a `failure`.
    """

    status: Status
    objective: ConflictMeasure
    conflicts: int
    deviation: int
    bound: int
    deviation_bound: int | None
    plan: PlanRecord = field(repr=False)
    draft: PlanRecord = field(repr=False)
    before: PlanCheck = field(repr=False)
    after: PlanCheck = field(repr=False)
    changes: tuple[TrainChange, ...] = field(repr=False)
    seconds: float
    options: Mapping[str, Any] = field(repr=False)

    def to_json(self) -> dict[str, Any]:
        totals = "conflict_seconds conflict_count"
        return json_of(
            self,
            "version command status objective conflicts bound deviation deviation_bound interrupted failure seconds",
            command="deconflict",
            **json_of(self.after, totals),
            before=json_of(self.before, totals),
            options=self.options,
            changes=self.changes,
            violations=self.after.violations,
        )

"""The significant conflicts of a draft."""

from dataclasses import dataclass, field
from functools import cached_property

from takt.model.railway.changes import TrainChange
from takt.model.railway.clashes import Clash, clashes
from takt.model.railway.plan import PlanRecord
from takt.model.results.outcome import SearchOutcome, Status


@dataclass(frozen=True, kw_only=True)
class TrainConflictRecord:
    """`trains` that no times within the `threshold` reconcile, though some do as soon as any one of them is left out.

    `plan` has just these trains. Once it is `examined`, `least_threshold` is the least at which the conflict vanishes,
    or None if none up to 12 hours does. `least_minutes` is the least deviation that resolves it, or None while that is
    open. Each of the `ways_out` has the changes of verified times for these trains alone. All figures are minutes.
    """

    trains: tuple[str, ...]
    threshold: float
    plan: PlanRecord = field(compare=False, repr=False)
    examined: bool = False
    least_threshold: float | None = None
    least_minutes: float | None = None
    ways_out: tuple[tuple[TrainChange, ...], ...] = field(default=(), repr=False)
    _cheapest: PlanRecord | None = field(default=None, compare=False, repr=False)

    @cached_property
    def clashes(self) -> tuple[Clash, ...]:
        """Those of the draft among these trains."""
        return tuple(each for each in clashes(self.plan) if not each.accepted)


@dataclass(frozen=True, repr=False, kw_only=True)
class PlanExtractionRecord(SearchOutcome):
    """The result of `extract_train_conflicts`. The status is `feasible`, `conflicts`, or `unknown` if it was stopped.

    When `complete`, the `witness` has times within the threshold at which all trains outside the conflicts are clear
    of each other. When `finished`, no figure that was asked for is open either. Otherwise the search was `interrupted`
    by Ctrl-C, met a `failure`, or ran out of time.
    """

    status: Status
    conflicts: tuple[TrainConflictRecord, ...]
    threshold: float
    complete: bool
    finished: bool
    witness: PlanRecord | None = field(repr=False)

"""From what a search found to its verified result, for networks with and without a period alike."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple, Protocol, get_args

import numpy as np

from takt.model.arc_types import ARC_TYPES
from takt.model.network import Ints, Network
from takt.model.results.conflict import ConflictRecord, conflict_of
from takt.model.results.optimization import OptimizationRecord
from takt.model.results.outcome import Status
from takt.model.results.resolution import ReasonKind, RelaxedArcRecord, ResolutionRecord, tidy
from takt.model.results.solution import SolutionRecord
from takt.model.trainsets import trainsets
from takt.mus.task import FoundConflict
from takt.solvers.settings import Settings
from takt.solvers.stream import Stoppable, StoppableSearch
from takt.verify.timetable import steps_allowed, steps_given, unrelaxed_broken_arcs, verified_timetable, widened_rules


class Reason(NamedTuple):
    """`links`, of which `row` is one, are a minimal conflict when each gives way by its steps in `given`."""

    row: int
    links: Ints
    given: Ints

    def kind(self, steps: Ints) -> ReasonKind:
        """What it proves about a timetable in which each link of the graph gives way by its `steps`."""
        is_own = self.links == self.row
        if (self.given < steps[self.links])[~is_own].any():
            return "shared"
        return "forced_in_full" if self.given[is_own][0] + 1 >= steps[self.row] else "forced"

    def strength(self, steps: Ints) -> int:
        return get_args(ReasonKind).index(self.kind(steps))


def solution_record(
    network: Network, times: Ints | None, conflict: ConflictRecord | None, broken_arcs: int | None, ending: Stoppable
) -> SolutionRecord:
    """`times` must meet every arc as written. Without them, `broken_arcs` counts those of the best attempt."""
    timetable = None if times is None else verified_timetable(network, times, unrelaxed_broken_arcs(network, times))
    return SolutionRecord(
        status="infeasible" if conflict else "unknown" if times is None else "feasible",
        timetable=timetable,
        conflict=conflict,
        broken_arcs=broken_arcs if times is None else 0,
        interrupted=ending.interrupted,
        failure=ending.failure,
    )


def optimization_record(
    solution: SolutionRecord,
    objective: float | None,
    bound: float | None,
    *,
    is_optimal: bool,
    notes: tuple[str, ...],
    options: Mapping[str, Any],
    settings: Settings,
) -> OptimizationRecord:
    """A finished result whose objective is the weighted slack. It has no figures on passengers or trainsets."""
    return OptimizationRecord(
        **vars(replace(solution, status="optimal") if solution.status == "feasible" and is_optimal else solution),
        minimised="weighted_slack",
        objective=objective,
        bound=objective if objective is None or is_optimal else bound,
        weighted_slack=objective,
        notes=notes,
        finished=True,
        seconds=settings.seconds_spent(),
        options=options,
    )


class RelaxationSearch(StoppableSearch):
    """`is_resolvable` says that the rigid arcs have a timetable, and `complete` that all outside the conflicts have.

    `first_at` is when the first timetable was found.
    """

    is_resolvable = complete = False
    first_at: float | None = None


class BestRelaxation(Protocol):
    """The best `times`, a lower `bound` on the cost, and the `reasons` by arc row."""

    times: Ints | None
    reasons: dict[int, Reason]

    @property
    def bound(self) -> float: ...

    def is_optimal(self) -> bool: ...


def resolution_record(
    network: Network,
    search: RelaxationSearch,
    best: BestRelaxation,
    conflicts: tuple[ConflictRecord, ...],
    *,
    caps: Mapping[str, float],
    options: Mapping[str, Any],
    settings: Settings,
) -> ResolutionRecord:
    """With `conflicts`, any times are only a witness for the other arcs, and no resolution."""
    times = None if conflicts else best.times
    status: Status = "unknown" if not conflicts else "over_caps" if search.is_resolvable else "unresolvable"
    timetable, arcs = None, tuple[RelaxedArcRecord, ...]()
    if times is not None:
        status = "optimal" if best.is_optimal() else "feasible"
        broken = widened_rules(network, steps_allowed(network, caps)).broken(times)
        timetable = verified_timetable(network, times, broken)
        arcs = _relaxed_arcs(network, steps_given(network, times), best.reasons)
    cost = None if times is None else tidy(sum(each.cost for each in arcs))
    first_at = None if conflicts else search.first_at
    return ResolutionRecord(
        status=status,
        timetable=timetable,
        relaxed=arcs,
        minutes=None if times is None else tidy(sum(each.minutes for each in arcs)),
        cost=cost,
        bound=cost if cost is None or status == "optimal" else tidy(best.bound),
        trainsets=trainsets(network, times) if times is not None and network.periodic else None,
        conflicts=conflicts,
        complete=search.complete,
        interrupted=search.interrupted,
        failure=search.failure,
        caps=caps,
        options=options,
        seconds=settings.seconds_spent(),
        seconds_to_first_timetable=None if first_at is None else round(first_at - settings.began, 3),
        _network=network,
    )


def _relaxed_arcs(network: Network, steps: Ints, reasons: Mapping[int, Reason]) -> tuple[RelaxedArcRecord, ...]:
    arcs, found, given = network.arc_columns, [], np.zeros_like(steps)
    for row in np.flatnonzero(steps).tolist():
        conflict = kind = None
        if (reason := reasons.get(row)) is not None:
            given[reason.links] = reason.given
            conflict, kind = conflict_of(FoundConflict(reason.links, reason.links), network, given), reason.kind(steps)
        minutes = int(steps[row]) / network.steps_per_minute
        found.append(
            RelaxedArcRecord(
                arc=arcs.id[row],
                type=ARC_TYPES[arcs.type[row]],
                minutes=tidy(minutes),
                cost=tidy(minutes * float(arcs.relax_cost[row])),
                reason=conflict,
                reason_kind=kind,
            )
        )
    return tuple(sorted(found, key=lambda each: (-each.cost, -each.minutes)))

"""Resolving a network: from its caps to costs, and from the search's times to a verified result."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from takt.model.arc_types import ARC_TYPES, RELAXABLE
from takt.model.caps import cap_steps
from takt.model.interruption import interruption_put_off
from takt.model.network import Ints, Network
from takt.model.progress import Progress
from takt.model.results.conflict import conflict_of
from takt.model.results.outcome import Status
from takt.model.results.resolution import RelaxedArcRecord, ResolutionRecord, tidy
from takt.model.trainsets import trainsets
from takt.mus.task import FoundConflict
from takt.planning.periodic.costs import relaxation_costs
from takt.planning.periodic.resolving.closeness import ReferenceTimes, resolve_nearby
from takt.planning.periodic.resolving.reason import Reason
from takt.planning.periodic.resolving.resolver import Resolver
from takt.solvers.clock import monotonic
from takt.solvers.settings import Settings
from takt.verify.timetable import steps_allowed, steps_given, verified_timetable, widened_rules


def resolve_periodic(
    network: Network,
    caps: Mapping[str, float],
    options: Mapping[str, Any],
    settings: Settings,
    progress: Callable[[Progress], None] | None,
    *,
    began: float,
    start: Ints | None,
    known: Ints | None,
    reference: ReferenceTimes | None,
) -> ResolutionRecord:
    """`start` and `known` are as in `Resolver.run`, but a `reference` replaces the start.

    The `options`, and when the call `began`, are for the record.
    """
    allowed = cap_steps(network, caps)
    costs = relaxation_costs(network, allowed, network.arc_columns.relax_cost / network.steps_per_minute)
    rigid = ~network.arc_columns.of_type(*RELAXABLE)
    if reference is not None:
        search = resolve_nearby(reference, costs, rigid, allowed, settings, progress, known)
    else:
        search = Resolver(costs, rigid, settings, progress)
        search.run(start, known)

    with interruption_put_off() as noticed:
        incumbent = search.incumbent
        status: Status = "over_caps" if search.is_resolvable else "unresolvable"
        timetable, arcs = None, tuple[RelaxedArcRecord, ...]()
        if incumbent.times is not None:
            status = "optimal" if incumbent.is_optimal() else "feasible"
            broken = widened_rules(network, steps_allowed(network, caps)).broken(incumbent.times)
            timetable = verified_timetable(network, incumbent.times, broken)
            arcs = relaxed_arcs(network, steps_given(network, incumbent.times), incumbent.reasons)
        elif not search.conflicts:
            status = "unknown"
        cost = None if timetable is None else tidy(sum(each.cost for each in arcs))
        return ResolutionRecord(
            status=status,
            timetable=timetable,
            relaxed=arcs,
            minutes=None if timetable is None else tidy(sum(each.minutes for each in arcs)),
            cost=cost,
            bound=cost if cost is None or status == "optimal" else tidy(incumbent.bound),
            trainsets=None if incumbent.times is None else trainsets(network, incumbent.times),
            conflicts=tuple(conflict_of(found, network, allowed) for found in search.conflicts),
            complete=search.complete,
            interrupted=search.interrupted or noticed.is_set(),
            failure=search.failure,
            caps=caps,
            options=options if reference is None else {**options, "keep_close": True},
            seconds=round(monotonic() - began, 3),
            seconds_to_first_timetable=None if search.first_at is None else round(search.first_at - began, 3),
            _network=network,
        )


def relaxed_arcs(network: Network, steps: Ints, reasons: Mapping[int, Reason]) -> tuple[RelaxedArcRecord, ...]:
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

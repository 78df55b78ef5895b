"""A timetable for an infeasible network, at the least cost in relaxation, with the reason for each minute."""

from collections.abc import Callable, Mapping
from math import isinf

import numpy as np

from takt.api.results import Resolution, public
from takt.api.start import checked_start, own_start, start_times
from takt.api.timetable import verified_timetable
from takt.model.arc_types import ARC_TYPES, RELAXABLE
from takt.model.caps import CapsLike, cap_steps, caps_by_type
from takt.model.errors import InputError
from takt.model.interruption import interruption_put_off
from takt.model.network import Ints, Network, require_network
from takt.model.progress import Progress
from takt.model.results.conflict import conflict_of
from takt.model.results.outcome import Status
from takt.model.results.resolution import RelaxedArcRecord, ResolutionRecord, tidy
from takt.model.trainsets import trainsets
from takt.mus.task import Found
from takt.planning.periodic.costs import relaxation_costs
from takt.planning.periodic.resolving.closeness import Earlier, resolve_nearby
from takt.planning.periodic.resolving.reason import Reason
from takt.planning.periodic.resolving.resolver import Resolver
from takt.solvers.clock import monotonic
from takt.solvers.settings import checked_settings
from takt.verify.timetable import steps_allowed, steps_given, widened_rules


def resolve(
    network: Network,
    *,
    caps: CapsLike = None,
    start: Mapping[str, int] | None = None,
    keep_close: bool = False,
    time_limit: float = 60,
    jobs: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
) -> Resolution:
    """Find the timetable for which the relaxable arcs give way least, each minute weighted by its `relax_cost`.

    `caps` limits the minutes of each arc: a number for all types, or a mapping from type to minutes with the key
    `default` for the rest. A type without a cap may give any number of minutes. Thresholds play no part.

    The search starts from the network alone, or polishes the times in `start`, which need not meet any arc. It improves
    until the time limit, in seconds, unless it proves its timetable optimal. Ctrl-C keeps the best one so far. Even
    with no time, it is no worse than `start` or the network's own times, if they meet the rigid arcs and the caps.

    `keep_close` prefers, among equally cheap timetables, those near the start or else near the network's own times.
    """
    began = monotonic()
    require_network(network)
    if time_limit is None or (isinstance(time_limit, float) and isinf(time_limit)):
        raise InputError("resolving improves until its time limit, so it needs one")
    settings = checked_settings(time_limit, jobs, seed, "fast", None)
    by_type = caps_by_type(caps)
    options = {
        "time_limit": float(time_limit),
        "jobs": settings.jobs,
        "seed": settings.seed,
        "start": start is not None,
    }
    if not network.periodic:
        from takt.api import unperiodic

        unperiodic.refuse(a_start=start, keeping_close=keep_close)
        return public(Resolution, unperiodic.resolve(network, by_type, options, settings, progress))
    allowed = cap_steps(network, by_type)
    costs = relaxation_costs(network, allowed, network.arc_columns.relax_cost / network.steps_per_minute)
    rigid = ~network.arc_columns.of_type(*RELAXABLE)
    first = None if start is None else checked_start(network, start).times
    if start is None and not keep_close:
        known = start_times(network, None)  # It warns of times that go unused.
    else:
        known = None if (own := own_start(network)) is None else own.times
    if keep_close:
        search = resolve_nearby(Earlier(network, start), costs, rigid, allowed, settings, progress, known)
    else:
        search = Resolver(costs, rigid, settings, progress)
        search.run(first, known)

    with interruption_put_off() as noticed:
        findings = search.findings
        status: Status = "over_caps" if search.is_resolvable else "unresolvable"
        timetable, arcs = None, tuple[RelaxedArcRecord, ...]()
        if findings.times is not None:
            status = "optimal" if findings.is_optimal() else "feasible"
            broken = widened_rules(network, steps_allowed(network, by_type)).broken(findings.times)
            timetable = verified_timetable(network, findings.times, broken)
            arcs = relaxed_arcs(network, steps_given(network, findings.times), findings.reasons)
        elif not search.conflicts:
            status = "unknown"
        cost = None if timetable is None else tidy(sum(each.cost for each in arcs))
        record = ResolutionRecord(
            status=status,
            timetable=timetable,
            relaxed=arcs,
            minutes=None if timetable is None else tidy(sum(each.minutes for each in arcs)),
            cost=cost,
            bound=cost if cost is None or status == "optimal" else tidy(findings.bound),
            trainsets=None if findings.times is None else trainsets(network, findings.times),
            conflicts=tuple(conflict_of(found, network, allowed) for found in search.conflicts),
            complete=search.complete,
            interrupted=search.interrupted or noticed.is_set(),
            failure=search.failure,
            caps=by_type,
            options=options | ({"keep_close": True} if keep_close else {}),
            seconds=round(monotonic() - began, 3),
            seconds_to_first_timetable=None if search.first_at is None else round(search.first_at - began, 3),
            _network=network,
        )
        return public(Resolution, record)


def relaxed_arcs(network: Network, steps: Ints, reasons: Mapping[int, Reason]) -> tuple[RelaxedArcRecord, ...]:
    arcs, found, given = network.arc_columns, [], np.zeros_like(steps)
    for row in np.flatnonzero(steps).tolist():
        conflict = kind = None
        if (reason := reasons.get(row)) is not None:
            given[reason.links] = reason.given
            conflict, kind = conflict_of(Found(reason.links, reason.links), network, given), reason.kind(steps)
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

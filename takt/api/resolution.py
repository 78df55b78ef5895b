"""A timetable for an infeasible network, at the least cost in relaxation, with the reason for each minute."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from math import isinf
from typing import Any, Literal

import numpy as np

from takt.api.conflict import Conflict, conflict_of
from takt.api.start import checked_start, own_start, start_times
from takt.api.timetable import verified_timetable
from takt.model.arc_types import ARC_TYPES, RELAXABLE
from takt.model.caps import CapsLike, cap_steps, caps_by_type
from takt.model.errors import InputError, TaktError
from takt.model.interruption import interruption_put_off
from takt.model.network import Ints, Network, require_network
from takt.model.progress import Progress
from takt.model.thresholds import Thresholds, relaxed
from takt.model.trainsets import trainsets
from takt.mus.task import Found
from takt.planning.periodic.costs import relaxation_costs
from takt.planning.periodic.resolving.closeness import Earlier, resolve_nearby
from takt.planning.periodic.resolving.reason import Reason, ReasonKind
from takt.planning.periodic.resolving.resolver import Resolver
from takt.report.resolution_text import relaxed_lines, resolution_sentences
from takt.solvers.clock import monotonic
from takt.solvers.settings import checked_settings
from takt.verify.timetable import steps_allowed, steps_given, widened_rules

Status = Literal["optimal", "feasible", "unresolvable", "over_caps", "unknown"]


@dataclass(frozen=True, kw_only=True)
class RelaxedArc:
    """An arc that gives way by `minutes`, which `cost` its `relax_cost` each.

    `reason` is a minimal conflict that contains it, or None if none was found. `reason_kind` says how much it proves:

    - `forced_in_full`: it stands with the other arcs relaxed as in the result, even if this one gives one step less.
    - `forced`: it stands with the other arcs relaxed as in the result, and this one as written.
    - `shared`: it stands with all arcs as written, so one of them must give way, though not necessarily this one.

    In `reason.network`, each arc's `threshold` is the minutes that it gives within the conflict.
    """

    arc: str
    type: str
    minutes: float
    cost: float
    reason: Conflict | None = field(repr=False)
    reason_kind: ReasonKind | None

    def to_json(self) -> dict[str, Any]:
        own = {"arc": self.arc, "type": self.type, "minutes": self.minutes, "cost": self.cost}
        return own | {"reason_kind": self.reason_kind, "reason": self.reason and _conflict_json(self.reason)}


@dataclass(frozen=True, kw_only=True)
class Resolution:
    """The result of `resolve`.

    With a `timetable`, the status is `optimal` if its `cost` is proved least, and else `feasible`. No timetable
    within the caps costs less than `bound`. `relaxed` has the arcs that give way, the dearest first, and `minutes`
    is their sum. `trainsets` counts the vehicles by line, where turnarounds are modelled.

    Without one, the status is `unresolvable` if no relaxation helps, and `over_caps` if none within the caps does;
    `conflicts` then proves it, and `complete` says that all arcs outside them have a timetable. It is `unknown` if
    the search was `interrupted` by Ctrl-C, met a `failure` or ran out of time before it could tell.

    `caps` has the minutes of each type that has a cap, and `options` the other settings of the search.
    """

    status: Status
    timetable: dict[str, int] | None = field(repr=False)
    relaxed: tuple[RelaxedArc, ...] = field(repr=False)
    minutes: float | None
    cost: float | None
    bound: float | None
    trainsets: dict[str, int] | None = field(repr=False)
    conflicts: tuple[Conflict, ...] = field(repr=False)
    complete: bool
    interrupted: bool
    failure: str | None
    caps: Mapping[str, float]
    options: Mapping[str, Any]
    seconds: float
    seconds_to_first_timetable: float | None
    _network: Network = field(compare=False, repr=False)

    @property
    def summary(self) -> tuple[str, ...]:
        """The findings in plain sentences. The wording may change between releases."""
        return tuple(resolution_sentences(self))

    def explain(self) -> str:
        """Each relaxed arc with its reason, or else each conflict. The wording may change between releases."""
        arcs = ("\n".join(relaxed_lines(self._network, number, each)) for number, each in enumerate(self.relaxed, 1))
        return "\n\n".join([*arcs, *(each.explain() for each in self.conflicts)])

    def relaxed_network(self) -> Network:
        """The network with each relaxed arc widened by its minutes, and with the timetable that then meets it."""
        if self.timetable is None:
            raise TaktError(f"there is no relaxed network, since the status is {self.status}")
        network, arcs = self._network, self._network.arc_columns
        bare = replace(network, arc_columns=replace(arcs, threshold=np.full(len(arcs), np.nan)))
        wide = relaxed(bare, Thresholds(arcs={each.arc: each.minutes for each in self.relaxed})).arc_columns
        times = np.array(list(self.timetable.values()), dtype=np.int64) % network.period
        return replace(
            network,
            arc_columns=replace(wide, threshold=arcs.threshold),
            event_columns=replace(network.event_columns, time=times),
        )

    def to_json(self) -> dict[str, Any]:
        plain = ("status", "minutes", "cost", "bound", "complete", "interrupted", "failure", "seconds")
        return {
            "version": 1,
            **{key: getattr(self, key) for key in (*plain, "seconds_to_first_timetable", "trainsets")},
            "caps": dict(self.caps),
            "options": dict(self.options),
            "relaxed": [each.to_json() for each in self.relaxed],
            "conflicts": [_conflict_json(conflict) for conflict in self.conflicts],
            "timetable": self.timetable,
        }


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
        return unperiodic.resolve(network, by_type, options, settings, progress)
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
        timetable, arcs = None, tuple[RelaxedArc, ...]()
        if findings.times is not None:
            status = "optimal" if findings.is_optimal() else "feasible"
            broken = widened_rules(network, steps_allowed(network, by_type)).broken(findings.times)
            timetable = verified_timetable(network, findings.times, broken)
            arcs = relaxed_arcs(network, steps_given(network, findings.times), findings.reasons)
        elif not search.conflicts:
            status = "unknown"
        cost = None if timetable is None else tidy(sum(each.cost for each in arcs))
        return Resolution(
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


def relaxed_arcs(network: Network, steps: Ints, reasons: Mapping[int, Reason]) -> tuple[RelaxedArc, ...]:
    arcs, found, given = network.arc_columns, [], np.zeros_like(steps)
    for row in np.flatnonzero(steps).tolist():
        conflict = kind = None
        if (reason := reasons.get(row)) is not None:
            given[reason.links] = reason.given
            conflict, kind = conflict_of(Found(reason.links, reason.links), network, given), reason.kind(steps)
        minutes = int(steps[row]) / network.steps_per_minute
        found.append(
            RelaxedArc(
                arc=arcs.id[row],
                type=ARC_TYPES[arcs.type[row]],
                minutes=tidy(minutes),
                cost=tidy(minutes * float(arcs.relax_cost[row])),
                reason=conflict,
                reason_kind=kind,
            )
        )
    return tuple(sorted(found, key=lambda each: (-each.cost, -each.minutes)))


def _conflict_json(conflict: Conflict) -> dict[str, Any]:
    """With the minutes that its arcs give, without which it could be neither checked nor told."""
    arcs = conflict.network.arc_columns
    given = {arc: tidy(minutes) for arc, minutes in zip(arcs.id, arcs.threshold.tolist(), strict=True) if minutes > 0}
    return conflict.to_json() | {"given": given}


def tidy(number: float) -> float:
    """Without the noise of adding up fractions, and whole if it is."""
    rounded = float(f"{number:.13g}")
    return int(rounded) if rounded.is_integer() else rounded

"""The steps that check what an explanation adds to its extraction: ways out, figures and unmasked conflicts."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from takt.model.network import Ints, Network
from takt.verify.checklist import CheckStep
from takt.verify.claims import ClaimedConflict, ClaimedWayOut, ConflictFigures, ExplanationClaims
from takt.verify.clock import CheckClock
from takt.verify.conflicts import ConflictChecker
from takt.verify.feasibility import find_timetable
from takt.verify.figures import agree, wrong_figures
from takt.verify.result import Violation
from takt.verify.times import listed
from takt.verify.timetable import relaxable_arcs, rules_of, widened_rules
from takt.verify.track_ways import way_violations


def explanation_steps(network: Network, claims: ExplanationClaims, clock: CheckClock) -> Iterator[CheckStep]:
    given = rules_of(network, claims.thresholds).upper - network.arc_columns.upper
    first_with = {frozenset(one.core): one.number for one in reversed(claims.explained)}
    for conflict in claims.unmasked:
        run = partial(_wrong_unmasked, network, conflict, first_with.get(frozenset(conflict.arcs)), given, clock)
        yield CheckStep(f"Unmasked conflict {conflict.number} is infeasible, minimal and unlike the others.", run)
    listed_arcs = [*claims.conflicts, *claims.unmasked, *filter(None, [claims.remainder_conflict])]
    arcs_of = {each.number or 1: {*each.arcs, *(each.remainder or ())} for each in listed_arcs}
    for one in claims.explained:
        if one.ways or one.least_threshold is not None or one.least_minutes is not None:
            claim = f"The ways out of conflict {one.number} hold, and its figures agree with them."
            yield CheckStep(claim, partial(_wrong_explanation, network, one, arcs_of.get(one.number, set()), clock))


def _wrong_unmasked(
    network: Network, conflict: ClaimedConflict, first: int | None, given: Ints, clock: CheckClock
) -> Iterator[Violation]:
    clock.raise_if_expired()
    name, position = f"Unmasked conflict {conflict.number}", network.arc_columns.position
    if first not in (None, conflict.number):
        yield Violation(kind="membership", message=f"{name} is conflict {first} again.", conflict=conflict.number)
    own = network.subnetwork(arc for arc in conflict.arcs if arc in position)
    rules = widened_rules(own, given[[position[arc] for arc in own.arcs]])
    checker = ConflictChecker(own, rules, np.ones(len(own.arcs), dtype=np.bool_), "", clock)
    yield from checker.check(ClaimedConflict(conflict.arcs), name, conflict.number)


def _wrong_explanation(
    network: Network, one: ConflictFigures, arcs: set[str], clock: CheckClock
) -> Iterator[Violation]:
    clock.raise_if_expired()
    if foreign := tuple(arc for arc in one.core if arc not in arcs or arc not in network.arcs):
        message = f"The core of conflict {one.number} has {listed('arc', foreign)}, which is none of its arcs."
        yield Violation(kind="membership", message=message, arcs=foreign, conflict=one.number)
        return
    core = network.subnetwork(one.core)
    for place, way in enumerate(one.ways, 1):
        for fault in _wrong_way(network, core, way, one.least_minutes):
            message = f"Way {place} out of conflict {one.number}: {fault.message}"
            yield replace(fault, message=message, conflict=one.number)
    if one.least_threshold is not None and not _is_least_threshold(core, one.least_threshold, clock):
        message = f"The least threshold at which conflict {one.number} vanishes is not {one.least_threshold:g}."
        yield Violation(kind="figure", message=message, conflict=one.number)


def _wrong_way(network: Network, core: Network, way: ClaimedWayOut, least_minutes: float | None) -> Iterator[Violation]:
    arcs, written = core.arc_columns, rules_of(core, None)
    relaxable = relaxable_arcs(core)
    # With no arc that can be relaxed, any bound may move.
    loose = widened_rules(core, relaxable.astype(np.int64))
    may_fall, may_rise = (loose.lower < written.lower) | ~relaxable.any(), relaxable | ~relaxable.any()
    lower, upper = written.lower.copy(), written.upper.copy()
    for change in way.changes:
        row = arcs.position.get(change.arc)
        if row is None:
            yield Violation(kind="membership", message=f"Arc {change.arc} is not in its core.", arcs=(change.arc,))
            return
        fall, rise = int(written.lower[row]) - change.lower, change.upper - int(written.upper[row])
        moves = ((fall, may_fall[row]), (rise, may_rise[row]))
        if not all(steps % 1 == 0 and 0 <= steps <= core.period * may for steps, may in moves):
            yield Violation(kind="figure", message=f"Arc {change.arc} cannot get these bounds.", arcs=(change.arc,))
            return
        lower[row], upper[row] = change.lower, change.upper
        yield from wrong_figures(
            {f"change to arc {change.arc}": (change.minutes, (fall + rise) / core.steps_per_minute)}
        )
    minutes = (written.lower - lower + upper - written.upper) / core.steps_per_minute
    total, cost = float(minutes.sum()), float(minutes @ arcs.relax_cost)
    yield from wrong_figures({"sum of the minutes": (way.minutes, total), "cost": (way.cost, cost)})
    if (
        way.track_change is None
        and least_minutes is not None
        and total < least_minutes
        and not agree(total, least_minutes)
    ):
        yield Violation(kind="figure", message=f"It takes {total:g} min, under the least of {least_minutes:g}.")
    yield from way_violations(network, core, (lower, upper), way.track_change, way.timetable)


def _is_least_threshold(core: Network, minutes: float, clock: CheckClock) -> bool:
    def vanishes(steps: int) -> bool:
        rules = widened_rules(core, steps * relaxable_arcs(core))
        return find_timetable(rules, np.ones(len(core.arcs), dtype=np.bool_), clock) is not None

    steps = round(minutes * core.steps_per_minute)
    is_possible = 0 < steps <= core.period and agree(steps / core.steps_per_minute, minutes)
    return is_possible and vanishes(steps) and not vanishes(steps - 1)

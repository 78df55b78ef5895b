"""The steps that check a resolution: its timetable, its minutes and its reasons, or else its conflicts."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

import numpy as np

from takt.model.network import Ints, Mask, Network
from takt.verify.checklist import RELAXABLE_ARC, CheckList, CheckStep, status_faults
from takt.verify.claims import ClaimedConflict, ClaimedRelaxation, ResolutionClaims
from takt.verify.clock import CheckClock
from takt.verify.conflicts import ConflictChecker
from takt.verify.figures import BOUND_CLAIM, agree, wrong_bound, wrong_figures
from takt.verify.result import Violation
from takt.verify.shift import SHIFT_CLAIM, wrong_shift
from takt.verify.times import Timetable, listed
from takt.verify.timetable import Rules, relaxable_arcs, steps_allowed, steps_given, unresolvable_rules, widened_rules


def resolution_checklist(network: Network, claims: ResolutionClaims, clock: CheckClock) -> CheckList:
    status, has_timetable = claims.status, claims.timetable is not None
    is_refusal = status in ("unresolvable", "over_caps")
    faults = {
        f"The status is {status}, but there is no timetable.": status in ("optimal", "feasible") and not has_timetable,
        f"The status is {status}, but there is a timetable.": (is_refusal or status == "unknown") and has_timetable,
        f"The status is {status}, but there is no conflict.": is_refusal and not claims.conflicts,
        f"The status is {status}, but there are conflicts.": bool(status and not is_refusal and claims.conflicts),
        "There are relaxed arcs, but no timetable.": bool(claims.relaxed) and not has_timetable,
    }
    rules = widened_rules(network, steps_allowed(network, claims.caps))
    checklist = _timetable_checklist(network, claims, rules, clock) if has_timetable else CheckList([], [])
    return checklist._replace(
        faults=status_faults(faults), steps=[*checklist.steps, *_conflict_steps(network, claims, rules, clock)]
    )


def _timetable_checklist(network: Network, claims: ResolutionClaims, rules: Rules, clock: CheckClock) -> CheckList:
    arcs, timetable = network.arc_columns, Timetable(network, claims.timetable or {})
    claim = f"Only relaxable arcs give way{', each within its cap' * bool(claims.caps)}."
    steps = [CheckStep(claim, partial(timetable.violations, rules, np.ones(len(arcs), dtype=np.bool_)))]
    if not timetable.timed.all():
        return CheckList([], steps)
    given = steps_given(network, timetable.times)
    minutes, cost = (float(total) / network.steps_per_minute for total in (given.sum(), given @ arcs.relax_cost))
    totals = {"sum of the minutes": (claims.minutes, minutes), "cost": (claims.cost, cost)}
    wrong_list = partial(_wrong_list, network, claims, given)
    steps.append(CheckStep("The relaxed arcs are those listed, with their minutes.", wrong_list))
    steps.append(CheckStep("The minutes and the cost add up.", partial(wrong_figures, totals)))
    if claims.shift is not None:
        steps.append(CheckStep(SHIFT_CLAIM, partial(wrong_shift, network, claims.shift, timetable.times)))
    if claims.bound is not None:
        steps.append(CheckStep(BOUND_CLAIM, partial(_wrong_bounds, claims, cost)))
    for relaxed in claims.relaxed:
        if relaxed.reason is not None or relaxed.reason_kind is not None:
            claim = f"The reason for arc {relaxed.arc} is a minimal conflict of the stated kind."
            steps.append(CheckStep(claim, partial(_wrong_reason, network, relaxed, given, clock)))
    return CheckList([], steps, minutes=minutes, cost=cost)


def _wrong_bounds(claims: ResolutionClaims, cost: float) -> Iterator[Violation]:
    """Where shifts have a price, the status is about the sum of both costs."""
    is_priced = claims.shift is not None and claims.shift.price > 0
    yield from wrong_bound(None if is_priced else claims.status, claims.bound, cost)
    if claims.shift is not None and is_priced:
        yield from wrong_bound(claims.status, claims.objective_bound or 0, cost + claims.shift.cost)


def _wrong_list(network: Network, claims: ResolutionClaims, given: Ints) -> Iterator[Violation]:
    arcs, times_listed = network.arc_columns, Counter(each.arc for each in claims.relaxed)
    wrong_arcs = {
        "has {}, which the network does not have": [arc for arc in times_listed if arc not in arcs.position],
        "has {} twice": [arc for arc, count in times_listed.items() if count > 1],
        "lacks {}": [arcs.id[row] for row in np.flatnonzero(given) if arcs.id[row] not in times_listed],
    }
    for text, ids in wrong_arcs.items():
        if ids:
            message = f"The list of relaxed arcs {text.format(listed('arc', ids))}."
            yield Violation(kind="figure", message=message, arcs=tuple(ids))
    for each in claims.relaxed:
        if (row := arcs.position.get(each.arc)) is not None:
            minutes = given[row] / network.steps_per_minute
            cost = minutes * arcs.relax_cost[row]
            if not agree(each.minutes, minutes):
                message = f"Arc {each.arc} gives way by {minutes:g} min, not {each.minutes:g} as stated."
                yield Violation(kind="figure", message=message, arcs=(each.arc,))
            elif each.cost is not None and not agree(each.cost, cost):
                message = f"Relaxing arc {each.arc} costs {cost:g}, not {each.cost:g} as stated."
                yield Violation(kind="figure", message=message, arcs=(each.arc,))


def _wrong_reason(
    network: Network, relaxed: ClaimedRelaxation, in_result: Ints, clock: CheckClock
) -> Iterator[Violation]:
    name, reason, position = f"The reason for arc {relaxed.arc}", relaxed.reason, network.arc_columns.position

    def fault(text: str) -> Violation:
        return Violation(kind="reason", message=f"{name} {text}.", arcs=(relaxed.arc,))

    clock.raise_if_expired()
    if reason is None or relaxed.arc not in reason.arcs:
        yield fault("is missing" if reason is None else "does not contain it")
        return
    if unknown := [arc for arc in reason.arcs if arc not in position]:
        yield fault(f"has {listed('arc', unknown)}, which the network does not have")
        return
    own = network.subnetwork(reason.arcs)
    ids = own.arc_columns.id
    steps = np.array([reason.given.get(arc, 0) for arc in ids]).clip(max=own.period) * own.steps_per_minute
    given = np.rint(steps.clip(min=0)).astype(np.int64) * relaxable_arcs(own)
    if (np.abs(steps - given) > 1e-6).any():
        yield fault("lets an arc give way that cannot, or by no whole number of steps")
        return
    needed, is_own = in_result[[position[arc] for arc in ids]], np.array(ids, dtype=object) == relaxed.arc
    if relaxed.reason_kind in ("forced", "forced_in_full") and (given < needed)[~is_own].any():
        yield fault("does not force it: other arcs give less in it than in the timetable")
    elif relaxed.reason_kind == "forced_in_full" and (given + 1 < needed)[is_own].any():
        yield fault("does not force all its minutes")
    else:
        checker = ConflictChecker(own, widened_rules(own, given), np.ones(len(ids), dtype=np.bool_), "", clock)
        yield from checker.check(ClaimedConflict(reason.arcs), name)


def _conflict_steps(network: Network, claims: ResolutionClaims, rules: Rules, clock: CheckClock) -> Iterator[CheckStep]:
    if not claims.conflicts:
        return
    relaxable = relaxable_arcs(network)
    is_unresolvable = claims.status == "unresolvable"
    rules, present = unresolvable_rules(network, rules) if is_unresolvable else (rules, np.ones_like(relaxable))
    checker = ConflictChecker(network, rules, present, RELAXABLE_ARC, clock)
    for number, conflict in enumerate(claims.conflicts, 1):
        run = partial(checker.check, ClaimedConflict(conflict.arcs), f"Conflict {number}", number)
        yield CheckStep(f"Conflict {number} is infeasible and minimal, however its arcs give way within the caps.", run)
    if claims.status == "over_caps":
        run = partial(_rigid_conflicts, network, claims.conflicts, relaxable)
        yield CheckStep("Higher caps would resolve each conflict.", run)


def _rigid_conflicts(network: Network, conflicts: tuple[ClaimedConflict, ...], relaxable: Mask) -> Iterator[Violation]:
    position = network.arc_columns.position
    for number, conflict in enumerate(conflicts, 1):
        if not any(relaxable[position[arc]] for arc in conflict.arcs if arc in position):
            message = f"The status is over_caps, but no arc of conflict {number} can be relaxed."
            yield Violation(kind="status", message=message, conflict=number)

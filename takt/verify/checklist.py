"""The checklists for a solution and for an extraction, and what all checklists share."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from takt.model.network import Ints, Mask, Network
from takt.model.thresholds import Thresholds
from takt.verify.claims import ClaimedConflict, ExtractionClaims, Ids, SolutionClaims
from takt.verify.clock import CheckClock
from takt.verify.conflicts import ConflictChecker, rows_of
from takt.verify.feasibility import find_timetable
from takt.verify.figures import BOUND_CLAIM, wrong_bound, wrong_figures
from takt.verify.grouping import Grouping
from takt.verify.result import Violation
from takt.verify.shift import SHIFT_CLAIM, wrong_shift
from takt.verify.times import Timetable, listed
from takt.verify.timetable import Rules, relaxable_arcs, rules_of, unresolvable_rules

# Why an arc may not be in a conflict that is called unresolvable.
RELAXABLE_ARC = "which can be relaxed, though the status is unresolvable"


class CheckStep(NamedTuple):
    """`claim` holds if `run` finds no violation."""

    claim: str
    run: Callable[[], Iterable[Violation]]


class CheckList(NamedTuple):
    """`faults` are found without any step. The cheap steps come first, so that they run within a time limit."""

    faults: list[Violation]
    steps: list[CheckStep]
    weighted_slack: float | None = None
    minutes: float | None = None
    cost: float | None = None


def solution_checklist(
    network: Network, claims: SolutionClaims, thresholds: Thresholds | None, clock: CheckClock
) -> CheckList:
    rules, every_arc = rules_of(network, thresholds), np.ones(len(network.arcs), dtype=np.bool_)
    steps, slack = [], None
    if claims.timetable is not None:
        timetable = Timetable(network, claims.timetable, clock)
        claim = f"The timetable meets every arc{'' if thresholds is None else ', relaxed by the thresholds'}."
        steps.append(CheckStep(claim, partial(timetable.violations, rules, every_arc)))
        if timetable.timed.all():
            slack = float(network.arc_columns.weight @ rules.slack(timetable.times))
            if claims.shift is not None:
                steps.append(CheckStep(SHIFT_CLAIM, partial(wrong_shift, network, claims.shift, timetable.times)))
            if claims.weighted_slack is not None:
                shifts = claims.shift.cost if claims.shift else 0
                stated: dict[str, tuple[float | None, float]] = {"weighted slack": (claims.weighted_slack, slack)}
                stated |= {"objective": (claims.objective, slack + shifts)} if claims.objective_is_slack else {}
                steps.append(CheckStep("The weighted slack is as stated.", partial(wrong_figures, stated)))
        if claims.bound is not None and claims.objective is not None:
            steps.append(CheckStep(BOUND_CLAIM, partial(wrong_bound, claims.status, claims.bound, claims.objective)))
    if claims.conflict is not None:
        checker = ConflictChecker(network, rules, every_arc, "", clock)
        run = partial(checker.check, claims.conflict, "The conflict")
        steps.append(CheckStep("The conflict is infeasible and minimal.", run))
    elif claims.status == "infeasible" and claims.timetable is None:
        steps.append(CheckStep("The network has no timetable.", partial(_refute, rules, every_arc, clock)))
    faults = {
        f"The status is {claims.status}, but there is no timetable.": (
            claims.status in ("optimal", "feasible") and claims.timetable is None
        ),
        f"The status is {claims.status}, but there is a timetable.": (
            claims.status in ("infeasible", "unknown") and claims.timetable is not None
        ),
        f"The status is {claims.status}, but there is a conflict.": (
            claims.status in ("optimal", "feasible", "unknown") and claims.conflict is not None
        ),
    }
    return CheckList(status_faults(faults), steps, slack)


def extraction_checklist(network: Network, claims: ExtractionClaims, clock: CheckClock) -> CheckList:
    rules, grouping = rules_of(network, claims.thresholds), Grouping(network, claims.group_by, claims.remainder)
    relaxable, unresolvable = relaxable_arcs(network), claims.status == "unresolvable"
    rules, present = unresolvable_rules(network, rules) if unresolvable else (rules, np.ones_like(relaxable))
    steps = []
    hint: Ints | None = None
    outside = present & ~rows_of(network, tuple(arc for conflict in claims.conflicts for arc in conflict.arcs))
    kind = "arc that cannot be relaxed" if unresolvable else "relaxed arc"
    every_arc = f"every {kind}{', outside the conflicts' * bool(claims.conflicts)}"
    if claims.witness is not None:
        witness = Timetable(network, claims.witness, clock)
        steps.append(CheckStep(f"The witness meets {every_arc}.", partial(witness.violations, rules, outside)))
        hint = witness.times
    if claims.best is not None and (claims.best != claims.witness or claims.open_arcs):
        best = Timetable(network, claims.best, clock)
        claim = f"The timetable breaks its open arcs, and otherwise meets {every_arc}."
        steps.append(CheckStep(claim, partial(_check_open_arcs, network, best, rules, outside, claims.open_arcs or ())))
        hint = best.times if hint is None else hint
    if claims.shift is not None and claims.best is not None and (best := Timetable(network, claims.best)).timed.all():
        steps.append(CheckStep(SHIFT_CLAIM, partial(wrong_shift, network, claims.shift, best.times)))
    checker = ConflictChecker(network, rules, present, RELAXABLE_ARC, clock, grouping)
    checker.hint = hint
    for place, conflict in enumerate(claims.conflicts, 1):
        number = conflict.number or place
        # A line's conflict lacks the arcs that left with earlier ones, which an explanation need not list.
        may_lack = number > place and claims.group_by == "line"
        run = partial(checker.check, conflict, f"Conflict {number}", number, may_lack=may_lack)
        steps.append(CheckStep(f"Conflict {number} is infeasible and minimal.", run))
    if claims.remainder_conflict is not None:
        checker = ConflictChecker(network, rules, grouping.remainder, "which the remainder does not have", clock)
        run = partial(checker.check, ClaimedConflict(claims.remainder_conflict.arcs), "The remainder's conflict")
        steps.append(CheckStep("The remainder's conflict is infeasible and minimal.", run))
    return CheckList(_extraction_faults(network, claims, relaxable, grouping.remainder), steps)


def _check_open_arcs(
    network: Network, timetable: Timetable, rules: Rules, outside: Mask, open_arcs: Ids
) -> Iterator[Violation]:
    named, position = rows_of(network, open_arcs), network.arc_columns.position
    for violation in timetable.violations(rules, outside & ~named):
        yield replace(
            violation, message=f"In the timetable{', and not open' * bool(violation.arcs)}: {violation.message}"
        )
    is_met = timetable.meets(rules)
    known = [arc for arc in open_arcs if arc in position]
    faults = {
        "the network does not have": [arc for arc in open_arcs if arc not in position],
        "are named twice": [arc for arc, count in Counter(open_arcs).items() if count > 1],
        "no witness need meet": [arc for arc in known if not outside[position[arc]]],
        "the timetable meets": [arc for arc in known if outside[position[arc]] and is_met[position[arc]]],
    }
    for fault, arcs in faults.items():
        if arcs:
            message = f"Among the open arcs are some that {fault}: {listed('arc', arcs)}."
            yield Violation(kind="membership", message=message, arcs=tuple(arcs))


def _extraction_faults(network: Network, claims: ExtractionClaims, relaxable: Mask, remainder: Mask) -> list[Violation]:
    status, complete, any_conflict = claims.status, claims.complete, bool(claims.conflicts)
    has_remainder_conflict = claims.remainder_conflict is not None
    faults = {
        "The result is complete, but has no witness.": complete and claims.witness is None,
        "The result has a witness, but is not complete.": not complete and claims.witness is not None,
        "The result has open arcs, but no timetable.": bool(claims.open_arcs) and claims.best is None,
        "The result is complete, but has open arcs.": complete and bool(claims.open_arcs),
        "The number of broken arcs is not that of the open arcs.": (
            claims.best is not None and claims.broken_arcs not in (None, len(claims.open_arcs or ()))
        ),
        "The status is feasible, but there are conflicts.": status == "feasible" and any_conflict,
        "The status is feasible, but the result is not complete.": status == "feasible" and not complete,
        "The status is unknown, but the result is complete.": status == "unknown" and complete,
        f"The status is {status}, but there is no conflict.": (
            status in ("conflicts", "unresolvable") and not (any_conflict or has_remainder_conflict)
        ),
        "With a conflict in the remainder, the result must be unresolvable, incomplete and without other conflicts.": (
            has_remainder_conflict and (status != "unresolvable" or complete or any_conflict)
        ),
    }
    for number, conflict in enumerate(claims.conflicts if status == "conflicts" else (), 1):
        enough = remainder if conflict.remainder is None else rows_of(network, conflict.remainder)
        arcs = rows_of(network, conflict.arcs)
        faults[f"The status is conflicts, but no arc of conflict {conflict.number or number} can be relaxed."] = bool(
            arcs.any() and not (relaxable & (arcs | enough)).any()
        )
    return status_faults(faults)


def status_faults(faults: dict[str, bool]) -> list[Violation]:
    return [Violation(kind="status", message=message) for message, applies in faults.items() if applies]


def _refute(rules: Rules, arcs: Mask, clock: CheckClock) -> Iterator[Violation]:
    if find_timetable(rules, arcs, clock) is not None:
        yield Violation(kind="feasible", message="The status is infeasible, but the network has a timetable.")

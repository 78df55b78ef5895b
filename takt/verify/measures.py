"""The steps that check a ranking of measures. Each network is built again; lower bounds are taken on trust."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from math import inf

import numpy as np

from takt.model.errors import InputError
from takt.model.measures.counterparts import ArcCounterparts
from takt.model.measures.site import BuildingSite
from takt.model.network import Mask, Network
from takt.model.results.measures import Measure, MeasureBase, RankingRecord
from takt.verify.checklist import CheckList, CheckStep
from takt.verify.claims import ClaimedConflict
from takt.verify.clock import CheckClock
from takt.verify.conflicts import ConflictChecker
from takt.verify.feasibility import find_timetable
from takt.verify.figures import agree
from takt.verify.result import Violation
from takt.verify.times import Timetable
from takt.verify.timetable import Rules, relaxation_cost, steps_allowed, widened_rules


def ranking_checklist(
    network: Network, ranking: RankingRecord, clock: CheckClock, *, is_patient: bool = False
) -> CheckList:
    """If it `is_patient`, the clock stops only the proofs about conflicts, and every timetable is checked."""
    base, site = ranking.base, cache(partial(BuildingSite, network))
    claim = "The gains, the order and the choice follow from the minutes, and from bounds that are not proved again."
    steps = [CheckStep(claim, partial(_wrong_figures, ranking))]
    if base.timetable is not None:
        claim = "The timetable without measures holds, with its minutes."
        steps.append(CheckStep(claim, partial(_wrong_timetable, network, base, ranking, "Without measures")))
    for each in ranking.measures:
        if each.timetable is not None or each.vanished:
            claims = ["its timetable holds, with its minutes"] * (each.timetable is not None)
            claims += ["the conflicts that it removes have timetables"] * bool(each.vanished)

            def run(measure: Measure = each) -> Iterator[Violation]:
                if not is_patient:
                    clock.raise_if_expired()
                return _wrong_measure(site(), measure, ranking, clock)

            steps.append(CheckStep(f"With {each.id} built, {', and '.join(claims)}.", run))
    checker = ConflictChecker(network, _conflict_rules(network, ranking), _all(network), "", clock)
    for number, conflict in enumerate(base.conflicts, 1):
        check = partial(checker.check, ClaimedConflict(conflict.core), f"Conflict {number}", number)
        steps.append(CheckStep(f"Conflict {number} is infeasible and minimal.", check))
    return CheckList([], steps)


def _all(network: Network) -> Mask:
    return np.ones(len(network.arcs), dtype=np.bool_)


def _conflict_rules(network: Network, ranking: RankingRecord) -> Rules:
    return widened_rules(network, steps_allowed(network, ranking.caps) if ranking.base.status == "infeasible" else 0)


def _wrong_timetable(
    network: Network, side: Measure | MeasureBase, ranking: RankingRecord, name: str
) -> Iterator[Violation]:
    timetable = Timetable(network, side.timetable or {})
    faults = list(timetable.violations(widened_rules(network, steps_allowed(network, ranking.caps)), _all(network)))
    yield from (replace(each, message=f"{name}: {each.message}") for each in faults)
    if not faults and not agree(side.minutes or 0, minutes := relaxation_cost(network, timetable.times)):
        yield Violation(
            kind="figure", message=f"{name}, the timetable needs {minutes:g} min, not {side.minutes or 0:g}."
        )


def _wrong_measure(
    site: BuildingSite, measure: Measure, ranking: RankingRecord, clock: CheckClock
) -> Iterator[Violation]:
    name = f"With {measure.id}"
    try:
        for change in measure.changes:
            places = [(each,) for each in site.stations] if change.kind == "station_track" else site.sections.values()
            is_there = change.stations in places and change.by > 0
            if problem := site.obstacle(change) if is_there else "the network has no such place":
                raise InputError(problem)
        network = site.network_with(measure.changes)
    except InputError as error:
        yield Violation(kind="membership", message=f"{measure.id} cannot be built: {error.message}.")
        return
    if measure.timetable is not None:
        yield from _wrong_timetable(network, measure, ranking, name)
    counterparts = ArcCounterparts(site.network, network)
    for number in measure.vanished:
        if not 1 <= number <= len(ranking.base.conflicts):
            yield Violation(kind="membership", message=f"{name}, there is no conflict {number} to vanish.")
        elif arcs := counterparts.of(ranking.base.conflicts[number - 1].core):
            part = network.subnetwork(arcs)
            if find_timetable(_conflict_rules(part, ranking), _all(part), clock) is None:
                yield Violation(kind="status", message=f"{name}, conflict {number} still stands.", conflict=number)


def _wrong_figures(ranking: RankingRecord) -> Iterator[Violation]:
    base, measures = ranking.base, ranking.measures
    left = [inf if each.minutes is None else each.minutes for each in measures]
    chosen = next((each for each in measures if each.id == ranking.chosen), None)
    within = [
        each
        for each in measures
        if ranking.budget is None or (each.cost is not None and each.cost <= ranking.budget + 1e-6)
    ]
    faults = {
        "The base's status does not agree with its timetable and its bound.": not _is_consistent(base)
        or (base.minutes is None) != (base.timetable is None),
        "The base has no timetable, but no conflict that shows it.": base.status == "infeasible" and not base.conflicts,
        "The measures are not in the order of their gains.": left != sorted(left),
        "The chosen measure is not the best that gains within the budget.": chosen
        is not next((each for each in within if each.pays), None)
        or (chosen is None) != (ranking.chosen is None),
    }
    for each in measures:
        stated, true = (each.minutes_saved, each.saved_at_least, each.saved_at_most), (None, None, None)
        if not (each.minutes is None or each.bound is None or base.minutes is None or base.bound is None):
            true = (base.minutes - each.minutes, base.bound - each.minutes, base.minutes - each.bound)  # type: ignore[assignment]
        are_right = all(a is b if a is None or b is None else agree(a, b) for a, b in zip(stated, true, strict=True))
        is_proved = {each.status, base.status} <= {"optimal", "infeasible"}
        faults |= {
            f"The status of {each.id} does not agree with its minutes and its bound.": not _is_consistent(each),
            f"What {each.id} saves does not follow from the minutes and the bounds.": not are_right
            or each.makes_possible != (base.status == "infeasible" and each.minutes is not None),
            f"The gain of {each.id} is called proved, but its bounds do not show it.": each.proved and not is_proved,
            f"The gain of {each.id} has no timetable.": each.pays and each.timetable is None,
        }
    return (Violation(kind="figure", message=message) for message, is_wrong in faults.items() if is_wrong)


def _is_consistent(side: Measure | MeasureBase) -> bool:
    if side.minutes is None or side.bound is None:
        return side.status in ("infeasible", "unknown") and side.minutes is side.bound
    return (
        agree(side.bound, side.minutes)
        if side.status == "optimal"
        else side.status == "feasible" and side.bound <= side.minutes
    )

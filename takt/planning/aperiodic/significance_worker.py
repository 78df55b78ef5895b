"""How far the trains of a conflict must move at least, and some ways to do it. All figures are seconds."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from takt.model.network import Ints
from takt.model.railway.freedom import Freedom, deviation
from takt.model.railway.plan import PlanRecord
from takt.planning.aperiodic.exact import (
    Cost,
    SearchStoppedError,
    conflict_free_times,
    least_deviation,
    retime_in_order,
    stop_after_polls,
)
from takt.planning.aperiodic.formulation import PlanFormulation
from takt.planning.aperiodic.problem import PlanOptions, PlanProblem, Scope, full_scope
from takt.solvers.milp import MilpParams
from takt.solvers.worker_main import Channel

# No train is moved further than this.
MAX_SHIFT = 12 * 3600
_POLLS_FOR_ONE_TRAIN = 200


class Significance(NamedTuple):
    """No `threshold` below this one resolves the conflict, and no less `deviation`. `ways` are times, cheapest first.

    The threshold is None if no shift up to MAX_SHIFT helps. The deviation is None too, and as long as it is open.
    """

    threshold: int | None
    deviation: int | None = None
    ways: tuple[Ints, ...] = ()


def work(channel: Channel, job: tuple[list[PlanRecord], int], _: int) -> None:
    """The thresholds of all conflicts come first, since they rank them."""
    plans, threshold = job
    steps = [_examine(plan, threshold) for plan in plans]
    thresholds = {}
    for number, examination in enumerate(steps):
        channel.ask("significance", (number, found := next(examination)))
        thresholds[number] = found.threshold or 0
    for number in sorted(thresholds, key=lambda number: -thresholds[number]):
        for found in steps[number]:
            channel.ask("significance", (number, found))


def _examine(plan: PlanRecord, threshold: int) -> Iterator[Significance]:
    reach = threshold + 300
    while (times := conflict_free_times(_within(plan, reach), plan.times, MilpParams(), _furthest_move(plan))) is None:
        if reach >= MAX_SHIFT:
            yield Significance(None)
            return
        reach = min(3 * reach, MAX_SHIFT)
    least = int(np.abs(times - plan.times).max())
    yield Significance(least, None, (times,))
    evenest = _cheapest(_within(plan, least), MilpParams())
    assert evenest is not None
    # No departure of a cheaper way moves by more than this one's in all, and no arrival further than that allows.
    reach = deviation(plan, evenest) + int(np.diff(plan.times)[np.diff(plan.train_of_event) == 0].max()) + least
    cheapest = _cheapest(_within(plan, min(reach, MAX_SHIFT)), MilpParams())
    assert cheapest is not None
    ways = {each.tobytes(): each for each in (cheapest, evenest, *_by_one_train(plan, 4 * least + 600))}
    yield Significance(
        least, deviation(plan, cheapest), tuple(sorted(_distinct(plan, ways), key=lambda each: deviation(plan, each)))
    )


def _distinct(plan: PlanRecord, ways: Mapping[bytes, Ints]) -> list[Ints]:
    """The first of those that move the same trains about equally far."""
    kinds: dict[object, Ints] = {}
    for times in ways.values():
        moved = frozenset(plan.train_of_event[times != plan.times].tolist())
        kinds.setdefault((moved, np.abs(times - plan.times).max() // 30), times)
    return list(kinds.values())


def _by_one_train(plan: PlanRecord, reach: int) -> Iterator[Ints]:
    problem = PlanProblem(plan, Freedom(slack=min(reach, MAX_SHIFT)), PlanOptions())
    for train in range(problem.size):
        with suppress(SearchStoppedError):
            times = _cheapest(
                Scope(problem, problem.mask([train])), MilpParams(stopped=stop_after_polls(_POLLS_FOR_ONE_TRAIN))
            )
            if times is not None and not any(full_scope(problem).score(times)[:2]):
                yield times


def _within(plan: PlanRecord, slack: int) -> Scope:
    return full_scope(PlanProblem(plan, Freedom(slack=slack), PlanOptions()))


def _cheapest(scope: Scope, params: MilpParams) -> Ints | None:
    times = conflict_free_times(scope, scope.problem.draft.times, params, least_deviation)
    return None if times is None else retime_in_order(scope, times, MilpParams())


def _furthest_move(plan: PlanRecord) -> Cost:
    def cost(form: PlanFormulation) -> Mapping[int, float]:
        furthest = form.model.column("furthest", MAX_SHIFT, 0, integer=True)
        for event, time in enumerate(plan.times.tolist()):
            form.model.row({event: 1}, {furthest: 1}, time)
            form.model.row({event: -1}, {furthest: 1}, -time)
        return {furthest: 1}

    return cost

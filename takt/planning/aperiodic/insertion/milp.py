"""The MILP for new trains: all rules are hard, and the objective is one of their own."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from math import ceil, inf, isfinite
from typing import NamedTuple

import numpy as np

from takt.model.network import Ints, Mask
from takt.model.railway.station_tracks import Overload
from takt.model.results.insertion import ScheduleObjective
from takt.planning.aperiodic.formulation import PlanFormulation
from takt.planning.aperiodic.insertion.problem import InsertionProblem
from takt.planning.aperiodic.problem import Scope
from takt.solvers.milp import MilpParams, solve_milp

# The cost of a second of deviation. It only breaks ties, so the bound is taken without it.
_TIE = 1e-4


class InsertionCost:
    """The objective for new trains, with `weights` by train. A journey counts from the least time that it can take."""

    def __init__(self, insertion: InsertionProblem, objective: ScheduleObjective, weights: Mapping[int, int]) -> None:
        self._insertion, self.objective, self.weights = insertion, objective, weights

    def value(self, times: Ints, trains: Mask) -> int:
        return sum(weight * self._of(times, train) for train, weight in self.weights.items() if trains[train])

    def cost(self, form: PlanFormulation, trains: Ints) -> tuple[dict[int, float], int]:
        """The cost by column, and its constant part."""
        cost: dict[int, float] = {}
        constant, problem = 0, self._insertion.problem
        for train in (train for train in trains.tolist() if train in self.weights):
            weight, events = self.weights[train], self._links(train)
            if self.objective == "stops":
                cost |= {form.stands(event // 2): weight for event in events.tolist()}
                continue
            for event in events.tolist():
                constant += weight * int(problem.earliest[event + 1] - problem.earliest[event] - problem.least[event])
                for end, sign in ((event + 1, 1), (event, -1)):
                    if problem.earliest[end] < problem.latest[end]:
                        cost[form.model.time(end)] = cost.get(form.model.time(end), 0) + sign * weight
        return cost, constant

    def _of(self, times: Ints, train: int) -> int:
        events = self._links(train)
        lost = times[events + 1] - times[events] - self._insertion.problem.least[events]
        return int((lost > 0).sum() if self.objective == "stops" else lost.sum())

    def _links(self, train: int) -> Ints:
        """The events after which time can be lost."""
        events = np.arange(self._insertion.first_departure[train], self._insertion.last_arrival[train])
        if self.objective == "journey":
            return events
        return np.asarray(
            events[1::2][(self._insertion.problem.least[events[1::2]] == 0) | (self.objective == "stop_time")]
        )


class Placement(NamedTuple):
    """`times` are None if none were found, and `bound` is then infinite if it is proved that there are none."""

    times: Ints | None
    bound: float

    @property
    def is_impossible(self) -> bool:
        return self.bound == inf


def place_by_milp(
    scope: Scope,
    times: Ints,
    params: MilpParams,
    goal: InsertionCost | None = None,
    *,
    is_start: bool = False,
    keep_choices: bool = False,
    rows: Mask | None = None,
    stations: Collection[int] | None = None,
) -> Placement:
    """Times for the scope's trains within the caps of these `rows`. If `is_start`, the given times meet those caps.

    If `stations` are given, only their tracks are limited.
    """
    overloads: list[Overload] = []
    # The check takes the tracks with the fewest conflict seconds, on which trains that have moved may break a cap.
    needs_scoring = scope.has_track_choice and rows is None
    rows, bound = np.ones(len(scope.rows), dtype=np.bool_) if rows is None else rows, 0.0
    while True:
        form = PlanFormulation(scope, times, rows, overloads, keep_choices=keep_choices)
        if form.model.is_infeasible:
            return Placement(None, inf)
        cost, constant = ({}, 0) if goal is None else goal.cost(form, scope.trains)
        ties = dict.fromkeys(form.deviation, _TIE) if goal is not None else {}
        start = np.array(form.model.start) if is_start and not keep_choices else None
        outcome = solve_milp(form.model.milp(ties | cost), replace(params, gap=0.5), start)
        if outcome.status == "infeasible":
            return Placement(None, inf)
        if isfinite(outcome.bound):
            bound = max(
                bound, ceil(outcome.bound + constant - sum(_TIE * form.model.upper[each] for each in ties) - 1e-4)
            )
        if outcome.values is None:
            return Placement(None, bound)
        found = form.model.times_of(outcome.values)
        at = scope.problem.draft.call_columns.station
        grown = [each for each in scope.worsened_overloads(found) if stations is None or at[each[0].call] in stations]
        if not grown:
            return Placement(None if needs_scoring and scope.score(found).broken else found, bound)
        if outcome.status != "optimal":
            return Placement(None, bound)
        overloads += grown

"""The MILP of an event network without a period: plain differences, and headways that hold in either order."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from takt.model.arc_types import BOTH_MOVE
from takt.model.errors import TaktError
from takt.model.network import ENDLESS, ZERO, Floats, Ints, Mask, Network, plain_times
from takt.planning.aperiodic.disjunctions import Difference, DisjunctiveModel
from takt.planning.aperiodic.exact import SearchStoppedError
from takt.solvers.milp import MilpParams, MilpResult, solve_milp

# The windows are wide, so a binary that is nearly whole would let an arc be missed by whole steps.
_TOLERANCE = 1e-9
# More steps than any arc needs to give way.
UNBOUNDED_STEPS = ENDLESS // 4


class NetworkMilp:
    """Each arc may give way by its steps in `given`, and can cost a rate for each step of `slack` or of relaxation."""

    def __init__(self, network: Network) -> None:
        self._network, self._arcs = network, network.arc_columns
        self._zero = network.event_columns.position.get(ZERO)
        self._either, self._both_move = self._arcs.of_type("headway"), self._arcs.of_type(*BOTH_MOVE)

    def timetable(self, present: Mask, given: Ints, params: MilpParams) -> Ints | None:
        """Times that meet the `present` arcs, or None if it is proved that there are none."""
        outcome, times = self.cheapest(present, given, np.zeros(len(present)), params)
        if outcome.status == "unknown":
            raise SearchStoppedError
        return times

    def cheapest(
        self,
        present: Mask,
        given: Ints,
        rates: Floats,
        params: MilpParams,
        *,
        slack: bool = False,
        on_times: Callable[[Ints], None] | None = None,
    ) -> tuple[MilpResult, Ints | None]:
        model = self._model(present, np.zeros(len(self._network.events), dtype=np.int64))
        cost = {give: float(rates[row]) for row, give in self._add_arcs(model, present, given, rates > 0, slack)}
        if model.is_infeasible:
            return MilpResult("infeasible", None, np.inf), None
        on_solution = None if on_times is None else lambda values: on_times(model.times_of(values))
        outcome = solve_milp(model.milp(cost), replace(params, tolerance=_TOLERANCE, on_solution=on_solution))
        return outcome, None if outcome.values is None else model.times_of(outcome.values)

    def compact(self, present: Mask, given: Ints, times: Ints, held: Mask) -> Ints:
        """The times nearest to 0 with the same orders, at which each `held` arc lasts as long. Few are negative."""
        model = self._model(present, times, keep_choices=True)
        list(self._add_arcs(model, present, given, np.zeros_like(held), False))
        for row in np.flatnonzero(held & present).tolist():
            tail, head = int(self._arcs.tail[row]), int(self._arcs.head[row])
            if tail != head:
                model.row({head: 1, tail: -1}, {}, *[int(times[head] - times[tail])] * 2)
        cost: dict[int, float] = {}
        for event in range(len(times)):
            late, early = (model.column("distance", UNBOUNDED_STEPS, 0) for _ in range(2))
            model.row({event: 1}, {late: -1, early: 1}, 0, 0)
            cost |= {late: 1, early: len(times)}
        if (values := solve_milp(model.milp(cost), MilpParams()).values) is None:
            raise TaktError("HiGHS's times break an arc of its model; the bounds may differ too much in size")
        return plain_times(model.times_of(values))

    def _model(self, present: Mask, times: Ints, *, keep_choices: bool = False) -> DisjunctiveModel:
        """The horizon loses no solution, since any gap between times can shrink until a lower bound spans it."""
        arcs, events = self._arcs, len(self._network.events)
        spans = np.maximum(np.abs(arcs.lower), -arcs.upper)[present]
        horizon = max(int(np.sort(spans)[::-1][:events].sum()), int(np.abs(times).max(initial=0)))
        latest = np.full(events, horizon)
        if self._zero is not None:
            latest[self._zero] = 0
        earliest = -latest if self._zero is not None else np.minimum(times, 0)
        return DisjunctiveModel(earliest, latest, times, keep_choices=keep_choices)

    def _add_arcs(
        self, model: DisjunctiveModel, present: Mask, given: Ints, priced: Mask, slack: bool
    ) -> Iterator[tuple[int, int]]:
        """Add the arcs, and yield the row and the cost column of each that can cost something."""
        arcs = self._arcs
        for row in np.flatnonzero(present).tolist():
            tail, head, lower, upper = (int(each[row]) for each in (arcs.tail, arcs.head, arcs.lower, arcs.upper))
            steps, moves_lower = int(given[row]), bool(self._both_move[row])
            options = []
            for first, second in [(tail, head), (head, tail)][: 1 + self._either[row]]:
                terms = [
                    Difference(first, second, lower - steps * moves_lower, gives=False),
                    Difference(second, first, -upper - steps, gives=False),
                ]
                if priced[row]:
                    terms += [Difference(second, first, -lower if slack else -upper)]
                    terms += [Difference(first, second, lower)] * (moves_lower and not slack)
                options.append(terms)
            if (give := model.either(options, UNBOUNDED_STEPS * bool(priced[row]))) is not None:
                yield row, give

"""The best relaxation and the best lower bound that the stages of resolving have found so far."""

from collections.abc import Callable
from math import inf, isclose

import numpy as np

from takt.model.errors import TaktError
from takt.model.network import Ints
from takt.planning.periodic.bounds.cut_lp import Cut
from takt.planning.periodic.costs import Costs, max_relaxation
from takt.planning.periodic.granularity import granularity, meets, rounded_up
from takt.planning.periodic.tracks.crowding import holds
from takt.planning.records import Reason

# A sum of rates is rounded differently by each solver.
_ROUNDING = 1e-9


class RelaxationIncumbent:
    """The best `times`, the `steps` that each link gives for them, their `cost`, and a proved lower `bound`."""

    def __init__(self, costs: Costs, on_change: Callable[[], None]) -> None:
        self.costs, self._on_change = costs, on_change
        self._grain = granularity(costs.rate[np.any(max_relaxation(costs), axis=0)])
        self.times: Ints | None = None
        self.steps = np.zeros(len(costs.rate), dtype=np.int64)
        self.cost, self.bound = inf, 0.0
        self.cuts: list[Cut] = []
        self.reasons: dict[int, Reason] = {}

    def is_optimal(self) -> bool:
        gap = self._grain / 2 if self._grain else _ROUNDING * self.bound
        return meets(self.cost, self.bound + gap)

    def offer(self, times: Ints) -> None:
        """Keep a timetable if it is within the caps and cheaper or, at the same cost, needs fewer steps."""
        steps = self.costs.steps(times)
        cost = float((self.costs.rate * steps).sum())
        is_better = steps.sum() < self.steps.sum() if isclose(cost, self.cost, rel_tol=1e-14) else cost < self.cost
        if is_better and holds(self.costs.graph, times):
            self.times, self.steps, self.cost = times, steps, cost
            self._changed()

    def adopt(self, times: Ints) -> None:
        """Take a timetable that is within the caps, even if it costs more."""
        self.times, self.steps, self.cost = times, self.costs.steps(times), self.costs.total(times)

    def prove(self, bound: float) -> None:
        if (bound := rounded_up(bound, self._grain)) > self.bound:
            self.bound = bound
            self._changed()

    def note(self, reason: Reason) -> None:
        old = self.reasons.get(reason.row, reason)
        self.reasons[reason.row] = max(reason, old, key=lambda each: each.strength(self.steps))

    def _changed(self) -> None:
        if self.bound > self.cost * (1 + 1e-6) + _ROUNDING:
            raise TaktError(f"internal error: a timetable costs {self.cost:g}, under the lower bound {self.bound:g}")
        self._on_change()

"""The linear program over the cuts: the cheapest fractional relaxation that meets them all."""

from collections.abc import Iterable
from typing import NamedTuple

import highspy
import numpy as np

from takt.model.network import Floats, Ints
from takt.planning.periodic.costs import Costs, max_relaxation


class Cut(NamedTuple):
    """What a conflict demands: the steps by which these `bounds` move, times their `coefficients`, sum to 1 or more.

    Bound 2n is the lower one of link n, and 2n + 1 its upper.
    """

    bounds: tuple[int, ...]
    coefficients: tuple[float, ...]


class CutLp:
    """`given` has the steps by bound, numbered as in `Cut`. No timetable costs less than `bound`."""

    def __init__(self, costs: Costs) -> None:
        limits = np.column_stack(max_relaxation(costs)).ravel()
        self._movable = np.flatnonzero(limits)
        self._limits, self._rates = limits[self._movable].astype(np.float64), costs.rate[self._movable // 2]
        self._scale = float(self._rates.max(initial=0)) or 1.0
        self._known: set[Cut] = set()
        self._rows: list[tuple[Ints, Floats]] = []
        self.given = np.zeros(len(limits))
        self.given[self._movable] = np.where(self._rates == 0, self._limits, 0)
        self.bound = 0.0
        self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("solver", "simplex")
        count = len(self._movable)
        self._highs.addVars(count, self.given[self._movable], self._limits)
        self._highs.changeColsCost(count, np.arange(count, dtype=np.int32), self._rates / self._scale)

    def add(self, cuts: Iterable[Cut]) -> list[Cut]:
        """Return those that are new."""
        new = [cut for cut in dict.fromkeys(cuts) if cut not in self._known]
        if new:
            rows = [(np.searchsorted(self._movable, cut.bounds), np.array(cut.coefficients)) for cut in new]
            self._known.update(new)
            self._rows += rows
            starts, columns, coefficients = _matrix(rows)
            ones = np.ones(len(new))
            self._highs.addRows(len(new), ones, ones * np.inf, len(columns), starts[:-1], columns, coefficients)
        return new

    def solve(self, seconds: float) -> None:
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + max(seconds, 0.01))
        self._highs.run()
        solution = self._highs.getSolution()
        if solution.dual_valid:
            self.bound = max(self.bound, self._lagrangian_bound(np.array(solution.row_dual).clip(min=0) * self._scale))
        if solution.value_valid:
            self.given[self._movable] = np.clip(solution.col_value, 0, self._limits)

    def _lagrangian_bound(self, duals: Floats) -> float:
        """The Lagrangian bound. It holds for any dual values, so it does not rest on the solver."""
        starts, columns, coefficients = _matrix(self._rows)
        paid = np.bincount(columns, coefficients * np.repeat(duals, np.diff(starts)), minlength=len(self._rates))
        return float(duals.sum() - (paid - self._rates).clip(min=0) @ self._limits)


def _matrix(rows: list[tuple[Ints, Floats]]) -> tuple[Ints, Ints, Floats]:
    columns, coefficients = zip(*rows, strict=True)
    return np.cumsum([0, *map(len, columns)]), np.concatenate(columns), np.concatenate(coefficients)

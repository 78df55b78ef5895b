"""The cheapest fractional relaxation that meets some cuts. Its dual shares out each link's rate among them."""

from collections.abc import Iterable

import highspy
import numpy as np

from takt.model.network import Floats, Ints
from takt.planning.periodic.costs import Costs
from takt.planning.periodic.cut import Cut
from takt.planning.periodic.leeway import room


class CostSharing:
    """`given` has the steps by bound, numbered as in `Cut`. No timetable costs less than `bound`."""

    def __init__(self, costs: Costs) -> None:
        rooms = np.column_stack(room(costs)).ravel()
        self._movable = np.flatnonzero(rooms)
        self._rooms, self._rates = rooms[self._movable].astype(np.float64), costs.rate[self._movable // 2]
        self._scale = float(self._rates.max(initial=0)) or 1.0
        self._known: set[Cut] = set()
        self._rows: list[tuple[Ints, Floats]] = []
        self.given = np.zeros(len(rooms))
        self.given[self._movable] = np.where(self._rates == 0, self._rooms, 0)
        self.bound = 0.0
        self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("solver", "simplex")
        count = len(self._movable)
        self._highs.addVars(count, self.given[self._movable], self._rooms)
        self._highs.changeColsCost(count, np.arange(count, dtype=np.int32), self._rates / self._scale)

    def add(self, cuts: Iterable[Cut]) -> list[Cut]:
        """Return those that are new."""
        new = [cut for cut in dict.fromkeys(cuts) if cut not in self._known]
        if new:
            rows = [(np.searchsorted(self._movable, cut.bounds), np.array(cut.shares)) for cut in new]
            self._known.update(new)
            self._rows += rows
            starts, columns, shares = _matrix(rows)
            ones = np.ones(len(new))
            self._highs.addRows(len(new), ones, ones * np.inf, len(columns), starts[:-1], columns, shares)
        return new

    def solve(self, seconds: float) -> None:
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + max(seconds, 0.01))
        self._highs.run()
        solution = self._highs.getSolution()
        if solution.dual_valid:
            self.bound = max(self.bound, self._proved_by(np.array(solution.row_dual).clip(min=0) * self._scale))
        if solution.value_valid:
            self.given[self._movable] = np.clip(solution.col_value, 0, self._rooms)

    def _proved_by(self, prices: Floats) -> float:
        """The Lagrangian bound. It holds for any prices of the cuts, so it does not rest on the solver."""
        starts, columns, shares = _matrix(self._rows)
        paid = np.bincount(columns, shares * np.repeat(prices, np.diff(starts)), minlength=len(self._rates))
        return float(prices.sum() - (paid - self._rates).clip(min=0) @ self._rooms)


def _matrix(rows: list[tuple[Ints, Floats]]) -> tuple[Ints, Ints, Floats]:
    starts = np.cumsum([0, *(len(columns) for columns, _ in rows)])
    return starts, np.concatenate([columns for columns, _ in rows]), np.concatenate([shares for _, shares in rows])

"""Timetable and routing in one MILP: each trip chooses one of its paths, and pays for the slack on it."""

from dataclasses import dataclass

import numpy as np

from takt.model.links import SPAN
from takt.model.network import Floats, Ints
from takt.planning.periodic.costs import Costs
from takt.planning.periodic.milp.forms import Form, formulate
from takt.solvers.milp import Milp


@dataclass(frozen=True, eq=False)
class PathCosts(Costs):
    """Costs of slack, and for the `customers` of each trip the `detour` and the slack of its best path.

    Path p is one of `trip[p]`, and the paths of a trip are neighbours. Link `link[n]` lies on path `path[n]`. The
    total is what the passengers travel beyond their `least` time.
    """

    least: float
    customers: Floats
    trip: Ints
    detour: Floats
    path: Ints
    link: Ints

    def total(self, times: Ints) -> float:
        waits, chosen = self.choice(times)
        return super().total(times) + float(self.customers @ (waits + self.detour[chosen]))

    def choice(self, times: Ints) -> tuple[Floats, Ints]:
        """By trip, the slack on its best path, and that path."""
        waits = self.along(self.slack(times))
        ranked = np.lexsort((waits + self.detour, self.trip))
        chosen = ranked[np.searchsorted(self.trip, np.arange(len(self.customers)))]
        return waits[chosen], chosen

    def along(self, by_link: Ints) -> Floats:
        """By path, the sum over its links."""
        return np.bincount(self.path, by_link[self.link], len(self.trip)).astype(np.float64)

    def priced(self) -> Costs:
        """Plain costs with a rate on every link whose slack can cost."""
        loads = np.bincount(self.link, self.customers[self.trip[self.path]], len(self.rate))
        return Costs(self.graph, self.first, self.last, self.rate + loads)


class PathForm:
    """A `Formulation` with further columns: by trip its wait, and by path whether it is chosen.

    A path's row keeps the wait above the slack on it, and gives way by the most slack if the path is not chosen.
    """

    def __init__(self, costs: PathCosts, form: Form, measured: Ints | None = None) -> None:
        self._costs, self.times_form = costs, formulate(costs.priced(), form, measured)
        model, slack = self.times_form.model, self.times_form.slack_columns
        trips, paths, most = len(costs.customers), len(costs.trip), costs.along(costs.graph.links[:, SPAN])
        self._columns, rows = len(model.cost), len(model.row_lower)
        wait, chosen = self._columns + costs.trip, self._columns + trips + np.arange(paths)
        of_path, of_trip = rows + np.arange(paths), rows + paths + costs.trip

        rates, longest = np.zeros(self._columns), np.zeros(trips)
        rates[slack[slack >= 0]] = costs.rate[slack >= 0]
        np.maximum.at(longest, costs.trip, most)
        has_slack = most > 0
        self.model = Milp(
            cost=np.concatenate([rates, costs.customers, costs.customers[costs.trip] * costs.detour]),
            lower=np.pad(model.lower, (0, trips + paths)),
            upper=np.concatenate([model.upper, longest, np.ones(paths)]),
            integer=np.concatenate([model.integer, np.arange(trips + paths) >= trips]),
            row_lower=np.concatenate([model.row_lower, -most, np.ones(trips)]),
            row_upper=np.concatenate([model.row_upper, np.full(paths, np.inf), np.ones(trips)]),
            row=np.concatenate([model.row, of_path, of_path[costs.path], of_path[has_slack], of_trip]),
            column=np.concatenate([model.column, wait, slack[costs.link], chosen[has_slack], chosen]),
            value=np.concatenate(
                [model.value, np.ones(paths), -np.ones(len(costs.link)), -most[has_slack], np.ones(paths)]
            ),
        )

    def values_of(self, times: Ints) -> Floats:
        waits, chosen = self._costs.choice(times)
        return np.concatenate(
            [self.times_form.values_of(times), waits, np.isin(np.arange(len(self._costs.trip)), chosen)]
        )

    def times_of(self, values: Floats) -> Ints | None:
        return min(self.times_form.roundings(values[: self._columns]), key=self._costs.total, default=None)

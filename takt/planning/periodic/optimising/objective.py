"""What an optimisation minimises: weighted slack or travel time, and the cost of trainsets and shifts."""

from typing import NamedTuple

from takt.model.demand import PassengerLoads
from takt.model.network import Floats, Ints, Network
from takt.model.trainsets import circulations
from takt.planning.periodic.costs import Costs, slack_costs
from takt.planning.periodic.passengers.router import Router
from takt.planning.periodic.resolving.closeness import ReferenceTimes
from takt.verify.timetable import rules_of


class Score(NamedTuple):
    """`travel` is there if the passengers had to be routed to tell the `value`."""

    value: float
    travel: PassengerLoads | None


class Objective:
    """With a `router` it counts the passengers' travel time, and otherwise the slack by the arcs' own weights."""

    def __init__(
        self, network: Network, trainset_cost: float, router: Router | None, reference: ReferenceTimes | None = None
    ) -> None:
        self._reference = reference
        self.network, self.router, self._trainset_cost = network, router, trainset_cost
        self.circulations = circulations(network)
        self.rules = rules_of(network, None)
        self._rates = trainset_cost * self.circulations.rates()
        lower = network.arc_columns.lower
        fewest = sum(-(-int(lower[one.arcs].sum()) // one.period) for one in self.circulations.closed)
        # What the trainsets would cost without any slack, which may be a fraction of one, and what whole ones do.
        self.constant = float(self._rates @ lower)
        self.least_for_trainsets = float(trainset_cost * fewest)

    def costs(self, weights: Floats) -> Costs:
        """Slack by these weights, and the trainsets that it takes. With the arcs' own, only `constant` is missing."""
        return slack_costs(self.network, weights + self._rates)

    def weighted_slack(self, times: Ints) -> float:
        return float(self.network.arc_columns.weight @ self.rules.slack(times))

    def score(self, times: Ints) -> Score:
        travel = None if self.router is None else self.router.travel(times)
        trainsets = sum(self.circulations.count(times).values()) if self._trainset_cost else 0
        time = self.weighted_slack(times) if travel is None else travel.time
        shifts = self._reference.cost(times) if self._reference else 0
        return Score(time + self._trainset_cost * trainsets + shifts, travel)

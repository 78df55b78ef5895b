"""The best timetable and the best bound that are known for one network, with or without measures."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from takt.model.arc_types import RELAXABLE
from takt.model.measures.counterparts import carried_times
from takt.model.network import Ints, Mask, Network
from takt.model.results.outcome import Status
from takt.model.thresholds import cap_steps
from takt.planning.periodic.costs import Costs, relaxation_costs
from takt.planning.periodic.tracks.crowding import holds

# A sum of rates is rounded differently by each solver.
ROUNDING = 1e-6


@dataclass(frozen=True, eq=False)
class Standing:
    """The `times` meet every arc within the `caps`, at this `cost`. The `bound` is infinite if no times can."""

    network: Network
    caps: Mapping[str, float]
    times: Ints | None = None
    cost: float = inf
    bound: float = 0

    def costs(self, part: Network | None = None) -> Costs:
        """Made anew each time, since those of a hundred national networks would fill the memory."""
        network = part or self.network
        rates = network.arc_columns.relax_cost / network.steps_per_minute
        return relaxation_costs(network, cap_steps(network, self.caps), rates)

    @property
    def rigid(self) -> Mask:
        return ~self.network.arc_columns.of_type(*RELAXABLE)

    @property
    def is_settled(self) -> bool:
        return self.bound >= self.cost - ROUNDING

    @property
    def status(self) -> Status:
        if self.times is None:
            return "infeasible" if self.bound == inf else "unknown"
        return "optimal" if self.is_settled else "feasible"

    def offered(self, *timetables: Ints | None) -> "Standing":
        """With the cheapest of its own times and those of these that meet every arc."""
        best, costs = self, self.costs()
        for times in timetables:
            if times is not None and (cost := costs.total(times)) < best.cost - ROUNDING and holds(costs.graph, times):
                best = replace(best, times=times, cost=cost)
        return best

    def proved(self, bound: float) -> "Standing":
        return replace(self, bound=max(self.bound, bound))

    def carried(self, other: "Standing") -> Ints | None:
        """The other's times for this network's events. They may break its arcs."""
        return None if other.times is None else carried_times(other.times, other.network, self.network)

    def caught_up(self, before: "Standing", now: "Standing") -> "Standing":
        """It was found from the base's timetable `before`, which has since become that of `now`.

        Where the two searches moved different trains, both gains add up.
        """
        earlier, later = self.carried(before), self.carried(now)
        if self.times is None or earlier is None or later is None:
            return self.offered(later)
        return self.offered(later, np.where(self.times == earlier, later, self.times))

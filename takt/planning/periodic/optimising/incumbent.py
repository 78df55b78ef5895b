"""What an optimisation minimises, and its best timetable so far, whichever search found it."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

from takt.model.demand import PassengerLoads
from takt.model.network import Floats, Ints, Network
from takt.model.progress import OnProgress, report_progress
from takt.model.trainsets import circulations
from takt.planning.periodic.costs import Costs, slack_costs
from takt.planning.periodic.granularity import meets
from takt.planning.periodic.passengers.router import Router
from takt.planning.periodic.resolving.closeness import ReferenceTimes
from takt.solvers.clock import monotonic
from takt.solvers.stream import compiling_notice
from takt.verify.timetable import rules_of

# Between two calls of `on_better` lies a second, or so many times as long as the last one took.
_PAUSE_SECONDS = 1.0
_PAUSE_FACTOR = 20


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


class Incumbent:
    """`best` has the times and their score, which is None until the passengers are routed.

    No timetable's value is below `bound`. `notes` are sentences for the user.
    """

    def __init__(self, objective: Objective, progress: OnProgress, on_better: Callable[[], None] | None) -> None:
        self.objective, self._progress, self._on_better = objective, progress, on_better
        self.compiling = compiling_notice(progress)
        self.best: tuple[Ints, Score | None] | None = None
        self.bound = objective.least_for_trainsets
        self.notes: list[str] = []
        self._stage, self._is_unpublished, self._quiet_until = "Optimising", False, 0.0

    @property
    def times(self) -> Ints:
        assert self.best is not None
        return self.best[0]

    @property
    def value(self) -> float:
        return inf if self.best is None or self.best[1] is None else self.best[1].value

    @property
    def is_optimal(self) -> bool:
        return meets(self.value, self.bound)

    def offer(self, times: Ints) -> Score:
        """Keep the times if they are better by the objective itself, whatever cost their search saw."""
        self.best = self.best or (times, None)
        score = self.objective.score(times)
        if score.value < self.value:
            self.best, self._is_unpublished = (times, score), True
            self.enter(self._stage)
            self.publish()
        return score

    def prove(self, bound: float) -> None:
        self.bound = max(self.bound, min(bound, self.value))
        self.enter(self._stage)

    def enter(self, stage: str) -> None:
        self._stage = stage
        report_progress(self._progress, stage, cost=self.value if self.value < inf else None, bound=self.bound)

    def publish(self) -> bool:
        """Call `on_better` if it is due. Searches poll this as their `stopped`, so no timetable waits long."""
        if self._is_unpublished and self._on_better is not None and (started := monotonic()) >= self._quiet_until:
            self._is_unpublished = False
            self._on_better()
            self._quiet_until = monotonic() + max(_PAUSE_SECONDS, _PAUSE_FACTOR * (monotonic() - started))
        return False

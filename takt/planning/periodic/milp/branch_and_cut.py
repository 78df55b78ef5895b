"""The least cost by branch and cut. HiGHS runs in a worker; the best timetable and bound are kept here."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf, isclose

from takt.model.links import NONE, Graph
from takt.model.network import Ints
from takt.planning.periodic.costs import Costs
from takt.planning.periodic.granularity import NOISE, meets
from takt.planning.periodic.milp.forms import Form, check_form
from takt.planning.periodic.milp.worker import Job
from takt.solvers.clock import monotonic
from takt.solvers.memory import resident_bytes
from takt.solvers.milp import Status
from takt.solvers.settings import Settings
from takt.solvers.stream import ending_of
from takt.solvers.workers import SearchFailedError, Team

MAX_BYTES = 950_000_000


@dataclass(frozen=True, eq=False)
class Exact:
    """The best `times` by node and their `cost`, or None. No timetable costs less than `bound`.

    The bound equals the cost if `optimal`, and is infinite if `infeasible`. A search that is `feasible` or `unknown`
    was `interrupted` by Ctrl-C, met a `failure`, or ran out of time.
    """

    times: Ints | None = None
    cost: float | None = None
    bound: float = 0.0
    interrupted: bool = False
    failure: str | None = None

    @property
    def status(self) -> Status:
        if self.cost is None:
            return "infeasible" if self.bound == inf else "unknown"
        return "optimal" if self.bound == self.cost else "feasible"

    @property
    def gap(self) -> float | None:
        """The share of the cost that might yet be saved."""
        return None if self.cost is None else self.cost and (self.cost - self.bound) / self.cost


class Standing:
    """The best that is known so far, as `result`. The callbacks hear of each change."""

    def __init__(
        self,
        costs: Costs,
        start: Ints | None,
        on_better: Callable[[Ints, float], None] | None,
        on_bound: Callable[[float], None] | None,
    ) -> None:
        self._costs, self._on_better, self._on_bound = costs, on_better, on_bound
        self.result = Exact(start, costs.total(start)) if start is not None and holds(costs.graph, start) else Exact()

    @property
    def is_open(self) -> bool:
        return self.result.status in ("feasible", "unknown")

    def offer(self, times: Ints) -> None:
        cost, old = self._costs.total(times), self.result
        if holds(self._costs.graph, times) and (old.cost is None or cost < old.cost):
            self._settle(replace(old, times=times, cost=cost))
            if self._on_better is not None:
                self._on_better(times, cost)

    def prove(self, bound: float) -> None:
        if bound > self.result.bound:
            self._settle(replace(self.result, bound=bound))
            if self._on_bound is not None and bound < inf:
                self._on_bound(self.result.bound)

    def _settle(self, new: Exact) -> None:
        if new.cost is not None and meets(new.cost, new.bound):
            if not isclose(new.cost, new.bound, rel_tol=NOISE):
                self.result = replace(new, bound=0.0)
                raise SearchFailedError("HiGHS gave a lower bound that a timetable refutes, so the bound is withheld")
            new = replace(new, bound=new.cost)
        self.result = new


def holds(graph: Graph, times: Ints) -> bool:
    return not graph.broken(times).any() and (graph.anchor == NONE or times[graph.anchor] == 0)


def solve_exactly(
    costs: Costs,
    start: Ints | None,
    settings: Settings,
    *,
    form: Form = "cycle",
    floor: float = 0,
    on_better: Callable[[Ints, float], None] | None = None,
    on_bound: Callable[[float], None] | None = None,
) -> Exact:
    """Minimise `costs` until the result is proved or `settings` says that it is over. Never worse than `start`.

    A `start` that breaks a link is ignored. `floor` is a lower bound that is proved already. `on_better` gets each
    timetable that is cheaper than all before, with its cost, and `on_bound` each higher bound. Ctrl-C, a lost worker
    and the limits of size and memory raise nothing: the result says so.
    """
    check_form(form)
    standing = Standing(costs, start, on_better, on_bound)

    def search() -> None:
        standing.prove(floor)
        if standing.is_open and not settings.is_over():
            job = Job(costs, standing.result.times, form, _sooner(settings), settings.jobs, settings.seed)
            _search(job, settings, standing)

    ending = ending_of(search)
    return replace(
        standing.result, interrupted=ending.interrupted, failure=ending.failure if standing.is_open else None
    )


def _sooner(settings: Settings) -> float | None:
    """HiGHS should end a little before the deadline, so that its last bound arrives and its worker is kept."""
    return settings.deadline and settings.deadline - min(0.2, 0.05 * (settings.deadline - monotonic()))


def _search(job: Job, settings: Settings, standing: Standing) -> None:
    process = None

    def check_memory() -> None:
        if process is not None and resident_bytes(process) > MAX_BYTES:
            raise SearchFailedError(f"HiGHS reached its limit of {MAX_BYTES // 10**6} MB of memory")

    with Team(1) as team:
        team.start("takt.planning.periodic.milp.worker:run", job)
        for message in team.messages(settings.is_over, on_poll=check_memory):
            if message.kind == "done":
                if message.content is not None:
                    raise SearchFailedError(message.content)
                return
            team.reply(message.worker, None)
            if message.kind == "process":
                process = message.content
            elif message.kind == "times":
                standing.offer(message.content)
            else:
                standing.prove(message.content)

"""The least cost by branch and cut. HiGHS runs in a worker; the best timetable and bound are kept here."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf, isclose

from takt.model.network import Ints
from takt.model.results.outcome import SearchOutcome, Status
from takt.planning.periodic.costs import Costs
from takt.planning.periodic.granularity import NOISE, meets
from takt.planning.periodic.milp.forms import Form, check_form
from takt.planning.periodic.tracks.crowding import holds
from takt.solvers.clock import monotonic
from takt.solvers.settings import Settings
from takt.solvers.stream import ending_of
from takt.solvers.workers import SearchFailedError, Team, resident_bytes

MAX_BYTES = 950_000_000


@dataclass(frozen=True, eq=False)
class ExactResult(SearchOutcome):
    """The best `times` by event and their `cost`, or None. No timetable costs less than `bound`.

    The bound equals the cost if `optimal`, and is infinite if `infeasible`. A search that is `feasible` or `unknown`
    was `interrupted` by Ctrl-C, met a `failure`, or ran out of time.
    """

    times: Ints | None = None
    cost: float | None = None
    bound: float = 0.0

    @property
    def status(self) -> Status:
        if self.cost is None:
            return "infeasible" if self.bound == inf else "unknown"
        return "optimal" if self.bound == self.cost else "feasible"


@dataclass(frozen=True, eq=False)
class MilpJob:
    costs: Costs
    start: Ints | None
    form: Form
    deadline: float | None
    threads: int
    seed: int


class MilpIncumbent:
    """The best that is known so far, as `result`. The callbacks get each change."""

    def __init__(
        self,
        costs: Costs,
        start: Ints | None,
        on_better: Callable[[Ints], object] | None,
        on_bound: Callable[[float], None] | None,
    ) -> None:
        self._costs, self._on_better, self._on_bound = costs, on_better, on_bound
        self.result = (
            ExactResult(start, costs.total(start)) if start is not None and holds(costs.graph, start) else ExactResult()
        )

    @property
    def is_open(self) -> bool:
        return self.result.status in ("feasible", "unknown")

    def offer(self, times: Ints) -> None:
        cost, old = self._costs.total(times), self.result
        if (old.cost is None or cost < old.cost) and holds(self._costs.graph, times):
            self._update(replace(old, times=times, cost=cost))
            if self._on_better is not None:
                self._on_better(times)

    def prove(self, bound: float) -> None:
        if bound > self.result.bound:
            self._update(replace(self.result, bound=bound))
            if self._on_bound is not None and bound < inf:
                self._on_bound(self.result.bound)

    def _update(self, new: ExactResult) -> None:
        if new.cost is not None and meets(new.cost, new.bound):
            if not isclose(new.cost, new.bound, rel_tol=NOISE):
                self.result = replace(new, bound=0.0)
                raise SearchFailedError("HiGHS gave a lower bound that a timetable refutes, so the bound is withheld")
            new = replace(new, bound=new.cost)
        self.result = new


def solve_exactly(
    costs: Costs,
    start: Ints | None,
    settings: Settings,
    *,
    form: Form = "cycle",
    floor: float = 0,
    on_better: Callable[[Ints], object] | None = None,
    on_bound: Callable[[float], None] | None = None,
) -> ExactResult:
    """Minimise `costs` until the result is proved or `settings` says that it is over. Never worse than `start`.

    A `start` that breaks a link is ignored. `floor` is a lower bound that is proved already. `on_better` gets each
    timetable that is cheaper than all before, and `on_bound` each higher bound. Ctrl-C, a lost worker
    and the limits of size and memory raise nothing: the result says so.
    """
    check_form(form)
    incumbent = MilpIncumbent(costs, start, on_better, on_bound)

    def search() -> None:
        incumbent.prove(floor)
        if incumbent.is_open and not settings.is_over():
            job = MilpJob(costs, incumbent.result.times, form, _solver_deadline(settings), settings.jobs, settings.seed)
            _search(job, settings, incumbent)

    ending = ending_of(search)
    return replace(
        incumbent.result, interrupted=ending.interrupted, failure=ending.failure if incumbent.is_open else None
    )


def _solver_deadline(settings: Settings) -> float | None:
    """HiGHS should end a little before the deadline, so that its last bound arrives and its worker is kept."""
    return settings.deadline and settings.deadline - min(0.2, 0.05 * (settings.deadline - monotonic()))


def _search(job: MilpJob, settings: Settings, incumbent: MilpIncumbent) -> None:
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
                incumbent.offer(message.content)
            else:
                incumbent.prove(message.content)

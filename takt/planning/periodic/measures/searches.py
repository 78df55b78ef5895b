"""The short searches of a trial. Each gives a network's standing back, no worse than it was."""

from collections.abc import Collection
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np

from takt.model.links import MODULUS, Graph
from takt.model.network import Floats, Ints, Network, Texts
from takt.model.progress import OnProgress
from takt.mus.session import Session
from takt.planning.periodic.annealing.parallel import improve
from takt.planning.periodic.costs import Costs, relaxed_graph
from takt.planning.periodic.least_relaxation import least_relaxation
from takt.planning.periodic.measures.neighbourhood import held_part
from takt.planning.periodic.measures.retiming import RetimingJob
from takt.planning.periodic.measures.standing import ROUNDING, Standing
from takt.planning.periodic.milp.branch_and_cut import solve_exactly
from takt.planning.periodic.resolving.resolver import Resolver, ResolverParams
from takt.planning.periodic.tracks.crowding import holds
from takt.solvers.clock import monotonic
from takt.solvers.effort import Effort
from takt.solvers.settings import Settings
from takt.solvers.stream import compiling_notice, raise_if_stopped
from takt.solvers.workers import Team

# The resolver stops and restarts its workers between its stages, which pays only with so many seconds.
_SECONDS_FOR_STAGES = 8
_SECONDS_TO_ANNEAL = 0.4
# In links that bind as written.
_ALWAYS_EXACT = 1_000
# The minutes by which a time may move in one linear program.
_REACH = 2
_NODES_FOR_A_CONFLICT = 300


def is_large(standing: Standing) -> bool:
    """Too large for an exact search, or large with a gap that such a search will not close."""
    size, params = _size(standing.costs()), ResolverParams()
    return size > params.medium or (size > _ALWAYS_EXACT and standing.bound < (1 - params.narrow_gap) * standing.cost)


class TrialSearches:
    """A search gets `seconds` from when it begins, and ends early with the `settings`.

    `spent` adds up the seconds of `whole`, `as_written` and `near`.
    """

    def __init__(self, settings: Settings, progress: OnProgress) -> None:
        self._settings, self._progress = settings, progress
        self.spent = 0.0

    def whole(self, standing: Standing, start: Ints | None, seconds: float) -> tuple[Standing, list[Texts]]:
        """From `start`, which may break arcs. Also gives the conflicts that rule out any timetable, if any do."""
        began = monotonic()
        found = (standing, []) if standing.is_settled else self._whole(standing, start, seconds)
        self.spent += monotonic() - began
        return found

    def _whole(self, standing: Standing, start: Ints | None, seconds: float) -> tuple[Standing, list[Texts]]:
        costs, settings = standing.costs(), self._within(seconds)
        start = standing.times if start is None else start
        # A worker that is cut off before it has loaded would leave the question open for good.
        times, conflicts = self._repaired(costs, start, self._within(max(seconds, _SECONDS_FOR_STAGES / 2)))
        if conflicts:
            return standing.proved(inf), _named(standing.network, conflicts)
        if (times := standing.times if times is None else times) is None:
            return standing, []
        standing, size = standing.offered(times), _size(costs)
        settings = replace(settings, deadline=max(settings.deadline or 0, monotonic() + seconds / 2))
        if seconds >= _SECONDS_FOR_STAGES and not standing.is_settled:
            search = Resolver(costs, standing.rigid, settings, self._progress)
            search.incumbent.prove(standing.bound)
            search.run(None, standing.offered(self._annealed(costs, times, settings.share(0.1), standing.bound)).times)
            raise_if_stopped(search)
            return standing.offered(search.incumbent.times).proved(search.incumbent.bound), []
        is_exact = not is_large(standing)
        if size > ResolverParams().tiny:
            briefly = settings.share(0.3, max(_SECONDS_TO_ANNEAL, size / 1000)) if is_exact else settings
            standing = standing.offered(self._annealed(costs, times, briefly, standing.bound))
        if is_exact and not standing.is_settled:
            exact = solve_exactly(costs, standing.times, settings, floor=standing.bound)
            # The model may be too large for HiGHS, and the annealing has its result all the same.
            raise_if_stopped(replace(exact, failure=None))
            standing = standing.offered(exact.times).proved(exact.bound)
        return standing, []

    def as_written(self, standing: Standing, seconds: float) -> Standing:
        """Seek a timetable in which nothing gives way. Annealing easily misses one for which trains change places."""
        began, graph = monotonic(), relaxed_graph(standing.costs(), 0)
        times = self._extracted(graph, standing.times, self._within(max(seconds, _SECONDS_FOR_STAGES / 2)))[0]
        self.spent += monotonic() - began
        return standing.offered(times) if times is not None and holds(graph, times) else standing

    def annealed(self, standing: Standing, seconds: float) -> Standing:
        """All lines may move, and no time goes to a bound."""
        if standing.times is None or standing.is_settled:
            return standing
        return standing.offered(self._annealed(standing.costs(), standing.times, self._within(seconds), standing.bound))

    def near(self, standing: Standing, start: Ints, lines: Collection[str], seconds: float) -> Standing:
        """Move only these lines, and those whose arcs the `start` breaks."""
        part = held_part(standing.network, standing.costs(), start, lines)
        costs, settings = standing.costs(part.network), self._within(seconds)
        self.spent += seconds
        times, _ = self._repaired(costs, part.start, settings.share(0.6))
        if times is None:
            return standing
        return standing.offered(part.put_back(self._annealed(costs, times, settings, 0), start))

    def retimed(self, standing: Standing, start: Ints, seconds: float, idle_rounds: int = 1) -> tuple[Standing, Floats]:
        """With all trains in the order that they have in the `start`; and the price of each arc then."""
        reach, deadline = _REACH * standing.network.steps_per_minute, monotonic() + seconds
        job = RetimingJob(standing.costs(), start, reach, idle_rounds, deadline, self._settings.seed)
        times, prices = self.in_worker("retiming:retime", job) or (None, np.zeros(len(standing.network.arcs)))
        return standing.offered(times), prices

    def in_worker(self, function: str, job: object) -> Any:
        """What this function of the package returns, or None if the search is over first."""
        with Team(1) as team:
            team.start(f"{__package__}.{function}", job)
            return next((message.content for message in team.messages(self._settings.is_over)), None)

    def bound_of(self, standing: Standing, arcs: Texts, seconds: float) -> float:
        """A bound for some of a network's arcs is one for all."""
        if not arcs:
            return 0
        part = Standing(standing.network.subnetwork(arcs), standing.caps)
        if (closed := least_relaxation(part.costs(), self._effort(), budget=0)).proved:
            return closed.bound
        return self.whole(part, part.carried(standing), seconds)[0].bound

    def conflicts(self, standing: Standing, seconds: float) -> tuple[list[Ints], bool]:
        """The rows of conflicts among the arcs as written, which share no arc; and whether there are no others."""
        if standing.cost <= ROUNDING and standing.costs().rate.all():
            return [], True
        return self._extracted(relaxed_graph(standing.costs(), 0), standing.times, self._within(seconds))[1:]

    def stands(self, standing: Standing, arcs: Texts, *, as_written: bool) -> bool | None:
        """Whether these arcs conflict, as written or else within their caps. None if that is too hard to tell."""
        if not arcs:
            return False
        costs = standing.costs(standing.network.subnetwork(arcs))
        graph, nothing = relaxed_graph(costs, 0) if as_written else costs.graph, np.zeros_like(costs.first)
        least = least_relaxation(
            Costs(graph, nothing, nothing, np.zeros_like(costs.rate)), self._effort(), budget=_NODES_FOR_A_CONFLICT
        )
        return least.times is None if least.proved else None

    def _repaired(self, costs: Costs, start: Ints | None, settings: Settings) -> tuple[Ints | None, list[Ints]]:
        if start is not None and holds(costs.graph, start):
            return start, []
        times, conflicts, is_complete = self._extracted(costs.graph, start, settings)
        return times if is_complete and not conflicts else None, conflicts

    def _extracted(self, graph: Graph, start: Ints | None, settings: Settings) -> tuple[Ints | None, list[Ints], bool]:
        session = Session(graph, settings, self._progress, start)
        collector = session.collector(np.ones(len(graph.links), dtype=np.bool_))
        with session:
            session.fill(collector, "Extracting")
        raise_if_stopped(session)
        times = None if collector.best is None else graph.event_times(collector.best)
        return times, [each.core for each in collector.conflicts], collector.complete

    def _annealed(self, costs: Costs, times: Ints, settings: Settings, floor: float) -> Ints:
        on_compile = compiling_notice(self._progress)
        better = improve(costs, times, settings, on_compile=on_compile, floor=floor + ROUNDING)
        raise_if_stopped(better)
        return better.times

    def _within(self, seconds: float) -> Settings:
        return replace(self._settings, deadline=min(monotonic() + seconds, self._settings.deadline or inf))

    def _effort(self) -> Effort:
        return Effort(np.random.default_rng(self._settings.seed))


def _size(costs: Costs) -> int:
    return int((costs.last - costs.first < costs.graph.links[:, MODULUS] - 1).sum())


def _named(network: Network, conflicts: list[Ints]) -> list[Texts]:
    return [tuple(network.arc_columns.id[row] for row in rows.tolist()) for rows in conflicts]

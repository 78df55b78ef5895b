"""The stages of resolving, and their shares of the time limit.

A first timetable and a short search come first, then a quick bound by cutting planes. In the long search one worker
raises the bound by message passing while the others anneal, and it ends as soon as the two meet. The reasons come last.
"""

from dataclasses import dataclass, replace

import numpy as np

from takt.model.links import MODULUS
from takt.model.network import Ints, Mask
from takt.model.progress import OnProgress, Progress
from takt.mus.session import Session
from takt.mus.task import FoundConflict
from takt.planning.periodic.annealing.parallel import Bounding, improve
from takt.planning.periodic.bounds.parameters import TriangleParams
from takt.planning.periodic.costs import Costs
from takt.planning.periodic.milp.branch_and_cut import solve_exactly
from takt.planning.periodic.resolving.incumbent import RelaxationIncumbent
from takt.planning.periodic.resolving.proofs import ProofTask, run_proofs
from takt.planning.records import RelaxationSearch
from takt.solvers.clock import monotonic
from takt.solvers.settings import Settings
from takt.solvers.stream import compiling_notice, raise_if_stopped

# What it takes to verify, name and hand over a result.
_SECONDS_A_LINK = 2e-6
_SECONDS_A_REASON = 6e-4


@dataclass(frozen=True)
class ResolverParams:
    """Shares are of the time that is left once there is a timetable. Sizes are in links that bind as written."""

    short_search: float = 0.1
    """The most for the first search."""
    seconds_to_settle: float = 1.2
    """What that search takes on all but the briefest runs, and as much again for each 100,000 links."""
    cutting_planes: float = 0.035
    """For the first bound. It only has to exceed 0 if the triangle bound is sure to come next."""
    any_conflict: float = 0.15
    """More for the cutting planes while their bound is 0."""
    before_exact: float = 0.1
    """For annealing and the triangle bound, which often leave nothing to do for branch and cut."""
    exact_on_trial: float = 0.1
    """After this, branch and cut goes on only if its gap is narrow."""
    narrow_gap: float = 0.25
    """As a share of the cost."""
    exact: float = 0.55
    """The most for branch and cut."""
    reasons: float = 0.075
    """Kept for the reasons."""
    reasons_if_optimal: float = 0.15
    """The most for them, if the search has ended early."""
    tiny: int = 100
    """Up to this size, branch and cut comes first, and one worker is enough for proofs."""
    medium: int = 2_500
    """Above this size, branch and cut is not tried."""


_PARAMS = ResolverParams()


class Resolver(RelaxationSearch):
    """After `run`, either `incumbent` has a timetable, or `conflicts` stand in the way, or the search was stopped.

    A search that only serves another step, and so `explains` nothing, spends little on the bound.

    """

    def __init__(
        self, costs: Costs, rigid: Mask, settings: Settings, progress: OnProgress, *, explains: bool = True
    ) -> None:
        assert settings.deadline is not None
        self._explains = explains
        self._costs, self._rigid, self._settings, self._progress = costs, rigid, settings, progress
        self._deadline = settings.deadline - _SECONDS_A_LINK * len(rigid)
        self._size = int((costs.last - costs.first < costs.graph.links[:, MODULUS] - 1).sum())
        self._workers = settings.jobs if self._size > _PARAMS.tiny else 1
        self._stage = ""
        self.incumbent = RelaxationIncumbent(costs, self._report)
        self.conflicts: list[FoundConflict] = []

    def run(self, start: Ints | None, known: Ints | None = None) -> None:
        """The result is no worse than `start` or `known`, if they meet every link. Only a start is searched near."""

        def search() -> None:
            self._first_timetable([times for times in (start, known) if times is not None])
            if self.incumbent.times is not None:
                self._improve_and_prove(keep_close=start is not None)

        self.attempt(search)

    def conclude(self, times: Ints, settings: Settings) -> None:
        """After `run`, settle for this timetable, and spend the time of these settings on the bound and the reasons."""
        assert settings.deadline is not None
        self._deadline = settings.deadline - _SECONDS_A_LINK * len(self._rigid)
        self.incumbent.adopt(times)

        def prove() -> None:
            self._prove(self._seconds_left() / 3)
            self._explain(self._seconds_left())

        if not (self.interrupted or self.failure):
            self.attempt(prove)

    def _first_timetable(self, given: list[Ints]) -> None:
        for times in given:
            self.incumbent.offer(times)
        if self.incumbent.times is not None:
            self.first_at, self.is_resolvable, self.complete = monotonic(), True, True
            return
        start = given[0] if given else None
        with Session(self._costs.graph, self._until(self._deadline), self._progress, start) as session:
            collector = session.collector(self._rigid)
            self.conflicts = collector.conflicts
            session.fill(collector, "Looking for unresolvable conflicts")
            if not collector.conflicts:
                self.is_resolvable = True
                collector = session.collector(np.ones_like(self._rigid))
                self.conflicts = collector.conflicts
                session.fill(collector, "Looking for a timetable within the caps")
            self.complete = True
            if not collector.conflicts and collector.best is not None:
                self.first_at = monotonic()
                self.incumbent.offer(self._costs.graph.event_times(collector.best))
        raise_if_stopped(session)

    def _improve_and_prove(self, *, keep_close: bool) -> None:
        incumbent, whole = self.incumbent, self._deadline - monotonic()
        if self._size <= _PARAMS.tiny:
            self._solve_exactly(whole, floor=0)
        to_settle = _PARAMS.seconds_to_settle * (1 + self._size / 100_000)
        self._search(min(_PARAMS.short_search * whole, to_settle), keep_close)
        self._prove(_PARAMS.cutting_planes * whole, until_positive=self._has_tables() and self._size > _PARAMS.medium)
        if incumbent.bound == 0:
            # There may be no conflict at all, and breakout finds such a timetable far sooner than annealing.
            self._prove(_PARAMS.any_conflict * whole)
        if _PARAMS.tiny < self._size <= _PARAMS.medium:
            from_cuts = incumbent.bound
            if self._explains:
                self._search(_PARAMS.before_exact * whole, keep_close, proves=True)
            self._solve_exactly(whole, floor=from_cuts)
        for_reasons = _PARAMS.reasons * whole * self._explains
        self._search(self._deadline - monotonic() - for_reasons, keep_close, proves=self._explains)
        if self._explains:
            self._explain(min(self._seconds_left(), _PARAMS.reasons_if_optimal * whole))

    def _search(self, seconds: float, keep_close: bool, *, proves: bool = False) -> None:
        if (times := self._begin("Improving", seconds)) is not None:
            settings = replace(self._until(monotonic() + seconds), stopped=self.incumbent.is_optimal)
            better = improve(
                _with_positive_rates(self._costs),
                times,
                settings,
                on_better=self.incumbent.offer,
                on_compile=compiling_notice(self._progress),
                bounding=Bounding(self._costs.rate, self.incumbent.prove) if proves else None,
                keep_close=keep_close,
            )
            self.incumbent.offer(better.times)
            raise_if_stopped(better)

    def _has_tables(self) -> bool:
        """Whether the long search is sure to give a triangle bound."""
        graph, limits = self._costs.graph, TriangleParams()
        return self._explains and graph.period <= min(limits.most_gaps, limits.most_entries / max(self._size, 1))

    def _prove(self, seconds: float, *, until_positive: bool = False) -> None:
        if self._begin("Proving a lower bound", seconds) is not None:
            tasks = [
                [ProofTask("bound", seconds, part, self._workers, until_positive)] for part in range(self._workers)
            ]
            self._run(tasks, until_optimal=True)

    def _solve_exactly(self, whole: float, floor: float) -> None:
        """Branch and cut has a trial, and goes on for as long as its gap is narrow enough to be closed.

        `floor` is a bound that it can reach soon. The triangle bound says nothing of its chances.
        """
        if (times := self._begin("Solving exactly", whole)) is None:
            return
        incumbent, began = self.incumbent, monotonic()

        def on_bound(bound: float) -> None:
            nonlocal floor
            floor = max(floor, bound)
            incumbent.prove(bound)

        def is_over() -> bool:
            is_on_trial = monotonic() <= began + _PARAMS.exact_on_trial * whole
            return incumbent.is_optimal() or not (is_on_trial or floor >= (1 - _PARAMS.narrow_gap) * incumbent.cost)

        settings = replace(self._until(began + _PARAMS.exact * whole), stopped=is_over)
        exact = solve_exactly(self._costs, times, settings, floor=floor, on_better=incumbent.offer, on_bound=on_bound)
        incumbent.prove(exact.bound)
        # The other stages can do without this one, should the model be too large or the solver fail.
        raise_if_stopped(replace(exact, failure=None))

    def _explain(self, seconds: float) -> None:
        if seconds <= 0 or not self.incumbent.steps.any():
            return
        self._stage = "Finding the reasons"
        self._report()
        tasks = [[ProofTask("reasons", seconds, part, self._workers)] for part in range(self._workers)]
        if not self.incumbent.is_optimal():
            tasks = [[*own, own[0]._replace(kind="bound")] for own in tasks]
        self._run(tasks, until_optimal=False)

    def _run(self, tasks: list[list[ProofTask]], *, until_optimal: bool) -> None:
        def stopped() -> bool:
            return self._seconds_left() <= 0 or (until_optimal and self.incumbent.is_optimal())

        settings = replace(self._until(self._deadline), stopped=stopped)
        run_proofs(tasks, self.incumbent, settings, compiling_notice(self._progress))

    def _begin(self, stage: str, seconds: float) -> Ints | None:
        """The timetable to start a stage from, or None if there is nothing to gain or no time."""
        if self.incumbent.is_optimal() or min(seconds, self._seconds_left()) <= 0:
            return None
        self._stage = stage
        self._report()
        return self.incumbent.times

    def _seconds_left(self) -> float:
        """Each reason that is found takes some of the time to hand over."""
        return self._deadline - monotonic() - _SECONDS_A_REASON * len(self.incumbent.reasons)

    def _until(self, deadline: float) -> Settings:
        return replace(self._settings, deadline=min(deadline, self._deadline))

    def _report(self) -> None:
        if self._progress is not None and self._stage:
            self._progress(Progress(stage=self._stage, done=0, cost=self.incumbent.cost, bound=self.incumbent.bound))


def _with_positive_rates(costs: Costs) -> Costs:
    """A link whose steps cost nothing should still not give way for nothing."""
    cheapest = costs.rate[costs.rate > 0].min(initial=1.0)
    return replace(costs, rate=np.where(costs.rate > 0, costs.rate, cheapest / 1000))

"""The method of Herrigel, Laumanns, Nash and Weidmann, "Hierarchical Decomposition Methods for Periodic Railway
Timetabling Problems": add one priority group after another, and hold the earlier ones within a window.
"""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace
from math import inf, isnan
from numbers import Real
from typing import Any

import numpy as np

from takt.model.errors import InputError
from takt.model.guards import CHOICE, LAST, NO_CHOICE
from takt.model.json_form import json_of
from takt.model.links import HEAD, NONE, TAIL
from takt.model.network import Ints, Mask, Network, Texts
from takt.model.progress import COMPILING
from takt.model.results.outcome import Status
from takt.mus.collector import ConflictCollector
from takt.mus.task import ExtractionTask
from takt.planning.periodic.costs import Costs, unguarded, with_links
from takt.planning.periodic.milp.branch_and_cut import ExactResult, MilpIncumbent, solve_exactly
from takt.planning.periodic.milp.forms import Form, check_form
from takt.planning.periodic.milp.priority_groups import Priorities, PriorityGroups, priority_groups
from takt.planning.periodic.tracks.crowding import holds
from takt.solvers.clock import monotonic
from takt.solvers.settings import Settings
from takt.solvers.stream import ending_of, raise_if_stopped
from takt.solvers.workers import Team

_WINDOWS_IN_A_PERIOD = 6


@dataclass(frozen=True, kw_only=True)
class HierarchyStep:
    """One MILP: the first `groups` priority groups, with their `events` and the `arcs` between them.

    What was placed before was held within `window` minutes; None if nothing was held. `status`, `cost` and `bound`
    are those of this MILP alone, and the last two are None if it has no timetable.
    """

    groups: int
    events: int
    arcs: int
    window: float | None
    status: Status
    cost: float | None
    bound: float | None
    seconds: float


@dataclass(frozen=True, eq=False, kw_only=True)
class HierarchyResult(ExactResult):
    """The result for the whole network, with the lines of its `groups`, its first `window` in minutes, and its `steps`.

    The bound comes only from steps in which nothing was held.
    """

    groups: tuple[Texts, ...]
    window: float
    steps: tuple[HierarchyStep, ...]

    @property
    def has_placed_all(self) -> bool:
        return any(step.groups == len(self.groups) and step.cost is not None for step in self.steps)

    def to_json(self) -> dict[str, Any]:
        return json_of(self, "groups window steps")


def window_steps(network: Network, window: float | None) -> int:
    """Check a window in minutes, and give it in whole steps. The default is a sixth of the period."""
    if window is None:
        return network.period // _WINDOWS_IN_A_PERIOD
    if isinstance(window, bool) or not isinstance(window, Real) or isnan(window) or window < 0:
        raise InputError(f"the window must be a number of minutes, 0 or more, not {window!r}")
    return int(min(window * network.steps_per_minute + 1e-9, network.period))


def solve_hierarchically(
    network: Network,
    costs: Costs,
    start: Ints | None,
    settings: Settings,
    *,
    groups: Priorities | None = None,
    window: float | None = None,
    form: Form = "cycle",
    one_pass: bool = False,
    on_better: Callable[[Ints], object] | None = None,
    on_bound: Callable[[float], None] | None = None,
    on_stage: Callable[[str], None] | None = None,
) -> HierarchyResult:
    """Minimise `costs`, whose nodes are the events of `network`. Never worse than `start`, which may be None.

    `groups` is a number of groups to choose (by default 5), or lists of lines, the most important first. `window` is
    the whole width, in minutes, within which placed events may move; it doubles when a step finds no timetable.
    Unless `one_pass`, time that is left after the last group goes to ever wider windows, and at last to none.
    `on_stage` gets a phrase for people before each step. The rest is as in `solve_exactly`.

    Wrong options raise an `InputError` before any search; `priority_groups` and `window_steps` check them sooner.
    """
    check_form(form)
    width, priorities = window_steps(network, window), priority_groups(network, costs, groups)
    incumbent = MilpIncumbent(costs, start, on_better, on_bound)
    run = _HierarchicalSearch(network, costs, priorities, settings, form, incumbent, on_stage or (lambda _: None))
    with closing(run):
        ending = ending_of(lambda: run.solve(width, one_pass))
    result = replace(incumbent.result, interrupted=ending.interrupted, failure=ending.failure)
    minutes = width / network.steps_per_minute
    return HierarchyResult(**vars(result), groups=priorities.lines, window=minutes, steps=tuple(run.steps))


class _HierarchicalSearch:
    def __init__(
        self,
        network: Network,
        costs: Costs,
        priorities: PriorityGroups,
        settings: Settings,
        form: Form,
        incumbent: MilpIncumbent,
        on_stage: Callable[[str], None],
    ) -> None:
        self._costs, self._nodes, self._steps_per_minute = (
            _anchored(costs),
            len(network.events),
            network.steps_per_minute,
        )
        self._settings, self._form, self._incumbent, self._on_stage = settings, form, incumbent, on_stage
        self._count, self._group = len(priorities.lines), self._padded(priorities.of_node)
        self._given = None if incumbent.result.times is None else self._padded(incumbent.result.times)
        self._times = np.zeros_like(self._group) if self._given is None else self._given
        # Not HiGHS's worker, which is killed when it overruns, so that this one keeps its kernels loaded.
        self._feasibility_team: Team | None = None
        self.steps: list[HierarchyStep] = []

    def close(self) -> None:
        if self._feasibility_team is not None:
            self._feasibility_team.close()

    def solve(self, width: int, one_pass: bool) -> None:
        placed = 0
        while placed < self._count:
            if self._is_over():
                return
            if self._step(placed + 1, self._group < placed, width, 1 / (self._count - placed)):
                placed += 1
            else:
                width = _wider(width)
        # A step that was not proved has used up the time.
        if one_pass or self.steps[-1].status != "optimal":
            return
        while not (self._is_over() or self.steps[-1].window is None):
            assert self._incumbent.result.times is not None
            self._times, width = self._padded(self._incumbent.result.times), _wider(width)
            self._step(self._count, self._group < self._count, width, 1 / 2)

    def _is_over(self) -> bool:
        return self._settings.is_over() or self._incumbent.result.status == "infeasible"

    def _step(self, groups: int, held: Mask, width: int, share: float) -> bool:
        """Solve for the first `groups` within a `share` of the time that is left; say whether a timetable was found."""
        began, present = monotonic(), self._group < groups
        free = _among(self._costs, present)
        costs = _within_windows(free, held, self._times, width)
        is_held, is_whole = len(costs.rate) > len(free.rate), groups == self._count
        window = width / self._steps_per_minute if is_held else None
        self._on_stage(f"Group {groups} of {self._count}" + (f", window {window:g} min" if is_held else ""))

        def prove(bound: float) -> None:
            if not is_held:  # Further links only add to the cost.
                self._incumbent.prove(bound)

        def offer(times: Ints) -> None:
            self._times = np.where(present, times, self._times)
            if is_whole:
                self._incumbent.offer(times[: self._nodes])

        # Only a window can be given up, so without one the search for a first timetable has all the time.
        result = self._first_timetable(costs, self._settings.share(1 / 2 if is_held else 1))
        if result.times is not None:
            offer(result.times)
            floor = self._incumbent.result.bound
            settings = self._settings.share(1 if is_whole and not is_held else share)
            result = solve_exactly(
                costs, result.times, settings, form=self._form, floor=floor, on_better=offer, on_bound=prove
            )
        prove(result.bound)
        self.steps.append(
            HierarchyStep(
                groups=groups,
                events=int(present[: self._nodes].sum()),
                arcs=len(free.rate),
                window=window,
                status=result.status,
                cost=result.cost,
                bound=None if result.cost is None else result.bound,
                seconds=round(monotonic() - began, 3),
            )
        )
        raise_if_stopped(result)
        return result.times is not None

    def _first_timetable(self, costs: Costs, settings: Settings) -> ExactResult:
        """A warm start or a proof that there is none, by the search of `takt solve`, far quicker at both than HiGHS."""
        known = [times for times in (self._times, self._given) if times is not None and holds(costs.graph, times)]
        if known:
            return ExactResult(min(known, key=costs.total))
        everything = np.ones(len(costs.rate), dtype=np.bool_)
        start = costs.graph.with_tracks(self._times)
        task = ExtractionTask(
            costs.graph, everything, None, start, settings.method, settings.solver, settings.seed, True
        )
        self._feasibility_team = self._feasibility_team or Team(1)
        collector = ConflictCollector(task)

        def on_news(kind: str) -> None:
            if kind == "compiling":
                self._on_stage(COMPILING)

        if not collector.run(self._feasibility_team, settings.is_over, None, on_news):
            self.close()
            self._feasibility_team = None
        if collector.conflicts:
            return ExactResult(bound=inf)
        if not collector.complete or collector.best is None:
            return ExactResult()
        return ExactResult(costs.graph.event_times(collector.best))

    def _padded(self, by_node: Ints) -> Ints:
        """With a 0 for the anchor, if that was added."""
        return np.pad(by_node, (0, unguarded(self._costs.graph).nodes - self._nodes))


def _wider(width: int) -> int:
    return max(2, 2 * width)


def _among(costs: Costs, present: Mask) -> Costs:
    """The links between the `present` nodes. All nodes keep their numbers."""
    graph = costs.graph
    rows = present[graph.links[:, TAIL]] & present[graph.links[:, HEAD]]
    guards = graph.guards
    if guards is not None:
        rows &= ~guards.guarded | present[guards.table[:, LAST : LAST + 2]].all(axis=1)
        guards = replace(guards, table=guards.table[rows])
    graph = replace(graph, links=graph.links[rows], along=graph.along[rows], guards=guards)
    return Costs(graph, costs.first[rows], costs.last[rows], costs.rate[rows])


def _anchored(costs: Costs) -> Costs:
    """With a last event as the anchor, if there is none, since windows need one."""
    graph = costs.graph
    if graph.anchor != NONE:
        return costs
    anchor, guards = unguarded(graph).nodes, graph.guards
    if guards is not None:
        table = guards.table.copy()
        table[guards.guarded, CHOICE : CHOICE + 2] += 1
        guards = replace(guards, table=table, track_set=np.insert(guards.track_set, anchor, NO_CHOICE))
    return replace(costs, graph=replace(graph, nodes=graph.nodes + 1, anchor=anchor, guards=guards))


def _within_windows(costs: Costs, held: Mask, times: Ints, width: int) -> Costs:
    """With a link from the anchor that keeps each `held` node within a window of `width` steps around its time.

    A node that no link touches needs none, nor does one whose own period fits into the window.
    """
    graph = costs.graph
    periods = graph.event_times(graph.node_periods())
    nodes = np.flatnonzero(held & (periods - 1 > width) & (np.arange(len(held)) != graph.anchor))
    earliest = (times[nodes] - width // 2) % periods[nodes]
    slots = np.column_stack(np.broadcast_arrays(graph.anchor, nodes, 1, earliest, width, periods[nodes]))
    return with_links(costs, slots)

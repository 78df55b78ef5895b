"""The methods of optimisation for given weights. Each starts from the best timetable, and offers it what it finds."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from takt.model.errors import InputError
from takt.model.links import HEAD, TAIL
from takt.model.network import Network
from takt.planning.periodic.annealing.parallel import improve
from takt.planning.periodic.costs import Costs, slack_costs, unguarded
from takt.planning.periodic.milp.branch_and_cut import ExactResult, solve_exactly
from takt.planning.periodic.milp.forms import Form, check_form
from takt.planning.periodic.milp.hierarchy import HierarchyResult, solve_hierarchically, window_steps
from takt.planning.periodic.milp.path_form import PathCosts
from takt.planning.periodic.milp.priority_groups import Priorities, priority_groups
from takt.planning.periodic.optimising.incumbent import Incumbent
from takt.solvers.settings import Settings
from takt.solvers.stream import raise_if_stopped

Method = Literal["search", "milp", "hierarchical"]

# The MILP has an integer for each independent cycle and each further path. With very few, HiGHS needs no good start.
_INTEGERS_FOR_PROOF_ALONE = 15
_INTEGERS_FOR_PROOF = 300
_SHORT_SEARCH_SECONDS = 1.5


@dataclass(frozen=True, kw_only=True)
class OptimiserParams:
    method: Method
    form: Form
    groups: Priorities | None
    window: float | None
    one_pass: bool


def check_params(params: OptimiserParams, network: Network) -> None:
    """Refuse what the method would refuse only after a first timetable has been sought."""
    if params.method not in ("search", "milp", "hierarchical"):
        raise InputError(f"unknown method {params.method!r}; the methods are search, milp and hierarchical")
    check_form(params.form)
    if params.method == "hierarchical":
        window_steps(network, params.window)
        if params.groups is not None:
            priority_groups(network, slack_costs(network, network.arc_columns.weight), params.groups)
    elif params.groups is not None or params.window is not None or params.one_pass:
        raise InputError("priority groups, a window and one pass apply only to the method hierarchical")


class Optimiser:
    """`hierarchy` has the steps of the hierarchical method, once that has run."""

    def __init__(self, incumbent: Incumbent, params: OptimiserParams) -> None:
        self.incumbent, self.params = incumbent, params
        self.hierarchy: HierarchyResult | None = None

    def run(self, costs: Costs, settings: Settings, search: Callable[[Settings], None] | None = None) -> None:
        """The default method is local search, by `search` if given, with a proof where the network is small enough."""
        incumbent = self.incumbent
        if incumbent.is_optimal:
            return
        if self.params.method != "search":
            raise_if_stopped(self.solve(costs, settings))
            return
        search = search or partial(self._search, costs)
        integers = _integer_variables(costs)
        if _INTEGERS_FOR_PROOF_ALONE < integers <= _INTEGERS_FOR_PROOF:
            search(settings.share(0.1, _SHORT_SEARCH_SECONDS))
        if integers <= _INTEGERS_FOR_PROOF and not incumbent.is_optimal:
            exact = self.solve(costs, settings.share(0.5))
            raise_if_stopped(replace(exact, failure=None))
            if exact.failure is not None:
                incumbent.notes.append(f"The proof of optimality was given up, since {exact.failure.splitlines()[0]}.")
        search(settings)

    def solve(self, costs: Costs, settings: Settings) -> ExactResult:
        """Solve the MILP, whole or group by group. One in which passengers choose their paths is solved whole."""
        incumbent, params, objective = self.incumbent, self.params, self.incumbent.objective
        has_paths = isinstance(costs, PathCosts)
        constant = objective.constant + (costs.least if isinstance(costs, PathCosts) else 0)
        # Weights from one routing say nothing about a timetable on which the passengers would travel otherwise.
        is_objective = has_paths or objective.router is None

        def prove(bound: float) -> None:
            if is_objective:
                incumbent.prove(bound + constant)

        exact: ExactResult
        if params.method == "hierarchical" and not has_paths:
            exact = self._hierarchically(costs, settings, prove)
        else:
            incumbent.enter("Solving the MILP")
            exact = solve_exactly(
                costs,
                incumbent.times,
                settings,
                form=params.form,
                floor=0 if has_paths or not is_objective else incumbent.bound - constant,
                on_better=incumbent.offer,
                on_bound=prove,
            )
        if exact.times is not None:
            incumbent.offer(exact.times)
        prove(incumbent.value if exact.status == "optimal" else exact.bound)
        return exact

    def _hierarchically(self, costs: Costs, settings: Settings, prove: Callable[[float], None]) -> HierarchyResult:
        incumbent, params = self.incumbent, self.params
        found = solve_hierarchically(
            incumbent.objective.network,
            costs,
            incumbent.times,
            settings,
            groups=params.groups if self.hierarchy is None else self.hierarchy.groups,
            window=params.window,
            form=params.form,
            one_pass=params.one_pass,
            on_better=incumbent.offer,
            on_bound=prove,
            on_stage=incumbent.enter,
        )
        self.hierarchy = found if self.hierarchy is None else replace(found, steps=self.hierarchy.steps + found.steps)
        return found

    def _search(self, costs: Costs, settings: Settings) -> None:
        incumbent = self.incumbent
        if incumbent.is_optimal or settings.is_over():
            return
        incumbent.enter("Optimising")
        floor = incumbent.bound - incumbent.objective.constant
        found = improve(
            costs, incumbent.times, settings, on_better=incumbent.offer, on_compile=incumbent.compiling, floor=floor
        )
        incumbent.offer(found.times)
        raise_if_stopped(found)


def _integer_variables(costs: Costs) -> int:
    if isinstance(costs, PathCosts):
        return _independent_cycles(costs.priced()) + len(costs.trip) - len(costs.customers)
    return _independent_cycles(costs)


def _independent_cycles(costs: Costs) -> int:
    """Of the pairs of nodes that a link binds or prices. Where they are too many for a proof, a number that says so."""
    graph = unguarded(costs.graph)
    ends = np.sort(graph.links[graph.binding() | (costs.rate > 0)][:, [TAIL, HEAD]], axis=1)
    pairs = np.unique(ends[:, 0] * graph.nodes + ends[:, 1])
    if len(pairs) - graph.nodes > _INTEGERS_FOR_PROOF:
        return len(pairs) - graph.nodes
    from networkx.utils import UnionFind

    joined, cycles = UnionFind(), 0
    for tail, head in (divmod(pair, graph.nodes) for pair in pairs.tolist()):
        cycles += joined[tail] == joined[head]
        joined.union(tail, head)
    return cycles

"""Extracting, solving, resolving and optimising a network without a period, all by MILP in one worker."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from takt.model.groups import GroupBy, Groups, group_arcs
from takt.model.network import Ints, Network, Texts
from takt.model.progress import OnProgress, Progress
from takt.model.results.conflict import ConflictRecord, conflict_of
from takt.model.results.extraction import ExtractionRecord, not_begun
from takt.model.results.optimization import OptimizationRecord
from takt.model.results.resolution import ResolutionRecord, tidy
from takt.model.results.solution import SolutionRecord
from takt.model.thresholds import Thresholds, threshold_steps
from takt.mus.extraction_record import extraction_record
from takt.planning.aperiodic.network_milp import UNBOUNDED_STEPS
from takt.planning.aperiodic.network_worker import JobKind, NetworkJob
from takt.planning.records import Reason, RelaxationSearch, optimization_record, resolution_record, solution_record
from takt.solvers.clock import monotonic
from takt.solvers.settings import Settings
from takt.solvers.stream import stream
from takt.verify.start import own_times
from takt.verify.timetable import relaxation_cost, rules_of, steps_allowed, widened_rules


def extract_aperiodic(
    network: Network,
    thresholds: Thresholds,
    group_by: GroupBy,
    remainder: Texts,
    settings: Settings,
    on_conflict: Callable[[ConflictRecord], None] | None,
    progress: OnProgress,
) -> ExtractionRecord:
    groups = group_arcs(network, group_by, remainder) if group_by != "arc" or remainder else None
    search = _NetworkSearch("extract", network, threshold_steps(network, thresholds), groups=groups)
    search.run(settings, progress, on_conflict)
    # The MILP takes no start, but a stopped run is no worse than the network's own times.
    return extraction_record(
        network,
        not_begun(thresholds, group_by, remainder),
        search,
        conflicts=tuple(search.conflicts),
        remainder_conflict=search.remainder_conflict,
        is_resolvable=search.is_resolvable,
        witness=search.times,
        candidates=[search.times, own_times(network)],
    )


def solve_aperiodic(network: Network, settings: Settings, progress: OnProgress) -> SolutionRecord:
    search = _NetworkSearch("solve", network, np.zeros(len(network.arcs), dtype=np.int64))
    search.run(settings, progress)
    return search.solution()


def resolve_aperiodic(
    network: Network, caps: Mapping[str, float], options: Mapping[str, Any], settings: Settings, progress: OnProgress
) -> ResolutionRecord:
    cost_of = partial(relaxation_cost, network)
    search = _NetworkSearch("resolve", network, steps_allowed(network, caps), cost_of=cost_of)
    search.run(settings, progress)
    return resolution_record(
        network, search, search, tuple(search.conflicts), caps=caps, options=options, settings=settings
    )


def optimize_aperiodic(
    network: Network, options: Mapping[str, Any], settings: Settings, progress: OnProgress
) -> OptimizationRecord:
    rules, weight = rules_of(network, None), network.arc_columns.weight
    no_steps = np.zeros(len(network.arcs), dtype=np.int64)
    search = _NetworkSearch("optimize", network, no_steps, cost_of=lambda times: float(weight @ rules.slack(times)))
    search.run(settings, progress)
    has_demand = any(name.strip().lower() == "demand" for name in network.sections)
    return optimization_record(
        search.solution(),
        search.cost,
        tidy(search.bound),
        is_optimal=search.is_optimal(),
        notes=("Without a period no passengers are routed, so the arcs' own weights count.",) * has_demand,
        options={**options, "method": "milp"},
        settings=settings,
    )


class _NetworkSearch(RelaxationSearch):
    """Runs the worker, and keeps what it finds. Each arc may give way by its steps in `given`."""

    def __init__(
        self,
        kind: JobKind,
        network: Network,
        given: Ints,
        *,
        groups: Groups | None = None,
        cost_of: Callable[[Ints], float] = lambda _: 0,
    ) -> None:
        self._kind, self._network, self._given, self._groups, self._cost_of = kind, network, given, groups, cost_of
        self.conflicts: list[ConflictRecord] = []
        self.remainder_conflict: ConflictRecord | None = None
        self.times: Ints | None = None
        self.reasons: dict[int, Reason] = {}
        self.is_resolvable = kind in ("solve", "optimize")
        self._is_solved = False
        self._milp_bound = 0.0

    def run(
        self, settings: Settings, progress: OnProgress, on_conflict: Callable[[ConflictRecord], None] | None = None
    ) -> None:
        def on_finding(kind: str, content: Any) -> None:
            self._take(kind, content)
            if kind == "conflict" and on_conflict is not None:
                on_conflict(self.conflicts[-1])
            if progress is not None:
                done, cost = len(self.conflicts), self.cost or None
                progress(Progress(stage="Solving by MILP", done=done, cost=cost, bound=self._milp_bound))

        owners = None if self._groups is None else self._groups.owners
        job = NetworkJob(self._kind, self._network, self._given, settings.seed, owners)
        self.note_stop(stream("takt.planning.aperiodic.network_worker:work", job, settings, on_finding, progress))

    @property
    def cost(self) -> float | None:
        return None if self.times is None or self.conflicts else tidy(self._cost_of(self.times))

    @property
    def bound(self) -> float:
        """HiGHS's bound, less what rounding may have added to it."""
        return min(self._milp_bound * (1 - 1e-9), self.cost or 0)

    def is_optimal(self) -> bool:
        cost = self.cost
        return cost is not None and (cost == 0 or (self._is_solved and cost <= self._milp_bound * (1 + 1e-9) + 1e-6))

    def solution(self) -> SolutionRecord:
        return solution_record(self._network, self.times, next(iter(self.conflicts), None), None, self)

    def _take(self, kind: str, content: Any) -> None:
        given = self._given * (self.is_resolvable & (self._given < UNBOUNDED_STEPS))
        if kind == "conflict":
            self.conflicts.append(conflict_of(content, self._network, given, self._groups))
        elif kind == "remainder":
            self.remainder_conflict = conflict_of(content, self._network, given)
        elif kind == "resolvable":
            self.is_resolvable = True
        elif kind == "witness":
            self.times, self.complete, self.first_at = content, True, monotonic()
        elif kind == "times" and not widened_rules(self._network, self._given).broken(content).any():
            self.times = content if self._cost_of(content) < (self.cost or 0) else self.times
        elif kind == "bound":
            self._milp_bound = max(self._milp_bound, content)
        elif kind == "optimal":
            self.times, self._milp_bound, self._is_solved = content[0], max(self._milp_bound, content[1]), True
        elif kind == "reason":
            self.reasons[content[0]] = Reason(*content)

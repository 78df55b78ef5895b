"""`extract_conflicts`, `solve`, `resolve` and `optimize` for a network without a period, all by MILP."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from takt.model.errors import InputError
from takt.model.groups import GroupBy, Groups, group_arcs
from takt.model.network import ENDLESS, Ints, Network, Texts
from takt.model.progress import Progress
from takt.model.results.conflict import ConflictRecord, conflict_of
from takt.model.results.extraction import ExtractionRecord
from takt.model.results.optimization import OptimizationRecord
from takt.model.results.resolution import ResolutionRecord, tidy
from takt.model.results.solution import SolutionRecord
from takt.model.thresholds import Thresholds, threshold_steps
from takt.planning.aperiodic.network_worker import NetworkJob
from takt.planning.periodic.resolving.reason import Reason
from takt.planning.periodic.resolving.resolution import relaxed_arcs
from takt.solvers.clock import monotonic
from takt.solvers.settings import Settings
from takt.solvers.stream import Ending, stream
from takt.verify.open_arcs import Candidate, with_best_timetable
from takt.verify.start import own_start
from takt.verify.timetable import relaxable_arcs, steps_allowed, steps_given, verified_timetable, widened_rules

OnProgress = Callable[[Progress], None] | None


def refuse(**options: object) -> None:
    """Those that were given."""
    for name, value in options.items():
        if value:
            raise InputError(f"{name.replace('_', ' ')} applies only to a periodic network, and this one has no period")


class _Run:
    """What a job has found. `cost_of` prices times, for a job that minimises."""

    def __init__(
        self, job: NetworkJob, groups: Groups | None = None, cost_of: Callable[[Ints], float] = lambda _: 0
    ) -> None:
        self._job, self._groups, self._cost_of, self._network = job, groups, cost_of, job.network
        self.conflicts: list[ConflictRecord] = []
        self.remainder_conflict: ConflictRecord | None = None
        self.times: Ints | None = None
        self.reasons: dict[int, Reason] = {}
        self.bound, self.began = 0.0, monotonic()
        self.first_at: float | None = None
        self.is_resolvable = job.kind in ("solve", "optimize")
        self.is_solved = self.complete = False
        self.ending = Ending()

    def run(
        self, settings: Settings, progress: OnProgress, on_conflict: Callable[[ConflictRecord], None] | None = None
    ) -> None:
        def on_finding(kind: str, content: Any) -> None:
            self._take(kind, content)
            if kind == "conflict" and on_conflict is not None:
                on_conflict(self.conflicts[-1])
            if progress is not None:
                progress(
                    Progress(
                        stage="Solving by MILP", done=len(self.conflicts), cost=self.cost or None, bound=self.bound
                    )
                )

        self.ending = stream("takt.planning.aperiodic.network_worker:work", self._job, settings, on_finding, progress)

    @property
    def cost(self) -> float | None:
        return None if self.times is None or self.conflicts else tidy(self._cost_of(self.times))

    @property
    def is_optimal(self) -> bool:
        return self.cost is not None and (
            self.cost == 0 or (self.is_solved and self.cost <= self.bound * (1 + 1e-9) + 1e-6)
        )

    def timetable(self) -> dict[str, int] | None:
        """It meets the arcs outside the conflicts."""
        if self.times is None:
            return None
        given = self._job.given if self.is_resolvable else relaxable_arcs(self._network) * (ENDLESS // 4)
        gone = [self._network.arc_columns.position[arc] for conflict in self.conflicts for arc in conflict.arcs]
        broken = widened_rules(self._network, given).broken(self.times)
        broken[gone] = False
        return verified_timetable(self._network, self.times, broken)

    def _take(self, kind: str, content: Any) -> None:
        given = self._job.given * (self.is_resolvable & (self._job.given < ENDLESS // 4))
        if kind == "conflict":
            self.conflicts.append(conflict_of(content, self._network, given, self._groups))
        elif kind == "remainder":
            self.remainder_conflict = conflict_of(content, self._network, given)
        elif kind == "resolvable":
            self.is_resolvable = True
        elif kind == "witness":
            self.times, self.complete, self.first_at = content, True, monotonic()
        elif kind == "times" and not widened_rules(self._network, self._job.given).broken(content).any():
            self.times = content if self._cost_of(content) < (self.cost or 0) else self.times
        elif kind == "bound":
            self.bound = max(self.bound, content)
        elif kind == "optimal":
            self.times, self.bound, self.is_solved = content[0], max(self.bound, content[1]), True
        elif kind == "reason":
            self.reasons[content[0]] = Reason(*content)


def extract_conflicts(
    network: Network,
    thresholds: Thresholds,
    group_by: GroupBy,
    remainder: Texts,
    settings: Settings,
    on_conflict: Callable[[ConflictRecord], None] | None,
    progress: OnProgress,
) -> ExtractionRecord:
    groups = group_arcs(network, group_by, remainder) if group_by != "arc" or remainder else None
    job = NetworkJob(
        "extract",
        network,
        threshold_steps(network, thresholds),
        settings.seed,
        None if groups is None else groups.owners,
    )
    (found := _Run(job, groups)).run(settings, progress, on_conflict)
    is_stuck = found.remainder_conflict is not None or (bool(found.conflicts) and not found.is_resolvable)
    witness = found.timetable()
    result = ExtractionRecord(
        status="unresolvable"
        if is_stuck
        else "conflicts"
        if found.conflicts
        else "feasible"
        if found.complete
        else "unknown",
        conflicts=tuple(found.conflicts),
        complete=found.complete,
        witness=witness,
        timetable=witness,
        broken_arcs=0 if found.complete else None,
        remainder_conflict=found.remainder_conflict,
        interrupted=found.ending.interrupted,
        failure=found.ending.failure,
        thresholds=thresholds,
        group_by=group_by,
        remainder=remainder,
    )
    # The MILP takes no start, but a stopped run is no worse than the network's own times.
    own = own_start(network)
    return with_best_timetable(result, network, [] if own is None else [Candidate(network, own.times)])


def solve(network: Network, settings: Settings, progress: OnProgress) -> SolutionRecord:
    (found := _Run(NetworkJob("solve", network, np.zeros(len(network.arcs), dtype=np.int64), settings.seed))).run(
        settings, progress
    )
    return SolutionRecord(
        status="infeasible" if found.conflicts else "feasible" if found.complete else "unknown",
        timetable=found.timetable(),
        conflict=next(iter(found.conflicts), None),
        broken_arcs=0 if found.complete else None,
        interrupted=found.ending.interrupted,
        failure=found.ending.failure,
    )


def resolve(
    network: Network, caps: Mapping[str, float], options: Mapping[str, Any], settings: Settings, progress: OnProgress
) -> ResolutionRecord:
    def cost_of(times: Ints) -> float:
        return float(steps_given(network, times) @ network.arc_columns.relax_cost) / network.steps_per_minute

    (found := _Run(NetworkJob("resolve", network, steps_allowed(network, caps), settings.seed), None, cost_of)).run(
        settings, progress
    )
    times, cost = None if found.conflicts else found.times, found.cost
    relaxed = () if times is None else relaxed_arcs(network, steps_given(network, times), found.reasons)
    return ResolutionRecord(
        status=(("over_caps" if found.is_resolvable else "unresolvable") if found.conflicts else "unknown")
        if times is None
        else ("optimal" if found.is_optimal else "feasible"),
        timetable=None if times is None else found.timetable(),
        relaxed=relaxed,
        minutes=None if times is None else tidy(sum(each.minutes for each in relaxed)),
        cost=cost,
        bound=_bound(found),
        trainsets=None,
        conflicts=tuple(found.conflicts),
        complete=found.complete,
        interrupted=found.ending.interrupted,
        failure=found.ending.failure,
        caps=caps,
        options=options,
        seconds=round(monotonic() - found.began, 3),
        seconds_to_first_timetable=None
        if times is None or not found.first_at
        else round(found.first_at - found.began, 3),
        _network=network,
    )


def optimize(
    network: Network, options: Mapping[str, Any], settings: Settings, progress: OnProgress
) -> OptimizationRecord:
    nothing = np.zeros(len(network.arcs), dtype=np.int64)
    rules, weight = widened_rules(network, nothing), network.arc_columns.weight
    found = _Run(
        NetworkJob("optimize", network, nothing, settings.seed), None, lambda times: float(weight @ rules.slack(times))
    )
    found.run(settings, progress)
    has_demand = any(name.strip().lower() == "demand" for name in network.sections)
    return OptimizationRecord(
        status="infeasible"
        if found.conflicts
        else "optimal"
        if found.is_optimal
        else "feasible"
        if found.complete
        else "unknown",
        timetable=found.timetable(),
        conflict=next(iter(found.conflicts), None),
        minimised="weighted_slack",
        objective=found.cost,
        bound=_bound(found),
        start_objective=None,
        weighted_slack=found.cost,
        travel_time=None,
        passengers=None,
        transfers=None,
        unrouted=(),
        trainsets=None,
        uncounted_trainsets={},
        hierarchy=None,
        notes=("Without a period no passengers are routed, so the arcs' own weights count.",) * has_demand,
        broken_arcs=0 if found.complete else None,
        finished=True,
        interrupted=found.ending.interrupted,
        failure=found.ending.failure,
        seconds=round(monotonic() - found.began, 3),
        options={**options, "method": "milp"},
    )


def _bound(found: _Run) -> float | None:
    return found.cost if found.cost is None or found.is_optimal else tidy(min(found.bound * (1 - 1e-9), found.cost))

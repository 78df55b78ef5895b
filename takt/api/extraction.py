"""Extraction of significant conflicts, in the three steps of Kümmling et al."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

import numpy as np

from takt.api.results import Conflict, Extraction, public, public_callback
from takt.api.start import start_times
from takt.api.timetable import verified_timetable
from takt.model.arc_types import RELAXABLE
from takt.model.groups import GroupBy, group_arcs, remainder_names
from takt.model.interruption import interruption_put_off
from takt.model.links import graph_of
from takt.model.network import Ints, Mask, Network, Texts, require_network
from takt.model.progress import Progress
from takt.model.results.conflict import ConflictRecord, conflict_of
from takt.model.results.extraction import ExtractionRecord, not_begun
from takt.model.results.outcome import Status
from takt.model.statistics import Statistics, summed
from takt.model.thresholds import Thresholds, ThresholdsLike, as_thresholds, relaxed, threshold_steps
from takt.mus.collector import ConflictCollector
from takt.mus.session import Session
from takt.mus.task import Found
from takt.solvers.settings import Method, Settings, checked_settings
from takt.verify.open_arcs import Candidate, OpenArcs, with_best_timetable


def extract_conflicts(
    network: Network,
    thresholds: ThresholdsLike = 0,
    *,
    group_by: GroupBy = "arc",
    remainder: Iterable[str] = (),
    start: Mapping[str, int] | None = None,
    time_limit: float | None = None,
    jobs: int | None = None,
    seed: int = 0,
    method: Method = "fast",
    solver: str | None = None,
    on_conflict: Callable[[Conflict], None] | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Extraction:
    """Find the conflicts that remain when each relaxable arc gives way by its threshold.

    `thresholds` is a number of minutes, a mapping from arc type to minutes, or a `Thresholds`. Conflicts are minimal
    in single arcs, in lines, or in the arcs' `group` column, as `group_by` says; the arc types, groups or lines named
    in `remainder` always stay. Each conflict's arcs leave the network before the next is sought.

    If the arcs that cannot be relaxed already conflict, only those conflicts are extracted. A network without a period
    goes to a MILP in one process, whatever the `method` and the `solver`.

    The search begins with the times in `start`, which need not meet any arc, or else with the network's own. The
    result never has more open arcs than these break. A start that lacks events or has others gives a `UserWarning`.

    `on_conflict` gets each conflict as soon as it is settled. The time limit, in seconds, and Ctrl-C both end the
    search with what was found. With `jobs=1`, one `seed` gives one result.
    """
    require_network(network)
    settings = checked_settings(time_limit, jobs, seed, method, solver)
    if not network.periodic:
        from takt.api import unperiodic

        unperiodic.refuse(a_start=start is not None)
        wishes = as_thresholds(thresholds), group_by, remainder_names(remainder)
        return public(
            Extraction,
            unperiodic.extract_conflicts(network, *wishes, settings, public_callback(Conflict, on_conflict), progress),
        )
    steps = Steps(network, as_thresholds(thresholds), group_by, remainder_names(remainder))
    return public(
        Extraction,
        steps.run(settings, public_callback(Conflict, on_conflict), progress, start=start_times(network, start)),
    )


class Steps:
    """One extraction: first from the arcs that cannot be relaxed and, if they have no conflict, from all."""

    def __init__(self, network: Network, thresholds: Thresholds, group_by: GroupBy, remainder: Texts) -> None:
        self._network, self._thresholds, self._group_by, self._remainder = network, thresholds, group_by, remainder
        self._given = threshold_steps(network, thresholds)
        self._groups = group_arcs(network, group_by, remainder) if group_by != "arc" or remainder else None
        self._graph = graph_of(relaxed(network, thresholds))
        # Those of all steps so far, and that of the step whose conflicts count.
        self._collectors: list[ConflictCollector] = []
        self._collector: ConflictCollector | None = None
        self._remainder_conflict: ConflictRecord | None = None
        self._resolvable = False
        self._hints: list[Ints] = []
        self._spent = Statistics()
        self._known: tuple[ConflictRecord, ...] = ()
        self._conflicts: dict[bytes, ConflictRecord] = {}

    def run(
        self,
        settings: Settings,
        on_conflict: Callable[[ConflictRecord], None] | None,
        progress: Callable[[Progress], None] | None,
        *,
        start: Ints | None = None,
        hints: Iterable[Texts] = (),
        earlier: ExtractionRecord | None = None,
    ) -> ExtractionRecord:
        """`start` has times by event row. Another extraction can lend its conflicts' cores as `hints` to try first.

        `earlier` is a stopped run of this same extraction, whose conflicts are taken over as they are.
        """
        arcs = self._network.arc_columns
        self._hints = [np.array([arcs.position[arc] for arc in hint]) for hint in hints]
        if earlier is not None:
            self._known, self._resolvable = earlier.conflicts, earlier.status == "conflicts"
            self._spent = Statistics.from_json(earlier.statistics)
        left = np.ones(len(arcs), dtype=np.bool_)
        left[[arcs.position[arc] for conflict in self._known for arc in conflict.arcs]] = False
        rigid = left & ~arcs.of_type(*RELAXABLE)
        with Session(self._graph, settings, progress, start) as session:
            if self._resolvable or self._is_feasible(session, "Looking for unresolvable conflicts", rigid, on_conflict):
                self._collector, self._resolvable = None, True
                self._is_feasible(session, "Extracting", left, on_conflict)
        with interruption_put_off() as noticed:
            result = self._result(session, start)
        return replace(result, interrupted=True) if noticed.is_set() else result

    def _is_feasible(
        self, session: Session, stage: str, arcs: Mask, on_conflict: Callable[[ConflictRecord], None] | None
    ) -> bool:
        """Extract the conflicts among these arcs, and say whether there were none."""
        if self._groups is not None:
            staying = session.collector(arcs & self._groups.remainder, first_only=True)
            self._collectors.append(staying)
            session.fill(staying, "Checking the remainder")
            if staying.conflicts:
                self._remainder_conflict = conflict_of(staying.conflicts[0], self._network, self._given)
                return False
        self._collector = session.collector(
            arcs, owners=None if self._groups is None else self._groups.owners, hints=self._hints
        )
        self._collectors.append(self._collector)
        session.fill(
            self._collector, stage, None if on_conflict is None else lambda found: on_conflict(self._named(found))
        )
        return not (self._known or self._collector.conflicts)

    def _named(self, found: Found) -> ConflictRecord:
        key = found.core.tobytes()
        if key not in self._conflicts:
            self._conflicts[key] = conflict_of(found, self._network, self._given, self._groups)
        return self._conflicts[key]

    def _result(self, session: Session, start: Ints | None) -> ExtractionRecord:
        network, collector = self._network, self._collector
        conflicts = self._known + (() if collector is None else tuple(map(self._named, collector.conflicts)))
        status: Status = "unknown"
        if conflicts or self._remainder_conflict:
            status = "conflicts" if conflicts and self._resolvable else "unresolvable"
        result = replace(
            not_begun(self._thresholds, self._group_by, self._remainder),
            status=status,
            conflicts=conflicts,
            remainder_conflict=self._remainder_conflict,
            interrupted=session.interrupted,
            failure=session.failure,
            statistics=summed([self._spent, *(each.statistics for each in self._collectors)]).to_json(),
        )
        # The end of the first step says nothing about the arcs that can be relaxed.
        if (
            collector is not None
            and collector.complete
            and collector.best is not None
            and (self._resolvable or conflicts)
        ):
            verified_timetable(network, collector.best, OpenArcs(network, result).under(collector.best))
        met = [*(each.best for each in reversed(self._collectors)), start]
        return with_best_timetable(result, network, [Candidate(network, times) for times in met if times is not None])

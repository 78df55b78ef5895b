"""Extraction of significant conflicts, in the three steps of Kümmling et al."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from takt.api.conflict import Conflict, conflict_of
from takt.api.open_arcs import Candidate, OpenArcs, with_best_timetable
from takt.api.start import start_times
from takt.api.timetable import verified_timetable
from takt.model.arc_types import RELAXABLE
from takt.model.groups import GroupBy, group_arcs, remainder_names
from takt.model.interruption import interruption_put_off
from takt.model.links import graph_of
from takt.model.network import Ints, Mask, Network, Texts, require_network
from takt.model.progress import Progress
from takt.model.statistics import Statistics, summed
from takt.model.thresholds import Thresholds, ThresholdsLike, as_thresholds, relaxed, threshold_steps
from takt.mus.collector import ConflictCollector
from takt.mus.session import Session
from takt.mus.task import Found
from takt.report.extraction_text import extraction_sentences
from takt.solvers.settings import Method, Settings, checked_settings

Status = Literal["feasible", "conflicts", "unresolvable", "unknown"]


@dataclass(frozen=True, kw_only=True)
class Extraction:
    """The result of `extract_conflicts`.

    `status` is `feasible` if the relaxed network has a timetable, `conflicts` if it has none, `unresolvable` if no
    relaxation could give it one, and `unknown` if the search was stopped before it could tell.

    When `complete`, `witness` meets every relaxed arc outside the conflicts; when unresolvable, those that cannot be
    relaxed. Otherwise the search was `interrupted` by Ctrl-C, met a `failure`, or ran out of time.

    `timetable` is the best one found, complete or not, or None if there was none yet. `open_arcs` are the ids of the
    arcs that a witness must meet and that it breaks, and `broken_arcs` is their number.

    If the remainder alone is infeasible, no choice of groups can help. Then the status is `unresolvable`, there are no
    `conflicts`, and `remainder_conflict` is the reason.

    `statistics` has the search's seconds and calls by phase, and what became of its cores, as in the JSON.
    """

    status: Status
    conflicts: tuple[Conflict, ...]
    complete: bool
    witness: dict[str, int] | None = field(repr=False)
    broken_arcs: int | None
    remainder_conflict: Conflict | None
    interrupted: bool
    failure: str | None
    thresholds: Thresholds
    group_by: GroupBy
    remainder: Texts
    timetable: dict[str, int] | None = field(default=None, repr=False)
    open_arcs: Texts = field(default=(), repr=False)
    statistics: Mapping[str, Any] | None = field(default=None, compare=False, repr=False)
    # For putting the open arcs into words.
    _network: Network | None = field(default=None, compare=False, repr=False)

    @property
    def summary(self) -> tuple[str, ...]:
        """The findings in plain sentences. The wording may change between releases."""
        return tuple(extraction_sentences(self))

    def to_json(self) -> dict[str, Any]:
        return {
            "version": 1,
            "status": self.status,
            "complete": self.complete,
            "broken_arcs": self.broken_arcs,
            "interrupted": self.interrupted,
            "failure": self.failure,
            "thresholds": self.thresholds.to_json(),
            "group_by": self.group_by,
            "remainder": list(self.remainder),
            "remainder_conflict": self.remainder_conflict and self.remainder_conflict.to_json(),
            "conflicts": [conflict.to_json() for conflict in self.conflicts],
            "open_arcs": list(self.open_arcs),
            "statistics": self.statistics,
            "witness": self.witness,
            "timetable": self.timetable,
        }


def not_begun(thresholds: Thresholds, group_by: GroupBy, remainder: Texts) -> Extraction:
    return Extraction(
        status="unknown",
        conflicts=(),
        complete=False,
        witness=None,
        broken_arcs=None,
        remainder_conflict=None,
        interrupted=False,
        failure=None,
        thresholds=thresholds,
        group_by=group_by,
        remainder=remainder,
    )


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
        return unperiodic.extract_conflicts(network, *wishes, settings, on_conflict, progress)
    steps = Steps(network, as_thresholds(thresholds), group_by, remainder_names(remainder))
    return steps.run(settings, on_conflict, progress, start=start_times(network, start))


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
        self._remainder_conflict: Conflict | None = None
        self._resolvable = False
        self._hints: list[Ints] = []
        self._spent = Statistics()
        self._known: tuple[Conflict, ...] = ()
        self._conflicts: dict[bytes, Conflict] = {}

    def run(
        self,
        settings: Settings,
        on_conflict: Callable[[Conflict], None] | None,
        progress: Callable[[Progress], None] | None,
        *,
        start: Ints | None = None,
        hints: Iterable[Texts] = (),
        earlier: Extraction | None = None,
    ) -> Extraction:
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
        self, session: Session, stage: str, arcs: Mask, on_conflict: Callable[[Conflict], None] | None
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

    def _named(self, found: Found) -> Conflict:
        key = found.core.tobytes()
        if key not in self._conflicts:
            self._conflicts[key] = conflict_of(found, self._network, self._given, self._groups)
        return self._conflicts[key]

    def _result(self, session: Session, start: Ints | None) -> Extraction:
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

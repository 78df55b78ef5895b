"""Extraction of significant conflicts, in the three steps of Kümmling et al."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from takt.model.arc_types import RELAXABLE
from takt.model.earlier_times import EarlierTimes, has_stated_times
from takt.model.groups import GroupBy, group_arcs
from takt.model.interruption import interruption_put_off
from takt.model.links import graph_of
from takt.model.network import Ints, Mask, Network, Texts
from takt.model.progress import Progress
from takt.model.results.conflict import ConflictRecord, conflict_of
from takt.model.results.extraction import ExtractionRecord, not_begun
from takt.model.statistics import Statistics, summed
from takt.model.thresholds import Thresholds, relaxed, threshold_steps
from takt.mus.collector import ConflictCollector
from takt.mus.extraction_record import extraction_record
from takt.mus.held_lines import HeldLines
from takt.mus.session import Session
from takt.mus.task import FoundConflict
from takt.solvers.search_params import DEFAULT_PARAMS, REPAIR_PARAMS, SearchParams
from takt.solvers.settings import Settings

_ROUNDS_NEARBY = 3


def params_for(network: Network) -> SearchParams:
    is_large = len(network.arcs) > DEFAULT_PARAMS.links_for_repair
    return REPAIR_PARAMS if is_large and has_stated_times(network) else DEFAULT_PARAMS


class ConflictExtractor:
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
        self._near: Ints | None = None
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
        params = params_for(self._network)
        self._near = start if params is REPAIR_PARAMS and settings.method == "fast" else None
        with Session(self._graph, settings, progress, start, params) as session:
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
            of_remainder = session.collector(arcs & self._groups.remainder, first_only=True)
            self._collectors.append(of_remainder)
            session.fill(of_remainder, "Checking the remainder")
            if of_remainder.conflicts:
                self._remainder_conflict = conflict_of(of_remainder.conflicts[0], self._network, self._given)
                return False
        self._collector = session.collector(
            arcs, owners=None if self._groups is None else self._groups.owners, hints=self._hints
        )
        self._collectors.append(self._collector)
        if (nearby := self._nearby(session, stage, arcs)) is not None:
            self._collector.redirect(times=nearby)
        session.fill(
            self._collector, stage, None if on_conflict is None else lambda found: on_conflict(self._record_of(found))
        )
        if nearby is None and self._near is not None:
            self._move_back(session, stage, self._collector)
        return not (self._known or self._collector.conflicts)

    def _move_back(self, session: Session, stage: str, collector: ConflictCollector) -> None:
        """A search of the whole network moves most lines a little, and often all of them alike by much."""
        assert collector.best is not None
        centred = EarlierTimes(self._network).centred(self._graph.event_times(collector.best))
        centred = np.concatenate([centred, collector.best[len(centred) :]])
        if not (self._graph.broken(centred) & collector.present).any():
            collector.best = centred
        if collector.conflicts and (nearby := self._nearby(session, stage, collector.present)) is not None:
            collector.best = nearby

    def _nearby(self, session: Session, stage: str, arcs: Mask) -> Ints | None:
        """A timetable of these arcs in which few lines leave the start, if one is found at once."""
        if self._near is None:
            return None
        held = HeldLines(relaxed(self._network, self._thresholds), self._near)
        held.search(session, stage, present=arcs, rounds=_ROUNDS_NEARBY)
        self._spent = summed([self._spent, held.statistics])
        return None if held.times is None else self._graph.with_tracks(held.times, arcs)

    def _record_of(self, found: FoundConflict) -> ConflictRecord:
        key = found.core.tobytes()
        if key not in self._conflicts:
            self._conflicts[key] = conflict_of(found, self._network, self._given, self._groups)
        return self._conflicts[key]

    def _result(self, session: Session, start: Ints | None) -> ExtractionRecord:
        network, collector = self._network, self._collector
        conflicts = self._known + (() if collector is None else tuple(map(self._record_of, collector.conflicts)))
        statistics = summed([self._spent, *(each.statistics for each in self._collectors)]).to_json()
        # The end of the first step says nothing about the arcs that can be relaxed.
        is_decisive = self._resolvable or conflicts
        found = [None if each.best is None else self._graph.event_times(each.best) for each in self._collectors]
        return extraction_record(
            network,
            replace(not_begun(self._thresholds, self._group_by, self._remainder), statistics=statistics),
            session,
            conflicts=conflicts,
            remainder_conflict=self._remainder_conflict,
            is_resolvable=self._resolvable,
            witness=found[-1] if collector is not None and collector.complete and is_decisive else None,
            candidates=[*reversed(found), start],
        )

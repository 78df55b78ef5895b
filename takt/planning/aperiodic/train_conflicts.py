"""The significant conflicts of a draft: their extraction, then their ranking, each checked as it comes in."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from takt.model.errors import TaktError
from takt.model.network import Ints
from takt.model.progress import OnProgress, report_progress
from takt.model.railway.changes import changes
from takt.model.railway.freedom import Freedom
from takt.model.railway.parts import part_of
from takt.model.railway.plan import PlanRecord
from takt.model.results.plan_check import checked
from takt.model.results.train_conflicts import PlanExtractionRecord, TrainConflictRecord
from takt.planning.aperiodic.problem import PlanOptions, PlanProblem
from takt.solvers.settings import Settings
from takt.solvers.stream import Ending, stream

MAX_THRESHOLD = 720
_SHARE_OF_EXTRACTION = 0.7


def find_train_conflicts(
    draft: PlanRecord,
    minutes: float,
    settings: Settings,
    *,
    explain: bool,
    ways: int,
    on_conflict: Callable[[TrainConflictRecord], None] | None,
    progress: OnProgress,
) -> PlanExtractionRecord:
    """At a threshold of so many `minutes`. To `explain` is to rank the conflicts, each with so many `ways` out."""
    freedom, present = Freedom(slack=round(60 * minutes)), np.ones(len(draft.trains), dtype=np.bool_)
    conflicts: list[TrainConflictRecord] = []
    witness = None

    def on_finding(kind: str, content: Any) -> None:
        nonlocal witness
        if kind == "conflict":
            present[content], part = False, part_of(draft, content)
            conflicts.append(TrainConflictRecord(trains=part.trains, threshold=minutes, plan=part))
            if on_conflict is not None:
                on_conflict(conflicts[-1])
        elif kind == "witness" and present.any():
            rest = part_of(draft, np.flatnonzero(present).tolist())
            witness = _verified(rest, content[present[draft.train_of_event]], freedom)
        report_progress(progress, "Extracting by MILP", len(conflicts))

    job, share = (PlanProblem(draft, freedom, PlanOptions()), settings.seed), _SHARE_OF_EXTRACTION if explain else 1
    ending = stream("takt.planning.aperiodic.extraction_worker:work", job, settings.share(share), on_finding, progress)
    complete = ending.finished
    if explain and conflicts and not (ending.interrupted or ending.failure):
        ending = _examine(conflicts, ways, settings, progress)
    return PlanExtractionRecord(
        status="conflicts" if conflicts else "feasible" if complete else "unknown",
        conflicts=tuple(sorted(conflicts, key=_significance) if explain else conflicts),
        threshold=minutes,
        complete=complete,
        finished=complete and ending.finished,
        witness=witness if complete else None,
        interrupted=ending.interrupted,
        failure=ending.failure,
    )


def _examine(conflicts: list[TrainConflictRecord], ways: int, settings: Settings, progress: OnProgress) -> Ending:
    """Replaces each conflict by one with its figures."""

    def on_finding(_kind: str, content: Any) -> None:
        number, (threshold, deviation, times) = content
        conflict = conflicts[number]
        plans = [_verified(conflict.plan, each, Freedom(slack=60 * MAX_THRESHOLD)) for each in times[:ways]]
        conflicts[number] = replace(
            conflict,
            examined=True,
            least_threshold=_minutes(threshold),
            least_minutes=_minutes(deviation),
            ways_out=tuple(changes(conflict.plan, plan) for plan in plans),
            _cheapest=next(iter(plans), None),
        )
        stage = "Ranking" if deviation is None else "Finding ways out"
        report_progress(progress, stage, number + 1, total=len(conflicts))

    job = [each.plan for each in conflicts], round(60 * conflicts[0].threshold)
    return stream("takt.planning.aperiodic.significance_worker:work", job, settings, on_finding, progress)


def _verified(draft: PlanRecord, times: Ints, freedom: Freedom) -> PlanRecord:
    plan = draft.retimed(times)
    if (verdict := checked(plan, draft, freedom)).violations or verdict.wrong_moves:
        raise TaktError("internal error: the times that the search found do not pass the check, so they are withheld")
    return plan


def _significance(conflict: TrainConflictRecord) -> tuple[bool, bool, float, float]:
    """Those that nothing resolves come first, and those that are not examined last."""
    threshold = conflict.least_threshold
    return not conflict.examined, threshold is not None, -(threshold or 0), -(conflict.least_minutes or 0)


def _minutes(seconds: int | None) -> float | None:
    return None if seconds is None else seconds / 60 if seconds % 60 else seconds // 60

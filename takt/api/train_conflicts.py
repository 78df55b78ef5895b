"""The significant conflicts of a non-periodic draft."""

from collections.abc import Callable
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from takt.api.results import PlanExtraction, TrainConflict, public
from takt.model.errors import InputError, TaktError
from takt.model.network import Ints
from takt.model.progress import Progress
from takt.model.railway.changes import changes
from takt.model.railway.freedom import Freedom
from takt.model.railway.parts import part_of
from takt.model.railway.plan import Plan, require_plan
from takt.model.results.plan_check import checked
from takt.model.results.train_conflicts import PlanExtractionRecord, TrainConflictRecord
from takt.model.thresholds import Thresholds
from takt.planning.aperiodic.problem import PlanOptions, PlanProblem
from takt.solvers.settings import Settings, checked_settings
from takt.solvers.stream import Ending, stream

MAX_THRESHOLD = 720
_SHARE_OF_EXTRACTION = 0.7


def extract_train_conflicts(
    draft: Plan,
    threshold: float = 0,
    *,
    explain: bool = False,
    ways: int = 3,
    time_limit: float | None = None,
    seed: int = 0,
    on_conflict: Callable[[TrainConflict], None] | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> PlanExtraction:
    """Find the minimal sets of trains that stay in conflict when each time may move by `threshold` minutes.

    The threshold takes the place of every train's slack. Each conflict's trains leave before the next is sought, and
    `on_conflict` gets it at once. To `explain` them is to find each one's significance and so many `ways` out; they are
    then ranked by it. The time limit, in seconds, and Ctrl-C both end the search with what was found.
    """
    require_plan(draft)
    check_threshold(threshold)
    settings, minutes = checked_settings(time_limit, 1, seed, "fast", None), Thresholds(threshold).default
    if abs(60 * minutes - round(60 * minutes)) > 0.25:
        raise InputError("the threshold must come to whole seconds")
    if isinstance(ways, bool) or not isinstance(ways, int) or ways < 1:
        raise InputError(f"the number of ways out must be a whole number, 1 or more, not {ways!r}")
    freedom, present = Freedom(slack=round(60 * minutes)), np.ones(len(draft.trains), dtype=np.bool_)
    conflicts: list[TrainConflictRecord] = []
    witness = None

    def on_finding(kind: str, content: Any) -> None:
        nonlocal witness
        if kind == "conflict":
            present[content], part = False, part_of(draft, content)
            conflicts.append(TrainConflictRecord(trains=part.trains, threshold=minutes, plan=part))
            if on_conflict is not None:
                on_conflict(public(TrainConflict, conflicts[-1]))
        elif kind == "witness" and present.any():
            rest = part_of(draft, np.flatnonzero(present).tolist())
            witness = _verified(rest, content[present[draft.train_of_event]], freedom)
        if progress is not None:
            progress(Progress(stage="Extracting by MILP", done=len(conflicts)))

    job, share = (PlanProblem(draft, freedom, PlanOptions()), settings.seed), _SHARE_OF_EXTRACTION if explain else 1
    ending = stream("takt.planning.aperiodic.extraction_worker:work", job, settings.share(share), on_finding, progress)
    complete = ending.finished
    if explain and conflicts and not (ending.interrupted or ending.failure):
        ending = _examine(conflicts, ways, settings, progress)
    record = PlanExtractionRecord(
        status="conflicts" if conflicts else "feasible" if complete else "unknown",
        conflicts=tuple(sorted(conflicts, key=_significance) if explain else conflicts),
        threshold=minutes,
        complete=complete,
        finished=complete and ending.finished,
        witness=witness if complete else None,
        interrupted=ending.interrupted,
        failure=ending.failure,
    )
    return public(PlanExtraction, record)


def check_threshold(minutes: object) -> None:
    if isinstance(minutes, bool) or not isinstance(minutes, Real) or not 0 <= float(minutes) <= MAX_THRESHOLD:
        raise InputError(f"the threshold must be a number of minutes from 0 to {MAX_THRESHOLD}, not {minutes!r}")


def _examine(
    conflicts: list[TrainConflictRecord], ways: int, settings: Settings, progress: Callable[[Progress], None] | None
) -> Ending:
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
        if progress is not None:
            stage = "Ranking" if deviation is None else "Finding ways out"
            progress(Progress(stage=stage, done=number + 1, total=len(conflicts)))

    job = [each.plan for each in conflicts], round(60 * conflicts[0].threshold)
    return stream("takt.planning.aperiodic.significance_worker:work", job, settings, on_finding, progress)


def _verified(draft: Plan, times: Ints, freedom: Freedom) -> Plan:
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

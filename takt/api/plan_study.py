"""The study of a non-periodic draft: its conflicts, what clears them, and the report."""

from takt.api.deconfliction import deconflict
from takt.api.plan_check import check_plan
from takt.api.results import Deconfliction, PlanStudy, public
from takt.api.train_conflicts import extract_train_conflicts
from takt.formats.plans.writing import Plan
from takt.model.errors import InputError
from takt.model.progress import OnProgress
from takt.model.railway.changes import changes
from takt.model.railway.plan import require_plan
from takt.model.results.deconfliction import DeconflictionRecord
from takt.model.results.plan_study import PlanStudyRecord
from takt.solvers.clock import monotonic
from takt.solvers.settings import check_seconds

_SHARE_OF_EXTRACTION = 0.5


def study_plan(
    draft: Plan,
    result: Plan | Deconfliction | None = None,
    *,
    threshold: float | None = 0,
    command: str | None = None,
    time_limit: float = 120,
    jobs: int | None = None,
    seed: int = 0,
    progress: OnProgress = None,
) -> PlanStudy:
    """Explain a draft's significant conflicts at the `threshold`, unless that is None, and deconflict it.

    A `result` that is given takes the place of deconflicting. The report quotes the `command`. Each search gets half of
    the time limit, and the second also what the first does not use. Ctrl-C keeps what was found.
    """
    require_plan(draft)
    check_seconds(time_limit, "the time limit")
    if time_limit is None:
        raise InputError("a study needs a time limit")
    deadline, extraction = monotonic() + time_limit, None
    # Before any search, since the plan may not fit the draft.
    after = None if result is None or isinstance(result, DeconflictionRecord) else check_plan(result, draft=draft)
    if threshold is not None:
        limit = time_limit * (_SHARE_OF_EXTRACTION if result is None else 1)
        extraction = extract_train_conflicts(
            draft, threshold, explain=True, time_limit=limit, seed=seed, progress=progress
        )
    if result is None:
        left = 0 if extraction and extraction.interrupted else max(deadline - monotonic(), 0)
        result = deconflict(draft, time_limit=left, jobs=jobs, seed=seed, progress=progress)
    if isinstance(result, DeconflictionRecord):
        if result.draft.event_ids != draft.event_ids or (result.draft.times != draft.times).any():
            raise InputError("the result is that of another draft")
        after = result.after
    assert after is not None
    plan = draft.retimed((result.plan if isinstance(result, DeconflictionRecord) else result).times)
    record = PlanStudyRecord(
        draft=draft,
        plan=plan,
        before=check_plan(draft),
        after=after,
        changes=changes(draft, plan),
        deconfliction=result if isinstance(result, DeconflictionRecord) else None,
        extraction=extraction,
        command=command,
    )
    return public(PlanStudy, record)

"""Deconflicting a draft, after Forsgren et al.: the search, and the check of each plan that it hands out."""

from collections.abc import Callable, Mapping
from typing import Any

from takt.model.errors import TaktError
from takt.model.interruption import interruption_put_off
from takt.model.progress import Progress
from takt.model.railway.changes import changes
from takt.model.railway.freedom import Freedom
from takt.model.railway.plan import PlanRecord
from takt.model.results.deconfliction import ConflictMeasure, DeconflictionRecord
from takt.model.results.plan_check import PlanCheck, checked
from takt.planning.aperiodic.deconfliction_scheduler import DeconflictionScheduler
from takt.planning.aperiodic.problem import PlanProblem
from takt.solvers.clock import monotonic
from takt.solvers.settings import Settings

_SECONDS_BETWEEN_PLANS = 2


def deconflict_draft(
    problem: PlanProblem,
    freedom: Freedom,
    settings: Settings,
    *,
    by_milp: bool,
    options: Mapping[str, Any],
    began: float,
    on_plan: Callable[[PlanRecord], None] | None,
    progress: Callable[[Progress], None] | None,
) -> DeconflictionRecord:
    """The result records the `options`, and the seconds since the call `began`."""
    draft, objective = problem.draft, problem.options.objective
    reported, next_report = draft.times, began

    def on_stage(stage: str) -> None:
        nonlocal reported, next_report
        if progress is not None:
            progress(Progress(stage=stage, done=0, cost=search.score.conflicts, bound=search.bound.conflicts))
        if on_plan and search.best is not None and search.best is not reported and monotonic() > next_report:
            reported, started = search.best, monotonic()
            on_plan(_verified(search, draft, freedom, objective)[0])
            next_report = monotonic() + max(_SECONDS_BETWEEN_PLANS, 20 * (monotonic() - started))

    search = DeconflictionScheduler(problem, settings, on_stage)
    search.run(by_milp=by_milp)
    with interruption_put_off() as noticed:
        plan, after = _verified(search, draft, freedom, objective)
        return DeconflictionRecord(
            status="unknown" if search.best is None else "optimal" if search.is_optimal else "feasible",
            objective=objective,
            conflicts=search.score.conflicts,
            deviation=search.score.deviation,
            bound=search.bound.conflicts,
            deviation_bound=search.bound.deviation if search.bound.conflicts == search.score.conflicts else None,
            plan=plan,
            draft=draft,
            before=checked(draft, draft, None),
            after=after,
            changes=changes(draft, plan),
            interrupted=search.interrupted or noticed.is_set(),
            failure=search.failure,
            seconds=round(monotonic() - began, 3),
            options=options,
        )


def _verified(
    search: DeconflictionScheduler, draft: PlanRecord, freedom: Freedom, objective: ConflictMeasure
) -> tuple[PlanRecord, PlanCheck]:
    """The best plan and its check, which uses none of the search's windows and tables."""
    plan = draft if search.best is None else draft.retimed(search.best)
    after = checked(plan, draft, freedom)
    found = (after.conflict_seconds if objective == "seconds" else after.conflict_count, after.deviation)
    if search.best is not None and (
        after.wrong_moves or found != search.score[1:3] or search.bound > search.score[1:3]
    ):
        raise TaktError("internal error: the plan that the search found does not pass the check, so it is withheld")
    return plan, after

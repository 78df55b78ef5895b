"""Washing the conflicts out of a non-periodic draft, after Forsgren et al."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from math import inf
from os import PathLike
from typing import Any, Literal

from takt.api.freedom import Duration, freedom_of
from takt.api.results import Deconfliction, public
from takt.model.errors import InputError, TaktError
from takt.model.interruption import interruption_put_off
from takt.model.progress import Progress
from takt.model.railway.changes import changes
from takt.model.railway.freedom import Freedom
from takt.model.railway.plan import Plan, require_plan
from takt.model.results.deconfliction import ConflictMeasure, DeconflictionRecord
from takt.model.results.plan_check import PlanCheck, checked
from takt.planning.aperiodic.deconflicter import Deconflicter
from takt.planning.aperiodic.problem import PlanOptions, PlanProblem
from takt.solvers.clock import monotonic
from takt.solvers.settings import checked_settings

_SECONDS_BETWEEN_PLANS = 2


def deconflict(
    draft: Plan,
    *,
    objective: ConflictMeasure = "seconds",
    slack: Duration | Mapping[str, Duration] | None = None,
    max_extra_run: Duration | None = None,
    max_extra_dwell: Duration | None = None,
    new_stops: bool | Iterable[str] | None = None,
    strict: bool = False,
    keep_order: bool = False,
    region: Iterable[str] | None = None,
    window: tuple[str, str] | None = None,
    method: Literal["search", "milp"] = "search",
    write_model: str | PathLike[str] | None = None,
    time_limit: float | None = 60,
    jobs: int | None = None,
    seed: int = 0,
    on_plan: Callable[[Plan], None] | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Deconfliction:
    """Re-time a draft for the fewest conflict `seconds`, or the least `count` of conflicts, and then least deviation.

    Durations are seconds, or text with a unit. `slack` replaces the trains' own; as a mapping it is by train, with the
    key `default` for the rest. `max_extra_run` and `max_extra_dwell` limit how much longer than in the draft each run
    and stop gets. `new_stops` replaces the stations where a passing train may stop: these, all or none.

    If `strict`, no conflict grows and none is new. `keep_order` lets no two trains change places on a section where
    they are clear of each other. Only times at the stations of the `region`, and in the `window` of the day, move.

    The method `search` improves the plan until the time limit, unless it proves it optimal; `milp` gives the whole
    model to HiGHS, and can do without a limit. `write_model` names an `.lp` or `.mps` file for that model; the time
    to write it comes on top of the limit. `on_plan` gets a better plan every few seconds. Ctrl-C keeps the best so far.
    """
    began = monotonic()
    require_plan(draft)
    settings = checked_settings(None if time_limit == inf else time_limit, jobs, seed, "fast", None)
    if objective not in ("seconds", "count"):
        raise InputError(f"unknown objective {objective!r}; the objectives are seconds and count")
    if method not in ("search", "milp"):
        raise InputError(f"unknown method {method!r}; the methods are search and milp")
    if settings.deadline is None and method == "search":
        raise InputError("the search plans its cooling by the time limit, and so needs one")
    freedom = freedom_of(draft, slack, max_extra_run, max_extra_dwell, new_stops, region, window)
    problem = PlanProblem(
        draft, freedom, PlanOptions(objective=objective, strict=bool(strict), keep_order=bool(keep_order))
    )
    if write_model is not None:
        from takt.formats.model_files import check_model_path
        from takt.planning.aperiodic.model_file import write_plan_model

        check_model_path(write_model)
        writing_began = monotonic()
        write_plan_model(problem, write_model)
        if settings.deadline is not None:
            settings = replace(settings, deadline=settings.deadline + monotonic() - writing_began)
    told, told_at = draft.times, began

    def on_news(stage: str) -> None:
        nonlocal told, told_at
        if progress is not None:
            progress(Progress(stage=stage, done=0, cost=search.score.conflicts, bound=search.bound.conflicts))
        if on_plan and search.best is not None and search.best is not told and monotonic() > told_at:
            told, started = search.best, monotonic()
            on_plan(_verified(search, draft, freedom, objective)[0])
            told_at = monotonic() + max(_SECONDS_BETWEEN_PLANS, 20 * (monotonic() - started))

    search = Deconflicter(problem, settings, on_news)
    search.run(by_milp=method == "milp")
    with interruption_put_off() as noticed:
        plan, after = _verified(search, draft, freedom, objective)
        options = {"method": method, "strict": bool(strict), "keep_order": bool(keep_order), **_stated(draft, freedom)}
        record = DeconflictionRecord(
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
            options=options
            | {"time_limit": settings.deadline and time_limit, "jobs": settings.jobs, "seed": settings.seed},
        )
        return public(Deconfliction, record)


def _verified(
    search: Deconflicter, draft: Plan, freedom: Freedom, objective: ConflictMeasure
) -> tuple[Plan, PlanCheck]:
    """Counted anew, without the search's windows and tables."""
    plan = draft if search.best is None else draft.retimed(search.best)
    after = checked(plan, draft, freedom)
    found = (after.conflict_seconds if objective == "seconds" else after.conflict_count, after.deviation)
    if search.best is not None and (
        after.wrong_moves or found != search.score[1:3] or search.bound > search.score[1:3]
    ):
        raise TaktError("internal error: the plan that the search found does not pass the check, so it is withheld")
    return plan, after


def _stated(draft: Plan, freedom: Freedom) -> dict[str, Any]:
    stations = {"new_stops": freedom.new_stops, "region": freedom.region}
    return {
        "slack": freedom.slack,
        "slack_by_train": {draft.trains[train]: seconds for train, seconds in freedom.own_slack.items()},
        "max_extra_run": freedom.max_extra_run,
        "max_extra_dwell": freedom.max_extra_dwell,
        **{
            key: rows if rows is None else [draft.stations[row].id for row in sorted(rows)]
            for key, rows in stations.items()
        },
        "window": freedom.window and list(freedom.window),
    }

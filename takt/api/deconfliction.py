"""`takt.deconflict`: re-time a draft for fewer conflicts."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from math import inf
from os import PathLike
from typing import Any, Literal

from takt.api.freedom import Duration, freedom_of, freedom_options
from takt.api.results import Deconfliction, public, public_callback
from takt.formats.model_files import write_model_file
from takt.formats.plans.writing import Plan
from takt.model.errors import InputError
from takt.model.progress import OnProgress
from takt.model.railway.plan import require_plan
from takt.model.results.deconfliction import ConflictMeasure
from takt.planning.aperiodic.deconfliction import deconflict_draft
from takt.planning.aperiodic.model_file import write_plan_model
from takt.planning.aperiodic.problem import PlanOptions, PlanProblem
from takt.solvers.clock import monotonic
from takt.solvers.settings import checked_settings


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
    progress: OnProgress = None,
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
    require_plan(draft)
    settings = checked_settings(None if time_limit == inf else time_limit, jobs, seed)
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
        writing_began = monotonic()
        write_model_file(write_model, partial(write_plan_model, problem))
        if settings.deadline is not None:
            settings = replace(settings, deadline=settings.deadline + monotonic() - writing_began)
    options: dict[str, Any] = {"method": method, "strict": bool(strict), "keep_order": bool(keep_order)}
    options |= freedom_options(draft, freedom)
    options |= {"time_limit": settings.deadline and time_limit, "jobs": settings.jobs, "seed": settings.seed}
    record = deconflict_draft(problem, freedom, settings, options, public_callback(Plan, on_plan), progress)
    return public(Deconfliction, record)

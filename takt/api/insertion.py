"""`takt.schedule` and `takt.saturate`: add trains to a plan, on request or as many as fit."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import get_args

from takt.api.results import Saturation, Schedule, public
from takt.formats.plans.writing import Plan
from takt.formats.rail.durations import time_of_day
from takt.formats.rail.names import NameIndex
from takt.model.errors import InputError
from takt.model.progress import OnProgress
from takt.model.railway.additions import window_fault
from takt.model.railway.lines import Span
from takt.model.railway.plan import require_plan
from takt.model.railway.requests import MAX_TRAINS, Series
from takt.model.results.insertion import ScheduleMode, ScheduleObjective
from takt.model.words import listed
from takt.planning.aperiodic.insertion.saturation import copies_of, saturate_plan
from takt.planning.aperiodic.insertion.scheduling import schedule_requests
from takt.solvers.cluster import ClusterRunner
from takt.solvers.runners import LocalRunner, Runner
from takt.solvers.settings import MAX_JOBS, Settings, checked_settings


def schedule(
    plan: Plan,
    *,
    objective: ScheduleObjective = "journey",
    mode: ScheduleMode | None = None,
    move_existing: bool = False,
    time_limit: float = 60,
    jobs: int | None = None,
    seed: int = 0,
    progress: OnProgress = None,
) -> Schedule:
    """Place the trains of the plan's `[requests]`, by priority. Each request is met whole or not at all.

    The objective is the seconds that the `journey`s take beyond the least, the `stop_time` beyond the least dwells, or
    the number of technical `stops`. The mode `complete` gives all trains to one MILP, `incremental` places and improves
    them a few at a time, and `iterative` repeats one path for each direction. By default the size decides between the
    first two. With `move_existing`, the plan's own trains may move within their slack. Ctrl-C keeps the best plan.
    """
    require_plan(plan)
    settings = _limited_settings(time_limit, jobs, seed)
    for noun, given, known in (
        ("objective", objective, get_args(ScheduleObjective)),
        ("mode", mode, (*get_args(ScheduleMode), None)),
    ):
        if given not in known:
            raise InputError(f"unknown {noun} {given!r}; choose from {', '.join(filter(None, known))}")
    if mode == "iterative" and move_existing:
        raise InputError("the mode iterative moves no existing train; choose another mode, or let them stay")
    if not plan.requests:
        raise InputError(f"{plan.name} has no [requests], so there is nothing to schedule")
    record = schedule_requests(
        plan,
        settings,
        objective=objective,
        mode=mode,
        move_existing=bool(move_existing),
        time_limit=time_limit,
        progress=progress,
    )
    return public(Schedule, record)


def saturate(
    plan: Plan,
    templates: str | Iterable[str] | Mapping[str, int | None],
    window: tuple[str, str],
    *,
    scheduler: str | None = None,
    time_limit: float = 60,
    jobs: int | None = None,
    seed: int = 0,
    progress: OnProgress = None,
) -> Saturation:
    """Add as many copies of the `templates` as fit, in their order of priority. `F71:3` or a mapping limits them.

    A copy has its template's path and days, sets out within the `window`, such as `("06:00", "08:00")`, and takes at
    most the template's slack longer than the least. The plan's own trains stay as they are. Independent regions run
    side by side, on the Dask cluster of the `scheduler` if one is given. Ctrl-C keeps what was found.
    """
    require_plan(plan)
    settings, span = _limited_settings(time_limit, jobs, seed), _span(window)
    series = list(_series(plan, templates, span))
    if scheduler is not None and jobs is None:
        settings = replace(settings, jobs=MAX_JOBS)
    runner: Runner = LocalRunner(settings.jobs) if scheduler is None else ClusterRunner(scheduler, time_limit)
    return public(Saturation, saturate_plan(plan, series, settings, runner, progress))


def _limited_settings(time_limit: float, jobs: int | None, seed: int) -> Settings:
    settings = checked_settings(time_limit, jobs, seed)
    if settings.deadline is None or time_limit == float("inf"):
        raise InputError("the search shares out its time limit, and so needs one")
    return settings


def _span(window: tuple[str, str]) -> Span:
    if not isinstance(window, tuple | list) or len(window) != 2:
        raise InputError("a window is two times of day, such as ('06:00', '09:00')")
    start, end = map(time_of_day, window)
    if start >= end:
        raise InputError(f"the window from {window[0]} to {window[1]} is empty; after midnight, count on from 24:00")
    return Span(start, end)


def _series(plan: Plan, templates: str | Iterable[str] | Mapping[str, int | None], window: Span) -> Iterator[Series]:
    if not isinstance(templates, Iterable):
        raise InputError(f"the templates are ids of trains, not {type(templates).__name__}")
    templates_first = sorted(plan.trains, key=lambda name: bool(plan.train_columns.days[plan.position[name]]))
    index, seen = NameIndex("template", plan.position, hint=f"; the plan has {listed(templates_first, 6)}"), set[int]()
    texts = [templates] if isinstance(templates, str) else templates
    for name, count in (
        templates.items() if isinstance(templates, Mapping) else (_counted(plan, each) for each in texts)
    ):
        if count is not None and (not isinstance(count, int) or not 1 <= count <= MAX_TRAINS):
            raise InputError(f"the count of {name} must be a whole number from 1 to {MAX_TRAINS}, not {count!r}")
        if (template := index.find(str(name))) in seen:
            raise InputError(f"the template {name} is repeated")
        if not plan.train_columns.calendar[template]:
            raise InputError(f"the template {name} runs on no day")
        seen.add(template)
        series = copies_of(plan, template, window, count)
        if fault := window_fault(plan, series):
            raise InputError(fault)
        yield series
    if not seen:
        raise InputError("give at least one template")


def _counted(plan: Plan, text: str) -> tuple[str, int | None]:
    """`ID:COUNT`, unless that is an id with a colon of its own."""
    name, _, count = str(text).rpartition(":")
    is_counted = name and text not in plan.position and count.strip().isdecimal() and len(count) < 10
    return (name, int(count)) if is_counted else (text, None)

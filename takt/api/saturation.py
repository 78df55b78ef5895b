"""Measuring capacity by inserting copies of trains, after Hellwig."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import replace

import numpy as np

from takt.api.insertion import limited_settings, verified
from takt.api.results import Saturation, public
from takt.formats.rail.durations import time_of_day
from takt.formats.rail.names import NameIndex
from takt.model.errors import InputError
from takt.model.interruption import interruption_put_off
from takt.model.progress import Progress
from takt.model.railway.additions import SeriesMember, window_fault
from takt.model.railway.clashes import clashes
from takt.model.railway.freedom import Freedom
from takt.model.railway.lines import Span
from takt.model.railway.plan import Plan, require_plan
from takt.model.railway.requests import MAX_TRAINS, Series
from takt.model.results.insertion import Capacity, SaturationRecord
from takt.model.words import listed
from takt.planning.aperiodic.insertion.saturation import fill_regions
from takt.planning.aperiodic.insertion.saturation_worker import TemplateCopies
from takt.solvers.clock import monotonic
from takt.solvers.cluster import ClusterRunner
from takt.solvers.runners import LocalRunner, Runner
from takt.solvers.settings import MAX_JOBS


def saturate(
    plan: Plan,
    templates: str | Iterable[str] | Mapping[str, int | None],
    window: tuple[str, str],
    *,
    scheduler: str | None = None,
    time_limit: float = 60,
    jobs: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
) -> Saturation:
    """Add as many copies of the `templates` as fit, in their order of priority. `F71:3` or a mapping limits them.

    A copy has its template's path and days, sets out within the `window`, such as `("06:00", "08:00")`, and takes at
    most the template's slack longer than the least. The plan's own trains stay as they are. Independent regions run
    side by side, on the Dask cluster of the `scheduler` if one is given. Ctrl-C keeps what was found.
    """
    began = monotonic()
    require_plan(plan)
    settings, span = limited_settings(time_limit, jobs, seed), _span(window)
    series = list(_series(plan, templates, span))
    if scheduler is not None and jobs is None:
        settings = replace(settings, jobs=MAX_JOBS)

    def on_step(done: int, total: int) -> None:
        if progress is not None:
            progress(Progress(stage="Saturating regions", done=done, total=total))

    runner: Runner = LocalRunner(settings.jobs) if scheduler is None else ClusterRunner(scheduler, time_limit)
    with closing(runner):
        found, ending = fill_regions(plan, series, settings, runner, on_step)
    with interruption_put_off() as noticed:
        filled = [found.get(number, TemplateCopies([], "undecided", had_turn=False)) for number in range(len(series))]
        added = [
            SeriesMember(each, number)
            for each, own in zip(series, filled, strict=True)
            for number in range(len(own.paths))
        ]
        times = np.concatenate([plan.times, *(path for each in filled for path in each.paths)])
        result, trains = verified(plan, added, times, Freedom(slack=0))
        record = SaturationRecord(
            plan=result,
            draft=plan,
            added=trains,
            conflicts=tuple(each for each in clashes(plan) if not each.accepted),
            capacities=tuple(
                _capacity(plan.trains[each.template], own) for each, own in zip(series, filled, strict=True)
            ),
            window=(span.least, span.most),
            finished=all(each.had_turn for each in filled),
            interrupted=ending.interrupted or noticed.is_set(),
            failure=ending.failure,
            seconds=round(monotonic() - began, 3),
        )
        return public(Saturation, record)


def _capacity(template: str, filled: TemplateCopies) -> Capacity:
    places, gains, together = filled.bottleneck or (None, {}, None)
    return Capacity(
        template=template,
        copies=len(filled.paths),
        status=filled.verdict,
        bottleneck=places,
        gains=gains,
        joint_gain=together,
    )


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
        slack = int(plan.train_columns.slack[template])
        trains = min(count or MAX_TRAINS, _too_many(plan, template, window.most - window.least, slack))
        series = Series(name=f"{plan.trains[template]}+", template=template, trains=trains, window=window, slack=slack)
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


def _too_many(plan: Plan, template: int, seconds: int, slack: int) -> int:
    """One copy more than the headways between them allow."""
    kind, sections = plan.train_columns.type[template], plan.call_columns.section[plan.calls_of(template)[1:]]
    headways = [plan.infrastructure.headway(plan.sections[each], kind, kind)[0] for each in sections.tolist()]
    return min(
        ((seconds + slack * bool(run)) // each + 2 for run, each in enumerate(headways) if each), default=MAX_TRAINS
    )

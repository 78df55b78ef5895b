"""Measuring capacity by inserting copies of trains, after Hellwig.

Templates that share no station cannot hinder each other, so their regions are saturated side by side.
"""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from math import ceil

import numpy as np

from takt.model.interruption import interruption_put_off
from takt.model.progress import OnProgress, report_progress
from takt.model.railway.additions import SeriesMember
from takt.model.railway.clashes import clashes
from takt.model.railway.freedom import Freedom
from takt.model.railway.lines import Span
from takt.model.railway.plan import PlanRecord
from takt.model.railway.requests import MAX_TRAINS, Series
from takt.model.railway.section_tracks import SectionTracks
from takt.model.results.insertion import Capacity, SaturationRecord
from takt.planning.aperiodic.insertion.problem import cut_to
from takt.planning.aperiodic.insertion.saturation_worker import RegionJob, TemplateCopies
from takt.planning.aperiodic.insertion.verification import verified_insertion
from takt.solvers.clock import monotonic
from takt.solvers.runners import JobContext, PendingJob, Runner, RunnerLostError
from takt.solvers.settings import Settings
from takt.solvers.stream import Ending, seconds_for_workers, stream

_POLL_SECONDS, _GRACE_SECONDS = 0.1, 2.0
_WORKER = "takt.planning.aperiodic.insertion.saturation_worker:work"

RegionResult = tuple[list[TemplateCopies], Ending]


def copies_of(plan: PlanRecord, template: int, window: Span, most: int | None) -> Series:
    """A series with `most` copies, or with one more than the headways allow, so that a full line can be proved."""
    slack, kind = int(plan.train_columns.slack[template]), plan.train_columns.type[template]
    runs, tracks = plan.calls_of(template)[1:], SectionTracks(plan)
    sections, abreast = plan.call_columns.section[runs].tolist(), [len(tracks.options(run)) or 1 for run in runs]
    headways = [plan.infrastructure.headway(plan.sections[each], kind, kind)[0] for each in sections]
    seconds = window.most - window.least
    too_many = (
        ((seconds + slack * bool(run)) // each + 1) * abreast[run] + 1 for run, each in enumerate(headways) if each
    )
    trains = min([most or MAX_TRAINS, *too_many])
    return Series(name=f"{plan.trains[template]}+", template=template, trains=trains, window=window, slack=slack)


def saturate_plan(
    plan: PlanRecord, series: Sequence[Series], settings: Settings, runner: Runner, progress: OnProgress
) -> SaturationRecord:
    """The `series` are by priority, and share one window. The `runner` is closed as soon as the search ends."""
    with closing(runner):
        found, ending = _fill_regions(plan, series, settings, runner, progress)
    with interruption_put_off() as noticed:
        filled = [found.get(number, TemplateCopies([], "undecided", had_turn=False)) for number in range(len(series))]
        added = [
            SeriesMember(each, number)
            for each, own in zip(series, filled, strict=True)
            for number in range(len(own.paths))
        ]
        times = np.concatenate([plan.times, *(path for each in filled for path in each.paths)])
        result, trains = verified_insertion(plan, added, times, Freedom(slack=0))
        return SaturationRecord(
            plan=result,
            draft=plan,
            added=trains,
            conflicts=tuple(each for each in clashes(plan) if not each.accepted),
            capacities=tuple(
                _capacity(plan.trains[each.template], own) for each, own in zip(series, filled, strict=True)
            ),
            window=(series[0].window.least, series[0].window.most),
            finished=all(each.had_turn for each in filled),
            interrupted=ending.interrupted or noticed.is_set(),
            failure=ending.failure,
            seconds=settings.seconds_spent(),
        )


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


def _regions(plan: PlanRecord, series: Sequence[Series]) -> list[list[int]]:
    """The numbers of each region's series, in order."""
    regions: list[tuple[set[int], list[int]]] = []
    for number, each in enumerate(series):
        stations = set(plan.call_columns.station[plan.calls_of(each.template)].tolist())
        met = [region for region in regions if region[0] & stations]
        regions = [region for region in regions if not region[0] & stations]
        regions.append((stations.union(*(own for own, _ in met)), [*(n for _, own in met for n in own), number]))
    return sorted((sorted(numbers) for _, numbers in regions), key=len)


def _fill_regions(
    plan: PlanRecord, series: Sequence[Series], settings: Settings, runner: Runner, progress: OnProgress
) -> tuple[dict[int, TemplateCopies], Ending]:
    """By series, for those whose turn came. The small regions go first, and leave their time to the large ones."""
    assert settings.deadline is not None
    waiting, running = _regions(plan, series), list[tuple[list[int], PendingJob[RegionResult]]]()
    found: dict[int, TemplateCopies] = {}
    total, ending, deadline = len(waiting), Ending(), settings.deadline
    while (running and monotonic() < deadline + _GRACE_SECONDS) or (waiting and monotonic() < deadline):
        try:
            while waiting and len(running) < (slots := min(runner.slots(), settings.jobs)):
                seconds = (deadline - monotonic()) / ceil(len(waiting) / slots)
                numbers = waiting.pop(0)
                own = [series[number] for number in numbers]
                part, rows = cut_to(plan, own)
                own = [replace(each, template=rows[each.template]) for each in own]
                running.append((numbers, runner.submit(_fill, RegionJob(part, own, seconds, settings.seed))))
            report_progress(progress, "Saturating regions", total - len(waiting) - len(running), total=total)
            runner.ended.wait(_POLL_SECONDS)
            runner.ended.clear()
            for numbers, job in [each for each in running if each[1].done()]:
                running.remove((numbers, job))
                state, own_ending = job.result()
                found |= zip(numbers, state, strict=False)
                ending = replace(ending, failure=ending.failure or own_ending.failure)
        except (KeyboardInterrupt, RunnerLostError) as stop:
            is_lost = isinstance(stop, RunnerLostError)
            ending = replace(ending, failure=str(stop)) if is_lost else replace(ending, interrupted=True)
            waiting, deadline = [], min(deadline, monotonic())
            runner.stop()
    return found, ending


def _fill(region: RegionJob, context: JobContext) -> RegionResult:
    states: list[list[TemplateCopies]] = [[]]
    settings = Settings(monotonic() + region.seconds, 1, region.seed, "fast", "", context.stopped)
    region = region._replace(seconds=seconds_for_workers(region.seconds))
    ending = stream(_WORKER, region, settings, lambda _, state: states.append(state), None)
    return states[-1], ending

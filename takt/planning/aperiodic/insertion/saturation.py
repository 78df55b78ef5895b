"""Templates that share no station cannot hinder each other, so their regions are saturated side by side."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import ceil

from takt.model.railway.plan import Plan
from takt.model.railway.requests import Series
from takt.planning.aperiodic.insertion.problem import cut_to
from takt.planning.aperiodic.insertion.saturation_worker import RegionJob, TemplateCopies
from takt.solvers.clock import monotonic
from takt.solvers.runners import Contact, Job, Runner, RunnerLostError
from takt.solvers.settings import Settings
from takt.solvers.stream import Ending, seconds_for_workers, stream

_GLANCE, _PATIENCE = 0.1, 2.0

Outcome = tuple[list[TemplateCopies], Ending]


def regions_of(plan: Plan, series: Sequence[Series]) -> list[list[int]]:
    """The numbers of each region's series, in order."""
    regions: list[tuple[set[int], list[int]]] = []
    for number, each in enumerate(series):
        stations = set(plan.call_columns.station[plan.calls_of(each.template)].tolist())
        met = [region for region in regions if region[0] & stations]
        regions = [region for region in regions if not region[0] & stations]
        regions.append((stations.union(*(own for own, _ in met)), [*(n for _, own in met for n in own), number]))
    return sorted((sorted(numbers) for _, numbers in regions), key=len)


def fill_regions(
    plan: Plan, series: Sequence[Series], settings: Settings, runner: Runner, on_step: Callable[[int, int], None]
) -> tuple[dict[int, TemplateCopies], Ending]:
    """By series, for those whose turn came. The small regions go first, and leave their time to the large ones."""
    assert settings.deadline is not None
    waiting, running = regions_of(plan, series), list[tuple[list[int], Job[Outcome]]]()
    found: dict[int, TemplateCopies] = {}
    total, ending, deadline = len(waiting), Ending(), settings.deadline
    while (running and monotonic() < deadline + _PATIENCE) or (waiting and monotonic() < deadline):
        try:
            while waiting and len(running) < (slots := min(runner.slots(), settings.jobs)):
                seconds = (deadline - monotonic()) / ceil(len(waiting) / slots)
                numbers = waiting.pop(0)
                own = [series[number] for number in numbers]
                part, rows = cut_to(plan, own)
                own = [replace(each, template=rows[each.template]) for each in own]
                running.append((numbers, runner.submit(_fill, RegionJob(part, own, seconds, settings.seed))))
            on_step(total - len(waiting) - len(running), total)
            runner.ended.wait(_GLANCE)
            runner.ended.clear()
            for numbers, job in [each for each in running if each[1].done()]:
                running.remove((numbers, job))
                state, own_ending = job.result()
                found |= zip(numbers, state, strict=False)
                ending = ending._replace(failure=ending.failure or own_ending.failure)
        except (KeyboardInterrupt, RunnerLostError) as stop:
            is_lost = isinstance(stop, RunnerLostError)
            ending = ending._replace(failure=str(stop)) if is_lost else ending._replace(interrupted=True)
            waiting, deadline = [], min(deadline, monotonic())
            runner.stop()
    return found, ending


def _fill(region: RegionJob, contact: Contact) -> Outcome:
    states: list[list[TemplateCopies]] = [[]]
    settings = Settings(monotonic() + region.seconds, 1, region.seed, "fast", "", contact.stopped)
    region = region._replace(seconds=seconds_for_workers(region.seconds))
    ending = stream(
        "takt.planning.aperiodic.insertion.saturation_worker:work",
        region,
        settings,
        lambda _, state: states.append(state),
        None,
    )
    return states[-1], ending

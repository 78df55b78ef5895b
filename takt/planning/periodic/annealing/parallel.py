"""Annealing in several workers. The parent keeps the best timetable, and passes timetables from worker to worker."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from takt.model.network import Floats, Ints
from takt.model.results.outcome import SearchOutcome
from takt.planning.periodic.costs import Costs
from takt.planning.periodic.tracks.crowding import holds
from takt.solvers.settings import Settings
from takt.solvers.stream import ending_of
from takt.solvers.workers import Team

# The workers end so many seconds early, for their last timetable to arrive. One that is late would be killed with it.
_HANDOVER, _GRACE = 0.05, 0.15


class AnnealingJob(NamedTuple):
    """`deadline` is on the search clock. With `bound_rates`, the last of the `workers` also bounds the cost."""

    costs: Costs
    start: Ints
    deadline: float
    seed: int
    keep_close: bool
    workers: int = 1
    bound_rates: Floats | None = None


@dataclass(frozen=True, eq=False)
class Improvement(SearchOutcome):
    times: Ints
    cost: float


class Bounding(NamedTuple):
    """The true rates, which may be below those that guide the annealing, and what gets each lower bound."""

    rates: Floats
    on_bound: Callable[[float], None]


def improve(
    costs: Costs,
    start: Ints,
    settings: Settings,
    *,
    on_better: Callable[[Ints], object] | None = None,
    on_compile: Callable[[], None] | None = None,
    bounding: Bounding | None = None,
    floor: float = 0,
    keep_close: bool = False,
) -> Improvement:
    """Anneal from `start`, which meets every link, until the deadline or until the cost is down to `floor`.

    The search is planned to end at the deadline, so one long call beats several short ones. With `keep_close`, the
    start is only annealed at a low temperature. The result is never worse than the start.

    With `bounding`, one worker also proves lower bounds.
    """
    assert settings.deadline is not None
    best, cost = start, costs.total(start)
    if cost <= floor or settings.is_over():
        return Improvement(best, cost)
    rates = None if bounding is None else bounding.rates
    job = AnnealingJob(costs, start, settings.deadline - _HANDOVER, settings.seed, keep_close, settings.jobs, rates)
    with_grace = replace(settings, deadline=settings.deadline + _GRACE)
    latest: list[Ints | None] = [None] * settings.jobs

    def is_over() -> bool:
        return cost <= floor or with_grace.is_over()

    def search() -> None:
        nonlocal best, cost
        with Team(settings.jobs) as team:
            team.start("takt.planning.periodic.annealing.worker:work", job)
            for message in team.messages(is_over, on_compile):
                if message.kind == "bound" and bounding is not None:
                    team.reply(message.worker, best)
                    bounding.on_bound(message.content)
                    continue
                times = latest[message.worker] = message.content
                is_better = times is not None and costs.total(times) < cost and holds(costs.graph, times)
                if is_better:
                    best, cost = times, costs.total(times)
                if message.kind != "done":
                    neighbours = best if latest[message.worker - 1] is None and bounding else latest[message.worker - 1]
                    team.reply(message.worker, neighbours if message.kind == "exchange" else None)
                if is_better and on_better is not None:
                    on_better(best)

    ending = ending_of(search)
    return Improvement(best, costs.total(best), interrupted=ending.interrupted, failure=ending.failure)

"""A worker's search for a cheap timetable. A long period is annealed in long steps, and polished in its own."""

from collections.abc import Callable
from math import inf

import numpy as np

from takt.model.network import Ints
from takt.planning.periodic.annealing.cost_tables import Landscape
from takt.planning.periodic.annealing.crossover import Crosser
from takt.planning.periodic.annealing.evolution import Evolution
from takt.planning.periodic.annealing.job import Job
from takt.solvers.clock import monotonic
from takt.solvers.worker_main import Channel

# A move's work grows with the steps in a period. With too few, as when the period is prime, nothing can move.
_LEAST_STEPS, _MOST_STEPS = 16, 256
# Long steps keep each event's remainder, so a short round first finds good ones. Shares of the time that is left.
_COARSE_ROUNDS = (0.15, 0.9)


def anneal(channel: Channel, job: Job, number: int, between: Callable[[], None] = lambda: None) -> Ints:
    """The best timetable found by the deadline. Other work may be done in `between`, which follows each cooling."""
    rng, land = np.random.default_rng([job.seed, number]), Landscape(job.costs, job.start, _MOST_STEPS)
    if land.nodes == 1:
        return job.start
    if not land.is_coarse:
        return _evolved(channel, job, land, rng, between)
    fine = Landscape(job.costs, job.start)
    if land.terrain.period < _LEAST_STEPS:
        return _evolved(channel, job, fine, rng, between)
    crosser, times = Crosser(fine, job.deadline), job.start
    for share in _COARSE_ROUNDS:
        early = job._replace(start=times, deadline=monotonic() + share * (job.deadline - monotonic()))
        land = land if times is job.start else Landscape(job.costs, times, _MOST_STEPS)
        times = _evolved(channel, early, land, rng, between)
        # Where even the fine steps are long, they may not hold this timetable.
        if (rough := crosser.priced(fine.times_of(times))).cost < inf:
            refined = fine.timetable_of(crosser.refined(rough, land.step // fine.step).times)
            times = min(refined, times, key=job.costs.total)
        channel.ask("better", times)
    return times


def _evolved(
    channel: Channel, job: Job, land: Landscape, rng: np.random.Generator, between: Callable[[], None]
) -> Ints:
    return land.timetable_of(Evolution(channel, job, land, rng, between).run()) if land.weights.any() else job.start

"""One worker's search. A long period is annealed in coarse steps, and polished in fine ones."""

from collections.abc import Callable
from math import inf

import numpy as np

from takt.model.network import Ints
from takt.planning.periodic.annealing.cost_tables import AnnealingProblem
from takt.planning.periodic.annealing.crossover import Crossover
from takt.planning.periodic.annealing.evolution import Evolution
from takt.planning.periodic.annealing.parallel import AnnealingJob
from takt.solvers.clock import monotonic
from takt.solvers.worker_main import Channel

# A move's work grows with the steps in a period. With too few, as when the period is prime, nothing can move.
_LEAST_STEPS, _MOST_STEPS = 16, 256
# Long steps keep each event's remainder, so a short round first finds good ones. Shares of the time that is left.
_COARSE_ROUNDS = (0.15, 0.9)


def anneal(channel: Channel, job: AnnealingJob, number: int, between: Callable[[], None] = lambda: None) -> Ints:
    """The best timetable found by the deadline. Other work may be done in `between`, which follows each cooling."""
    rng, problem = np.random.default_rng([job.seed, number]), AnnealingProblem(job.costs, job.start, _MOST_STEPS)
    if problem.nodes == 1:
        return job.start
    if not problem.is_coarse:
        return _evolved(channel, job, problem, rng, between)
    fine = AnnealingProblem(job.costs, job.start)
    if problem.tables.period < _LEAST_STEPS:
        return _evolved(channel, job, fine, rng, between)
    crossover, times = Crossover(fine, job.deadline), job.start
    for share in _COARSE_ROUNDS:
        early = job._replace(start=times, deadline=monotonic() + share * (job.deadline - monotonic()))
        problem = problem if times is job.start else AnnealingProblem(job.costs, times, _MOST_STEPS)
        times = _evolved(channel, early, problem, rng, between)
        # Where even the fine steps are long, they may not hold this timetable.
        if (rough := crossover.evaluated(fine.times_of(times))).cost < inf:
            refined = fine.timetable_of(crossover.refined(rough, problem.step // fine.step).times)
            times = min(refined, times, key=job.costs.total)
        channel.ask("better", times)
    return times


def _evolved(
    channel: Channel,
    job: AnnealingJob,
    problem: AnnealingProblem,
    rng: np.random.Generator,
    between: Callable[[], None],
) -> Ints:
    return (
        problem.timetable_of(Evolution(channel, job, problem, rng, between).run())
        if problem.weights.any()
        else job.start
    )

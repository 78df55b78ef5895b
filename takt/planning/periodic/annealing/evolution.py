"""A memetic search: a shrinking population of timetables, which are annealed again and crossed until one is left.

Which large-scale pattern one annealing run ends in is largely luck. So many short runs, and combining the good parts
of each, beat a long one.
"""

from collections.abc import Callable
from math import inf
from typing import Any

import numpy as np

from takt.model.network import Ints
from takt.planning.periodic.annealing.annealer import Annealer, CoolingSchedule
from takt.planning.periodic.annealing.cost_tables import AnnealingProblem, Index
from takt.planning.periodic.annealing.crossover import Crossover, Individual
from takt.planning.periodic.annealing.parallel import AnnealingJob
from takt.planning.periodic.annealing.sweeps import SweepParams
from takt.planning.periodic.annealing.tuning import (
    FROM_SCRATCH,
    LEAST_IN_USE,
    MOST_IN_USE,
    POLISHING,
    REHEATING,
    AnnealingParams,
    ParamSampler,
)
from takt.solvers.clock import monotonic
from takt.solvers.worker_main import Channel

# The unit of temperature: a share of a line's mean cost, but at least the cost of this many steps on a typical link.
_SCALE_A_LINE, _LEAST_SCALE = 0.3, 16
_REACH, _PENALTY_GROWTH, _DECAY = 0.7, 1.3, 0.93
# Penalties adapt so that about two runs in three end with no broken bundle.
_PENALTY_SCALE_UP, _PENALTY_SCALE_DOWN, _LEAST_PENALTY_SCALE, _MOST_PENALTY_SCALE = 1.2, 1.1, 0.6, 1e4
# A broken result is worth long repair up to this multiple of its parent's cost.
_WORTH_REPAIR = 1.1
_FIRST_SWEEPS = 16
_SHARE_FOR_INITIALISING, _MOST_MEMBERS = 0.35, 100
# With time for more sweeps than this, coolings grow longer as well as more numerous.
_AMPLE_SWEEPS, _LENGTH_EXPONENT = 30_000, 0.4
# A child is polished if this multiple of the mean gain from polishing would make it better than its parent.
_PROMISING, _GAIN_LEARNING = 1.5, 0.3
# As in an island model: the share of the time in which workers are isolated, and the number of exchanges after it.
_SHARE_APART, _EXCHANGES = 0.5, 10
_SECONDS_BETWEEN_REPORTS = 0.25
# A move's work grows with the steps in a period. With too few, as when the period is prime, nothing can move.
_LEAST_STEPS, _MOST_STEPS = 16, 256
# Long steps keep each event's remainder, so a short round first finds good ones. Shares of the time that is left.
_COARSE_ROUNDS = (0.15, 0.9)


class SilentChannel(Channel):
    """For a search that is one step of another, so that the parent has no use for its timetables."""

    def __init__(self) -> None:
        pass

    def ask(self, kind: str, content: Any = None) -> Any:
        return None


def anneal(channel: Channel, job: AnnealingJob, number: int, between: Callable[[], None] = lambda: None) -> Ints:
    """The best timetable found by the deadline. Other work may be done in `between`, which follows each cooling.

    A long period is annealed in coarse steps, and polished in fine ones. The costs have no guards.
    """
    rng, problem = np.random.default_rng([job.seed, number]), AnnealingProblem(job.costs, job.start, _MOST_STEPS)

    def evolved(job: AnnealingJob, problem: AnnealingProblem) -> Ints:
        if not problem.weights.any():
            return job.start
        return problem.timetable_of(Evolution(channel, job, problem, rng, between).run())

    if problem.nodes == 1:
        return job.start
    if not problem.is_coarse:
        return evolved(job, problem)
    fine = AnnealingProblem(job.costs, job.start)
    if problem.tables.period < _LEAST_STEPS:
        return evolved(job, fine)
    crossover, times = Crossover(fine, job.deadline), job.start
    for share in _COARSE_ROUNDS:
        early = job._replace(start=times, deadline=monotonic() + share * (job.deadline - monotonic()))
        problem = problem if times is job.start else AnnealingProblem(job.costs, times, _MOST_STEPS)
        times = evolved(early, problem)
        # Where even the fine steps are long, they may not hold this timetable.
        if (rough := crossover.evaluated(fine.times_of(times))).cost < inf:
            refined = fine.timetable_of(crossover.refined(rough, problem.step // fine.step).times)
            times = min(refined, times, key=job.costs.total)
        channel.ask("better", times)
    return times


class Evolution:
    def __init__(
        self,
        channel: Channel,
        job: AnnealingJob,
        problem: AnnealingProblem,
        rng: np.random.Generator,
        between: Callable[[], None],
    ) -> None:
        self._channel, self._job, self._problem, self._rng = channel, job, problem, rng
        self._between = between
        self._annealer = Annealer(problem, rng, job.deadline)
        self._crossover = Crossover(problem, job.deadline)
        self._best = self._crossover.evaluated(problem.times_of(job.start))
        self._members, self._reported, self._reported_at = [self._best], self._best, -inf
        self._penalty_scale = self._length = 1.0
        self._polishing_gain = 0.0

    def run(self) -> Index:
        """Search until the deadline, and return the best times."""
        everywhere, start = self._annealer.everywhere, self._best
        first = ParamSampler(POLISHING, self._rng).usual()._replace(sweeps=_FIRST_SWEEPS)
        self._members = [self._child(start, start.times, everywhere, first)]
        sweeps = self._seconds_left() / self._annealer.seconds_a_sweep
        self._length = max(1, sweeps / _AMPLE_SWEEPS) ** _LENGTH_EXPONENT
        if not self._job.keep_close:
            self._initialise_population(monotonic() + _SHARE_FOR_INITIALISING * self._seconds_left())
        self._evolve()
        return self._best.times

    def _initialise_population(self, until: float) -> None:
        sampler = ParamSampler(FROM_SCRATCH, self._rng)
        params = sampler.usual()
        while monotonic() < until and len(self._members) < _MOST_MEMBERS and self._best.cost > 0:
            member = self._child(None, self._best.times, self._annealer.everywhere, params)
            self._admit(member)
            sampler.note(params, -member.cost)
            params = sampler.draw()

    def _evolve(self) -> None:
        sampler = ParamSampler(POLISHING if self._job.keep_close else REHEATING, self._rng)
        size, whole, next_exchange = len(self._members), self._seconds_left(), 1 - _SHARE_APART
        while self._annealer.has_time() and self._best.cost > 0:
            seconds = self._seconds_left()
            if seconds / whole < next_exchange:
                next_exchange = seconds / whole - (1 - _SHARE_APART) / _EXCHANGES
                self._exchange()
            self._members.sort(key=lambda member: member.cost)
            del self._members[max(1, round(size ** (seconds / whole))) :]
            params = sampler.draw()
            if (gain := self._reheat(params)) > 0:
                sampler.note(params, gain / max(seconds - self._seconds_left(), 1e-6))

    def _reheat(self, params: AnnealingParams) -> float:
        """Replace a random member by its child, and return what that gains."""
        annealer, members = self._annealer, self._members
        parent = members.pop(int(self._rng.integers(len(members))))
        start, nodes = parent.times, annealer.everywhere
        if members and params.splice < MOST_IN_USE:
            donor = members[int(self._rng.integers(len(members)))]
            start = self._crossover.spliced(start, donor.times, annealer.region(params.splice))
        elif params.region < MOST_IN_USE:
            nodes = annealer.region(params.region)
        child = self._child(parent, start, nodes, params)
        if not self._admit(child):
            members.append(parent)
        return parent.cost - child.cost

    def _child(self, parent: Individual | None, start: Index, nodes: Index, params: AnnealingParams) -> Individual:
        """Anneal, and cross the result with its parent. A broken result without a parent is crossed with the best."""
        annealer = self._annealer
        to_beat = _WORTH_REPAIR * (parent or self._best).cost
        child = self._crossover.evaluated(annealer.annealed(start, nodes, self._schedule(params), to_beat))
        if child.cost < inf:
            self._penalty_scale = max(_LEAST_PENALTY_SCALE, self._penalty_scale / _PENALTY_SCALE_DOWN)
        else:
            self._penalty_scale = min(_MOST_PENALTY_SCALE, self._penalty_scale * _PENALTY_SCALE_UP)
            parent = parent or self._best
        share = len(nodes) / len(annealer.everywhere)
        if child.cost - _PROMISING * share * self._polishing_gain < (inf if parent is None else parent.cost):
            rough, child = child, self._crossover.polished(child, nodes)
            self._polishing_gain += _GAIN_LEARNING * (rough.cost - child.cost - share * self._polishing_gain)
        if parent is not None:
            better, worse = (child, parent) if child.cost <= parent.cost else (parent, child)
            child = self._crossover.crossed(better, worse.times)
        if child.cost < self._best.cost:
            self._best = child
        if self._best is not self._reported and monotonic() >= self._reported_at + _SECONDS_BETWEEN_REPORTS:
            self._reported, self._reported_at = self._best, monotonic()
            self._channel.ask("better", self._problem.timetable_of(self._best.times))
        self._between()
        return child

    def _schedule(self, params: AnnealingParams) -> CoolingSchedule:
        scale = max(_SCALE_A_LINE * self._best.cost / self._annealer.lines, _LEAST_SCALE * self._problem.typical_rate)
        sweep = SweepParams(
            reach=_REACH * scale,
            inner_temperature=min(1.0, params.inner_temperature / params.hot),
            spread=params.spread * (params.spread >= LEAST_IN_USE),
            merging=params.merging * (params.merging >= LEAST_IN_USE),
            shifts=params.shifts,
            growth=_PENALTY_GROWTH,
            decay=_DECAY,
        )
        temperatures = scale * params.hot, scale * min(params.hot, params.cold)
        return CoolingSchedule(
            *temperatures, round(params.sweeps * self._length), scale * params.penalty * self._penalty_scale, sweep
        )

    def _exchange(self) -> None:
        if (theirs := self._channel.ask("exchange", self._problem.timetable_of(self._best.times))) is not None:
            immigrant = self._crossover.evaluated(self._problem.times_of(theirs))
            if immigrant.cost < inf and self._admit(immigrant) and immigrant.cost < self._best.cost:
                self._best = immigrant

    def _admit(self, newcomer: Individual) -> bool:
        """Timetables of the same cost are taken for copies, which would crowd out the others."""
        is_new = all(abs(newcomer.cost - member.cost) > 1e-9 * member.cost for member in self._members)
        if is_new:
            self._members.append(newcomer)
        return is_new

    def _seconds_left(self) -> float:
        return self._job.deadline - monotonic()

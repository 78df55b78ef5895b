"""The worker's side of `solve_exactly`. It sends each result at once, since it may be killed at any moment."""

import os
from dataclasses import replace
from math import inf

import numpy as np

from takt.model.errors import TaktError
from takt.model.network import Floats
from takt.planning.periodic.granularity import NOISE, grain_and_unit, meets, rounded_up
from takt.planning.periodic.milp.branch_and_cut import MilpJob
from takt.planning.periodic.milp.forms import formulate
from takt.planning.periodic.milp.path_form import PathCosts, PathForm
from takt.solvers.clock import monotonic
from takt.solvers.milp import Milp, MilpParams, solve_milp
from takt.solvers.worker_main import Channel

_SECONDS_BETWEEN_BOUNDS = 0.1
_FINE_TOLERANCE = 1e-9


def run(channel: Channel, job: MilpJob, _: int) -> str | None:
    """Send the `process`, then better `times` and each `bound`, infinite if there are none. Return the failure."""
    channel.ask("process", os.getpid())
    try:
        _BranchAndCut(channel, job).solve()
    except TaktError as error:
        return str(error)
    return None


class _BranchAndCut:
    def __init__(self, channel: Channel, job: MilpJob) -> None:
        self._channel, self._job = channel, job
        costs = job.costs
        self._form = PathForm(costs, job.form) if isinstance(costs, PathCosts) else formulate(costs, job.form)
        self._best, self._cost = job.start, inf if job.start is None else job.costs.total(job.start)
        self._bound, self._reported, self._reported_at = 0.0, 0.0, -inf
        rates = self._form.model.cost
        self._grain, self._unit = grain_and_unit(rates)
        self._least_rate = float(rates[rates > 0].min(initial=inf))

    def solve(self) -> None:
        job = self._job
        model = replace(self._form.model, cost=self._form.model.cost / self._unit)
        params = MilpParams(deadline=job.deadline, threads=job.threads, seed=job.seed, gap=self._grain / self._unit / 2)
        if self._best is not None:
            self._polish(model, params, self._form.values_of(self._best))
        params = replace(params, on_solution=self._offer, on_bound=self._raise_bound, stopped=self._on_interrupt_check)
        # A solution that exploits the tolerances looks cheaper than its timetable, and leaves a gap.
        for tolerance in (params.tolerance, _FINE_TOLERANCE):
            if self._branch(model, replace(params, tolerance=tolerance)):
                return
        raise TaktError("HiGHS ended with a gap, since the weights or the period are too large for its tolerances")

    def _branch(self, model: Milp, params: MilpParams) -> bool:
        """False if HiGHS has nothing left to search, and yet a gap remains."""
        outcome = solve_milp(model, params, None if self._best is None else self._form.values_of(self._best))
        if outcome.status == "infeasible":
            self._channel.ask("bound", inf)
            return True
        if outcome.values is not None:
            self._offer(outcome.values)
        self._raise_bound(outcome.bound)
        if outcome.status == "optimal" and self._gap_is_noise():
            self._bound = self._cost
        self._channel.ask("bound", self._bound)
        return outcome.status != "optimal" or meets(self._cost, self._bound)

    def _gap_is_noise(self) -> bool:
        gap = self._cost - self._bound
        return abs(gap) <= NOISE * self._cost < inf and (self._grain == 0 or gap <= self._least_rate / 1000)

    def _polish(self, model: Milp, params: MilpParams, values: Floats) -> None:
        """Find the best times for the start's order of events: a linear program, much quicker than branching."""
        lower, upper = (np.where(model.integer, values, side) for side in (model.lower, model.upper))
        fixed = replace(model, lower=lower, upper=upper, integer=np.zeros_like(model.integer))
        outcome = solve_milp(fixed, params, values)
        if outcome.values is not None:
            self._offer(outcome.values)

    def _offer(self, values: Floats) -> None:
        times = self._form.times_of(values)
        if times is not None and (cost := self._job.costs.total(times)) < self._cost:
            self._best, self._cost = times, cost
            self._channel.ask("times", times)

    def _raise_bound(self, bound: float) -> None:
        self._bound = max(self._bound, rounded_up(bound * self._unit, self._grain))

    def _on_interrupt_check(self) -> bool:
        if self._bound > self._reported and monotonic() >= self._reported_at + _SECONDS_BETWEEN_BOUNDS:
            self._reported, self._reported_at = self._bound, monotonic()
            self._channel.ask("bound", self._bound)
        return meets(self._cost, self._bound)

"""A worker's side of extracting, solving, resolving and optimising without a period."""

from collections.abc import Iterator
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from takt.model.arc_types import RELAXABLE
from takt.model.groups import REMAINDER
from takt.model.network import Ints, Mask, Network
from takt.mus.task import FoundConflict
from takt.planning.aperiodic.exact import minimal_infeasible_subset
from takt.planning.aperiodic.network_milp import UNBOUNDED_STEPS, NetworkMilp
from takt.solvers.milp import MilpParams
from takt.solvers.worker_main import Channel
from takt.verify.timetable import steps_given

JobKind = Literal["extract", "solve", "resolve", "optimize"]


class NetworkJob(NamedTuple):
    """Each arc may give way by its steps in `given`. `owners` are those of `Groups`."""

    kind: JobKind
    network: Network
    given: Ints
    seed: int
    owners: Ints | None = None


def work(channel: Channel, job: NetworkJob, _: int) -> None:
    _NetworkWorker(channel, job).run()


class _NetworkWorker:
    """Hands over `conflict`, `remainder`, `resolvable`, `times`, `bound`, `optimal`, `reason` and `witness`."""

    def __init__(self, channel: Channel, job: NetworkJob) -> None:
        self._tell, self._job, self._arcs = channel.ask, job, job.network.arc_columns
        self._milp, self._params = NetworkMilp(job.network), MilpParams(seed=job.seed)
        self._all = np.ones(len(self._arcs), dtype=np.bool_)
        self._owners = np.repeat(np.arange(len(self._arcs)), 2).reshape(-1, 2) if job.owners is None else job.owners

    def run(self) -> None:
        kind, given = self._job.kind, self._job.given
        if kind in ("extract", "resolve"):
            if not self._is_feasible(UNBOUNDED_STEPS * self._arcs.of_type(*RELAXABLE), is_last=False):
                return
            self._tell("resolvable")
        if self._is_feasible(given, is_last=True) and kind in ("resolve", "optimize"):
            self._minimise()

    def _is_feasible(self, given: Ints, *, is_last: bool) -> bool:
        """If not, its conflicts are handed over: all, or for `solve` and `optimize` the first."""
        present, staying = self._all.copy(), self._owners[:, 0] == REMAINDER
        if staying.any() and not self._has_timetable(staying, given):
            core = self._core(staying, given)
            self._tell("remainder", FoundConflict(core, core))
            return False
        while (times := self._milp.timetable(present, given, self._params)) is None:
            found = self._conflict(present, given)
            self._tell("conflict", found)
            present[found.links] = False
            if self._job.kind in ("solve", "optimize"):
                return False
        if is_last or not present.all():
            self._tell("witness", self._milp.compact(present, given, times, ~self._all))
        return bool(present.all())

    def _conflict(self, present: Mask, given: Ints) -> FoundConflict:
        def within(groups: list[int]) -> Mask:
            return np.asarray(present & np.isin(self._owners, [*groups, REMAINDER]).all(axis=1))

        arcs = present
        if self._job.owners is not None:
            groups = np.setdiff1d(self._owners[present], [REMAINDER]).tolist()
            arcs = within(minimal_infeasible_subset(groups, lambda some: self._has_timetable(within(some), given)))
        core = self._core(arcs, given)
        return FoundConflict(
            core if self._job.owners is None else np.flatnonzero(arcs & (self._owners[:, 0] != REMAINDER)), core
        )

    def _core(self, arcs: Mask, given: Ints) -> Ints:
        """Headways are dropped first, since what is left then takes no branching."""
        is_headway = self._arcs.of_type("headway")
        if self._has_timetable(arcs & ~is_headway, given):
            rows = [*np.flatnonzero(arcs & ~is_headway), *np.flatnonzero(arcs & is_headway)]
        else:
            rows = list(np.flatnonzero(arcs & ~is_headway))
        every = np.arange(len(arcs))
        return np.sort(minimal_infeasible_subset(rows, lambda some: self._has_timetable(np.isin(every, some), given)))

    def _has_timetable(self, arcs: Mask, given: Ints) -> bool:
        return self._milp.timetable(arcs, given, self._params) is not None

    def _minimise(self) -> None:
        network, given, slack = self._job.network, self._job.given, self._job.kind == "optimize"
        arcs = self._arcs
        rates = arcs.weight if slack else arcs.relax_cost * arcs.of_type(*RELAXABLE) / network.steps_per_minute
        params = MilpParams(seed=self._job.seed, on_bound=partial(self._tell, "bound"))
        outcome, times = self._milp.cheapest(
            self._all, given, rates, params, slack=slack, on_times=partial(self._tell, "times")
        )
        assert times is not None
        steps = given if slack else np.where(rates > 0, steps_given(network, times), given)
        times = self._milp.compact(self._all, steps, times, (rates > 0) & slack)
        self._tell("optimal", (times, outcome.bound))
        for reason in () if slack else self._reasons(steps_given(network, times)):
            self._tell("reason", reason)

    def _reasons(self, steps: Ints) -> Iterator[tuple[int, Ints, Ints]]:
        """For each relaxed arc, the conflict that one step less leaves, with the steps that its arcs then give."""
        for row in np.flatnonzero(steps).tolist():
            less = steps - (np.arange(len(steps)) == row)
            if not self._has_timetable(self._all, less):
                core = self._core(self._all, less)
                yield row, core, less[core]

"""A worker's part in resolving: it proves bounds and reasons, and sends the parent each as it is found."""

import numpy as np

from takt.model.network import Mask
from takt.planning.periodic.bounds.cut_lp import Cut
from takt.planning.periodic.bounds.cutting_planes import CuttingPlanes
from takt.planning.periodic.resolving.proofs import ProofJob, ProofReply, ProofTask, ProofUpdate
from takt.planning.periodic.resolving.reason_search import ReasonSearch
from takt.solvers.clock import monotonic
from takt.solvers.effort import Effort
from takt.solvers.worker_main import Channel


def prove(channel: Channel, job: ProofJob, number: int) -> None:
    prover = _Prover(channel, job, Effort(np.random.default_rng([job.seed, number]), job.solver))
    for task in job.tasks[number]:
        getattr(prover, task.kind)(task)


class _Prover:
    def __init__(self, channel: Channel, job: ProofJob, effort: Effort) -> None:
        self._channel, self._job, self._effort, self._times = channel, job, effort, job.times
        self._cuts: list[Cut] = []

    def bound(self, task: ProofTask) -> None:

        deadline = self._begin(task)
        search = CuttingPlanes(self._job.costs, self._times, self._own_links(task), self._effort, deadline)
        search.add_cuts(self._cuts)
        for each in search.rounds():
            known = len(self._cuts)
            self._send(ProofUpdate(deadline, each.bound, each.times, tuple(each.cuts)))
            if task.until_positive and each.bound > 0:
                return
            search.add_cuts(self._cuts[known:])

    def reasons(self, task: ProofTask) -> None:

        deadline = self._begin(task)
        search = ReasonSearch(self._job.costs, self._times, self._effort, deadline)
        for reason in search.search(self._own_links(task)):
            if reason is None:
                self._times = search.times
            if self._send(ProofUpdate(deadline, times=None if reason else search.times, reason=reason)):
                search.adopt(self._times)

    def _own_links(self, task: ProofTask) -> Mask:
        return np.asarray(np.arange(len(self._job.costs.rate)) % task.parts == task.part)

    def _begin(self, task: ProofTask) -> float:

        deadline = min(monotonic() + task.seconds, self._job.deadline)
        self._send(ProofUpdate(deadline))
        return deadline

    def _send(self, update: ProofUpdate) -> bool:
        """Say whether the answer brought a better timetable."""
        answer: ProofReply = self._channel.ask("update", update)
        self._cuts += answer.cuts
        if answer.times is not None:
            self._times = answer.times
        return answer.times is not None

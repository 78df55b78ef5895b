"""A worker's part in resolving: it proves bounds and reasons, and tells the parent of each as it comes."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from takt.model.network import Ints, Mask
from takt.planning.periodic.bounds.cut_lp import Cut
from takt.planning.periodic.costs import Costs
from takt.planning.periodic.resolving.reason import Reason
from takt.solvers.clock import monotonic
from takt.solvers.effort import Effort
from takt.solvers.worker_main import Channel


class Errand(NamedTuple):
    """Of the links, it takes those whose row leaves the remainder `part` when divided by `parts`.

    With `until_positive`, the work on a bound ends once that is above 0.
    """

    kind: Literal["bound", "reasons"]
    seconds: float
    part: int
    parts: int
    until_positive: bool = False


@dataclass(frozen=True, eq=False)
class Job:
    """`errands` has a list for each worker, and none runs past the `deadline`."""

    costs: Costs
    times: Ints
    errands: list[list[Errand]]
    deadline: float
    solver: str | None
    seed: int


class News(NamedTuple):
    """`deadline` is the errand's. The parent gives an `Answer`."""

    deadline: float
    bound: float = 0
    times: Ints | None = None
    cuts: tuple[Cut, ...] = ()
    reason: Reason | None = None


class Answer(NamedTuple):
    """What the worker has yet to hear of: a better timetable, and cuts."""

    times: Ints | None
    cuts: list[Cut]


def prove(channel: Channel, job: Job, number: int) -> None:
    errands = _Errands(channel, job, Effort(np.random.default_rng([job.seed, number]), job.solver))
    for errand in job.errands[number]:
        getattr(errands, errand.kind)(errand)


class _Errands:
    """Each imports its own search, since the parent needs this module and numba is slow to import."""

    def __init__(self, channel: Channel, job: Job, effort: Effort) -> None:
        self._channel, self._job, self._effort, self._times = channel, job, effort, job.times
        self._cuts: list[Cut] = []

    def bound(self, errand: Errand) -> None:
        from takt.planning.periodic.bounds.cutting_planes import CuttingPlanes

        deadline = self._begin(errand)
        search = CuttingPlanes(self._job.costs, self._times, self._share(errand), self._effort, deadline)
        search.add_cuts(self._cuts)
        for each in search.rounds():
            heard = len(self._cuts)
            self._tell(News(deadline, each.bound, each.times, tuple(each.cuts)))
            if errand.until_positive and each.bound > 0:
                return
            search.add_cuts(self._cuts[heard:])

    def reasons(self, errand: Errand) -> None:
        from takt.planning.periodic.resolving.reason_search import Reasons

        deadline = self._begin(errand)
        search = Reasons(self._job.costs, self._times, self._effort, deadline)
        for reason in search.search(self._share(errand)):
            if reason is None:
                self._times = search.times
            if self._tell(News(deadline, times=None if reason else search.times, reason=reason)):
                search.adopt(self._times)

    def _share(self, errand: Errand) -> Mask:
        return np.asarray(np.arange(len(self._job.costs.rate)) % errand.parts == errand.part)

    def _begin(self, errand: Errand) -> float:

        deadline = min(monotonic() + errand.seconds, self._job.deadline)
        self._tell(News(deadline))
        return deadline

    def _tell(self, news: News) -> bool:
        """Say whether the answer brought a better timetable."""
        answer: Answer = self._channel.ask("news", news)
        self._cuts += answer.cuts
        if answer.times is not None:
            self._times = answer.times
        return answer.times is not None

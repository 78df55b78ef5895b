"""A worker's part in the search for a cheap timetable. One may first work on the lower bound."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from takt.annealing.job import Job
from takt.pen.network import Floats, Ints
from takt.solvers.clock import monotonic
from takt.solvers.worker_main import Channel

# The bound is left for annealing when the best timetable has gained so many times as much during a cooling,
_OUTPACED = 3
# or when a cooling has closed less than this share of the gap.
_STALLED = 0.002


class Proof(NamedTuple):
    """This `worker` bounds the cost by these `rates`, until the `deadline` at the latest."""

    worker: int
    rates: Floats
    deadline: float


class Assignment(NamedTuple):
    job: Job
    proof: Proof | None


def work(channel: Channel, assignment: Assignment, number: int) -> Ints:
    """The searches are imported late, since the parent needs this module and numba is slow to import."""
    from takt.annealing.worker import anneal
    from takt.search.kernel import on_compile

    job, proof = assignment
    if proof is not None and number == proof.worker:
        on_compile(lambda: channel.tell("compiling"))
        job = job._replace(start=_prove(channel, job, proof))
        if monotonic() >= job.deadline:
            return job.start
    return anneal(channel, job, number)


def _prove(channel: Channel, job: Job, proof: Proof) -> Ints:
    """Tell the parent of each bound for as long as that is the better use of time. Return its best timetable."""
    from takt.periodic.triangle_bound import triangle_bounds

    costs, best, before = replace(job.costs, rate=proof.rates), job.start, None
    paid = costs.steps(best)[costs.rate > 0].sum()
    for bound in triangle_bounds(costs, costs.total(best) / paid, np.random.default_rng(job.seed), proof.deadline):
        best = channel.ask("bound", bound)
        cost = costs.total(best)
        if before is not None and bound - before[0] < max((before[1] - cost) / _OUTPACED, _STALLED * (cost - bound)):
            break
        before = bound, cost
    return best

"""A timetable, or the proof that there is none."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from takt.api.results import Solution, public
from takt.api.timetable import verified_timetable
from takt.model.links import graph_of
from takt.model.network import Ints, Network, require_network
from takt.model.progress import Progress
from takt.model.results.conflict import conflict_of
from takt.model.results.solution import SolutionRecord
from takt.mus.session import Session
from takt.planning.periodic.resolving.closeness import Closer, Earlier
from takt.solvers.clock import monotonic
from takt.solvers.settings import Method, checked_settings
from takt.verify.times import Timetable
from takt.verify.timetable import unrelaxed_broken_arcs

_SECONDS_TO_KEEP_CLOSE = 10


def solve(
    network: Network,
    *,
    keep_close: bool = False,
    time_limit: float | None = None,
    jobs: int | None = None,
    seed: int = 0,
    method: Method = "fast",
    solver: str | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Solution:
    """Find a timetable that meets every arc as written, or a minimal conflict that proves there is none.

    The options are those of `extract_conflicts`. Weights play no part. If the network comes with a time for every
    event, the search starts from these. With `keep_close` it then moves them as little as it can, until the time limit
    or else for ten seconds.
    """
    require_network(network)
    settings = checked_settings(time_limit, jobs, seed, method, solver)
    if not network.periodic:
        from takt.api import unperiodic

        unperiodic.refuse(keeping_close=keep_close)
        return public(Solution, unperiodic.solve(network, settings, progress))
    earlier = Earlier(network) if keep_close else None
    session = Session(graph_of(network), settings, progress, _own_times(network))
    collector = session.collector(np.ones(len(network.arcs), dtype=np.bool_), first_only=True)
    with session:
        session.fill(collector, "Solving")
    timetable = conflict = broken_count = None
    outcome = Closer(collector.best, session.interrupted, session.failure)
    if (
        earlier is not None
        and collector.complete
        and not (collector.conflicts or session.interrupted or session.failure)
    ):
        deadline = settings.deadline or monotonic() + _SECONDS_TO_KEEP_CLOSE
        outcome = earlier.approach(collector.best, replace(settings, deadline=deadline), progress)
    if collector.conflicts:
        conflict = conflict_of(collector.conflicts[0], network, np.zeros(len(network.arcs), dtype=np.int64))
    elif outcome.times is not None:
        broken = unrelaxed_broken_arcs(network, outcome.times)
        broken_count = int(broken.sum())
        if collector.complete:
            timetable = verified_timetable(network, outcome.times, broken)
    record = SolutionRecord(
        status="infeasible" if conflict else "unknown" if timetable is None else "feasible",
        timetable=timetable,
        conflict=conflict,
        broken_arcs=broken_count,
        interrupted=outcome.interrupted,
        failure=outcome.failure,
    )
    return public(Solution, record)


def _own_times(network: Network) -> Ints | None:
    """A network that `resolve` has relaxed has no room to spare, so its timetable is very hard to find again."""
    if (given := network.timetable) is None:
        return None
    own = Timetable(network, given)
    return None if own.faults else own.times

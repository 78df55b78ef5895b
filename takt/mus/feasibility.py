"""Whether a network has a timetable that meets every arc as written."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from takt.model.links import graph_of
from takt.model.network import Ints, Network
from takt.model.progress import Progress
from takt.model.results.conflict import ConflictRecord, conflict_of
from takt.model.results.outcome import SearchOutcome
from takt.mus.session import Session
from takt.solvers.settings import Settings
from takt.verify.timetable import unrelaxed_broken_arcs


@dataclass(frozen=True, eq=False, kw_only=True)
class Feasibility(SearchOutcome):
    """The `times` by event row, or a minimal `conflict`, or neither if the search was stopped.

    Without a conflict, `broken_arcs` counts those that the best times so far break, if there are any times.
    """

    times: Ints | None
    conflict: ConflictRecord | None
    broken_arcs: int | None


def decide_feasibility(
    network: Network, start: Ints | None, settings: Settings, progress: Callable[[Progress], None] | None, stage: str
) -> Feasibility:
    graph = graph_of(network)
    session = Session(graph, settings, progress, start)
    collector = session.collector(np.ones(len(network.arcs), dtype=np.bool_), first_only=True)
    with session:
        session.fill(collector, stage)
    conflict = broken_arcs = None
    times = None if collector.best is None else graph.event_times(collector.best)
    if collector.conflicts:
        conflict = conflict_of(collector.conflicts[0], network, np.zeros(len(network.arcs), dtype=np.int64))
    elif times is not None:
        broken_arcs = int(unrelaxed_broken_arcs(network, times).sum())
    return Feasibility(
        times=times if collector.complete and conflict is None else None,
        conflict=conflict,
        broken_arcs=broken_arcs,
        interrupted=session.interrupted,
        failure=session.failure,
    )

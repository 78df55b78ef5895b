"""A timetable that meets every arc, if asked as near to the network's own times as can be found."""

from collections.abc import Callable
from dataclasses import replace

from takt.model.network import Ints, Network
from takt.model.progress import Progress
from takt.model.results.solution import SolutionRecord
from takt.mus.feasibility import decide_feasibility
from takt.planning.periodic.resolving.closeness import NearbyTimes, ReferenceTimes
from takt.solvers.clock import monotonic
from takt.solvers.settings import Settings
from takt.verify.times import Timetable
from takt.verify.timetable import unrelaxed_broken_arcs, verified_timetable

_SECONDS_TO_KEEP_CLOSE = 10


def solve_periodic(
    network: Network, settings: Settings, progress: Callable[[Progress], None] | None, *, keep_close: bool
) -> SolutionRecord:
    reference = ReferenceTimes(network) if keep_close else None
    found = decide_feasibility(network, _own_times(network), settings, progress, "Solving")
    last = NearbyTimes(found.times, found.interrupted, found.failure)
    if reference is not None and found.times is not None and not (found.interrupted or found.failure):
        deadline = settings.deadline or monotonic() + _SECONDS_TO_KEEP_CLOSE
        last = reference.nearest(found.times, replace(settings, deadline=deadline), progress)
    timetable = None
    if last.times is not None:
        timetable = verified_timetable(network, last.times, unrelaxed_broken_arcs(network, last.times))
    return SolutionRecord(
        status="infeasible" if found.conflict else "unknown" if timetable is None else "feasible",
        timetable=timetable,
        conflict=found.conflict,
        broken_arcs=found.broken_arcs,
        interrupted=last.interrupted,
        failure=last.failure,
    )


def _own_times(network: Network) -> Ints | None:
    """A network that `resolve` has relaxed has no room to spare, so its timetable is very hard to find again."""
    if (given := network.timetable) is None:
        return None
    own = Timetable(network, given)
    return None if own.faults else own.times

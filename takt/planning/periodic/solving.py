"""A timetable that meets every arc, if asked as near to the network's own times as can be found."""

from dataclasses import replace

from takt.model.network import Network
from takt.model.progress import OnProgress
from takt.model.results.solution import SolutionRecord
from takt.mus.feasibility import decide_feasibility
from takt.planning.periodic.fitting import fitted_in
from takt.planning.periodic.resolving.closeness import NearbyTimes, ReferenceTimes
from takt.planning.records import solution_record
from takt.solvers.clock import monotonic
from takt.solvers.settings import Settings
from takt.verify.start import own_times

_SECONDS_TO_KEEP_CLOSE = 10


def solve_periodic(
    network: Network, settings: Settings, progress: OnProgress, reference: ReferenceTimes | None
) -> SolutionRecord:
    found = fitted_in(network, settings, progress)
    found = found or decide_feasibility(network, own_times(network), settings, progress, "Solving")
    last = NearbyTimes(found.times, interrupted=found.interrupted, failure=found.failure)
    if reference is not None and found.times is not None and not (found.interrupted or found.failure):
        deadline = settings.deadline or monotonic() + _SECONDS_TO_KEEP_CLOSE
        last = reference.nearest(found.times, replace(settings, deadline=deadline), progress)
    return solution_record(network, last.times, found.conflict, found.broken_arcs, last)

"""A timetable that meets every arc, if asked as near to the network's own times as can be found."""

from dataclasses import replace
from math import inf

import numpy as np

from takt.model.earlier_times import has_stated_times
from takt.model.network import Network
from takt.model.progress import OnProgress
from takt.model.railway.timed_part import untimed_lines
from takt.model.results.solution import SolutionRecord
from takt.mus.feasibility import Feasibility, decide_feasibility
from takt.planning.periodic.resolving.closeness import NearbyTimes, ReferenceTimes
from takt.planning.records import solution_record
from takt.solvers.clock import monotonic
from takt.solvers.settings import Settings
from takt.verify.start import own_times

_SECONDS_TO_KEEP_CLOSE = _SECONDS_TO_FIT_IN = 10


def solve_periodic(
    network: Network, settings: Settings, progress: OnProgress, reference: ReferenceTimes | None
) -> SolutionRecord:
    found = _fitted_in(network, settings, progress)
    found = found or decide_feasibility(network, own_times(network), settings, progress, "Solving")
    last = NearbyTimes(found.times, interrupted=found.interrupted, failure=found.failure)
    if reference is not None and found.times is not None and not (found.interrupted or found.failure):
        deadline = settings.deadline or monotonic() + _SECONDS_TO_KEEP_CLOSE
        last = reference.nearest(found.times, replace(settings, deadline=deadline), progress)
    return solution_record(network, last.times, found.conflict, found.broken_arcs, last)


def _fitted_in(network: Network, settings: Settings, progress: OnProgress) -> Feasibility | None:
    """A brief search in which only the lines without [times] may move. None if it leaves the question to a full one."""
    if not (has_stated_times(network) and untimed_lines(network)):
        return None
    reference = ReferenceTimes(network)
    held = reference.anchored()
    start = np.pad(reference.whole, (0, len(held.events) - len(network.events)))
    deadline = min(settings.share(0.3).deadline or inf, monotonic() + _SECONDS_TO_FIT_IN)
    found = decide_feasibility(held, start, replace(settings, deadline=deadline), progress, "Fitting new lines in")
    if found.times is not None:
        return replace(found, times=found.times[: len(network.events)])
    return replace(found, conflict=None, broken_arcs=None) if found.interrupted else None

"""A timetable in which few lines leave their [times]. A start alone does not keep a search near them."""

from dataclasses import replace
from math import inf

import numpy as np

from takt.model.earlier_times import has_stated_times
from takt.model.links import graph_of
from takt.model.network import Network, take
from takt.model.progress import OnProgress
from takt.model.results.conflict import conflict_of
from takt.model.results.extraction import ExtractionRecord
from takt.model.thresholds import relaxed
from takt.mus.feasibility import Feasibility
from takt.mus.held_lines import HeldLines
from takt.mus.session import Session
from takt.planning.periodic.resolving.closeness import ReferenceTimes
from takt.solvers.clock import monotonic
from takt.solvers.settings import Settings
from takt.verify.open_arcs import Candidate, with_best_timetable

_MOST_SECONDS = 5
# Of the time that is left.
_SHARE = 0.3


def fitted_in(network: Network, settings: Settings, progress: OnProgress) -> Feasibility | None:
    """A brief search that holds every direction to its times, and lets go of those that a conflict has, until the rest
    can stay. None if it leaves the question to a full search.
    """
    if not has_stated_times(network):
        return None
    deadline = min(settings.share(_SHARE).deadline or inf, monotonic() + _MOST_SECONDS)
    held = HeldLines(network, ReferenceTimes(network).whole)
    with Session(graph_of(network), replace(settings, deadline=deadline), progress) as session:
        held.search(session, "Keeping the times")
    if held.times is None and held.conflict is None and not session.interrupted:
        return None
    conflict = held.conflict and conflict_of(held.conflict, network, np.zeros(len(network.arcs), dtype=np.int64))
    return Feasibility(times=held.times, conflict=conflict, broken_arcs=None, interrupted=session.interrupted)


def with_nearer_witness(
    extraction: ExtractionRecord, network: Network, settings: Settings, progress: OnProgress
) -> ExtractionRecord:
    """The same conflicts, with a witness that has moved less if a brief search finds one."""
    shift = extraction.shift
    if not (extraction.complete and shift and shift.moved) or extraction.status == "unresolvable":
        return extraction
    widened, gone = relaxed(network, extraction.thresholds), {arc for each in extraction.conflicts for arc in each.arcs}
    left = np.flatnonzero([arc not in gone for arc in network.arc_columns.id])
    found = fitted_in(replace(widened, arc_columns=take(widened.arc_columns, left)), settings, progress)
    if found is None or found.times is None:
        return replace(extraction, interrupted=True) if found and found.interrupted else extraction
    without = replace(extraction, complete=False, witness=None, timetable=None)
    nearer = with_best_timetable(without, network, [Candidate(network, found.times)])
    return nearer if nearer.complete and nearer.shift and nearer.shift.minutes < shift.minutes else extraction

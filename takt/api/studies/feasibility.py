"""Whether the few arcs of one conflict have a timetable."""

from dataclasses import replace

import numpy as np

from takt.api.solution import solve
from takt.model.network import Network
from takt.model.thresholds import Thresholds, relaxed
from takt.solvers.clock import monotonic
from takt.solvers.settings import Settings
from takt.verify.clock import CheckClock, CheckTimeoutError
from takt.verify.cnf import ClauseLimitError
from takt.verify.feasibility import find_timetable
from takt.verify.timetable import rules_of

# The checker settles nearly every conflict in milliseconds. What takes it longer is mostly a crowded track.
_SECONDS_TO_CHECK = 1.0


def checked_feasible(core: Network, thresholds: Thresholds, settings: Settings) -> bool | None:
    """The independent checker's answer, or None if it has none in a moment."""
    if settings.is_over():
        return None
    left = _SECONDS_TO_CHECK if settings.deadline is None else min(_SECONDS_TO_CHECK, settings.deadline - monotonic())
    rules = rules_of(core, _within(core, thresholds))
    try:
        return find_timetable(rules, np.ones(len(core.arcs), dtype=np.bool_), CheckClock(left)) is not None
    except (CheckTimeoutError, ClauseLimitError):
        return None


def searched_feasible(core: Network, thresholds: Thresholds, settings: Settings, seconds: float) -> bool | None:
    """The answer of the search, which can also count trains. Ctrl-C is raised."""
    solution = solve(relaxed(core, _within(core, thresholds)), time_limit=max(0, seconds), jobs=1, seed=settings.seed)
    if solution.interrupted:
        raise KeyboardInterrupt
    return None if solution.status == "unknown" else solution.status == "feasible"


def _within(core: Network, thresholds: Thresholds) -> Thresholds:
    return replace(thresholds, arcs={arc: minutes for arc, minutes in thresholds.arcs.items() if arc in core.arcs})

"""Why a request cannot be met, and what would let it through."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from takt.model.network import Mask
from takt.model.railway.clashes import STATION_TRACKS
from takt.model.railway.separations import Rule
from takt.planning.aperiodic.insertion.milp import Placement, place_by_milp
from takt.planning.aperiodic.insertion.placing import Placer
from takt.planning.aperiodic.problem import Scope
from takt.planning.aperiodic.shrinking import minimal_infeasible_subset
from takt.solvers.clock import monotonic
from takt.solvers.milp import MilpParams

# No window, frequency or slack is widened further.
MAX_WIDENING = 4 * 3600
_TRACKS = -1


class RequestConflict(NamedTuple):
    """These `trains` cannot all run under these `rules`, within the request's window, frequency and slack."""

    trains: tuple[str, ...]
    rules: tuple[str, ...]
    is_minimal: bool


class Remedy(NamedTuple):
    """With so many `seconds` more, the request is met. It `is_least` if a second less is proved not to do."""

    seconds: int
    is_least: bool


def request_conflict(placer: Placer, new: Sequence[int], movable: bool, deadline: float) -> RequestConflict:
    """A minimal set of trains and rules, for `new` trains that are proved not to fit among the plan's own."""
    problem, existing, undecided = placer.problem, placer.insertion.existing, []

    def is_feasible(trains: Sequence[int], rules: Sequence[int] | None = None) -> bool:
        present = problem.mask(list(trains))
        scope = Scope(problem, present if movable else present & ~existing, present)
        rows: Mask | None = (
            None if rules is None else np.isin(scope.table.rule, [*rules, Rule.ORDER, Rule.FREQUENCY, Rule.SLACK])
        )
        params = MilpParams(deadline=monotonic() + max(deadline - monotonic(), 0) / 4)
        times, bound = place_by_milp(
            scope, problem.draft.times, params, rows=rows, has_tracks=rules is None or _TRACKS in rules
        )
        undecided.append(times is None and bound < np.inf)
        return bound < np.inf

    # One train that fits nowhere by itself spares the large models.
    lone = next((train for train in new if not movable and not _fits_alone(placer, train)), None)
    new = new if lone is None else [lone]
    own = problem.mask(list(new))
    near = (placer.insertion.linked(own, existing) if movable else problem.near(own)) & existing
    trains = minimal_infeasible_subset([*reversed(new), *np.flatnonzero(near).tolist()], is_feasible)
    kinds = [_TRACKS, *(rule for rule in np.unique(problem.table.rule).tolist() if rule < Rule.ORDER)]
    rules = (
        []
        if not is_feasible(trains, [])
        else minimal_infeasible_subset(kinds, lambda rules: is_feasible(trains, rules))
    )
    names = tuple(STATION_TRACKS if rule == _TRACKS else Rule(rule).text for rule in rules)
    return RequestConflict(tuple(problem.draft.trains[train] for train in trains), names, not any(undecided))


def _fits_alone(placer: Placer, train: int) -> bool:
    scope = placer.scope([train], placer.insertion.existing)
    return not place_by_milp(scope, placer.problem.draft.times, MilpParams()).is_impossible


def least_remedy(attempt: Callable[[int], Placement], deadline: float) -> Remedy | None:
    """Bisect for the least widening. `attempt` tries the request with so many seconds more. None if none was found."""
    impossible, tried, enough = 0, 0, None
    while monotonic() < deadline and (tried < MAX_WIDENING if enough is None else tried + 1 < enough):
        seconds = min(max(4 * tried, 240), MAX_WIDENING) if enough is None else (tried + enough) // 2
        if (found := attempt(seconds)).times is not None:
            enough = seconds
        else:
            tried, impossible = seconds, seconds if found.is_impossible else impossible
    return None if enough is None else Remedy(enough, impossible + 1 == enough)

"""Why a request cannot be met, and what would let it through."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from takt.model.network import Mask
from takt.model.railway.additions import SeriesMember, with_trains
from takt.model.railway.clashes import STATION_TRACKS, Clash, clashes
from takt.model.railway.plan import PlanRecord
from takt.model.railway.requests import Request
from takt.model.railway.separations import Rule
from takt.planning.aperiodic.exact import minimal_infeasible_subset
from takt.planning.aperiodic.insertion.milp import Placement, place_by_milp
from takt.planning.aperiodic.insertion.placing import Placer
from takt.planning.aperiodic.insertion.problem import cut_to
from takt.planning.aperiodic.problem import Scope
from takt.solvers.clock import monotonic
from takt.solvers.milp import MilpParams

# No window, frequency or slack is widened further.
MAX_WIDENING = 4 * 3600
_TRACKS = -1
_MOST_OBSTACLES = 10


class RequestConflict(NamedTuple):
    """These `trains` cannot all run under these `rules` at these `places`, within the request's own limits."""

    trains: tuple[str, ...]
    rules: tuple[str, ...]
    places: tuple[str, ...]
    is_minimal: bool


class Remedy(NamedTuple):
    """With so many `seconds` more, the request is met. It `is_least` if a second less is proved not to do."""

    seconds: int
    is_least: bool


def request_conflict(placer: Placer, new: Sequence[int], movable: bool, deadline: float) -> RequestConflict:
    """A minimal set of trains, rules and places, for `new` trains that are proved not to fit among the plan's own."""
    problem, existing, undecided = placer.problem, placer.insertion.existing, []

    def is_feasible(
        trains: Sequence[int], rules: Sequence[int] | None = None, places: Sequence[int] | None = None
    ) -> bool:
        present = problem.mask(list(trains))
        scope = Scope(problem, present if movable else present & ~existing, present)
        rows: Mask | None = (
            None if rules is None else np.isin(scope.table.rule, [*rules, Rule.ORDER, Rule.FREQUENCY, Rule.SLACK])
        )
        if rows is not None and places is not None:
            rows &= np.isin(placer.insertion.places[scope.rows], [*places, -1])
        stations = places if rules is None or _TRACKS in rules else ()
        params = MilpParams(deadline=monotonic() + max(deadline - monotonic(), 0) / 4)
        times, bound = place_by_milp(scope, problem.draft.times, params, rows=rows, stations=stations)
        undecided.append(times is None and bound < np.inf)
        return bound < np.inf

    # One train that fits nowhere by itself spares the large models.
    lone = next((train for train in new if not movable and not _fits_alone(placer, train)), None)
    new = new if lone is None else [lone]
    own = problem.mask(list(new))
    near = (
        placer.insertion.linked(own, existing) if movable else problem.near(own) | problem.sharing_tracks(own)
    ) & existing
    trains = minimal_infeasible_subset([*reversed(new), *np.flatnonzero(near).tolist()], is_feasible)
    kinds = [_TRACKS, *(rule for rule in np.unique(problem.table.rule).tolist() if rule < Rule.ORDER)]
    rules = minimal_infeasible_subset(kinds, partial(is_feasible, trains)) if is_feasible(trains, []) else []
    names = tuple(STATION_TRACKS if rule == _TRACKS else Rule(rule).text for rule in rules)
    passed = list(dict.fromkeys(place for train in trains for place in placer.insertion.path(train))) if rules else []
    places = minimal_infeasible_subset(passed, lambda places: is_feasible(trains, rules, places))
    ids = tuple(problem.draft.trains[train] for train in trains)
    return RequestConflict(ids, names, tuple(map(placer.insertion.place_name, places)), not any(undecided))


def obstacles(plan: PlanRecord, request: Request, later: Collection[str]) -> tuple[Clash, ...]:
    """The first conflicts of a request's trains if they run like their templates, and set out as early as they may.

    It takes no search, so there is something to name however little time there was. The `later` trains do not count.
    """
    part, rows = cut_to(plan, request.series)
    series = [replace(each, template=rows[each.template]) for each in request.series]
    tried = with_trains(part, [SeriesMember(each, number) for each in series for number in range(each.trains)])
    own = set(tried.trains[len(part.trains) :])
    present = np.array([train not in later for train in tried.trains])
    found = [each for each in clashes(tried, present) if not each.accepted and own.intersection(each.trains)]
    # Its own trains, which may all have set out together, come last.
    found.sort(key=lambda each: (len(each.trains) > 1 and own.issuperset(each.trains), each.time))
    return tuple(found[:_MOST_OBSTACLES])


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

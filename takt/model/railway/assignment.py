"""Assigning each call a station track, the same on all its days, while the user's fixed tracks stay."""

from collections import defaultdict
from itertools import count, islice

import numpy as np

from takt.model.railway.plan import PlanRecord
from takt.model.railway.separations import shared_days
from takt.model.railway.station_tracks import StationTracks

_BUDGET = 20_000


def assigned_tracks(plan: PlanRecord, *, everywhere: bool) -> dict[int, str | None]:
    """By call, at the stations with a limit: all, or only those where some track is fixed. None where no track is left.

    Tracks that the user has not named get the lowest unused numbers.
    """
    calls, tracks = plan.call_columns, StationTracks(plan)
    named = defaultdict(set)
    for station, track in zip(calls.station.tolist(), calls.track, strict=True):
        named[station].update([track] * bool(track))
    runs = np.array(list(map(bool, plan.train_columns.days)))[calls.train[tracks.calls]]
    rows = tracks.calls[
        runs & np.array([everywhere or bool(named[each]) for each in calls.station[tracks.calls].tolist()], bool)
    ]
    meets: defaultdict[int, set[int]] = defaultdict(set)
    for one, other, lag in zip(*(each.tolist() for each in tracks.meeting(plan.times, plan.times, rows)), strict=True):
        if one != other and shared_days(plan, calls.train[one], calls.train[other], lag):
            meets[one].add(other)
            meets[other].add(one)
    assigned: dict[int, str | None] = {}
    for call in rows[np.argsort(plan.times[2 * rows], kind="stable")].tolist():
        if call not in assigned:
            own = named[calls.station[call]]
            free = (name for name in plan.station_of(call).track_names or map(str, count(1)) if name not in own)
            group = _linked(call, meets)
            names = [*islice(free, min(int(tracks.tracks[call]) - len(own), len(group))), *sorted(own)]
            assigned |= _coloured(group, meets, names, {each: calls.track[each] for each in group if calls.track[each]})
    return assigned


def _linked(call: int, meets: dict[int, set[int]]) -> list[int]:
    group, seen = [call], {call}
    for each in group:
        group += sorted(meets[each] - seen)
        seen |= meets[each]
    return group


def _coloured(
    group: list[int], meets: dict[int, set[int]], names: list[str], fixed: dict[int, str]
) -> dict[int, str | None]:
    """Greedy graph colouring, then SAT for the calls that it leaves out.

    Two calls that are fixed to one track are left to the rule `same track`.
    """
    found: dict[int, str | None] = dict(fixed)
    for call in (call for call in group if call not in fixed):
        found[call] = next((name for name in names if all(found.get(other) != name for other in meets[call])), None)
    if None not in found.values():
        return found
    from pysat.formula import IDPool
    from pysat.solvers import Glucose4

    on, free = IDPool().id, [call for call in group if call not in fixed]
    with Glucose4(bootstrap_with=[[on((call, name))] for call, name in fixed.items()]) as solver:
        for call in free:
            solver.add_clause([-on(call), *(on((call, name)) for name in names)])
            solver.append_formula([-on((call, name)), -on((other, name))] for other in meets[call] for name in names)
        placed = [call for call in free if found[call] is not None]
        for call in (call for call in free if found[call] is None):
            solver.conf_budget(_BUDGET)
            if solver.solve_limited(assumptions=[on(each) for each in (*placed, call)]):
                placed.append(call)
                true = set(solver.get_model())
                found |= {each: next(name for name in names if on((each, name)) in true) for each in placed}
    return found

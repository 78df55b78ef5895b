"""The conflicts of a plan after one train has moved, found by looking only near it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from takt.model.network import Ints, Mask
from takt.model.railway.calendar import DAY, ranges
from takt.model.railway.clashes import STATION_TRACKS, Clash, by_time, clashes
from takt.model.railway.parts import part_of
from takt.model.railway.plan import PlanRecord


def moved_train(before: PlanRecord, plan: PlanRecord) -> int | None:
    """The train whose times are the only difference between the plans, if there is such a train."""
    if plan.call_columns is not before.call_columns:
        return None
    trains = np.unique(plan.call_columns.train[np.flatnonzero(plan.times != before.times) // 2])
    return int(trains[0]) if len(trains) == 1 else None


def rechecked(before: PlanRecord, found: Sequence[Clash], plan: PlanRecord, train: int) -> list[Clash]:
    """What `clashes` would give, from those `found` before the train moved."""
    calls, first, own = plan.call_columns, plan.train_columns.first, plan.calls_of(train)
    reach = plan.infrastructure.largest_gap + 1
    begin = min(int(each.times[2 * own[0]]) for each in (before, plan)) - reach
    end = max(int(each.times[2 * own[-1] + 1]) for each in (before, plan)) + reach
    is_near = _overlap(plan.times[2 * first[:-1]] - reach, plan.times[2 * first[1:] - 1] + reach, begin, end)
    is_near &= np.bincount(calls.train, np.isin(calls.station, calls.station[own])) > 0
    for rule in (*plan.transfers, *plan.precedences):
        is_near[calls.train[[rule.first, rule.second]]] = True
    near = np.flatnonzero(is_near)
    whole = ranges(first[near], np.diff(first)[near]).tolist()
    name, stations = plan.trains[train], {plan.station_of(call).id for call in own}

    def may_change(clash: Clash) -> bool:
        """An overloaded station may count other trains once this one has moved."""
        if clash.rule != STATION_TRACKS:
            return name in clash.trains
        return clash.stations[0] in stations and (clash.time - begin) % DAY <= end - begin

    fresh = (
        replace(each, _calls=tuple((whole[call], lag) for call, lag in each._calls))
        for each in filter(may_change, clashes(part_of(replace(plan, tables={}), near.tolist())))
    )
    return by_time([*(each for each in found if not may_change(each)), *fresh])


def _overlap(starts: Ints, ends: Ints, begin: int, end: int) -> Mask:
    """Which spans overlap the one from `begin` to `end`, by time of day."""
    return np.asarray(((starts - begin) % DAY <= end - begin) | ((begin - starts) % DAY <= ends - starts))

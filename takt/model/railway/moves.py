"""Moving a train, or one of its times, by hand."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from takt.model.errors import InputError
from takt.model.network import Ints
from takt.model.railway.calendar import DAY
from takt.model.railway.freedom import EARLIEST_TIME, LATEST_TIME
from takt.model.railway.lines import EventKind
from takt.model.railway.plan import PlanRecord, least_runs


class KnockOn(NamedTuple):
    """A least run or dwell of so many `seconds`, at this `call`, forced so many other `times` to move too."""

    call: int
    is_run: bool
    seconds: int
    times: int


def chosen_events(plan: PlanRecord, train: str, call: int | None, event: EventKind | None) -> range:
    """Those of a whole train, of its call with this number, or just one `event` of that call."""
    count = len(plan.calls(train))
    calls = plan.calls_of(plan.position[train])
    if call is None:
        return _events(plan, plan.position[train])
    if call not in range(count) or event not in (None, "arr", "dep"):
        raise InputError(f"{train} has the calls 0 to {count - 1}, each with the events arr and dep")
    return range(2 * calls[call] + (event == "dep"), 2 * calls[call] + 2 - (event == "arr"))


def shifted(plan: PlanRecord, train: int, seconds: int) -> Ints:
    times = plan.times.copy()
    times[_events(plan, train)] += seconds
    return _allowed(plan, train, times)


def moved(plan: PlanRecord, events: range, seconds: int) -> tuple[Ints, list[KnockOn]]:
    """Move the arrival or departure of one call, or both. Other times follow only as least runs and dwells demand."""
    call, times = events[0] // 2, plan.times.copy()
    train, dwell = int(plan.call_columns.train[call]), int(plan.call_columns.min_dwell[call])
    own = _events(plan, train)
    is_end = call in (own[0] // 2, own[-1] // 2) and times[2 * call] == times[2 * call + 1]
    if is_end or plan.station_of(call).kind == "junction":
        events = range(2 * call, 2 * call + 2)
    times[events] += seconds
    # First within the call, since whether the train stands there decides its least runs.
    before = times.copy()
    if events[0] % 2:
        times[2 * call] = min(times[2 * call], times[2 * call + 1] - dwell)
    else:
        times[2 * call + 1] = max(times[2 * call + 1], times[2 * call] + dwell)
    least = np.column_stack([plan.call_columns.min_dwell, np.roll(least_runs(plan.call_columns, times), -1)]).ravel()
    for event in range(2 * call + 2, own.stop):
        times[event] = max(times[event], times[event - 1] + least[event - 1])
    for event in range(2 * call - 1, own.start - 1, -1):
        times[event] = min(times[event], times[event + 1] - least[event])
    return _allowed(plan, train, times), list(_knock_ons(np.flatnonzero(times != before), events, least))


def seconds_to(typed: int, time: int) -> int:
    """The shift from a time to one that the user typed. A time of day means the nearest one, maybe after midnight;
    but that of the day before only if it is within six hours.
    """
    days = round((time - typed) / DAY) if 0 <= typed < DAY else 0
    return typed - time + DAY * days * (days > 0 or time - (typed - DAY) <= DAY // 4)


def keeps_transfers(plan: PlanRecord, times: Ints) -> bool:
    """Whether, at these times, each transfer surely still connects to the same day's run."""
    return all(
        abs(times[2 * each.second + 1] + each.lag * DAY - times[2 * each.first + 1]) < DAY // 4
        for each in plan.transfers
    )


def _knock_ons(pushed: Ints, events: range, least: Ints) -> Iterator[KnockOn]:
    for link, step, count in (
        (events[0] - 1, -1, (pushed < events[0]).sum()),
        (events[-1], 1, (pushed > events[-1]).sum()),
    ):
        # Where a train passes, the two times are one, and it is the run beyond that pushes.
        if link % 2 == 0 and not least[link]:
            link, count = link + step, count - 1
        if count > 0:
            yield KnockOn((link + 1) // 2, link % 2 == 1, int(least[link]), int(count))


def _events(plan: PlanRecord, train: int) -> range:
    calls = plan.calls_of(train)
    return range(2 * calls.start, 2 * calls.stop)


def _allowed(plan: PlanRecord, train: int, times: Ints) -> Ints:
    name, own = plan.trains[train], times[_events(plan, train)]
    for event in np.flatnonzero((times != plan.times) & plan.call_columns.fixed).tolist():
        raise InputError(
            f"the {('arrival', 'departure')[event % 2]} of {name} at {plan.station_of(event // 2).id} is locked"
        )
    if own[0] < EARLIEST_TIME:
        raise InputError(f"{name} would set out past the limit of 24 hours before its day")
    if own[-1] > LATEST_TIME:
        raise InputError(f"{name} would run past the limit of 7 days")
    return times

"""How far the times of a draft may move, and whether those of another plan have kept to that."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from takt.model.network import Ints, Mask
from takt.model.railway.calendar import DAY
from takt.model.railway.plan import UNLIMITED, PlanRecord, least_runs

EARLIEST_TIME, LATEST_TIME = -DAY, 7 * DAY


@dataclass(frozen=True, kw_only=True)
class Freedom:
    """How far a draft may move, in seconds. None leaves a limit to the plan. Trains and stations are rows.

    `slack` replaces every train's, and `own_slack` replaces that for single trains. The limits on longer runs and
    dwells are for trains that state none. Only times at the stations of the `region`, and within the `window` of the
    day, move.
    """

    slack: int | None = None
    own_slack: Mapping[int, int] = field(default_factory=dict)
    max_extra_run: int | None = None
    max_extra_dwell: int | None = None
    new_stops: frozenset[int] | None = None
    region: frozenset[int] | None = None
    window: tuple[int, int] | None = None


class TimeBounds(NamedTuple):
    """By event: its window, and how long it may be until the train's next. Braking and starting add to `least`."""

    earliest: Ints
    latest: Ints
    least: Ints
    most: Ints


def bounds_of(draft: PlanRecord, freedom: Freedom) -> TimeBounds:
    trains, calls, times = draft.train_columns, draft.call_columns, draft.times
    slack = trains.slack.copy() if freedom.slack is None else np.full(len(trains.id), freedom.slack)
    slack[list(freedom.own_slack)] = list(freedom.own_slack.values())
    room = slack[draft.train_of_event] * ~_held(draft, freedom)

    def extra(own: Ints, general: int | None) -> Ints:
        return np.asarray(np.where(own < 0, UNLIMITED if general is None else general, own)[calls.train])

    lasts = np.diff(times, append=times[-1])
    may_stop = np.array([each.new_stops for each in draft.stations])[calls.station]
    if freedom.new_stops is not None:
        may_stop = np.isin(calls.station, list(freedom.new_stops))
    dwell = extra(trains.max_extra_dwell, freedom.max_extra_dwell) * (may_stop | (lasts[::2] > 0))
    dwell *= np.array([each.kind == "station" for each in draft.stations])[calls.station]
    most = lasts + np.column_stack([dwell, extra(trains.max_extra_run, freedom.max_extra_run)]).ravel()
    least = np.column_stack([calls.min_dwell, np.roll(calls.min_run, -1)]).ravel()
    last = 2 * trains.first[1:] - 1
    least[last], most[last] = -UNLIMITED, UNLIMITED
    return TimeBounds(np.maximum(times - room, EARLIEST_TIME), np.minimum(times + room, LATEST_TIME), least, most)


def _held(draft: PlanRecord, freedom: Freedom) -> Mask:
    held = draft.call_columns.fixed.copy()
    if freedom.region is not None:
        held |= np.repeat(~np.isin(draft.call_columns.station, list(freedom.region)), 2)
    if freedom.window is not None:
        held |= (draft.times - freedom.window[0]) % DAY > freedom.window[1] - freedom.window[0]
    return held


def propagated(bounds: TimeBounds) -> TimeBounds:
    """Tighten each window to the times that the train's other windows, runs and dwells allow."""
    low, high = np.cumsum(bounds.least) - bounds.least, np.cumsum(bounds.most) - bounds.most
    earliest = np.maximum.accumulate(bounds.earliest - low) + low
    latest = np.minimum.accumulate(bounds.latest - high) + high
    earliest = np.maximum.accumulate((earliest - high)[::-1])[::-1] + high
    latest = np.minimum.accumulate((latest - low)[::-1])[::-1] + low
    return bounds._replace(earliest=earliest, latest=latest)


def wrong_moves(draft: PlanRecord, bounds: TimeBounds, times: Ints) -> Iterator[str]:
    """A sentence for each time that is not allowed."""
    lasts, is_run = np.diff(times, append=times[-1]), np.arange(len(times)) % 2 == 1
    is_link = bounds.least > -UNLIMITED
    least = np.where(is_run, np.roll(np.repeat(least_runs(draft.call_columns, times), 2), -1), bounds.least)
    faults = {
        "moves further than it may": (times < bounds.earliest) | (times > bounds.latest),
        "runs on too fast": is_link & is_run & (lasts < least),
        "runs on too slowly": is_link & is_run & (lasts > bounds.most),
        "stops too briefly": ~is_run & (lasts < least),
        "stops, which it may not": ~is_run & (lasts > bounds.most) & (bounds.most == 0),
        "stops too long": ~is_run & (lasts > bounds.most) & (bounds.most > 0),
    }
    for fault, wrong in faults.items():
        for call in np.unique(np.flatnonzero(wrong) // 2).tolist():
            yield f"{draft.trains[draft.call_columns.train[call]]} at {draft.station_of(call).id} {fault}."


def deviation(draft: PlanRecord, times: Ints) -> int:
    """The seconds that all departures have moved, either way. A train's days do not count."""
    return int(np.abs(times[1::2] - draft.times[1::2]).sum())

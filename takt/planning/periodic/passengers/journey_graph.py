"""One period of a timetable as passengers can travel through it, with a node for each event of each single train."""

from typing import NamedTuple

import numpy as np

from takt.model.arc_types import ALONG_LINE
from takt.model.demand import NO_STATION, passenger_arcs
from takt.model.errors import InputError
from takt.model.limits import MAX_EVENTS
from takt.model.network import Ints, Network, Texts, arc_periods
from takt.model.railway.timed import drawn_too_short
from takt.model.trainsets import with_frequencies
from takt.model.transfer_times import boarding_and_alighting


class Ways(NamedTuple):
    """Each leads from one node to another in so many `steps`, and with 0 or 1 `transfers`."""

    tail: Ints
    head: Ints
    steps: Ints
    transfers: Ints


class JourneyGraph(NamedTuple):
    """By node, its `time` in the period and the station that it `arrives_at`, if passengers may alight.

    The last nodes are *platforms*: one for each station and time at which a train leaves, sorted by both. A passenger
    there boards, or waits for the next platform node. `platform_station` has their stations.
    """

    period: int
    time: Ints
    arrives_at: Ints
    platform_station: Ints
    departures: Ints
    ways: Ways


def served_stations(network: Network) -> Texts:
    """Those where a passenger can board or alight, in the order of the events."""
    boards, alights = boarding_and_alighting(network)
    return tuple(dict.fromkeys(network.event_columns.station[row] for row in np.flatnonzero(boards | alights)))


def journey_graph(network: Network, times: Ints, stations: Texts, least_transfer: Ints) -> JourneyGraph:
    """`times` and `least_transfer` are steps by event."""
    trains, period = _Trains(network, times), network.period
    numbers = {name: number for number, name in enumerate(stations)}
    station = np.array([numbers.get(name, NO_STATION) for name in network.event_columns.station])[trains.event]
    boards, alights = (each[trains.event] for each in boarding_and_alighting(network))

    leaving = np.flatnonzero(boards)
    keys, platform = np.unique(station[leaving] * period + trains.time[leaving], return_inverse=True)
    first, (platform_station, platform_time) = len(trains.time), np.divmod(keys, period)

    def to_platforms(tail: Ints, at: Ints, now: Ints, least: Ints | int, transfers: int) -> Ways:
        """To the first departure from the station `at` that is at least so many steps ahead."""
        ready = (now + least) % period
        found = keys.searchsorted(at * period + ready)
        found = np.where(found < keys.searchsorted((at + 1) * period), found, keys.searchsorted(at * period))
        return Ways(tail, first + found, least + (platform_time[found] - ready) % period, np.full(len(tail), transfers))

    changing = np.flatnonzero(alights & np.isin(station, platform_station))
    parts = (
        trains.ways(least_transfer),
        Ways(first + platform, leaving, np.zeros_like(leaving), np.zeros_like(leaving)),
        to_platforms(first + np.arange(len(keys)), platform_station, platform_time, 1, 0),
        to_platforms(changing, station[changing], trains.time[changing], least_transfer[trains.event[changing]], 1),
    )
    return JourneyGraph(
        period=period,
        time=np.concatenate([trains.time, platform_time]),
        arrives_at=np.concatenate([np.where(alights, station, NO_STATION), np.full(len(keys), NO_STATION)]),
        platform_station=platform_station,
        departures=np.bincount(station[leaving], minlength=len(stations)),
        ways=Ways(*map(np.concatenate, zip(*parts, strict=True))),
    )


class _Trains:
    """An event that passengers use has a node each time that it happens. By node, its `event` and its `time`."""

    def __init__(self, network: Network, times: Ints) -> None:
        self._network, self._times, repeating = network, times, with_frequencies(network)
        self._every, self._arcs = repeating.event_columns.period, repeating.arc_columns
        station = np.array(network.event_columns.station, dtype=object)
        # A transfer within a station needs no arc. One between two stations is a walk, which only its arc tells of.
        is_inside = station[self._arcs.tail] == station[self._arcs.head]
        boards, alights = boarding_and_alighting(network)
        is_walk = ~is_inside & alights[self._arcs.tail] & boards[self._arcs.head]
        self._rows = np.flatnonzero(passenger_arcs(repeating) & (is_walk | ~self._arcs.of_type("transfer")))
        is_used = np.isin(np.arange(len(times)), [self._arcs.tail[self._rows], self._arcs.head[self._rows]])
        self._count = np.where(is_used, network.period // self._every, 0)
        if self._count.sum() > MAX_EVENTS:
            raise InputError(f"the trains of one period are past the limit of {MAX_EVENTS:,} arrivals and departures")
        self._first = np.cumsum(self._count) - self._count
        self.event, number = _repeated(self._count)
        self.time = times[self.event] % self._every[self.event] + number * self._every[self.event]

    def ways(self, least_transfer: Ints) -> Ways:
        """Runs, stops, handovers on board and walks. Each ends at the first node that leaves it its least time."""
        network, arcs, times, every = self._network, self._arcs, self._times, self._every
        is_walk, least = arcs.of_type("transfer"), np.maximum(arcs.lower, 0)
        least = np.where(is_walk, np.maximum(least, least_transfer[arcs.tail]), least)
        # A run or a stop lasts as in the printed timetable, even if that is longer than from one train to the next.
        too_short = drawn_too_short(network, dict(zip(network.event_columns.id, times.tolist(), strict=True)))
        periods = arc_periods(network)
        lasts = least + (times[arcs.head] - times[arcs.tail] - least) % periods - periods * too_short
        least = np.where(arcs.of_type(*ALONG_LINE), lasts, least)

        which, number = _repeated(self._count[arcs.tail[self._rows]])
        row = self._rows[which]
        tail, event = self._first[arcs.tail[row]] + number, arcs.head[row]
        steps = least[row] + (times[event] - self.time[tail] - least[row]) % every[event]
        head = self._first[event] + (self.time[tail] + steps) % network.period // every[event]
        return Ways(tail, head, steps, is_walk[row].astype(np.int64))


def _repeated(counts: Ints) -> tuple[Ints, Ints]:
    """Each index as often as its count, and beside it 0, 1, 2 and so on."""
    index = np.repeat(np.arange(len(counts)), counts)
    return index, np.arange(len(index)) - (np.cumsum(counts) - counts)[index]

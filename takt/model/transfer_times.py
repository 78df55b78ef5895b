"""Where passengers board and alight, and how long they need to change trains."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from takt.model.network import OPEN_LINE, Ints, Mask, Network

USUAL_TRANSFER = 120


@dataclass(frozen=True)
class TransferTimes:
    """The least seconds from an arrival to another train's departure: `by_station`, or else the `usual` ones.

    They are `stated` unless the input has no word on them.
    """

    usual: int = USUAL_TRANSFER
    by_station: Mapping[str, int] = field(default_factory=dict)
    stated: bool = True

    def steps(self, network: Network) -> Ints:
        """By event, those of its station, rounded up."""
        seconds = [self.by_station.get(station, self.usual) for station in network.event_columns.station]
        return -(-np.array(seconds, dtype=np.int64) * network.steps_per_minute // 60)


def wished_transfer_times(network: Network, otherwise: TransferTimes) -> TransferTimes:
    """Each station that has wished transfers takes the least time of the shortest."""
    arcs, station, shortest = network.arc_columns, network.event_columns.station, dict[str, int]()
    for row in np.flatnonzero(arcs.of_type("transfer")).tolist():
        if (at := station[arcs.tail[row]]) == station[arcs.head[row]]:
            seconds = max(int(arcs.lower[row]), 0) * 60 // network.steps_per_minute
            shortest[at] = min(seconds, shortest.get(at, seconds))
    return TransferTimes(otherwise.usual, {**otherwise.by_station, **shortest})


def boarding_and_alighting(network: Network) -> tuple[Mask, Mask]:
    """The events at which a run begins, and those at which one ends, where a public train stops at a station."""
    arcs, events = network.arc_columns, network.event_columns
    places = zip(events.station, events.kind, strict=True)
    is_stop = events.stops & np.array([bool(at) and kind != OPEN_LINE for at, kind in places], dtype=np.bool_)
    rows, runs = np.arange(len(events)), arcs.of_type("run")
    return is_stop & np.isin(rows, arcs.tail[runs]), is_stop & np.isin(rows, arcs.head[runs])

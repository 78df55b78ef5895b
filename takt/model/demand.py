"""Who travels where, and the arcs that they can use."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from takt.model.arc_types import ALONG_LINE
from takt.model.errors import InputError
from takt.model.handovers import seated_handovers
from takt.model.network import Floats, Ints, Mask, Network, Texts, arc_periods

NO_STATION = -1


@dataclass(frozen=True, eq=False)
class Demand:
    """By trip, its stations and `customers`. Each transfer counts as `change_penalty` steps longer than it is."""

    origins: Texts
    destinations: Texts
    customers: Floats
    change_penalty: float


class PassengerGraph(NamedTuple):
    """A way is an arc that passengers can use. Those that leave event e are `first[e]` to `first[e + 1]`.

    Likewise `first_departure` and `first_trip` divide `departures` and the trips by their station of origin.
    `arrives_at` is, by event, the station where a passenger can alight, or NO_STATION.
    """

    first: Ints
    head: Ints
    arrives_at: Ints
    first_departure: Ints
    departures: Ints
    first_trip: Ints
    destination: Ints
    customers: Floats


class PassengerLoads(NamedTuple):
    """The sum of all passengers' steps and penalties, the `loads` by way, and by trip whether it is `routed`."""

    time: float
    loads: Floats
    routed: Mask


def passenger_arcs(network: Network) -> Mask:
    return network.arc_columns.of_type(*ALONG_LINE, "transfer") | seated_handovers(network)


class PassengerNetwork:
    """A network as its passengers see it. `arcs` has the row of each way, and `trips` that of each trip."""

    def __init__(self, network: Network, demand: Demand) -> None:
        arcs, events = network.arc_columns, network.event_columns
        usable = np.flatnonzero(passenger_arcs(network))
        for row in usable[arcs.lower[usable] < 0][:1]:
            raise InputError(f"arc '{arcs.id[row]}' has a negative lower bound, so passengers cannot be routed over it")
        self.demand, self.arc_count = demand, len(arcs)
        self.arcs, first = _grouped(usable, arcs.tail[usable], len(events))
        self.is_transfer = arcs.of_type("transfer")[self.arcs]
        self.tail, self._lower = arcs.tail[self.arcs], arcs.lower[self.arcs]
        self._modulus = arc_periods(network)[self.arcs]
        self.shortest: Floats = self._lower + demand.change_penalty * self.is_transfer

        numbers = {name: number for number, name in enumerate(dict.fromkeys(demand.origins + demand.destinations))}
        station = np.array([numbers.get(name, NO_STATION) for name in events.station], dtype=np.int64)
        station[~events.stops] = NO_STATION
        kind = np.array(events.kind, dtype=object)
        boarding = np.flatnonzero((kind == "dep") & (station != NO_STATION))
        departures, first_departure = _grouped(boarding, station[boarding], len(numbers))
        origin, destination = (
            np.array([numbers[name] for name in end]) for end in (demand.origins, demand.destinations)
        )
        self.trips, first_trip = _grouped(np.arange(len(origin)), origin, len(numbers))
        self.ways = PassengerGraph(
            first=first,
            head=arcs.head[self.arcs],
            arrives_at=np.where(kind == "arr", station, NO_STATION),
            first_departure=first_departure,
            departures=departures,
            first_trip=first_trip,
            destination=destination[self.trips],
            customers=demand.customers[self.trips],
        )

    def is_served(self) -> bool:
        """Whether some origin has a departure, and some destination an arrival."""
        ways = self.ways
        has_both = (np.diff(ways.first_trip) > 0) & (np.diff(ways.first_departure) > 0)
        return bool(has_both.any() and np.isin(ways.destination, ways.arrives_at).any())

    def lengths(self, times: Ints) -> Floats:
        """By way, its duration in a timetable, and the penalty if it is a transfer."""
        return self.shortest + (times[self.ways.head] - times[self.tail] - self._lower) % self._modulus

    def weights(self, loads: Floats) -> Floats:
        """Loads by way as weights by arc."""
        weights = np.zeros(self.arc_count)
        weights[self.arcs] = loads
        return weights

    def unrouted(self, travel: PassengerLoads) -> tuple[tuple[str, str, float], ...]:
        """Origin, destination and customers of the trips that have no path, whatever the timetable."""
        demand, rows = self.demand, np.sort(self.trips[~travel.routed]).tolist()
        return tuple((demand.origins[row], demand.destinations[row], float(demand.customers[row])) for row in rows)


def _grouped(items: Ints, keys: Ints, count: int) -> tuple[Ints, Ints]:
    """The items in the order of their keys, and where those of each key begin."""
    return items[np.argsort(keys, kind="stable")], np.concatenate([[0], np.cumsum(np.bincount(keys, minlength=count))])

"""Estimates of the lengths that the passengers' arcs will have in a better timetable.

Passengers who are routed on a timetable avoid its bad transfers, so these get no weight and stay bad. Routed on an
estimate, they try other paths.
"""

import numpy as np

from takt.model.demand import PassengerNetwork
from takt.model.network import Floats, Ints, Mask, Network
from takt.model.trainsets import line_of

# The wait that a transfer is expected to have once it is optimised, as a share of the period.
_WAIT = 0.03
# The share of its slack that a way is assumed to keep; without any, the nearer of two equal trains would not be chosen.
_KEPT = 0.05


class LengthEstimates:
    """A junction is the ways between two lines at one station, in all their runs and both directions."""

    def __init__(self, network: Network, journeys: PassengerNetwork) -> None:
        events, tail, head = network.event_columns, journeys.tail, journeys.ways.head
        station = np.unique(np.array(events.station, dtype=object), return_inverse=True)[1]
        line = np.unique(np.array(list(map(line_of, events.line)), dtype=object), return_inverse=True)[1]
        self._station, self._lines = station[tail], np.sort([line[tail], line[head]], axis=0)
        self._junction = np.unique(np.vstack([self._station, self._lines]), axis=1, return_inverse=True)[1].ravel()
        self._random_wait = journeys.is_transfer * network.period / 2
        self._shortest, self._wait = journeys.shortest, journeys.is_transfer * _WAIT * network.period

    def first(self) -> Floats:
        """Trains take their least times, and each transfer has a short wait."""
        return self._shortest + self._wait

    def randomised(self, rng: np.random.Generator) -> Floats:
        """The same, with a wait of its own at each junction."""
        spread = 1.5 * rng.random() * rng.standard_normal(self._junction.max(initial=0) + 1)
        return np.asarray(self._shortest + 1.5 * self._wait * np.exp(spread)[self._junction])

    def optimistic(self, lengths: Floats, where: Mask | bool = True) -> Floats:
        """Some ways lose nearly all their slack."""
        hoped = self._shortest + self._wait / 2 + _KEPT * (lengths - self._shortest)
        return np.where(where, np.minimum(lengths, hoped), lengths)

    def near(self, lengths: Floats, rng: np.random.Generator) -> Floats:
        """A timetable's lengths, with some stations, lines or ways made good, or some junctions given up."""
        kind, share = rng.integers(4), 0.4 * rng.random()

        def some(groups: Ints) -> Mask:
            return np.asarray(rng.random(groups.max(initial=0) + 1)[groups] < share)

        if kind == 0:
            return self.optimistic(lengths, some(self._station))
        if kind == 1:
            return self.optimistic(lengths, np.asarray(some(self._lines).any(axis=0)))
        if kind == 2:
            return self.optimistic(lengths, some(np.arange(len(lengths))))
        return lengths + some(self._junction) * self._random_wait

"""Finding headway cliques: trains that are kept apart pair by pair, as on one track.

This is only a heuristic for where the search over train orders pays. That search is sound for any choice of trains.
"""

from collections.abc import Iterator
from functools import lru_cache
from math import lcm
from typing import NamedTuple

import numpy as np

from takt.model.network import Ints, Mask
from takt.verify.clock import CheckClock
from takt.verify.elimination import ANCHOR, LinkGraph
from takt.verify.residues import Residues

# The solver is quick with fewer.
FEWEST_TRAINS = 8
# A minimal conflict lacks some headways, so a train need only be kept from this share of the others.
_SHARE_APART = 0.7
# Beyond so many events, gaps that follow from two links take too long to work out.
_MOST_EVENTS_TO_DERIVE = 250
# Each timing of the tied events is tried, so they must not grow into a whole line with its stops.
_MOST_TIED_EVENTS = 6

_Links = dict[int, dict[int, Residues]]


class TrackTrain(NamedTuple):
    """It is on the track `offset` steps after the event. A line that repeats has several trains for one event."""

    event: int
    offset: int


class AllowedGaps:
    """`allowed[a][b]` has the values that `t[b] - t[a]` may take in one component. Symmetry links are left out.

    Two events are tied if their gap can take few values, as at the two ends of a run.
    """

    def __init__(self, graph: LinkGraph, component: list[int], clock: CheckClock) -> None:
        self.period = period = lcm(*(graph.periods[event] for event in component))
        self.allowed: _Links = {event: {} for event in (*component, ANCHOR)}
        for event in component:
            for (other, sign), values in graph.links[event].items():
                if sign == 1:
                    self._narrow(other, event, values.repeated(period))
        self._tied = {
            event: [other for other, values in others.items() if _is_tie(values)]
            for event, others in self.allowed.items()
        }
        self._stated = {event: others.copy() for event, others in self.allowed.items()}
        for _ in range(2 * (len(component) <= _MOST_EVENTS_TO_DERIVE)):
            for event in self.allowed:
                clock.raise_if_expired()
                for via in self._tied[event]:
                    for other, onward in list(self.allowed[via].items()):
                        if other != event:
                            self._narrow(event, other, self.allowed[event][via].plus(onward))

    def views(self) -> list[_Links]:
        """The stated gaps show a clique at one point of a track, and the derived gaps one along a single track."""
        return [self._stated] if self._stated == self.allowed else [self._stated, self.allowed]

    def between(self, one: int, other: int) -> Residues:
        anything = Residues(1 if one == other else (1 << self.period) - 1, self.period)
        return self.allowed[one].get(other, anything)

    def tied_events(self, event: int) -> list[int]:
        """The event, and those that a path of ties keeps near it."""
        tied_events = [event]
        for member in tied_events:
            near = (other for other in self._tied[member] if _is_tie(self.between(event, other)))
            tied_events += [other for other in near if other not in tied_events]
            if len(tied_events) >= _MOST_TIED_EVENTS:
                break
        return tied_events[:_MOST_TIED_EVENTS]

    def _narrow(self, one: int, other: int, values: Residues) -> None:
        known = self.between(one, other)
        if (both := Residues(values.bits & known.bits, self.period)) != known:
            self.allowed[one][other], self.allowed[other][one] = both, both.signed(-1)


def _is_tie(values: Residues) -> bool:
    return 6 * values.bits.bit_count() <= values.modulus


def headway_cliques(gaps: AllowedGaps, clock: CheckClock) -> Iterator[list[TrackTrain]]:
    """Cliques of enough trains, grown greedily from each event in turn, the one with most links first."""
    for links in gaps.views():
        seen: set[int] = set()
        for event in sorted(links, key=lambda each: -len(links[each])):
            clock.raise_if_expired()
            if event not in seen and len(trains := _GreedyClique(gaps, links, event).trains()) >= FEWEST_TRAINS:
                seen.update(train.event for train in trains)
                yield trains


class _GreedyClique:
    """Grows a clique from a seed event. The tables have a row for each event near it, and a column for each offset."""

    def __init__(self, gaps: AllowedGaps, links: _Links, seed: int) -> None:
        self._gaps, self._links, self._trains = gaps, links, list[TrackTrain]()
        self._events = sorted({seed, *links[seed]}.union(*(links[other] for other in links[seed])))
        self._row = {event: row for row, event in enumerate(self._events)}
        # From how many of the trains so far a train is kept, by how much at least, and by how much in all.
        self._apart = np.zeros((len(self._events), gaps.period), dtype=np.int64)
        self._least, self._total = np.full_like(self._apart, gaps.period), np.zeros_like(self._apart)
        self._is_open = np.ones_like(self._apart, dtype=np.bool_)
        # By event, how many of the trains so far it has a link with.
        self._linked = np.zeros(len(self._events), dtype=np.int64)
        self._add(TrackTrain(seed, 0))

    def trains(self) -> list[TrackTrain]:
        """First one train for each set of tied events, and then the further trains of lines that repeat."""
        while (train := self._best(self._apart >= _SHARE_APART * len(self._trains))) is not None:
            self._add(train)
        if len(self._trains) > 1:
            self._is_open[:] = False
            for train in self._trains:
                self._is_open[self._rows_of(train)] = True
            for train in self._trains:
                self._exclude_near(train)
            while (train := self._best(self._apart >= self._linked[:, None])) is not None:
                self._add(train)
        return self._trains

    def _best(self, is_apart: Mask) -> TrackTrain | None:
        """The candidate that is kept apart from most trains of the clique, and then by the widest gaps."""
        best = self._is_open & is_apart & (self._apart > 0)
        if not best.any():
            return None
        for merit in (self._apart, self._least, self._total):
            best &= merit == merit[best].max()
        # Of equally good offsets in a row, alike trains must get the same one.
        row, offset = divmod(int((best * (2 - np.roll(best, 1, axis=1))).argmax()), self._gaps.period)
        return TrackTrain(self._events[row], offset)

    def _add(self, train: TrackTrain) -> None:
        is_repeat = any(train.event in self._gaps.tied_events(other.event) for other in self._trains)
        self._trains.append(train)
        for event in self._row.keys() & {train.event, *self._links[train.event]}:
            row, distance = self._row[event], self._distance(train, event)
            self._apart[row] += distance > 0
            self._least[row] = np.where(distance > 0, np.minimum(self._least[row], distance), self._least[row])
            self._total[row] += distance
            self._linked[row] += 1
        if is_repeat:
            self._exclude_near(train)
        else:
            self._is_open[self._rows_of(train)] = False

    def _exclude_near(self, train: TrackTrain) -> None:
        """Within the headways round a train, an event tied to it would only be the same train again."""
        leads = [lead(self._gaps, train, other) for other in self._trains if other != train]
        width = max(values.least() + values.signed(-1).least() for values in leads)
        for row in self._rows_of(train):
            self._is_open[row] &= self._distance(train, self._events[row]) >= max(width - 1, 1)

    def _rows_of(self, train: TrackTrain) -> list[int]:
        return [self._row[member] for member in self._gaps.tied_events(train.event) if member in self._row]

    def _distance(self, train: TrackTrain, event: int) -> Ints:
        """By offset, how far a train of the event stays from this one."""
        return np.roll(_distances(self._gaps.between(event, train.event)), train.offset)


def lead(gaps: AllowedGaps, one: TrackTrain, other: TrackTrain) -> Residues:
    """How long after one train the other may come."""
    return gaps.between(one.event, other.event).shifted(other.offset - one.offset)


@lru_cache(maxsize=1024)
def _distances(values: Residues) -> Ints:
    """For each time, the steps to the nearest member, either way round."""
    distances = np.zeros(2 * values.modulus, dtype=np.int64)
    for start, end in values.complement().cyclic_intervals():
        distances[start:end] = np.minimum(np.arange(1, end - start + 1), np.arange(end - start, 0, -1))
    return distances[: values.modulus] + distances[values.modulus :]

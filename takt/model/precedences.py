"""What has to wait for what in a periodic timetable: its max-plus graph."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from takt.model.network import Ints, Mask, Network


class Wait(IntEnum):
    """Why one event waits for another. `SAME_VEHICLE` is the gap on a section after a train's own earlier run."""

    RUN = 0
    STOP = 1
    TURNAROUND = 2
    THROUGH_WORKING = 3
    RING = 4
    SPLIT = 5
    JOIN = 6
    CONNECTION = 7
    HEADWAY = 8
    SINGLE_TRACK = 9
    STATION_TRACK = 10
    SAME_VEHICLE = 11
    ORDER = 12

    @property
    def text(self) -> str:
        return self.name.lower().replace("_", " ")


ON_ITS_WAY = (Wait.RUN, Wait.STOP)
BETWEEN_TRAINS = (Wait.HEADWAY, Wait.SINGLE_TRACK, Wait.STATION_TRACK)


class UsedTrack(NamedTuple):
    """A `track` of the station or the section with these `stations`. Its name is empty where that is not known."""

    stations: tuple[str, ...]
    track: str = ""


@dataclass(frozen=True, eq=False, kw_only=True)
class PrecedenceGraph:
    """A node is an `event` of one train of the period, at its `time` from 0 to `period`. Nodes are in the order of
    their events, and then of their times. All times are ticks, of which a minute has `ticks_per_minute`.

    By precedence, `head` comes `planned` ticks after `tail` in the timetable, and needs at least `least`. `track` is a
    position among the `tracks`, or -1.
    """

    network: Network
    ticks_per_minute: int
    period: int
    event: Ints
    time: Ints
    tail: Ints
    head: Ints
    least: Ints
    planned: Ints
    kind: Ints
    track: Ints
    tracks: Sequence[UsedTrack]

    @cached_property
    def periods(self) -> Ints:
        """By precedence, how many periods later than its tail its head is."""
        return np.asarray((self.time[self.tail] + self.planned - self.time[self.head]) // self.period)

    @cached_property
    def buffer(self) -> Ints:
        """Negative where the timetable breaks a rule."""
        return self.planned - self.least

    def of_kind(self, *kinds: Wait) -> Mask:
        return np.isin(self.kind, kinds)

    def nodes_of(self, event: int) -> range:
        return range(*self.event.searchsorted([event, event + 1]).tolist())

    def minutes(self, ticks: float | Fraction | np.integer) -> float:
        return float(ticks / self.ticks_per_minute)


class CycleTime(NamedTuple):
    """The shortest `period`, and its proof: the precedences of a `circuit` that needs it, and times by node, the
    `potentials`, that fit into it. Those are multiplied by the period's denominator.

    The period is None if the circuit fits into none. It is 0, without a circuit, if nothing limits it.
    """

    period: Fraction | None
    circuit: Sequence[int]
    potentials: Sequence[int]

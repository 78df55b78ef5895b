"""Why two trains cannot take the same track: the few timings with which their guarded arcs cannot hold."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import gcd
from typing import NamedTuple

import numpy as np

from takt.model.arc_types import TRACK
from takt.model.network import Ints
from takt.report.arithmetic.gaps import GapSet
from takt.report.arithmetic.legs import Leg
from takt.report.arithmetic.occupations import NamedOccupation
from takt.report.arithmetic.timings import EventTiming, gap_between, reduced

_MOST_EVENTS = 5


class TrackPair(NamedTuple):
    """Two occupations, and the `legs` that bind if they take the same track."""

    one: NamedOccupation
    other: NamedOccupation
    legs: tuple[Leg, ...]

    @property
    def never_share(self) -> bool:
        return any(leg.most < leg.least for leg in self.legs)

    @property
    def is_stay(self) -> bool:
        return self.legs[0].type == TRACK

    @property
    def events(self) -> list[str]:
        if self.is_stay:
            ends = [end for each in (self.one, self.other) for end in (each.first, each.last)]
        else:
            ends = [end for leg in self.legs for end in (leg.tail, leg.head)]
        return list(dict.fromkeys(end.id for end in ends))


def reasons_apart(pair: TrackPair, timings: Sequence[EventTiming]) -> tuple[EventTiming, ...] | None:
    """Timings, none of them spare, that leave the two no way to share a track. None if no such are found."""
    events = pair.events
    if pair.never_share:
        return ()
    if len(events) > _MOST_EVENTS:
        return None
    direct = [each for each in reduced(timings, events) if each.sign > 0]
    if _can_share(pair, direct):
        direct += filter(None, (gap_between(timings, *ends) for ends in combinations(events, 2)))
        if _can_share(pair, direct):
            return None
    for timing in sorted(direct, key=lambda each: -len(each.legs)):
        if not _can_share(pair, others := [each for each in direct if each is not timing]):
            direct = others
    return tuple(direct)


def _can_share(pair: TrackPair, timings: Sequence[EventTiming]) -> bool:
    """Lay the events out on a line within one period, and try each range of each timing."""
    events, modulus = pair.events, gcd(*(leg.modulus for leg in pair.legs))
    node = {event: number for number, event in enumerate(events)}
    own = [(leg.tail.id, leg.head.id, GapSet.of(modulus, [(leg.least, leg.most)])) for leg in pair.legs]
    given = [(each.start, each.end, GapSet.of(gcd(each.gaps.modulus, modulus), each.gaps.ranges)) for each in timings]
    bounds = list(_in_turn(pair)) if pair.is_stay else [(events[0], each, 0, modulus - 1) for each in events[1:]]
    # By pair of events, how much later the second may be than the first.
    most: Ints | None = np.where(np.eye(len(events)), 0, sum(abs(low) + abs(high) for *_, low, high in bounds))
    for start, end, low, high in bounds:
        most = None if most is None else _narrowed(most, node[start], node[end], low, high)

    def fits(most: Ints | None, left: Sequence[tuple[str, str, GapSet]]) -> bool:
        if most is None or not left:
            return most is not None
        (start, end, gaps), *rest = left
        one, other = node[start], node[end]
        laps = range(-most[other, one] // gaps.modulus, most[one, other] // gaps.modulus + 1)
        return any(
            fits(_narrowed(most, one, other, low + lap * gaps.modulus, high + lap * gaps.modulus), rest)
            for lap in laps
            for low, high in gaps.ranges
        )

    return fits(most, given + own)


def _in_turn(pair: TrackPair) -> Iterator[tuple[str, str, int, int]]:
    """On one track, the first train comes and goes, then the second, and then the first comes again."""
    one, other, leg = pair.one, pair.other, pair.legs[0]
    room = leg.most - leg.least
    for each in (one, other):
        if each.first.id != each.last.id:
            yield each.first.id, each.last.id, each.least, each.least + room
    stays = [each.least * (each.first.id != each.last.id) for each in (one, other)]
    yield one.last.id, other.first.id, leg.least - stays[0], leg.most - stays[0]
    yield one.first.id, other.last.id, leg.least + stays[1], leg.most + stays[1]


def _narrowed(most: Ints, start: int, end: int, low: int, high: int) -> Ints | None:
    """None if `end` cannot follow `start` by `low` to `high`."""
    if low > most[start, end] or -high > most[end, start]:
        return None
    most = np.minimum(most, most[:, [start]] + high + most[[end], :])
    return np.asarray(np.minimum(most, most[:, [end]] - low + most[[start], :]))

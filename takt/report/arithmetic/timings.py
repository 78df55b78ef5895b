"""What some legs say about the gaps between a few events, once all other events are taken out one by one.

Every timing follows from its legs. Some that follow may be missed.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from itertools import combinations
from typing import NamedTuple

from takt.model.network import ZERO
from takt.report.arithmetic.gaps import GapSet
from takt.report.arithmetic.legs import Leg


class EventTiming(NamedTuple):
    """By its `legs`, `t[end] - sign * t[start]` lies in `gaps`. The ends are ids of events."""

    start: str
    end: str
    sign: int
    gaps: GapSet
    legs: frozenset[Leg]

    def starting_at(self, event: str) -> "EventTiming":
        if self.start == event:
            return self
        return EventTiming(self.end, self.start, self.sign, -self.gaps if self.sign > 0 else self.gaps, self.legs)

    def then(self, other: "EventTiming") -> "EventTiming":
        gaps = other.gaps + (self.gaps if other.sign > 0 else -self.gaps)
        return EventTiming(self.start, other.end, self.sign * other.sign, gaps, self.legs | other.legs)


def timings_of(legs: Iterable[Leg]) -> list[EventTiming]:
    return [
        EventTiming(
            leg.tail.id,
            leg.head.id,
            -1 if leg.is_symmetry else 1,
            GapSet.of(leg.modulus, [(leg.least, leg.most)]),
            frozenset([leg]),
        )
        for leg in legs
    ]


def reduced(timings: Iterable[EventTiming], kept: Collection[str]) -> list[EventTiming]:
    """The timings between the `kept` events. The event zero goes last, since symmetries may yet refer to it."""
    known: dict[tuple[str, str, int], EventTiming] = {}
    fresh = list(timings)
    while True:
        for timing in _plain(fresh):
            key = timing.start, timing.end, timing.sign
            known[key] = _both(known[key], timing) if key in known else timing
        degree = Counter(event for key in known for event in key[:2] if event not in kept)
        if not degree:
            return list(known.values())
        event = min(degree, key=lambda each: (each == ZERO, degree[each]))
        spokes = [known.pop(key) for key in list(known) if event in key[:2]]
        fresh = [
            one.starting_at(one.end if one.start == event else one.start).then(other.starting_at(event))
            for one, other in combinations(spokes, 2)
        ]
        if event == ZERO:
            fresh = [timing for timing in fresh if timing.start != timing.end]


def gap_between(timings: Iterable[EventTiming], start: str, end: str) -> EventTiming | None:
    """None if nothing is known of it."""
    return next((each.starting_at(start) for each in reduced(timings, (start, end)) if each.sign > 0), None)


def _plain(timings: Iterable[EventTiming]) -> Iterator[EventTiming]:
    """Those that say something, each in one direction. Twice a time, as symmetries give it, becomes a clock time."""
    for timing in timings:
        if timing.gaps.share == 1 or (timing.start == timing.end and (timing.sign > 0 or timing.start == ZERO)):
            continue
        if timing.start == timing.end:
            modulus = timing.gaps.modulus
            twice = [(least + shift, most + shift) for least, most in timing.gaps.ranges for shift in (0, modulus)]
            halves = [((least + 1) // 2, most // 2) for least, most in twice if (least + 1) // 2 <= most // 2]
            yield EventTiming(ZERO, timing.end, 1, GapSet.of(modulus, halves), timing.legs)
        elif ZERO in (timing.start, timing.end):
            yield timing.starting_at(ZERO)._replace(sign=1)
        else:
            yield timing.starting_at(min(timing.start, timing.end))


def _both(one: EventTiming, other: EventTiming) -> EventTiming:
    gaps = one.gaps & other.gaps
    enough = [each for each in (one, other) if each.gaps.share == gaps.share]
    return min(enough, key=lambda each: len(each.legs), default=one._replace(gaps=gaps, legs=one.legs | other.legs))

"""Trains that need more time than the tracks of their place have between them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, combinations
from math import lcm

from takt.model.network import ZERO
from takt.report.arithmetic.gaps import GapSet, Range
from takt.report.arithmetic.meetings import TrackPair
from takt.report.arithmetic.occupations import NamedOccupation
from takt.report.arithmetic.timings import EventTiming, gap_between


@dataclass(frozen=True)
class TrackLoad:
    """Each of the `trains` comes `times[i]` in a `period`, and each time keeps all others off its track for `holds[i]`.

    With an `anchor`, all of them come within the `window` of steps after that event, or all leave within it if
    `by_departure`. `stays` are the timings that make some stay longer than its least.
    """

    trains: tuple[NamedOccupation, ...]
    holds: tuple[int, ...]
    times: tuple[int, ...]
    period: int
    tracks: int
    stays: tuple[EventTiming, ...] = ()
    anchor: str | None = None
    window: Range = (0, 0)
    by_departure: bool = False

    @property
    def needs(self) -> list[int]:
        return [hold * times for hold, times in zip(self.holds, self.times, strict=True)]

    @property
    def room(self) -> int:
        """On each track."""
        return self.period if self.anchor is None else self.window[1] - self.window[0]

    @property
    def most_on_a_track(self) -> int:
        """In a window, the train at one end needs no room."""
        return sum(total <= self.room for total in accumulate(sorted(self.needs))) + (self.anchor is not None)

    @property
    def exceeds_in_sum(self) -> bool:
        return self.anchor is None and sum(self.needs) > self.tracks * self.period

    @property
    def is_too_much(self) -> bool:
        return self.exceeds_in_sum or self.tracks * self.most_on_a_track < len(self.trains)


def overload(
    trains: Sequence[NamedOccupation], pairs: Sequence[TrackPair], timings: Sequence[EventTiming]
) -> TrackLoad | None:
    """The count that shows these trains of one place to be too many, if one does."""
    if len(trains) < 3 or (holds := _holds(trains, pairs)) is None:
        return None
    return next((load for load in _loads(trains, holds, timings) if load.is_too_much), None)


def _holds(trains: Sequence[NamedOccupation], pairs: Sequence[TrackPair]) -> list[int] | None:
    """How soon after each train any other may come on its track. None if some two may come at once."""
    by_trains = {frozenset(pair[:2]): pair for pair in pairs}
    holds: dict[NamedOccupation, list[int]] = {each: [] for each in trains}
    for one, other in combinations(trains, 2):
        pair = by_trains.get(frozenset((one, other)))
        if set(one.allowed).isdisjoint(other.allowed) or (pair and pair.never_share):
            continue
        legs = [leg for leg in (pair.legs if pair else ()) if {leg.tail, leg.head} == {one.first, other.first}]
        if not legs or not 0 < legs[0].least <= legs[0].most < legs[0].modulus:
            return None
        tail, head = (one, other) if legs[0].tail == one.first else (other, one)
        holds[tail].append(legs[0].least)
        holds[head].append(legs[0].modulus - legs[0].most)
    return [min(holds[each] or [min(each.least + each.gap, each.first.period)]) for each in trains]


def _loads(trains: Sequence[NamedOccupation], holds: list[int], timings: Sequence[EventTiming]) -> Iterator[TrackLoad]:
    """The simplest first."""
    period, tracks = lcm(*(each.first.period for each in trains)), len({at for each in trains for at in each.allowed})
    times, is_station = tuple(period // each.first.period for each in trains), not trains[0].place.is_section
    yield TrackLoad(tuple(trains), tuple(holds), times, period, tracks)
    stays = []
    for place, each in enumerate(trains):
        if is_station and each.first != each.last and (stay := gap_between(timings, each.first.id, each.last.id)):
            extra = GapSet.of(stay.gaps.modulus, ((a - each.least, b - each.least) for a, b in stay.gaps.ranges))
            if extra and extra.ranges[0][0]:
                holds[place] = min(holds[place] + extra.ranges[0][0], each.first.period)
                stays.append(stay)
    yield TrackLoad(tuple(trains), tuple(holds), times, period, tracks, tuple(stays))
    # From one departure to the next, the gap is that of the train before, so all must have the same.
    has_one_gap = (
        is_station and not stays and len({hold - each.least for hold, each in zip(holds, trains, strict=True)}) == 1
    )
    ends = [end.id for each in trains for end in (each.first, each.last)]
    anchors = dict.fromkeys(
        [ZERO, *(end for each in timings for end in (each.start, each.end) if end not in ends), *ends]
    )
    for by_departure in (False, True)[: 1 + has_one_gap] if max(times) == 1 else ():
        events = [(each.last if by_departure else each.first).id for each in trains]
        for anchor in list(anchors)[: 2 * len(trains) + 4]:
            if (window := _window(anchor, events, period, timings)) is not None:
                yield TrackLoad(
                    tuple(trains), tuple(holds), times, period, tracks, tuple(stays), anchor, window, by_departure
                )


def _window(anchor: str, events: Sequence[str], period: int, timings: Sequence[EventTiming]) -> Range | None:
    pieces: list[Range] = []
    for event in events:
        if event == anchor:
            pieces.append((0, 0))
        elif (timing := gap_between(timings, anchor, event)) and timing.gaps.modulus == period:
            pieces += timing.gaps.ranges
        else:
            return None
    if not pieces or not (unused := (~GapSet.of(period, pieces)).near(0)):
        return None
    widest = max(unused, key=lambda piece: piece[1] - piece[0])
    return (~GapSet.of(period, [widest])).near(period / 2 - 1 if anchor == ZERO else 0)[0]

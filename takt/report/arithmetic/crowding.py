"""What can be worked out about a conflict that holds whatever tracks are taken."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations

from takt.model.network import ZERO, Place
from takt.model.track_assignment import coloured
from takt.report.arithmetic.gaps import TooManyRangesError
from takt.report.arithmetic.legs import FoldedConflict, Leg
from takt.report.arithmetic.load import TrackLoad, overload
from takt.report.arithmetic.meetings import TrackPair, reasons_apart
from takt.report.arithmetic.occupations import Occupant, occupants_of, occupations_of
from takt.report.arithmetic.timings import EventTiming, reduced, timings_of

# Past these limits nobody would read the arithmetic, and it takes seconds.
_MOST_LEGS, _MOST_PAIRS = 200, 70


@dataclass(frozen=True, eq=False)
class Meeting:
    """Two occupants that cannot take the same track, whatever times the arcs without a guard are given.

    `reasons` show that for the `pair`. They are None if it only follows from there being a conflict.
    """

    one: Occupant
    other: Occupant
    pair: TrackPair
    reasons: tuple[EventTiming, ...] | None


@dataclass(frozen=True, eq=False)
class Crowding:
    """If the `meetings` alone leave some occupant without a track, they `suffice`. Otherwise a `load` may."""

    occupants: tuple[Occupant, ...]
    pairs: tuple[TrackPair, ...]
    meetings: tuple[Meeting, ...]
    suffice: bool
    load: TrackLoad | None

    @property
    def places(self) -> dict[Place, list[Occupant]]:
        """The busiest first."""
        places = defaultdict(list)
        for each in self.occupants:
            places[each.place].append(each)
        return dict(sorted(places.items(), key=lambda item: -len(item[1])))

    @property
    def all_meet(self) -> bool:
        met = {frozenset((each.one, each.other)) for each in self.meetings}
        return all(frozenset(pair) in met for pair in combinations(self.occupants, 2))

    @property
    def has_no_choice(self) -> bool:
        """Whether every guarded arc binds, since its trains have just one track."""
        return all(len({*pair.one.allowed, *pair.other.allowed}) == 1 for pair in self.pairs)


def crowding_of(folded: FoldedConflict) -> Crowding:
    occupations, arcs = occupations_of(folded.core), folded.core.arc_columns
    occupants = occupants_of(occupations)
    legs: defaultdict[tuple[int, ...], list[Leg]] = defaultdict(list)
    for leg in folded.ties:
        if leg.is_guarded:
            guard = tuple(arcs.guards[arcs.position[leg.arcs[0].id]].tolist())
            legs[guard[::-1] if guard[::-1] in legs else guard].append(leg)
    pairs = [TrackPair(occupations[one], occupations[other], tuple(own)) for (one, other), own in legs.items()]
    plain, timings = [leg for leg in folded.legs if not leg.is_guarded], []
    if len(plain) <= _MOST_LEGS and len(pairs) <= _MOST_PAIRS:
        with suppress(TooManyRangesError):
            timings = reduced(timings_of(plain), {ZERO, *_busy_events(plain), *(e for p in pairs for e in p.events)})
    meetings = tuple(_meetings(occupants, pairs, timings))
    apart = [(each.pair.one.choice, each.pair.other.choice) for each in meetings]
    suffice, load = any(one == other for one, other in apart) or not _has_tracks(occupants, apart), None
    if len({each.place for each in occupants}) == 1 and not suffice:
        with suppress(TooManyRangesError):
            load = overload([each.occupations[0] for each in occupants], pairs, timings)
    return Crowding(tuple(occupants), tuple(pairs), meetings, suffice, load)


def _busy_events(legs: Sequence[Leg]) -> list[str]:
    """The event at which most legs meet, such as the arrival that all others wait for, if more than two do."""
    ends = [end.id for leg in legs for end in (leg.tail, leg.head)]
    return [
        event for event in sorted(set(ends), key=lambda each: (-ends.count(each), each))[:1] if ends.count(event) > 2
    ]


def _meetings(
    occupants: Sequence[Occupant], pairs: Sequence[TrackPair], timings: Sequence[EventTiming]
) -> Iterator[Meeting]:
    by_choices = defaultdict(list)
    for pair in pairs:
        by_choices[min(pair.one.choice, pair.other.choice), max(pair.one.choice, pair.other.choice)].append(pair)
    for (one, other), own in by_choices.items():
        shown = ((pair, reasons) for pair in own if (reasons := _reasons(pair, timings)) is not None)
        if found := next(shown, None):
            yield Meeting(occupants[one], occupants[other], *found)
        elif len(pairs) <= _MOST_PAIRS and _has_tracks(occupants, [key for key in by_choices if key != (one, other)]):
            # All other pairs can be kept apart. So any times at which these two could share would be a timetable.
            yield Meeting(occupants[one], occupants[other], own[0], None)


def _reasons(pair: TrackPair, timings: Sequence[EventTiming]) -> tuple[EventTiming, ...] | None:
    with suppress(TooManyRangesError):
        return reasons_apart(pair, timings) if timings or pair.never_share else None
    return None


def _has_tracks(occupants: Sequence[Occupant], apart: Sequence[tuple[int, int]]) -> bool:
    tracks = coloured(apart, [each.allowed for each in occupants])
    return all(tracks[one] != tracks[other] for one, other in apart)

"""A conflict's arcs folded into legs: a train's consecutive runs and stops count as one."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from math import gcd

from takt.model.links import graph_of
from takt.model.network import ZERO, Arc, Network
from takt.model.nouns import NamedEvent, named_events
from takt.model.thresholds import Thresholds, relaxed
from takt.model.words import bare_lines, distinct


@dataclass(frozen=True, eq=False)
class Leg:
    """`head` follows `tail` by `least` to `most` steps, modulo `modulus`; a symmetry bounds the sum of their times.

    These bounds include the threshold, and `wished` does not. A leg that `is_guarded` binds only on a shared track.
    """

    arcs: tuple[Arc, ...]
    tail: NamedEvent
    head: NamedEvent
    least: int
    most: int
    wished: tuple[int, int]
    modulus: int
    is_journey: bool
    is_guarded: bool = False

    @property
    def type(self) -> str:
        return self.arcs[0].type if len(self.arcs) == 1 else "journey"

    @property
    def is_symmetry(self) -> bool:
        return self.type == "symmetry"

    @property
    def has_given(self) -> bool:
        return self.wished != (self.least, self.most)


@dataclass(frozen=True, eq=False)
class TrainPart:
    """The part of one train that is in the conflict: the events at which other wishes meet it, and the legs between."""

    events: tuple[NamedEvent, ...]
    legs: tuple[Leg, ...]

    @property
    def line(self) -> str:
        return self.events[0].line

    @property
    def name(self) -> str:
        return self.events[0].train


@dataclass(frozen=True, eq=False)
class FoldedConflict:
    """Each arc of `core` lies in one leg: a journey of one of the `trains`, or one of the `ties` between them."""

    core: Network
    trains: tuple[TrainPart, ...]
    ties: tuple[Leg, ...]

    @property
    def legs(self) -> tuple[Leg, ...]:
        return (*(leg for train in self.trains for leg in train.legs), *self.ties)

    @property
    def lines(self) -> list[str]:
        return bare_lines(self.core.event_columns.line)

    @property
    def stations(self) -> list[str]:
        """Where the ties are, the busiest first; failing that, all there are."""
        count = Counter(event.station for tie in self.ties for event in (tie.tail, tie.head))
        return distinct(name for name, _ in count.most_common()) or distinct(self.core.event_columns.station)


def fold(core: Network) -> FoldedConflict:
    events, arcs = named_events(core), list(core.arcs.values())
    widened = relaxed(core, Thresholds()).arc_columns
    bounds = dict(zip(widened.id, zip(widened.lower.tolist(), widened.upper.tolist(), strict=True), strict=True))

    def leg(chain: Sequence[Arc], is_journey: bool) -> Leg:
        return Leg(
            arcs=tuple(chain),
            tail=events[chain[0].tail],
            head=events[chain[-1].head],
            least=sum(bounds[arc.id][0] for arc in chain),
            most=sum(bounds[arc.id][1] for arc in chain),
            wished=(sum(arc.lower for arc in chain), sum(arc.upper for arc in chain)),
            modulus=gcd(*(events[end].period for arc in chain for end in (arc.tail, arc.head))),
            is_journey=is_journey,
            is_guarded=bool(widened.guarded[widened.position[chain[0].id]]),
        )

    degree = Counter(end for arc in arcs for end in (arc.tail, arc.head))
    stays, along = core.occupation_columns, graph_of(core).along & ~widened.guarded
    on_tracks = {core.event_columns.id[row] for row in (*stays.first, *stays.last)} if stays else set()
    leaving = _onward_arcs([arc for arc, is_along in zip(arcs, along, strict=True) if is_along], events)
    reached = {arc.head for arc in leaving.values()}
    trains = []
    for first in (event for event in events.values() if degree[event.id] and event.id not in reached):
        legs, chain, at = [], [], first.id
        while at in leaving:
            chain.append(leaving[at])
            at = chain[-1].head
            if degree[at] > 2 or at not in leaving or at in on_tracks:
                legs.append(leg(chain, True))
                chain = []
        trains.append(TrainPart((first, *(each.head for each in legs)), tuple(legs)))
    ties = tuple(leg([arc], False) for arc in arcs if leaving.get(arc.tail) is not arc)
    return FoldedConflict(core, tuple(trains), ties)


def _onward_arcs(along: Sequence[Arc], events: dict[str, NamedEvent]) -> dict[str, Arc]:
    """For each event the arc by which its train goes on, chosen so that no train forks, merges or forms a cycle."""
    leaving: dict[str, Arc] = {}
    reached: set[str] = set()
    other_end: dict[str, str] = {}
    for arc in sorted(along, key=lambda arc: arc.type == "other"):
        if arc.tail in leaving or arc.head in reached or ZERO in (arc.tail, arc.head):
            continue
        first, last = other_end.get(arc.tail, arc.tail), other_end.get(arc.head, arc.head)
        if first != arc.head and events[arc.tail].line == events[arc.head].line:
            leaving[arc.tail] = arc
            reached.add(arc.head)
            other_end[first], other_end[last] = last, first
    return leaving

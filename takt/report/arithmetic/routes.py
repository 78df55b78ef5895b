"""Chains of legs, and what they add up to."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import add, and_
from typing import NamedTuple

from takt.model.network import ZERO
from takt.model.nouns import NamedEvent
from takt.report.arithmetic.gaps import GapSet
from takt.report.arithmetic.legs import Leg


class SignedTerm(NamedTuple):
    """A leg, or an earlier lemma, that counts plus or minus."""

    sign: int
    part: "Leg | Lemma"

    @property
    def gaps(self) -> GapSet:
        part = self.part
        own = GapSet.of(part.modulus, [(part.least, part.most)]) if isinstance(part, Leg) else part.gaps
        return own if self.sign > 0 else -own


@dataclass(frozen=True, eq=False)
class Route:
    """The terms add up to `t[end] - t[start]`, or if it `is_symmetry` to `t[end] + t[start]`; that lies in `gaps`."""

    start: NamedEvent
    end: NamedEvent
    is_symmetry: bool
    terms: tuple[SignedTerm, ...]

    @cached_property
    def gaps(self) -> GapSet:
        return reduce(add, (term.gaps for term in self.terms))

    @property
    def legs(self) -> list[Leg]:
        return [term.part for term in self.terms if isinstance(term.part, Leg)]

    def reversed(self) -> "Route":
        terms = self.terms if self.is_symmetry else negated(self.terms)
        return Route(self.end, self.start, self.is_symmetry, terms[::-1])

    def then(self, other: "Route") -> "Route":
        terms = negated(self.terms) if other.is_symmetry else self.terms
        return Route(self.start, other.end, self.is_symmetry != other.is_symmetry, terms + other.terms)


@dataclass(frozen=True, eq=False)
class Lemma:
    """Routes between the same two events, and the gaps that suit them all."""

    routes: tuple[Route, ...]

    @cached_property
    def gaps(self) -> GapSet:
        return reduce(and_, (route.gaps for route in self.routes))


def negated(terms: Sequence[SignedTerm]) -> tuple[SignedTerm, ...]:
    return tuple(SignedTerm(-sign, part) for sign, part in terms)


def routes_of(legs: Sequence[Leg]) -> list[Route]:
    """The legs joined end to end wherever just two meet, except at the event zero. A loop is one route."""
    at: defaultdict[str, list[Leg]] = defaultdict(list)
    for leg in legs:
        at[leg.tail.id].append(leg)
        at[leg.head.id].append(leg)
    left = set(legs)

    def walk(leg: Leg, event: NamedEvent) -> Iterator[tuple[Leg, NamedEvent]]:
        """Each leg with the event that it leads to."""
        while leg in left:
            left.remove(leg)
            event = leg.head if leg.tail.id == event.id else leg.tail
            yield leg, event
            if len(at[event.id]) == 2 and event.id != ZERO:
                leg = at[event.id][at[event.id][0] is leg]

    ends = [(leg, event) for leg in legs for event in (leg.tail, leg.head)]
    ends.sort(key=lambda end: (end[1].id != ZERO, len(at[end[1].id]) == 2))
    return [_route(event, list(walk(leg, event))) for leg, event in ends if leg in left]


def _route(start: NamedEvent, walk: Sequence[tuple[Leg, NamedEvent]]) -> Route:
    """A leg passed against its direction counts minus, and each symmetry turns the sign of all before it."""
    terms, turn = [], 1
    for leg, reached in reversed(walk):
        terms.append(SignedTerm(turn if leg.is_symmetry or leg.head.id == reached.id else -turn, leg))
        turn *= -1 if leg.is_symmetry else 1
    return Route(start, walk[-1][1], turn < 0, tuple(reversed(terms)))

"""A conflict that is one loop, and the sum that does not come out."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import gcd

from takt.model.network import OWN_TRACK, ZERO
from takt.model.nouns import NamedEvent
from takt.report.arithmetic.gaps import Range
from takt.report.arithmetic.legs import Leg
from takt.report.arithmetic.routes import Lemma, Route, SignedTerm


@dataclass(frozen=True)
class Loop:
    """Leg `i` leads on from event `i`, and counts with sign `i`. The sum must be a multiple of `modulus`.

    If it `is_doubled`, an odd number of symmetries makes the sum twice the time of the first event instead.
    """

    events: tuple[NamedEvent, ...]
    legs: tuple[Leg, ...]
    signs: tuple[int, ...]
    is_doubled: bool

    @property
    def modulus(self) -> int:
        return gcd(*(leg.modulus for leg in self.legs))

    @property
    def total(self) -> Range:
        return signed_sum([(sign, (leg.least, leg.most)) for sign, leg in zip(self.signs, self.legs, strict=True)])

    @property
    def wished(self) -> Range:
        return signed_sum([(sign, leg.wished) for sign, leg in zip(self.signs, self.legs, strict=True)])

    def side(self, sign: int) -> Range:
        """What the legs of one sign add up to."""
        return signed_sum([(1, (a.least, a.most)) for own, a in zip(self.signs, self.legs, strict=True) if own == sign])

    @property
    def targets(self) -> tuple[int, ...]:
        """The multiples of the modulus on either side of the total; not 0 where all legs count plus and take time."""
        below = self.total[0] // self.modulus * self.modulus
        takes_time = min(self.signs) > 0 and any(leg.type in ("run", "journey") for leg in self.legs)
        return (self.modulus,) if below == 0 and takes_time else (below, below + self.modulus)

    @property
    def nearest(self) -> tuple[int, int]:
        """The target that the total comes closest to, and the steps by which it misses."""
        least, most = self.total
        misses = ((target, max(least - target, target - most)) for target in reversed(self.targets))
        return min(misses, key=lambda miss: miss[1])

    @property
    def headway(self) -> Leg | None:
        """The one headway, if it says no more than that two trains keep apart, and other legs say how near they are."""
        headways = [leg for leg in self.legs if leg.type == "headway" and leg.arcs[0].rule != OWN_TRACK]
        if len(headways) != 1 or len(self.legs) == 1 or any(leg.is_symmetry for leg in self.legs):
            return None
        (leg,) = headways
        keeps_apart = 0 < leg.least < leg.modulus / 2 < leg.most < leg.modulus == self.modulus
        return leg if keeps_apart and ZERO not in (leg.tail.id, leg.head.id) else None

    @property
    def journey_time(self) -> tuple[Leg, Leg] | None:
        """A train's way and the wish for its length, if the loop is just these two, and whole periods play no part."""
        if sorted(self.signs) != [-1, 1] or self.nearest[0] != 0:
            return None
        way, wish = sorted(self.legs, key=lambda leg: leg.type == "overall")
        return (way, wish) if way.is_journey and wish.type == "overall" else None

    def across(self, leg: Leg) -> Lemma:
        """In a loop without symmetries: the gap that one leg spans, by that leg and by the way round."""
        turn = -self.signs[self.legs.index(leg)]
        others = (
            SignedTerm(turn * sign, each) for sign, each in zip(self.signs, self.legs, strict=True) if each is not leg
        )
        return Lemma(tuple(Route(leg.tail, leg.head, False, terms) for terms in ((SignedTerm(1, leg),), tuple(others))))

    @property
    def closes(self) -> bool:
        """Whether some timetable meets all legs."""
        least, most = self.total
        unit = gcd(2, self.modulus) if self.is_doubled else self.modulus
        return most // unit * unit >= least


def signed_sum(ranges: Sequence[tuple[int, Range]]) -> Range:
    least = sum(lower if sign > 0 else -upper for sign, (lower, upper) in ranges)
    return least, least + sum(upper - lower for _, (lower, upper) in ranges)


def loop_of(routes: Sequence[Route]) -> Loop | None:
    """The loop, if the routes are just one, walked in the direction in which its sum is positive."""
    if len(routes) != 1 or routes[0].start.id != routes[0].end.id:
        return None
    return max(map(_walked, (routes[0], routes[0].reversed())), key=lambda loop: (sum(loop.total), sum(loop.signs)))


def _walked(route: Route) -> Loop:
    events = [route.start]
    for leg in route.legs[:-1]:
        events.append(leg.head if leg.tail.id == events[-1].id else leg.tail)
    is_doubled = route.is_symmetry and route.start.id != ZERO
    loop = Loop(tuple(events), tuple(route.legs), tuple(term.sign for term in route.terms), is_doubled)
    if route.is_symmetry and not is_doubled and sum(loop.total) < 0:
        return Loop(loop.events, loop.legs, tuple(-sign for sign in loop.signs), False)
    return loop

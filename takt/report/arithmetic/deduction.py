"""A short proof of a conflict of several loops, by directional path consistency.

Junctions are taken out one by one. Each pair of routes through one becomes a route between its neighbours, and routes
between the same two events narrow the gap between them, until some gap has no value left. Every step is sound; where
no order of junctions ends so, there is no proof of this kind.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations
from random import Random

from takt.model.network import ZERO
from takt.model.nouns import NamedEvent
from takt.report.arithmetic.gaps import TooManyRangesError
from takt.report.arithmetic.routes import Lemma, Route, SignedTerm, negated

# Past these limits a proof is too long to be read.
_MOST_JUNCTIONS, _MOST_ROUTES, _MOST_FINDINGS, _MOST_PIECES = 26, 40, 12, 4
_ORDERS = 18
# Up to this size, orders that are not greedy find proofs that greedy ones miss, and cost little.
_FEW_JUNCTIONS = 10

_Bundles = defaultdict[tuple[str, str, bool], list[Route]]


def deduce(routes: Sequence[Route], sequence: Sequence[NamedEvent]) -> tuple[Lemma, ...]:
    """Lemmas that each rest on legs and earlier lemmas, the last without any gap; or none.

    `sequence` has all events as the trains pass them, which is the order that reads best.
    """
    ends = {event.id for route in routes for event in (route.start, route.end)}
    junctions = [event.id for event in sequence if event.id in ends]
    if len(junctions) > _MOST_JUNCTIONS or len(routes) > _MOST_ROUTES:
        return ()
    random, proofs = Random(0), []
    orders = dict.fromkeys(tuple(random.sample(junctions, len(junctions))) for _ in range(_ORDERS))
    for attempt, order in enumerate([tuple(junctions), tuple(reversed(junctions)), *orders]):
        is_greedy = attempt % 3 != 2 or len(junctions) > _FEW_JUNCTIONS
        with suppress(TooManyRangesError):
            if (last := _eliminate(routes, order, is_greedy)) is not None:
                proofs.append(_proof(last))
    readable = (proof for proof in proofs if len(proof) <= _MOST_FINDINGS and max(_pieces(proof)) <= _MOST_PIECES)
    return _pruned(min(readable, key=_effort, default=()))


def _pruned(proof: tuple[Lemma, ...]) -> tuple[Lemma, ...]:
    """The proof without the routes that narrow a gap but that the contradiction does not need."""
    for route in (route for lemma in proof[:-1] for route in lemma.routes):
        with suppress(TooManyRangesError):
            if not (last := _without(proof[-1], route, {})).gaps:
                return _pruned(_proof(last))
    return proof


def _without(lemma: Lemma, dropped: Route, done: dict[Lemma, Lemma]) -> Lemma:
    """A premise that is left with one route is no lemma any more, and its terms take its place."""

    def terms(route: Route) -> Iterator[SignedTerm]:
        for sign, part in route.terms:
            if not isinstance(part, Lemma):
                yield SignedTerm(sign, part)
            elif len((premise := _without(part, dropped, done)).routes) > 1:
                yield SignedTerm(sign, premise)
            else:
                yield from premise.routes[0].terms if sign > 0 else negated(premise.routes[0].terms)

    if lemma not in done:
        kept = (route for route in lemma.routes if route is not dropped)
        done[lemma] = Lemma(tuple(replace(route, terms=tuple(terms(route))) for route in kept))
    return done[lemma]


def _eliminate(routes: Sequence[Route], order: Sequence[str], is_greedy: bool) -> Lemma | None:
    """Eliminate the junctions in this order until a lemma allows no gap.

    If it `is_greedy`, `order` only breaks ties between the junctions with the fewest neighbours.
    """
    bundles: _Bundles = defaultdict(list)
    left = [junction for junction in order if junction != ZERO]
    fresh = list(routes)
    while True:
        for route in fresh:
            if (bundle := _file(route, bundles)) and not Lemma(tuple(bundle)).gaps:
                return _lemma(bundle)
        if not left:
            return None
        junction = min(left, key=lambda name: is_greedy * sum(name in key[:2] for key in bundles))
        left.remove(junction)
        spokes = [_merged(bundles.pop(key)) for key in list(bundles) if junction in key[:2]]
        spokes = [spoke if spoke.start.id == junction else spoke.reversed() for spoke in spokes]
        fresh = [one.reversed().then(other) for one, other in combinations(spokes, 2)]


def _file(route: Route, bundles: _Bundles) -> list[Route]:
    """Put a route with those between the same events, unless it says nothing about a gap."""
    if route.start.id == route.end.id or route.gaps.share == 1:
        return []
    if route.end.id == ZERO or (route.end.id, route.start.id, route.is_symmetry) in bundles:
        route = route.reversed()
    if route.start.id == ZERO:
        route = Route(route.start, route.end, False, route.terms)
    bundle = bundles[route.start.id, route.end.id, route.is_symmetry]
    bundle.append(route)
    return bundle


def _lemma(bundle: Sequence[Route]) -> Lemma:
    """The lemma of these routes, without those that narrow nothing, and turned so that the shortest counts plus."""
    kept = Lemma(tuple(bundle))
    for route in sorted(bundle, key=lambda route: -len(route.terms)):
        others = Lemma(tuple(other for other in kept.routes if other is not route))
        if others.routes and others.gaps.share == kept.gaps.share:
            kept = others
    routes = sorted(kept.routes, key=lambda route: len(route.terms))
    if routes[0].start.id != ZERO and sum(term.sign for term in routes[0].terms) < 0:
        routes = [route.reversed() for route in routes]
    return Lemma(tuple(routes))


def _merged(bundle: Sequence[Route]) -> Route:
    lemma = _lemma(bundle)
    first = lemma.routes[0]
    return (
        first if len(lemma.routes) == 1 else Route(first.start, first.end, first.is_symmetry, (SignedTerm(1, lemma),))
    )


def _proof(last: Lemma) -> tuple[Lemma, ...]:
    """A lemma after all that it rests on."""
    ordered: dict[Lemma, None] = {}

    def visit(lemma: Lemma) -> None:
        for _, part in (term for route in lemma.routes for term in route.terms):
            if isinstance(part, Lemma) and part not in ordered:
                visit(part)
        ordered[lemma] = None

    visit(last)
    return tuple(ordered)


def _pieces(proof: Sequence[Lemma]) -> Iterator[int]:
    for lemma in proof:
        yield len(lemma.gaps.near(0))
        yield from (len(route.gaps.near(0)) for route in lemma.routes)


def _effort(proof: Sequence[Lemma]) -> int:
    """Gaps within one station are easiest to picture, and a step that builds on the last one easiest to follow."""
    effort = sum(_pieces(proof))
    for earlier, lemma in zip([None, *proof], proof, strict=False):
        terms = [term for route in lemma.routes for term in route.terms]
        effort += 10 + len(terms) + 5 * (lemma.routes[0].start.station != lemma.routes[0].end.station)
        effort += 3 * sum(isinstance(part, Lemma) and part is not earlier for _, part in terms)
    return effort

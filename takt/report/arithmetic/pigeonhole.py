"""Trains that must keep apart, pair by pair, and need more time than there is."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from takt.model.nouns import NamedEvent
from takt.report.arithmetic.gaps import GapSet, Range
from takt.report.arithmetic.routes import Route

_Between = defaultdict[str, dict[str, GapSet]]


@dataclass(frozen=True)
class Pigeonhole:
    """The proof that some trains on one track need more time than there is.

    After train `i`, no other may follow for `needs[i]` steps. All must fit into one period of `modulus` steps or, with
    an `anchor`, into the `window` of steps after that event. `changes` of the needs are longer ones, which arise where
    one kind of train follows another.
    """

    trains: tuple[NamedEvent, ...]
    needs: tuple[int, ...]
    modulus: int
    anchor: NamedEvent | None = None
    window: Range = (0, 0)
    changes: int = 0

    @property
    def needed(self) -> int:
        """The steps that all trains need together. In a window, nothing need follow the last train."""
        return sum(self.needs) - (max(self.needs) if self.anchor else 0)

    @property
    def room(self) -> int:
        return self.window[1] - self.window[0] if self.anchor else self.modulus


def pigeonhole_of(routes: Sequence[Route]) -> Pigeonhole | None:
    """The count that proves the conflict, if one does."""
    moduli = {route.gaps.modulus for route in routes}
    has_headways = sum(any(leg.type == "headway" for leg in route.legs) for route in routes) > 1
    if len(moduli) != 1 or not has_headways or any(route.is_symmetry for route in routes):
        return None
    events = {event.id: event for route in routes for event in (route.start, route.end)}
    between = _between_trains(routes)
    if len(between) < 3 or any(len(others) < len(between) - 1 for others in between.values()):
        return None
    proofs = (
        pigeonhole for pigeonhole in _counts(between, events, moduli.pop()) if pigeonhole.needed > pigeonhole.room
    )
    return next((pigeonhole for pigeonhole in proofs if _is_on_one_track(pigeonhole, routes)), None)


def _is_on_one_track(pigeonhole: Pigeonhole, routes: Sequence[Route]) -> bool:
    """Whether it is headways that keep the trains apart: other wishes may add up alike, but tell another story."""
    anchor = pigeonhole.anchor.id if pigeonhole.anchor else None
    return all(
        anchor in (route.start.id, route.end.id)
        or _is_fixed_journey(route)
        or {leg.type for leg in route.legs if not leg.is_journey} in ({"headway"}, {"frequency"})
        for route in routes
    )


def _is_fixed_journey(route: Route) -> bool:
    return len(route.gaps) == 1 and all(leg.is_journey for leg in route.legs)


def _between_trains(routes: Sequence[Route]) -> _Between:
    """The gaps allowed between trains. Junctions that fixed running times join are one train, named by one of them."""
    place = {event.id: (event.id, 0) for route in routes for event in (route.start, route.end)}
    for route in routes:
        if _is_fixed_journey(route):
            (train, start), (other, end) = place[route.start.id], place[route.end.id]
            shift = start + route.gaps.ranges[0][0] - end
            place |= {event: (train, at + shift) for event, (own, at) in place.items() if own == other != train}
    between: _Between = defaultdict(dict)
    for route in routes:
        (train, start), (other, end) = place[route.start.id], place[route.end.id]
        if train != other:
            gaps = _shifted(route.gaps, start - end)
            between[train][other] = gaps = gaps & between[train].get(other, gaps)
            between[other][train] = -gaps
    return between


def _counts(between: _Between, events: dict[str, NamedEvent], modulus: int) -> Iterator[Pigeonhole]:
    if not all(gaps for others in between.values() for gaps in others.values()):
        return
    names = list(between)
    # Trains may be named by events at different places; the middle of what a headway bans says how they line up.
    lined_up = {name: sum(ban[0]) // 2 for name, gaps in between[names[0]].items() if (ban := (~gaps).near(0))}
    for offsets in ({}, lined_up):
        if needs := _needs(between, names, offsets):
            yield Pigeonhole(tuple(events[name] for name in names), needs, modulus)
    for anchor, windows in between.items():
        trains = list(windows)
        if len(trains) > 2 and (needs := _needs(between, trains, {})):
            reached = GapSet.of(modulus, (piece for gaps in windows.values() for piece in gaps.ranges))
            if unused := (~reached).near(0):
                first, last = max(unused, key=lambda piece: piece[1] - piece[0])
                (window,) = (~GapSet.of(modulus, [(first, last)])).near(modulus / 2 - 1)
                yield Pigeonhole(tuple(events[name] for name in trains), needs, modulus, events[anchor], window)
    for offsets in ({}, lined_up):
        if needs := _needs(between, names, offsets):
            longer = _needs_at_changes(_headways(between, names, offsets), dict(zip(names, needs, strict=True)))
            all_needs = tuple(longer.get(name, need) for name, need in zip(names, needs, strict=True))
            yield Pigeonhole(tuple(events[name] for name in names), all_needs, modulus, changes=len(longer))


def _needs(between: _Between, trains: Sequence[str], offsets: dict[str, int]) -> tuple[int, ...]:
    """How soon after each train another may follow; nothing if two may coincide."""
    needs = tuple(min(behind.values()) for behind in _headways(between, trains, offsets).values())
    return needs if all(needs) else ()


def _headways(between: _Between, trains: Sequence[str], offsets: dict[str, int]) -> dict[str, dict[str, int]]:
    """How soon after each train each other one may follow."""
    return {
        train: {
            other: _shifted(between[train][other], offsets.get(train, 0) - offsets.get(other, 0)).ranges[0][0]
            for other in trains
            if other != train
        }
        for train in trains
    }


def _needs_at_changes(headways: dict[str, dict[str, int]], needs: dict[str, int]) -> dict[str, int]:
    """Where only trains of one kind can follow each other closely, the last needs more. Any of them stands for it."""
    # Only here, since it is slow to import.
    import networkx as nx

    close = nx.DiGraph(
        (train, other) for train, behind in headways.items() for other, gap in behind.items() if gap == needs[train]
    )
    longer = {}
    for kind in nx.attracting_components(close):
        if others := headways.keys() - kind:
            more = min(headways[train][other] - needs[train] for train in kind for other in others)
            longer[min(kind)] = needs[min(kind)] + more
    return longer


def _shifted(gaps: GapSet, steps: int) -> GapSet:
    return gaps + GapSet.of(gaps.modulus, [(steps, steps)]) if steps else gaps

"""The variables and clauses for choices of track, beside those of the order encoding. See `encodings/README.md`."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from takt.encodings.order import Clause, OrderEncoding
from takt.model.guards import CHOICE, LAST, LEAST, PERIOD, ROOM
from takt.model.links import Graph
from takt.model.track_assignment import connected_groups


class _EncodedStay(NamedTuple):
    first: int
    last: int
    least: int
    period: int


class _Link(NamedTuple):
    """The stays are None where they cannot vary, and the bounds then include them."""

    tail: int
    head: int
    sign: int
    lower: int
    room: int
    modulus: int
    choices: tuple[int, ...]
    stays: tuple[_EncodedStay | None, ...]


class TrackEncoding:
    """For a graph's guarded links. Its variables follow the `used` ones, up to `variables`.

    `takes[choice][track]` is the variable which says that a choice may take that track.
    """

    def __init__(self, graph: Graph, order: OrderEncoding, used: int) -> None:
        self._order, guards, numbers = order, graph.guards, count(used + 1)
        self._links = {row: _link(graph, row) for row in np.flatnonzero(graph.guarded).tolist()}
        choices = [] if guards is None else [(each, guards.options(each)) for each in guards.choices.tolist()]
        self.takes = {choice: {track: next(numbers) for track in tracks} for choice, tracks in choices}
        pairs = dict.fromkeys(link.choices for link in self._links.values())
        self._shares = {pair: next(numbers) for pair in pairs}
        stays = dict.fromkeys(stay for link in self._links.values() for stay in link.stays if stay)
        self._ends = {stay: [next(numbers) for _ in range(stay.period)] for stay in stays}
        self._covers = {stay: [next(numbers) for _ in range(stay.period)] for stay in stays}
        self.variables = next(numbers) - 1

    def definitions(self) -> Iterator[list[Clause]]:
        """The clauses that hold whichever links count, in blocks."""
        yield [list(tracks.values()) for tracks in self.takes.values()]
        for (one, other), shares in self._shares.items():
            mine, theirs = self.takes[one], self.takes[other]
            yield [[*{-mine[track], -theirs[track]}, shares] for track in mine if track in theirs]
        for stay in self._ends:
            yield list(self._stay_clauses(stay))
        yield from self._order_of_equal_tracks()

    def link_clauses(self, row: int, selectors: Sequence[int]) -> list[Clause]:
        link = self._links[row]
        guards = [*selectors, self._shares[link.choices]]
        unless = [-each for each in guards]
        if link.room < 0:
            return [unless]
        clauses = self._order.arc(*link[:6], guards)
        for stay, event, shift in zip(
            link.stays, (link.head, link.tail), (-link.lower, link.lower + link.room), strict=True
        ):
            for time in range(self._order.periods[event] if stay else 0):
                elsewhere = self._order.outside(event, time, time)
                covers = self._covers[stay][(time + shift) % link.modulus :: link.modulus] if stay else []
                clauses += ([*elsewhere, -cover, *unless] for cover in covers)
        return clauses

    def tracks(self, model: Sequence[int]) -> dict[int, int]:
        true = set(model)
        return {
            choice: next(at for at, each in tracks.items() if each in true) for choice, tracks in self.takes.items()
        }

    def _stay_clauses(self, stay: _EncodedStay) -> Iterator[Clause]:
        """A stay covers each step from its first event on, until the one from which the least stay ends at its last."""
        order, ends, covers, period = self._order, self._ends[stay], self._covers[stay], stay.period
        for step in range(period):
            times = range((step + stay.least) % period, order.periods[stay.last], period)
            for before, after in pairwise([-1, *times, order.periods[stay.last]]):
                if before + 1 < after:
                    yield [-ends[step], *order.outside(stay.last, before + 1, after - 1)]
            yield [-covers[step - 1], ends[step], covers[step]]
        for time in range(order.periods[stay.first]):
            yield [*order.outside(stay.first, time, time), ends[time % period], covers[time % period]]

    def _order_of_equal_tracks(self) -> Iterator[list[Clause]]:
        """Of tracks that the same choices allow, each is taken only after the one before: a matter of their names."""
        rivals = defaultdict(set)
        for one, other in self._shares:
            rivals[one].add(other)
            rivals[other].add(one)
        for group in connected_groups(rivals):
            equal = defaultdict(list)
            for track in sorted({track for choice in group for track in self.takes[choice]}):
                equal[tuple(choice for choice in group if track in self.takes[choice])].append(track)
            for users, tracks in equal.items():
                for before, track in pairwise(tracks):
                    earlier = [self.takes[user][before] for user in users]
                    yield [[-self.takes[user][track], *earlier[:at]] for at, user in enumerate(users)]


def _link(graph: Graph, row: int) -> _Link:
    assert graph.guards is not None
    (tail, head, sign, lower, _, modulus), cells = graph.links[row].tolist(), graph.guards.table[row].tolist()
    stays = [
        _EncodedStay(end, *(cells[column + at] for column in (LAST, LEAST, PERIOD)))
        for at, end in enumerate((tail, head))
    ]
    fixed = [-stay.least % stay.period if stay.first == stay.last else 0 for stay in stays]
    varying = tuple(None if stay.first == stay.last else stay for stay in stays)
    choices = tuple(sorted(cells[CHOICE : CHOICE + 2]))
    return _Link(tail, head, sign, lower + fixed[0], cells[ROOM] - sum(fixed), modulus, choices, varying)

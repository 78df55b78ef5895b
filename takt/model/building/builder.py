"""A network while it is being built: events and arcs in steps, each with its origin."""

from collections.abc import Iterator
from contextlib import contextmanager
from math import gcd, nan
from typing import NamedTuple

import numpy as np

from takt.model.arc_types import ARC_TYPES
from takt.model.building.grid import StepGrid
from takt.model.limits import MAX_ARCS
from takt.model.network import NO_TIME, UNGUARDED, ZERO, ArcColumns, EventColumns, Ints, OccupationColumns, Place
from takt.model.railway.source import Source
from takt.model.railway.wishes import WishTerms

_TYPE_NUMBERS = {name: number for number, name in enumerate(ARC_TYPES)}


class EventRow(NamedTuple):
    id: str
    line: str
    kind: str
    station: str
    period: int
    time: int | None
    stops: bool = True
    vehicle: str = ""


class Handover(NamedTuple):
    """A vehicle stays at a station from the event in the row `arrival` to that in `departure`, for `least` to `most`
    steps. `kind` is one of those in `takt.model.handovers`, and `arc` the id of the arc between the two.

    The arrival of a split and the departure of a join also have their own train's stop or turnaround.
    """

    arrival: int
    departure: int
    kind: str
    least: int
    most: int
    arc: str


class OccupationRow(NamedTuple):
    """See `OccupationColumns`."""

    id: str
    place: Place
    first: int
    last: int
    least: int
    gap: int
    allowed: tuple[int, ...]
    choice: str


class _ArcRow(NamedTuple):
    type: int
    tail: int
    head: int
    lower: int
    upper: int
    rule: str
    terms: WishTerms
    guard: tuple[int, int]


class RailNetworkBuilder:
    """Collects the events and arcs of a railway. Events are known by their rows. `notes` are sentences for the user."""

    def __init__(self, grid: StepGrid, period: int) -> None:
        self.grid, self.period = grid, period
        self.events: list[EventRow] = []
        self.rows: dict[str, int] = {}
        self.notes: list[str] = []
        self.handovers: list[Handover] = []
        self.occupations: list[OccupationRow] = []
        self._arcs: dict[str, _ArcRow] = {}
        self._guard = UNGUARDED, UNGUARDED

    def event(self, event: EventRow, source: Source) -> int:
        if self.rows.setdefault(event.id, len(self.events)) != len(self.events):
            raise source.fault(f"two events would have the id '{event.id}'; rename a line or a station")
        self.events.append(event)
        return len(self.events) - 1

    def zero(self, source: Source) -> int:
        if ZERO not in self.rows:
            self.event(EventRow(ZERO, "", "", "", self.period, 0 if self.events[0].time is not None else None), source)
        return self.rows[ZERO]

    def occupation(self, row: OccupationRow) -> int:
        self.occupations.append(row)
        return len(self.occupations) - 1

    @contextmanager
    def guarded(self, one: int, other: int) -> Iterator[None]:
        """The arcs added meanwhile bind only if these two occupations take the same track."""
        self._guard = one, other
        try:
            yield
        finally:
            self._guard = UNGUARDED, UNGUARDED

    def modulus(self, one: int, other: int) -> int:
        return gcd(self.events[one].period, self.events[other].period)

    def arc(
        self, id: str, type: str, tail: int, head: int, lower: int, upper: int, rule: str, terms: WishTerms
    ) -> None:
        """Add an arc. If its id is taken, a number is appended."""
        name, count = id, 1
        while name in self._arcs:
            count += 1
            name = f"{id}#{count}"
        self.require_room(1, terms.source)
        self._arcs[name] = _ArcRow(_TYPE_NUMBERS[type], tail, head, lower, upper, rule, terms, self._guard)
        if type == "turnaround":
            self.handovers.append(Handover(tail, head, rule, lower, upper, name))

    def require_room(self, arcs: int, source: Source) -> None:
        if len(self._arcs) + arcs > MAX_ARCS:
            raise source.fault(f"here the network grows past the limit of {MAX_ARCS:,} arcs")

    def event_columns(self) -> EventColumns:
        ids, lines, kinds, stations, periods, _, stops, vehicles = zip(*self.events, strict=True)
        extra = {"stops": tuple("" if each else "no" for each in stops), "vehicle": vehicles}
        return EventColumns(
            id=ids,
            line=lines,
            kind=kinds,
            station=stations,
            period=_ints(periods),
            time=_ints([NO_TIME if each.time is None else each.time % each.period for each in self.events]),
            extra={name: cells for name, cells in extra.items() if any(cells)},
        )

    def arc_columns(self) -> ArcColumns:
        types, tails, heads, lowers, uppers, rules, terms, guards = zip(*self._arcs.values(), strict=True)
        sources = {source: str(source) for source in {each.source for each in terms}}
        return ArcColumns(
            id=tuple(self._arcs),
            type=_ints(types),
            tail=_ints(tails),
            head=_ints(heads),
            lower=_ints(lowers),
            upper=_ints(uppers),
            weight=np.array([each.weight for each in terms], dtype=np.float64),
            group=("",) * len(terms),
            threshold=np.array([nan if each.threshold is None else each.threshold for each in terms], dtype=np.float64),
            relax_cost=np.array([each.relax_cost for each in terms], dtype=np.float64),
            note=tuple(each.note for each in terms),
            extra={"rule": rules, "source": tuple(sources[each.source] for each in terms)},
            guard=_ints(guards) if self.occupations else None,
        )

    def occupation_columns(self) -> OccupationColumns | None:
        if not self.occupations:
            return None
        ids, places, firsts, lasts, leasts, gaps, allowed, choices = zip(*self.occupations, strict=True)
        return OccupationColumns(ids, places, _ints(firsts), _ints(lasts), _ints(leasts), _ints(gaps), allowed, choices)


def _ints(values: object) -> Ints:
    return np.array(values, dtype=np.int64)

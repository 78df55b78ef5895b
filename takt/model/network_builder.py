"""Making a network in code."""

import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any

from takt.model.arc_types import TRACK, normalised
from takt.model.errors import InputError
from takt.model.network import OWN_TRACK, Network, Occupation
from takt.model.occupation_tables import GUARD_COLUMNS, OCCUPATION_COLUMNS, PLACE_COLUMNS, ChoiceTables
from takt.model.table import Setting, Table, shown
from takt.model.track_names import track_list
from takt.model.validation import ARC_COLUMNS, checked_network, checked_period, checked_steps_per_minute

_EVENT_COLUMNS = ("id", "line", "kind", "station", "period")
_ORIGIN_COLUMNS = ("rule", "source")


class NetworkBuilder:
    """Collects events and arcs, in any order; `build` checks them as it would a file's and makes the network.

    With the period None, the network has none. Times are whole steps. Ids are text: a number is turned into text,
    and spaces around any text are dropped.

    >>> builder = NetworkBuilder(60)
    >>> leave = builder.add_event("leave", line="RE1", kind="dep", station="Aarau")
    >>> reach = builder.add_event("reach", line="RE1", kind="arr", station="Olten")
    >>> builder.add_arc("run", leave, reach, 11, 12)
    '1'
    >>> builder.build().arcs["1"].upper
    12
    """

    def __init__(self, period: int | None, *, name: str = "", steps_per_minute: int = 1) -> None:
        self._period = checked_period(Setting("period", str(period)), may_be_none=True)
        self._steps_per_minute = checked_steps_per_minute(Setting("steps_per_minute", str(steps_per_minute)))
        self._name = _text(name)
        self._events: list[tuple[str, ...]] = []
        self._arcs: list[tuple[str, ...]] = []
        self._guards: list[tuple[str, ...]] = []
        self._places: list[tuple[str, ...]] = []
        self._occupations: list[tuple[str, ...]] = []
        self._copied: dict[str, Occupation] = {}
        self._stations: set[str] = set()
        self._arc_ids: set[str] = set()
        self._next_arc_id = 1

    def add_event(
        self, id: str | int, *, line: str = "", kind: str = "", station: str = "", period: int | None = None
    ) -> str:
        """Add an event and return its id.

        `kind` is `dep` or `arr`. An event with a `period` of its own repeats that often; it must divide the network's.
        """
        self._events.append(tuple(map(_text, (id, line, kind, station, period))))
        return self._events[-1][0]

    def add_place(self, id: str | int, tracks: int | Iterable[str | int], *, kind: str = "station") -> str:
        """Add a `station` or a `section` in which trains choose a track, and return its id.

        `tracks` is their number or their names.
        """
        self._places.append((_text(id), _text(kind), _tracks(tracks)))
        return self._places[-1][0]

    def add_occupation(
        self,
        id: str | int,
        place: str | int,
        first: str | int,
        last: str | int,
        *,
        least: int = 0,
        gap: int = 0,
        tracks: Iterable[str | int] = (),
        choice: str = "",
    ) -> str:
        """Add an `Occupation` and return its id. Without `tracks`, it may take any of its place.

        Only arcs keep it apart from others: those that have both as their `guard`.
        """
        self._occupations.append(tuple(map(_text, (id, place, first, last, least, gap, _tracks(tracks), choice))))
        return self._occupations[-1][0]

    def add_arc(
        self,
        type: str,
        tail: str | int,
        head: str | int,
        lower: int,
        upper: int,
        *,
        id: str | int | None = None,
        weight: float = 0,
        group: str = "",
        threshold: float | None = None,
        relax_cost: float = 1,
        note: str = "",
        rule: str = "",
        source: str = "",
        guard: tuple[str | int, str | int] | None = None,
        occupations: Iterable[Occupation | Mapping[str, Any]] = (),
    ) -> str:
        """Add the wish that `head` follows `tail` by `lower` to `upper` steps, and return its id.

        Without an `id` the arc gets the lowest unused number. The event `zero`, fixed at time 0, need not be added.
        `weight` is the cost of a step of slack, `threshold` overrides the type's and is in minutes, and `relax_cost`
        is the cost of a minute of relaxation. Explanations quote the `rule` and the `source` that it comes from.
        With the ids of two occupations as its `guard`, it binds only if they take the same track. An arc that is copied
        from another network brings its `occupations`, and with them their place, unless you add these yourself.
        """
        if guard is not None and not (isinstance(guard, tuple | list) and len(guard) == 2):
            raise InputError(f"a guard is the ids of two occupations, not {guard!r}")
        for each in (each if isinstance(each, Occupation) else Occupation(**each) for each in occupations):
            self._copied[each.id] = each
            if normalised(_text(type)) == TRACK or rule == OWN_TRACK:
                self._stations.add(each.place)
        while str(self._next_arc_id) in self._arc_ids:
            self._next_arc_id += 1
        id = _text(self._next_arc_id if id is None else id)
        row = (id, type, tail, head, lower, upper, weight, group, threshold, relax_cost, note, rule, source)
        self._arcs.append(tuple(map(_text, row)))
        self._guards.append(tuple(map(_text, guard or (None, None))))
        self._arc_ids.add(id)
        return id

    def build(self) -> Network:
        """The network so far, or an `InputError` that names the event or arc at fault. The builder stays usable."""
        has_origins = any(any(row[len(ARC_COLUMNS) :]) for row in self._arcs)
        arcs, choices = _table("arc", ARC_COLUMNS + _ORIGIN_COLUMNS * has_origins, self._arcs), None
        if self._places or self._occupations or any(map(any, self._guards)):
            arcs = arcs.with_columns(_table("arc", GUARD_COLUMNS, self._guards).columns)
            choices = self._choice_tables()
        return checked_network(
            _table("event", _EVENT_COLUMNS, self._events),
            arcs,
            name=self._name,
            period=self._period,
            steps_per_minute=self._steps_per_minute,
            choices=choices,
        )

    def _choice_tables(self) -> ChoiceTables:
        own, own_places = ({row[0] for row in rows} for rows in (self._occupations, self._places))
        copied = [each for each in self._copied.values() if each.id not in own]
        tracks: dict[str, dict[str, None]] = {}
        for each in sorted(copied, key=lambda each: -len(each.tracks)):
            tracks.setdefault(each.place, {}).update(dict.fromkeys(each.tracks))
        places = [
            (name, "station", _tracks(names)) if name in self._stations else (name, "section", _tracks(sorted(names)))
            for name, names in tracks.items()
            if name not in own_places
        ]
        rows = [
            (each.id, each.place, each.first, each.last, each.least, each.gap, _tracks(each.tracks), each.choice)
            for each in copied
        ]
        return ChoiceTables(
            _table("place", PLACE_COLUMNS, [*self._places, *places]),
            _table("occupation", OCCUPATION_COLUMNS, [*self._occupations, *(tuple(map(_text, row)) for row in rows)]),
        )


def _table(item: str, names: tuple[str, ...], rows: list[tuple[str, ...]]) -> Table:
    return Table(item, {name: [row[column] for row in rows] for column, name in enumerate(names)})


def _tracks(tracks: object) -> str:
    is_list = isinstance(tracks, Iterable) and not isinstance(tracks, str)
    return track_list(list(map(_text, tracks))) if is_list else _text(tracks)  # type: ignore[call-overload]


def _text(value: object) -> str:
    """A value as a file would hold it, so that what is built can be written and read back unchanged."""
    text = "" if value is None else unicodedata.normalize("NFC", str(value)).strip()
    if "\0" in text:
        raise InputError(f"the text {shown(text)} holds a null character")
    return text.replace("\r\n", "\n").replace("\r", "\n")

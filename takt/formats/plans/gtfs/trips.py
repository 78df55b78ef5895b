"""The trips of a feed that are trains, with their stop times in order."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache, lru_cache, partial
from operator import itemgetter

from takt.formats.plans.gtfs.calendars import Calendars
from takt.formats.plans.gtfs.feed import Feed, rows_by, source_of
from takt.formats.plans.gtfs.stations import Stops
from takt.formats.plans.imports.outline import ImportedCall
from takt.formats.plans.imports.remarks import RemarkKind, Remarks
from takt.formats.plans.trains import parse_time
from takt.formats.rail.durations import MAX_SECONDS
from takt.model.errors import InputError
from takt.model.railway.calendar import DAY
from takt.model.railway.source import Source
from takt.model.table import Table, shown
from takt.model.words import clock

_OTHER_MODE = RemarkKind("other_modes", "Left out", "trip", "of buses or other kinds of transport")
_BROKEN_TRIP = RemarkKind("broken_trips", "Left out", "trip", "with a fault")
_BROKEN_ROW = RemarkKind("broken_rows", "Left out", "stop time", "with a fault")
_WRAPPED = RemarkKind("wrapped_times", "Counted on from 24:00 in", "trip", "whose times start again at midnight")
# Route types, basic and extended. Modes have tracks of their own, so only the first that the feed has is read.
_MODES = {
    "railway": {2, *range(100, 200), *range(300, 400)},
    "metro": {1, 12, *range(400, 700)},
    "tram": {0, 5, *range(900, 1000)},
    "funicular": {7, *range(1400, 1500)},
}
_CALL_COLUMNS = ("stop_id", "arrival_time", "departure_time", "pickup_type", "drop_off_type", "timepoint")
_LATEST = MAX_SECONDS - DAY
_REMEMBERED_CALLS = 20_000


@dataclass(kw_only=True)
class Trip:
    """`number` is the train's for passengers, if it has one. The visits are at stops, not yet at stations."""

    id: str
    number: str
    route: str
    service: str
    block: str
    source: Source
    visits: list[ImportedCall] = field(default_factory=list)


def read_trips(feed: Feed, stops: Stops, calendars: Calendars, remarks: Remarks) -> dict[str, Trip]:
    table = feed.table("trips")
    known = rows_by(table, "trip_id")
    trips = {trip.id: trip for trip in _trains(table, feed.table("routes"), calendars, remarks)}
    table = feed.table("stop_times")
    stops.served = set(table.texts("stop_id"))
    rows: dict[str, list[int]] = {name: [] for name in trips}
    for row, name in enumerate(table.texts("trip_id")):
        if name in rows:
            rows[name].append(row)
        elif name not in known:
            remarks.add(_BROKEN_ROW, f"unknown trip {shown(name)}", source_of(table, row))
    times = _StopTimes(table, stops, remarks)
    for trip in trips.values():
        trip.visits = times.visits(trip, rows[trip.id])
    return {name: trip for name, trip in trips.items() if trip.visits}


def _trains(trips: Table, routes: Table, calendars: Calendars, remarks: Remarks) -> Iterator[Trip]:
    rows, types = rows_by(routes, "route_id"), routes.whole_numbers("route_type", 0, 10**6, unit="number").tolist()
    names = zip(*map(routes.texts, ("route_short_name", "route_long_name", "route_id")), strict=True)
    labels = [" ".join(next(filter(None, each)).split()) for each in names]
    # A trip's own type goes before its route's, as for a replacement bus.
    own = trips.whole_numbers("trip_route_type", 0, 10**6, -1, unit="number").tolist()
    kinds = [
        None if route not in rows else types[rows[route]] if kind < 0 else kind
        for route, kind in zip(trips.texts("route_id"), own, strict=True)
    ]
    used = set(kinds) - {None}
    mode = next((name for name, numbers in _MODES.items() if numbers & used), "railway")
    if used and not used & _MODES[mode]:
        raise InputError("no trip runs on rails; trains have route_type 2, or one from 100 to 117", routes.file)
    if mode != "railway":
        remarks.say(f"The feed has no railway, so its {mode} was read; the default headway may be too long for that")
    columns = map(trips.texts, ("trip_id", "trip_short_name", "route_id", "service_id", "block_id"))
    for row, (name, number, route, service, block) in enumerate(zip(*columns, strict=True)):
        source = source_of(trips, row)
        if route not in rows:
            remarks.add(_BROKEN_TRIP, f"{name} has the unknown route {shown(route)}", source)
        elif kinds[row] not in _MODES[mode]:
            remarks.add(_OTHER_MODE, f"{number or name} of {labels[rows[route]]}", source)
        elif service not in calendars:
            remarks.add(_BROKEN_TRIP, f"{name} has the unknown service {shown(service)}", source)
        else:
            yield Trip(id=name, number=number, route=labels[rows[route]], service=service, block=block, source=source)


class _StopTimes:
    def __init__(self, table: Table, stops: Stops, remarks: Remarks) -> None:
        self._table, self._remarks = table, remarks
        self._numbers = table.converted("stop_sequence", _sequence_number)
        self._columns = list(map(table.texts, _CALL_COLUMNS))
        # A train is listed again for each of its calendars, mostly with the same calls.
        self._known_visit = lru_cache(_REMEMBERED_CALLS)(partial(_visit, stops, cache(_time)))

    def visits(self, trip: Trip, rows: list[int]) -> list[ImportedCall]:
        """The trip's calls, of which the first and the last have times; empty if the trip is of no use."""
        return self._faultless(rows) or self._repaired(trip, rows)

    def _faultless(self, rows: list[int]) -> list[ImportedCall]:
        """The fast way; empty if there is anything to remark on."""
        if len(rows) < 2:
            return []
        in_order = itemgetter(*sorted(rows, key=self._numbers.__getitem__))
        if (numbers := in_order(self._numbers))[0] < 0 or len(set(numbers)) < len(rows):
            return []
        try:
            visits = list(map(self._known_visit, *map(in_order, self._columns)))
        except ValueError:
            return []
        times = [time for visit in visits if visit.is_timed for time in visit[1:3]]
        is_right = visits[0].is_timed and visits[-1].is_timed and times == sorted(times) and times[-1] <= _LATEST
        return visits if is_right else []

    def _repaired(self, trip: Trip, rows: list[int]) -> list[ImportedCall]:
        numbered: dict[int, tuple[int, ImportedCall]] = {}
        for row in rows:
            try:
                visit, number = self._known_visit(*(column[row] for column in self._columns)), self._numbers[row]
                if number < 0:
                    text = self._table.columns["stop_sequence"][row]
                    raise ValueError(f"the stop_sequence {shown(text)}, which is no whole number")
                if numbered.setdefault(number, (row, visit))[0] != row:
                    raise ValueError(f"stop_sequence {number} twice")
            except ValueError as error:
                self._remarks.add(_BROKEN_ROW, f"{trip.id} has {error}", source_of(self._table, row))
        ordered = [numbered[number] for number in sorted(numbered)]
        if len(timed := [position for position, (_, visit) in enumerate(ordered) if visit.is_timed]) < 2:
            self._remarks.add(_BROKEN_TRIP, f"{trip.id} has fewer than two stops with times", trip.source)
            return []
        for row, _ in ordered[: timed[0]] + ordered[timed[-1] + 1 :]:
            self._remarks.add(_BROKEN_ROW, f"{trip.id} has no time at its start or end", source_of(self._table, row))
        return self._forwards(trip, ordered[timed[0] : timed[-1] + 1])

    def _forwards(self, trip: Trip, ordered: list[tuple[int, ImportedCall]]) -> list[ImportedCall]:
        visits, latest, wrapped = [], 0, None
        for row, visit in ordered:
            times = [visit.arrival, visit.departure]
            for event, time in enumerate(times if visit.is_timed else ()):
                if latest - time > DAY // 2:
                    time, wrapped = time + DAY, row if wrapped is None else wrapped
                if not latest <= time <= _LATEST:
                    fault = f"runs backwards from {clock(latest)} to" if time < latest else "runs past 6 days, to"
                    self._remarks.add(_BROKEN_TRIP, f"{trip.id} {fault} {clock(time)}", source_of(self._table, row))
                    return []
                times[event] = latest = time
            visits.append(visit if wrapped is None else visit._replace(arrival=times[0], departure=times[1]))
        if wrapped is not None:
            self._remarks.add(_WRAPPED, trip.id, source_of(self._table, wrapped))
        return visits


def _visit(known: Stops, time: Callable[[str], int], *cells: str) -> ImportedCall:
    stop, arrival, departure, pickup, drop_off, timepoint = cells
    if stop not in known:
        raise ValueError(f"the unknown stop {shown(stop)}")
    stops = pickup != "1" or drop_off != "1"
    if not (arrival or departure):
        return ImportedCall(stop, stops=stops)
    first, last = time(arrival or departure), time(departure or arrival)
    return ImportedCall(stop, first, last, stops or first != last, True, timepoint != "0")


def _sequence_number(text: str) -> int:
    return int(text) if text.isdecimal() and len(text) <= 18 else -1


def _time(text: str) -> int:
    try:
        return parse_time(text)
    except ValueError as error:
        raise ValueError(f"{shown(text)}, which {error}") from None

"""[lines] and [stops]. Their durations are minutes."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from takt.formats.rail.durations import MINUTES, spoken
from takt.formats.rail.infrastructure import MARGINS, stop_kind
from takt.formats.rail.names import NameIndex, station_index
from takt.formats.rail.pinned_tracks import PLATFORM_COLUMNS, TRACK_COLUMNS, pinned_platforms, pinned_tracks
from takt.formats.rail.rows import RailRow, RailTables, otherwise
from takt.formats.rail.settings import Defaults
from takt.formats.tables import Layout
from takt.model.errors import line_name
from takt.model.limits import MAX_WEIGHT
from takt.model.railway.infrastructure import Infrastructure
from takt.model.railway.lines import NO_TIME_AT_ALL, Course, Line, Span, Visit
from takt.model.railway.routes import shortest_route
from takt.model.table import shown
from takt.model.trainsets import line_of
from takt.model.words import listed

LINES = Layout(
    "line",
    (
        "id",
        "type",
        "every",
        "one_way",
        "public",
        "symmetry",
        "symmetry_tolerance",
        "min_turnaround",
        "max_turnaround",
        "vehicle",
        "max_shift",
        *MARGINS,
    ),
    ("id",),
    {"line": "id", "frequency": "every", "turnaround": "min_turnaround"},
)
_TIMES = ("min_run", "max_run", "min_dwell", "max_dwell")
STOPS = Layout(
    "stop",
    (
        "line",
        "station",
        *_TIMES,
        "stop",
        "passengers",
        *(f"back_{name}" for name in _TIMES),
        *PLATFORM_COLUMNS,
        *TRACK_COLUMNS,
    ),
    ("line", "station", "min_run"),
    {f"{way}{name}": f"{way}min_{name}" for way in ("", "back_") for name in ("run", "dwell")},
)
_HOUR = 3600


class StatedLine(NamedTuple):
    line: Line
    row: RailRow


def read_lines(tables: RailTables, infrastructure: Infrastructure, defaults: Defaults) -> list[StatedLine]:
    rows: dict[str, RailRow] = {}
    for row in tables.rows("lines", LINES):
        name = row.required("id")
        if line_of(name) != name or re.search(r"\n", name):
            raise row.fault(
                f"the id {shown(name)} must be one line of text, without a final < or >, which marks a direction", "id"
            )
        if (first := rows.setdefault(name, row)) is not row:
            raise row.fault(f"the line {shown(name)} is repeated (first on {line_name(first.source.line)})", "id")
    index, name = NameIndex("line", {name: name for name in rows}), ""
    stops: defaultdict[str, list[RailRow]] = defaultdict(list)
    for row in tables.rows("stops", STOPS):
        name = index.in_cell(row, "line") if row.text("line") or not name else name
        stops[name].append(row)
    reader = _LineReader(infrastructure, defaults)
    return [StatedLine(reader.line(name, row, stops[name]), row) for name, row in rows.items()]


class _LineReader:
    def __init__(self, infrastructure: Infrastructure, defaults: Defaults) -> None:
        self._infrastructure, self._defaults = infrastructure, defaults
        self._stations = station_index(infrastructure.stations)
        self._vehicles: dict[str, str] = {}

    def line(self, name: str, row: RailRow, stops: Sequence[RailRow]) -> Line:
        if len(stops) < 2:
            raise row.fault(f"the line {name} needs at least two rows in [stops], but has {len(stops)}")
        every = otherwise(row.duration("every", MINUTES), self._defaults.period or _HOUR)
        if not every:
            raise row.fault(f"the line {name} cannot run every 0 minutes", "every")
        if stops[0].duration("min_run", MINUTES):
            raise stops[0].fault(f"{name} starts here, but has a running time; it is the time from the station before")
        stations = [self._stations.in_cell(stop, "station").id for stop in stops]
        for stop, (start, end) in zip(stops[1:], pairwise(stations), strict=True):
            self._require_section(name, start, end, stop)
        is_one_way = row.flag("one_way", False)
        visits = tuple(self._visits(stations, stops, stops, "", is_one_way=is_one_way))
        out = Course(line=name, direction=">", every=every, visits=visits, type=row.text("type"))
        vehicle = self._vehicles.setdefault("".join(row.text("vehicle").casefold().split()), row.text("vehicle"))
        out = replace(out, is_public=row.flag("public", True), vehicle=vehicle)
        if is_one_way:
            return Line(id=name, source=row.source, out=out, back=None)
        visits = tuple(self._visits(stations[::-1], stops[::-1], [stops[0], *stops[:0:-1]], "back_"))
        return Line(id=name, source=row.source, out=out, back=replace(out, direction="<", visits=visits))

    def _require_section(self, line: str, start: str, end: str, row: RailRow) -> None:
        if start == end:
            raise row.fault(f"{line} is at {end} twice in a row")
        if frozenset((start, end)) not in self._infrastructure.sections:
            between = shortest_route(self._infrastructure.sections, start, end)[1:-1]
            advice = (
                f"list the stations that it passes, such as {listed(between)}" if between else "add it to [sections]"
            )
            raise row.fault(f"{line} runs from {start} to {end}, but there is no such section; {advice}")

    def _visits(
        self,
        stations: Sequence[str],
        stops: Sequence[RailRow],
        runs: Sequence[RailRow],
        way: str,
        *,
        is_one_way: bool = False,
    ) -> Iterator[Visit]:
        """`runs` has the row that states the run to each station."""
        for position, (station, stop, leg) in enumerate(zip(stations, stops, runs, strict=True)):
            run, is_end = NO_TIME_AT_ALL, position in (0, len(stops) - 1)
            tracks: tuple[str, ...] = ()
            if position:
                start = stations[position - 1]
                section = self._infrastructure.section(start, station)
                tracks = pinned_tracks(leg, way, section, start, is_one_way=is_one_way)
                leg.required("min_run")
                run = _span(leg, way, "run", self._defaults.max_extra_run or 0)
                if not run.least:
                    raise leg.fault("a run cannot take 0 minutes", f"{way}min_run")
            halts = is_end or bool(stop.text("min_dwell") or stop.text(f"{way}min_dwell"))
            dwell = (
                NO_TIME_AT_ALL if is_end else _span(stop, way, "dwell", (self._defaults.max_extra_dwell or 0) * halts)
            )
            passengers = leg.number("passengers", 0, MAX_WEIGHT)
            at, binds = self._infrastructure.stations[station], self._defaults.station_tracks is not False
            yield Visit(
                station=station,
                source=stop.source,
                run=run,
                run_source=leg.source,
                dwell=dwell,
                stops=halts,
                stop_kind=stop_kind(stop) or self._infrastructure.stop_kind(station, halts or dwell.most > 0),
                passengers=1 if passengers is None else passengers,
                platforms=pinned_platforms(stop, way, at) if binds else (),
                tracks=tracks,
            )


def _span(row: RailRow, way: str, what: str, extra: int) -> Span:
    """The way back is like the way out. If only its least time differs, it has the same reserve."""
    out = row.duration(f"min_{what}", MINUTES) or 0
    reserve = otherwise(row.duration(f"max_{what}", MINUTES), out + extra) - out
    least = otherwise(row.duration(f"{way}min_{what}", MINUTES), out)
    most = otherwise(row.duration(f"{way}max_{what}", MINUTES), least + reserve)
    if most < least:
        raise row.fault(
            f"{way}max_{what}, {spoken(most)}, is below {way}min_{what}, {spoken(least)}", f"{way}max_{what}"
        )
    return Span(least, most)

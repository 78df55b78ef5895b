"""[connections], [slots], [journeys], [intervals], [turnarounds] and [concessions]. Their durations are minutes."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from takt.formats.rail.durations import MINUTES, parse_symmetry, spoken
from takt.formats.rail.lines import StatedLine
from takt.formats.rail.names import Names
from takt.formats.rail.rows import RailRow, RailTables, otherwise
from takt.formats.rail.settings import Defaults, RailSettings
from takt.formats.tables import Layout
from takt.model.errors import suggestion
from takt.model.limits import MAX_WEIGHT
from takt.model.railway import wishes
from takt.model.railway.lines import EventKind, Line, Moment, Span
from takt.model.railway.transfers import turns_back
from takt.model.railway.wishes import Concession, Wish, WishTerms
from takt.model.table import shown
from takt.model.validation import KINDS

CONCESSIONS = Layout("concession", ("arc", "shorter", "longer", "note"), ("arc",))

DEFAULT_TURNAROUND = 300


def _layout(item: str, required: tuple[str, ...], others: tuple[str, ...], **aliases: str) -> Layout:
    terms = ("weight", "threshold", "relax_cost", "note")
    return Layout(item, (*required, *others, *terms), required, {"passengers": "weight", **aliases})


CONNECTIONS = _layout("connection", ("station", "from", "to"), ("min", "max", "both_ways"), at="station")
SLOTS = _layout("slot", ("line", "station", "earliest"), ("latest", "event"), time="earliest", kind="event")
JOURNEYS = _layout("journey", ("line", "from", "to", "max"), ("min", "both_ways"))
INTERVALS = _layout("interval", ("lines", "from", "to"), ("gap", "tolerance", "both_ways"))
TURNAROUNDS = _layout("turnaround", ("station",), ("line", "min", "max"), at="station")
LAYOUTS = {
    "connections": CONNECTIONS,
    "slots": SLOTS,
    "journeys": JOURNEYS,
    "intervals": INTERVALS,
    "turnarounds": TURNAROUNDS,
}


def line_wishes(stated: StatedLine, settings: RailSettings) -> Iterator[Wish]:
    """The turnarounds and the symmetry that a row of [lines] asks for, or the settings for it."""
    (line, row), defaults = stated, settings.defaults
    least = otherwise(row.duration("min_turnaround", MINUTES), otherwise(defaults.min_turnaround, DEFAULT_TURNAROUND))
    most = row.duration("max_turnaround", MINUTES) if row.text("max_turnaround") else defaults.max_turnaround
    if most is not None and most < least:
        raise row.fault(f"the longest turnaround of {line.id}, {spoken(most)}, is below its shortest, {spoken(least)}")
    yield from wishes.turnarounds(line, least, most, WishTerms(line.source))
    text, minute = row.text("symmetry").lower(), defaults.symmetry
    if text:
        minute = None if text in ("no", "none") else minute or 0
        minute = minute if text in ("no", "none", "yes") else row.parsed("symmetry", parse_symmetry)
    if minute is not None:
        tolerance = otherwise(row.duration("symmetry_tolerance", MINUTES), defaults.symmetry_tolerance)
        source = line.source if text else settings.source("symmetry", line.source)
        yield from wishes.symmetry(line, 2 * minute, tolerance, WishTerms(source))


class WishTables:
    def __init__(self, tables: RailTables, names: Names, lines: Mapping[str, Line], defaults: Defaults) -> None:
        self._tables, self._names, self._lines, self._defaults = tables, names, lines, defaults

    def over(self, given: Sequence[Wish]) -> list[Wish]:
        """The tables' wishes, and those of the `given` that they do not replace."""
        stated = self._turnarounds([wish for wish in given if wish.type == "turnaround"])
        for name, layout, read in (
            ("connections", CONNECTIONS, self._connections),
            ("slots", SLOTS, self._slots),
            ("journeys", JOURNEYS, self._journeys),
            ("intervals", INTERVALS, self._intervals),
        ):
            stated += [wish for row in self._tables.rows(name, layout) for wish in read(row)]
        replaced = {wish.id for wish in stated}
        return [*(wish for wish in given if wish.id not in replaced), *stated]

    def _connections(self, row: RailRow) -> Iterator[Wish]:
        least = otherwise(row.duration("min", MINUTES), self._defaults.min_transfer)
        wait = _ordered(row, least, otherwise(row.duration("max", MINUTES), max(least, self._defaults.max_transfer)))
        arrivals, departures = self._stopping(row, "from", "arr"), self._stopping(row, "to", "dep")
        pairs = [(one, other) for one in arrivals for other in departures if one.course is not other.course]
        if not pairs:
            raise row.fault(f"a connection joins two trains, but both are {row.text('from')}")
        pairs = [pair for pair in pairs if not turns_back(*pair)] or pairs
        if row.flag("both_ways", False):
            pairs += [(self._mirror(other, row), self._mirror(one, row)) for one, other in pairs]
        return (wishes.connection(*pair, wait, _terms(row, weight=1)) for pair in dict.fromkeys(pairs))

    def _stopping(self, row: RailRow, column: str, kind: EventKind) -> list[Moment]:
        moments = self._names.required(row.required(column), row.required("station"), kind, row)
        if not (moments := [moment for moment in moments if moment.visit.stops]):
            raise row.fault(
                f"{row.text(column)} passes {row.text('station')} without stopping; give it a min_dwell there"
            )
        return moments

    def _slots(self, row: RailRow) -> Iterator[Wish]:
        line, station, event = row.required("line"), row.required("station"), row.text("event").lower()
        if event and event not in KINDS:
            raise row.fault(f"the event {shown(event)} is neither arr nor dep{suggestion(event, KINDS)}", "event")
        leaves = (
            KINDS[event] == "dep" if event else self._names.moments(self._names.courses(line, row), station, "dep", row)
        )
        moment, *others = self._names.required(line, station, "dep" if leaves else "arr", row)
        if others:
            advice = f"write '{moment.course.name}' or '{moment.course.line} to {moment.course.visits[-1].station}'"
            raise row.fault(f"{line} is at {station} in both directions; {advice} for one of them")
        row.required("earliest")
        earliest = row.duration("earliest", MINUTES, is_clock=True) or 0
        latest = otherwise(row.duration("latest", MINUTES, is_clock=True), earliest)
        is_hourly = row.text("earliest").startswith(":")
        if latest >= 3600 and is_hourly:
            raise row.fault("write both times as minutes of the hour, such as :58, or both as times of day")
        if latest < earliest:
            # From :58 to :02, or from 23:58 to 0:02.
            latest = earliest + (latest - earliest) % (3600 if earliest < 3600 else moment.course.every)
        modulus = 3600 if is_hourly and moment.course.every % 3600 == 0 else None
        yield wishes.slot(moment, Span(earliest, latest), _terms(row), modulus=modulus)

    def _journeys(self, row: RailRow) -> Iterator[Wish]:
        row.required("max")
        lasts = _ordered(row, row.duration("min", MINUTES) or 0, row.duration("max", MINUTES) or 0)
        pairs = self._names.stretches(row.required("line"), row)
        if row.flag("both_ways", False):
            pairs += [(self._mirror(end, row), self._mirror(start, row)) for start, end in pairs]
        return (wishes.journey(*pair, lasts, _terms(row)) for pair in dict.fromkeys(pairs))

    def _intervals(self, row: RailRow) -> Iterator[Wish]:
        text = row.required("lines")
        names = [name.strip() for name in re.split(r"[,+]", text) if name.strip()]
        names = names if names[1:] else text.split()
        stretches = [self._names.stretches(name, row)[0] for name in names]
        if len({start.course for start, _ in stretches}) < max(2, len(names)):
            raise row.fault(
                f"an interval needs two or more different lines, as in 'S1 + S2', not {shown(text)}", "lines"
            )
        gap, tolerance = row.duration("gap", MINUTES), row.duration("tolerance", MINUTES) or 0
        for moments in zip(*stretches, strict=True):
            yield from wishes.intervals(moments, gap, tolerance, _terms(row))
            if row.flag("both_ways", False):
                yield from wishes.intervals(
                    [self._mirror(each, row) for each in moments[::-1]], gap, tolerance, _terms(row)
                )

    def _turnarounds(self, given: Sequence[Wish]) -> list[Wish]:
        """A row for one line goes before one for the whole station."""
        at: dict[str, list[Wish]] = {}
        for wish in given:
            at.setdefault(wish.head.course.first.visit.station, []).append(wish)
        stated: dict[str, Wish] = {}
        for row in sorted(self._tables.rows("turnarounds", TURNAROUNDS), key=lambda row: bool(row.text("line"))):
            station = self._names.stations.in_cell(row, "station").id
            line = self._names.lines.in_cell(row, "line").id if row.text("line") else None
            turning = [wish for wish in at.get(station, ()) if line in (None, wish.head.course.line)]
            if not turning:
                raise row.fault(f"{line} does not turn at {station}" if line else f"no line turns at {station}")
            for wish in (stated.get(wish.id, wish) for wish in turning):
                least, most = row.duration("min", MINUTES), row.duration("max", MINUTES)
                least = otherwise(least, wish.least if most is None else min(wish.least, most))
                most = wish.most and max(wish.most, least) if most is None else _ordered(row, least, most).most
                stated[wish.id] = replace(wish, least=least, most=most, terms=_terms(row))
        return list(stated.values())

    def _mirror(self, moment: Moment, row: RailRow) -> Moment:
        line = self._lines[moment.course.line]
        if line.back is None:
            raise row.fault(f"{line.id} runs one way only, so this wish cannot hold both ways")
        return line.mirror(moment)


def _ordered(row: RailRow, least: int, most: int) -> Span:
    if most < least:
        raise row.fault(f"max, {spoken(most)}, is below min, {spoken(least)}", "max")
    return Span(least, most)


def _terms(row: RailRow, weight: float = 0) -> WishTerms:
    stated, cost = row.number("weight", 0, MAX_WEIGHT), row.number("relax_cost", 0, MAX_WEIGHT)
    threshold = row.duration("threshold", MINUTES)
    return WishTerms(
        row.source,
        weight=weight if stated is None else stated,
        threshold=None if threshold is None else threshold / 60,
        relax_cost=1 if cost is None else cost,
        note=row.text("note"),
    )


def read_concessions(tables: RailTables) -> Iterator[Concession]:
    for row in tables.rows("concessions", CONCESSIONS):
        shorter, longer = (row.duration(name, MINUTES) or 0 for name in ("shorter", "longer"))
        yield Concession(row.required("arc"), shorter, longer, row.source)

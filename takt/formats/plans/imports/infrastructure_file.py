"""The file of `--infrastructure`: a .rail file without trains, whose filled cells override those of the source."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import Any

from takt.formats.inputs import lines_of, read_input
from takt.formats.layouts import PLAN_LAYOUTS
from takt.formats.lines import cut_notes
from takt.formats.plans.document import Document, document_of
from takt.formats.rail.infrastructure import default_section, read_infrastructure
from takt.formats.rail.names import station_index
from takt.formats.rail.rows import RailRow, RailTables
from takt.formats.rail.settings import Defaults, require_version
from takt.formats.rail.short_headways import headway_text
from takt.formats.sections import Sections
from takt.model.errors import InputError
from takt.model.numerals import spelled
from takt.model.railway.infrastructure import Infrastructure, Section, Station
from takt.model.railway.routes import shortest_route
from takt.model.table import Table

DIRECT = "direct"

Cells = dict[int, dict[str, str]]

# These are spelt anew, since the two files may differ in their decimal marks.
_GAPS = ("headway", "opposing_gap", "passing_gap", "track_gap", "arrival_gap", "reception", "expedition")
_NUMBERS = ("km", "latitude", "longitude", *_GAPS)
_SPELLERS: dict[str, Callable[[Any], str]] = {"headway": headway_text}
_KEYS = ("id", "from", "to", "via")


def read_amendment(path: str | PathLike[str]) -> Document:
    sections = Sections(lines := lines_of(read_input(Path(path)), Path(path)))
    for name in ("trains", "calls", "lines", "network"):
        if name in sections:
            raise InputError(f"an infrastructure file cannot have [{name}]", path, sections.line_of(name))
    second = document_of(sections)
    if not (second.settings or second.tables):
        raise InputError("an infrastructure file needs one of [railway], [stations], [sections] and [headways]", path)
    require_version(second.settings)
    return replace(second, notes=[*cut_notes(lines), *second.notes])


def rows_in(second: Document, name: str) -> Iterator[RailRow]:
    return RailTables(second.tables).rows(name, PLAN_LAYOUTS[name])


def amended(document: Document, second: Document) -> Document:
    """Further rules are added to the source's, but [headways] takes the place of its table."""
    own = {name: document.tables[name] for name in ("stations", "sections")}
    base, checks = read_infrastructure(RailTables(own), Defaults()), RailTables(second.tables)
    index = station_index(base.stations)
    rows = [(row, index.in_cell(row, "from").id, index.in_cell(row, "to").id) for row in rows_in(second, "sections")]
    # A row may stand for a stretch of several sections. As a section of its own, it is checked like any other.
    named = {frozenset(ends): default_section(ends[0], ends[1], row.source, Defaults()) for row, *ends in rows}
    stated = read_infrastructure(checks, Defaults(), replace(base, sections={**named, **base.sections}))
    numbers = {name: number for number, name in enumerate(base.stations)}
    stations = {}
    for row in rows_in(second, "stations"):
        name = index.find(row.text("id")).id
        stations[numbers[name]] = _cells(second.tables["stations"], row, stated.stations[name])
    tables = dict(document.tables)
    tables["stations"] = _overlaid(own["stations"], stations)
    tables["sections"] = _overlaid(own["sections"], _section_cells(second, rows, base, stated))
    for name, table in second.tables.items():
        if name not in own:
            tables[name] = _appended(table, tables[name]) if name in tables and name != "headways" else table
    return replace(
        document,
        settings={**document.settings, **second.settings},
        tables=tables,
        others={**document.others, **second.others},
        notes=[*document.notes, *second.notes, *checks.notes],
    )


def _section_cells(
    second: Document, rows: list[tuple[RailRow, str, str]], base: Infrastructure, stated: Infrastructure
) -> Cells:
    """Where stretches overlap, the shorter one counts."""
    numbers, stretches = {ends: number for number, ends in enumerate(base.sections)}, []
    for row, start, end in rows:
        via, is_section = row.text("via"), frozenset((start, end)) in numbers
        if via and is_section != (via.lower() == DIRECT):
            raise row.fault("via cannot change the paths of a .rail file; edit its [calls]")
        middle = [station_index(base.stations).find(via, row).id] if via and not is_section else []
        ways = (
            [[start, end]] if is_section else [shortest_route(numbers, *hop) for hop in pairwise([start, *middle, end])]
        )
        if not all(ways):
            raise row.fault(f"no sections lead from {start} to {end}")
        if row.text("km") and not is_section:
            raise row.fault(f"km is for one section, but there are several between {start} and {end}")
        parts = [numbers[frozenset(ends)] for way in ways for ends in pairwise(way)]
        stretches.append((parts, _cells(second.tables["sections"], row, stated.section(start, end))))
    cells: Cells = {}
    for parts, filled in sorted(stretches, key=lambda stretch: -len(stretch[0])):
        for part in parts:
            cells.setdefault(part, {}).update(filled)
    return cells


def _cells(table: Table, row: RailRow, parsed: Station | Section) -> dict[str, str]:
    filled = [name for name in table.columns if row.text(name) and name not in _KEYS]
    return {
        name: _SPELLERS.get(name, spelled)(getattr(parsed, name))
        if name in _NUMBERS and hasattr(parsed, name)
        else row.text(name)
        for name in filled
    }


def _overlaid(table: Table, cells: Mapping[int, Mapping[str, str]]) -> Table:
    columns = {name: list(table.texts(name)) for name in dict.fromkeys(name for row in cells.values() for name in row)}
    for row, filled in cells.items():
        for name, text in filled.items():
            columns[name][row] = text
    return table.with_columns(columns)


def _appended(table: Table, checked: Table) -> Table:
    """Both tables' rows. Only those of `table` can be at fault, so the others borrow its last line number."""
    columns = {name: table.texts(name) + checked.texts(name) for name in {**table.columns, **checked.columns}}
    return replace(table, columns=columns, lines=table.lines and [*table.lines, *[table.lines[-1]] * len(checked)])

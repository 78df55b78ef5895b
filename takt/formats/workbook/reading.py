"""A workbook as the lines of the text file with the same sections, each line knowing its sheet and row."""

import re
import warnings
from collections.abc import Iterator
from functools import partial
from itertools import dropwhile
from operator import not_

from openpyxl.utils import get_column_letter

from takt.formats.cells import quoted
from takt.formats.layouts import LAYOUTS, SETTINGS
from takt.formats.lines import Lines
from takt.formats.sections import setting_text
from takt.formats.tables import key_name
from takt.formats.totals import advise
from takt.formats.workbook.number_recovery import Rows, recover_calendars, recover_times
from takt.formats.workbook.package import MOST_BYTES_AT_ONCE, XlsxPackage
from takt.formats.workbook.values import Cell, ValuelessCell, cell_text
from takt.model.errors import InputError, SheetRow
from takt.model.limits import MAX_FILE_BYTES, MAX_FILE_LINES
from takt.model.railway.source import Source
from takt.model.table import shown
from takt.model.words import listed

_SECTIONS = {*SETTINGS, "demand", *(name for layouts in LAYOUTS.values() for name in layouts)}
_SECTION = re.compile(r"\[([^\[\]\n]++)\][\s;,]*+(?:#.*)?")
_NEEDS_QUOTES = re.compile(r'[;,"\n\t]|^[\[`]')
_KEY_HEADINGS = ("key", "keys", "setting", "settings", "parameter")


def sheet_names(content: bytes, file: str) -> set[str]:
    """The names of the sheets, without reading any."""
    return {key_name(tab.name) for tab in XlsxPackage(content, file).tabs}


def workbook_lines(content: bytes, file: str) -> Lines:
    package = XlsxPackage(content, file)
    sections = list(_sections(package))
    by_name = {key_name(name): rows for name, _, rows in sections}
    if not by_name.keys() & _SECTIONS:
        found = listed([shown(name) for name, _, _ in sections], 5) or "nothing"
        problem = "a workbook needs a sheet for each section, such as 'network' or 'railway'"
        raise InputError(f"{problem}, but this has {found}", file)
    is_railway = "network" not in by_name
    if is_railway:
        try:
            recover_calendars(by_name, file)
            recover_times(by_name, file)
        except InputError as error:
            last_rows = (last for rows in by_name.values() for last in rows[-1:])
            advise(error, ((place, str(next(filter(None, row), ""))) for place, row in last_rows))
            raise
    text_of = partial(cell_text, epoch=package.epoch, with_unit=is_railway)
    texts, numbers, size = list[str](), list[int](), 0
    for name, heading, rows in sections:
        spelt = ((place, [text_of(cell) for cell in row]) for place, row in rows if not _is_comment(row))
        body = _settings(spelt) if key_name(name) in SETTINGS else ((place, _row_text(row)) for place, row in spelt)
        texts.append(f"[{name}]")
        numbers.append(heading)
        for place, text in body:
            size += (row_size := len(text.encode()))
            _require_room(row_size, size, len(texts), file, place)
            texts.append(text)
            numbers.append(place)
    if hidden := [shown(tab.name) for tab in package.tabs if tab.is_hidden and key_name(tab.name) not in _SECTIONS]:
        warnings.warn(
            f"{Source(file)}: hidden sheets without a section's name are not used: {listed(hidden, 5)}", stacklevel=2
        )
    return Lines(file, texts, numbers)


def _require_room(row_size: int, size: int, rows: int, file: str, place: SheetRow) -> None:
    """Shared texts, formats and empty cells can make the text far longer than the file."""
    if row_size > MOST_BYTES_AT_ONCE:
        raise InputError(f"as text, the row is past the limit of {MOST_BYTES_AT_ONCE // 10**6} MB", file, place)
    if size > MAX_FILE_BYTES:
        raise InputError(f"as text, the workbook is past the limit of {MAX_FILE_BYTES // 10**6} MB", file)
    if rows >= MAX_FILE_LINES:
        raise InputError(f"the workbook is past the limit of {MAX_FILE_LINES:,} rows", file)


def _sections(package: XlsxPackage) -> Iterator[tuple[str, SheetRow, Rows]]:
    """Hiding only tidies a workbook, so a hidden sheet counts if it has a section's name."""
    for tab in package.tabs:
        is_section = key_name(tab.name) in _SECTIONS
        if tab.is_hidden and not is_section:
            continue
        rows = [(SheetRow(number, tab.name), row) for number, row in package.rows(tab).items()]
        if any(key_name(_section_in(row)) in SETTINGS for _, row in rows):
            yield from _sections_of_one_sheet(rows, package)
        elif any(not _is_comment(row) for _, row in rows):
            name = " ".join(re.sub(r"[\[\]]", " ", tab.name).split())
            yield name, rows[0][0], _usable(rows, package, is_section)


def _sections_of_one_sheet(rows: Rows, package: XlsxPackage) -> Iterator[tuple[str, SheetRow, Rows]]:
    """A text file that was opened in a spreadsheet, and saved as a workbook."""
    starts = [(index, name) for index, (_, row) in enumerate(rows) if (name := _section_in(row))]
    for (start, name), (stop, _) in zip(starts, [*starts[1:], (len(rows), "")], strict=True):
        yield name, rows[start][0], _usable(rows[start + 1 : stop], package, key_name(name) in _SECTIONS)


def _usable(rows: Rows, package: XlsxPackage, is_section: bool) -> Rows:
    """A cell without a value is a fault only where takt would use it."""
    for place, row in rows:
        for column, cell in enumerate(row):
            if isinstance(cell, ValuelessCell):
                if is_section and not _is_comment(row):
                    raise InputError(f"the cell {get_column_letter(column + 1)}{place} {cell}", package.file, place)
                row[column] = ""
    return [(place, row) for place, row in rows if any(row)]


def _section_in(row: list[Cell]) -> str:
    found = isinstance(row[0], str) and len(row) == 1 and _SECTION.fullmatch(row[0])
    return found[1].strip() if found else ""


def _is_comment(row: list[Cell]) -> bool:
    return isinstance(row[0], str) and row[0].startswith("#")


def _settings(rows: Iterator[tuple[SheetRow, list[str]]]) -> Iterator[tuple[SheetRow, str]]:
    """A key and its value stand side by side, under any title and header. Further cells are remarks."""
    has_begun = False
    for place, row in rows:
        key, *others = dropwhile(not_, row)
        value = others[1] if others[:1] == ["="] and others[1:] else "".join(others[:1])
        if "=" in key.rstrip("= "):
            yield place, " ".join(key.split())
        elif value and key_name(key) not in _KEY_HEADINGS:
            yield place, setting_text(" ".join(key.rstrip(":= ").split()), value)
        elif has_begun and not value and re.search(r"[\s;,]\d", key):
            # Perhaps a key and its value in one cell, which the reader of keys will tell.
            yield place, " ".join(key.split())
        else:
            continue
        has_begun = True


def _row_text(row: list[str]) -> str:
    return "; ".join(quoted(text) if _NEEDS_QUOTES.search(text) else text for text in row)

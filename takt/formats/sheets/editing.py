"""Changing a cell or removing a row, together with the rows that refer to it."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from takt.formats.sheets.sheet import LAYOUTS, Binder
from takt.formats.tables import key_name
from takt.model.errors import InputError
from takt.model.table import shown

MAX_CELL = 10_000

_ENDS = ("from", "to")
# By the table whose ids they hold: other tables, and their columns.
_REFERENCES: dict[str, dict[str, tuple[str, ...]]] = {
    "stations": dict.fromkeys(("calls", "stops", "transfers", "precedences", "connections", "slots"), ("station",))
    | dict.fromkeys(("sections", "headways", "journeys", "intervals"), _ENDS)
    | dict.fromkeys(("accepted", "closures"), ("station", *_ENDS))
    | {"turnarounds": ("station",)},
    "trains": {"calls": ("train",), "transfers": _ENDS, "requests": ("template", "back_template")}
    | dict.fromkeys(("precedences", "accepted"), ("first", "second")),
    "lines": dict.fromkeys(("stops", "slots", "journeys", "turnarounds"), ("line",)) | {"connections": _ENDS},
    "events": {"arcs": _ENDS},
}
# The rows that are part of a train or a line, and go with it.
_PARTS = {"trains": "calls", "lines": "stops"}


def cell_text(value: object) -> str:
    """As a reader would give it back."""
    text = unicodedata.normalize("NFC", " ".join(str(value).splitlines())).strip()
    if len(text) > MAX_CELL:
        raise InputError(f"a cell is limited to {MAX_CELL:,} characters")
    if any(unicodedata.category(letter) in ("Cc", "Cs") and letter != "\t" for letter in text):
        raise InputError("a cell cannot hold control characters")
    return text


def with_cell(binder: Binder, table: str, row: int, column: str, text: str) -> Binder:
    """A new id is also given to the cells that hold just the old one, and to the ids that are made of it."""
    _require_free(binder, table, row)
    sheet = binder.sheets[table]
    if column == "id" and table in _REFERENCES and text != (old := sheet.column("id")[row]):
        references = list(_referring(binder, table, row))
        if text in filter(None, sheet.column("id")):
            raise InputError(f"the id {shown(text)} is taken")
        if not text and any(rows for *_, rows in references):
            raise InputError(f"other tables refer to {shown(old)}, so it needs an id")
        for name, own, rows in references:
            binder = binder.with_sheet(name, binder.sheets[name].with_cells({each: {own: text} for each in rows}))
        if references and binder.kind == "railway":
            binder = _with_built_ids(binder, old, text, is_line=table == "lines")
    return binder.with_sheet(table, sheet.with_cells({row: {column: text}}))


def without_row(binder: Binder, table: str, row: int) -> Binder:
    _require_free(binder, table, row)
    for name, _, rows in list(_referring(binder, table, row)):
        if name == _PARTS.get(table):
            binder = binder.with_sheet(name, binder.sheets[name].without_rows(rows))
    return binder.with_sheet(table, binder.sheets[table].without_rows([row]))


def _require_free(binder: Binder, table: str, row: int) -> None:
    """The sheets hold the drawing's text, and would not notice another name."""
    if binder.drawing and table == "railway" and key_name(binder.sheets[table].rows[row][0]) == "drawing":
        raise InputError("the drawing cannot be changed here; open a file that names another")


def _with_built_ids(binder: Binder, old: str, new: str, *, is_line: bool) -> Binder:
    """Those of events and arcs, such as `RE1>.Olten.dep` and `transfer.Olten.RE1>.S2<`."""
    part = re.compile(rf"(?<![^.]){re.escape(old)}(?=[<>])" if is_line else rf"(?<=\.){re.escape(old)}(?![^.#])")
    renamed, sheet = partial(part.sub, lambda _: new), binder.sheets["concessions"]
    cells = {row: {"arc": renamed(arc)} for row, arc in enumerate(sheet.column("arc"))}
    timetable = tuple((renamed(event), time) for event, time in binder.timetable)
    return replace(binder.with_sheet("concessions", sheet.with_cells(cells)), timetable=timetable)


def _referring(binder: Binder, table: str, row: int) -> Iterator[tuple[str, str, list[int]]]:
    """Each table and column, with the rows that hold this row's id. A drawing has the last word on its own ids."""
    ids, known = binder.sheets[table].column("id"), LAYOUTS[binder.kind]
    if table in known and ids[row] and ids.count(ids[row]) == 1 and binder.kind != "drawing":
        for name, columns in _REFERENCES.get(table, {}).items():
            for column in columns if name in known else ():
                yield (
                    name,
                    column,
                    [each for each, text in enumerate(binder.sheets[name].column(column)) if text == ids[row]],
                )

"""The values of a table as cells for spreadsheets."""

from collections.abc import Iterable, Mapping

from takt.formats.cells import guarded, raw_csv_text
from takt.model.numerals import spelled
from takt.model.words import printable


def csv_table(fields: str, rows: Iterable[Mapping[str, object]]) -> str:
    """The `fields`, which spaces part, are the header and the keys of each row."""
    names = fields.split()
    return raw_csv_text([names, *([csv_cell(row[name]) for name in names] for row in rows)])


def csv_cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return spelled(value)
    text = " | ".join(value) if isinstance(value, list | tuple) else str(value)
    return guarded(printable(text).strip())

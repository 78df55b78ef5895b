"""From a reader's error to the cell that it is about."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from takt.formats.layouts import SETTINGS
from takt.formats.sheets.sheet import SheetSet
from takt.formats.sheets.writing import SheetText
from takt.model.errors import InputError

# As in "unknown event 'x' in the column 'to'", "has no arc 'x'" and "arc '7': upper 2 is below lower 3".
_NAMING = (r"in the column '(\w+)'", r"\b(?:no|the) (\w+) '", r"^(?:\w+ '.*?': )?(?:its |the )?(\w+)\b(?! ')")


@dataclass(frozen=True, kw_only=True)
class CellFault:
    """Why some `Sheets` describe no plan or network. `table`, `row` and `column` say where, as far as that is known."""

    message: str
    table: str | None = None
    row: int | None = None
    column: str | None = None


def located(error: InputError, sheet_set: SheetSet, text: SheetText) -> CellFault:
    if error.file != sheet_set.file or (place := text.row_on(error.line)) is None:
        return CellFault(message=error.message)
    name, row = place
    column = (
        "value" if name in SETTINGS else error.column or _named_column(error.message, sheet_set.sheets[name].columns)
    )
    return CellFault(message=error.message, table=name, row=row, column=column)


def _named_column(message: str, columns: Collection[str]) -> str | None:
    """The column that a message names, for the checks that do not state it."""
    names = (found[1] for pattern in _NAMING if (found := re.search(pattern, message)))
    return next(filter(columns.__contains__, names), None)

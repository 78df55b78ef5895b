"""Calendars and times of a plan that a spreadsheet took for plain numbers."""

from collections.abc import Collection, Iterator, Mapping

from takt.formats.layouts import PLAN_LAYOUTS
from takt.formats.workbook.values import DIGITS, Cell, Number, clock_text, style_of
from takt.model.errors import InputError, SheetRow

Rows = list[tuple[SheetRow, list[Cell]]]

_CLOCK_COLUMNS = ("arrival", "departure", "start", "end", "earliest", "latest", "back_earliest", "back_latest")
# One day, one week or two. Any other number of digits may be what is left of a longer calendar.
_USUAL_DAYS = (1, 7, 14)
_TOP_ROWS = 20
_MOST_DAYS = 7


def recover_calendars(sections: Mapping[str, Rows], file: str) -> None:
    """0111110 is stored as 111110, and gets its zeros back if the number of days is beyond doubt."""
    cells = list(_cells(sections, ("days",)))
    numbers = [(place, row, column, cell) for place, row, column in cells if isinstance(cell := row[column], Number)]
    texts = (cell for _, row, column in cells if isinstance(cell := row[column], str))
    stated = [len(digits) for text in texts if (digits := "".join(text.lstrip("'").split())).isdecimal()]
    stated += [width for *_, cell in numbers if (width := style_of(cell.format).width) > 1]
    days = max([*stated, *(len(f"{cell.value:.0f}") for *_, cell in numbers)], default=0)
    for place, row, column, cell in sorted(numbers, key=lambda each: each[3].value < 10**DIGITS):
        digits = f"{cell.value:.0f}"
        if len(digits) > DIGITS or not (stated or days in _USUAL_DAYS):
            loss = f"keeps only {DIGITS} digits" if len(digits) > DIGITS else "may have lost zeros at its start"
            problem = f"days is stored as a number, which {loss}; format the column as text, and type it again"
            raise InputError(problem, file, place)
        if cell.value.is_integer():
            row[column] = digits.zfill(days)


def recover_times(sections: Mapping[str, Rows], file: str) -> None:
    """A time that lost its format is a fraction of a day, but 6.25 may have been typed for 06:25."""
    bare = [
        (place, row, column, cell)
        for place, row, column in _cells(sections, _CLOCK_COLUMNS)
        if isinstance(cell := row[column], Number) and not any(style_of(cell.format)[:2])
    ]
    values = [cell.value for *_, cell in bare]
    are_days = all(0 <= value <= _MOST_DAYS for value in values) and any(round(value, 4) != value for value in values)
    for place, row, column, cell in bare:
        if are_days:
            row[column] = clock_text(cell.value, with_seconds=True)
        elif cell.format in ("0.00", "00.00"):
            row[column] = f"{cell.value:.2f}"
        else:
            problem = f"the time {cell.value:g} is stored as a plain number; type it as 06:30, or format it as a time"
            raise InputError(problem, file, place)


def _cells(sections: Mapping[str, Rows], names: Collection[str]) -> Iterator[tuple[SheetRow, list[Cell], int]]:
    """Where the cells of these columns stand."""
    for name in [name for name in sections if name in PLAN_LAYOUTS]:
        layout, rows = PLAN_LAYOUTS[name], sections[name]
        headings = [[isinstance(cell, str) and layout.known(cell) for cell in row] for _, row in rows[:_TOP_ROWS]]
        known = [len(set(row) - {None, False}) for row in headings]
        if any(known):
            header = known.index(max(known))
            columns = [column for column, heading in enumerate(headings[header]) if heading in names]
            for place, row in rows[header + 1 :]:
                if not str(row[0]).startswith("#"):
                    yield from ((place, row, column) for column in columns if column < len(row) and row[column])

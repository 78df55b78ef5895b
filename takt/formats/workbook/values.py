"""From what a cell stores to the text that its user would have typed."""

import re
import unicodedata
from contextlib import suppress
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

from openpyxl.utils.datetime import from_excel
from openpyxl.utils.escape import unescape

from takt.model.railway.calendar import DAY

# A spreadsheet keeps and shows no more, and beyond them stands the noise of its sums.
DIGITS = 15

_DECORATION = re.compile(r'"[^"]*+"|[\\_*].|\[(?![hms]++\])[^\]]*+\]|general')
_UNIT = re.compile(r"[0#.,]++ ?(min|sec|s|h)")
_UNWANTED = re.compile("[\0\ud800-\udfff]")
_LONGEST_FORMAT = 255
# A time past 24:00 may be shown as a date in January 1900.
_MOST_DAYS_OF_A_TIME = 8


class Number(NamedTuple):
    """`format` is the cell's number format, which alone tells a time or a date from a number."""

    value: float
    format: str


class ValuelessCell(str):
    """A cell with an error or an uncalculated formula. The text ends a sentence that says so."""


Cell = str | Number


class CellStyle(NamedTuple):
    """`width` is that of a format such as 0000000, and `unit` stands in one such as `0 "min"`."""

    has_date: bool
    has_time: bool
    has_seconds: bool
    width: int
    unit: str


def cell_of(value: object, format: str) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return Number(float(value), format)
    return _clean(str(value))


@lru_cache(maxsize=1_000)
def _clean(text: str) -> str:
    text = _UNWANTED.sub("", unescape(text)).replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text).strip()


@lru_cache(maxsize=1_000)
def style_of(format: str) -> CellStyle:
    first = format[:_LONGEST_FORMAT].lower().partition(";")[0]
    codes, unit = _DECORATION.sub("", first), _UNIT.fullmatch(re.sub(r'["\\]', "", first))
    has_time = "h" in codes or "s" in codes or "[m" in codes
    return CellStyle(
        has_date="d" in codes or "y" in codes or ("m" in codes and not has_time),
        has_time=has_time,
        has_seconds="s" in codes or "[m" in codes,
        width=len(codes) if codes and not codes.strip("0") else 0,
        unit=unit[1] if unit else "",
    )


def cell_text(cell: Cell, epoch: datetime, *, with_unit: bool) -> str:
    if isinstance(cell, str):
        return cell
    value, style = cell.value, style_of(cell.format)
    if style.has_date and value >= _MOST_DAYS_OF_A_TIME:
        with suppress(OverflowError, ValueError):
            return str(from_excel(value, epoch)).removesuffix(" 00:00:00")
    elif (style.has_time or style.has_date) and abs(value) < 10**DIGITS:
        return clock_text(value, with_seconds=style.has_seconds)
    text = f"{value + 0:.{DIGITS}g}"
    if with_unit and style.unit:
        return f"{text} {style.unit}"
    return text.zfill(style.width) if text.isdecimal() else text


def clock_text(days: float, *, with_seconds: bool) -> str:
    """Seconds that the cell does not show stay away: as a duration, 2:30 is as ambiguous here as in a text."""
    minutes, seconds = divmod(round(abs(days) * DAY), 60)
    sign = "-" * (days < 0)
    return f"{sign}{minutes // 60:02}:{minutes % 60:02}" + f":{seconds:02}" * bool(with_seconds or seconds)

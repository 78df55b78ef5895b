"""The parts of an .xlsx file, through openpyxl.

Its usual calls would not do: one builds every cell that a sheet declares, and the read-only one tells neither merged
cells nor formulas without a value. So this drives the parsers behind them.
"""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import cached_property
from typing import IO, Any, NamedTuple
from zipfile import ZipFile

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.styles.stylesheet import Stylesheet
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser
from openpyxl.xml.constants import ARC_STYLE
from openpyxl.xml.functions import fromstring

from takt.formats.archives import unpacked
from takt.formats.workbook.values import Cell, ValuelessCell, cell_of
from takt.model.errors import InputError, SheetRow
from takt.model.limits import MAX_COLUMNS, MAX_FILE_BYTES, MAX_SHEET_ROWS
from takt.model.table import shown

# Rows and texts are parsed one by one, but all else is held in memory whole.
MOST_BYTES_AT_ONCE = 8_000_000
_ROW_OR_TEXT = re.compile(rb"<(?:\w{1,20}:)?(?:row|si)[\s>/]")
_MOST_MERGED_CELLS = 5_000_000
_NO_VALUE = "has a formula, but no value was saved with it; open the workbook in a spreadsheet program and save it"
# Excel's own for dates and times in East Asian languages, which openpyxl does not list.
_EASTERN_FORMATS = dict.fromkeys((*range(27, 32), 36, *range(50, 59)), "yyyy-mm-dd") | {32: "h:mm", 33: "h:mm:ss"}


class Worksheet(NamedTuple):
    name: str
    is_hidden: bool
    part: str


class XlsxPackage:
    def __init__(self, content: bytes, file: str) -> None:
        self.file, self._letters = file, 0
        with self._parsing():
            self._reader: Any = ExcelReader(io.BytesIO(content), read_only=True, keep_links=False)
            self._reader.archive = _BoundedArchive(io.BytesIO(content))
            if sum(member.file_size for member in self._reader.archive.infolist()) > MAX_FILE_BYTES:
                raise _too_large()
            self._reader.read_manifest()
            self._reader.read_workbook()
            self.epoch: datetime = self._reader.wb.epoch
            self.tabs = [
                Worksheet(sheet.name, sheet.state != "visible", link.target)
                for sheet, link in self._reader.parser.find_sheets()
                if link.Type.endswith("/worksheet")
            ]

    def rows(self, tab: Worksheet) -> dict[int, list[Cell]]:
        """A sheet's rows with content, by number."""
        rows: dict[int, list[Cell]] = {}
        with self._parsing():
            parser = _Parser(self._reader.archive.open(tab.part), self._strings, data_only=True)
            for count, (number, cells) in enumerate(parser.parse()):
                if max(count + 1, number) > MAX_SHEET_ROWS:
                    raise InputError(f"the sheet {shown(tab.name)} is past the limit of {MAX_SHEET_ROWS:,} rows")
                if filled := self._filled(cells, SheetRow(number, tab.name)):
                    rows[number] = filled
            self._count(_fill_merged(rows, parser.merged_cells.mergeCell if parser.merged_cells else ()))
        return rows

    def _filled(self, cells: list[dict[str, Any]], place: SheetRow) -> list[Cell]:
        row: list[Cell] = []
        for cell in cells:
            value, column = cell["value"], cell["column"]
            self._count(len(value) if isinstance(value, str) else 0)
            if cell["data_type"] in ("e", "f"):
                content: Cell = ValuelessCell(f"has the error {shown(str(value))}" if value else _NO_VALUE)
            elif value is None or not (content := cell_of(value, self._formats.get(cell["style_id"], ""))):
                continue
            if column > MAX_COLUMNS:
                raise InputError(f"the row is past the limit of {MAX_COLUMNS} columns", line=place)
            row += [""] * (column - len(row))
            row[column - 1] = content
        return row

    def _count(self, letters: int) -> None:
        """Many cells may share one long text, which the file stores once."""
        self._letters += letters
        if self._letters > MAX_FILE_BYTES:
            raise InputError(f"as text, the workbook is past the limit of {MAX_FILE_BYTES // 10**6} MB")

    @cached_property
    def _strings(self) -> list[str]:
        self._reader.read_strings()
        return list(self._reader.shared_strings)

    @cached_property
    def _formats(self) -> dict[int, str]:
        """The number format of each style."""
        if ARC_STYLE not in self._reader.valid_files:
            return {}
        styles: Any = Stylesheet.from_tree(fromstring(self._reader.archive.read(ARC_STYLE)))
        codes = {**_EASTERN_FORMATS, **BUILTIN_FORMATS, **styles.custom_formats}
        return {number: codes.get(style.numFmtId, "") for number, style in enumerate(styles.cellXfs.xf)}

    @contextmanager
    def _parsing(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings():
                # About what it would lose in saving the workbook.
                warnings.filterwarnings("ignore", module="openpyxl")
                yield
        except InputError as error:
            raise InputError(error.message, self.file, error.line) from None
        except MemoryError:
            raise
        except Exception as error:  # openpyxl has no error of its own for a damaged file, and raises most kinds.
            raise InputError("the workbook is damaged or cut off; open it and save it as .xlsx", self.file) from error


def _too_large() -> InputError:
    return InputError(f"unpacked, the workbook is past the limit of {MAX_FILE_BYTES // 10**6} MB")


class _Parser(WorkSheetParser):  # type: ignore[misc]
    def parse_cell(self, element: Any) -> Any:
        cell = super().parse_cell(element)
        if cell["value"] is None and element.find(FORMULA_TAG) is not None:
            is_empty_text = element.get("t") == "str" and element.find(VALUE_TAG) is not None
            cell["data_type"] = "s" if is_empty_text else "f"
        return cell

    def parse_row(self, row: Any) -> Any:
        # A sheet that is formatted to its end would keep a million heights.
        self.row_dimensions.clear()
        return super().parse_row(row)


class _BoundedArchive(ZipFile):
    """Looks through each part before an XML parser gets it."""

    _unpacked_bytes = 0

    def read(self, name: Any, pwd: bytes | None = None) -> bytes:
        if self.getinfo(name).file_size > MOST_BYTES_AT_ONCE:
            raise InputError(f"the part {shown(name)} is past the limit of {MOST_BYTES_AT_ONCE // 10**6} MB")
        return super().read(name, pwd)

    def open(self, name: Any, *arguments: Any, **options: Any) -> IO[bytes]:
        if not isinstance(name, str):
            return super().open(name, *arguments, **options)
        self._unpacked_bytes += self.getinfo(name).file_size
        if self._unpacked_bytes > MAX_FILE_BYTES:
            raise _too_large()
        at_once, before = 0, b""
        for block in unpacked(self, name):
            # Without null bytes, the marks are the same in UTF-16.
            text = (overlap := before[-30:]) + block.replace(b"\0", b"")
            if b"<!DOCTYPE" in text:
                raise InputError("the workbook defines XML entities, which no spreadsheet program does")
            starts = [found.start() for found in _ROW_OR_TEXT.finditer(text)]
            at_once += (starts[0] if starts else len(text)) - len(overlap)
            if at_once > MOST_BYTES_AT_ONCE:
                raise InputError(f"a row or another part is past the limit of {MOST_BYTES_AT_ONCE // 10**6} MB")
            at_once, before = len(text) - starts[-1] if starts else at_once, text
        return super().open(name, *arguments, **options)


def _fill_merged(rows: dict[int, list[Cell]], ranges: Any) -> int:
    """A merged value holds for each of its cells, except in a row that has nothing else, such as a title's.

    Gives the number of letters that this adds.
    """
    last, cells, letters = max(rows, default=0), 0, 0
    for area in ranges:
        if (cells := cells + area.size["rows"] * area.size["columns"]) > _MOST_MERGED_CELLS:
            raise InputError(f"a sheet is past the limit of {_MOST_MERGED_CELLS:,} merged cells")
        top, left, right = rows.get(area.min_row, []), area.min_col - 1, min(area.max_col, MAX_COLUMNS)
        if left >= len(top) or not top[left]:
            continue
        numbers = range(area.min_row, min(area.max_row, last) + 1)
        for row in filter(None, map(rows.get, numbers)):
            if any(row[:left]) or any(row[right:]):
                row += [""] * (right - len(row))
                row[left:right] = [top[left]] * (right - left)
                letters += len(top[left]) * (right - left)
    return letters

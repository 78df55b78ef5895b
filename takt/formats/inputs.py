"""The input of the readers of sections: a text file or a workbook, told by its content."""

from pathlib import Path

from takt.formats.lines import Lines, split_lines, warn_of_lost_rows
from takt.formats.text import read_content, text_of

ZIP_MARK = b"PK\x03\x04"


def is_workbook(content: bytes) -> bool:
    """A zip archive has the names of its members in plain text."""
    return content.startswith(ZIP_MARK) and b"xl/workbook.xml" in content


def read_input(path: Path, *, quietly: bool = False) -> str | Lines:
    """The text of a text file, or the lines of a workbook. It is read once, since it may be a pipe."""
    if not is_workbook(content := read_content(path)):
        text = text_of(content, path, quietly=quietly)
        if not quietly:
            warn_of_lost_rows(text, path)
        return text
    # Only here, since openpyxl is slow to import.
    from takt.formats.workbook.reading import workbook_lines

    return workbook_lines(content, str(path))


def lines_of(content: str | Lines, path: Path) -> Lines:
    return split_lines(content, str(path)) if isinstance(content, str) else content

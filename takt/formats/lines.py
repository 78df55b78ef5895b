"""From a text to its lines of content, each with its number."""

import re
import warnings
from array import array
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import compress
from os import PathLike

from takt.formats.end_mark import MISSING, cut_note, lacks_end_mark
from takt.formats.text import read_text
from takt.model.errors import InputError
from takt.model.railway.source import Source

# Bare separators, or the fence around an example that was copied from a manual.
_EMPTY = re.compile(r'[\s;,]*+(?:"\s*+"(?:[\s;,]++|$))*+|```\w*+')
# A spreadsheet may put a comment in quotes; then no other cell of the row has content.
_COMMENT = re.compile(r'\s*+(?:#|"\s*+#(?:[^"]|"")*+"(?:[\s;,]|"")*+$)')
# Where the format has no comments, an id may begin with #. A line with no further cell is still no row.
_LONE_COMMENT = re.compile(r'\s*+"?#[^;,\t]*+[\s;,]*+$')
_ENDS_INSIDE_QUOTES = re.compile(r'(?:^|[;,\t]) *+"(?:[^"]|"")*+$')
_BEFORE_UNUSUAL_ROW = re.compile(r"\n(?!\w)")
_FIRST_COMMENTS = 100
# What a spreadsheet saves of a formula that failed, in English and German, with further cells after it.
_FAILED_FORMULA = re.compile(r"\n *+(#(?:N/A|NV|NAME\?|(?:REF|VALUE|DIV/0|NUM|NULL|SPILL|BEZUG|WERT|ZAHL)!)) *+[;,\t]")


@dataclass(frozen=True)
class Lines:
    """Lines that are neither empty nor comments. A quoted cell with line breaks makes several lines into one.

    `comments` holds the file's first comments with their numbers, since some formats put a header there.
    `unfinished` says that the last line has no line end, and `lacks_end` that takt's mark of the end is missing.
    """

    file: str
    texts: list[str]
    numbers: Sequence[int]
    comments: tuple[tuple[int, str], ...] = ()
    unfinished: bool = False
    lacks_end: bool = False

    def __len__(self) -> int:
        return len(self.texts)

    def part(self, start: int, stop: int | None = None) -> "Lines":
        unfinished = self.unfinished and (stop is None or stop >= len(self))
        return replace(self, texts=self.texts[start:stop], numbers=self.numbers[start:stop], unfinished=unfinished)

    def fault(self, row: int, message: str) -> InputError:
        return InputError(message, self.file, self.numbers[row])


def read_lines(path: str | PathLike[str]) -> Lines:
    warn_of_lost_rows(text := read_text(path), path)
    return split_lines(text, str(path))


def warn_of_lost_rows(text: str, path: str | PathLike[str]) -> None:
    """A row whose first cell is a spreadsheet's error looks like a comment."""
    if found := _FAILED_FORMULA.search(f"\n{text}"):
        source = Source(str(path), found.string.count("\n", 0, found.end()))
        problem = f"the row begins with a spreadsheet's error, {found[1]}, and so is skipped as a comment"
        warnings.warn(f"{source}: {problem}; mend its formula, and any others", stacklevel=2)


def cut_notes(lines: Lines) -> list[str]:
    return [cut_note(lines.file)] * lines.lacks_end


@contextmanager
def naming_cut(lines: Lines) -> Iterator[None]:
    """A file that is cut off often breaks some rule, whose message would not name the cause."""
    try:
        yield
    except InputError as error:
        if lines.lacks_end and error.file == lines.file and "cut off" not in error.message:
            error.message += f"{' Or' if error.message.endswith('?') else ';'} {MISSING}"
        raise


def split_lines(text: str, file: str, *, has_comments: bool = True) -> Lines:
    texts, comment = text.split("\n"), _COMMENT if has_comments else _LONE_COMMENT
    kept = [True] * len(texts)
    if '"' in text:
        _join_quoted(texts, kept, file, comment)
    comments = []
    for row in _unusual_rows(text):
        if kept[row] and comment.match(texts[row]):
            comments.append((row + 1, texts[row]))
            kept[row] = False
        elif _EMPTY.fullmatch(texts[row]):
            kept[row] = False
    numbers = array("i", compress(range(1, len(texts) + 1), kept))
    lacks_end = lacks_end_mark(comment for _, comment in comments)
    return Lines(file, list(compress(texts, kept)), numbers, tuple(comments[:_FIRST_COMMENTS]), kept[-1], lacks_end)


def _unusual_rows(text: str) -> Iterator[int]:
    """The rows that may be empty or comments: the first, and those that start with no letter or digit."""
    row = position = 0
    yield row
    for line_end in _BEFORE_UNUSUAL_ROW.finditer(text):
        row += text.count("\n", position, line_end.end())
        position = line_end.end()
        yield row


def _join_quoted(texts: list[str], kept: list[bool], file: str, comment: re.Pattern[str]) -> None:
    odd = iter([row for row, line in enumerate(texts) if line.count('"') % 2])
    for first in odd:
        if not comment.match(texts[first]) and _ENDS_INSIDE_QUOTES.search(texts[first]):
            last = next(odd, None)
            if last is None:
                raise InputError("a quote is opened and never closed; is the file cut off?", file, first + 1)
            texts[first] = "\n".join(texts[first : last + 1])
            kept[first + 1 : last + 1] = [False] * (last - first)

"""The one table reader: finds the header under any title, names the columns, and notices a cut-off row."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

from takt.formats.cells import separator_of, split_columns, split_rows, unquoted
from takt.formats.lines import Lines
from takt.model.errors import InputError, suggestion
from takt.model.network import Texts
from takt.model.numerals import spelled
from takt.model.table import Table, shown

# How far down a header is looked for, and how many lines decide on the separator.
_TOP_ROWS = 20
# Not 1.000, whose point may mark thousands, nor 1.23E+11, which has lost digits.
_RESPELT_ID = re.compile(r"^(?:\d{1,15}[.,]00?|\d(?:[.,]\d{1,4})?E\+0[0-4]|[０-９]{1,15})$", re.MULTILINE)


@dataclass(frozen=True)
class Layout:
    """The columns that a table is known to have, and the other names that they go by.

    A table with a `fixed` count needs no header: its columns stand in the order of `names`, and so do that many of
    them under a header that calls them something unknown. The `numbered` columns hold ids that are numbers, in which
    `12.0` is `12`.
    """

    item: str
    names: tuple[str, ...]
    required: tuple[str, ...]
    aliases: Mapping[str, str] = field(default_factory=dict)
    fixed: int = 0
    numbered: tuple[str, ...] = ()

    def known(self, heading: str) -> str | None:
        name = key_name(heading)
        return name if name in self.names else self.aliases.get(name)


def key_name(text: str) -> str:
    """The name of a column, key or section without the capitals, spaces and hyphens that people give it."""
    return re.sub(r"[\s_-]+", "_", text.strip().lower())


def read_table(lines: Lines, layout: Layout) -> Table:
    """The table in these lines. Known columns get the layout's names; others keep their own."""
    lines = _unwrapped(lines)
    header, header_line, separator, start = _header(lines, layout)
    body = lines.part(start)
    if layout.fixed:
        widths = [len(cells) for cells in split_rows(body.part(0, _TOP_ROWS), separator)]
        width = max([*widths, len(layout.required)]) if header else max(len(layout.names), *widths, 0)
        header += [""] * (min(width, len(layout.names)) - len(header))
    _refuse_cut_off(lines, start, separator, len(header))
    names = _column_names(header, layout, lines.file, header_line)
    columns = dict(zip(names, split_columns(body, separator, len(names)), strict=True))
    for heading, name in zip(header, names, strict=True):
        if not heading and name not in layout.required and not any(columns[name]):
            del columns[name]
        elif name in layout.numbered and _RESPELT_ID.search("\n".join(set(columns[name]))):
            columns[name] = [_RESPELT_ID.sub(_plain_id, text) for text in columns[name]]
    return Table(layout.item, columns, lines.file, body.numbers)


def _plain_id(found: re.Match[str]) -> str:
    return spelled(float(found[0].replace(",", ".")))


def _unwrapped(lines: Lines) -> Lines:
    """A spreadsheet that expects commas takes each line for one cell, and saves it in quotes or with commas after."""
    ends = [_unpadded(text) for text in lines.texts[:1] + lines.texts[-1:]]
    if not ends or ";" not in ends[-1]:
        return lines
    is_padded = lines.texts[0].endswith(",") and lines.texts[-1].endswith(",") and separator_of(ends) == ";"
    is_wrapped = all(unquoted(text) != text for text in ends)
    if not (is_padded or is_wrapped):
        return lines
    return replace(lines, texts=[unquoted(_unpadded(text)) for text in lines.texts])


def _unpadded(text: str) -> str:
    end = len(text)
    while text.endswith((",", " ", "\t", ',""'), 0, end):
        end -= 3 if text[end - 1] == '"' else 1
    return text[:end]


def _header(lines: Lines, layout: Layout) -> tuple[list[str], int | None, str, int]:
    """The header's cells and line number, the separator, and the first row of data."""
    top = lines.part(0, _TOP_ROWS)
    if layout.fixed:
        return _optional_header(top, layout)
    separators = [separator_of([text]) for text in top.texts]
    rows = [next(split_rows(top.part(row, row + 1), separator)) for row, separator in enumerate(separators)]
    # A title has fewer of the names than the header under it; a row of data ends the search.
    counts = [len({layout.known(cell) for cell in cells} - {None}) for cells in rows]
    end = next((row + 1 for row, cells in enumerate(rows) if sum(map(bool, cells)) > 2), len(rows))
    # Unless it was none: details of an export, or names for groups of columns.
    for row in range(end, len(rows)):
        if counts[row] > max(1, *counts[:end]) and set(map(layout.known, rows[row])) >= set(layout.required):
            end = row + 1
    if not any(counts[:end]):
        problem = f"the {layout.item}s have no header row such as '{'; '.join(layout.required)}'"
        raise lines.fault(0, problem) if lines else InputError(f"{problem}; is the file cut off?", lines.file)
    row = counts.index(max(counts[:end]))
    return rows[row], top.numbers[row], separators[row], row + 1


def _optional_header(top: Lines, layout: Layout) -> tuple[list[str], int | None, str, int]:
    separator = separator_of(top.texts)
    start = 0
    for row, cells in enumerate(split_rows(top, separator)):
        if set(map(layout.known, _without_hash(cells))) >= set(layout.required):
            return _without_hash(cells), top.numbers[row], separator, row + 1
        if any(cell[:1].isdigit() for cell in cells[:1]):
            break
    for cells in split_rows(top, separator):
        if _is_header(cells, layout):
            return _without_hash(cells), top.numbers[start], separator, start + 1
        filled = [cell for cell in cells if cell]
        is_title = len(filled) < min(3, len(layout.required)) and not "".join(filled[:1]).isdigit()
        if not is_title or start + 1 == len(top):
            break
        start += 1
    for number, text in reversed(top.comments):
        if not top or number < top.numbers[start]:
            cells = next(split_rows(Lines(top.file, [text], [number]), separator_of([text])))
            if _is_header(cells, layout) and sum(bool(layout.known(cell)) for cell in _without_hash(cells)) > 1:
                return _without_hash(cells), number, separator, start
    return [], None, separator, start


def _without_hash(cells: Sequence[str]) -> list[str]:
    return [cell.removeprefix("#").strip() for cell in cells]


def _is_header(cells: Sequence[str], layout: Layout) -> bool:
    words = [cell for cell in _without_hash(cells) if cell]
    if len(words) < 2 or any(word.lstrip("+-")[:1].isdigit() for word in words):
        return False
    known = sum(bool(layout.known(word)) for word in words)
    return known > 1 or len(words) >= len(layout.required) > 2 or bool(known and len(words) == len(layout.names))


def _column_names(header: Sequence[str], layout: Layout, file: str, line: int | None) -> list[str]:
    known = [layout.known(heading) for heading in header]
    names = []
    for index, (heading, name) in enumerate(zip(header, known, strict=True)):
        by_position = index < layout.fixed or (layout.fixed and not heading and index < len(layout.names))
        if name is None and by_position and layout.names[index] not in known:
            name = layout.names[index]
        name = name or heading or f"column {index + 1}"
        if name in names:
            raise InputError(f"the {layout.item}s have the column {shown(name)} twice", file, line)
        names.append(name)
    for name in layout.required:
        if name not in names:
            near = suggestion(name, set(names) - set(layout.names)).replace("did you mean", "is it")
            raise InputError(f"the {layout.item}s lack the column '{name}'{near}", file, line)
    return names


def _refuse_cut_off(lines: Lines, start: int, separator: str, width: int) -> None:
    """A file is taken for cut off if it stops, without a line end, in a header or short of the rows before."""
    if not (lines and lines.unfinished):
        return
    counts = [min(text.count(separator) + 1, width) for text in lines.texts[max(start, len(lines) - _TOP_ROWS) :]]
    if not counts or counts[-1] < min(counts[:-1], default=0):
        raise lines.fault(-1, "the file seems cut off in this line; if the line is whole, end it with a line break")


class KeptRows(tuple[Texts, ...]):
    """A header and its rows. They remember their `file`, and the `lines` of the rows, so that a fault can be placed."""

    file: str | None = None
    lines: Sequence[int] = ()

    @classmethod
    def of(cls, rows: Iterable[Texts], file: str | None, lines: Sequence[int]) -> Self:
        kept = cls(rows)
        kept.file, kept.lines = file, lines
        return kept

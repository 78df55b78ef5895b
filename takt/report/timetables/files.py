"""A book of timetables as files: one page with everything, its tables, and each picture by itself."""

import re
from collections.abc import Mapping

from takt.model.words import printable
from takt.report.pages.csv_cells import csv_table
from takt.report.pages.rendering import rendered
from takt.report.timetables.book import TimetableBook
from takt.report.timetables.tables import arrival_text

PAGE = "timetables.html"


def book_files(book: TimetableBook, verdict: str) -> dict[str, str]:
    """The text of each file, by its path within the folder."""
    files = {
        PAGE: rendered("timetables.html", title=book.service.name or "Timetables", book=book, verdict=verdict),
        "lines.csv": csv_table(
            "line course station arrival departure stops every platform section_track note",
            (row for directions in book.lines.values() for direction in directions for row in direction.rows),
        ),
        "departures.csv": csv_table(
            "station departure line to via every platform note", (row for board in book.boards for row in board.rows)
        ),
    }
    if book.charted:
        files["occupation.csv"] = csv_table("station platform from until trains kind every", book.stays)
    pictures = [("clocks", board.name, board.clock) for board in book.boards]
    pictures += [("diagrams", diagram.name, diagram.picture) for diagram in book.diagrams]
    pictures += [("charts", chart.name, chart.picture) for chart in book.charts]
    for folder, name, picture in pictures:
        # In small letters, since some systems do not tell capitals from them.
        stem = f"{folder}/{folder[:-1]}-" + re.sub(r"\W+", "-", name.lower()).strip("-")[:50]
        while f"{stem}.svg" in files:
            stem += "_"
        files[f"{stem}.svg"] = picture
    return files


def book_text(book: TimetableBook) -> str:
    """The book's tables, for a terminal."""
    blocks = []
    for direction in (each for directions in book.lines.values() for each in directions):
        rows = [[arrival_text(row), row["departure"], row["station"], *_remarks(row)] for row in direction.rows]
        blocks.append(_block(f"{direction.heading}, {direction.every}", rows))
    for board in book.boards:
        rows = []
        for row in board.rows:
            platform, note = _remarks(row)
            rest = "; ".join(filter(None, [f"via {row['via']}" if row["via"] else "", note]))
            rows.append([row["departure"], row["line"], row["to"], platform, rest])
        blocks.append(_block(f"Departures from {board.name}, {board.every}", rows))
    return "\n".join(blocks)


def _remarks(row: Mapping[str, object]) -> tuple[str, str]:
    return f"platform {row['platform']}" if row["platform"] else "", str(row["note"])


def _block(heading: str, rows: list[list[object]]) -> str:
    """A column without any text takes no room."""
    rows = list(map(list, zip(*filter(any, zip(*rows, strict=True)), strict=True)))
    widths = [max(len(str(cell)) for cell in column) for column in zip(*rows, strict=True)]
    lines = ["  " + "  ".join(map(str.ljust, map(str, row), widths)).rstrip() for row in rows]
    return "".join(f"{printable(line)}\n" for line in [heading, *lines])

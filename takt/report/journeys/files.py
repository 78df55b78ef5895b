"""The files of `takt journeys`: a page, its heat maps, and tables for spreadsheets."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from takt.formats.cells import raw_csv_text
from takt.model.results.journeys import FIGURES, JourneyMatrix
from takt.report.journeys.chapter import JourneyChapter
from takt.report.journeys.rows import Columns, change_columns, pair_columns, plain, station_columns
from takt.report.pages.csv_cells import csv_cell
from takt.report.pages.rendering import rendered

PAGE, PAIRS = "journeys.html", "journeys.csv"
OF_CHANGES = ("changes.csv", "station_changes.csv", "changes.svg")
FILES = (PAGE, PAIRS, *(f"{figure}.{ending}" for figure in FIGURES for ending in ("csv", "svg")), *OF_CHANGES)


def journey_files(chapter: JourneyChapter, title: str, verdict: str) -> Iterator[tuple[str, str]]:
    """The name and the text of each. Those `OF_CHANGES` come only with a base."""
    matrix = chapter.matrix
    yield PAGE, rendered("journeys-page.html", title=title, verdict=verdict, journeys=chapter)
    yield PAIRS, pairs_csv(matrix)
    for figure in FIGURES:
        rows = plain(getattr(matrix, figure))
        columns = dict(zip(matrix.stations, zip(*rows, strict=True), strict=True))
        yield f"{figure}.csv", _csv_text(["origin", *columns], [matrix.stations, *columns.values()])
        yield f"{figure}.svg", chapter.pictures.of_figure(figure)
    if (changes := chapter.changes) is not None:
        yield "changes.csv", _table(change_columns(changes, changes.differs.nonzero()))
        yield "station_changes.csv", _table(station_columns(changes))
        yield "changes.svg", chapter.change_picture


def pairs_csv(matrix: JourneyMatrix) -> str:
    """A pair without a journey has empty cells."""
    return _table(pair_columns(matrix, np.nonzero(matrix.connected | matrix.unreachable)))


def _table(columns: Columns) -> str:
    return _csv_text(list(columns), list(columns.values()))


def _csv_text(header: Sequence[str], columns: Sequence[Sequence[object]]) -> str:
    cell = lru_cache(maxsize=None)(csv_cell)
    return raw_csv_text([map(cell, header)]) + raw_csv_text(zip(*(map(cell, each) for each in columns), strict=True))

"""`running_time_supplement` and `buffer`, from [railway], [lines] and [sections]; and a section's `time_saving`."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from math import ceil
from typing import NamedTuple, TypeVar

from takt.formats.rail.durations import SECONDS, parse_share
from takt.formats.rail.infrastructure import SECTIONS
from takt.formats.rail.lines import LINES, STOPS
from takt.formats.rail.rows import RailRow, RailTables
from takt.formats.rail.settings import Defaults
from takt.model.railway.infrastructure import Infrastructure
from takt.model.railway.lines import Course, Line, Span, Visit
from takt.model.railway.source import Source

SUPPLEMENT = "running_time_supplement"

Amount = TypeVar("Amount", int, Fraction)


class _Cells(NamedTuple):
    supplement: Fraction | None = None
    buffer: int | None = None


class Margins:
    """A cell replaces the railway's value. Where a line and a section both have one, the larger counts.

    Supplemented runs are rounded up to a `step` of so many seconds. Without one, only the buffers are applied.
    """

    def __init__(
        self, tables: RailTables, infrastructure: Infrastructure, defaults: Defaults, step: int | None
    ) -> None:
        self._tables, self._defaults, self._step = tables, defaults, step
        self._of_line = {row.source: _cells(row) for row in tables.rows("lines", LINES)}
        by_source = {row.source: _cells(row) for row in tables.rows("sections", SECTIONS)}
        self._of_section = {
            ends: by_source.get(each.source, _Cells()) for ends, each in infrastructure.sections.items()
        }
        cells = [*self._of_line.values(), *self._of_section.values()]
        self.has_supplement = bool(defaults.running_time_supplement or any(each.supplement for each in cells))
        self._has_buffer = bool(defaults.buffer or any(each.buffer for each in cells))
        self._savings = {ends: at.time_saving for ends, at in infrastructure.sections.items() if at.time_saving}

    def applied(self, lines: Mapping[str, Line]) -> dict[str, Line]:
        if not (self._has_buffer or self._savings or (self.has_supplement and self._step)):
            return dict(lines)
        rows: dict[Source | None, RailRow] = {row.source: row for row in self._tables.rows("stops", STOPS)}

        def course(line: Line, old: Course) -> Course:
            cells, limits = (
                self._of_line.get(line.source, _Cells()),
                ["max_run", *["back_max_run"] * (old is line.back)],
            )
            limited = {visit.run_source for visit in old.visits if _states(rows.get(visit.run_source), limits)}
            return replace(old, visits=(old.visits[0], *self._visits(old, cells, limited)))

        return {
            name: replace(line, out=course(line, line.out), back=line.back and course(line, line.back))
            for name, line in lines.items()
        }

    def _visits(self, course: Course, line: _Cells, limited: set[Source | None]) -> Iterator[Visit]:
        """A longest run that its row states gives way only as far as it must. Any other keeps its reserve."""
        for before, visit in pairwise(course.visits):
            section, run = self._of_section[frozenset((before.station, visit.station))], visit.run
            share = _larger(line.supplement, section.supplement, self._defaults.running_time_supplement)
            if share and self._step:
                least = ceil(run.least * (1 + share) / self._step) * self._step
                run = Span(least, max(least, run.most) if visit.run_source in limited else least + run.most - run.least)
            buffer = _larger(line.buffer, section.buffer, self._defaults.buffer)
            # A train need not use the saving, and a run that is no longer than it gets none.
            saving = self._savings.get(frozenset((before.station, visit.station)), 0)
            faster = run._replace(least=run.least - saving * (visit.run.least > saving))
            yield replace(visit, run=faster, buffer=buffer, supplement=run.least - visit.run.least)


def _cells(row: RailRow) -> _Cells:
    return _Cells(row.parsed(SUPPLEMENT, parse_share), row.duration("buffer", SECONDS))


def _states(row: RailRow | None, columns: list[str]) -> bool:
    return row is not None and any(map(row.text, columns))


def _larger(of_line: Amount | None, of_section: Amount | None, of_railway: Amount) -> Amount:
    return max((each for each in (of_line, of_section) if each is not None), default=of_railway)

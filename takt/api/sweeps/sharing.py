"""What one row of a sweep can take from the others."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from statistics import fmean

from takt.api.sweeps.grid import Point
from takt.model.arc_types import RELAXABLE
from takt.model.network import Ints, Network, Texts
from takt.model.results.sweep import SweepRowRecord
from takt.verify.open_arcs import Candidate, OpenArcs, with_best_timetable

_ROWS_FOR_HINTS = 3
# In a grid of thousands of rows, trying every timetable on every row would take longer than the search.
_MOST_TIMETABLES = 64


def answers(source: Point, row_state: SweepRowRecord, other: Point) -> bool:
    """Whether a row's result is also that of another row."""
    result = row_state.extraction
    if result.status == "feasible":
        return source.at_most(other)
    if result.status != "unresolvable" or not row_state.finished or source.network != other.network:
        return False
    # A conflict of the remainder may hold arcs that a threshold moves.
    reason = result.remainder_conflict
    return reason is None or not reason.network.arc_columns.of_type(*RELAXABLE).any()


def hints_for(point: Point, row_states: Mapping[Point, SweepRowRecord]) -> list[Texts]:
    """Cores to try first: the small ones of the nearest rows that have any finding."""
    others = [row_states[other] for other in _nearest_first(point, row_states) if other != point]
    nearest = [row_state for row_state in others if row_state.extraction.status != "unknown"][:_ROWS_FOR_HINTS]
    return list(dict.fromkeys(sorted((core for row_state in nearest for core in _small_cores(row_state)), key=len)))


class SharedTimetables:
    """Each network's start and the timetables of its rows, of which any may be the best for another row."""

    def __init__(
        self,
        networks: Mapping[str, Network],
        starts: Mapping[str, Ints | None],
        row_states: Mapping[Point, SweepRowRecord],
    ) -> None:
        self._networks, self._row_states = networks, row_states
        self._starts = {
            name: [] if times is None else [Candidate(networks[name], times)] for name, times in starts.items()
        }
        self._by_row: dict[Point, tuple[SweepRowRecord, Candidate]] = {}

    def start_for(self, point: Point) -> Ints | None:
        """The times that leave the fewest arcs open in this row; among equals its own, or else the nearest row's."""
        rows = _nearest_first(point, self._rows_with_timetable(point.network))[:_MOST_TIMETABLES]
        open_arcs = OpenArcs(self._networks[point.network], self._row_states[point].extraction)
        best = open_arcs.best([*map(self._candidate, rows), *self._starts[point.network]])
        return None if best is None else best.times

    def for_unfinished_rows(self) -> list[tuple[Point, SweepRowRecord]]:
        """Each with the best timetable that the sweep has met, whether or not it has had a turn."""
        improved = []
        for name, network in self._networks.items():
            unfinished = [
                at for at, row_state in self._row_states.items() if at.network == name and not row_state.finished
            ]
            rows = self._rows_with_timetable(name) if unfinished else []
            candidates = [*map(self._candidate, rows[:: 1 + len(rows) // _MOST_TIMETABLES]), *self._starts[name]]
            for point in unfinished if candidates else ():
                row_state = self._row_states[point]
                extraction = with_best_timetable(row_state.extraction, network, candidates)
                resumed = row_state.resumed and not extraction.complete
                improved.append((point, replace(row_state, extraction=extraction, resumed=resumed)))
        return improved

    def _rows_with_timetable(self, network: str) -> list[Point]:
        rows = self._row_states.items()
        return [point for point, row_state in rows if point.network == network and row_state.extraction.timetable]

    def _candidate(self, point: Point) -> Candidate:
        row_state = self._row_states[point]
        if point not in self._by_row or self._by_row[point][0] is not row_state:
            network = self._networks[point.network]
            self._by_row[point] = row_state, Candidate.of(network, row_state.extraction.timetable or {})
        return self._by_row[point][1]


def _nearest_first(point: Point, others: Iterable[Point]) -> list[Point]:
    same_network = (other for other in others if other.network == point.network)
    return sorted(same_network, key=lambda other: (point.distance(other), other.minutes))


def _small_cores(row_state: SweepRowRecord) -> list[Texts]:
    """Even a conflict of middling size would crowd out the smaller ones that a lower threshold brings."""
    cores = [conflict.core for conflict in row_state.extraction.conflicts]
    sizes = [len(core) for core in cores]
    most = max(min(sizes), 0.65 * fmean(sizes)) if sizes else 0
    return [core for core in cores if len(core) <= most]

"""The best timetable of an extraction, and the arcs that it leaves open: those it breaks outside the conflicts."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np

from takt.model.earlier_times import own_shift
from takt.model.network import Ints, Mask, Network, plain_times
from takt.model.results.extraction import ExtractionRecord
from takt.verify.timetable import relaxable_arcs, rules_of, unresolvable_rules


class Candidate:
    """A whole timetable of a network, with its `times` by event row."""

    def __init__(self, network: Network, times: Ints) -> None:
        self._ids = network.event_columns.id
        self.times = times % network.event_columns.period

    @classmethod
    def of(cls, network: Network, timetable: Mapping[str, int]) -> Self:
        return cls(network, np.array([timetable[event] for event in network.event_columns.id], dtype=np.int64))

    @cached_property
    def timetable(self) -> dict[str, int]:
        return dict(zip(self._ids, plain_times(self.times).tolist(), strict=True))


class OpenArcs:
    """Judges timetables by the arcs that an extraction has left, with the checker's arithmetic and not the search's."""

    def __init__(self, network: Network, extraction: ExtractionRecord) -> None:
        self._rules, self._rigid = rules_of(network, extraction.thresholds), ~relaxable_arcs(network)
        self._left = np.ones_like(self._rigid)
        if extraction.status == "unresolvable":
            self._rules, self._left = unresolvable_rules(network, self._rules)
        position = network.arc_columns.position
        self._left[[position[arc] for conflict in extraction.conflicts for arc in conflict.arcs]] = False

    def under(self, times: Ints) -> Mask:
        return self._rules.broken(times) & self._left

    def best(self, candidates: Iterable[Candidate]) -> Candidate | None:
        """The first with the fewest open arcs and, among those, the fewest that cannot be relaxed."""

        def counts(candidate: Candidate) -> tuple[int, int]:
            broken = self.under(candidate.times)
            return int(broken.sum()), int(broken[self._rigid].sum())

        return min(candidates, key=counts, default=None)


def with_best_timetable(
    extraction: ExtractionRecord, network: Network, candidates: Iterable[Candidate]
) -> ExtractionRecord:
    """The extraction with the best of its own timetable and these. One that leaves no arc open completes it."""
    if extraction.complete:
        return extraction
    judge = OpenArcs(network, extraction)
    own = [] if extraction.timetable is None else [Candidate.of(network, extraction.timetable)]
    if (best := judge.best([*own, *candidates])) is None:
        return extraction
    open_arcs = tuple(network.arc_columns.id[row] for row in np.flatnonzero(judge.under(best.times)).tolist())
    result = replace(extraction, timetable=best.timetable, open_arcs=open_arcs, broken_arcs=len(open_arcs))
    result = replace(result, shift=own_shift(network, best.timetable))
    if open_arcs or extraction.remainder_conflict is not None:
        return replace(result, _network=network)
    status = result.status if result.conflicts else "feasible"
    return replace(result, status=status, complete=True, witness=best.timetable, _network=None)

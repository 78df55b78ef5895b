"""In which row of a series a conflict vanishes, found by testing its own small network at the other thresholds."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from takt.model.links import MODULUS, SIGN, Graph, graph_of
from takt.model.network import Network
from takt.model.results.conflict import ConflictRecord
from takt.model.results.extraction import ExtractionRecord
from takt.model.thresholds import relaxed
from takt.mus.session import Session
from takt.solvers.settings import Settings


class ConflictTracker:
    """A conflict's core is infeasible in the rows up to `last`, and feasible in those from `gone` on."""

    def __init__(self, network: Network, rows: Sequence[ExtractionRecord], listings: dict[int, ConflictRecord]) -> None:
        self._network, self._rows = network, rows
        self.listed = frozenset(listings)
        self.last = max(listings)
        self.conflict = listings[self.last]
        self.gone = next((index for index, row in enumerate(rows) if row.status == "feasible"), len(rows))

    def narrow(self, settings: Settings | None) -> None:
        """Close the gap between `last` and `gone`. Without `settings`, only as far as arithmetic tells."""
        if self.last + 1 >= self.gone:
            return
        core = self._network.subnetwork(self.conflict.core)
        index = self.last + 1  # Most conflicts are listed until they vanish.
        while self.last < index < self.gone:
            thresholds = self._rows[index].thresholds
            by_arc = {arc: minutes for arc, minutes in thresholds.arcs.items() if arc in self.conflict.core}
            graph = graph_of(relaxed(core, replace(thresholds, arcs=by_arc)))
            is_feasible = cycle_closes(graph)
            if is_feasible is None and settings is not None and not settings.is_over():
                is_feasible = _searched(graph, settings)
            if is_feasible is None:
                return
            self.last, self.gone = (self.last, index) if is_feasible else (index, self.gone)
            index = (self.last + self.gone) // 2


def trackers_of(network: Network, rows: Sequence[ExtractionRecord]) -> list[ConflictTracker]:
    """A tracker for each distinct core that the rows, in rising order, list."""
    listings: defaultdict[tuple[str, ...], dict[int, ConflictRecord]] = defaultdict(dict)
    for index, row in enumerate(rows):
        for conflict in filter(None, [row.remainder_conflict, *row.conflicts]):
            listings[conflict.core][index] = conflict
    return [ConflictTracker(network, rows, listing) for listing in listings.values()]


def cycle_closes(graph: Graph) -> bool | None:
    """Whether a connected graph that is one cycle of differences has a timetable; None for any other."""
    if graph.guards is not None:
        return None
    links = graph.links.tolist()
    modulus = links[0][MODULUS]
    at = defaultdict(list)
    for row, (tail, head, *_) in enumerate(links):
        at[tail].append(row)
        at[head].append(row)
    if any(len(rows) != 2 for rows in at.values()) or any(x[SIGN] != 1 or x[MODULUS] != modulus for x in links):
        return None
    row, node, least, play = 0, links[0][0], 0, 0
    for _ in links:
        tail, head, _, lower, span, _ = links[row]
        least += lower if tail == node else -lower - span
        play += span
        node = head if tail == node else tail
        row = sum(at[node]) - row
    return bool(-least % modulus <= play)


def _searched(graph: Graph, settings: Settings) -> bool | None:
    session = Session(graph, replace(settings, jobs=1), None)
    collector = session.collector(np.ones(len(graph.links), dtype=np.bool_), first_only=True)
    with session:
        session.fill(collector, "Following")
    if session.interrupted:
        raise KeyboardInterrupt
    return False if collector.conflicts else collector.complete or None

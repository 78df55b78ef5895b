"""Searching near a railway's [times]: most directions are held to theirs, so that only a small part is searched.

A conflict that rests on a held time releases that direction. One that does not is a conflict of the network.
"""

from dataclasses import replace
from itertools import count, islice

import numpy as np

from takt.model.guards import CHOICE, LAST
from takt.model.links import HEAD, MODULUS, Graph, graph_of
from takt.model.network import NO_TIME, ZERO, Ints, Mask, Network
from takt.model.pins import pinned
from takt.model.statistics import Statistics, summed
from takt.mus.session import Session
from takt.mus.task import FoundConflict
from takt.solvers.search_params import REPAIR_PARAMS

# After so much work in a round, the directions in the way are released without a proof that they must be.
_WORK_A_ROUND = 600_000


class HeldLines:
    """`network` is the given one with a last arc for each event that has a time of its own, which pins it to `start`.

    A search ends with `times` by event of the given network, or with a `conflict` of that network, or with neither.
    """

    def __init__(self, network: Network, start: Ints) -> None:
        self._arcs, self._events = len(network.arcs), len(network.events)
        events = network.event_columns
        self._pins = np.flatnonzero((events.time != NO_TIME) & (np.array(events.id) != ZERO))
        self.network = pinned(network, self._pins, start)
        self._direction = np.unique(self.network.event_columns.line, return_inverse=True)[1]
        self._is_released = np.zeros(self._direction.max() + 1, dtype=np.bool_)
        self.start = np.pad(start, (0, len(self.network.events) - self._events))
        self.times: Ints | None = None
        self.conflict: FoundConflict | None = None
        self.statistics = Statistics()

    def hardened(self, graph: Graph) -> Graph:
        """A graph of `network` whose pins hold over the whole period, so that a reduction merges their events."""
        links = graph.links.copy()
        links[self._arcs :, MODULUS] = graph.period
        return replace(graph, links=links)

    def search(
        self,
        session: Session,
        stage: str,
        *,
        present: Mask | None = None,
        graph: Graph | None = None,
        rounds: int | None = None,
    ) -> None:
        """Among the `present` arcs of a `graph` of `network`. Each round releases some directions, for good."""
        graph = self.hardened(graph or graph_of(self.network))
        start, work = graph.with_tracks(self.start), _WORK_A_ROUND
        for _ in islice(count(), rounds):
            rows = self.part(graph, present)
            collector = session.collector(rows, first_only=True)
            collector.redirect(graph=graph, times=start, most_work=work, params=REPAIR_PARAMS)
            session.fill(collector, stage)
            self.statistics = summed([self.statistics, collector.statistics])
            if collector.conflicts:
                core = collector.conflicts[0].core
                if not self._release(graph, core[core >= self._arcs]):
                    self.conflict = collector.conflicts[0]
                    return
            elif collector.complete and collector.best is not None:
                self.times = collector.best[: self._events]
                return
            elif collector.best is None or not self._release(graph, rows & graph.broken(collector.best)):
                work *= 2

    def _release(self, graph: Graph, rows: Ints | Mask) -> bool:
        """Let go of the directions at the ends of these links, and say whether any of them was held."""
        directions = np.intersect1d(self._direction[graph.links[rows, : HEAD + 1]], self._direction[self._pins])
        was_held = not self._is_released[directions].all()
        self._is_released[directions] = True
        return was_held

    def part(self, graph: Graph, present: Mask | None = None) -> Mask:
        """The `present` links that are broken or can break while the held directions stay, and the pins on those."""
        is_free = np.ones(graph.nodes, dtype=np.bool_)
        is_free[self._pins] = self._is_released[self._direction[self._pins]]
        is_free[graph.anchor] = False
        present = np.ones(self._arcs, dtype=np.bool_) if present is None else present
        present, times = np.pad(present, (0, len(self._pins))), graph.with_tracks(self.start)
        kept = present & (is_free[graph.links[:, : HEAD + 1]].any(axis=1) | graph.broken(times))
        if graph.guards is not None:
            guarded, table = np.flatnonzero(graph.guarded & present), graph.guards.table
            kept[guarded] |= is_free[table[guarded, LAST : LAST + 2]].any(axis=1)
            # A held train may still change its track, and so may those that it is there with.
            clashing, is_near = graph.clashing(times, guarded), np.zeros(graph.nodes, dtype=np.bool_)
            is_near[table[guarded[kept[guarded]], CHOICE : CHOICE + 2]] = True
            pairs = table[clashing, CHOICE : CHOICE + 2]
            while (is_near[pairs[:, 0]] != is_near[pairs[:, 1]]).any():
                is_near[pairs[is_near[pairs].any(axis=1)]] = True
            kept[clashing] |= is_near[pairs[:, 0]]
        is_touched = np.zeros(graph.nodes, dtype=np.bool_)
        is_touched[graph.part(np.flatnonzero(kept))[1]] = True
        kept[self._arcs :] = (is_touched & ~is_free)[self._pins]
        return kept

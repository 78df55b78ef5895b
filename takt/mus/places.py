"""Looking for conflicts at the places where repair keeps breaking links."""

from collections.abc import Iterator

import numpy as np

from takt.mus.depth import Depth
from takt.mus.narrow import conflict_in, stuck
from takt.mus.regions import Regions
from takt.pen.network import Ints
from takt.search.links import HEAD, TAIL
from takt.search.repair import Draft, Repair

# Several conflicts are sought at one place, since the first is often not the smallest.
_TRIES_A_PLACE = 2


class Places:
    """One look at the links that a repair of `draft` breaks now."""

    def __init__(self, draft: Draft, repair: Repair, depth: Depth) -> None:
        self._draft, self._repair, self._depth = draft, repair, depth

    def conflicts(self, known: list[Ints]) -> Iterator[Ints]:
        """Minimal conflicts away from the `known` ones, at the heaviest links first. They may overlap."""
        draft, repair, depth = self._draft, self._repair, self._depth
        ends = draft.graph.links[:, [TAIL, HEAD]]
        tries = np.zeros(draft.graph.nodes, dtype=np.int64)
        for rows in known:
            tries[ends[rows]] += 1
        regions, broken = Regions(repair), repair.broken
        seen = np.zeros(len(repair.kernel.links), dtype=np.bool_)
        until = draft.effort.spent + depth.work
        for link in broken[np.argsort(-repair.strain()[broken], kind="stable")].tolist():
            if draft.effort.spent > until:
                return
            if seen[link] or tries[ends[repair.reduction.members(np.array([link]))]].max() >= _TRIES_A_PLACE:
                continue
            nested = list(regions.around(link, depth.reach))
            seen[nested[max(0, len(nested) - 3)]] = True
            if (conflict := self._conflict_in(nested)) is not None:
                tries[ends[conflict]] += 1
                yield conflict

    def _conflict_in(self, nested: list[Ints]) -> Ints | None:
        """A conflict in the smallest of these regions that has one. Mostly not even the largest has."""
        largest = _Region(self._draft, self._repair, nested[-1], self._depth)
        if largest.stuck is None:
            return None
        for links in nested[:-1]:
            if (conflict := _Region(self._draft, self._repair, links, self._depth).conflict()) is not None:
                return conflict
        return largest.conflict()


class _Region:
    def __init__(self, whole: Draft, repair: Repair, links: Ints, depth: Depth) -> None:
        self._rows, self._depth = repair.reduction.support(links), depth
        self._draft = whole.part(self._rows)
        self.stuck = stuck(self._draft, np.arange(len(self._rows)), depth.patience)

    def conflict(self) -> Ints | None:
        rows = None if self.stuck is None else conflict_in(self._draft, self.stuck, self._depth)
        return None if rows is None else self._rows[rows]

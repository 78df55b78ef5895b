"""Looking for conflicts at the places where repair keeps breaking links."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from takt.mus.deletion import UndecidedError
from takt.mus.narrow import infeasible_part, stuck
from takt.mus.regions import Regions
from takt.mus.shrink import shrink
from takt.pen.network import Ints
from takt.search.links import HEAD, TAIL
from takt.search.repair import Draft, Repair

# Several conflicts are sought at one place, since the first is often not the smallest.
_TRIES_A_PLACE = 2


@dataclass(frozen=True)
class Depth:
    """How hard to look: nodes in a region, moves of repair a link, conflicts of the solver a call, work in all."""

    reach: int
    patience: int
    budget: int
    work: int


class Places:
    """One look at the links that a repair of `draft` breaks now. `mended` tells if it changed the draft's times."""

    def __init__(self, draft: Draft, repair: Repair, depth: Depth) -> None:
        self._draft, self._repair, self._depth = draft, repair, depth
        self.mended = False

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
        for link in broken[np.argsort(-repair.weights[broken], kind="stable")].tolist():
            if draft.effort.spent > until or self.mended:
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
            self._adopt(largest)
            return None
        for links in nested[:-1]:
            if (conflict := _Region(self._draft, self._repair, links, self._depth).conflict()) is not None:
                return conflict
        conflict = largest.conflict()
        if conflict is None:
            self._adopt(largest)
        return conflict

    def _adopt(self, region: "_Region") -> None:
        """Take over a region's times if they beat all that repair has found, as they do when it has no neighbours."""
        if self._repair.fewest > 8:  # Repair has easier ways to improve.
            return
        times = self._draft.times.copy()
        times[region.nodes] = region.draft.times
        if self._repair.kernel.broken(self._repair.reduction.kernel_times(times)).sum() < self._repair.fewest:
            self._draft.times, self.mended = times, True


class _Region:
    def __init__(self, whole: Draft, repair: Repair, links: Ints, depth: Depth) -> None:
        self._rows, self._depth = repair.reduction.support(links), depth
        self.draft, self.nodes = whole.part(self._rows)
        self.stuck = stuck(self.draft, np.arange(len(self._rows)), depth.patience)

    def conflict(self) -> Ints | None:
        if self.stuck is None:
            return None
        rows = infeasible_part(self.draft, self.stuck, self._depth.patience, self._depth.budget)
        try:
            return None if rows is None else self._rows[shrink(self.draft, rows, 5 * self._depth.budget)]
        except UndecidedError:
            return None

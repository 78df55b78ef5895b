"""The fast search for conflicts. Repair looks for a timetable; where it is stuck, cycles and SAT look for the reason.

The whole network never becomes one formula.
"""

from collections.abc import Iterator

import numpy as np

from takt.mus.cycles import CycleSearch
from takt.mus.places import Depth, Places
from takt.pen.network import Ints, Mask
from takt.search.repair import Draft, Repair

_FIRST_SIZE = 12
X = [12, 20, 1.15, 1, 0, 0]


class ConflictSearch:
    """`known` holds every minimal conflict met so far, yielded or not. `best` is the best timetable of late.

    With `small_first`, a conflict waits until smaller ones have been looked for.
    """

    def __init__(self, draft: Draft, *, small_first: bool, known: list[Ints] | None = None) -> None:
        self.draft = draft
        self._size = _FIRST_SIZE if small_first else 60
        self.known = [] if known is None else known
        self.best = draft.times.copy()
        self._cycles: CycleSearch | None = None
        self._failures = 0

    def resumed(self, *, small_first: bool = True) -> "ConflictSearch":
        """A search that knows what this one does, and to which links may have come back."""
        return ConflictSearch(self.draft, small_first=small_first, known=self.known)

    def conflicts(self, active: Mask) -> Iterator[Ints | None]:
        """Yield minimal conflicts of `active` links, small ones first, until `best` meets all active links.

        The caller clears links between the items, and never sets one. None is a pause in which it may do so, too.
        """
        effort, repair, owed = self.draft.effort, None, 0
        while True:
            if repair is None or len(repair.reduction.rows) != active.sum():
                repair = Repair(self.draft, np.flatnonzero(active))
            solved = self._repair(repair, owed)
            if solved:
                return
            yield None
            owed = 0
            yield from self._short_cycles(active)
            if len(repair.reduction.rows) != active.sum():
                continue
            start, places = effort.spent, Places(self.draft, repair, self._depth(repair))
            for conflict in places.conflicts(self._intact(active)):
                self.known.append(conflict)
                yield None
            for conflict in self._intact(active):
                if len(conflict) <= self._size and active[conflict].all():
                    yield conflict
            if len(repair.reduction.rows) != active.sum():
                self._failures //= 2
            else:
                owed = int((effort.spent - start) * X[3])
                self._failures += self._size > 60
                self._size = min(self._size * 3 // 2, 10**9)
            if places.mended:
                repair = None

    def _repair(self, repair: Repair, owed: int) -> bool:
        """Repair for at least the `owed` work, and on for as long as it gains ground quickly."""
        stint = 1000 + 3 * len(repair.kernel.links)
        before = repair.fewest
        while not repair.run(max(stint, owed)) and repair.fewest < 0.9 * before:
            before, owed = repair.fewest, 0
        repair.save()
        self.best = repair.best_times()
        return repair.fewest == 0

    def _short_cycles(self, active: Mask) -> Iterator[Ints]:
        graph = self.draft.graph
        self._cycles = self._cycles or CycleSearch(graph, self.draft.effort)
        for cycle in self._cycles.shortest_first(np.flatnonzero(graph.broken(self.best) & active), active, self._size):
            self.known.append(cycle)
            yield cycle

    def _intact(self, active: Mask) -> list[Ints]:
        return sorted((conflict for conflict in self.known if active[conflict].all()), key=len)

    def _depth(self, repair: Repair) -> Depth:
        """Each round without a conflict looks further and longer, so that in the end SAT decides everything."""
        failures = self._failures
        return Depth(
            reach=min(self._size, 256 << max(0, failures // 4 - 1)),
            patience=int(X[1] * X[2] ** min(failures, 20)),
            budget=int(20_000 * 1.2 ** min(failures, 60)),
            work=int((100_000 + 20 * len(repair.kernel.links)) * 1.3 ** min(failures, 10)),
        )

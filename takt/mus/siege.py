"""The siege of a hard place: one where repair stays stuck, yet no region holds a conflict.

The links on which repair is stuck are gathered, round after round, and given to the SAT solver together. Either they
come to hold a conflict, or the solver's timetable lifts repair out of its rut.
"""

from collections.abc import Iterator

import numpy as np

from takt.mus.depth import Depth
from takt.mus.narrow import decide, narrower
from takt.pen.network import Ints, Mask
from takt.search.repair import Draft, Repair

# Narrowing further would save the solver little, and drop what makes the place hard.
_FEW_LINKS = 300
# The weight that keeps repair from undoing the solver's work at once.
_HOLD = 200


class Siege:
    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._hard = np.zeros(len(draft.graph.links), dtype=np.bool_)

    def conflicts(self, repair: Repair, active: Mask, depth: Depth) -> Iterator[Ints | None]:
        """One round, which changes the draft's times. It yields pauses, and a minimal conflict if it finds one."""
        draft = self._draft
        while (links := len(repair.kernel.links)) > _FEW_LINKS:
            patience = min(max(200, 300_000 // links), 10_000_000 // links + 1)
            if (smaller := narrower(draft, repair, patience)) is None:
                break
            repair = smaller
            yield None
        self._hard[repair.reduction.support(np.arange(len(repair.kernel.links)))] = True
        self._hard &= active
        verdict = decide(draft, Repair(draft, np.flatnonzero(self._hard)), depth)
        if isinstance(verdict, str) and verdict == "feasible":
            draft.weights[self._hard] += _HOLD
            return
        self._hard[:] = False
        if not isinstance(verdict, str):
            yield verdict

"""Choosing among overlapping conflicts, so that no huge one is left at the end.

Small conflicts come in many variants that share arcs. Which variant leaves the network decides what is left, and
an unlucky choice leaves a conflict of a hundred arcs where another would have left none.
"""

from collections.abc import Iterator

import numpy as np

from takt.mus.cycles import CycleSearch
from takt.mus.search import ConflictSearch
from takt.pen.network import Ints, Mask

Packing = list[Ints]

# Conflicts are held back while they may still be exchanged, so the effort for a first packing is a few seconds'.
_LONGEST_REHEARSAL = 5_000_000
# The exchanges get as much again as that packing took, and this.
_EXTRA_EFFORT = 500_000
# A conflict is outsized at this many times the mean.
_OUTSIZED = 2.5
# Exchanges double the time, so they are tried only if losing the largest conflict would cut the mean by this share.
_WORTH_EXCHANGING = 0.08


def rehearse(search: ConflictSearch, active: Mask) -> Iterator[Packing]:
    """Yield ever better lists of disjoint minimal conflicts, within a bounded effort. `active` is left as it is.

    If the search got to its end, its draft meets all links outside the last list.
    """
    draft, effort, rest = search.draft, search.draft.effort, active.copy()
    packing: Packing = []
    start = effort.spent
    for conflict in search.conflicts(rest):
        if conflict is not None:
            packing.append(conflict)
            rest[conflict] = False
        yield packing
        if effort.spent - start > _LONGEST_REHEARSAL:
            return
    until = effort.spent + (effort.spent - start) + _EXTRA_EFFORT
    witness = draft.times.copy()
    exchange = _Exchange(search, active)
    while effort.spent < until and (trial := exchange.next_trial(packing)) is not None:
        if exchange.completes(trial, _mean(packing), until):
            packing, witness = trial, draft.times.copy()
        draft.times = witness.copy()
        yield packing


def _mean(packing: Packing) -> float:
    return sum(map(len, packing)) / max(len(packing), 1)


class _Exchange:
    def __init__(self, search: ConflictSearch, active: Mask) -> None:
        self._search, self._draft, self._active, self._known = search, search.draft, active, search.known
        self._cycles = CycleSearch(search.draft.graph, search.draft.effort)
        self._listed = {frozenset(conflict.tolist()) for conflict in search.known}
        self._asked = ~active
        self._tried: set[frozenset[int]] = set()

    def next_trial(self, packing: Packing) -> Packing | None:
        """The most promising packing that has a smaller conflict in the place of an outsized one."""
        sizes = [len(conflict) for conflict in packing]
        if not sizes or max(sizes) - _mean(packing) < _WORTH_EXCHANGING * sum(sizes):
            return None
        limit = _OUTSIZED * _mean(packing)
        outsized = np.zeros_like(self._active)
        for conflict in packing:
            outsized[conflict] = len(conflict) > limit
        if not outsized.any():
            return None
        self._learn_cycles(np.flatnonzero(outsized & ~self._asked), int(limit))
        self._known.sort(key=len)
        known, current = ([frozenset(conflict.tolist()) for conflict in each] for each in (self._known, packing))
        large = frozenset(np.flatnonzero(outsized).tolist())
        entrants = [c for c in known if len(c) <= limit and c not in self._tried and not c.isdisjoint(large)]
        if not entrants:
            return None
        small = [conflict for conflict in current if len(conflict) <= limit]
        trials = [_greedy([entrant, *small, *known]) for entrant in entrants]
        self._draft.effort.spent += len(entrants) * len(known) // 4
        best = min(trials, key=lambda trial: sum(map(len, trial)) / len(trial))
        self._tried.add(best[0])
        trial = [np.array(sorted(conflict)) for conflict in best]
        return trial if _mean(trial) < _mean(packing) else None

    def completes(self, trial: Packing, mean: float, until: int) -> bool:
        """Extend a trial until the rest is feasible, and say whether its conflicts are then smaller on average."""
        rest = self._active.copy()
        rest[np.concatenate(trial)] = False
        for conflict in self._search.resumed(small_first=False).conflicts(rest):
            if conflict is not None:
                trial.append(conflict)
                rest[conflict] = False
            if _mean(trial) >= mean or self._draft.effort.spent > until:
                return False
        return True

    def _learn_cycles(self, rows: Ints, longest: int) -> None:
        for row in self._draft.effort.rng.permutation(rows)[:200].tolist():
            self._asked[row] = True
            cycle = self._cycles.through(row, self._active, longest)
            if cycle and frozenset(cycle) not in self._listed:
                self._listed.add(frozenset(cycle))
                self._known.append(np.array(cycle))


def _greedy(conflicts: list[frozenset[int]]) -> list[frozenset[int]]:
    """Each conflict that overlaps none taken before it."""
    taken, used = [], set[int]()
    for conflict in conflicts:
        if used.isdisjoint(conflict):
            taken.append(conflict)
            used |= conflict
    return taken

"""Choosing among overlapping conflicts, so that no huge one is left at the end.

Small conflicts come in many variants that share arcs. Which variant leaves the network decides what is left, and an
unlucky choice leaves a conflict of a thousand arcs. Variants that take some of those arcs with them leave none.
"""

import logging
from collections.abc import Iterator

import numpy as np

from takt.model.links import NONE
from takt.model.network import Floats, Ints, Mask
from takt.mus.cycles import CycleSearch
from takt.mus.search import ConflictSearch

Packing = list[Ints]
_log = logging.getLogger(__name__)


def packings(search: ConflictSearch, active: Mask) -> Iterator[tuple[Packing, Ints]]:
    """Yield ever better lists of disjoint minimal conflicts, within a bounded work. `active` is left as it is.

    Each comes with the best timetable for the other links, which meets them all once the search has got to its end.
    """
    effort, params, rest = search.state.effort, search.state.effort.params, active.copy()
    packing: Packing = []
    start = effort.spent
    for conflict in search.conflicts(rest):
        if conflict is not None:
            packing.append(conflict)
            rest[conflict] = False
        yield packing, search.best
        if effort.spent - start > params.first_packing_work:
            return
    witness, work, start = search.best, effort.spent - start, effort.spent
    exchange = _Exchange(search, active)
    yield packing, witness
    while (gain := _share_of_largest(packing)) >= params.worth_exchanging:
        until = start + int(gain * (params.exchange_work + params.exchange_share * work))
        # A full station stays full whichever variants leave, and each trial would have to prove that again.
        is_over_tracks = search.state.graph.guarded[max(packing, key=len)].any()
        if is_over_tracks or effort.spent >= until or (trial := exchange.next_trial(packing)) is None:
            break
        search.state.times[:] = witness
        completion = exchange.complete(trial, _mean(packing), min(until, effort.spent + (until - start) // 2))
        for times in completion:
            if times is not None:
                _log.info("An exchange cuts the mean size from %.1f to %.1f arcs", _mean(packing), _mean(trial))
                packing, witness = trial, times
            yield packing, witness
    search.state.times[:] = witness


def _mean(packing: Packing) -> float:
    return sum(map(len, packing)) / max(len(packing), 1)


def _share_of_largest(packing: Packing) -> float:
    """By how much the mean would fall without the largest conflict, roughly."""
    sizes = [len(conflict) for conflict in packing]
    return (max(sizes) - _mean(packing)) / sum(sizes) if sizes else 0


class _Exchange:
    def __init__(self, search: ConflictSearch, active: Mask) -> None:
        self._search, self._active, self._known = search, active, search.known
        self._effort, self._params = search.state.effort, search.state.effort.params
        self._cycles = CycleSearch(search.state.graph, self._effort)
        self._asked = ~active
        # By link, the outsized conflicts that trials have ended in.
        self._blame = np.zeros(len(active))
        self._tried: set[frozenset[bytes]] = set()
        self._limit = 0.0

    def next_trial(self, packing: Packing) -> Packing | None:
        """A new packing without the outsized conflicts, in which others have made way for variants that hit them."""
        params = self._params
        self._limit = max(params.outsized * _mean(packing), params.outsized_share * max(map(len, packing)))
        blame = self._blame.copy()
        for conflict in packing:
            blame[conflict] += len(conflict) > self._limit
        self._learn_cycles(np.flatnonzero((blame > 0) & ~self._asked))
        variants = {np.sort(c).tobytes(): c for c in self._known if len(c) <= self._limit and self._active[c].all()}
        known, small = sorted(variants.values(), key=len), [c for c in packing if len(c) <= self._limit]
        trials = [_greedy([*self._swapped(small, known, blame), *known]) for _ in range(params.drafted_trials)]
        for trial in sorted(trials, key=_mean):
            key = frozenset(np.sort(conflict).tobytes() for conflict in trial)
            if trial and key not in self._tried and _mean(trial) < _mean(packing):
                self._tried.add(key)
                if any(blame[conflict].any() for conflict in trial):
                    return trial
        return None

    def complete(self, trial: Packing, mean: float, until: int) -> Iterator[Ints | None]:
        """Extend a trial until the rest is feasible. Yield pauses and, if it stays below the `mean`, a witness."""
        rest, search = self._active.copy(), self._search.resumed(size=int(min(mean, self._limit)))
        rest[np.concatenate(trial)] = False
        for conflict in search.conflicts(rest):
            if conflict is None:
                yield None
            else:
                trial.append(conflict)
                rest[conflict] = False
                self._blame[conflict] += len(conflict) > self._limit
            if _mean(trial) >= mean or self._effort.spent > until:
                return
        yield search.best

    def _swapped(self, packing: Packing, known: Packing, blame: Floats) -> Packing:
        """Swap in a random number of variants: those that take the most blamed links for the least growth."""
        rng, blame = self._effort.rng, blame.copy()
        entrants = [conflict for conflict in known if blame[conflict].any()]
        self._effort.spent += 100 + 5 * len(known)
        for _ in range(rng.integers(self._params.most_swaps) + 1):
            owner = np.full(len(blame), NONE)
            for number, conflict in enumerate(packing):
                owner[conflict] = number
            best, best_merit, mean = None, 0.0, _mean(packing)
            for entrant in entrants:
                leaving = set(owner[entrant].tolist()) - {NONE}
                gain = blame[entrant].sum() - sum(blame[packing[number]].sum() for number in leaving)
                # Each conflict fewer raises the mean as so many more links would.
                growth = len(entrant) - sum(len(packing[number]) for number in leaving) + mean * (len(leaving) - 1)
                if (merit := gain * rng.uniform(0.3, 1) / np.sqrt(mean / 2 + max(0, growth) + 1)) > best_merit:
                    best, best_merit = entrant, merit
            self._effort.spent += 50 + 10 * len(entrants)
            if best is None:
                break
            packing = _greedy([best, *packing])
            taken = set(best.tolist())
            entrants = [entrant for entrant in entrants if taken.isdisjoint(entrant.tolist())]
        return packing

    def _learn_cycles(self, rows: Ints) -> None:
        for row in self._effort.rng.permutation(rows)[: self._params.cycles_an_exchange].tolist():
            self._asked[row] = True
            if cycle := self._cycles.through(row, self._active, int(self._limit)):
                self._known.append(np.array(cycle))


def _greedy(conflicts: Packing) -> Packing:
    """Each conflict that overlaps none taken before it."""
    taken, used = [], set[int]()
    for conflict in conflicts:
        if used.isdisjoint(rows := conflict.tolist()):
            taken.append(conflict)
            used.update(rows)
    return taken

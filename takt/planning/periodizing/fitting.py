"""Moving uncertain times out of other trains' way, since a guess or a rounding is no evidence of another track."""

from bisect import bisect_right
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from takt.model.network import Ints, Mask
from takt.model.railway.concept import SectionStandard
from takt.planning.periodizing.timing import MAX_SHIFT
from takt.planning.periodizing.traffic import Traffic, margins

# Costs, where moving a time by a minute costs 1: a minute that a margin lacks, and a run that needs another track.
_SHORTFALL, _ANOTHER_TRACK = 8, 60
# On three or more tracks, there may well be a free one.
_WITH_CHOICE = 0.25
# No run gets shorter than this share of its first time, unless that is by one step.
_LEAST_SHARE = 0.8
_ROUNDS = 3

Standards = Mapping[frozenset[str], SectionStandard]


def fit(traffic: Traffic, standards: Standards, step: int) -> None:
    """Change the traffic's times within their bounds, by whole steps, one stretch after the other."""
    fitter, moved = _Fitter(traffic, standards, step), np.ones(len(traffic.times), dtype=np.bool_)
    for _ in range(_ROUNDS):
        entries = [entry for ends in traffic.runs for entry in fitter.entries_in_conflict(ends, moved)]
        before = traffic.times.copy()
        for stretch in sorted(set(filter(None, map(fitter.stretch, entries)))):
            fitter.move(*stretch)
        moved = traffic.times != before


class _Fitter:
    def __init__(self, traffic: Traffic, standards: Standards, step: int) -> None:
        self._traffic, self._standards, self._step = traffic, standards, step
        self._first_times = traffic.times.copy()
        self._is_free = (traffic.earliest < traffic.latest).tolist()
        self._run_at = {
            entry: (ends, row) for ends, runs in traffic.runs.items() for row, entry in enumerate(runs.entry.tolist())
        }

    def entries_in_conflict(self, ends: frozenset[str], moved: Mask) -> list[int]:
        """Those of the runs that are too close to one that has `moved`. The others have had their try."""
        (tracks, headway, gap), entry = self._standards[ends], self._traffic.runs[ends].entry
        if not (is_new := moved[entry] | moved[entry + 1]).any():
            return []
        one, other, is_following, margin = self._traffic.close_pairs(ends, max(headway, gap))
        is_short = np.where(is_following, margin < headway, (margin < gap) & (tracks == 1))
        entries: list[int] = entry[np.union1d(one[is_short & is_new[other]], other[is_short & is_new[one]])].tolist()
        return entries

    def stretch(self, entry: int) -> tuple[int, int] | None:
        """The first and last event around a run: the nearest fixed ones, or the train's ends. None if none is free."""
        is_free, starts = self._is_free, self._traffic.starts
        if not (is_free[entry] or is_free[entry + 1]):
            return None
        train = bisect_right(starts, entry)
        first, last = entry, entry + 1
        while is_free[first] and first > starts[train - 1] + 1:
            first -= 1
        while is_free[last] and last < starts[train] - 2:
            last += 1
        return first, last

    def move(self, first: int, last: int) -> None:
        """The cheapest times, as a shortest path through each event's choices."""
        traffic, events = self._traffic, range(first, last + 1)
        choices = [np.arange(traffic.earliest[at], traffic.latest[at] + 1, self._step) for at in events]
        cost, steps = self._moving(first, choices[0]), []
        for event, before, after in zip(events, choices, choices[1:], strict=False):
            total = cost[:, None] + (self._running if event % 2 else self._standing)(event, before[:, None], after)
            steps.append(total.argmin(axis=0))
            cost = total.min(axis=0) + self._moving(event + 1, after)
        chosen = [int(cost.argmin())]
        for best in reversed(steps):
            chosen.append(int(best[chosen[-1]]))
        traffic.times[first : last + 1] = [own[index] for own, index in zip(choices, reversed(chosen), strict=True)]

    def _moving(self, event: int, times: Ints) -> NDArray[np.float64]:
        """Each call has two events."""
        return np.asarray(np.abs(times - self._first_times[event]) / 120)

    def _standing(self, event: int, arrives: Ints, leaves: Ints) -> NDArray[np.float64]:
        """A train that passes does not stop, and one that stands does not pass."""
        stands = self._first_times[event + 1] > self._first_times[event]
        return np.where(leaves > arrives if stands else leaves == arrives, 0.0, np.inf)

    def _running(self, entry: int, enters: Ints, leaves: Ints) -> NDArray[np.float64]:
        (ends, row), times = self._run_at[entry], self._traffic.times
        (tracks, headway, gap), (entries, every, forward) = self._standards[ends], self._traffic.runs[ends]
        usual = self._first_times[entry + 1] - self._first_times[entry]
        shortest = max(min(self._step, usual), min(usual - self._step, _LEAST_SHARE * usual))
        cost = np.where(leaves - enters >= shortest, 0, np.inf)
        common, is_following = np.gcd(every, every[row]), forward == forward[row]
        others = times[entries], times[entries + 1], common, is_following
        is_near = margins(times[entry], times[entry + 1], *others) < max(headway, gap) + 2 * MAX_SHIFT
        is_near &= (is_following | (tracks == 1)) & (entries != entry)
        if not is_near.any():
            return cost
        near = np.flatnonzero(is_near)[:, None, None]
        margin = margins(
            enters, leaves, times[entries[near]], times[entries[near] + 1], common[near], is_following[near]
        )
        wanted, least = np.where(is_following[near], headway, gap), np.where(is_following[near], min(headway, 60), 0)
        conflicts = np.where(margin < least, _ANOTHER_TRACK, np.maximum(wanted - margin, 0) / 60 * _SHORTFALL)
        return np.asarray(cost + conflicts.sum(axis=0) * (_WITH_CHOICE if tracks > 2 else 1))

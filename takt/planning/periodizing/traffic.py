"""The runs on each section, and how closely they follow or meet each other. A day is a very long period."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from takt.model.network import Ints, Mask
from takt.model.railway.calendar import ranges
from takt.model.railway.infrastructure import Section
from takt.planning.periodizing.timing import StepTimes

# The interval of a train that runs once. No two trains of a day are half as far apart.
ONCE = 30 * 86_400


class Runs(NamedTuple):
    """The runs on one section. Each begins at the event `entry` and ends at the next."""

    entry: Ints
    every: Ints
    forward: Mask


class ClosePairs(NamedTuple):
    """Pairs of runs, by their rows in `Runs`. The `margin` is the headway that they keep, or the opposing gap.

    It is negative if one overtakes the other, or they meet.
    """

    one: Ints
    other: Ints
    is_following: Mask
    margin: Ints


class Traffic:
    """`times`, `earliest` and `latest` are by event, and `starts` has the first event of each train, and their end."""

    def __init__(
        self,
        sections: Mapping[frozenset[str], Section],
        paths: Sequence[Sequence[str]],
        intervals: Sequence[int],
        timings: Sequence[StepTimes],
    ) -> None:
        self.times, self.earliest, self.latest = (
            np.array([time for times in column for time in times], dtype=np.int64)
            for column in zip(*timings, strict=True)
        )
        self.starts = [0, *accumulate(2 * len(path) for path in paths)]
        hops = defaultdict[tuple[str, str], list[tuple[int, int]]](list)
        for path, every, start in zip(paths, intervals, self.starts, strict=False):
            for row, hop in enumerate(pairwise(path)):
                hops[hop].append((start + 2 * row + 1, every))
        self.runs: dict[frozenset[str], Runs] = {}
        for ends, section in sections.items():
            there, back = hops[section.start, section.end], hops[section.end, section.start]
            if there or back:
                entry, repeats = np.array(there + back).T
                self.runs[ends] = Runs(entry, repeats, np.arange(len(entry)) < len(there))

    def close_pairs(self, ends: frozenset[str], limit: int, *, only_exact: bool = False) -> ClosePairs:
        """Those with a margin below the `limit`."""
        entry, every, forward = self.runs[ends]
        enters, leaves = self.times[entry], self.times[entry + 1]
        one, other = _near(enters, leaves + limit) if every[0] == ONCE else np.triu_indices(len(entry), 1)
        if only_exact:
            is_exact = (self.earliest == self.latest)[[entry, entry + 1]].all(axis=0)
            one, other = (rows[is_exact[one] & is_exact[other]] for rows in (one, other))
        is_following, common = forward[one] == forward[other], np.gcd(every[one], every[other])
        margin = margins(enters[one], leaves[one], enters[other], leaves[other], common, is_following)
        is_close = margin < limit
        return ClosePairs(one[is_close], other[is_close], is_following[is_close], margin[is_close])


def margins(enter: Ints, leave: Ints, other_enter: Ints, other_leave: Ints, common: Ints, is_following: Mask) -> Ints:
    """Both runs repeat after multiples of `common`. The arguments are broadcast."""
    lead, run, other_run = (other_enter - enter) % common, leave - enter, other_leave - other_enter
    at_exit = lead + other_run - run
    following = np.minimum(np.minimum(lead, at_exit), common - np.maximum(lead, at_exit))
    return np.asarray(np.where(is_following, following, np.minimum(lead - run, common - lead - other_run)))


def _near(begin: Ints, end: Ints) -> tuple[Ints, Ints]:
    """Each pair of spans that overlap, once."""
    order = np.argsort(begin, kind="stable")
    after = np.arange(1, len(order) + 1)
    counts = np.searchsorted(begin[order], end[order]) - after
    return np.repeat(order, counts), order[ranges(after, counts)]

"""The earliest path of one train among fixed ones, exact to the second.

The path starts at its earliest times, and is delayed past each rule that it breaks. Since times only rise, a broken
rule mostly leaves one option; where it leaves several, the search branches. Trains with a choice of tracks
may break rules as long as some choice keeps them apart; if none does, the path is delayed past one of those rules.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from takt.model.network import Ints, Mask
from takt.model.railway.calendar import DAY
from takt.model.railway.plan import UNLIMITED
from takt.model.railway.separations import ORDERS, shared_days
from takt.planning.aperiodic.exact import SearchStoppedError
from takt.planning.aperiodic.insertion.free_tracks import FreeTracks
from takt.planning.aperiodic.insertion.problem import InsertionProblem

_MOST_BRANCHES = 200
# In a term, for a time that is not the train's own, and is part of the gap.
_FIXED = -1

Option = Sequence[tuple[int, int, int]]


class LiftedRules(NamedTuple):
    """The `rows` of the problem's table that do not apply, and the extra `tracks` by place."""

    rows: Mask | None = None
    tracks: Mapping[int, int] | None = None


class EarliestPathSearch:
    """`has_branched` says that some path may not have been the earliest at every station.

    Unless it `is_exact`, it may miss a path, since it counts two trains that may share a station track as two.
    """

    def __init__(self, insertion: InsertionProblem) -> None:
        self._insertion, self._problem = insertion, insertion.problem
        self.has_branched, self.is_exact = False, not insertion.plan.accepted
        self._rows_of, self._stays_of = cache(self._find_rows), cache(self._find_stays)

    def place(
        self,
        trains: Mapping[int, int],
        times: Ints,
        present: Mask,
        *,
        floor: Ints | int = -UNLIMITED,
        longest: int = UNLIMITED,
        lifted: LiftedRules | None = None,
    ) -> bool:
        """Put trains of one series on one path, each so many seconds after the first, and say whether there is one.

        The first's times are at least its `floor`, and its journey takes at most `longest`.
        """
        problem, spans = self._problem, {train: self._insertion.events(train) for train in trains}
        own = next(iter(spans.values()))
        earliest = np.max([problem.earliest[spans[train]] - lead for train, lead in trains.items()], axis=0)
        latest = np.min([problem.latest[spans[train]] - lead for train, lead in trains.items()], axis=0)
        lifted = lifted or LiftedRules()
        rows, terms = self._terms(trains, times, present, longest, lifted)
        guarded, free = np.flatnonzero(problem.table.guard[rows]), None
        if len(guarded):
            others = present & ~problem.mask(list(trains))
            free = FreeTracks(
                problem, rows[guarded], terms[:, guarded], times, others, lifted.rows, lifted.tracks or {}
            )
            terms = np.delete(terms, guarded, axis=1)
        least, most = (np.concatenate([[0], np.cumsum(each[own][:-1])]) for each in (problem.least, problem.most))
        if (path := self._search(np.maximum(earliest, floor), np.append(latest, 0), least, most, terms, free)) is None:
            return False
        for train, lead in trains.items():
            times[spans[train]], present[train] = path + lead, True
        return True

    def _search(
        self, start: Ints, latest: Ints, least: Ints, most: Ints, terms: Ints, free: FreeTracks | None
    ) -> Ints | None:
        earlier, later, gap = terms
        is_new = np.ones(earlier.shape[:2], dtype=np.bool_)
        is_new[:, 1:] = (terms[:, :, 1:] != terms[:, :, :1]).any(axis=(0, 3))
        open_paths, branches = [np.append(start, 0)], 0
        while open_paths:
            path = _runnable(open_paths.pop(), least, most)
            if (path > latest).any():
                continue
            needed = gap + path[earlier]
            lacks = needed > path[later]
            if not len(rows := np.flatnonzero((lacks[..., 0] | lacks[..., 1]).all(axis=1))):
                if free is None or (delayed := free.delays(path)) is None:
                    return np.asarray(path[:-1])
                paths = _earliest([_runnable(each, least, most) for each in delayed], latest)
                if len(paths) > 1:
                    branches = self._branched(branches)
                open_paths += reversed(paths)
                continue
            needed, lacks, to = needed[rows], lacks[rows], later[rows]
            can_wait = (to != _FIXED) & (needed <= latest[to]) & (to != earlier[rows])
            is_open = (~lacks | can_wait).all(axis=2) & is_new[rows]
            if (ways := is_open.sum(axis=1)).min() == 0:
                continue
            choices = [is_open & (ways == 1)[:, None]]
            if ways.min() > 1:
                branches = self._branched(branches)
                row = to.max(axis=(1, 2)).argmin()
                choices = [
                    np.outer(np.arange(len(rows)) == row, np.arange(ORDERS) == way)
                    for way in np.flatnonzero(is_open[row])
                ]
            for choice in reversed(choices):
                pushed, chosen = path.copy(), lacks & choice[..., None]
                np.maximum.at(pushed, to[chosen], needed[chosen])
                open_paths.append(pushed)
        return None

    def _branched(self, branches: int) -> int:
        self.has_branched = True
        if branches >= _MOST_BRANCHES:
            raise SearchStoppedError
        return branches + 1

    def _terms(
        self, trains: Mapping[int, int], times: Ints, present: Mask, longest: int, lifted: LiftedRules
    ) -> tuple[Ints, Ints]:
        """The problem's rows that apply; and `earlier`, `later` and `gap` by row, order and term, for those rows and
        then for further ones. Events count from the path's first.
        """
        problem, local, known = self._problem, np.full(len(times) + 1, _FIXED), np.append(times, 0)
        here = present | problem.mask(list(trains))
        for train, lead in trains.items():
            own = self._insertion.events(train)
            local[own], known[own] = np.arange(own.stop - own.start), lead
        rows = np.unique(np.concatenate([self._rows_of(train) for train in trains]))
        rows = rows[here[problem.owners[rows, 0]] & here[problem.owners[rows, 1]]]
        rows = rows if lifted.rows is None else rows[~lifted.rows[rows]]
        earlier, later = problem.table.earlier[rows], problem.table.later[rows]
        table = np.stack([local[earlier], local[later], problem.table.gap[rows] + known[earlier] - known[later]])
        others: list[list[Option]] = [[[(own.stop - own.start - 2, 1, -longest)]], *self._losses(own)]
        for train, lead in trains.items():
            others += self._full_stations(
                train, lead, times, present & ~problem.mask(list(trains)), lifted.tracks or {}
            )
        filled = [[[row[way % len(row)][-term] for term in (0, 1)] for way in range(ORDERS)] for row in others]
        return rows, np.concatenate([table, np.moveaxis(np.array(filled, dtype=np.int64), -1, 0)], axis=1)

    def _losses(self, own: slice) -> Iterator[list[Option]]:
        """A train that stands where it need not takes longer before and after."""
        calls, least = self._problem.draft.call_columns, self._problem.least[own].tolist()
        braking, starting = (each[own.start // 2 : own.stop // 2].tolist() for each in (calls.braking, calls.starting))
        for call, (before, after) in enumerate(zip(braking, starting, strict=True)):
            at = 2 * call
            if before or after:
                yield [
                    [(at - 1, at, least[at - 1] + before), (at + 1, at + 2, least[at + 1] + after)],
                    [(at + 1, at, 0)],
                ]
            if after and braking[call + 1]:
                yield [
                    [(at + 1, at + 2, least[at + 1] + after + braking[call + 1])],
                    [(at + 1, at, 0)],
                    [(at + 3, at + 2, 0)],
                ]

    def _full_stations(
        self, train: int, lead: int, times: Ints, present: Mask, more: Mapping[int, int]
    ) -> Iterator[list[Option]]:
        """A train leaves before a station gets full, or arrives when it no longer is."""
        plan, tracks = self._problem.draft, self._problem.tracks
        for number, (call, others, lag, days) in enumerate(self._stays_of(train)):
            limit = int(tracks.tracks[call]) + more.get(int(plan.call_columns.station[call]), 0)
            if len(rows := np.flatnonzero(present[plan.call_columns.train[others]])) < limit:
                continue
            there = others[rows]
            spans = np.array([times[2 * there], times[2 * there + 1] + tracks.gap[there]]) + lag[rows] - lead
            gap, arrival = int(tracks.gap[call]), 2 * number
            for start, end in _full_spans(spans, [days[row] for row in rows.tolist()], limit):
                ways: list[Option] = [[(arrival + 1, _FIXED, gap - start)], [(_FIXED, arrival, end)]]
                yield ways if gap else [*ways, [(arrival + 1, arrival, 0)]]

    def _find_rows(self, train: int) -> Ints:
        return np.flatnonzero((self._problem.owners[:, 0] == train) | (self._problem.owners[:, 1] == train))

    def _find_stays(self, train: int) -> list[tuple[int, Ints, Ints, list[int]]]:
        """For each call, those that it may meet, their lag in seconds, and the days that they share."""
        plan, (own, other, lag) = self._problem.draft, self._problem.competing_stays
        calls = plan.calls_of(train)
        stays = []
        for call, (start, end) in zip(
            calls, pairwise(np.searchsorted(own, [*calls, calls.stop]).tolist()), strict=True
        ):
            pairs = zip(plan.call_columns.train[other[start:end]].tolist(), lag[start:end].tolist(), strict=True)
            stays.append(
                (call, other[start:end], DAY * lag[start:end], [shared_days(plan, train, *each) for each in pairs])
            )
        return stays


def _runnable(path: Ints, least: Ints, most: Ints) -> Ints:
    """Raise the path's times until its runs and stops keep their bounds."""
    path[:-1] = np.maximum.accumulate(path[:-1] - least) + least
    path[:-1] = np.maximum.accumulate((path[:-1] - most)[::-1])[::-1] + most
    return path


def _earliest(paths: list[Ints], latest: Ints) -> list[Ints]:
    """Those in time, the earliest first, without any that is nowhere earlier than another."""
    kept: list[Ints] = []
    for path in sorted(paths, key=lambda each: int(each.sum())):
        if (path <= latest).all() and not any((each <= path).all() for each in kept):
            kept.append(path)
    return kept


def _full_spans(spans: Ints, days: Sequence[int], tracks: int) -> Iterator[tuple[int, int]]:
    """When so many of these stays are at the station on one day."""
    marks = np.unique(spans)
    is_there = (spans[0] <= marks[:-1, None]) & (marks[:-1, None] < spans[1])
    for mark in np.flatnonzero(is_there.sum(axis=1) >= tracks).tolist():
        more_than = [0] * tracks
        for stay in np.flatnonzero(is_there[mark]).tolist():
            more_than = [own | (fewer & days[stay]) for own, fewer in zip(more_than, [-1, *more_than], strict=False)]
        if more_than[-1]:
            yield int(marks[mark]), int(marks[mark + 1])

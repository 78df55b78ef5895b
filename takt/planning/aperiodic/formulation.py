"""The MILP of a scope. The rules of station tracks are too many to state at once, so they are added as they break."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from takt.model.network import Ints, Mask
from takt.model.railway.calendar import DAY
from takt.model.railway.plan import UNLIMITED
from takt.model.railway.section_tracks import on_different_tracks
from takt.model.railway.station_tracks import Overload, Stay
from takt.planning.aperiodic.disjunctions import Difference, DisjunctiveModel
from takt.planning.aperiodic.problem import FREE_EXTRA_RUN, Scope


class PlanFormulation:
    """The MILP with these `rows` of the scope and these `overloads`; if `conflict_free`, none of them may be broken.

    `conflicts` and `deviation` are the two objectives, by column. Deviation is from the `target`, by default the draft.
    """

    def __init__(
        self,
        scope: Scope,
        times: Ints,
        rows: Mask,
        overloads: Iterable[Overload],
        *,
        conflict_free: bool = False,
        keep_choices: bool = False,
        target: Ints | None = None,
    ) -> None:
        self._problem, self._times, self._conflict_free = scope.problem, times, conflict_free
        self._earliest, self._latest = earliest, latest = times.copy(), times.copy()
        earliest[scope.events] = self._problem.earliest[scope.events]
        latest[scope.events] = self._problem.latest[scope.events]
        self.model = DisjunctiveModel(earliest, latest, times, keep_choices=keep_choices)
        # Where trains are added, conflicts only have to stay within their caps.
        self._charges = not conflict_free and self._problem.first_new == self._problem.size
        self._standing: dict[int, int] = {}
        self._on_track: dict[int, dict[int, int]] = {}
        self.conflicts: dict[int, float] = {}
        self.deviation: dict[int, float] = {}
        for event in scope.events.tolist():
            self._add_link(event)
        for event in scope.events[1::2].tolist():
            self._add_deviation(event, int((self._problem.draft.times if target is None else target)[event]))
        self._add_separations(scope, rows & (scope.table.worst(earliest, latest) > 0))
        by_arrival = defaultdict(list)
        for overload in overloads:
            by_arrival[overload[0]].append(overload)
        for alike in by_arrival.values():
            self._add_overloads(alike)

    def waiting(self, scope: Scope) -> dict[int, float]:
        """The third objective of `PlanScore`, by column."""
        cost: dict[int, float] = {column: 1 if event % 2 else -1 for event, column in self.model.events.items()}
        draft = self._problem.draft.times
        for event in scope.runs.tolist():
            free_run = int(draft[event + 1] - draft[event]) + FREE_EXTRA_RUN
            if (most := int(self._latest[event + 1] - self._earliest[event]) - free_run) > 0:
                cost[slow_run := self.model.column("crawl", most, 0)] = 2
                self.model.row({event + 1: -1, event: 1}, {slow_run: 1}, -free_run)
        return cost

    def _add_link(self, event: int) -> None:
        """Bound the stop or run after an event. A binary says whether the train stands, where that costs time."""
        problem, calls, call = self._problem, self._problem.draft.call_columns, event // 2
        least, most = int(problem.least[event]), int(problem.most[event])
        if least == -UNLIMITED:
            return
        losses: dict[int, float] = {}
        if event % 2:
            seconds = ((call, calls.starting[call]), (call + 1, calls.braking[call + 1]))
            losses = {self.stands(each): -int(loss) for each, loss in seconds if loss}
        link = {event + 1: 1, event: -1}
        if losses:
            self.model.row(link, losses, least)
        self.model.row(link, {}, least, most if most < UNLIMITED else np.inf)

    def stands(self, call: int) -> int:
        """The binary that is 1 if the train stands there."""
        known = self._standing
        if call not in known:
            known[call] = self.model.binary("stands", bool(self._times[2 * call + 1] > self._times[2 * call]))
            longest = int(self._latest[2 * call + 1] - self._earliest[2 * call])
            self.model.row({2 * call: 1, 2 * call + 1: -1}, {known[call]: longest}, 0)
        return known[call]

    def _add_deviation(self, event: int, target: int) -> None:
        shift, earliest, latest = (int(each[event]) - target for each in (self._times, self._earliest, self._latest))
        if (earliest or latest) and self._problem.draft.train_of_event[event] < self._problem.first_new:
            late = self.model.column("late", max(latest, 0), max(shift, 0))
            early = self.model.column("early", max(-earliest, 0), max(-shift, 0))
            self.model.row({event: 1}, {late: -1, early: 1}, target, target)
            self.deviation |= {late: 1, early: 1}

    def _add_separations(self, scope: Scope, rows: Mask) -> None:
        apart: dict[int, int] = {}
        if scope.table.guard[rows].any():
            tracks = scope.tracks(self._times)
            if self.model.keeps_choices:
                rows = rows & ~on_different_tracks(scope.table, tracks)
            else:
                guarded = np.flatnonzero(scope.table.guard[rows])
                runs = scope.table.runs(np.flatnonzero(rows)[guarded]).tolist()
                apart = {
                    row: self._apart(pair[0], pair[1], tracks) for row, pair in zip(guarded.tolist(), runs, strict=True)
                }
        table = scope.table[rows]
        terms = np.stack([table.earlier, table.later, table.gap], axis=-1).tolist()
        limits = zip(terms, scope.weight[rows].tolist(), scope.cap[rows].tolist(), strict=True)
        for row, (orders, weight, cap) in enumerate(limits):
            options = list(dict.fromkeys(tuple(Difference(*term) for term in order) for order in orders))
            give = self.model.either(options, 0 if self._conflict_free and weight else cap, apart.get(row))
            if give is not None and weight and self._charges:
                self._charge(give, weight)

    def _apart(self, one: int, other: int, start: Ints) -> int:
        """A column that can be 1 only if two runs take different tracks."""
        apart = self.model.column("apart", 1, int(start[one] != start[other]))
        ones, others = (self._track_binaries(run, int(start[run])) for run in (one, other))
        for track in sorted(ones.keys() & others.keys()):
            self.model.row({}, {apart: 1, ones[track]: 1, others[track]: 1}, -np.inf, 2)
        return apart

    def _track_binaries(self, run: int, start: int) -> dict[int, int]:
        if run not in self._on_track:
            options = self._problem.section_tracks.options(run)
            self._on_track[run] = {track: self.model.binary("track", track == start) for track in options}
            self.model.row({}, dict.fromkeys(self._on_track[run].values(), 1), 1, 1)
        return self._on_track[run]

    def _add_overloads(self, overloads: list[Overload]) -> None:
        """Add the overloads of one arrival. On each day, the longest of them is charged."""
        tracks, model = self._problem.tracks, self.model
        kinds_of_day: list[tuple[int, tuple[int, ...]]] = [(-1, ())]
        for overload in overloads:
            if self._conflict_free or self._problem.options.strict:
                most = 0 if self._conflict_free else self._problem.allowed_overlap(overload)
                model.either([[self._clears(one, other)] for one in overload for other in overload], most)
            if self._charges and (give := model.either(list(self._ways_to_avoid(overload)), UNLIMITED)) is not None:
                shared = tracks.days(overload)
                kinds_of_day = [
                    *((days & shared, (*gives, give)) for days, gives in kinds_of_day if days & shared),
                    *((days & ~shared, gives) for days, gives in kinds_of_day if days & ~shared),
                ]
        for days, gives in kinds_of_day:
            if gives:
                longest = model.column("crowd", *(max(each[g] for g in gives) for each in (model.upper, model.start)))
                for give in gives:
                    model.row({}, {longest: 1, give: -1}, 0)
                self._charge(longest, days.bit_count())

    def _ways_to_avoid(self, overload: Overload) -> Iterator[list[Difference]]:
        """Either one of the trains has left when the first arrives, or another arrives later and is charged instead."""
        arrival = overload[0]
        for stay in overload:
            yield [self._clears(stay, arrival)]
        for call, lag in overload[1:]:
            yield [Difference(2 * arrival.call, 2 * call, (call < arrival.call) - lag * DAY, gives=False)]

    def _clears(self, one: Stay, other: Stay) -> Difference:
        gap = int(self._problem.tracks.gap[one.call])
        return Difference(2 * one.call + 1, 2 * other.call, gap + (one.lag - other.lag) * DAY)

    def _charge(self, give: int, days: int) -> None:
        if self._problem.options.objective == "count":
            is_broken = self.model.binary("conflict", self.model.start[give] > 0)
            self.model.row({}, {is_broken: self.model.upper[give], give: -1}, 0)
            give = is_broken
        self.conflicts[give] = days

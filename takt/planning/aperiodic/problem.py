"""A draft with its allowed moves and its rules, as arrays; and the score of any times for it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from takt.model.network import Ints, Mask
from takt.model.railway.calendar import ranges
from takt.model.railway.freedom import Freedom, TimeBounds, bounds_of, propagated
from takt.model.railway.plan import UNLIMITED, PlanRecord
from takt.model.railway.rules import nearby
from takt.model.railway.section_tracks import SectionTracks, on_different_tracks, track_groups
from takt.model.railway.separations import Rule, Separations, day_counts, is_accepted, joined, kept_orders
from takt.model.railway.station_tracks import Overload, StationTracks
from takt.model.results.deconfliction import ConflictMeasure

# A train that is held up runs slower by so many seconds at most, and for the rest it rather waits at a station.
FREE_EXTRA_RUN = 60


class PlanScore(NamedTuple):
    """Compared in this order, lower being better. `broken` counts broken hard rules.

    `waiting` sums all dwells, and twice what runs take beyond the draft's time plus FREE_EXTRA_RUN.
    """

    broken: int
    conflicts: int
    deviation: int
    waiting: int


class PlanBound(NamedTuple):
    """No times have fewer `conflicts`, and none with just so many have less `deviation`."""

    conflicts: int
    deviation: int


class BoundedTimes(NamedTuple):
    times: Ints
    bound: PlanBound


@dataclass(frozen=True, kw_only=True)
class PlanOptions:
    """If `strict`, no conflict grows and none is new. `keep_order` lets no trains change places."""

    objective: ConflictMeasure = "seconds"
    strict: bool = False
    keep_order: bool = False


class NewTrains(NamedTuple):
    """The trains from `first` on are to be added, and may be in no conflict. The `rules` are hard."""

    first: int
    rules: Separations


class PlanProblem:
    """The rules between trains are the rows of `table`, and `owners` has the two trains of each.

    A broken row costs its `weight`, for each second or once. It may be broken by its `cap` at most. The rows
    `guarded` apply only to trains on one track of a section.
    """

    def __init__(
        self,
        draft: PlanRecord,
        freedom: Freedom | TimeBounds,
        options: PlanOptions,
        new_trains: NewTrains | None = None,
    ) -> None:
        self.draft, self.options, self.tracks, self.size = draft, options, StationTracks(draft), len(draft.trains)
        bounds = freedom if isinstance(freedom, TimeBounds) else bounds_of(draft, freedom)
        self.earliest, self.latest, self.least, self.most = propagated(bounds)
        self.first_new = self.size if new_trains is None else new_trains.first
        near = nearby(draft, self.earliest, self.latest)
        table = near.breakable(self.earliest, self.latest)
        accepted, is_hard = is_accepted(draft, table), table.rule == Rule.PRECEDENCE
        weight, missing = day_counts(draft, table) * ~(accepted | is_hard), table.missing(draft.times)
        is_old = draft.call_columns.train[table.calls].max(axis=1) < self.first_new
        self.section_tracks = SectionTracks(draft)
        drawn = self.section_tracks.taken(self.section_tracks.choose(table, missing * is_old, weight))
        cap = np.where(accepted | options.strict, missing * ~on_different_tracks(table, drawn), UNLIMITED)
        # Where trains are added, a precedence that the draft breaks is left alone like its other conflicts.
        cap *= ~is_hard | (new_trains is not None)
        cap *= is_old
        near = near[np.full(len(near), options.keep_order)]
        orders = kept_orders(near, draft.times, on_different_tracks(near, drawn))
        orders = orders if new_trains is None else joined(orders, new_trains.rules)
        orders = orders.breakable(self.earliest, self.latest)
        self.table, nothing = joined(table, orders), np.zeros(len(orders), dtype=np.int64)
        self.weight, self.cap = np.concatenate([weight, nothing]), np.concatenate([cap, nothing])
        self.owners: Ints = draft.call_columns.train[self.table.calls]
        self.guarded = np.flatnonzero(self.table.guard)

    @cached_property
    def station_pairs(self) -> tuple[Ints, Ints, Ints]:
        """The pairs of calls that may be at a station together, in both orders and sorted, with the second's lag."""
        first, second, lag = self.tracks.together(self.earliest, self.latest, self.tracks.calls)
        both = np.concatenate([first, second]), np.concatenate([second, first]), np.concatenate([lag, -lag])
        is_needed = np.bincount(both[0], minlength=len(self.tracks.tracks))[both[0]] >= self.tracks.tracks[both[0]]
        rows = np.flatnonzero(is_needed)[np.argsort(both[0][is_needed], kind="stable")]
        return both[0][rows], both[1][rows], both[2][rows]

    @cached_property
    def competing_stays(self) -> tuple[Ints, Ints, Ints]:
        """The `station_pairs` for heuristics that only count trains. A train ignores one that may share its track, and
        counts two that share a track throughout the draft as one.
        """
        first, second, lag = self.station_pairs
        # A new train's path is not checked again, so there the two must be fixed on their shared track.
        is_fixed = (self.earliest == self.latest).reshape(-1, 2).all(axis=1)
        covered = self.tracks.covered(is_fixed | (self.first_new == self.size))
        seen = ~(self.tracks.share(first, second) | covered[second])
        return first[seen], second[seen], lag[seen]

    @cached_property
    def interacting_trains(self) -> Ints:
        """The pairs of trains that may affect each other, in both orders."""
        owner, (first, second, _) = self.draft.call_columns.train, self.station_pairs
        pairs = np.concatenate([self.owners, np.column_stack([owner[first], owner[second]])])
        keys = np.unique(np.concatenate([pairs @ [self.size, 1], pairs @ [1, self.size]]))
        return np.column_stack(np.divmod(keys, self.size))

    def near(self, trains: Mask) -> Mask:
        """These trains, and those that may affect them."""
        near = trains.copy()
        near[self.interacting_trains[trains[self.interacting_trains[:, 0]], 1]] = True
        return near

    def rows_sharing_tracks(self, trains: Mask) -> Ints:
        """The `guarded` rows of these trains, and all whose choice of tracks may depend on theirs."""
        groups = self._track_groups
        return self.guarded[np.isin(groups, groups[trains[self.owners[self.guarded]].any(axis=1)])]

    def sharing_tracks(self, trains: Mask) -> Mask:
        """The trains of `rows_sharing_tracks`."""
        return self.mask(self.owners[self.rows_sharing_tracks(trains)].ravel())

    @cached_property
    def _track_groups(self) -> Ints:
        return track_groups(self.table, self.guarded)

    def mask(self, trains: Ints | list[int]) -> Mask:
        mask = np.zeros(self.size, dtype=np.bool_)
        mask[trains] = True
        return mask

    def events_of(self, trains: Ints) -> Ints:
        first = self.draft.train_columns.first
        return ranges(2 * first[trains], 2 * (first[trains + 1] - first[trains]))

    def allowed_overlap(self, overload: Overload) -> int:
        """The seconds that an overload may last under strict improvement."""
        return 0 if max(self.trains_of(overload)) >= self.first_new else self.tracks.overlap(overload, self.draft.times)

    def trains_of(self, overload: Overload) -> list[int]:
        return [int(self.draft.call_columns.train[call]) for call, _ in overload]


class Scope:
    """The subproblem in which only the `free` trains move. Others keep their times or, if not `present`, do not run.

    Any train may change its track on a section. If the times of the others are known, `around` leaves out the rules
    between those whose tracks cannot matter.
    """

    def __init__(
        self, problem: PlanProblem, free: Mask, present: Mask | None = None, *, around: Ints | None = None
    ) -> None:
        self.problem, self.trains = problem, np.flatnonzero(free)
        self.events = problem.events_of(self.trains)
        self.runs = self.events[1::2][problem.least[self.events[1::2]] >= 0]
        owner, (first, second, _) = problem.draft.call_columns.train, problem.station_pairs
        one, other = problem.owners.T
        self.rows = np.flatnonzero(free[one] | free[other])
        if len(problem.guarded):
            self.rows = np.union1d(self.rows, _rows_for_tracks(problem, free, present, around))
        is_touched = free[owner[first]]
        self.calls = np.union1d(first[is_touched], second[is_touched])
        if present is not None:
            self.rows = self.rows[present[problem.owners[self.rows]].all(axis=1)]
            self.calls = self.calls[present[owner[self.calls]]]
        self.table, self.weight, self.cap = problem.table[self.rows], problem.weight[self.rows], problem.cap[self.rows]
        self.has_track_choice = bool(self.table.guard.any())
        self._last_choice: tuple[Ints, Ints] | None = None

    def tracks(self, times: Ints) -> Ints:
        """By call, its run's track: as good a choice as the check's, and of those one that keeps most caps."""
        return self._tracks(self.table.missing(times))

    def missing(self, times: Ints) -> Ints:
        """The seconds by which each row is broken on those tracks."""
        missing = self.table.missing(times)
        return missing * ~on_different_tracks(self.table, self._tracks(missing)) if self.has_track_choice else missing

    def _tracks(self, missing: Ints) -> Ints:
        if self._last_choice is None or not np.array_equal(self._last_choice[0], missing):
            tracks = self.problem.section_tracks
            chosen = tracks.choose(self.table, missing, self.weight, missing > self.cap)
            self._last_choice = missing, tracks.taken(chosen)
        return self._last_choice[1]

    def score(self, times: Ints) -> PlanScore:
        missing, counts = self.missing(times), self.problem.options.objective == "count"
        conflicts = int(self.weight @ (missing > 0 if counts else missing))
        conflicts += sum(days.bit_count() * (1 if counts else seconds) for _, seconds, days in self.overloads(times))
        arrivals, departures = self.events[::2], self.events[1::2]
        moves = times - self.problem.draft.times
        slow_running = moves[self.runs + 1] - moves[self.runs] - FREE_EXTRA_RUN
        return PlanScore(
            broken=int((missing > self.cap).sum()) + sum(1 for _ in self.worsened_overloads(times)),
            conflicts=conflicts,
            deviation=int(np.abs(moves[departures]).sum()),
            waiting=int((times[departures] - times[arrivals]).sum() + 2 * np.maximum(slow_running, 0).sum()),
        )

    def overloads(self, times: Ints) -> Iterator[tuple[Overload, int, int]]:
        return self.problem.tracks.overloads(times, self.calls)

    def worsened_overloads(self, times: Ints) -> Iterator[Overload]:
        """The overloads that strict improvement forbids."""
        tracks = self.problem.tracks
        for overload in tracks.all_overloads(times, self.calls) if self.problem.options.strict else ():
            if tracks.overlap(overload, times) > self.problem.allowed_overlap(overload):
                yield overload

    def violations(self, times: Ints) -> list[list[int]]:
        """The trains of each conflict and of each broken hard rule, the costliest first."""
        missing, problem = self.missing(times), self.problem
        cost = np.where(missing > self.cap, UNLIMITED, self.weight * missing)
        rows = np.flatnonzero((cost > 0) & (self.table.guard == 0))
        found = list(zip(cost[rows].tolist(), problem.owners[self.rows[rows]].tolist(), strict=True))
        found += self._short_of_tracks(times, cost) if self.has_track_choice else ()
        found += [
            (seconds * days.bit_count(), problem.trains_of(overload))
            for overload, seconds, days in self.overloads(times)
        ]
        found += [(UNLIMITED, problem.trains_of(overload)) for overload in self.worsened_overloads(times)]
        return [trains for _, trains in sorted(found, key=lambda each: -each[0])]

    def _short_of_tracks(self, times: Ints, cost: Ints) -> Iterator[tuple[int, list[int]]]:
        """Two trains share a track only since others take the rest, so a conflict there is one of them all."""
        rows = np.flatnonzero((self.table.guard > 0) & (self.table.missing(times) > 0))
        groups = track_groups(self.table, rows)
        for group in np.unique(groups[cost[rows] > 0]).tolist():
            own = rows[groups == group]
            trains = self.problem.owners[self.rows[own[np.argsort(-cost[own], kind="stable")]]]
            yield int(cost[own].sum()), list(dict.fromkeys(trains.ravel().tolist()))


def _rows_for_tracks(problem: PlanProblem, free: Mask, present: Mask | None, around: Ints | None) -> Ints:
    rows = problem.rows_sharing_tracks(free)
    rows = rows if present is None else rows[present[problem.owners[rows]].all(axis=1)]
    if around is None:
        return rows
    rows = rows[free[problem.owners[rows]].any(axis=1) | (problem.table[rows].missing(around) > 0)]
    groups = track_groups(problem.table, rows)
    return rows[np.isin(groups, groups[free[problem.owners[rows]].any(axis=1)])]


def full_scope(problem: PlanProblem) -> Scope:
    return Scope(problem, np.ones(problem.size, dtype=np.bool_))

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

    A broken row costs its `weight`, for each second or once. It may be broken by its `cap` at most.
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
        weight = day_counts(draft, table) * ~(accepted | is_hard)
        cap = np.where(accepted | options.strict, table.missing(draft.times), UNLIMITED)
        # Where trains are added, a precedence that the draft breaks is left alone like its other conflicts.
        cap *= ~is_hard | (new_trains is not None)
        cap *= draft.call_columns.train[table.calls].max(axis=1) < self.first_new
        orders = kept_orders(near[np.full(len(near), options.keep_order)], draft.times)
        orders = orders if new_trains is None else joined(orders, new_trains.rules)
        orders = orders.breakable(self.earliest, self.latest)
        self.table, nothing = joined(table, orders), np.zeros(len(orders), dtype=np.int64)
        self.weight, self.cap = np.concatenate([weight, nothing]), np.concatenate([cap, nothing])
        self.owners: Ints = draft.call_columns.train[self.table.calls]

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
    """The subproblem in which only the `free` trains move. Others keep their times or, if not `present`, do not run."""

    def __init__(self, problem: PlanProblem, free: Mask, present: Mask | None = None) -> None:
        self.problem, self.trains = problem, np.flatnonzero(free)
        self.events = problem.events_of(self.trains)
        self.runs = self.events[1::2][problem.least[self.events[1::2]] >= 0]
        owner, (first, second, _) = problem.draft.call_columns.train, problem.station_pairs
        one, other = problem.owners.T
        self.rows = np.flatnonzero(free[one] | free[other])
        is_touched = free[owner[first]]
        self.calls = np.union1d(first[is_touched], second[is_touched])
        if present is not None:
            self.rows = self.rows[present[problem.owners[self.rows]].all(axis=1)]
            self.calls = self.calls[present[owner[self.calls]]]
        self.table, self.weight, self.cap = problem.table[self.rows], problem.weight[self.rows], problem.cap[self.rows]

    def score(self, times: Ints) -> PlanScore:
        missing, counts = self.table.missing(times), self.problem.options.objective == "count"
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
        missing, problem = self.table.missing(times), self.problem
        cost = np.where(missing > self.cap, UNLIMITED, self.weight * missing)
        found = list(zip(cost[cost > 0].tolist(), problem.owners[self.rows[cost > 0]].tolist(), strict=True))
        found += [
            (seconds * days.bit_count(), problem.trains_of(overload))
            for overload, seconds, days in self.overloads(times)
        ]
        found += [(UNLIMITED, problem.trains_of(overload)) for overload in self.worsened_overloads(times)]
        return [trains for _, trains in sorted(found, key=lambda each: -each[0])]


def full_scope(problem: PlanProblem) -> Scope:
    return Scope(problem, np.ones(problem.size, dtype=np.bool_))

"""The tracks of sections with three or more. A run goes by the call that it leads to, and has one track on all days.

Times alone decide the conflicts of a plan: they are those that remain on the tracks that leave the fewest seconds.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from takt.model.network import Ints, Mask
from takt.model.railway.plan import PlanRecord
from takt.model.railway.separations import Guard, Rule, Separations, distinct_rows, is_accepted
from takt.model.railway.track_colouring import Cost, Pair, Tracks, cheapest_tracks, linked


class SectionTracks:
    """`is_wide` says by call whether its run is on a section with more than two tracks."""

    def __init__(self, plan: PlanRecord) -> None:
        self._plan = plan
        self.is_wide: Mask = np.array([*(each.tracks > 2 for each in plan.sections), False])[plan.call_columns.section]

    def options(self, run: int) -> Tracks:
        """The tracks that a run may take. There are none to choose on a section of one or two."""
        kinds, kind = self._kinds
        return kinds[int(kind[run])]

    def guarded(self, table: Separations, guard: Guard) -> Separations:
        """Rows that are for two runs on one track, without those whose runs cannot share one.

        Those whose runs need not share one get the `guard`. An accepted pair is taken to share it in one direction.
        """
        if not self.is_wide.any():
            return table
        (kinds, kind), runs = self._kinds, guard.runs(table.calls)
        cases, which = distinct_rows(*kind[runs].T)
        sets = [(set(kinds[one]), set(kinds[other])) for one, other in cases]
        may_share = np.array([bool(one & other) or not one for one, other in sets], dtype=np.bool_)[which]
        may_part = np.array([len(one | other) > 1 for one, other in sets], dtype=np.bool_)[which]
        may_part &= runs[:, 0] != runs[:, 1]
        accepted = may_part & is_accepted(self._plan, table)
        is_opposite = (table.rule == Rule.SINGLE_TRACK) | (guard == Guard.CROSSING)
        table = replace(table, guard=np.where(may_part & ~accepted, guard, Guard.NONE).astype(np.int8))
        return table[may_share & ~(accepted & is_opposite)]

    def choose(self, table: Separations, missing: Ints, days: Ints, avoided: Mask | None = None) -> dict[int, int]:
        """By run, for those in a broken row with a guard: the tracks with the fewest conflict seconds over all `days`,
        then with the fewest conflicts, and then with the fewest of the `avoided` rows.
        """
        rows = np.flatnonzero((table.guard != Guard.NONE) & (missing > 0))
        ties = np.zeros(len(rows), dtype=np.int64) if avoided is None else avoided[rows]
        columns = np.column_stack([np.sort(table.runs(rows)), missing[rows] * days[rows], days[rows], ties])
        costs: dict[Pair, Cost] = {}
        for one, other, seconds, count, tie in columns.tolist():
            before = costs.get((one, other), (0, 0, 0))
            costs[one, other] = before[0] + seconds, before[1] + count, before[2] + tie
        return cheapest_tracks(self.options, costs)

    def taken(self, chosen: dict[int, int]) -> Ints:
        """By call, the `chosen` track, or else the first that it may take; 0 where there is nothing to choose."""
        kinds, kind = self._kinds
        tracks = np.array([each[0] if each else 0 for each in kinds])[kind]
        tracks[list(chosen)] = list(chosen.values())
        return np.asarray(tracks)

    @cached_property
    def _kinds(self) -> tuple[list[Tracks], Ints]:
        """The distinct sets of tracks that runs may take, and which of them each call has."""
        plan, calls = self._plan, self._plan.call_columns
        runs, kind = np.flatnonzero(self.is_wide), np.zeros(len(self.is_wide), dtype=np.int64)
        numbers: dict[Tracks, int] = {(): 0}
        cases, which = distinct_rows(calls.section[runs], calls.station[runs])
        usual = [plan.sections[at].tracks_towards(plan.sections[at].end == plan.stations[to].id) for at, to in cases]
        kind[runs] = np.array([numbers.setdefault(tuple(map(int, each)), len(numbers)) for each in usual])[which]
        for run in runs.tolist() if any(calls.section_track) else ():
            if stated := calls.section_track[run]:
                kind[run] = numbers.setdefault(stated, len(numbers))
        return list(numbers), kind


def on_different_tracks(table: Separations, tracks: Ints) -> Mask:
    """Which rows have a guard whose runs take different `tracks`, which are by call."""
    rows, apart = np.flatnonzero(table.guard), np.zeros(len(table), dtype=np.bool_)
    apart[rows] = np.not_equal(*tracks[table.runs(rows)].T)
    return apart


def track_groups(table: Separations, rows: Ints) -> Ints:
    """For each of these rows with a guard, a number that it shares with those whose choice of tracks it can affect."""
    runs = table.runs(rows)
    group = np.zeros(runs.max(initial=0) + 1, dtype=np.int64)
    for number, (members, _) in enumerate(linked(map(tuple, runs.tolist()))):
        group[members] = number
    return group[runs[:, 0]]

"""What stops a template's next copy, and what one more track would buy. Other templates' copies keep their times."""

from typing import NamedTuple

import numpy as np

from takt.model.network import Ints, Mask
from takt.model.railway.plan import UNLIMITED
from takt.model.railway.separations import Rule
from takt.planning.aperiodic.exact import SearchStoppedError, minimal_infeasible_subset
from takt.planning.aperiodic.insertion.earliest_path import EarliestPathSearch, LiftedRules
from takt.planning.aperiodic.insertion.problem import InsertionProblem
from takt.solvers.clock import monotonic


class Bottleneck(NamedTuple):
    """The rules of these `places` alone leave no room for another copy, and none of them can be left out.

    `gains` are the further copies with one more track at one place, for each place that was tried, and `together` those
    with one more at all the `places`.
    """

    places: tuple[str, ...]
    gains: dict[str, int]
    together: int


class BottleneckSearch:
    """For one template. Places are as in `InsertionProblem.places`."""

    def __init__(
        self, insertion: InsertionProblem, path_search: EarliestPathSearch, number: int, times: Ints, present: Mask
    ) -> None:
        problem, plan = insertion.problem, insertion.plan
        self._path_search, self._trains, self._times = path_search, insertion.members[number], times
        self._others, self._count = present & ~problem.mask(self._trains), int(present[self._trains].sum())
        table, self._place, self._name = problem.table, insertion.places, insertion.place_name
        self._path = insertion.path(self._trains[0])
        is_single = np.array([False] * len(plan.stations) + [each.tracks == 1 for each in plan.sections] + [False])
        is_shared = np.isin(problem.owners, self._trains).sum(axis=1) == 1
        # A second track separates the directions. A third is for the copies alone.
        self._freed_by_track = np.where(
            is_single[self._place], table.rule == Rule.SINGLE_TRACK, is_shared & (table.rule == Rule.HEADWAY)
        )
        self._freed_by_track |= (table.rule == Rule.NO_PASSING) | (is_shared & (table.rule == Rule.SINGLE_TRACK))
        # Where the copies have a choice of tracks, the path search adds the new one to it.
        runs = [run for run in plan.calls_of(self._trains[0]) if len(problem.section_tracks.options(run)) > 1]
        has_choice = np.isin(self._place, len(plan.stations) + plan.call_columns.section[runs])
        self._freed_by_track[has_choice] = ((table.rule == Rule.HEADWAY) & (table.guard == 0))[has_choice]

    def find(self, deadline: float) -> Bottleneck:
        self._deadline = deadline
        if self._has_room(self._path):
            raise SearchStoppedError
        blocking = minimal_infeasible_subset(self._path, self._has_room)
        together, gains = self._gain(blocking), {}
        # One more track anywhere else leaves these places as they are.
        for place in blocking:
            gains[self._name(place)] = together if len(blocking) == 1 else self._gain([place])
        return Bottleneck(tuple(map(self._name, blocking)), gains, together)

    def _has_room(self, kept: list[int]) -> bool:
        """Whether one more copy fits under the rules of these places alone."""
        others = list(set(self._path) - set(kept))
        lifted = LiftedRules(np.isin(self._place, others), dict.fromkeys(others, UNLIMITED))
        return self._fitting(lifted, self._count + 1) > self._count

    def _gain(self, places: list[int]) -> int:
        lifted = LiftedRules(np.isin(self._place, places) & self._freed_by_track, dict.fromkeys(places, 1))
        return max(self._fitting(lifted, len(self._trains)) - self._count, 0)

    def _fitting(self, lifted: LiftedRules, most: int) -> int:
        times, present = self._times.copy(), self._others.copy()
        for count, train in enumerate(self._trains[:most]):
            if monotonic() > self._deadline:
                raise SearchStoppedError
            if not self._path_search.place({train: 0}, times, present, lifted=lifted):
                return count
        return most

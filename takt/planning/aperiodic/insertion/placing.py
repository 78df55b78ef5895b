"""Finding times for requested trains: one by one, or a pattern that repeats."""

from collections import deque
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from takt.model.network import Ints, Mask
from takt.model.railway.plan import UNLIMITED
from takt.planning.aperiodic.exact import SearchStoppedError
from takt.planning.aperiodic.insertion.earliest_path import EarliestPathSearch
from takt.planning.aperiodic.insertion.milp import Placement, place_by_milp
from takt.planning.aperiodic.insertion.problem import InsertionProblem
from takt.planning.aperiodic.problem import Scope
from takt.solvers.clock import monotonic
from takt.solvers.milp import MilpParams

_EJECTIONS_A_TRAIN = 2
# So many new calls are few enough to ask the MILP before long.
FEW_CALLS = 150
_TRIES_BEFORE_MILP = 6


class Placer:
    """Constructive placement of series, which are known by their numbers. With `repeats`, a series shares one path."""

    def __init__(self, insertion: InsertionProblem, rng: np.random.Generator, *, movable: bool, repeats: bool) -> None:
        self.insertion, self.problem, self.path_search = insertion, insertion.problem, EarliestPathSearch(insertion)
        self._rng, self._movable, self.repeats = rng, movable, repeats

    def trains_of(self, series: Sequence[int]) -> list[int]:
        return [train for number in series for train in self.insertion.members[number]]

    def scope(self, trains: Sequence[int], present: Mask, *, is_local: bool = False) -> Scope:
        """The scope that frees these trains and, if they may move, the plan's own that these can affect.

        If it `is_local`, only the directly affected ones are free, so it proves nothing.
        """
        free = self.problem.mask(list(trains))
        movable = self.insertion.existing & present & self._movable
        moving = free | (self.problem.near(free) & movable) if is_local else self.insertion.linked(free, movable)
        return Scope(self.problem, moving, present | free)

    def find(self, series: Sequence[int], earlier: Sequence[int], times: Ints, deadline: float) -> Placement:
        """Times for these series beside the `earlier` ones, which get new times too if that helps."""
        trains = self.trains_of([*earlier, *series])
        present = self.insertion.existing | self.problem.mask(self.trains_of(earlier))
        is_proof = self.path_search.is_exact and not self._movable
        for train in self.trains_of(series):
            alone = self.insertion.existing.copy()
            with suppress(SearchStoppedError):
                if is_proof and not self.path_search.place({train: 0}, times.copy(), alone):
                    return Placement(None, np.inf)
        is_small = len(self.problem.events_of(np.array(trains))) <= 2 * FEW_CALLS
        until, tries = (deadline + monotonic()) / 2, 0
        while tries < _TRIES_BEFORE_MILP if is_small and not self.repeats else tries == 0 or monotonic() < until:
            anew, tries = bool(earlier) and tries % 2 == 1, tries + 1
            found = self.construct(
                [*earlier, *series] if anew else series, times, self.insertion.existing if anew else present
            )
            if found is not None:
                return Placement(found, 0)
        found, bound = place_by_milp(self.scope(trains, self.insertion.existing), times, MilpParams(deadline=deadline))
        return Placement(None if self.repeats else found, bound)

    def construct(self, series: Sequence[int], times: Ints, present: Mask) -> Ints | None:
        """One greedy attempt, from random first departures."""
        times, present = times.copy(), present.copy()
        try:
            is_placed = (self._by_pattern if self.repeats else self._one_by_one)(series, times, present)
        except SearchStoppedError:
            return None
        return times if is_placed and not self.scope(self.trains_of(series), present).score(times).broken else None

    def shortest(self, train: int, times: Ints, present: Mask) -> bool:
        """Place a train with the shortest possible journey, and say whether it fits."""
        if not self.path_search.place({train: 0}, times, present):
            return False
        start, end, problem = self.insertion.first_departure[train], self.insertion.last_arrival[train], self.problem
        too_short = int(problem.least[start:end].sum()) - 1
        longest = int(times[end] - times[start]) - 1
        while longest > too_short:
            present[train] = False
            if not self.path_search.place({train: 0}, times, present, longest=longest):
                too_short, present[train] = longest, True
            longest = (too_short + int(times[end] - times[start])) // 2
        return True

    def _targets(self, number: int) -> dict[int, int]:
        """When each train is to set out."""
        series, trains, rng = self.insertion.series[number], self.insertion.members[number], self._rng
        if not series.gaps:
            return dict.fromkeys(trains, series.window.least)
        first, share = int(rng.integers(series.window.least, series.window.most + 1)), rng.random()
        leads = (lead.least + int(share * (lead.most - lead.least)) for lead in series.leads)
        return {train: first + lead for train, lead in zip(trains, leads, strict=True)}

    def _floor(self, train: int, departure: int) -> Ints:
        own = self.insertion.events(train)
        return np.where(np.arange(own.stop - own.start) == 1, departure, -UNLIMITED)

    def _by_pattern(self, series: Sequence[int], times: Ints, present: Mask) -> bool:
        for number in self._rng.permutation(series).tolist():
            targets = self._targets(number)
            first, leaves = next(iter(targets.items()))
            groups = [targets] if self.insertion.series[number].gaps else [{train: leaves} for train in targets]
            for group in groups:
                leads = {train: target - leaves for train, target in group.items()}
                floors = (self._floor(first, each) for each in (leaves, -UNLIMITED))
                if not any(self.path_search.place(leads, times, present, floor=floor) for floor in floors):
                    return False
        return True

    def _one_by_one(self, series: Sequence[int], times: Ints, present: Mask) -> bool:
        """Insertion with ejection: a train without a path takes the one it would have alone. Its blockers requeue."""
        targets = {train: target for number in series for train, target in self._targets(number).items()}
        queue, before = deque(sorted(targets, key=targets.__getitem__)), present.copy()
        for _ in range((1 + _EJECTIONS_A_TRAIN) * len(targets)):
            train = queue.popleft()
            floors = [self._floor(train, each) for each in (targets[train], -UNLIMITED)]
            if not any(self.path_search.place({train: 0}, times, present, floor=floor) for floor in floors):
                same_series = next(each for each in self.insertion.members if train in each)
                fewer = before | (present & (self.problem.mask(same_series) | (self._rng.random(len(present)) < 0.5)))
                if not any(
                    self.path_search.place({train: 0}, times, each.copy())
                    for each in (fewer, before | (present & self.problem.mask(same_series)))
                ):
                    return False
                present[train] = True
                violations = Scope(self.problem, self.problem.mask([train]), present).violations(times)
                blockers = [other for each in violations if train in each for other in each if other != train]
                ejected = {other for other in blockers if other in targets}
                present[list(ejected)] = False
                queue.extendleft(ejected)
            if not queue:
                return True
        return False

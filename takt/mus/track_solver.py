"""The difference solver for links with guards. It has no variables for tracks, so equal tracks cost no symmetry.

It finds times for the other links, and then tracks are sought for these times. Where trains are too many for their
tracks, it learns that some two of them must be apart, and goes on. A place that is never full costs it nothing.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, islice

import numpy as np

from takt.model.guards import CHOICE, LAST, LEAST, PERIOD, ROOM
from takt.model.links import HEAD, LOWER, MODULUS, TAIL, Graph
from takt.model.network import Floats, Ints, Mask
from takt.model.track_assignment import connected_groups, overfull_sets, tracks_or_obstacle
from takt.mus.counting.overfull_place import overfull_place
from takt.mus.roomy_choices import CROWDED, crowded_links, leaving_order, make_room
from takt.solvers.difference.solver import Bound, DifferenceSolver
from takt.solvers.effort import Effort


class TrackSolver:
    """See `DifferenceSolver`."""

    def __init__(self, graph: Graph, effort: Effort, times: Ints, priority: Floats) -> None:
        assert graph.guards is not None
        self._graph, self._guards, self._effort, self._params = graph, graph.guards, effort, effort.params
        self._options = {choice: graph.guards.options(choice) for choice in graph.guards.choices.tolist()}
        self._times, self._guarded = times.copy(), graph.guarded
        plain = graph.with_stays()
        self._solver = DifferenceSolver(plain, effort, times, np.pad(priority, (0, len(plain.links) - len(priority))))
        # By link and end, the row of the link along its stay. A stay that cannot vary has none, and needs none.
        stays, lasts = plain.links[len(priority) :], graph.guards.table[:, LAST : LAST + 2]
        keys = stays[:, TAIL] * graph.nodes + stays[:, HEAD]
        self._stay_links = len(priority) + keys.searchsorted(graph.links[:, : HEAD + 1] * graph.nodes + lasts)
        self._core: Ints | None = None
        self._counted: Ints | None = None
        self._rounds, self._count_at = 0, self._params.rounds_before_counting

    def feasible(self, links: Mask, budget: int | None = None) -> bool | None:
        rows, solver = np.flatnonzero(links & self._guarded), self._solver
        until = None if budget is None else solver.conflicts + budget
        self._core = self._counted if self._counted is not None and links[self._counted].all() else None
        while self._core is None:
            if not (answer := solver.feasible(links, None if until is None else max(until - solver.conflicts, 1))):
                return answer
            self._effort.spent += self._params.work_a_track_round + len(rows) // 8
            if not (obstacles := self._obstacles(rows)):
                return True
            self._learn(obstacles)
            self._count(rows)
            until = None if until is None else until - self._params.conflicts_a_track_round
            if self._core is None and until is not None and until <= solver.conflicts:
                return None
        return False

    def times(self) -> Ints:
        return self._times.copy()

    def core(self) -> Mask:
        if self._core is None:
            return self._solver.core()[: len(self._guarded)]
        return np.isin(np.arange(len(self._guarded)), self._core)

    def activity(self) -> Floats:
        return self._solver.activity()[: len(self._guarded)]

    def close(self) -> None:
        self._solver.close()

    def _obstacles(self, rows: Ints) -> list[list[int]]:
        """Sets of links of which the solver's times break one on any tracks. If there is none, `times` has tracks."""
        choices, guards = self._guards.choices, self._guards
        tracks, self._times = self._times[choices], self._solver.times()
        self._times[choices] = tracks
        clashing = self._graph.clashing(self._times, rows)
        rank = leaving_order(guards, clashing)
        crowded, link_of, rivals = crowded_links(guards, clashing, rank), {}, defaultdict(set)
        for row, (one, other) in zip(
            crowded.tolist(), guards.table[crowded, CHOICE : CHOICE + 2].tolist(), strict=True
        ):
            if one == other:
                return [[row]]
            link_of[one, other] = link_of[other, one] = row
            rivals[one].add(other)
            rivals[other].add(one)
        self._effort.spent += 10 * len(crowded)
        obstacles = [
            [link_of[pair] for pair in pairs] for group in connected_groups(rivals) for pairs in self._in(group, rivals)
        ]
        if not obstacles:
            has_left = (rank[guards.table[clashing, CHOICE : CHOICE + 2]] != CROWDED).any(axis=1)
            make_room(self._graph, clashing[has_left], rank, self._times)
        return obstacles

    def _in(self, group: list[int], rivals: dict[int, set[int]]) -> Iterator[list[tuple[int, int]]]:
        crowds = islice(overfull_sets(group, rivals, self._options), self._params.crowds_a_round)
        if distinct := dict.fromkeys(tuple(sorted(crowd)) for crowd in crowds):
            yield from (list(combinations(crowd, 2)) for crowd in distinct)
        elif isinstance(found := tracks_or_obstacle(group, rivals, self._options), dict):
            self._times[list(found)] = list(found.values())
        else:
            assert found is not None
            yield found

    def _learn(self, obstacles: list[list[int]]) -> None:
        rows = np.array(list({row for each in obstacles for row in each}))
        ways = dict(zip(rows.tolist(), self._ways_apart(rows, self._solver.unrolled_times()), strict=True))
        for each in obstacles:
            if bounds := [bound for row in each for bound in ways[row]]:
                self._solver.require_one_of(bounds, each)
                self._effort.spent += 50 + 2 * len(bounds)
            else:
                self._core = np.array(each)

    def _ways_apart(self, rows: Ints, times: Ints) -> Iterator[list[Bound]]:
        """By link, bounds of which the `times` meet none. Any times that meet none make its two trains clash."""
        links, table = self._graph.links[rows], self._guards.table[rows]
        ends, lasts, periods = links[:, : HEAD + 1], table[:, LAST : LAST + 2], table[:, PERIOD : PERIOD + 2]
        lower, modulus, room = links[:, LOWER], links[:, MODULUS], table[:, ROOM]
        # A stay exceeds its least by `t[last] - t[first] - origin`, until that reaches its period.
        gaps = times[lasts] - times[ends]
        origins = gaps - (gaps - table[:, LEAST : LEAST + 2]) % periods
        turn = (times[ends[:, HEAD]] - times[lasts[:, TAIL]] + origins[:, TAIL] - lower) // modulus
        before = ends[:, TAIL], lasts[:, HEAD], turn * modulus + lower + room + origins[:, HEAD], rows
        after = ends[:, HEAD], lasts[:, TAIL], origins[:, TAIL] - lower - (turn + 1) * modulus, rows
        wraps = np.stack([lasts, ends, -origins - periods, self._stay_links[rows]], axis=2)
        bounds = np.concatenate([np.column_stack(before)[:, None], np.column_stack(after)[:, None], wraps], axis=1)
        for four, can_share in zip(bounds.tolist(), (room >= 0).tolist(), strict=True):
            yield [Bound(*each) for each in four if can_share and each[0] != each[1]]

    def _count(self, rows: Ints) -> None:
        """Trying the orders of trains that a period cannot hold would never end."""
        self._rounds += 1
        if self._rounds >= self._count_at and self._core is None:
            self._count_at = self._rounds + max(self._rounds // 2, self._params.rounds_before_counting)
            self._effort.spent += 10 * len(rows)
            self._core = overfull_place(self._graph, rows)
            if self._core is not None:
                self._counted, self._count_at = self._core, 0

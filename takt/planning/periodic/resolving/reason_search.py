"""The search for the reason why each relaxed link gives way.

Let all links give way as a timetable needs, and take a step back from one. Either there is still a timetable, which
is then a better one, or there is a conflict, and that must contain the link.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile

import numpy as np

from takt.model.links import SPAN
from takt.model.network import Ints, Mask
from takt.mus.cycles import CycleSearch
from takt.mus.local_search.breakout import SearchState
from takt.mus.search import ConflictSearch
from takt.planning.periodic.bounds.long_cycles import LONGEST, LongCycles, affordable_paths
from takt.planning.periodic.costs import Costs, relaxed_graph, without_guards
from takt.planning.records import Reason
from takt.solvers.clock import monotonic
from takt.solvers.effort import Effort

# A pass over the cycles may take this share of the time that is left.
_FOR_CYCLES = 0.2
# The effort without a find after which the general search moves on, in its first round. It doubles with each round.
_STALL_LIMIT = 60_000


class ReasonSearch:
    """`times` is the best timetable, and `found` has the best reason so far for each link."""

    def __init__(self, costs: Costs, times: Ints, effort: Effort, deadline: float) -> None:
        self._costs, self._effort, self._deadline = costs, effort, deadline
        self.found: dict[int, Reason] = {}
        self.adopt(times)

    def adopt(self, times: Ints) -> None:
        self.times, self._steps = times, self._costs.steps(times)

    def search(self, own_links: Mask) -> Iterator[Reason | None]:
        """Yield ever stronger reasons for the `own_links`, and None whenever `times` has become better."""
        yield from self._forcing_cycles(self._unforced(own_links))
        yield from self._written_cycles(self._without_reason(own_links))
        stall_limit = _STALL_LIMIT
        while self._has_time() and self._unforced(own_links):
            # Any reason comes before a strong one.
            for factor in (4, 16):
                yield from self._any_reasons(own_links, factor * stall_limit)
            yield from self._forcing_reasons(own_links, stall_limit)
            stall_limit *= 2

    def _any_reasons(self, own_links: Mask, stall_limit: int) -> Iterator[Reason | None]:
        """Conflicts come soonest when many links lose all their steps at once."""
        before = None
        while (lacking := self._without_reason(own_links)) and lacking != before:
            yield from self._general_conflicts(lacking, self._steps[lacking], stall_limit)
            before = lacking

    def _forcing_reasons(self, own_links: Mask, stall_limit: int) -> Iterator[Reason | None]:
        for row in self._unforced(own_links):
            before = None
            while self._steps[row] not in (0, before):
                before = self._steps[row]
                yield from self._general_conflicts([row], 1, stall_limit)

    def _has_time(self) -> bool:
        return monotonic() < self._deadline

    def _unforced(self, own_links: Mask) -> list[int]:
        """The links that are not yet forced in full, the costliest first."""
        rows = np.flatnonzero(own_links & (self._steps > 0))
        ranked = rows[np.argsort(-self._steps[rows] * self._costs.rate[rows], kind="stable")].tolist()
        return [row for row in ranked if row not in self.found or self.found[row].kind(self._steps) != "forced_in_full"]

    def _without_reason(self, own_links: Mask) -> list[int]:
        return [row for row in self._unforced(own_links) if row not in self.found]

    def _record(self, links: Ints, given: Ints) -> Iterator[Reason]:
        """A conflict, with the steps `given` by link of the graph, is some reason for each of its relaxed links."""
        links = np.sort(links)
        for row in links[self._steps[links] > 0].tolist():
            reason = Reason(row, links, given[links])
            if row not in self.found or reason.strength(self._steps) > self.found[row].strength(self._steps):
                self.found[row] = reason
                yield reason

    def _paths_for(self, rows: list[int]) -> int:
        return affordable_paths(len(rows), _FOR_CYCLES * (self._deadline - monotonic()))

    def _forcing_cycles(self, rows: list[int]) -> Iterator[Reason]:
        """A cycle that the timetable meets only just has all its links at a bound, so only those are searched."""
        if not rows:
            return
        costs, given = without_guards(self._costs), self._steps.copy()
        graph, narrower = relaxed_graph(costs, given), relaxed_graph(costs, np.maximum(given - 1, 0)).links
        slack = replace(self._costs, graph=graph).slack(self.times)
        tight = graph.binding() & ((slack == 0) | (slack == graph.links[:, SPAN]))
        search = CycleSearch(graph, self._effort, paths=self._paths_for(rows))
        for row in takewhile(lambda _: self._has_time(), rows):
            wide = graph.links[row].copy(), given[row]
            graph.links[row], given[row] = narrower[row], given[row] - 1
            if cycle := search.through(row, tight, LONGEST):
                yield from self._record(np.array(cycle), given)
            graph.links[row], given[row] = wide

    def _written_cycles(self, rows: list[int]) -> Iterator[Reason]:
        if not rows or not self._has_time():
            return
        cycles = LongCycles(relaxed_graph(without_guards(self._costs), 0), self._effort, self._paths_for(rows))
        for row in takewhile(lambda _: self._has_time(), rows):
            if row not in self.found and (cycle := cycles.through(row)) is not None:
                yield from self._record(cycle, np.zeros_like(self._steps))

    def _general_conflicts(self, rows: list[int], taken_back: Ints | int, stall_limit: int) -> Iterator[Reason | None]:
        """Conflicts of any shape when some steps are taken back from these links, or else the better timetable."""
        if not self._has_time():
            return
        times, given, open_rows = self.times, self._steps.copy(), set(rows)
        given[rows] -= taken_back
        graph = relaxed_graph(self._costs, given)
        state = SearchState(graph, self._effort, graph.with_tracks(times))
        search = ConflictSearch(state, small_first=False, skip_cycles=len(rows) > 1)
        active, seen, until = graph.binding(), 0, self._effort.spent + stall_limit
        for _ in search.conflicts(active):
            for conflict in search.known[seen:]:
                yield from self._record(conflict, given)
                settled = list(open_rows.intersection(conflict.tolist()))
                open_rows.difference_update(settled)
                active[settled], until = False, self._effort.spent + stall_limit
            seen = len(search.known)
            if not open_rows or self._effort.spent > until or not self._has_time():
                return
        if not seen and self.times is times and self._costs.steps(search.best).sum() < self._steps.sum():
            self.adopt(graph.event_times(search.best))
            yield None

"""The difference solver, as the searches use it.

The order encoding gives each node a variable for every step of the period, and proves a fact about two trains again
for each time at which they might run. This solver reasons about gaps, and its work does not grow with the period.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from takt.model.links import HEAD, LOWER, MODULUS, NONE, SIGN, SPAN, TAIL, Graph
from takt.model.network import Floats, Ints, Mask
from takt.solvers.adjacency import adjacency
from takt.solvers.difference import clause_learning
from takt.solvers.difference.constraint_graph import EDGES_A_LITERAL
from takt.solvers.difference.state import COUNTS, LINK, POINT, SolverState, by_clause, by_variable
from takt.solvers.difference.windows import points_of, spanning_windows, unroll
from takt.solvers.effort import Effort

# Arrays start small, since most questions are easy, and double when they are full.
_FIRST_VARIABLES, _FIRST_CLAUSES, _LITERALS_A_CLAUSE = 256, 256, 16
_WORK_A_UNIT = 90


class Bound(NamedTuple):
    """The unrolled time of the node `head` is at most that of `tail` plus `most`. It matters while `link` is active."""

    tail: int
    head: int
    most: int
    link: int


class DifferenceSolver:
    """Decides any subsets of a graph's links, starting from `times` and from the links with the highest `priority`."""

    def __init__(self, graph: Graph, effort: Effort, times: Ints, priority: Floats) -> None:
        self._graph, self._effort, self._params = graph, effort, effort.params
        self._bounds: dict[Bound, int] = {}
        effort.spent += 150 + len(graph.links) // 4
        copies = 2 if (graph.links[:, SIGN] == -1).any() else 1
        rows = np.concatenate([graph.links, _whole_steps(graph.nodes)]) if copies == 2 else graph.links
        start, ends = at_nodes = adjacency(graph)
        priority = priority / (priority.max(initial=0) or 1)
        self._windows = spanning_windows(
            graph, at_nodes, priority, self._params.tree_depth_weight, has_sums=copies == 2
        )
        ends[:, LOWER:] *= copies

        links = np.zeros(len(rows), dtype=LINK)
        links["tail"], links["head"] = points_of(rows)
        links["lower"], links["span"], links["modulus"] = rows[:, [LOWER, SPAN, MODULUS]].T
        links["variable"], links["is_active"], links["activity"][: len(priority)] = NONE, True, priority
        points = np.zeros(2 * graph.nodes, dtype=POINT)
        unrolled = times % graph.period
        unroll(self._windows, unrolled)
        points["time"][::2], points["time"][1::2], points["parent"] = unrolled, (1 - copies) * unrolled, NONE
        counts = np.zeros(1, dtype=COUNTS)
        counts["variables"] = counts["window_sides"] = 2 * len(self._windows)
        counts["copies"], counts["bump"] = copies, 1
        words, variables = len(links) // 64 + 1, 4 * graph.nodes + _FIRST_VARIABLES
        self._state = SolverState(
            counts=counts,
            links=links,
            start=start,
            ends=ends,
            points=points,
            first_edge=np.zeros(2 * len(points), dtype=np.int32),
            queue=np.zeros(1 << len(points).bit_length(), dtype=np.int32),
            moved=np.zeros(len(points), dtype=np.int32),
            unchecked=np.zeros(len(points) + 1, dtype=np.int32),
            core=np.zeros(words, dtype=np.uint64),
            **by_variable(variables, words),
            **by_clause(_FIRST_CLAUSES, _LITERALS_A_CLAUSE * _FIRST_CLAUSES + 2 * variables, words),
        )

    def feasible(self, links: Mask, budget: int | None = None) -> bool | None:
        """Whether these links have a timetable; None if `budget` conflicts did not tell."""
        params, counts = self._params, self._state.counts[0]
        self._state.links["is_active"][: len(links)] = links
        absent = np.zeros(8 * len(self._state.core), dtype=np.uint8)
        absent[: -(-len(links) // 8)] = np.packbits(~links, bitorder="little")
        until = np.iinfo(np.int64).max if budget is None else int(counts["conflicts"]) + budget
        tuning = params.restart_conflicts, params.activity_decay, params.activity_decay**params.recent_conflicts
        while True:
            self._make_room_for_clauses()
            counts["work"] = 0
            outcome = clause_learning.search(self._state, self._windows, _words(absent), until, *tuning)
            self._effort.spent += 30 + int(counts["work"]) // _WORK_A_UNIT
            if outcome == clause_learning.OUT_OF_VARIABLES:
                self._enlarge(by_variable(2 * len(self._state.variables), len(self._state.core)))
            elif outcome != clause_learning.PAUSED:
                return outcome == clause_learning.FEASIBLE
            elif counts["conflicts"] >= until:
                return None

    def times(self) -> Ints:
        """The timetable, after a yes."""
        times, anchor = self.unrolled_times(), self._graph.anchor
        return np.asarray((times - (0 if anchor == NONE else times[anchor])) % self._graph.period)

    def unrolled_times(self) -> Ints:
        time = self._state.points["time"]
        return np.asarray((time[::2] - time[1::2]) // self._state.counts[0]["copies"])

    @property
    def conflicts(self) -> int:
        return int(self._state.counts[0]["conflicts"])

    def require_one_of(self, bounds: Sequence[Bound], premises: Sequence[int]) -> None:
        """In all later questions in which the `premises` are active. A bound's link is among them, or always active."""
        if new := [bound for bound in dict.fromkeys(bounds) if bound not in self._bounds]:
            self._define(new)
        self._make_room_for_clauses()
        state, counts = self._state, self._state.counts[0]
        literals, number, start = (
            [2 * self._bounds[each] for each in dict.fromkeys(bounds)],
            counts["clauses"],
            counts["literals"],
        )
        state.literals[start : start + len(literals)] = literals
        clause, is_premise = state.clauses[number], np.zeros(64 * len(state.core), dtype=np.bool_)
        clause["start"], clause["size"], clause["glue"], clause["used"] = start, len(literals), 1, counts["conflicts"]
        is_premise[list(premises)] = True
        state.premises[number] = _words(np.packbits(is_premise, bitorder="little"))
        counts["clauses"], counts["literals"] = number + 1, start + len(literals)

    def core(self) -> Mask:
        """Links that suffice for the last no."""
        bits = np.unpackbits(self._state.core.astype("<u8").view(np.uint8), bitorder="little")
        return bits[: len(self._graph.links)].astype(np.bool_)

    def activity(self) -> Floats:
        """By link, how much it took part in recent conflicts."""
        counts = self._state.counts[0]
        variables = self._state.variables[counts["window_sides"] : counts["variables"]]
        total = np.bincount(variables["link"], variables["activity"] / counts["bump"], len(self._state.links))
        return np.asarray(total[: len(self._graph.links)], dtype=np.float64)

    def close(self) -> None:
        pass

    def _define(self, bounds: list[Bound]) -> None:
        """Give each a variable, and the edges that `constraint_graph.define` would."""
        counts = self._state.counts[0]
        first, after = int(counts["variables"]), int(counts["variables"]) + len(bounds)
        if after > len(self._state.variables):
            self._enlarge(by_variable(2 * after, len(self._state.core)))
        self._bounds.update(zip(bounds, range(first, after), strict=True))
        tail, head, most, link = np.array(bounds, dtype=np.int64).reshape(-1, 4).T
        variables, counts["variables"] = self._state.variables[first:after], after
        variables["link"], variables["place"], variables["is_bound"], variables["activity"] = (
            link,
            NONE,
            1,
            counts["bump"],
        )
        edges = self._state.edges.reshape(-1, 2, EDGES_A_LITERAL)[first:after]
        ends = np.column_stack([2 * tail, 2 * head])[:, :, None]
        is_turned, copy = np.array([0, 1, 1, 0]), np.array([0, 0, 1, 1])
        edges["source"] = np.where(is_turned, ends[:, ::-1], ends) ^ copy
        edges["target"] = np.where(is_turned, ends, ends[:, ::-1]) ^ copy
        edges["weight"] = np.column_stack([most, -most - 1])[:, :, None]

    def _make_room_for_clauses(self) -> None:
        state, counts = self._state, self._state.counts[0]
        clauses = len(state.clauses)
        if counts["clauses"] == clauses < self._params.most_clauses:
            clauses *= 2
        elif counts["clauses"] == clauses:
            self._forget_half()
            clauses += _FIRST_CLAUSES  # With a fixed memory, a proof might never end.
        if clauses > len(state.clauses) or counts["literals"] + 2 * len(state.variables) > len(state.literals):
            literals = 2 * (int(counts["literals"]) + len(state.variables)) + _LITERALS_A_CLAUSE * clauses
            self._enlarge(by_clause(clauses, max(literals, len(state.literals)), len(state.core)))

    def _forget_half(self) -> None:
        """Keep the clauses that span few levels or were used of late."""
        state, counts = self._state, self._state.counts[0]
        clauses = state.clauses[: counts["clauses"]]
        age = (counts["conflicts"] - clauses["used"]) / self._params.conflicts_a_glue
        kept = np.zeros(len(clauses), dtype=np.bool_)
        kept[np.argsort(np.where(clauses["size"] > 2, clauses["glue"] + age, 0), kind="stable")[: len(kept) // 2]] = (
            True
        )
        literals = state.literals[: counts["literals"]][kept.repeat(clauses["size"])]
        count = counts["clauses"] = int(kept.sum())
        counts["literals"], state.literals[: len(literals)] = len(literals), literals
        state.premises[:count], state.clauses[:count] = state.premises[: len(kept)][kept], clauses[kept]
        clauses["start"][:count] = clauses["size"][:count].cumsum() - clauses["size"][:count]

    def _enlarge(self, arrays: dict[str, np.ndarray]) -> None:
        for name, new in arrays.items():
            if name != "fact_premises":  # Each search makes them anew, and pages that stay untouched cost no memory.
                old = getattr(self._state, name)
                new[: len(old)] = old
        self._state = self._state._replace(**arrays)


def _whole_steps(nodes: int) -> Ints:
    """With sums, the solver's times may be half steps. A link for each node says that twice its time is even."""
    even = np.zeros((nodes, 6), dtype=np.int64)
    even[:, TAIL] = even[:, HEAD] = np.arange(nodes)
    even[:, SIGN], even[:, MODULUS] = -1, 2
    return even


def _words(bytes_: np.ndarray) -> np.ndarray:
    return bytes_.view("<u8").astype(np.uint64)

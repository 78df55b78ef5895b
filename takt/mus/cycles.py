"""Conflicts that are one cycle: its bounds cannot add up to a multiple of the period.

Such a cycle is minimal as it stands, since any path has a timetable. Every timetable breaks one of its links, so the
search need only start from the links that one good timetable breaks.
"""

import heapq
from collections.abc import Iterator
from math import gcd

import numpy as np

from takt.model.links import HEAD, LOWER, MODULUS, NONE, SIGN, SPAN, TAIL, Graph
from takt.model.network import Ints, Mask
from takt.solvers.adjacency import ROW, Ends, adjacency
from takt.solvers.effort import Effort
from takt.solvers.jit import inner_jit

# A path is a link from its far end, TAIL, to the origin. It extends the path PREVIOUS by the link ROW.
_PREVIOUS = 6
_TOO_LONG = -2


class CycleSearch:
    def __init__(self, graph: Graph, effort: Effort, *, paths: int | None = None) -> None:
        self._effort = effort
        self._links = graph.links
        self._start, self._ends = adjacency(graph, by=SPAN)
        self._paths = np.empty((paths or effort.params.cycle_paths, _PREVIOUS + 1), dtype=np.int32)
        self._paths_at = np.full((graph.nodes, effort.params.cycle_paths_a_node), NONE, dtype=np.int32)
        self._missed_by = 0
        self._none_up_to = np.zeros(len(graph.links), dtype=np.int64)

    def shortest_first(self, broken: Ints, active: Mask, longest: int) -> Iterator[Ints]:
        """Yield infeasible cycles of `active` links through `broken` ones. The caller may clear links in between.

        Links must not come back, since a link that had no cycle up to some length is not asked again.
        """
        # Of equally long cycles, the one that misses by most comes first. An empty one has yet to be sought.
        waiting: list[tuple[int, int, int, list[int]]] = [(0, 0, row, []) for row in broken.tolist()]
        while waiting:
            *_, row, cycle = heapq.heappop(waiting)
            if not active[row] or self._none_up_to[row] >= longest:
                continue
            if cycle and active[cycle].all():
                yield np.array(cycle)
                continue
            with self._effort.phase("cycles"):
                found = self.through(row, active, longest)
            if found:
                heapq.heappush(waiting, (len(found), -self._missed_by, row, found))
            else:
                self._none_up_to[row] = longest if found is None else len(self._links)

    def through(self, row: int, active: Mask, longest: int) -> list[int] | None:
        """A short infeasible cycle through a link; None if only longer ones may be left, else an empty list."""
        path, count = _search(self._links, self._start, self._ends, active, row, longest, self._paths, self._paths_at)
        self._effort.spent += 10 + count // 8
        if path == _TOO_LONG:
            return None
        if path != NONE:
            lower, span, modulus = self._paths[path, LOWER : MODULUS + 1].tolist()
            self._missed_by = min(lower, modulus - lower - span)
        cycle = []
        while path != NONE:
            cycle.append(int(self._paths[path, ROW]))
            path = self._paths[path, _PREVIOUS]
        return cycle[::-1]


@inner_jit
def _extend(paths: Ends, path: int, ends: Ends, end: int, new: int) -> None:
    modulus = paths[path, MODULUS]
    if modulus != ends[end, MODULUS]:
        modulus = gcd(modulus, ends[end, MODULUS])
    step = ends[end, LOWER] if paths[path, SIGN] == 1 else -ends[end, LOWER] - ends[end, SPAN]
    paths[new, TAIL], paths[new, ROW], paths[new, _PREVIOUS] = ends[end, TAIL], ends[end, ROW], path
    paths[new, SIGN], paths[new, LOWER] = paths[path, SIGN] * ends[end, SIGN], (paths[path, LOWER] + step) % modulus
    paths[new, SPAN], paths[new, MODULUS] = paths[path, SPAN] + ends[end, SPAN], modulus


@inner_jit
def _keep(paths: Ends, paths_at: Ends, new: int) -> bool:
    """Note a path at its node, unless an earlier one is at least as strict or it visits the node twice."""
    node, widest = paths[new, TAIL], 0
    for slot in range(paths_at.shape[1]):
        old = paths_at[node, slot]
        if old == NONE:
            widest = slot
            break
        if paths[old, SIGN] == paths[new, SIGN] and paths[old, MODULUS] == paths[new, MODULUS]:
            shift = paths[old, LOWER] - paths[new, LOWER]
            if shift + (paths[new, MODULUS] if shift < 0 else 0) + paths[old, SPAN] <= paths[new, SPAN]:
                return False
        if paths[old, SPAN] > paths[paths_at[node, widest], SPAN]:
            widest = slot
    if paths_at[node, widest] != NONE and paths[paths_at[node, widest], SPAN] <= paths[new, SPAN]:
        return False
    if paths_at[node, 0] != NONE:
        before = paths[new, _PREVIOUS]
        while before != NONE:
            if paths[before, TAIL] == node:
                return False
            before = paths[before, _PREVIOUS]
    paths_at[node, widest] = new
    return True


@inner_jit
def _misses_zero(paths: Ends, path: int) -> bool:
    return bool(paths[path, SIGN] == 1 and -paths[path, LOWER] % paths[path, MODULUS] > paths[path, SPAN])


@inner_jit
def _search(
    links: Ints, start: Ints, ends: Ends, active: Mask, row: int, longest: int, paths: Ends, paths_at: Ends
) -> tuple[int, int]:
    """Search breadth first from link `row`.

    Return the path that closes an infeasible cycle, NONE or _TOO_LONG, and the number of paths tried.
    """
    origin = links[row, HEAD]
    for column in range(6):
        paths[0, column] = links[row, column]
    paths[0, ROW], paths[0, _PREVIOUS] = row, NONE
    if links[row, TAIL] == origin:
        return (0 if _misses_zero(paths, 0) else NONE), 1
    paths_at[links[row, TAIL], 0] = 0
    path, count, found = 0, 1, NONE
    length, first_longer = 1, 1
    while path < count and found == NONE:
        if path == first_longer:
            length, first_longer = length + 1, count
        if length >= longest:
            found = NONE if count == len(paths) else _TOO_LONG
            break
        node = paths[path, TAIL]
        for end in range(start[node], start[node + 1]):
            if paths[path, SPAN] + ends[end, SPAN] >= paths[path, MODULUS] - 1 or count == len(paths):
                break
            if not active[ends[end, ROW]] or ends[end, ROW] == paths[path, ROW]:
                continue
            _extend(paths, path, ends, end, count)
            if ends[end, TAIL] != origin:
                count += _keep(paths, paths_at, count)
            elif _misses_zero(paths, count):
                found = count
                break
        path += 1
    for path in range(count):
        for slot in range(paths_at.shape[1]):
            paths_at[paths[path, TAIL], slot] = NONE
    return found, count

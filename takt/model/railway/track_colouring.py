"""A track for each run, such that the conflicts between runs on one track cost least: weighted graph colouring."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache
from heapq import heapify, heappop, heappush
from math import prod

import numpy as np

from takt.model.network import Ints

# The most entries of one table of the elimination: 16 runs with two tracks each.
_LARGEST_TABLE = 2**16

Tracks = tuple[int, ...]
Pair = tuple[int, int]
# Compared in order: seconds, the number of conflicts, and what only breaks ties.
Cost = tuple[int, int, int]
_Graph = dict[int, dict[int, int]]


def cheapest_tracks(options: Callable[[int], Tracks], costs: Mapping[Pair, Cost]) -> dict[int, int]:
    """A track for each run of these pairs, which cost so much if they share one. A pair has its lower run first.

    If some choice costs nothing, such a one is found. Otherwise it is the cheapest, unless too many runs are all in
    each other's way for `_by_elimination`.
    """
    found: dict[int, int] = {}
    for runs, pairs in linked(costs):
        edges = tuple((*pair, costs[pair]) for pair in sorted(pairs))
        found |= _of_group(tuple((run, options(run)) for run in sorted(runs)), edges)
    return found


def can_keep_apart(options: Callable[[int], Tracks], pairs: Iterable[Pair]) -> bool:
    """Whether some choice of tracks puts the two runs of each pair on different ones."""
    graph = _graph_of((*pair, 1) for pair in pairs)
    tracks = {run: options(run) for run in graph}
    _peel(graph, tracks)
    return not _cost(graph, _greedy(graph, tracks)) or _by_sat(graph, tracks) is not None


def linked(pairs: Iterable[Pair]) -> Iterator[tuple[list[int], list[Pair]]]:
    """The connected components: the runs and the pairs of each."""
    others = defaultdict(list)
    for one, other in pairs:
        others[one].append(other)
        others[other].append(one)
    seen: set[int] = set()
    for start in others:
        if start not in seen:
            runs = [start]
            seen.add(start)
            for run in runs:
                runs += (new := sorted(set(others[run]) - seen))
                seen.update(new)
            yield runs, [(run, other) for run in runs for other in others[run] if run < other]


# A search scores nearly the same times again and again.
@lru_cache(maxsize=20_000)
def _of_group(options: tuple[tuple[int, Tracks], ...], edges: tuple[tuple[int, int, Cost], ...]) -> dict[int, int]:
    tracks = dict(options)
    counts, ties = (sum(cost[part] for *_, cost in edges) + 1 for part in (1, 2))
    whole = _graph_of((one, other, (cost[0] * counts + cost[1]) * ties + cost[2]) for one, other, cost in edges)
    graph = {run: dict(others) for run, others in whole.items()}
    easy = _peel(graph, tracks)
    if _cost(graph, found := _greedy(graph, tracks)):
        # The local search must not depend on what breaks ties, since the check and the searches differ in that.
        plain = {run: {other: cost // ties for other, cost in others.items()} for run, others in graph.items()}
        found = _by_elimination(graph, tracks) or _by_sat(graph, tracks) or _by_local_search(plain, tracks)
    for run in reversed(easy):
        found[run] = _best_track(whole, tracks, found, run)
    return found


def _graph_of(edges: Iterable[tuple[int, int, int]]) -> _Graph:
    graph: _Graph = {}
    for one, other, cost in edges:
        graph.setdefault(one, {})[other] = graph.setdefault(other, {})[one] = cost
    return graph


def _peel(graph: _Graph, tracks: Mapping[int, Tracks]) -> list[int]:
    """Remove the runs with more tracks than neighbours. In reverse order, each finds a free one."""
    removed, waiting = [], sorted(graph)
    while waiting:
        if (run := waiting.pop()) in graph and len(graph[run]) < len(tracks[run]):
            removed.append(run)
            for other in graph.pop(run):
                del graph[other][run]
                waiting.append(other)
    return removed


def _cost(graph: _Graph, found: Mapping[int, int]) -> int:
    return sum(cost for run, others in graph.items() for other, cost in others.items() if found[run] == found[other])


def _best_track(graph: _Graph, tracks: Mapping[int, Tracks], found: Mapping[int, int], run: int) -> int:
    return min(tracks[run], key=lambda track: sum(c for other, c in graph[run].items() if found.get(other) == track))


def _greedy(graph: _Graph, tracks: Mapping[int, Tracks]) -> dict[int, int]:
    """Outwards from the runs with the fewest tracks, so that two tracks alternate along a chain."""
    found: dict[int, int] = {}
    for start in sorted(graph, key=lambda run: (len(tracks[run]), run)):
        for run in (queue := [start]):
            if run not in found:
                found[run] = _best_track(graph, tracks, found, run)
                queue += graph[run]
    return found


def _by_elimination(graph: _Graph, tracks: Mapping[int, Tracks]) -> dict[int, int] | None:
    """The cheapest choice, by variable elimination. A run meets only those near it in time, so tables stay small."""
    total = sum(sum(others.values()) for others in graph.values())
    if total >= 2**63 or (order := _elimination_order(graph, tracks)) is None:
        return None
    rank = {run: place for place, run in enumerate(order)}
    # Each table is kept with the first of its runs to go, and has an axis for each run, in that order.
    tables: dict[int, list[tuple[list[int], Ints]]] = {
        run: [
            ([run, other], np.equal.outer(tracks[run], tracks[other]) * cost)
            for other, cost in graph[run].items()
            if rank[run] < rank[other]
        ]
        for run in order
    }
    best = {}
    for run in order:
        own = tables.pop(run)
        runs = sorted({run, *(each for axes, _ in own for each in axes)}, key=rank.__getitem__)
        summed = np.zeros([len(tracks[each]) for each in runs], dtype=np.int64)
        for axes, table in own:
            summed += table.reshape([len(tracks[each]) if each in axes else 1 for each in runs])
        best[run] = runs[1:], summed.argmin(axis=0)
        if runs[1:]:
            tables[runs[1]].append((runs[1:], summed.min(axis=0)))
    chosen: dict[int, int] = {}
    for run in reversed(order):
        later, table = best[run]
        chosen[run] = int(table[tuple(chosen[each] for each in later)])
    return {run: tracks[run][place] for run, place in chosen.items()}


def _elimination_order(graph: _Graph, tracks: Mapping[int, Tracks]) -> list[int] | None:
    """The run with the fewest neighbours goes first, and joins them. None if a table would be too large."""
    near, order = {run: set(others) for run, others in graph.items()}, []
    heapify(heap := [(len(others), run) for run, others in near.items()])
    while heap:
        degree, run = heappop(heap)
        if run in near and degree == len(near[run]):
            others = near.pop(run)
            if prod(max(len(tracks[each]), 2) for each in (run, *others)) > _LARGEST_TABLE:
                return None
            order.append(run)
            for other in others:
                near[other] = (near[other] | others) - {run, other}
                heappush(heap, (len(near[other]), other))
    return order


def _by_sat(graph: _Graph, tracks: Mapping[int, Tracks]) -> dict[int, int] | None:
    """A choice that costs nothing, if there is one."""
    from pysat.formula import IDPool
    from pysat.solvers import Glucose4

    on = IDPool().id
    with Glucose4(bootstrap_with=[[on((run, track)) for track in tracks[run]] for run in graph]) as solver:
        for run, others in graph.items():
            shared = ((other, track) for other in others if run < other for track in tracks[run])
            solver.append_formula([-on((run, track)), -on((other, track))] for other, track in shared)
        if not solver.solve():
            return None
        true = set(solver.get_model())
    return {run: next(track for track in tracks[run] if on((run, track)) in true) for run in graph}


def _by_local_search(graph: _Graph, tracks: Mapping[int, Tracks]) -> dict[int, int]:
    """A choice that no change of one run's track makes cheaper."""
    cost = _cost(graph, found := _greedy(graph, tracks))
    while True:
        for run in sorted(graph):
            found[run] = _best_track(graph, tracks, found, run)
        if cost == (cost := _cost(graph, found)):
            return found

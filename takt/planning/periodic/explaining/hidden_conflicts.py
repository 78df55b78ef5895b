"""The conflicts that an extraction hides, since they share arcs with those that left.

Short cycles through the known conflicts come first, and then their surroundings. The rest is MARCO (Liffiton, Previti,
Malik and Marques-Silva, "Fast, flexible MUS enumeration"): leave out one link of each known conflict, and search what
is left, until no such choice is untried. It works on chains, since a minimal conflict has all links of a chain or none.
"""

from collections import deque
from collections.abc import Iterator
from contextlib import closing
from itertools import islice, zip_longest

import networkx as nx
import numpy as np

from takt.model.links import HEAD, MODULUS, SIGN, SPAN, TAIL, Graph
from takt.model.network import Ints, Mask
from takt.mus.cycles import CycleSearch
from takt.mus.local_search.breakout import SearchState
from takt.mus.reduction import Reduction
from takt.mus.search import ConflictSearch
from takt.planning.periodic.explaining.scheduler import UnmaskingJob
from takt.solvers.effort import Effort
from takt.solvers.sat import SatSolver
from takt.solvers.worker_main import Channel

Links = frozenset[int]

# Cycles are sought through so many links of a conflict, each time without one of so many others.
_STARTS = 8
_DETOURS = 3
_LONGEST_CYCLE = 40
# The surroundings of a conflict reach so many chains from it, and get so many tries.
_REACH = 2
_TRIES_NEARBY = 4
# Effort on one choice of links since its last conflict.
_FIRST_STALL_LIMIT = 1_000_000


def work(channel: Channel, job: UnmaskingJob, _: int) -> None:
    (graph, step), effort = (
        job.graph.coarsened(),
        Effort(np.random.default_rng(job.seed), job.solver, params=job.params),
    )
    for rows in islice(hidden_conflicts(graph, job.present, job.known, job.times // step, effort), job.most):
        channel.ask("conflict", rows)


def hidden_conflicts(graph: Graph, present: Mask, known: list[Ints], times: Ints, effort: Effort) -> Iterator[Ints]:
    """Every minimal conflict of the `present` links that is not `known`, once. `times` is a timetable to start from."""
    reduction = Reduction(graph, np.flatnonzero(present & graph.binding()), chains_only=True)
    chain_of = np.zeros(len(graph.links), dtype=np.int64)
    chain_of[reduction.rows] = reduction.link_of
    seen = dict.fromkeys(frozenset(chain_of[rows].tolist()) for rows in known)
    if not len(reduction.kernel.links):
        return
    state = SearchState(reduction.kernel, effort, reduction.kernel_times(graph.with_tracks(times, present)))
    sizes = np.bincount(reduction.link_of + 1)[1:]
    for source in (_cycles(state, seen, sizes), _nearby(state, seen), _tight(state, seen), _all_others(state, seen)):
        for chains in source:
            seen[chains] = None
            yield reduction.members(np.array(sorted(chains)))


def _cycles(state: SearchState, seen: dict[Links, None], sizes: Ints) -> Iterator[Links]:
    """Infeasible cycles that share a link with a conflict. The conflicts take turns, each with its smallest first."""
    search, rng = CycleSearch(state.graph, state.effort), state.effort.rng
    active, done = np.ones(len(sizes), dtype=np.bool_), 0

    def size(links: Links) -> tuple[int, list[int]]:
        return int(sizes[list(links)].sum()), sorted(links)

    def around(conflict: Links) -> list[Links]:
        found, links = set(), rng.permutation(sorted(conflict)).tolist()
        for place, start in enumerate(links[:_STARTS]):
            for left_out in (links[place + 1 :] + links[:place])[:_DETOURS]:
                active[left_out] = False
                found.add(frozenset(search.through(start, active, _LONGEST_CYCLE) or ()))
                active[left_out] = True
        return sorted(filter(None, found), key=size)

    while done < len(seen):
        fresh, done = list(seen)[done:], len(seen)
        offers = [[cycle for cycle in around(conflict) if cycle not in seen] for conflict in fresh]
        for turn in zip_longest(*offers):
            yield from (cycle for cycle in sorted(filter(None, turn), key=size) if cycle not in seen)


def _nearby(state: SearchState, seen: dict[Links, None]) -> Iterator[Links]:
    """A few conflicts from the surroundings of each known one, where a search is far cheaper than in a large graph."""
    ends = state.graph.links[:, [TAIL, HEAD]]
    for conflict in list(seen):
        near = np.zeros(state.graph.nodes, dtype=np.bool_)
        near[ends[list(conflict)]] = True
        for _ in range(_REACH):
            near[ends[near[ends].any(axis=1)]] = True
        rows = np.flatnonzero(near[ends].all(axis=1))
        if 4 * len(rows) < len(ends):
            yield from filter(None, islice(_in_part(state.part(rows), rows, list(seen)), _TRIES_NEARBY))


def _tight(state: SearchState, seen: dict[Links, None]) -> Iterator[Links]:
    """Conflicts among the links that allow few gaps. Without the headways, a national network is small."""
    if tries := state.effort.params.tries_among_tight_links:
        links = state.graph.links
        rows = np.flatnonzero(2 * links[:, SPAN] < links[:, MODULUS] - 1)
        if len(rows):
            yield from filter(None, islice(_in_part(state.part(rows), rows, list(seen)), tries))


def _all_others(state: SearchState, seen: dict[Links, None]) -> Iterator[Links]:
    """The parts of the graph take turns."""
    searches = deque(_in_part(state.part(rows), rows, list(seen)) for rows in _independent_parts(state.graph))
    while searches:
        for conflict in searches[0]:
            if conflict is not None:
                yield conflict
            searches.rotate(-1)
            break
        else:
            searches.popleft()


def _independent_parts(graph: Graph) -> list[Ints]:
    """Sets of links of which no minimal conflict spans two.

    Parts that meet in one node can each be moved round the clock until they agree there. Sums and guards forbid that.
    """
    ends = graph.links[:, [TAIL, HEAD]].tolist()
    whole = graph.links[(graph.links[:, SIGN] == -1) | graph.guarded, TAIL].tolist()
    if graph.guards is not None:
        for row in np.flatnonzero(graph.guarded).tolist():
            ends[row] += graph.guards.nodes_of(np.array([row])).tolist()
    # With a node of its own in the middle of each link, loops and parallel links need no special care.
    mesh = nx.Graph((~row, node) for row, pair in enumerate(ends) for node in pair)
    parts: list[list[int]] = []
    for component in nx.connected_components(mesh):
        blocks = nx.biconnected_components(mesh.subgraph(component)) if component.isdisjoint(whole) else [component]
        parts += [sorted(~node for node in block if node < 0) for block in blocks]
    return [np.array(rows) for rows in sorted(set(map(tuple, filter(None, parts))))]


def _in_part(state: SearchState, rows: Ints, known: list[Links]) -> Iterator[Links | None]:
    """Yield the conflicts of a part that are not known, and None after each choice."""
    local = {row: link for link, row in enumerate(rows.tolist())}
    conflicts = [{local[row] for row in conflict} for conflict in known if conflict <= local.keys()]
    effort, stall_limit = state.effort, _FIRST_STALL_LIMIT + 100 * len(rows)
    with closing(SatSolver()) as map_solver:  # Variable n + 1 says that link n is left out.
        map_solver.add([link + 1 for link in conflict] for conflict in conflicts)
        while map_solver.solve():
            active = np.ones(len(rows), dtype=np.bool_)
            left_out = effort.rng.permutation([literal - 1 for literal in map_solver.model() if literal > 0])
            active[_minimal_hitting_set(left_out.tolist(), conflicts)] = False
            search = ConflictSearch(state, small_first=True)
            until = effort.spent + stall_limit
            for found in search.conflicts(active):
                if found is not None:
                    conflicts.append(set(found.tolist()))
                    map_solver.add([(found + 1).tolist()])
                    active[effort.rng.choice(found)] = False
                    yield frozenset(rows[found].tolist())
                    until = effort.spent + stall_limit
                elif effort.spent > until:
                    # This choice is hard to decide, and another may not be. It stays open for later.
                    map_solver.prefer([link + 1 for conflict in conflicts for link in conflict])
                    stall_limit *= 2
                    break
            else:
                if not len(broken := np.flatnonzero(state.graph.broken(search.best))):
                    return
                map_solver.add([(-broken - 1).tolist()])
            yield None


def _minimal_hitting_set(left_out: list[int], conflicts: list[set[int]]) -> list[int]:
    """A minimal part of these links that still has one of each conflict."""
    kept = set(left_out)
    hits = [conflict & kept for conflict in conflicts]
    for link in left_out:
        if {link} not in hits:
            kept.remove(link)
            for hit in hits:
                hit.discard(link)
    return sorted(kept)

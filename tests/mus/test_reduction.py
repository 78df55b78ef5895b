"""Reduction, the local search's moves and the search for cycles against brute force."""

from collections import Counter
from itertools import combinations

import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from takt.model.links import NONE, SIGN, Graph, graph_of
from takt.mus.cycles import CycleSearch
from takt.mus.local_search.cluster import empty_cluster, grow
from takt.mus.local_search.moves import empty_tables, retime, shift
from takt.mus.reduction import Reduction
from takt.solvers.adjacency import adjacency
from takt.solvers.effort import Effort


def all_times(graph):
    times = np.indices([graph.period] * graph.nodes).reshape(graph.nodes, -1) if graph.nodes else np.zeros((0, 1), int)
    return times if graph.anchor == NONE else times[:, times[graph.anchor] == 0]


def broken_in_each(graph, times):
    tail, head, sign, lower, span, modulus = graph.links.T[:, :, None]
    return (times[head[:, 0]] - sign * times[tail[:, 0]] - lower) % modulus > span


def ids(network, rows):
    return [network.arc_columns.id[row] for row in rows]


@settings(max_examples=400)
@given(network=oracle.tiny_networks(), chains_only=st.booleans(), data=st.data())
def test_a_kernel_is_as_feasible_as_its_arcs(network, chains_only, data):
    graph = graph_of(network)
    reduction = Reduction(graph, np.arange(len(graph.links)), chains_only=chains_only)
    times = all_times(reduction.kernel)
    broken = broken_in_each(reduction.kernel, times)
    meeting = np.flatnonzero(~broken.any(axis=0))
    assert bool(len(meeting)) == oracle.feasible(network, network.arcs)

    for index in meeting[:: len(meeting) // 5 + 1]:
        restored = np.zeros(graph.nodes, dtype=np.int64)
        reduction.restore(times[:, index], restored)
        timetable = dict(zip(network.events, restored, strict=True))
        assert timetable.get("zero", 0) == 0
        assert all(oracle.holds(network, arc, timetable) for arc in network.arcs)

    some = np.flatnonzero([data.draw(st.booleans()) for _ in broken])
    assert (~broken[some].any(axis=0)).any() == oracle.feasible(network, ids(network, reduction.support(some)))


@pytest.mark.parametrize("move", [retime, shift])
@settings(max_examples=300)
@given(network=oracle.tiny_networks(), seed=st.integers(0, 99))
def test_a_move_finds_the_cheapest_times_open_to_it(move, network, seed):
    graph, rng = graph_of(network), np.random.default_rng(seed)
    graph, _ = graph.part(np.flatnonzero(graph.binding()))
    if not graph.nodes:
        return
    ends, weights = adjacency(graph), rng.integers(1, 9, len(graph.links)).astype(np.int32)
    cluster, candidates = empty_cluster(ends, graph.nodes), all_times(graph)
    before = candidates[:, rng.integers(candidates.shape[1])]
    seed_node, most = int(rng.integers(graph.nodes)), int(rng.integers(graph.nodes)) + 1
    size = grow(cluster, *ends, graph.along, graph.anchor, seed_node, most, 1.0, move is shift)
    staying, times = cluster.place == NONE, before.copy()
    move(cluster, size, empty_tables(graph.period, graph.nodes), *ends, weights, times, 0.0)
    if move is retime:
        candidates = candidates[:, (candidates[staying] == before[staying, None]).all(axis=0)]
    else:
        directions = np.where(staying, 0, cluster.sign[cluster.place])
        candidates = (before[:, None] + np.outer(directions, np.arange(graph.period))) % graph.period
    assert (candidates == times[:, None]).all(axis=0).any()
    assert weights @ graph.broken(times) == (weights @ broken_in_each(graph, candidates)).min()


@pytest.mark.parametrize("leftover", [0, 1e6])
def test_a_move_along_a_link_that_wraps_reads_nothing_left_in_its_tables(leftover):
    # Nodes 0 and 1 move, tied by a range that passes the end of the period. Node 2 stays, and wants each at one time.
    for wanted in range(60):
        links = np.array([(0, 1, 1, 55, 20, 60), (2, 0, 1, wanted, 0, 60), (2, 1, 1, 30, 0, 60)])
        graph, weights = Graph(links, np.array([True, False, False]), 3, 60, 2), np.array([9, 2, 3], dtype=np.int32)
        ends, tables, times = adjacency(graph), empty_tables(60, 3), np.zeros(3, dtype=np.int64)
        tables.minima[:] = leftover
        cluster = empty_cluster(ends, 3)
        retime(cluster, grow(cluster, *ends, graph.along, 2, 0, 2, 1.0, False), tables, *ends, weights, times, 0.0)
        assert weights @ graph.broken(times) == (0 if (30 - wanted - 55) % 60 <= 20 else 2)


def infeasible_cycles(network, graph):
    """The minimal conflicts in which each event has two ends of arcs."""
    for size in range(1, graph.nodes + 1):
        for rows in combinations(np.flatnonzero(graph.binding()).tolist(), size):
            if set(np.bincount(graph.links[list(rows), :2].ravel())) <= {0, 2}:
                arcs = set(ids(network, rows))
                if not oracle.feasible(network, arcs) and all(oracle.feasible(network, arcs - {arc}) for arc in arcs):
                    yield set(rows)


def test_the_search_finds_a_shortest_infeasible_cycle_through_each_link():
    lengths = Counter()

    @settings(max_examples=300)
    @given(network=oracle.tiny_networks())
    def agrees(network):
        graph = graph_of(network)
        search, cycles = CycleSearch(graph, Effort(np.random.default_rng(0))), list(infeasible_cycles(network, graph))
        for row in np.flatnonzero(graph.binding()).tolist():
            found = set(search.through(row, graph.binding(), 10) or [])
            through = [cycle for cycle in cycles if row in cycle]
            assert not found or found in through
            # An odd number of sums can fail by half a step, which is left to the solver.
            plain = [cycle for cycle in through if graph.links[list(cycle), SIGN].prod() == 1]
            assert len(found) == min(map(len, plain), default=0)
            lengths[len(found)] += 1

    agrees()
    assert min(lengths[size] for size in (0, 1, 2, 3)) >= 20

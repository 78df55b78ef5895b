"""Reduction and the moves of repair against brute force."""

import numpy as np
import oracle
from hypothesis import given, settings
from hypothesis import strategies as st

from takt.mus.cycles import CycleSearch
from takt.search.adjacency import adjacency
from takt.search.effort import Effort
from takt.search.links import NONE, graph_of
from takt.search.reduction import Reduction
from takt.search.tree_move import grow, make_tree, retime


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


@settings(max_examples=300)
@given(network=oracle.tiny_networks(), seed=st.integers(0, 99))
def test_a_tree_gets_its_cheapest_times(network, seed):
    graph, rng = graph_of(network), np.random.default_rng(seed)
    graph, _ = graph.part(np.flatnonzero(graph.binding()))
    if not graph.nodes:
        return
    ends, weights = adjacency(graph), rng.integers(1, 9, len(graph.links)).astype(np.float32)
    tree, candidates = make_tree(graph, ends, graph.nodes), all_times(graph)
    times = candidates[:, rng.integers(candidates.shape[1])].copy()
    size = grow(tree, *ends, graph.along, graph.anchor, int(rng.integers(graph.nodes)), graph.nodes, 1.0, True)
    staying = tree.place == NONE
    candidates = candidates[:, (candidates[staying] == times[staying, None]).all(axis=0)]
    retime(tree, size, *ends, weights, times, 0.0)
    assert (candidates == times[:, None]).all(axis=0).any()
    assert weights @ graph.broken(times) == (weights @ broken_in_each(graph, candidates)).min()


@settings(max_examples=300)
@given(network=oracle.tiny_networks())
def test_every_cycle_found_is_a_minimal_conflict(network):
    graph = graph_of(network)
    search = CycleSearch(graph, Effort(np.random.default_rng(0), ""))
    for row in np.flatnonzero(graph.binding()).tolist():
        if cycle := ids(network, search.through(row, graph.binding(), 10) or []):
            assert not oracle.feasible(network, cycle)
            assert all(oracle.feasible(network, set(cycle) - {arc}) for arc in cycle)

"""Narrowing drops nodes from a core, and what it leaves has no timetable at any step."""

from collections import Counter
from itertools import combinations, islice

import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from random_graphs import (
    CHORD,
    CLIQUE,
    WHEEL,
    is_feasible,
    new_state,
    plain_graph,
    stuck,
    wheel_with_a_chord,
)

from takt.model.links import graph_of
from takt.mus.narrowing import narrowed


def test_each_step_is_a_core_by_brute_force():
    seen = Counter()

    @settings(max_examples=300)
    @given(oracle.tiny_networks())
    def agrees(network):
        graph, ids = graph_of(network), np.array(network.arc_columns.id)
        if not oracle.feasible(network, ids):
            rows = np.flatnonzero(graph.binding())
            for core in narrowed(new_state(graph), graph.binding(), rows, rows):
                assert not oracle.feasible(network, ids[core])
                seen[len(core) < len(rows)] += 1

    agrees()
    assert seen[True] >= 50


@pytest.mark.parametrize("seed", range(4))
def test_it_keeps_a_core_and_drops_most_links(seed):
    state, active, _ = stuck(seed)
    rows = np.flatnonzero(active)
    *_, last = narrowed(state, active, rows, rows)
    assert 2 * len(last) < len(rows) and not is_feasible(state.graph, last)


@pytest.mark.parametrize("seed", range(4))
def test_a_node_stays_where_the_solver_gives_up(seed):
    state, active, _ = stuck(seed, narrow_budget=1)
    rows = np.flatnonzero(active)
    cores = {tuple(core) for core in islice(narrowed(state, active, rows, rows), 200)}
    assert cores and not any(is_feasible(state.graph, core) for core in cores)


def test_active_links_outside_the_core_spare_it_nodes():
    graph, rows = wheel_with_a_chord(), np.array(WHEEL)
    *_, with_chord = narrowed(new_state(graph), graph.binding(), rows, rows)
    *_, without = narrowed(new_state(graph), np.arange(len(graph.links)) != CHORD, rows, rows)
    assert set(CLIQUE) <= set(with_chord) and 2 * len(with_chord) < len(WHEEL) and without.tolist() == WHEEL


@pytest.mark.parametrize("likely", [range(6), range(6, 12)])
def test_of_two_overfull_tracks_the_likely_one_stays(likely):
    pairs = [pair for first in (0, 4) for pair in combinations(range(first, first + 4), 2)]
    graph = plain_graph(60, *((*pair, 1, 16, 28) for pair in pairs))
    *_, last = narrowed(new_state(graph), graph.binding(), np.arange(12), np.array(likely))
    assert last.tolist() == list(likely)

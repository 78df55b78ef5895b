"""A graph in longer steps is as feasible as before."""

from collections import Counter
from dataclasses import replace

import oracle
from hypothesis import given, settings
from random_graphs import is_feasible, plain_graph

from takt.model.links import graph_of


def test_longer_steps_keep_a_graph_as_feasible_as_it_is():
    seen = Counter()

    @settings(max_examples=150)
    @given(oracle.tiny_networks())
    def agrees(network):
        graph = graph_of(network)
        thirds = replace(graph, links=graph.links * [1, 1, 1, 3, 3, 3], period=3 * graph.period)
        (coarse, step), rows = thirds.coarsened(), range(len(graph.links))
        assert coarse.period * step == thirds.period
        answer = is_feasible(thirds, rows)
        assert is_feasible(coarse, rows) == answer
        seen[answer] += step > 1

    agrees()
    assert min(seen[True], seen[False]) >= 15


def test_a_sum_can_need_the_steps_between():
    """Two events at one time add up to 2 only at odd minutes, although every bound is even."""
    coarse, _ = plain_graph(60, (0, 1, 1, 0, 0), (0, 1, -1, 2, 0)).coarsened()
    assert is_feasible(coarse, [0, 1])

"""Exchanges among overlapping conflicts leave no huge one at the end."""

from itertools import pairwise

import numpy as np
import pytest
from random_graphs import (
    is_minimal_conflict,
    new_state,
    plain_graph,
    stuck,
    trains_on_a_track,
)

from takt.mus.packing import packings
from takt.mus.search import ConflictSearch


def test_exchanges_cut_the_mean_size_and_keep_a_witness():
    gains = 0
    for seed in range(4):
        state, active, _ = stuck(seed, exchange_work=10**6)
        complete = []
        for packing, times in packings(ConflictSearch(state, small_first=True), active):
            rows = np.concatenate([np.empty(0, dtype=int), *packing])
            assert len(np.unique(rows)) == len(rows)
            if not np.delete(state.graph.broken(times), rows).any():
                complete.append(len(rows) / len(packing))
            else:
                assert not complete
        assert complete == sorted(complete, reverse=True)
        assert all(is_minimal_conflict(state.graph, conflict) for conflict in packing)
        gains += complete[-1] < complete[0]
    assert gains


UNLUCKY, LUCKY = [[0, 1], [2, *range(3, 33)]], [[0, 2]]


def two_variants():
    """Link 0 contradicts 1 and 2. If 2 is left, it contradicts a run of 30 links, which suits 1."""
    run = [(one, other, 1, 1, 0) for one, other in pairwise([0, *range(2, 31), 1])]
    return plain_graph(60, (0, 1, 1, 0, 0), (0, 1, 1, 30, 1), (0, 1, 1, 31, 9), *run)


def steps_of(graph, active, known=(), **params):
    """Each packing, and whether its timetable meets the other links."""
    search = ConflictSearch(new_state(graph, **params), small_first=True, known=[*map(np.array, known)])
    steps = []
    for packing, times in packings(search, active):
        left = active.copy()
        left[[row for conflict in packing for row in conflict]] = False
        steps.append((sorted(sorted(conflict.tolist()) for conflict in packing), not graph.broken(times)[left].any()))
    return steps


def test_a_variant_that_takes_a_link_of_the_huge_conflict_comes_in():
    graph = two_variants()
    steps = steps_of(graph, active := graph.binding())
    assert (UNLUCKY, True) in steps and steps[-1] == (LUCKY, True) and active.all()


@pytest.mark.parametrize("params", [{"exchange_work": 0, "exchange_share": 0}, {"worth_exchanging": 0.5}])
def test_without_work_or_gain_the_first_packing_stays(params):
    graph = two_variants()
    assert steps_of(graph, graph.binding(), **params)[-1] == (UNLUCKY, True)


def test_a_known_variant_with_a_link_that_has_left_stays_out():
    graph = plain_graph(60, *two_variants().links[:, :5], (31, 32, 1, 0, 0), (31, 32, 1, 1, 0))
    assert steps_of(graph, np.arange(35) > 0, known=LUCKY)[-1] == ([UNLUCKY[1], [33, 34]], True)


def test_a_first_packing_that_takes_too_much_work_is_given_up_unfinished():
    graph = two_variants()
    packing, is_complete = steps_of(graph, graph.binding(), first_packing_work=0)[-1]
    assert len(packing) <= 1 and not is_complete


def test_a_feasible_graph_has_an_empty_packing_and_a_witness():
    graph = trains_on_a_track(5, 12, 60)
    assert steps_of(graph, graph.binding())[-1] == ([], True)

"""Cores wait for their turn to be shrunk, and no work is lost or done twice."""

from dataclasses import replace

import numpy as np
import pytest
from random_graphs import (
    CHORD,
    CLIQUE,
    WHEEL,
    is_minimal_conflict,
    new_state,
    stuck,
    wheel_with_a_chord,
)

from takt.mus.core_pool import CorePool


@pytest.mark.parametrize("seed", range(4))
def test_a_core_that_waits_is_taken_up_again(seed):
    state, active, _ = stuck(seed, shrink_work=1)
    known = []
    pool = CorePool(state, known)
    list(pool.add(np.flatnonzero(active), active))
    assert not known and len(pool.waiting(active)) == 1
    while not known:
        list(pool.resume(active))
    assert is_minimal_conflict(state.graph, known[0]) and not pool.waiting(active)
    assert state.effort.statistics.cores["shrunk"] == 1 and not state.effort.statistics.cores["thrown_away"]


def test_a_waiting_core_goes_only_with_one_of_its_links():
    state, active, _ = stuck(0, shrink_work=1)
    pool = CorePool(state, [])
    list(pool.add(np.flatnonzero(active), active))
    active[pool.waiting(active)[0][0]] = False
    assert not pool.waiting(active) and state.effort.statistics.cores["thrown_away"] == 1


def test_only_a_few_cores_wait():
    state, active, _ = stuck(0, shrink_work=1, most_waiting_cores=2)
    pool, rows = CorePool(state, []), np.flatnonzero(active)
    for turned in range(4):
        list(pool.add(np.roll(rows, turned), active))
    assert len(pool.waiting(active)) == state.effort.statistics.cores["thrown_away"] == 2


def test_the_same_core_is_shrunk_again_only_when_its_conflict_has_lost_a_link():
    state, known = new_state(wheel_with_a_chord()), []
    pool, active = CorePool(state, known), state.graph.binding()
    for has_chord in (True, True, False, False):
        active[CHORD] = has_chord
        list(pool.add(np.array(WHEEL), active))
    assert [conflict.tolist() for conflict in known] == [CLIQUE, WHEEL]


@pytest.mark.parametrize("most_waiting", [1, 2])
@pytest.mark.parametrize("cores", [(WHEEL, CLIQUE), (CLIQUE, WHEEL)])
def test_the_smallest_core_goes_first_and_is_given_up_last(cores, most_waiting):
    state, known = new_state(wheel_with_a_chord(), shrink_work=0, most_waiting_cores=most_waiting), []
    pool, active = CorePool(state, known), state.graph.binding()
    for core in cores:
        list(pool.add(np.array(core), active))
    state.effort.params = replace(state.effort.params, shrink_work=10**6)
    list(pool.resume(active))
    assert [conflict.tolist() for conflict in known] == [CLIQUE]
    assert [core.tolist() for core in pool.waiting(active)] == [WHEEL] * (most_waiting - 1)


@pytest.mark.parametrize(("turns", "is_shrunk"), [(0, False), (20, True)])
def test_a_core_that_counts_as_having_waited_gets_a_longer_turn(turns, is_shrunk):
    state, known = new_state(wheel_with_a_chord(), shrink_work=1), []
    list(CorePool(state, known).add(np.array(WHEEL), state.graph.binding(), turns=turns))
    assert bool(known) == is_shrunk

"""Beside a large conflict, compaction finds smaller ones of active links, within its work."""

from itertools import islice

import numpy as np
import pytest
from random_graphs import (
    CHORD,
    CLIQUE,
    WHEEL,
    is_minimal_conflict,
    new_state,
    plain_graph,
    stuck,
    wheel_with_a_chord,
)

from takt.mus.compaction import smaller_conflicts
from takt.mus.local_search.breakout import BreakoutSearch
from takt.mus.shrink import Shrinker


def test_compaction_finds_smaller_minimal_conflicts():
    gains = 0
    for seed in range(8):
        state, active, breakout = stuck(seed)
        shrinker = Shrinker(state, np.flatnonzero(active), active)
        shrinker.advance(10**9)
        size = len(shrinker.rows)
        for smaller in islice(smaller_conflicts(state, breakout, active, shrinker.rows), 100):
            if smaller is not None:
                assert len(smaller) < size and is_minimal_conflict(state.graph, smaller)
                size, gains = len(smaller), gains + 1
    assert gains


def compacting_the_wheel(**params):
    state = new_state(wheel_with_a_chord(), **params)
    active = state.graph.binding()
    breakout = BreakoutSearch(state, np.flatnonzero(active))
    return smaller_conflicts(state, breakout, active, np.array(WHEEL)), active, state.effort


@pytest.mark.parametrize(("gone", "expected"), [([], [CLIQUE]), ([CHORD], []), ([5], [])])
def test_it_needs_its_conflict_whole_and_takes_no_link_that_has_left(gone, expected):
    steps, active, _ = compacting_the_wheel()
    active[gone] = False
    assert [rows.tolist() for rows in steps if rows is not None] == expected


@pytest.mark.parametrize("params", [{"most_compaction_work": 20_000}, {"compaction_work_a_link": 20_000 // len(WHEEL)}])
def test_it_ends_within_twice_its_work(params):
    steps, _, effort = compacting_the_wheel(**{"compaction_work_a_link": 10**6, "pause_work": 1} | params)
    list(steps)
    assert 20_000 <= effort.spent <= 2 * 20_000


def test_a_link_that_has_left_the_region_does_not_hold_it_up():
    state = new_state(plain_graph(18, *wheel_with_a_chord().links[:, :5], (5, 7, 1, 6, 6)))
    breakout, active = BreakoutSearch(state, np.arange(24)), np.arange(24) <= CHORD
    steps = smaller_conflicts(state, breakout, active, np.array(WHEEL))
    assert [rows.tolist() for rows in steps if rows is not None] == [CLIQUE]

"""The accumulator finds a core that no small region holds, or a timetable, and claims nothing else."""

import numpy as np
import pytest
from random_graphs import (
    is_feasible,
    new_state,
    railway_like,
    stuck,
    trains_on_a_track,
)

from takt.mus.accumulator import CoreAccumulator
from takt.mus.local_search.breakout import BreakoutSearch


def result_of(generator):
    try:
        while True:
            next(generator)
    except StopIteration as end:
        return end.value


@pytest.mark.parametrize("seed", range(4))
def test_the_accumulator_grows_until_it_holds_a_core(seed):
    state, _, breakout = stuck(seed, accumulated_links=1)
    accumulator = CoreAccumulator(breakout, state.effort)
    rounds = (result_of(accumulator.core(10**6, lambda: True)) for _ in range(30))
    assert next(rounds) is None
    assert not is_feasible(state.graph, next(core for core in rounds if core is not None))


def test_the_accumulator_hands_its_timetable_to_the_local_search():
    state = new_state(railway_like(0, transfers=1))
    breakout = BreakoutSearch(state, np.flatnonzero(state.graph.binding()))
    assert breakout.fewest > 0
    assert result_of(CoreAccumulator(breakout, state.effort).core(10**6, lambda: True)) is None
    assert breakout.fewest == 0 and not state.graph.broken(breakout.best_times()).any()


def accumulator_on(graph, **params):
    state = new_state(graph, **params)
    return CoreAccumulator(BreakoutSearch(state, np.arange(len(graph.links))), state.effort), state.effort


def test_rounds_too_short_for_a_proof_claim_nothing_and_add_up_to_one():
    accumulator, _ = accumulator_on(trains_on_a_track(7, 3, 20), accumulated_step=20)
    rounds = (result_of(accumulator.core(1, lambda: True)) for _ in range(2000))
    assert next(rounds) is None and accumulator.undecided == 1 and accumulator.breakout.fewest > 0
    assert len(accumulator.hardest()) == 21
    assert len(next(core for core in rounds if core is not None)) == 21


def test_a_round_that_is_no_longer_wanted_costs_nothing():
    accumulator, effort = accumulator_on(trains_on_a_track(4, 16, 60))
    before = effort.spent
    assert result_of(accumulator.core(10**6, lambda: False)) is None and effort.spent == before


@pytest.mark.parametrize(("most_links", "has_core"), [(5, False), (6, True)])
def test_no_solver_gets_more_links_than_the_limit(most_links, has_core):
    accumulator, _ = accumulator_on(
        trains_on_a_track(4, 16, 60), accumulated_links=1, most_accumulated_links=most_links
    )
    assert any(result_of(accumulator.core(10**6, lambda: True)) is not None for _ in range(20)) == has_core

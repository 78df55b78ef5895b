"""The difference solver against brute force, and against the order encoding on PySAT."""

import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_graphs import is_feasible, new_state, plain_graph, railway_like, trains_on_a_track

from takt.model.links import Graph, graph_of
from takt.solvers.difference.solver import DifferenceSolver


def solver_for(graph, seed=0, **params):
    effort = new_state(graph, seed, **params).effort
    times = effort.rng.integers(graph.period, size=graph.nodes)
    return DifferenceSolver(graph, effort, times, effort.rng.random(len(graph.links)))


@settings(max_examples=500)
@given(network=oracle.tiny_networks(), seed=st.integers(0, 999))
def test_a_row_of_questions_agrees_with_brute_force(network, seed):
    graph, rng, ids = graph_of(network), np.random.default_rng(seed), np.array(network.arc_columns.id)
    solver = solver_for(graph, seed)
    for share in (1, 0.7, 0.9, 0.5, 1):
        links = rng.random(len(ids)) < share
        answer = solver.feasible(links)
        assert answer == oracle.feasible(network, ids[links])
        if answer:
            times = dict(zip(network.events, solver.times(), strict=True))
            assert times.get("zero", 0) == 0
            assert all(oracle.holds(network, arc, times) for arc in ids[links])
        else:
            assert links[solver.core()].all()
            assert not oracle.feasible(network, ids[solver.core()])


@pytest.mark.parametrize("sums", [0, 4])
def test_it_agrees_with_the_order_encoding_while_it_forgets_and_restarts(sums):
    answers = []
    for seed in range(6):
        graph = railway_like(seed, transfers=22, sums=sums)
        solver, links = solver_for(graph, most_clauses=16, restart_conflicts=5), np.ones(len(graph.links), dtype=bool)
        while not (answer := solver.feasible(links)):
            core = np.flatnonzero(solver.core())
            assert links[core].all() and not is_feasible(graph, core)
            links[core[seed % len(core)]] = False
            answers.append(answer)
        assert not graph.broken(solver.times())[links].any()
    assert len(answers) >= 3


@pytest.mark.parametrize(("period", "has_timetable"), [(21, True), (20, False)])
def test_seven_trains_need_seven_headways(period, has_timetable):
    graph = trains_on_a_track(7, 3, period)
    assert solver_for(graph).feasible(np.ones(21, dtype=bool)) is has_timetable


def test_a_budget_that_runs_out_is_no_answer_and_loses_nothing():
    solver, links = solver_for(trains_on_a_track(7, 3, 20)), np.ones(21, dtype=bool)
    answers = [solver.feasible(links, 50) for _ in range(200)]
    assert answers[0] is None and answers[-1] is False and True not in answers


@pytest.mark.parametrize(("gap", "has_timetable"), [(2, True), (1, False)])
def test_a_sum_and_a_difference_cannot_meet_at_a_half_step(gap, has_timetable):
    graph = plain_graph(60, (0, 1, 1, gap, 0), (0, 1, -1, 0, 0))
    assert solver_for(graph).feasible(np.ones(2, dtype=bool)) is has_timetable


def test_a_day_in_seconds_takes_no_more_work_than_an_hour_in_minutes():
    def work(steps):
        graph = trains_on_a_track(5, 13 * steps, 60 * steps)
        effort = new_state(graph).effort
        solver = DifferenceSolver(graph, effort, np.zeros(5, dtype=np.int64), np.ones(10))
        assert solver.feasible(np.ones(10, dtype=bool)) is False
        return effort.spent

    assert work(1440) <= 2 * work(1)


@pytest.mark.parametrize("sums", [False, True])
def test_events_with_a_short_period_are_not_tried_in_each_of_its_turns(sums):
    # A hub and an odd rim cannot take three thirds of a period, however often that repeats in the network's.
    rim = [(node, node % 11 + 1, 1, 6, 8, 20) for node in range(1, 12)]
    spokes = [(0, node, 1, 6, 8, 20) for node in range(1, 12)]
    links = np.array([*rim, *spokes, *[(0, 12, -1, 0, 3, 20)] * sums], dtype=np.int64)
    graph = Graph(links, np.zeros(len(links), dtype=bool), 13, 120)
    assert solver_for(graph).feasible(np.ones(len(links), dtype=bool), 2000) is False

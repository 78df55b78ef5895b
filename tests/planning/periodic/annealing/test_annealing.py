"""The annealing engine against brute force. Its clock is replaced by one that counts calls, so no test is timed."""

from itertools import count, product

import cost_oracle
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import takt
from takt.planning.periodic.annealing import annealer, crossover, evolution
from takt.planning.periodic.annealing.annealer import random_region
from takt.planning.periodic.annealing.cluster_move import empty_cluster, shift
from takt.planning.periodic.annealing.cost_tables import MIRROR, OTHER, TABLE, AnnealingProblem
from takt.planning.periodic.annealing.forest import empty_forest, partition
from takt.planning.periodic.annealing.fusion_move import fuse
from takt.planning.periodic.annealing.min_cut import CUT_OFF, empty_preflow, minimum_cut
from takt.planning.periodic.annealing.parallel import AnnealingJob, improve
from takt.planning.periodic.annealing.sweeps import evaluate
from takt.planning.periodic.annealing.tree_move import empty_buffers, retime

seeds = st.integers(0, 10**6)


class Unheard:
    def ask(self, kind, content=None):
        return None


def anneal(costs, start, ticks, seed=0, keep_close=False):
    with pytest.MonkeyPatch.context() as patch:
        clock = count()
        for module in (annealer, crossover, evolution, evolution):
            patch.setattr(module, "monotonic", lambda: next(clock) / 1000)
        return evolution.anneal(Unheard(), AnnealingJob(costs, start, ticks / 1000, seed, keep_close), 0)


def problem_with_start(drawn, rng, most_steps=np.inf):
    network, costs = drawn
    solutions, totals = cost_oracle.all_solutions(network, costs)
    assume(len(totals))
    start = solutions[rng.integers(len(solutions))]
    problem = AnnealingProblem(costs, start, most_steps)
    assume(problem.nodes > 1)
    return problem, start, totals


def times_from(own, period):
    own = np.append(own, 0)
    return np.column_stack([-own % period, own % period]).ravel().astype(np.int32)


def with_penalties(problem, times):
    weights = problem.weights.copy()
    weights[len(weights) // 2 :] = 1000
    return weights, evaluate(problem.tables, weights, times)[0]


def lines_with_transfers(seed, lines=6, period=60, scale=1):
    """Lines of three runs and two stops, and transfers that all take no slack in one timetable, which is returned."""
    rng, builder, planted = np.random.default_rng(seed), takt.NetworkBuilder(period * scale), {}
    for line in range(lines):
        time = int(rng.integers(period * scale))
        for place in range(6):
            builder.add_event(event := f"{line}.{place}", line=f"L{line}")
            if place:
                length = int(rng.integers(1, 9 * scale))
                kind, span = ("run", 0) if place % 2 else ("stop", 4 * scale)
                builder.add_arc(kind, f"{line}.{place - 1}", event, length, length + span, weight=5)
                time += length
            planted[event] = time % (period * scale)
    for _ in range(5 * lines):
        tail, head = map(str, rng.choice(list(planted), 2, replace=False))
        lower = (planted[head] - planted[tail]) % (period * scale)
        builder.add_arc("transfer", tail, head, lower, lower + period * scale - 1, weight=int(rng.integers(1, 9)))
    start = np.array(list(planted.values())) + np.repeat(rng.integers(period * scale, size=lines), 6)
    return cost_oracle.own_costs(builder.build()), start % (period * scale)


@settings(max_examples=150)
@given(cost_oracle.problems(), seeds, st.sampled_from([np.inf, np.inf, 3]))
def test_the_tables_say_what_the_costs_say(drawn, seed, most_steps):
    rng, costs = np.random.default_rng(seed), drawn[1]
    problem, start, _ = problem_with_start(drawn, rng, most_steps)
    origin = problem.times_of(start)
    cost, is_broken = evaluate(problem.tables, problem.weights, origin)
    assert not is_broken
    constant = costs.total(problem.timetable_of(origin)) - cost * problem.unit
    for _ in range(20):
        times = times_from(rng.integers(problem.tables.period, size=problem.nodes - 1), problem.tables.period)
        timetable, (cost, is_broken) = problem.timetable_of(times), evaluate(problem.tables, problem.weights, times)
        assert is_broken == costs.graph.broken(timetable).any()
        assert is_broken or np.isclose(cost * problem.unit + constant, costs.total(timetable), atol=1e-4 * problem.unit)


@settings(max_examples=120)
@given(cost_oracle.problems(), seeds)
def test_a_cold_tree_takes_its_best_steps_and_a_cold_cluster_never_loses(drawn, seed):
    rng = np.random.default_rng(seed)
    problem, start, _ = problem_with_start(drawn, rng)
    tables, times, period = problem.tables, problem.times_of(start), problem.tables.period
    forest, buffers, (weights, _) = empty_forest(tables), empty_buffers(period, rng), with_penalties(problem, times)
    random_region(tables, 0, 0, seed)  # Seeds the kernels' generator.
    trees = partition(tables, forest, np.arange(problem.nodes - 1, dtype=np.int32), int(rng.integers(1, 4)), 1.0, 0.3)
    tree = int(rng.integers(trees))
    blocks, is_in = range(forest.first_block[tree], forest.first_block[tree + 1]), forest.tree_of[:-1] == tree
    outcomes = []
    for steps in product(range(period), repeat=len(blocks)):
        moved = times[1:-2:2].copy()
        moved[is_in] += (
            forest.direction[:-1][is_in] * np.array(steps)[forest.block_of[: problem.nodes - 1][is_in] - blocks[0]]
        )
        outcomes.append(evaluate(tables, weights, times_from(moved, period)))
    retime(tables, forest, buffers, weights, times, tree, 1e6, 0.0, 0.0)
    cost, is_broken = evaluate(tables, weights, times)
    assert not is_broken
    assert cost == pytest.approx(min(cost for cost, is_broken in outcomes if not is_broken), abs=1e-3)

    for trial in range(period):
        shift(tables, forest, buffers, empty_cluster(tables), weights, times, trial % trees, 4, 0.0, trial)
        before, (cost, is_broken) = cost, evaluate(tables, weights, times)
        assert not is_broken and cost <= before + 1e-2


@settings(max_examples=40)
@given(seeds)
def test_the_cut_is_the_least(seed):
    rng, (costs, start) = np.random.default_rng(seed), lines_with_transfers(seed, lines=3)
    tables = AnnealingProblem(costs, start).tables
    flow, nodes = empty_preflow(tables), np.arange(len(tables.start) - 2, dtype=np.int32)
    flow.excess[nodes], flow.residual[:] = rng.integers(-9, 10, len(nodes)), rng.integers(0, 5, len(flow.residual))
    gain, room = flow.excess[nodes], flow.residual.copy()
    own, other = np.repeat(nodes, np.diff(tables.first_edge[:-1])), tables.edges[:, OTHER]

    def saving(chosen):
        return gain[chosen].sum() - room[chosen[own] & ~chosen[other]].sum()

    minimum_cut(tables, flow, nodes)
    choices = product([False, True], repeat=len(nodes))
    assert saving(flow.height[nodes] == CUT_OFF) == max(saving(np.array(chosen)) for chosen in choices)


@settings(max_examples=120)
@given(cost_oracle.problems(), seeds)
def test_crossing_takes_nothing_that_breaks_or_costs(drawn, seed):
    rng = np.random.default_rng(seed)
    problem, start, _ = problem_with_start(drawn, rng)
    tables, times = problem.tables, problem.times_of(start)
    offer = times_from(rng.integers(tables.period, size=problem.nodes - 1), tables.period)
    fused, nodes = times.copy(), np.flatnonzero(times[1::2] != offer[1::2]).astype(np.int32)
    fuse(tables, empty_preflow(tables), problem.weights, fused, offer, nodes)
    (cost, is_broken), (offered, is_offer_broken) = (evaluate(tables, problem.weights, each) for each in (fused, offer))
    assert ((fused == times) | (fused == offer)).all() and not is_broken
    assert cost <= min(evaluate(tables, problem.weights, times)[0], np.inf if is_offer_broken else offered) + 1e-4


@pytest.mark.parametrize("period", [60, 64, 65, 240, 1440])
def test_a_table_repeats_as_far_as_a_move_reads(period):
    tables = AnnealingProblem(*lines_with_transfers(0, period=period)).tables
    reach = 2 * (period - 1) + len(empty_buffers(period, np.random.default_rng(0)).beyond)
    for first in tables.ends[:, [TABLE, MIRROR]].ravel():
        assert np.array_equal(tables.entries[first : first + reach], np.resize(tables.entries[first:][:period], reach))


def test_a_region_is_made_of_whole_lines():
    costs, start = lines_with_transfers(0)
    problem = AnnealingProblem(costs, start)
    nodes = random_region(problem.tables, 4, 9, 0)
    assert len(set(nodes)) == 9 and 4 in nodes
    assert sorted(np.bincount(nodes // 3, minlength=6)) == [0, 0, 0, 3, 3, 3]


@pytest.mark.parametrize("seed", range(30))
def test_tiny_networks_end_at_their_optimum(seed):
    network = cost_oracle.mixed_periods(seed)
    costs = cost_oracle.own_costs(network)
    solutions, totals = cost_oracle.all_solutions(network, costs)
    times = anneal(costs, solutions[totals.argmax()], 2000, seed)
    assert not costs.graph.broken(times).any()
    assert costs.total(times) == totals.min()


@pytest.mark.parametrize(("period", "scale"), [(60, 1), (150, 1), (60, 60), (263, 1)])
def test_a_planted_timetable_is_found(period, scale):
    costs, start = lines_with_transfers(1, period=period, scale=scale)
    assert costs.total(start) > 0
    assert costs.total(anneal(costs, start, 6000)) == 0


def test_keeping_close_leaves_a_start_that_nothing_beats():
    costs, start = lines_with_transfers(2)
    best = anneal(costs, start, 3000)
    assert (anneal(costs, best, 500, keep_close=True) == best).all()


def test_two_workers_stop_at_the_floor():
    costs, start = lines_with_transfers(3)
    heard = []
    found = improve(
        costs, start, cost_oracle.settings(300, jobs=2), on_better=lambda times: heard.append(costs.total(times))
    )
    assert (found.cost, costs.total(found.times), found.failure) == (0, 0, None)
    assert heard == sorted(heard, reverse=True) and heard[-1] == 0

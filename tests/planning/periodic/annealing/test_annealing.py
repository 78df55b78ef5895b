"""The annealing engine against brute force. Its clock is replaced by one that counts calls, so no test is timed."""

from itertools import count, product

import cost_oracle
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import takt
from takt.planning.periodic.annealing import annealer, evolution
from takt.planning.periodic.annealing import crossover as crosser
from takt.planning.periodic.annealing import search as worker
from takt.planning.periodic.annealing.cluster_move import empty_convoy, shift
from takt.planning.periodic.annealing.cost_tables import MIRROR, OTHER, TABLE, Landscape
from takt.planning.periodic.annealing.district import gather
from takt.planning.periodic.annealing.forest import empty_forest, plant
from takt.planning.periodic.annealing.fusion_move import fuse
from takt.planning.periodic.annealing.job import Job
from takt.planning.periodic.annealing.min_cut import CUT_OFF, choose, empty_flow
from takt.planning.periodic.annealing.parallel import improve
from takt.planning.periodic.annealing.sweeps import price
from takt.planning.periodic.annealing.tree_move import empty_scratch, retime

seeds = st.integers(0, 10**6)


class Unheard:
    def ask(self, kind, content=None):
        return None


def anneal(costs, start, ticks, seed=0, keep_close=False):
    with pytest.MonkeyPatch.context() as patch:
        clock = count()
        for module in (annealer, crosser, evolution, worker):
            patch.setattr(module, "monotonic", lambda: next(clock) / 1000)
        return worker.anneal(Unheard(), Job(costs, start, ticks / 1000, seed, keep_close), 0)


def terrain_with_start(problem, rng, most_steps=np.inf):
    network, costs = problem
    solutions, totals = cost_oracle.all_solutions(network, costs)
    assume(len(totals))
    start = solutions[rng.integers(len(solutions))]
    land = Landscape(costs, start, most_steps)
    assume(land.nodes > 1)
    return land, start, totals


def times_from(own, period):
    own = np.append(own, 0)
    return np.column_stack([-own % period, own % period]).ravel().astype(np.int32)


def with_penalties(land, times):
    weights = land.weights.copy()
    weights[len(weights) // 2 :] = 1000
    return weights, price(land.terrain, weights, times)[0]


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
def test_the_tables_say_what_the_costs_say(problem, seed, most_steps):
    rng, costs = np.random.default_rng(seed), problem[1]
    land, start, _ = terrain_with_start(problem, rng, most_steps)
    origin = land.times_of(start)
    cost, is_broken = price(land.terrain, land.weights, origin)
    assert not is_broken
    constant = costs.total(land.timetable_of(origin)) - cost * land.unit
    for _ in range(20):
        times = times_from(rng.integers(land.terrain.period, size=land.nodes - 1), land.terrain.period)
        timetable, (cost, is_broken) = land.timetable_of(times), price(land.terrain, land.weights, times)
        assert is_broken == costs.graph.broken(timetable).any()
        assert is_broken or np.isclose(cost * land.unit + constant, costs.total(timetable), atol=1e-4 * land.unit)


@settings(max_examples=120)
@given(cost_oracle.problems(), seeds)
def test_a_cold_tree_takes_its_best_steps_and_a_cold_convoy_never_loses(problem, seed):
    rng = np.random.default_rng(seed)
    land, start, _ = terrain_with_start(problem, rng)
    terrain, times, period = land.terrain, land.times_of(start), land.terrain.period
    forest, scratch, (weights, _) = empty_forest(terrain), empty_scratch(period, rng), with_penalties(land, times)
    gather(terrain, 0, 0, seed)  # Seeds the kernels' generator.
    trees = plant(terrain, forest, np.arange(land.nodes - 1, dtype=np.int32), int(rng.integers(1, 4)), 1.0, 0.3)
    tree = int(rng.integers(trees))
    blocks, is_in = range(forest.first_block[tree], forest.first_block[tree + 1]), forest.tree_of[:-1] == tree
    outcomes = []
    for steps in product(range(period), repeat=len(blocks)):
        moved = times[1:-2:2].copy()
        moved[is_in] += forest.way[:-1][is_in] * np.array(steps)[forest.block_of[: land.nodes - 1][is_in] - blocks[0]]
        outcomes.append(price(terrain, weights, times_from(moved, period)))
    retime(terrain, forest, scratch, weights, times, tree, 1e6, 0.0, 0.0)
    cost, is_broken = price(terrain, weights, times)
    assert not is_broken
    assert cost == pytest.approx(min(cost for cost, is_broken in outcomes if not is_broken), abs=1e-3)

    for trial in range(period):
        shift(terrain, forest, scratch, empty_convoy(terrain), weights, times, trial % trees, 4, 0.0, trial)
        before, (cost, is_broken) = cost, price(terrain, weights, times)
        assert not is_broken and cost <= before + 1e-2


@settings(max_examples=40)
@given(seeds)
def test_the_cut_is_the_least(seed):
    rng, (costs, start) = np.random.default_rng(seed), lines_with_transfers(seed, lines=3)
    terrain = Landscape(costs, start).terrain
    flow, nodes = empty_flow(terrain), np.arange(len(terrain.start) - 2, dtype=np.int32)
    flow.gain[nodes], flow.room[:] = rng.integers(-9, 10, len(nodes)), rng.integers(0, 5, len(flow.room))
    gain, room = flow.gain[nodes], flow.room.copy()
    own, other = np.repeat(nodes, np.diff(terrain.first_tie[:-1])), terrain.ties[:, OTHER]

    def saving(chosen):
        return gain[chosen].sum() - room[chosen[own] & ~chosen[other]].sum()

    choose(terrain, flow, nodes)
    choices = product([False, True], repeat=len(nodes))
    assert saving(flow.height[nodes] == CUT_OFF) == max(saving(np.array(chosen)) for chosen in choices)


@settings(max_examples=120)
@given(cost_oracle.problems(), seeds)
def test_crossing_takes_nothing_that_breaks_or_costs(problem, seed):
    rng = np.random.default_rng(seed)
    land, start, _ = terrain_with_start(problem, rng)
    terrain, times = land.terrain, land.times_of(start)
    offer = times_from(rng.integers(terrain.period, size=land.nodes - 1), terrain.period)
    fused, nodes = times.copy(), np.flatnonzero(times[1::2] != offer[1::2]).astype(np.int32)
    fuse(terrain, empty_flow(terrain), land.weights, fused, offer, nodes)
    (cost, is_broken), (offered, is_offer_broken) = (price(terrain, land.weights, each) for each in (fused, offer))
    assert ((fused == times) | (fused == offer)).all() and not is_broken
    assert cost <= min(price(terrain, land.weights, times)[0], np.inf if is_offer_broken else offered) + 1e-4


@pytest.mark.parametrize("period", [60, 64, 65, 240, 1440])
def test_a_table_repeats_as_far_as_a_move_reads(period):
    terrain = Landscape(*lines_with_transfers(0, period=period)).terrain
    reach = 2 * (period - 1) + len(empty_scratch(period, np.random.default_rng(0)).beyond)
    for first in terrain.ends[:, [TABLE, MIRROR]].ravel():
        assert np.array_equal(terrain.tables[first : first + reach], np.resize(terrain.tables[first:][:period], reach))


def test_a_district_is_made_of_whole_lines():
    costs, start = lines_with_transfers(0)
    land = Landscape(costs, start)
    nodes = gather(land.terrain, 4, 9, 0)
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
    found = improve(costs, start, cost_oracle.settings(300, jobs=2), on_better=lambda _, cost: heard.append(cost))
    assert (found.cost, costs.total(found.times), found.failure) == (0, 0, None)
    assert heard == sorted(heard, reverse=True) and heard[-1] == 0

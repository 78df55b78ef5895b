"""The bound by message passing and its parts, against brute force."""

from dataclasses import replace
from itertools import combinations, product
from math import inf

import cost_oracle
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import takt
from takt.planning.periodic.annealing.parallel import Bounding, improve
from takt.planning.periodic.annealing.worker import BoundBudget
from takt.planning.periodic.bounds.gap_tables import gap_tables
from takt.planning.periodic.bounds.message_passing import Triangles, empty_buffers, reparametrise, sweep
from takt.planning.periodic.bounds.parameters import TriangleParams
from takt.planning.periodic.bounds.triangle_bound import triangle_relaxation
from takt.planning.periodic.costs import relaxation_costs

SEEDS = st.integers(0, 10**6)


def uncapped(network):
    return relaxation_costs(network, np.full(len(network.arcs), network.period), network.arc_columns.relax_cost)


def meshed(seed, kinds=("transfer", "transfer", "interval", "symmetry", "headway")):
    """Five events that nearly all meet each other, so that no reduction leaves less than a mesh."""
    rng = np.random.default_rng(seed)
    period = int(rng.integers(3, 9))
    builder = takt.NetworkBuilder(period)
    events = ["a", "b", "c", "d", "zero" if seed % 2 else "e"]
    for event in events:
        builder.add_event(event)
    for ends in [*combinations(events, 2), *rng.choice(events, (3, 2)).tolist()]:
        kind, lower = str(rng.choice(kinds)), int(rng.integers(period))
        span = period - 2 if kind == "headway" else int(rng.integers(2))
        builder.add_arc(kind, *rng.permutation(ends).tolist(), lower, lower + span, relax_cost=int(rng.integers(4)))
    network = builder.build()
    return network, uncapped(network)


PROBLEMS = st.one_of(cost_oracle.problems(), SEEDS.map(meshed))


def least_of(network, costs):
    return cost_oracle.all_solutions(network, costs)[1].min(initial=inf)


def bound_of(costs, sweeps):
    params = TriangleParams(first_sweeps=sweeps, sweeps_a_search=4)
    return triangle_relaxation(costs, costs.rate.max(initial=0) or 1, np.random.default_rng(0), params).next_cooling(
        inf
    )


@settings(max_examples=150)
@given(PROBLEMS)
def test_the_tables_keep_the_least_cost(problem):
    if (least := least_of(*problem)) == inf:
        return
    tables = gap_tables(problem[1], 512, 10**6)
    period, nodes = tables.tables.shape[1], sorted({node // 2 for pair in tables.pairs for node in pair})
    times = dict(zip(nodes, np.indices([period] * len(nodes)), strict=True))
    total = np.float64(tables.constant)
    for (one, other), table in zip(tables.pairs, tables.tables, strict=True):
        total = total + table[((-1) ** other * times[other // 2] - (-1) ** one * times[one // 2]) % period]
    assert total.min() == pytest.approx(least, rel=1e-12, abs=0)


@settings(max_examples=150)
@given(PROBLEMS, st.sampled_from([1, 5, 60]))
def test_the_bound_is_never_above_the_least_cost(problem, sweeps):
    if (least := least_of(*problem)) < inf:
        assert bound_of(problem[1], sweeps) <= least * (1 + 1e-13)


@pytest.mark.parametrize("kinds", [("transfer", "interval", "headway"), ("transfer", "symmetry")])
def test_the_bound_comes_close_on_meshes(kinds):
    problems = [(least_of(*meshed(seed, kinds)), meshed(seed, kinds)[1]) for seed in range(30)]
    leasts, bounds = np.transpose([(least, bound_of(costs, 300)) for least, costs in problems if least < inf])
    assert bounds.sum() > 0.93 * leasts.sum() > 0


def one_triangle(rng, period):
    """With random beliefs and messages, and for each way of closing it the three gaps."""
    signs, width = rng.choice([-1, 1], 3), len(empty_buffers(period).beyond)
    messages, beliefs = np.zeros((2, 3, width), dtype=np.float32)
    messages[:, :period], beliefs[:, :period] = rng.normal(size=(2, 3, period))
    gaps = np.array(
        [(x, y, -signs[2] * (signs[0] * x + signs[1] * y) % period) for x, y in product(range(period), repeat=2)]
    )
    return Triangles(period, np.array([[0, 1, 2]]), signs[None], messages[None], beliefs), gaps


@pytest.mark.parametrize("period", [1, 2, 7, 60, 64, 65, 120])
@pytest.mark.parametrize("seed", range(4))
def test_a_triangle_is_settled_and_swept_as_by_enumeration(period, seed):
    triangles, gaps = one_triangle(np.random.default_rng([seed, period]), period)
    messages, beliefs = triangles.messages[0, :, :period], triangles.beliefs[:, :period]
    tables, temperature = np.zeros((3, period)), 0.05
    sent = messages.astype(float)[[0, 1, 2], gaps].sum(axis=1)
    assert reparametrise(triangles, tables) == pytest.approx(-sent.max(), abs=1e-12) and (tables == messages).all()

    own = beliefs - messages
    costs = own[[0, 1, 2], gaps].sum(axis=1, dtype=float)
    sweep(triangles, empty_buffers(period), temperature, 0.0)
    assert beliefs - messages == pytest.approx(own, abs=1e-5)
    for side in range(3):
        soft = np.array(
            [-temperature * np.logaddexp.reduce(-costs[gaps[:, side] == gap] / temperature) for gap in range(period)]
        )
        # Gaps that are hardly likely get the plain minimum.
        likely = soft < soft.min() + 4 * temperature
        assert beliefs[side, likely] == pytest.approx((soft - soft.min())[likely] / 3, abs=0.05 * temperature)


def crowded(period, step):
    """Five trains that all wish to leave at once, `step` apart on one track. No single cycle shows what that costs."""
    builder = takt.NetworkBuilder(period)
    for train in "abcde":
        builder.add_event(train, line=train)
    for one, other in combinations("abcde", 2):
        builder.add_arc("headway", one, other, step, period - step)
        builder.add_arc("interval", one, other, 0, 0)
    return uncapped(builder.build()), step * np.arange(5)


def test_a_long_period_has_tables_only_if_its_times_are_round():
    assert gap_tables(crowded(3600, 180)[0], 512, 10**6).tables.shape[1] <= 120
    assert triangle_relaxation(crowded(3600, 179)[0], 1, np.random.default_rng(0)) is None


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_worker_hands_in_its_bounds(jobs):
    (costs, times), bounds = crowded(30, 3), []
    search = replace(cost_oracle.settings(300, jobs), stopped=lambda: any(bounds))
    improve(costs, times, search, bounding=Bounding(costs.rate, bounds.append))
    # Each pair alone costs 3, and the best timetable 60.
    assert 30 < max(bounds) <= costs.total(times) == 60


def rising(seconds):
    return 390 + seconds


def seconds_proving(cost_after, bound_after, *, is_alone):
    """Of 100 seconds, each of which goes to the bound or to annealing. Both curves are by their own seconds."""
    budget, proving = BoundBudget(0, 100, is_alone=is_alone), 0
    for now in range(100):
        budget.note_cost(now, cost_after(now - proving * is_alone))
        if budget.seconds_to_prove(now) > 0:
            proving += 1
            budget.note_cooling(1, bound_after(proving))
    return proving


@pytest.mark.parametrize(
    ("cost_after", "bound_after", "is_alone", "expected"),
    [
        pytest.param(lambda _: 500, rising, False, 100, id="settled"),
        pytest.param(lambda _: 900, rising, False, 10 + 40, id="settled, wide gap"),
        pytest.param(lambda _: 500, rising, True, 40, id="settled, alone"),
        pytest.param(lambda seconds: 500 + 500 / (1 + seconds) ** 0.2, rising, False, 10, id="improving"),
        pytest.param(lambda seconds: max(500, 1500 - 50 * seconds), rising, False, 10 + 60, id="settles at 20"),
        pytest.param(lambda _: 500, lambda seconds: rising(min(seconds, 30)), False, 32, id="bound stalls at 30"),
    ],
)
def test_the_bound_gets_the_time_that_the_timetable_can_spare(cost_after, bound_after, is_alone, expected):
    assert seconds_proving(cost_after, bound_after, is_alone=is_alone) == expected

"""The least cost of a small network, against brute force."""

from math import inf

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import all_timetables, tiny_networks

from takt.planning.periodic.costs import relaxation_costs, slack_costs
from takt.planning.periodic.least_relaxation import least_relaxation
from takt.solvers.effort import Effort


def effort():
    return Effort(np.random.default_rng(0), "glucose4")


def cheapest(network, costs):
    times = np.array(list(all_timetables(network).values())).T
    tail, head, sign, lower, span, modulus = costs.graph.links.T
    slack = (times[:, head] - sign * times[:, tail] - lower) % modulus
    steps = np.maximum(0, np.maximum(costs.first - slack, slack - costs.last))
    return np.where((slack <= span).all(axis=1), steps @ costs.rate, inf).min()


@settings(max_examples=120)
@given(tiny_networks(), st.integers(0, 10**6))
def test_the_least_cost_is_that_of_brute_force(network, seed):
    rng, count = np.random.default_rng(seed), len(network.arcs)
    rates = rng.choice([1.0] if seed % 2 else [0, 0.1, 0.2, 0.3, 1, 2.5, 1000], count)
    caps = rng.choice([0, 1, 2, 9, 9, 9], count)
    for costs in (relaxation_costs(network, caps, rates * (seed % 5 > 0)), slack_costs(network, rates)):
        least, expected = least_relaxation(costs, effort()), cheapest(network, costs)
        assert least.proved
        assert least.bound == pytest.approx(expected)
        assert (least.times is None) == (expected == inf)
        if least.times is not None:
            assert not costs.graph.broken(least.times).any()
            assert least.cost == costs.total(least.times) == least.bound
            assert "zero" not in network.events or least.times[costs.graph.anchor] == 0
        hurried = least_relaxation(costs, effort(), budget=1)
        assert hurried.bound <= expected + 1e-6
        assert hurried.cost is None or hurried.cost >= expected - 1e-6

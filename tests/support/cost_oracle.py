"""Small costs for the MILP's tests, and their least value by brute force."""

from math import gcd

import numpy as np
import oracle
from hypothesis import strategies as st

import takt
from takt.planning.periodic.costs import relaxation_costs, slack_costs
from takt.solvers.settings import checked_settings

FORMS = ("classical", "cycle")


def settings(time_limit=None, jobs=1, method="plain"):
    return checked_settings(time_limit, jobs, 0, method, None)


def own_costs(network):
    return slack_costs(network, network.arc_columns.weight)


def mixed_periods(seed):
    """A feasible network whose periods do not all divide one another, so that no spanning tree is integral."""
    rng = np.random.default_rng(seed)
    builder = takt.NetworkBuilder(12)
    periods = dict(zip(("a", "b", "c", "d", "zero" if seed % 2 else "e"), (12, 4, 12, 6, 12), strict=True))
    times = {event: 0 if event == "zero" else rng.integers(period) for event, period in periods.items()}
    for event, period in periods.items():
        builder.add_event(event, line=event.upper(), period=period)
    for _ in range(rng.integers(4, 10)):
        tail, head = map(str, rng.choice(list(periods), 2))
        kind = str(rng.choice(["run", "transfer", "interval", "symmetry"], p=[0.3, 0.3, 0.25, 0.15]))
        span = int(rng.integers(gcd(periods[tail], periods[head])))
        lower = int(times[head] + (times[tail] if kind == "symmetry" else -times[tail]) - rng.integers(span + 1))
        builder.add_arc(kind, tail, head, lower, lower + span, weight=int(rng.integers(5)))
    return builder.build()


@st.composite
def problems(draw):
    """A network, and either kind of costs, with whole, decimal, irrational, tiny or huge rates."""
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    network = mixed_periods(int(rng.integers(10**6))) if rng.random() < 0.4 else draw(oracle.tiny_networks())
    count = len(network.arcs)
    rates = network.arc_columns.weight * rng.choice([1, 1, 1, 0.1, 1e-8, 1e11, np.nan])
    rates = np.where(np.isnan(rates), rng.random(count), rates)
    if rng.random() < 0.5:
        return network, slack_costs(network, rates)
    return network, relaxation_costs(network, rng.integers(0, 4, count), rates)


def all_solutions(network, costs):
    """Every timetable that meets the links, as rows, and what each costs."""
    times = np.column_stack(list(oracle.all_timetables(network).values()))
    tail, head, sign, lower, span, modulus = costs.graph.links.T
    slack = (times[:, head] - sign * times[:, tail] - lower) % modulus
    good = (slack <= span).all(axis=1)
    totals = (np.maximum(costs.first - slack, 0) + np.maximum(slack - costs.last, 0)) @ costs.rate
    return times[good], totals[good]


def assert_least(result, costs, totals):
    assert (result.interrupted, result.failure) == (False, None)
    if not len(totals):
        assert (result.status, result.times, result.cost) == ("infeasible", None, None)
        return
    assert (result.status, result.bound) == ("optimal", result.cost)
    assert result.bound == result.cost == costs.total(result.times)
    assert np.isclose(result.cost, totals.min(), rtol=1e-9, atol=0)
    assert not costs.graph.broken(result.times).any()
    assert costs.graph.anchor < 0 or result.times[costs.graph.anchor] == 0


def dense_transfers(events=40):
    """A network in which every timetable holds, and whose optimum HiGHS cannot prove in any time that a test has."""
    rng, builder = np.random.default_rng(0), takt.NetworkBuilder(60)
    for head in range(events):
        builder.add_event(str(head), line=f"L{head}")
        for tail in range(head):
            lower = int(rng.integers(60))
            builder.add_arc("transfer", str(tail), str(head), lower, lower + 59, weight=int(rng.integers(1, 9)))
    return builder.build()

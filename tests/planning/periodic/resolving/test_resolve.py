"""`takt.resolve` and its parts, against brute force."""

from dataclasses import replace
from math import gcd, inf

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import BOTH_MOVE, RELAXABLE, RIGID, all_timetables, feasible, tiny_networks

import takt
from takt.model.thresholds import cap_steps, caps_by_type
from takt.planning.periodic.bounds.cutting_planes import CuttingPlanes
from takt.planning.periodic.costs import relaxation_costs
from takt.planning.periodic.resolving.incumbent import RelaxationIncumbent
from takt.planning.periodic.resolving.reason_search import ReasonSearch
from takt.solvers.clock import monotonic
from takt.solvers.effort import Effort

CAPS = st.sampled_from([None, None, 0, 1, 1.5, 2, {"transfer": 0, "symmetry": 1}, {"default": 1, "interval": 3}])
# Only so that a fault cannot hang the tests: these searches end by themselves.
PATIENCE = 300


@st.composite
def priced_networks(draw):
    """Mostly relaxable arcs, with whole, fractional and zero costs."""
    network, random = draw(tiny_networks()), draw(st.randoms(use_true_random=True))
    builder = takt.NetworkBuilder(network.period, steps_per_minute=network.steps_per_minute)
    for event in network.events.values():
        builder.add_event(event.id, line=event.line, period=event.period)
    prices = random.choice([[1], [1, 2, 5], [0, 1, 3], [0.1, 0.25, 1 / 3, 2**0.5]])
    for arc in network.arcs.values():
        kind = random.choice(RELAXABLE) if arc.type in RIGID and random.random() < 0.7 else arc.type
        more = {"id": arc.id, "threshold": arc.threshold, "relax_cost": random.choice(prices)}
        builder.add_arc(kind, arc.tail, arc.head, arc.lower, arc.upper, **more)
    return builder.build()


def cost_of_every_timetable(network, caps):
    caps = caps if isinstance(caps, dict) else {} if caps is None else {"default": caps}
    times = all_timetables(network)
    total = np.zeros(len(next(iter(times.values()))))
    for arc in network.arcs.values():
        period = gcd(network.events[arc.tail].period, network.events[arc.head].period)
        value = times[arc.head] + times[arc.tail] * (1 if arc.type == "symmetry" else -1)
        steps = np.full(len(total), inf)
        for more in range(period, -1, -1):
            lower = arc.lower - more * (arc.type in BOTH_MOVE)
            steps[(value - lower) % period <= arc.upper + more - lower] = more
        minutes = steps / network.steps_per_minute
        cap = 0 if arc.type in RIGID else caps.get(arc.type, caps.get("default", inf))
        total += np.where(minutes <= cap, minutes * arc.relax_cost, inf)
    return total


def costs_and_worst_timetable(network, caps):
    total = cost_of_every_timetable(network, caps)
    rates = network.arc_columns.relax_cost / network.steps_per_minute
    worst = np.where(np.isfinite(total), total, -1).argmax()
    times = np.array([column[worst] for column in all_timetables(network).values()])
    return relaxation_costs(network, cap_steps(network, caps_by_type(caps)), rates), times, total.min()


def effort():
    return Effort(np.random.default_rng(0), "glucose4")


def final_bound(costs, times):
    every_link = np.ones(len(costs.rate), dtype=bool)
    return list(CuttingPlanes(costs, times, every_link, effort(), monotonic() + PATIENCE).rounds())[-1].bound


@settings(max_examples=100)
@given(priced_networks(), CAPS)
def test_small_networks_are_resolved_at_the_least_cost(network, caps):
    result = takt.resolve(network, caps=caps, jobs=1, time_limit=PATIENCE)
    least = cost_of_every_timetable(network, caps).min()
    assert takt.check(network, result).status == "valid"
    if least == inf:
        rigid = [arc.id for arc in network.arcs.values() if arc.type in RIGID]
        assert result.status == ("over_caps" if feasible(network, rigid) else "unresolvable")
        assert result.conflicts and result.complete and result.timetable is None
        return
    assert (result.status, result.cost, result.bound) == ("optimal", pytest.approx(least), pytest.approx(least))
    assert all(each.reason_kind == "forced_in_full" for each in result.relaxed)
    assert takt.check(result.relaxed_network()).status == "valid"


@settings(max_examples=150)
@given(priced_networks(), CAPS)
def test_the_bound_is_never_above_the_least_cost(network, caps):
    costs, times, least = costs_and_worst_timetable(network, caps)
    if least < inf:
        bound = final_bound(costs, times)
        assert bound <= least + 1e-9
        assert (bound > 0) == (least > 0)


@settings(max_examples=100)
@given(priced_networks(), CAPS)
def test_a_poor_timetable_is_improved_until_each_step_has_its_reason(network, caps):
    costs, times, least = costs_and_worst_timetable(network, caps)
    if least == inf:
        return
    search = ReasonSearch(costs, times, effort(), monotonic() + PATIENCE)
    list(search.search(np.ones(len(network.arcs), dtype=bool)))
    steps, ids = costs.steps(search.times), list(network.arcs)
    assert (steps <= costs.steps(times)).all() and not costs.graph.broken(search.times).any()
    for row in np.flatnonzero(steps):
        reason = search.found[row]
        minutes = dict(zip([ids[link] for link in reason.links], reason.given / network.steps_per_minute, strict=True))
        thresholds = takt.Thresholds(arcs=minutes)
        assert reason.kind(steps) == "forced_in_full" and ids[row] in minutes
        assert not feasible(network, minutes, thresholds)
        assert all(feasible(network, minutes.keys() - {arc}, thresholds) for arc in minutes)


def test_conflicts_that_overlap_share_out_the_cost():
    """Two cycles share a dear transfer. Either alone costs 4, and they are not disjoint; together they cost 6."""
    builder = takt.NetworkBuilder(60)
    for name in "abcd":
        builder.add_event(name)
    builder.add_arc("transfer", "a", "b", 10, 10, relax_cost=1.5)
    for name in "cd":
        builder.add_arc("transfer", "b", name, 10, 10)
        builder.add_arc("run", name, "a", 36, 36)
    network = builder.build()
    costs = relaxation_costs(network, cap_steps(network, {}), network.arc_columns.relax_cost)
    bound = final_bound(costs, np.array([0, 10, 24, 24]))
    assert bound == pytest.approx(6)


def test_a_gap_of_one_step_is_no_optimum_however_large_the_cost():
    builder = takt.NetworkBuilder(60)
    builder.add_arc("transfer", builder.add_event("a"), builder.add_event("b"), 0, 0, relax_cost=10**9)
    builder.add_arc("transfer", "b", builder.add_event("c"), 0, 0)
    network = builder.build()
    findings = RelaxationIncumbent(
        relaxation_costs(network, cap_steps(network, {}), network.arc_columns.relax_cost), lambda: None
    )
    findings.offer(np.array([0, 5, 6]))
    findings.prove(5 * 10**9)
    assert not findings.is_optimal()
    findings.offer(np.array([0, 5, 5]))
    assert findings.is_optimal()


@pytest.fixture(scope="module")
def lakeside(root):
    return takt.read(root / "data/lakeside.pen")


def test_thresholds_play_no_part(lakeside):
    arcs = lakeside.arc_columns
    lenient = replace(lakeside, arc_columns=replace(arcs, threshold=np.where(arcs.of_type(*RELAXABLE), 30, np.nan)))
    assert takt.resolve(lenient, jobs=1).minutes == takt.resolve(lakeside, jobs=1).minutes > 0


def test_an_empty_network_needs_nothing():
    result = takt.resolve(takt.NetworkBuilder(60).build(), jobs=1)
    assert (result.status, result.timetable, result.minutes, result.relaxed) == ("optimal", {}, 0, ())


def test_no_time_is_no_answer(lakeside):
    result = takt.resolve(lakeside, time_limit=0, jobs=1)
    assert (result.status, result.timetable, result.bound, result.complete) == ("unknown", None, None, False)
    with pytest.raises(takt.TaktError, match="no relaxed network"):
        result.relaxed_network()


@pytest.mark.parametrize("keep_close", [False, True])
def test_with_no_time_the_result_is_the_better_of_the_start_and_the_own_times(lakeside, keep_close):
    best = takt.resolve(lakeside, jobs=1)
    poor = takt.extract_conflicts(lakeside, 60, jobs=1).witness

    def minutes(start, own):
        events = lakeside.event_columns
        network = replace(lakeside, event_columns=replace(events, time=np.array([own[event] for event in events.id])))
        result = takt.resolve(network, start=start, keep_close=keep_close, time_limit=0, jobs=1)
        assert result.complete and takt.check(network, result).status == "valid"
        return result.minutes

    assert minutes(None, poor) == minutes(poor, poor) > best.minutes
    assert minutes(None, best.timetable) == best.minutes
    assert minutes(poor, best.timetable) == minutes(best.timetable, poor) == best.minutes


def test_a_start_over_the_caps_is_no_result(lakeside):
    start = takt.resolve(lakeside, jobs=1).timetable
    assert takt.resolve(lakeside, start=start, time_limit=0, jobs=1).timetable == start
    assert takt.resolve(lakeside, start=start, caps=0, time_limit=0, jobs=1).status == "unknown"


def test_ctrl_c_keeps_the_start(lakeside):
    def interrupt(progress):
        if progress.cost is not None:
            raise KeyboardInterrupt

    best = takt.resolve(lakeside, jobs=1)
    result = takt.resolve(lakeside, start=best.timetable, jobs=1, progress=interrupt)
    assert (result.status, result.interrupted, result.timetable) == ("feasible", True, best.timetable)
    assert takt.check(lakeside, result).status == "valid"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"caps": -1}, "the cap must be a number"),
        ({"caps": {"transfer": float("nan")}}, "the cap of transfer"),
        ({"caps": {"run": 2}}, "run arcs cannot be relaxed"),
        ({"caps": {"transfr": 2}}, "did you mean 'transfer'"),
        ({"time_limit": None}, "needs one"),
        ({"time_limit": inf}, "needs one"),
        ({"start": {"nowhere": 3}}, "none of the network's events"),
    ],
)
def test_wrong_options_are_refused(lakeside, options, words):
    with pytest.raises(takt.InputError, match=words):
        takt.resolve(lakeside, **options)

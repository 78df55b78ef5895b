"""Extraction and solving against brute force."""

import random
from itertools import pairwise

import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import takt

each_method = pytest.mark.parametrize("method", ["fast", "plain"])


def assert_minimal(network, arcs, thresholds):
    assert not oracle.feasible(network, arcs, thresholds)
    for arc in arcs:
        assert oracle.feasible(network, set(arcs) - {arc}, thresholds)


def assert_right(network, result, thresholds, group_by, remainder):
    owners = {arc: oracle.groups_of(network, arc, group_by, remainder) for arc in network.arcs}
    rigid = {arc.id for arc in network.arcs.values() if arc.type in oracle.RIGID}
    resolvable = oracle.feasible(network, rigid)
    present = set(network.arcs) if resolvable else rigid

    def within(groups):
        return {arc for arc in present if owners[arc] <= groups}

    if not oracle.feasible(network, within(set()), thresholds):
        assert (result.status, result.conflicts, result.complete) == ("unresolvable", (), False)
        assert set(result.remainder_conflict.arcs) <= within(set())
        assert_minimal(network, result.remainder_conflict.arcs, thresholds)
        return
    is_feasible = oracle.feasible(network, present, thresholds)
    assert result.status == ("feasible" if is_feasible else "conflicts" if resolvable else "unresolvable")
    for conflict in result.conflicts:
        groups = set(conflict.groups)
        assert set(conflict.arcs) == within(groups) - within(set())
        assert not oracle.feasible(network, within(groups), thresholds)
        for group in groups:
            assert oracle.feasible(network, within(groups - {group}), thresholds)
        assert set(conflict.core) <= within(groups)
        assert set(conflict.remainder) == set(conflict.core) & within(set())
        assert_minimal(network, conflict.core, thresholds)
        present -= set(conflict.arcs)
    assert result.complete and result.broken_arcs == 0
    assert result.witness.keys() == network.events.keys() and result.witness.get("zero", 0) == 0
    assert all(0 <= time < network.events[event].period for event, time in result.witness.items())
    assert all(oracle.holds(network, arc, result.witness, thresholds) for arc in present)


@each_method
@pytest.mark.parametrize("group_by", ["arc", "line", "group"])
@settings(max_examples=250)
@given(data=st.data(), network=oracle.tiny_networks(), seed=st.integers(0, 9))
def test_extraction_agrees_with_brute_force(method, group_by, data, network, seed):
    thresholds = data.draw(oracle.thresholds_for(network))
    names = ["g", "run", "headway", "transfer", "symmetry", *["A"] * (group_by == "line")]
    remainder = data.draw(st.lists(st.sampled_from(names), max_size=2))
    if group_by == "line" and not any(
        network.events[event].line == "A" for arc in network.arcs.values() for event in (arc.tail, arc.head)
    ):
        return  # Line A, or any line, may have no arc to group.
    options = {"group_by": group_by, "remainder": remainder}
    result = takt.extract_conflicts(network, thresholds, method=method, seed=seed, time_limit=60, **options)
    assert_right(network, result, thresholds, **options)
    assert takt.check(network, result).violations == ()


@each_method
@settings(max_examples=300)
@given(network=oracle.tiny_networks())
def test_solve_agrees_with_brute_force(method, network):
    result = takt.solve(network, method=method, time_limit=60)
    if oracle.feasible(network, network.arcs):
        assert (result.status, result.conflict) == ("feasible", None)
        assert all(oracle.holds(network, arc, result.timetable) for arc in network.arcs)
    else:
        assert (result.status, result.timetable) == ("infeasible", None)
        assert_minimal(network, result.conflict.arcs, None)


def meshed_network(seed, lines=8, period=24, step=1):
    """Too large for brute force, and with what reduction works on: fixed chains, parallel headways, symmetry."""
    rng = random.Random(seed)
    builder = takt.NetworkBuilder(period * step)
    events = []

    def arc(kind, tail, head, lower, span):
        builder.add_arc(kind, tail, head, lower * step, (lower + span) * step)

    for line in range(lines):
        own = [builder.add_event(f"{line}.{n}", line=f"L{line}") for n in range(8)]
        for tail, head in pairwise(own):
            arc(rng.choice(["run", "stop_sync"]), tail, head, rng.randrange(9), rng.choice([0, 0, 0, 1, 2]))
        events += own
    for _ in range(3 * lines):
        arc("transfer", *rng.sample(events, 2), rng.randrange(period), rng.choice([0, 2, 4, 8]))
    for _ in range(8 * lines):
        arc("interval", *rng.sample(events, 2), 3, period - 6)
    for _ in range(seed % 3):
        arc("symmetry", rng.choice([*events, "zero"]), rng.choice(events), 0, 2)
    return builder.build()


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize(("group_by", "remainder"), [("arc", ()), ("arc", ["run"]), ("line", ())])
def test_larger_networks_pass_the_independent_check(seed, group_by, remainder):
    network = meshed_network(seed, step=1 + seed % 2)
    result = takt.extract_conflicts(network, group_by=group_by, remainder=remainder, time_limit=60)
    assert result.complete and result.conflicts
    assert takt.check(network, result).status == "valid"


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("group_by", ["arc", "line"])
def test_two_workers_agree_on_disjoint_conflicts(seed, group_by):
    network = meshed_network(seed, lines=20)
    shown = []
    result = takt.extract_conflicts(network, 1, group_by=group_by, jobs=2, on_conflict=shown.append, time_limit=60)
    assert result.complete and tuple(shown) == result.conflicts
    assert takt.check(network, result).status == "valid"


def test_one_seed_with_one_job_gives_one_result():
    network = meshed_network(1, lines=12)
    first, other, again = (takt.extract_conflicts(network, jobs=1, seed=seed) for seed in (5, 6, 5))
    assert first == again
    assert first.witness != other.witness

"""Significance, ways out and unmasking against brute force."""

import json
from dataclasses import replace
from itertools import combinations
from math import gcd, inf

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import BOTH_MOVE, RELAXABLE, all_timetables, feasible, holds, thresholds_for, tiny_networks

import takt


def steps_needed(network, arc_id, rigid_too):
    """In every timetable, the fewest steps by which a bound of this arc must move."""
    arc, times = network.arcs[arc_id], all_timetables(network)
    modulus = gcd(network.events[arc.tail].period, network.events[arc.head].period)
    value = times[arc.head] + (1 if arc.type == "symmetry" else -1) * times[arc.tail]
    up, down = (value - arc.upper) % modulus, (arc.lower - value) % modulus
    if rigid_too:
        may_fall = (arc.type == "slot") | (arc.lower - down >= (arc.type == "run"))
        needed = np.minimum(up, np.where(may_fall, down, inf))
    else:
        needed = np.minimum(up, down) if arc.type in BOTH_MOVE else up if arc.type in RELAXABLE else inf
    return np.where(holds(network, arc_id, times), 0, needed)


def verify(network, one):
    core, unit = one.conflict.core, network.steps_per_minute
    assert one.exact
    assert one.resolvable == any(network.arcs[arc].type in RELAXABLE for arc in core)
    steps = np.array([steps_needed(network, arc, not one.resolvable) for arc in core])
    steps = steps[:, np.isfinite(steps).all(axis=0)]
    costs = np.array([network.arcs[arc].relax_cost for arc in core]) @ steps / unit
    assert one.least_minutes == steps.sum(axis=0).min() / unit
    assert one.least_threshold == (steps.max(axis=0).min() / unit if one.resolvable else None)

    allowed = np.ones(len(costs), dtype=bool)
    plain = [way for way in one.ways_out if not way.spread]
    for way in plain:
        assert way.cost == pytest.approx(costs[allowed].min())
        allowed &= steps[core.index(next(iter(way.minutes)))] == 0
    assert len(plain) == 3 or not allowed.any()
    if one.resolvable:
        even = [way for way in one.ways_out if max(way.minutes.values()) == one.least_threshold]
        assert even
        assert all(
            not way.spread or way.cost == pytest.approx(costs[steps.max(0) <= one.least_threshold * unit].min())
            for way in even
        )
    for way in one.ways_out:
        assert way.proved and way.explain()
        for arc_id in core:
            arc = network.arcs[arc_id]
            lower, upper = way.bounds.get(arc_id, (arc.lower, arc.upper))
            assert (arc.lower - lower + upper - arc.upper) / unit == way.minutes.get(arc_id, 0)
            assert arc.type != "run" or lower >= min(1, arc.lower)
            value = way.timetable[arc.head] + (1 if arc.type == "symmetry" else -1) * way.timetable[arc.tail]
            assert (value - lower) % gcd(
                network.events[arc.tail].period, network.events[arc.head].period
            ) <= upper - lower


@settings(max_examples=100)
@given(st.data(), tiny_networks(), st.sampled_from(["arc", "arc", "line", "group"]), st.integers(0, 99))
def test_figures_and_ways_out_are_those_of_brute_force(data, network, group_by, seed):
    rates = np.random.default_rng(seed).choice([1.0] if seed % 2 else [0, 0.1, 0.25, 1, 2**0.5, 7], len(network.arcs))
    network = replace(network, arc_columns=replace(network.arc_columns, relax_cost=rates))
    thresholds = data.draw(thresholds_for(network)) if seed % 3 == 0 else 0
    result = takt.explain(network, thresholds, group_by=group_by, jobs=1)
    assert result.finished
    for one in result.conflicts:
        verify(network, one)
    figures = [(one.least_threshold, one.least_minutes) for one in result.conflicts]
    assert figures == sorted(figures, key=lambda pair: (pair[0] or 0, pair[1]), reverse=True)
    saved = json.loads(json.dumps(result.to_json()))
    assert takt.check(network, saved).status == "valid"
    if len(result.conflicts) > 1:
        last = takt.explain(network, extraction=saved, conflict=len(result.conflicts), ways=1, jobs=1)
        assert takt.check(network, last).status == "valid"
    again = takt.explain(network, extraction=saved, jobs=1)
    assert [(one.number, one.least_threshold, one.least_minutes) for one in again.conflicts] == [
        (one.number, *pair) for one, pair in zip(result.conflicts, figures, strict=True)
    ]


def minimal_conflicts(network, arcs, thresholds):
    found = []
    for size in range(1, len(arcs) + 1):
        for subset in map(frozenset, combinations(arcs, size)):
            if not any(conflict <= subset for conflict in found) and not feasible(network, subset, thresholds):
                found.append(subset)
    return found


@settings(max_examples=80)
@given(tiny_networks().filter(lambda network: len(network.arcs) <= 8), st.sampled_from([0, 0, 1]))
def test_unmasking_finds_every_minimal_conflict_once(network, threshold):
    result = takt.explain(network, threshold, unmask=100, ways=1, jobs=1)
    rigid_only = result.status == "unresolvable"
    arcs = [arc.id for arc in network.arcs.values() if not (rigid_only and arc.type in RELAXABLE)]
    listed = [frozenset(one.conflict.core) for one in result.conflicts + result.unmasked]
    assert result.exhaustive and result.finished
    assert sorted(map(sorted, listed)) == sorted(map(sorted, minimal_conflicts(network, arcs, threshold)))
    assert takt.check(network, result).status == "valid"
    counts = {arc: sum(arc in conflict for conflict in listed) for arc in arcs}
    assert {arc: len(of) for arc, of in result.shared_arcs.items()} == {arc: n for arc, n in counts.items() if n > 1}

"""Rotation marks only arcs that a conflict needs, and spares the checker most calls of the solver."""

from collections import Counter

import numpy as np
import oracle
from hypothesis import given, settings
from track_networks import of_classes, track

import takt
from takt.verify import conflicts, rotation
from takt.verify.clock import CheckClock
from takt.verify.timetable import rules_of


def test_rotation_marks_only_what_brute_force_finds_needed():
    seen = Counter()

    @settings(max_examples=400)
    @given(oracle.tiny_networks())
    def agrees(network):
        ids, rules = list(network.arcs), rules_of(network, None)
        if oracle.feasible(network, ids):
            return
        without = [next(oracle.timetables(network, set(ids) - {arc}), None) for arc in ids]
        for times in filter(None, without):
            rotated = rotation.ModelRotation(rules, np.ones(len(ids), dtype=np.bool_), CheckClock(None))
            rotated.learn_from(np.array(list(times.values())))
            assert rotated.needed[without.index(times)]
            assert all(without[row] is not None for row in np.flatnonzero(rotated.needed))
            seen[rotated.needed.sum() > 2] += 1

    agrees()
    assert seen[True] >= 30


def test_the_incremental_solver_finds_each_needed_chain(monkeypatch):
    monkeypatch.setattr(rotation, "_FEWEST_CHAINS", 1)
    monkeypatch.setattr(rotation, "_MOST_FAILURES", 1000)
    monkeypatch.setattr(rotation, "_VISITS_BY_JUMP", 0)
    monkeypatch.setattr(rotation, "_VISITS_BY_PUSH", 0)
    counts = []

    @settings(max_examples=300)
    @given(oracle.tiny_networks())
    def agrees(network):
        ids = list(network.arcs)
        if oracle.feasible(network, ids):
            return
        rotated = rotation.ModelRotation(rules_of(network, None), np.ones(len(ids), dtype=np.bool_), CheckClock(None))
        rotation.try_open_chains(rotated, CheckClock(None))
        for chain in rotated.chains.chains:
            is_needed = chain.tail != chain.head and oracle.feasible(network, set(ids) - {ids[chain.rows[0]]})
            assert rotated.needed[chain.rows].tolist() == [is_needed] * len(chain.rows)
        counts.append(rotated.needed.sum())

    agrees()
    assert np.count_nonzero(counts) >= 20


def test_a_large_conflict_takes_few_timetables(monkeypatch):
    calls, find_timetable = [], conflicts.find_timetable
    monkeypatch.setattr(conflicts, "find_timetable", lambda *words: calls.append(1) or find_timetable(*words))
    network = track(2 * 33 - 1, of_classes([33], [[2]]))
    claims = {"status": "infeasible", "timetable": None, "conflict": {"arcs": list(network.arcs)}}
    assert len(network.arcs) > 500 and takt.check(network, claims).status == "valid"
    assert len(calls) <= 5

"""Rotation marks only arcs that a conflict needs, and spares the checker most calls of the solver."""

from collections import Counter

import numpy as np
import oracle
from hypothesis import given, settings
from tracks import of_classes, track

import takt
from takt.verify import conflicts
from takt.verify.clock import Clock
from takt.verify.rotation import Rotation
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
            rotation = Rotation(rules, np.ones(len(ids), dtype=np.bool_), Clock(None))
            rotation.learn_from(np.array(list(times.values())))
            assert rotation.needed[without.index(times)]
            assert all(without[row] is not None for row in np.flatnonzero(rotation.needed))
            seen[rotation.needed.sum() > 2] += 1

    agrees()
    assert seen[True] >= 30


def test_a_large_conflict_takes_few_timetables(monkeypatch):
    calls, find_timetable = [], conflicts.find_timetable
    monkeypatch.setattr(conflicts, "find_timetable", lambda *words: calls.append(1) or find_timetable(*words))
    network = track(2 * 33 - 1, of_classes([33], [[2]]))
    claims = {"status": "infeasible", "timetable": None, "conflict": {"arcs": list(network.arcs)}}
    assert len(network.arcs) > 500 and takt.check(network, claims).status == "valid"
    assert len(calls) <= 5

"""Proof, by the checker's code, that a network has exactly the conflicts that its description lists."""

from collections import defaultdict
from itertools import product

import numpy as np
import oracle

import takt
from takt.model.thresholds import as_thresholds
from takt.verify.clock import CheckClock
from takt.verify.feasibility import find_timetable
from takt.verify.timetable import rules_of


def assert_only_conflicts(network, conflicts, *, thresholds=0, group_by="arc", remainder=()):
    """Each is minimal, and there is no other: whichever group one takes from each, the rest has a timetable."""
    for conflict in conflicts:
        claims = {"conflicts": [conflict], "complete": False}
        verdict = takt.check(network, claims, thresholds=thresholds, group_by=group_by, remainder=remainder)
        assert verdict.status == "valid", verdict.violations
    rules = rules_of(network, as_thresholds(thresholds))
    needs = [oracle.groups_of(network, arc, group_by, remainder) for arc in network.arcs]
    if group_by == "arc" and not remainder:
        choices = [_one_of_each_chain(network, conflict["arcs"]) for conflict in conflicts]
    else:
        choices = [conflict.get("groups", conflict["arcs"]) for conflict in conflicts]
    for taken in product(*choices):
        rest = np.array([groups.isdisjoint(taken) for groups in needs], dtype=bool)
        assert find_timetable(rules, rest, CheckClock(None)) is not None, f"a further conflict is left without {taken}"


def _one_of_each_chain(network, arcs):
    """Where just two arcs meet, taking either frees the other, so only the first need be tried."""
    at = defaultdict(list)
    for arc in network.arcs.values():
        at[arc.tail].append(arc.id)
        at[arc.head].append(arc.id)
    seconds = {pair[1] for event, pair in at.items() if event != "zero" and len(pair) == len(set(pair)) == 2}
    return [arc for arc in arcs if arc not in seconds]

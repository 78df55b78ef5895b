"""On tiny networks the checker agrees with brute force, on right results and on wrong ones."""

import numpy as np
import oracle
from hypothesis import given, settings
from hypothesis import strategies as st

import takt
from takt.verify import feasibility
from takt.verify.clock import CheckClock
from takt.verify.timetable import broken_arcs, rules_of, unrelaxed_broken_arcs

generators = st.randoms(use_true_random=True)


def random_times(network, random):
    return {event.id: 0 if event.id == "zero" else random.randrange(event.period) for event in network.events.values()}


@settings(max_examples=200)
@given(oracle.tiny_networks(), st.data(), generators)
def test_broken_arcs(network, data, random):
    thresholds, times = data.draw(oracle.thresholds_for(network)), random_times(network, random)
    column = np.array(list(times.values()))
    relaxed, written = broken_arcs(network, column, thresholds), unrelaxed_broken_arcs(network, column)
    assert relaxed.tolist() == [not oracle.holds(network, arc, times, thresholds) for arc in network.arcs]
    assert written.tolist() == [not oracle.holds(network, arc, times) for arc in network.arcs]


@settings(max_examples=100)
@given(oracle.tiny_networks())
def test_idle_arcs_are_those_that_every_timetable_meets(network):
    times = oracle.all_timetables(network)
    assert rules_of(network, None).idle().tolist() == [oracle.holds(network, arc, times).all() for arc in network.arcs]


@settings(max_examples=600)
@given(oracle.tiny_networks(), generators)
def test_feasibility_with_and_without_a_hint(network, random):
    rules, ids = rules_of(network, None), np.array(list(network.arcs))
    for share in (1, 0.8):
        arcs = np.array([random.random() < share for _ in ids])
        hint = np.array(list(random_times(network, random).values()))
        expected = oracle.feasible(network, ids[arcs])
        assert (feasibility.find_timetable(rules, arcs, CheckClock(None)) is not None) == expected
        near = feasibility.find_timetable_near(rules, arcs, hint, np.zeros_like(arcs), CheckClock(None))
        assert (near is not None) == expected


@settings(max_examples=250)
@given(
    oracle.tiny_networks(),
    st.sampled_from(["arc", "line", "group"]),
    st.sampled_from([(), (), ("run", "transfer"), ("g",), ("A",)]),
    generators,
)
def test_a_conflict_is_valid_just_if_it_is_a_group_mus(network, group_by, remainder, random):
    if remainder == ("A",):
        group_by = "line"
    needs = {arc: oracle.groups_of(network, arc, group_by, remainder) for arc in network.arcs}

    def feasible(groups):
        return oracle.feasible(network, [arc for arc in needs if needs[arc] <= groups], 0)

    # Shrinking passes through sets that are feasible, too large and just right.
    groups = set().union(*needs.values())
    for group in random.sample(sorted(groups), len(groups)):
        for claimed in filter(None, (groups, groups - {group})):
            conflict = {
                "groups": sorted(claimed),
                "arcs": [arc for arc in needs if needs[arc] and needs[arc] <= claimed],
            }
            claims = {"conflicts": [conflict], "complete": False}
            verdict = takt.check(network, claims, group_by=group_by, remainder=remainder)
            if feasible(claimed):
                expected = ["feasible"]
            else:
                expected = [] if all(feasible(claimed - {one}) for one in claimed) else ["not_minimal"]
            assert [violation.kind for violation in verdict.violations] == expected
        if not feasible(groups - {group}):
            groups -= {group}

"""With choices of track, too, the checker agrees with brute force on right results and on wrong ones."""

import choice_oracle
import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import takt
from takt.verify import feasibility
from takt.verify.clock import CheckClock
from takt.verify.timetable import rules_of

generators = st.randoms(use_true_random=True)
networks = choice_oracle.tiny_choice_networks()


def random_times(network, random):
    return {event.id: 0 if event.id == "zero" else random.randrange(event.period) for event in network.events.values()}


def kinds(verdict):
    assert not verdict.unchecked
    return [violation.kind for violation in verdict.violations]


def as_conflict(arcs):
    return {"conflicts": [{"arcs": list(arcs)}], "complete": False, "platforms": {}}


@settings(max_examples=30)
@given(networks)
def test_an_idle_arc_is_met_by_all_times_and_tracks(network):
    times = oracle.all_timetables(network)
    for arc in np.array(list(network.arcs))[rules_of(network, None).idle()]:
        may_bind = any(choice_oracle.binds(network, arc, tracks) for tracks in choice_oracle.assignments(network))
        assert not (may_bind and choice_oracle.collides(network, arc, times).any())


@settings(max_examples=100)
@given(networks, generators)
def test_feasibility_with_and_without_a_hint(network, random):
    rules, ids = rules_of(network, None), np.array(list(network.arcs))
    for share in (1, 0.7):
        arcs = np.array([random.random() < share for _ in ids])
        hint = np.array(list(random_times(network, random).values()))
        whole = feasibility.find_timetable(rules, arcs, CheckClock(None))
        near = feasibility.find_timetable_near(rules, arcs, hint, np.zeros_like(arcs), CheckClock(None))
        for times in (whole, near):
            assert (times is not None) == choice_oracle.feasible(network, ids[arcs])
            assert times is None or choice_oracle.fits(
                network, ids[arcs], dict(zip(network.events, times, strict=True))
            )


@settings(max_examples=60)
@given(
    networks,
    st.sampled_from(["arc", "arc", "line", "group"]),
    st.sampled_from([(), (), ("track",), ("g",)]),
    generators,
)
def test_a_conflict_is_valid_just_if_it_is_a_group_mus(network, group_by, remainder, random):
    needs = {arc: oracle.groups_of(network, arc, group_by, remainder) for arc in network.arcs}

    def feasible(groups):
        return choice_oracle.feasible(network, [arc for arc in needs if needs[arc] <= groups], 0)

    # Shrinking passes through sets that are feasible, too large and just right.
    groups = set().union(*needs.values())
    for group in [*random.sample(sorted(groups), len(groups) * (not feasible(groups))), None]:
        if claimed := groups - {group}:
            arcs = [arc for arc in needs if needs[arc] and needs[arc] <= claimed]
            claims = {"conflicts": [{"groups": sorted(claimed), "arcs": arcs}], "complete": False, "platforms": {}}
            expected = [] if all(feasible(claimed - {one}) for one in claimed) else ["not_minimal"]
            verdict = takt.check(network, claims, group_by=group_by, remainder=remainder)
            assert kinds(verdict) == (["feasible"] if feasible(claimed) else expected)
        if not feasible(claimed):
            groups = claimed


@pytest.mark.parametrize(
    ("trains", "tracks", "stay", "together"),
    [(3, 2, 5, True), (9, 8, 5, True), (13, 2, 10, False), (25, 2, 5, False), (9, 2, 13, False)],
)
def test_a_full_station_is_counted(trains, tracks, stay, together):
    full, roomy, fuller = (
        choice_oracle.full_station(trains + more, tracks, stay, together=together) for more in (0, -1, 1)
    )
    assert kinds(takt.check(full, as_conflict(full.arcs))) == []
    assert kinds(takt.check(roomy, as_conflict(roomy.arcs))) == ["feasible"]
    assert kinds(takt.check(fuller, as_conflict(fuller.arcs))) == ["not_minimal"]

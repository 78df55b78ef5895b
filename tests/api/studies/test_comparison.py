"""Scenarios: which wishes are the same, and what becomes of each conflict."""

import random
from dataclasses import replace

import pytest

import takt


def rebuilt(network, *, seed=None, changed={}, without=(), lines={}):  # noqa: B006
    """With a `seed`, events and arcs are shuffled and numbered afresh."""
    events, arcs = list(network.events.values()), [arc for arc in network.arcs.values() if arc.id not in without]
    if seed is not None:
        random.Random(seed).shuffle(events)
        random.Random(seed).shuffle(arcs)
    names = {each.id: each.id if seed is None or each.id == "zero" else str(row) for row, each in enumerate(events)}
    builder = takt.NetworkBuilder(network.period)
    for event in events:
        line = lines.get(event.line, event.line)
        builder.add_event(names[event.id], line=line, kind=event.kind, station=event.station)
    for row, arc in enumerate(arcs):
        arc = replace(arc, **changed.get(arc.id, {}))
        name = arc.id if seed is None else str(row)
        builder.add_arc(arc.type, names[arc.tail], names[arc.head], arc.lower, arc.upper, id=name)
    return builder.build()


def compared(base, scenario):
    results = [(name, takt.extract_conflicts(each, jobs=1)) for name, each in (("a", base), ("b", scenario))]
    return takt.study({"a": base, "b": scenario}, results=results).to_json()["comparisons"][0]


def counts(comparison):
    return [len(comparison[verdict]) for verdict in ("removed", "added", "kept", "undecided")]


def test_the_example_scenario(both):
    (comparison,) = both.to_json()["comparisons"]
    marks = {"R5-upper-track", "IC1-west-3", "S3-turn-castle", "R5-to-S4-fernhill", "RE2-west-1", "bridge-S3-S4"}

    def marked(verdict):
        return {arc for conflict in comparison[verdict] for arc in conflict["arcs"]} & marks

    assert marked("removed") == {"R5-upper-track", "IC1-west-3", "S3-turn-castle"}
    assert marked("added") == {"R5-to-S4-fernhill"}
    assert marked("kept") == marked("inherited") == {"RE2-west-1", "bridge-S3-S4"}
    assert len(comparison["changes"]) == 4
    before, after = (scenario["resolution"]["minutes"] for scenario in both.to_json()["scenarios"])
    assert comparison["cost_saved_bounds"] == [before - after] * 2 == [comparison["minutes_saved"]] * 2
    assert before > after > 0


@pytest.mark.parametrize("seed", range(3))
def test_ids_do_not_matter(lakeside, upgrade, seed):
    base = rebuilt(lakeside, seed=seed)
    same = compared(base, rebuilt(lakeside, seed=seed + 10))
    assert counts(same) == [0, 0, 5, 0]
    assert same["changes"] == []
    assert not any(conflict["loose"] for conflict in same["kept"])
    other = compared(base, rebuilt(upgrade, seed=seed + 10))
    assert counts(other) == [3, 1, 2, 0]
    assert len(other["changes"]) == 4


def test_a_renamed_line_and_a_retyped_stop_are_the_same_wishes(lakeside):
    scenario = rebuilt(lakeside, lines={"S3": "S30"}, changed={"R5-up-millbrook": {"type": "stop"}})
    comparison = compared(lakeside, scenario)
    assert counts(comparison) == [0, 0, 5, 0]
    assert comparison["changes"] == [{"before": "R5-up-millbrook", "after": "R5-up-millbrook"}]


def shuttle(stops, *turns):
    """`stops` are the minutes from one to the next."""
    builder = takt.NetworkBuilder(60)
    first = at = builder.add_event("start", line="S1", kind="dep", station="Ash")
    for number, minutes in enumerate(stops):
        is_last = number == len(stops) - 1
        station = "Ash" if is_last else f"Halt {number}"
        arrival = builder.add_event(f"{station} arr", line="S1", kind="arr", station=station)
        builder.add_arc("run", at, arrival, minutes, minutes)
        if not is_last:
            at = builder.add_event(f"{station} dep", line="S1", kind="dep", station=station)
            builder.add_arc("stop", arrival, at, 1, 1)
    for upper in turns:
        builder.add_arc("turnaround", arrival, first, 4, upper, id=f"turn-{upper}")
    return builder.build()


def test_a_conflict_is_followed_through_a_new_or_a_skipped_stop():
    assert counts(compared(shuttle([40], 6), shuttle([20, 22], 6))) == [0, 0, 1, 0]
    assert counts(compared(shuttle([20, 12, 10], 6), shuttle([40], 6))) == [0, 0, 1, 0]
    assert counts(compared(shuttle([40], 6), shuttle([30, 24], 6))) == [1, 0, 0, 0]


def test_a_conflict_that_was_only_hidden_is_not_added():
    base = shuttle([40], 6, 7)
    (listed,) = takt.extract_conflicts(base, jobs=1).conflicts
    comparison = compared(base, rebuilt(base, without=[arc for arc in listed.arcs if arc.startswith("turn")]))
    assert counts(comparison) == [1, 0, 0, 0]
    assert len(comparison["inherited"]) == 1


def test_trains_that_cannot_be_told_apart_are_tested_together():
    def twins(seed):
        builder = takt.NetworkBuilder(60)
        for train, minutes in enumerate((40, 55)):
            leaves = builder.add_event(f"{seed}d{train}", line="S1", kind="dep", station="Ash")
            returns = builder.add_event(f"{seed}a{train}", line="S1", kind="arr", station="Ash")
            builder.add_arc("run", leaves, returns, minutes, minutes)
            builder.add_arc("turnaround", returns, leaves, 4, 6)
        return builder.build()

    comparison = compared(twins(1), twins(2))
    assert counts(comparison) == [0, 0, 1, 0]
    assert comparison["kept"][0]["loose"]


def test_an_unproved_saving_is_called_so(both, lakeside, upgrade):
    before, after = (scenario["resolution"] for scenario in both.to_json()["scenarios"])
    results = [before | {"status": "feasible", "bound": before["cost"] - 5}, after]
    study = takt.study({"a": lakeside, "b": upgrade}, results=results)
    saved = before["cost"] - after["cost"]
    assert study.to_json()["comparisons"][0]["cost_saved_bounds"] == [saved - 5, saved]
    assert "best timetables found" in study.summary[1]
    assert "best timetables found" not in both.summary[1]


def test_conflicts_at_different_thresholds_are_tested_at_their_own(lakeside, upgrade):
    results = [("a", takt.extract_conflicts(lakeside, 1, jobs=1)), ("b", takt.extract_conflicts(upgrade, 3, jobs=1))]
    study = takt.study({"a": lakeside, "b": upgrade}, results=results)
    # At 3 the bridge is no conflict any more, but it was found at 1.
    assert counts(study.to_json()["comparisons"][0]) == [2, 0, 2, 0]
    assert "different thresholds" in study.summary[0]


def test_networks_with_little_in_common_are_called_so(lakeside, both):
    assert "This says little" in takt.study({"a": lakeside, "b": shuttle([40], 6)}, search=[]).summary[0]
    assert "This says little" not in both.summary[0]

"""The figures of the manual's worked examples are those that takt gives."""

import pytest

import takt

BRIDGE = [("transfer", "I", train, 3, 8, 0) for train in "ABC"] + [
    ("headway", *pair, 4, 56, 0) for pair in ("AB", "AC", "BC")
]
SINGLE_TRACK = """
[railway]
name = Single track
[stations]
id
Ash
Birch
[sections]
from; to; tracks; headway; opposing_gap
Ash; Birch; 1; 180; 60
[trains]
id; template
T1; {template}
T2; no
[calls]
train; station; arrival; departure
T1; Ash; ; 8:00
T1; Birch; 8:10;
T2; Birch; ; 8:08
T2; Ash; 8:18;
"""


def network_of(arcs):
    builder = takt.NetworkBuilder(period=60)
    for event in sorted({event for arc in arcs for event in arc[1:3]}):
        builder.add_event(event)
    for kind, tail, head, lower, upper, weight in arcs:
        builder.add_arc(kind, tail, head, lower, upper, id=tail + head, weight=weight)
    return builder.build()


def single_track(folder, template):
    (folder / "plan.rail").write_text(SINGLE_TRACK.format(template=template))
    return takt.read_plan(folder / "plan.rail")


def test_the_bridge_is_one_conflict_of_six_arcs():
    assert len(takt.solve(network_of(BRIDGE)).conflict.arcs) == 6


@pytest.mark.parametrize(("last", "broken"), [(8, "BC"), (11, "IC")])
def test_model_rotation_at_the_bridge_breaks_one_arc_at_a_time(last, broken):
    (violation,) = takt.check(network_of(BRIDGE), {"I": 0, "A": 3, "B": 7, "C": last}).violations
    assert list(violation.arcs) == [broken]


@pytest.mark.parametrize("minute", [12, 13, 15, 17, 18])
def test_the_table_of_the_tree_move(root, minute):
    network = network_of(
        [("transfer", "X", "D", 3, 62, 60), ("run", "D", "E", 20, 20, 0), ("transfer", "E", "Y", 3, 62, 40)]
    )
    cost = takt.check(network, {"X": 10, "D": minute, "E": minute + 20, "Y": 40}).weighted_slack
    row = f"| {minute} | {(minute - 13) % 60} | {(17 - minute) % 60} | {cost:,.0f} |"
    assert row in (root / "docs/methods.md").read_text(encoding="utf-8")


def test_the_triangle_of_transfers_lacks_15_minutes():
    network = network_of([("transfer", *pair, 10, 15, 0) for pair in ("AB", "BC", "CA")])
    assert takt.explain(network).conflicts[0].least_minutes == 15


def test_the_single_track_is_deconflicted_by_three_minutes(tmp_path):
    result = takt.deconflict(single_track(tmp_path, "no"), jobs=1).to_json()
    assert (result["before"]["conflict_seconds"], result["conflicts"], result["deviation"]) == (180, 0, 360)


def test_four_copies_saturate_the_single_track(tmp_path):
    result = takt.saturate(single_track(tmp_path, "yes"), {"T1": None}, ("08:00", "08:30"), jobs=1).to_json()
    assert [train["departure"] for train in result["added"]] == ["08:19:00", "08:22:00", "08:25:00", "08:28:00"]
    assert [(each["status"], each["joint_gain"]) for each in result["capacities"]] == [("full", 7)]

"""`takt.check` on resolutions, optimisations and sweeps that are written by hand, and then spoilt."""

import json

import pytest
from uncolourable import uncolourable

import takt
from takt.verify import cnf


@pytest.fixture(scope="module")
def network():
    """A round trip of 48 minutes, whose two turnarounds are 4 minutes short of the hour."""
    builder = takt.NetworkBuilder(60, name="shuttle")
    for name in "abcd":
        builder.add_event(name)
    builder.add_arc("run", "a", "b", 48, 48, id="trip")
    builder.add_arc("turnaround", "b", "c", 2, 4, id="turn", relax_cost=0.5, weight=2)
    builder.add_arc("turnaround", "c", "a", 2, 4, id="wait")
    builder.add_arc("transfer", "a", "d", 0, 5, id="change", weight=3)
    return builder.build()


LOOP = ["trip", "turn", "wait"]
TIMES = {"a": 0, "b": 48, "c": 56, "d": 1}


def arc(**changes):
    reason = {"arcs": LOOP, "given": {"turn": 3}}
    return {"arc": "turn", "minutes": 4, "cost": 2, "reason_kind": "forced_in_full", "reason": reason} | changes


def resolution(**changes):
    return {"status": "optimal", "timetable": TIMES, "relaxed": [arc()], "minutes": 4, "cost": 2, "bound": 2} | changes


def refusal(status, **changes):
    return {"status": status, "timetable": None, "relaxed": [], "conflicts": [{"arcs": LOOP}], "caps": 1} | changes


def reason(**own):
    return resolution(relaxed=[arc(reason={"arcs": LOOP, "given": {"turn": 3}} | own)])


SPLIT = {"timetable": TIMES | {"c": 54}, "status": "feasible", "cost": 3}
WAIT = {"arc": "wait", "minutes": 2}


@pytest.mark.parametrize(
    "result",
    [
        resolution(),
        {"timetable": TIMES, "relaxed": [{"arc": "turn", "minutes": 4}]},
        resolution(relaxed=[arc(reason_kind="forced", reason={"arcs": LOOP})], caps={"turnaround": 4}),
        resolution(**SPLIT, relaxed=[arc(minutes=2, cost=1, reason_kind="shared", reason={"arcs": LOOP}), WAIT]),
        refusal("over_caps"),
    ],
)
def test_a_true_resolution_is_valid(network, result):
    assert takt.check(network, result).status == "valid"


@pytest.mark.parametrize(
    ("result", "kind", "words"),
    [
        (resolution(caps={"turnaround": 3}), "broken_arc", "Arc turn"),
        (resolution(timetable=TIMES | {"b": 49}), "broken_arc", "Arc trip"),
        (resolution(timetable={"a": 0}), "time", "no time for"),
        (resolution(relaxed=[]), "figure", "lacks arc turn"),
        (resolution(relaxed=[arc(), arc()]), "figure", "twice"),
        (resolution(relaxed=[arc(), WAIT]), "figure", "by 0 min, not 2"),
        (resolution(relaxed=[arc(cost=4)]), "figure", "costs 2, not 4"),
        (resolution(minutes=3), "figure", "is 4, not 3"),
        (resolution(cost=3), "figure", "cost is 2, not 3"),
        (resolution(timetable=None, relaxed=[]), "status", "optimal, but there is no timetable"),
        (resolution(timetable=None, status="unknown"), "status", "relaxed arcs, but no timetable"),
        (resolution(conflicts=[{"arcs": LOOP}]), "status", "there are conflicts"),
        (refusal("over_caps", conflicts=[{"arcs": ["trip"]}]), "status", "no arc of conflict 1 can be relaxed"),
        (resolution(bound=3), "figure", "under the bound"),
        (resolution(bound=1), "status", "optimal, but the bound"),
        (resolution(status="over_caps"), "status", "there is a timetable"),
        (resolution(relaxed=[arc(reason=None)]), "reason", "is missing"),
        (reason(arcs=["trip", "wait"]), "reason", "does not contain it"),
        (reason(arcs=[*LOOP, "ghost"]), "reason", "does not have"),
        (reason(arcs=[*LOOP, "change"]), "not_minimal", "without arc change"),
        (reason(given={"turn": 4}), "feasible", "is no conflict"),
        (reason(given={"turn": 2}), "reason", "all its minutes"),
        (reason(given={"turn": 3, "trip": 1}), "reason", "that cannot"),
        (resolution(**SPLIT, relaxed=[arc(minutes=2, cost=1), WAIT]), "reason", "does not force it"),
        (refusal("over_caps", caps=2), "feasible", "is no conflict"),
        (refusal("unresolvable"), "membership", "can be relaxed"),
        (refusal("over_caps", conflicts=[]), "status", "no conflict"),
    ],
)
def test_a_false_resolution_is_caught(network, result, kind, words):
    assert any(each.kind == kind and words in each.message for each in takt.check(network, result).violations)


@pytest.mark.parametrize(
    ("result", "options", "words"),
    [
        (resolution(relaxed=3), {}, "must be a list"),
        (resolution(relaxed=[{"arc": "turn"}]), {}, "item 1 of 'relaxed'"),
        (resolution(minutes="four"), {}, "must be a number"),
        (reason(given=[3]), {}, "must map arc ids"),
        (resolution(), {"thresholds": 3}, "a resolution has caps"),
        (TIMES, {"caps": 3}, "caps apply only"),
        (TIMES, {"scenario": "today"}, "only from the result of a sweep"),
    ],
)
def test_a_wrong_shape_or_option_is_wrong_input(network, result, options, words):
    with pytest.raises(takt.InputError, match=words):
        takt.check(network, result, **options)


def test_caps_can_be_imposed_on_a_resolution(network):
    assert takt.check(network, resolution(), caps=3).status == "invalid"


def test_an_optimisation_is_held_to_its_figures(network):
    part, times = network.subnetwork(["trip", "change"]), {"a": 0, "b": 48, "d": 1}
    result = {"status": "feasible", "timetable": times, "minimised": "weighted_slack"}
    result |= {"weighted_slack": 3, "objective": 3, "bound": 0}
    assert takt.check(part, result).status == "valid"
    for change in ({"weighted_slack": 2}, {"objective": 2}, {"bound": 4}, {"status": "optimal"}):
        assert takt.check(part, result | change).status == "invalid"
    for change, is_compared in (
        ({}, True),
        ({"status": "optimal", "bound": None}, False),
        ({"objective": None}, False),
    ):
        assert any("lower bound" in claim for claim in takt.check(part, result | change).confirmed) == is_compared


def test_every_row_of_a_sweep_is_checked(network):
    result = takt.sweep(network, range(4), jobs=1).to_json()
    assert len(takt.check(network, result).confirmed) == 4
    result["rows"][1]["thresholds"]["default"] = 2
    assert [(each.row, each.kind) for each in takt.check(network, result).violations] == [(2, "feasible")]


def test_a_row_is_held_to_its_status(network):
    row = {"status": "feasible", "complete": False, "conflicts": []}
    assert [(each.row, each.kind) for each in takt.check(network, {"rows": [row]}).violations] == [(1, "status")]


def test_a_row_that_is_too_large_to_decide_is_not_confirmed(monkeypatch):
    monkeypatch.setattr(cnf, "MAX_CLAUSES", 700)
    network = uncolourable().build()
    row = {"status": "unresolvable", "complete": False, "conflicts": [{"arcs": list(network.arcs)}]}
    verdict = takt.check(network, {"rows": [row]})
    assert (verdict.status, verdict.confirmed, len(verdict.unchecked)) == ("unknown", (), 1)


def test_a_sweep_of_two_networks_is_checked_one_at_a_time(network, tmp_path, command):
    file, today = tmp_path / "sweep.json", tmp_path / "today.pen"
    result = takt.sweep({"today": network, "open": network.subnetwork(LOOP[:2])}, [0], jobs=1).to_json()
    file.write_text(json.dumps(result))
    takt.write(network, today)
    assert len(json.loads(command("check", today, file, "--json", "-").stdout)["confirmed"]) == 1
    command("check", today, file, "--scenario", "open", status=1)
    with pytest.raises(takt.InputError, match="name one of these"):
        takt.check(network, result)

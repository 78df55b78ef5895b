"""The checker accepts right results, rejects each kind of wrong one, and stops when told to."""

import ast
import json
import signal
import subprocess
import sys
import threading
from types import SimpleNamespace

import pytest
from click.testing import CliRunner
from uncolourable import uncolourable

import takt
from takt.app.cli.main import takt as command
from takt.verify import clock, cnf, feasibility

LOOP = ["run-R1", "R1-to-R2", "run-R2", "R2-to-R1"]
WHOLE_LINES = [*LOOP, "stop-R2", "onward-R2"]
# It meets every arc of groups.pen but R2-to-R1, which takes 17 minutes.
TIMES = {
    "R1.ash.dep": 0,
    "R1.birch.arr": 18,
    "R2.birch.dep": 21,
    "R2.ash.arr": 43,
    "R2.ash.dep": 45,
    "R2.cedar.arr": 54,
    "R3.birch.dep": 22,
}


@pytest.fixture(scope="module")
def network(root):
    return takt.read(root / "mus/groups.pen")


def extraction(*conflicts, **changes):
    conflicts = [{"arcs": conflict} if isinstance(conflict, list) else conflict for conflict in conflicts]
    return {"status": "conflicts", "complete": True, "witness": TIMES, "conflicts": conflicts} | changes


def incomplete(*conflicts, **changes):
    return extraction(*conflicts, complete=False, witness=None, **changes)


def stuck(arcs, remainder=("fleet", "city"), status="unresolvable"):
    return incomplete(status=status, remainder=list(remainder), remainder_conflict={"arcs": arcs})


def run(*arguments):
    return CliRunner().invoke(command, ["check", *map(str, arguments)])


RIGHT = {
    "extraction": extraction(LOOP),
    "only the contract's keys": {"complete": True, "witness": TIMES, "conflicts": [{"arcs": LOOP}]},
    "stopped": incomplete(LOOP),
    "stopped before any conflict": incomplete(status="unknown"),
    "relaxed": extraction(status="feasible", thresholds={"default": 0, "types": {}, "arcs": {"R2-to-R1": 12}}),
    "lines": extraction({"arcs": WHOLE_LINES, "groups": ["R1", "R2"]}, group_by="line"),
    "remainder": extraction({"arcs": LOOP[1::2], "remainder": LOOP[::2]}, remainder=["run"]),
    "remainder not named": extraction(LOOP[1::2], remainder=["run"]),
    "remainder without a witness": incomplete(LOOP[1::2], remainder=["Run"]),
    "infeasible remainder": stuck(LOOP),
    "solve": {"status": "infeasible", "timetable": None, "conflict": {"arcs": LOOP}},
    "solve without a reason": {"status": "infeasible", "timetable": None},
}

WRONG = [
    (extraction(LOOP[1:]), "feasible", "is no conflict"),
    (extraction(LOOP, []), "feasible", "Conflict 2 is no conflict"),
    (extraction(LOOP, thresholds={"default": 5}), "feasible", "is no conflict"),
    (extraction([*LOOP, "R1-to-R3"]), "not_minimal", "without arc R1-to-R3"),
    (extraction([*LOOP, "nothing"]), "membership", "arc nothing, which the network does not have"),
    (extraction([*LOOP, "run-R1"]), "membership", "arc run-R1 twice"),
    (extraction(LOOP, LOOP), "membership", "left with an earlier conflict"),
    (extraction(LOOP, status="unresolvable"), "membership", "which can be relaxed"),
    (extraction(LOOP, remainder=["run"]), "membership", "of the remainder among its own"),
    (extraction(LOOP, group_by="line"), "membership", "lacks arcs stop-R2, onward-R2"),
    (extraction({"arcs": LOOP, "groups": LOOP[1:]}), "membership", "from outside its groups"),
    (extraction({"arcs": WHOLE_LINES, "groups": ["R1", "R2", "R9"]}, group_by="line"), "membership", "group R9"),
    (extraction([*WHOLE_LINES, "R1-to-R3"], group_by="line"), "not_minimal", "without R3"),
    (extraction({"arcs": LOOP[1::2], "remainder": ["run-R1"]}, remainder=["run"]), "feasible", "remainder arcs it"),
    (extraction({"arcs": LOOP[1:], "remainder": ["run-R1"]}), "membership", "as remainder, wrongly"),
    (incomplete(["R1-to-R3"], remainder=["fleet", "city"]), "not_minimal", "the remainder alone"),
    (extraction(LOOP, witness=TIMES | {"R3.birch.dep": 24}), "broken_arc", "Arc R1-to-R3"),
    (extraction(LOOP, witness=TIMES | {"R3.birch.dep": None}), "time", "no whole step"),
    (extraction(LOOP, witness=None), "status", "no witness"),
    (extraction(LOOP, complete=False), "status", "not complete"),
    (extraction(LOOP, status="feasible"), "status", "there are conflicts"),
    (extraction(LOOP, status="unknown"), "status", "is complete"),
    (incomplete(status="feasible"), "status", "not complete"),
    (incomplete(), "status", "no conflict"),
    (incomplete(status="unresolvable"), "status", "no conflict"),
    (stuck(LOOP[1:]), "feasible", "The remainder's conflict"),
    (stuck(WHOLE_LINES), "not_minimal", "The remainder's conflict"),
    (stuck(LOOP, remainder=["fleet"]), "membership", "which the remainder does not have"),
    (stuck(LOOP, status="conflicts"), "status", "must be unresolvable"),
    ({"status": "feasible", "timetable": TIMES}, "broken_arc", "Arc R2-to-R1"),
    ({"status": "feasible", "timetable": None}, "status", "no timetable"),
    ({"status": "infeasible", "timetable": None, "conflict": {"arcs": LOOP[1:]}}, "feasible", "no conflict"),
    ({"status": "infeasible", "timetable": None, "conflict": {"arcs": WHOLE_LINES}}, "not_minimal", "without"),
    ({"status": "unknown", "timetable": None, "conflict": {"arcs": LOOP}}, "status", "there is a conflict"),
]


@pytest.mark.parametrize("result", RIGHT.values(), ids=RIGHT)
def test_a_right_result_is_valid(network, result):
    verdict = takt.check(network, result)
    assert (verdict.status, verdict.violations, verdict.unchecked) == ("valid", (), ())


@pytest.mark.parametrize(("result", "kind", "words"), WRONG, ids=[words for *_, words in WRONG])
def test_a_wrong_result_has_just_its_violation(network, result, kind, words):
    verdict = takt.check(network, result)
    [violation] = verdict.violations
    assert (verdict.status, violation.kind) == ("invalid", kind)
    assert words in violation.message


@pytest.mark.parametrize("status", ["infeasible", "unknown"])
def test_a_timetable_belies_a_status_without_one(network, status):
    part = network.subnetwork(LOOP[:3])
    result = {"status": status, "timetable": {event: TIMES[event] for event in part.events}}
    assert [each.kind for each in takt.check(part, result).violations] == ["status"]


@pytest.mark.parametrize("more", [{"complete": True, "witness": TIMES}, {"conflicts": [{"arcs": ["R1-to-R3"]}]}])
def test_a_conflict_in_the_remainder_stands_alone(network, more):
    assert any("must be unresolvable" in each.message for each in takt.check(network, stuck(LOOP) | more).violations)


def test_a_feasible_network_is_not_infeasible(network):
    [violation] = takt.check(network.subnetwork(LOOP[1:]), {"status": "infeasible", "timetable": None}).violations
    assert violation.kind == "feasible"


def test_an_unresolvable_witness_owes_only_the_rigid_arcs(root):
    hidden = takt.read(root / "mus/hidden.pen")
    witness = dict.fromkeys(hidden.events, 0) | {"S2.cedar.arr": 20, "S2.birch.arr": 20}
    result = extraction(["slot-ash", "run-R1", "slot-birch"], witness=witness)
    assert takt.check(hidden, result | {"status": "unresolvable"}).status == "valid"
    assert [v.kind for v in takt.check(hidden, result).violations] == ["status", "broken_arc", "broken_arc"]


def test_a_line_can_occur_in_a_second_conflict():
    builder = takt.NetworkBuilder(60)
    for line in "ABC":
        builder.add_event(line, line=line)
    for other in "BC":
        builder.add_arc("transfer", "A", other, 3, 5, id=f"to-{other}")
        builder.add_arc("transfer", other, "A", 3, 5, id=f"from-{other}")
    builder.add_arc("overall", "A", "A", 55, 65, id="idle")
    conflicts = [{"groups": ["A", other], "arcs": [f"to-{other}", f"from-{other}"]} for other in "BC"]
    assert takt.check(builder.build(), incomplete(*conflicts, group_by="line")).status == "valid"


def test_a_broken_arc_is_told_in_a_planners_terms(network):
    [violation] = takt.check(network, TIMES).violations
    assert violation.message == (
        "Arc R2-to-R1, transfer: from R2 arr Ash at 43 to R1 dep Ash at 0 is 17 min, but must be 3 to 5."
    )
    assert (violation.arcs, violation.events) == (("R2-to-R1",), ("R2.ash.arr", "R1.ash.dep"))


@pytest.mark.parametrize(("minutes", "status"), [(11, "invalid"), (12, "valid")])
def test_a_timetable_is_relaxed_when_thresholds_are_given(network, minutes, status):
    assert takt.check(network, TIMES, thresholds={"transfer": minutes}).status == status


@pytest.fixture(scope="module")
def slot():
    builder = takt.NetworkBuilder(60)
    builder.add_event("zero")
    builder.add_event("a")
    builder.add_arc("interval", "zero", "a", 5, 10, weight=2.5, threshold=3)
    return builder.build()


@pytest.mark.parametrize("times", [{"a": 7}, {"a": 7.0, "zero": 0}, {"a": -53}, {"a": 7 + 60 * 10**30}])
def test_whole_times_count_modulo_the_period(slot, times):
    verdict = takt.check(slot, times)
    assert (verdict.status, verdict.weighted_slack) == ("valid", 5)


@pytest.mark.parametrize(
    ("times", "words"),
    [
        ({}, "no time for event a"),
        ({"a": 7, "zero": 1}, "must be 0 for event zero"),
        ({"a": 7, "b": 1}, "does not have event b"),
        *(({"a": time}, "no whole step for event a") for time in (7.5, "7", True, None, float("nan"), float("inf"))),
    ],
)
def test_wrong_times(slot, times, words):
    [violation] = takt.check(slot, times).violations
    assert violation.kind == "time"
    assert words in violation.message


def test_an_arcs_own_threshold_does_not_apply_to_a_plain_timetable(slot):
    assert takt.check(slot, {"a": 12}).status == "invalid"
    assert takt.check(slot, {"a": 12}, thresholds=0).status == "valid"


@pytest.mark.parametrize(
    ("result", "options", "words"),
    [
        (None, {}, "comes with no timetable"),
        ([1], {}, "expected a timetable"),
        ({"rows": [3]}, {}, "row 1 of the sweep"),
        ({"status": "feasible"}, {}, "neither"),
        (extraction(version=2), {}, "version 2"),
        (extraction(conflicts=3), {}, "must be a list"),
        (extraction({"groups": []}), {}, "conflict 1 must be"),
        (extraction([[1]]), {}, "list of names or ids"),
        (extraction(complete="yes"), {}, "true or false"),
        (extraction(status="fine"), {}, "'status' must be one of"),
        (extraction(witness=[0]), {}, "'witness' must map"),
        (extraction(thresholds={"types": 3}), {}, "'thresholds' must be"),
        (extraction(), {"thresholds": 0.5}, "no whole step"),
        (extraction(), {"thresholds": takt.Thresholds(arcs={"run-R9": 1})}, "no arc of the network"),
        (extraction(), {"remainder": "rum"}, "did you mean 'run'"),
        (extraction(), {"group_by": "station"}, "group_by must be"),
        (TIMES, {"group_by": "line"}, "only to the result of an extraction"),
        (TIMES, {"time_limit": -1}, "time limit"),
    ],
)
def test_malformed_input(network, result, options, words):
    with pytest.raises(takt.InputError, match=words):
        takt.check(network, result, **options)


@pytest.fixture
def solving(monkeypatch):
    """`begun` is set once the solver runs, which takes minutes unless it is stopped. `answers` gets how it ended."""
    seen = SimpleNamespace(begun=threading.Event(), answers=[])

    class Watched(feasibility.Glucose42):
        is_stopped = False

        def solve_limited(self, *arguments, **options):
            self.conf_budget(10**6)
            seen.begun.set()
            seen.answers.append((super().solve_limited(*arguments, **options), self.is_stopped))

        def interrupt(self):
            self.is_stopped = True
            super().interrupt()

    monkeypatch.setattr(feasibility, "Glucose42", Watched)
    return seen


def test_the_time_limit_acts_inside_the_solver(solving, monkeypatch):
    monkeypatch.setattr(clock, "monotonic", lambda: 60 if solving.begun.is_set() else 0)
    verdict = takt.check(uncolourable().build(), {"status": "infeasible", "timetable": None}, time_limit=60)
    assert solving.answers == [(None, True)]
    assert (verdict.status, verdict.interrupted) == ("unknown", False)
    assert verdict.unchecked == ("The network has no timetable.",)


def test_ctrl_c_acts_inside_the_solver(solving, monkeypatch, tmp_path):
    def press_ctrl_c_while_solving():
        if solving.begun.is_set():
            signal.raise_signal(signal.SIGINT)
        return 0

    takt.write(uncolourable().build(), tmp_path / "hard.pen")
    (tmp_path / "result.json").write_text('{"status": "infeasible", "timetable": null}')
    monkeypatch.setattr(clock, "monotonic", press_ctrl_c_while_solving)
    outcome = run(tmp_path / "hard.pen", tmp_path / "result.json", "--json", "-")
    assert solving.answers == [(None, True)]
    assert (outcome.exit_code, json.loads(outcome.stdout)["status"]) == (130, "unknown")


def test_what_is_too_large_is_not_valid(monkeypatch):
    monkeypatch.setattr(cnf, "MAX_CLAUSES", 700)
    assert takt.check(uncolourable().build(), {"status": "infeasible", "timetable": None}).status == "unknown"


@pytest.mark.parametrize(
    ("text", "options", "exit_code", "words"),
    [
        (json.dumps(extraction(LOOP)), [], 0, "Valid."),
        (json.dumps(extraction(LOOP)), ["--threshold", "5"], 1, "Conflict 1 is no conflict"),
        (json.dumps(extraction(WHOLE_LINES)), ["--group-by", "line"], 0, "Valid."),
        (json.dumps(extraction(LOOP[1::2])), ["--remainder", "run"], 0, "Valid."),
        (json.dumps(extraction(LOOP)), ["--time-limit", "0"], 3, "Not checked"),
        (json.dumps(TIMES), [], 1, "Invalid: 1 violation (transfer 1)."),
        ('{\n"conflicts": [', [], 2, "result.json, line 2"),
        ('{"conflicts": 1}', [], 2, "result.json: 'conflicts' must be a list"),
        ("null", [], 2, "expected a timetable"),
    ],
    ids=range(9),
)
def test_exit_statuses(root, tmp_path, text, options, exit_code, words):
    (tmp_path / "result.json").write_text(text)
    outcome = run(root / "mus/groups.pen", tmp_path / "result.json", *options)
    assert outcome.exit_code == exit_code
    assert words in outcome.output


def test_a_timetable_file_and_the_json(root, tmp_path):
    (tmp_path / "times.csv").write_text("".join(f"{event}; {time}\n" for event, time in TIMES.items()))
    report = json.loads(run(root / "mus/groups.pen", tmp_path / "times.csv", "--json", "-").stdout)
    assert (report["version"], report["status"], report["weighted_slack"]) == (1, "invalid", 0)
    assert [violation["arcs"] for violation in report["violations"]] == [["R2-to-R1"]]


@pytest.mark.parametrize("name", ["toy_2", "Erding_NDP_S020", "Schweiz_Fernverkehr"])
def test_published_timetables_are_valid(shared, name):
    assert run(shared / "data/timpasslib" / name).exit_code == 0


def test_the_checker_shares_nothing_with_the_search(root):
    allowed = {
        "takt.model.errors": {"InputError", "TaktError", "faults_of", "suggestion"},
        "takt.model.progress": {"OnProgress", "report_progress"},
        "takt.model.words": {"minutes", "counted", "distinct", "listed"},
        "takt.model.json_form": {"json_of", "VERSION"},
        "takt.model.nouns": {"named_event", "noun_of"},
        "takt.model.results.extraction": {"ExtractionRecord"},
        "takt.model.results.outcome": {"Status"},
        "takt.model.arc_types": {"ARC_TYPES", "normalised"},
        "takt.model.network": {"ZERO", "NO_ROOM", "STOP_LIMITS", "OWN_TRACK", "HELPER", "NO_TIME"}
        | {"Ints", "Mask", "Network", "OccupationColumns", "plain_times"},
        # Which network a result is held to, and which times a search starts from.
        "takt.model.building.old_model": {"old_model"},
        "takt.model.checksum": {"checksum_of"},
        "takt.model.completion": {"completed_times"},
        "takt.model.earlier_times": {"own_shift"},
        "takt.model.railway.model": {"railway_of"},
        "takt.model.railway.timed_part": {"timed_part"},
        # The network with a measure built, and the arcs in it that a conflict's have become. The checker judges those.
        "takt.model.measures.counterparts": {"ArcCounterparts"},
        "takt.model.measures.site": {"BuildingSite"},
        # Records of what is claimed.
        "takt.model.precedences": {"CycleTime", "PrecedenceGraph"},
        "takt.model.results.conflict": {"conflict_of"},
        "takt.model.results.measures": {"Measure", "MeasureBase", "RankingRecord"},
        # The model proposes tracks, reads them and names them. It judges none.
        "takt.model.track_assignment": {"assigned_tracks"},
        "takt.model.track_choice": {"NO_TRACK", "TimesWithTracks", "TimesWithoutTracks", "named_tracks"}
        | {"OLD_MODEL", "stated_tracks", "saved_times", "is_of_a_search", "lacks_tracks"}
        | {"platforms_of", "section_tracks_of"},
        "takt.model.thresholds": {"CapsLike", "Thresholds", "ThresholdsLike", "as_thresholds", "caps_by_type"}
        | {"cap_steps"},
    }
    for path in (root / "takt/verify").glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                assert {alias.name for alias in node.names} <= {"numpy", "networkx", *sys.stdlib_module_names}
            elif isinstance(node, ast.ImportFrom):
                assert not node.level and not node.module.startswith("numba"), path
                if node.module.startswith("takt") and not node.module.startswith("takt.verify."):
                    assert {alias.name for alias in node.names} <= allowed.get(node.module, set()), path


def test_the_arc_rule_loads_no_solver():
    code = "import sys, takt.verify.timetable; print(sorted({'pysat', 'numba'} & sys.modules.keys()))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "[]\n"

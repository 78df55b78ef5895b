"""`takt optimize` as a user calls it."""

import csv
import json
import os
import random
import re
import shlex
import signal
import sys

import pytest
from click.testing import CliRunner
from processes import LAKESIDE, ROOT, run, started, wait_until

import takt
from takt.app.cli.main import takt as command

VALLEY = ROOT / "data/valley.pen"


def call(*arguments, status=0):
    arguments = ["optimize", "--jobs", 1, "--time-limit", 3600, *arguments]
    done = CliRunner().invoke(command, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == status, done.output
    return done


@pytest.fixture
def large(tmp_path):
    """A PESPlib file that no proof ends early."""
    chance = random.Random(0)
    rows = [(event, event + 1, 3, 5, 50) for event in range(1, 120) if event % 6]
    rows += [(*chance.sample(range(1, 121), 2), 3, 62, chance.randint(1, 30)) for _ in range(500)]
    lines = ("; ".join(map(str, (number, *row))) for number, row in enumerate(rows, 1))
    (tmp_path / "R1L1.txt").write_text("\n".join([f"{len(rows)} 120 60", *lines, ""]))
    return tmp_path / "R1L1.txt"


def test_every_file_holds_the_same_timetable(tmp_path):
    files = [tmp_path / name for name in ("t.json", "t.csv", "t.tim", "table.csv", "result.json")]
    options = [part for pair in zip(["-o", "-o", "-o", "--table", "--json"], files, strict=True) for part in pair]
    done = call(VALLEY, *options, "--trainset-cost", 5000, "--write-model", tmp_path / "model.lp")
    result = json.loads(files[-1].read_text())
    assert all(takt.read_timetable(file) == result["timetable"] for file in files)
    assert takt.check(takt.read(VALLEY), result).weighted_slack == result["weighted_slack"]
    assert (result["status"], result["finished"], result["options"]["time_limit"]) == ("optimal", True, 3600)
    assert re.search(r"Optimal.*Trainsets +4 +2 for RE1, 1 for S2 and 1 for S3", done.stdout, re.S)
    assert "upper.2Dtrack" in (tmp_path / "model.lp").read_text()


def test_the_table_follows_each_train_and_keeps_text_as_text(tmp_path):
    builder = takt.NetworkBuilder(120, steps_per_minute=2)
    builder.add_event("@b", line="=1+1", kind="arr", station="Zürich, HB")
    builder.add_event("other", line="#2", period=60)
    builder.add_arc("run", builder.add_event("a", line="=1+1", kind="dep", station="Bern"), "@b", 5, 5)
    times = {"@b": 5, "other": 7, "a": 0}
    takt.write_timetable(times, tmp_path / "table.csv", network=builder.build())
    assert list(csv.reader((tmp_path / "table.csv").read_text(encoding="utf-8").splitlines())) == [
        ["line", "station", "kind", "time", "minute", "period", "id"],
        ["'=1+1", "Bern", "dep", "0", "0.0", "120", "a"],
        ["'=1+1", "Zürich, HB", "arr", "5", "2.5", "120", "'@b"],
        ["'#2", "", "", "7", "3.5", "60", "other"],
    ]
    assert takt.read_timetable(tmp_path / "table.csv") == times


def test_standard_output_gets_one_result():
    done = call(VALLEY, "--method", "hierarchical", "--priority", "S3, S2", "--window", 4, "--json", "-")
    hierarchy = json.loads(done.stdout)["hierarchy"]
    assert (hierarchy["groups"], hierarchy["window"]) == ([["S3", "S2"], ["RE1"]], 4)


def test_the_groups_and_steps_of_the_hierarchy_are_shown():
    text = call(VALLEY, "--method", "hierarchical", "--priority", "S3, S2", "--window", 4, "--one-pass").stdout
    assert text.startswith("Group 1: S3 and S2\nGroup 2: RE1\n")
    assert re.search(r"1 +1 +8 +none +optimal +0 +0 .*\n +2 +2 +16 +4 min +optimal", text)


def test_a_hierarchy_that_is_cut_short_says_so():
    def interrupt(progress):
        if progress.stage.startswith("Group 2"):
            raise KeyboardInterrupt

    result = takt.optimize(takt.read(VALLEY), method="hierarchical", time_limit=None, jobs=1, progress=interrupt)
    assert result.status == "feasible" and "before its last group" in result.notes[0]


def test_a_large_model_keeps_to_the_time_limit(tmp_path, monkeypatch):
    monkeypatch.setattr("takt.planning.periodic.milp.model_file._FEW_ARCS", 0)
    model = tmp_path / "model.lp"
    assert "before the model was written" in call(VALLEY, "--write-model", model, "--time-limit", 0, status=3).stdout
    assert not model.exists()
    call(VALLEY, "--write-model", model)
    assert "upper.2Dtrack" in model.read_text()


@pytest.mark.filterwarnings("ignore:TimPassLib ids are numbers")
def test_no_output_replaces_a_file_of_the_network(tmp_path):
    takt.write(takt.read(VALLEY), tmp_path / "valley")
    assert "this is an input" in call(tmp_path / "valley", "--table", tmp_path / "valley/Events.csv", status=2).stderr
    call(tmp_path / "valley", "-o", tmp_path / "valley/Timetable.csv")


@pytest.mark.parametrize(
    ("key", "demand", "message"),
    [
        ("", "# origin; destination; customers\nAshford; Dale; 9", "it begins with 'Ashford; Dale; 9'"),
        ("change_penalty = -2", "origin; destination; customers\nAshford; Dale; 9", "steps from 0 to"),
    ],
)
def test_wrong_demand_is_refused(tmp_path, key, demand, message):
    text = VALLEY.read_text(encoding="utf-8").replace("[events]", f"{key}\n[events]")
    (tmp_path / "net.pen").write_text(f"{text}[demand]\n{demand}\n", encoding="utf-8")
    assert message in call(tmp_path / "net.pen", status=2).stderr


def test_an_infeasible_network_points_to_resolve(tmp_path):
    done = call(LAKESIDE, "-o", tmp_path / "t.json", status=1)
    assert "Conflict: " in done.stdout and "takt resolve" in done.stdout
    assert not list(tmp_path.iterdir())


def test_no_timetable_in_time_is_no_answer():
    assert json.loads(call(VALLEY, "--time-limit", 0, "--json", "-", status=3).stdout)["status"] == "unknown"


@pytest.mark.parametrize(
    ("weight", "fault"), [("-4", "-4 is negative"), ("many", "'many' is no"), ("nan", "'nan' is no")]
)
def test_a_wrong_weight_is_placed(tmp_path, weight, fault):
    (tmp_path / "net.txt").write_text(f"1; 1; 2; 3; 9; 5\n7; 2; 3; 3; 9; {weight}\n")
    assert f"net.txt, line 2: arc '7': weight {fault}" in call(tmp_path / "net.txt", status=2).stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("-o t.xlsx", "must end in .json"),
        ("--table t.json", "must end in .csv"),
        ("-o nowhere/t.json", "its folder does not exist"),
        ("-o t.json --json t.json", "two outputs have this name"),
        ("--start missing.json", "missing.json"),
        ("--method hierarchical --groups 2 --priority RE1", "not both"),
        ("--time-limit -1", "the time limit must be"),
    ],
)
def test_a_wrong_call_is_refused(tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    assert message in call(VALLEY, *arguments.split(), status=2).stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
@pytest.mark.parametrize(("sent", "status"), [("SIGKILL", -9), ("SIGINT", 130)])
def test_the_best_timetable_is_on_disk_whenever_the_command_ends(tmp_path, large, sent, status):
    timetable, path, seen = tmp_path / "t.csv", tmp_path / "result.json", set()

    def has_improved():
        if path.exists():
            result = json.loads(path.read_text())
            assert not result["finished"], "the search kept its better timetables to itself"
            seen.add(result["objective"])
        return len(seen) > 1

    with started("optimize", large, "--jobs", 1, "--time-limit", 200, "-o", timetable, "--json", path) as process:
        wait_until(has_improved)
        os.killpg(process.pid, getattr(signal, sent))
        assert process.wait() == status
    network, result = takt.read(large), json.loads(path.read_text())
    assert (result["status"], result["finished"]) == ("feasible", sent == "SIGINT")
    for checked in (takt.check(network, result), takt.check(network, takt.read_timetable(timetable))):
        assert checked.status == "valid" and checked.weighted_slack <= min(seen)


@pytest.mark.skipif(sys.platform == "win32", reason="the benchmarks need wait4")
def test_the_benchmark_maps_a_shuffled_timetable_back(tmp_path):
    (tmp_path / "BL1.txt").write_text("3 3 60\n1; 1; 2; 10; 12; 5\n2; 2; 3; 20; 22; 3\n3; 3; 1; 27; 28; 9\n")
    (tmp_path / "best_known.csv").write_text("instance;best_weighted_slack\nBL1;10\n")
    options = ["--seeds", "2", "--at-once", 2, "--jobs", 1, "--keep", tmp_path / "kept"]
    done = run(tmp_path, *options, program=(sys.executable, ROOT / "scripts/benchmark_optimize.py"))
    assert done.returncode == 0, done.stdout + done.stderr
    assert "BL (1 run): 1.1000" in done.stdout
    kept = takt.read_timetable(tmp_path / "kept/BL1-2.json")
    assert takt.check(takt.read(tmp_path / "BL1.txt"), kept).weighted_slack == 11


def test_the_examples_of_the_manual_run(tmp_path, monkeypatch):
    (tmp_path / "data").symlink_to(ROOT / "data")
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs/optimize.md").read_text(encoding="utf-8")
    outputs = [
        call(*shlex.split(line, comments=True)).stdout for line in re.findall(r"^takt optimize (data/.*)", page, re.M)
    ]
    assert outputs[0] in page
    exec(re.findall(r"```python\n(.*?)```", page, re.S)[0], {})

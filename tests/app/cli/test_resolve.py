"""`takt resolve` as its users call it."""

import json
import shutil
import sys

import pytest
from click.testing import CliRunner
from processes import LAKESIDE, run

import takt
from takt.app.cli.main import takt as cli


def call(*arguments):
    """In this process, so that all commands share their workers."""
    return CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)


def test_the_example_is_resolved_and_its_files_hold(tmp_path):
    timetable, relaxed, file = (tmp_path / name for name in ("times.csv", "relaxed.pen", "result.json"))
    done = call(
        "resolve", LAKESIDE, "-o", timetable, "--save-network", relaxed, "--json", file, "--stories", "--jobs", 1
    )
    assert done.exit_code == 0, done.stderr
    result = json.loads(file.read_text())
    assert result["status"] == "optimal" and "Optimal:" in done.stdout
    assert result["options"] == {"time_limit": 60, "jobs": 1, "seed": 0, "start": False}
    assert all(f"arc {each['arc']}:" in done.stdout for each in result["relaxed"])
    assert takt.read_timetable(timetable) == result["timetable"]
    assert takt.solve(takt.read(relaxed), time_limit=0).timetable == result["timetable"]
    assert json.loads(call("check", LAKESIDE, file, "--json", "-").stdout)["minutes"] == result["minutes"]


def test_caps_that_are_too_low_are_an_answer():
    done = call("resolve", LAKESIDE, "--cap", 30, "--cap", "turnaround=1", "--jobs", 1, "--json", "-")
    result = json.loads(done.stdout)
    assert (done.exit_code, result["status"], result["timetable"]) == (0, "over_caps", None)
    assert (result["caps"]["turnaround"], result["caps"]["transfer"]) == (1, 30)
    assert "Higher caps resolve" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(["--cap", "lots"], "expected MINUTES"), (["--save-network", "relaxed.txt"], "must end in .pen")],
)
def test_a_wrong_call_is_refused(arguments, words):
    done = call("resolve", LAKESIDE, *arguments)
    assert done.exit_code == 2 and words in done.stderr


def test_the_relaxed_network_does_not_replace_the_input(tmp_path):
    network = shutil.copy(LAKESIDE, tmp_path)
    done = call("resolve", network, "--save-network", network)
    assert done.exit_code == 2 and "this is an input" in done.stderr


def test_a_middling_network_passes_every_stage_and_the_outside_checker(root, shared, tmp_path):
    network, file = tmp_path / "small.pen", tmp_path / "result.json"
    run("--scale", 0.01, "-o", network, program=(sys.executable, root / "scripts/generate.py"))
    assert run("resolve", network, "--time-limit", 250, "--jobs", 2, "--json", file).returncode == 0
    result = json.loads(file.read_text())
    assert result["status"] == "optimal" and {each["reason_kind"] for each in result["relaxed"]} == {"forced_in_full"}
    assert takt.check(takt.read(network), result).status == "valid"
    outside = run("resolved", network, file, program=(sys.executable, "-B", shared / "tools/check.py"))
    counted = json.loads(outside.stdout)
    assert (counted["minutes"], counted["arcs"]) == (result["minutes"], len(result["relaxed"]))

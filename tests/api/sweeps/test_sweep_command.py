"""`takt sweep`, and the script for users to copy."""

import json
import signal
import subprocess
import sys

import pytest
from click.testing import CliRunner

import takt
from takt.app.cli.main import takt as command

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs signals and XDG_STATE_HOME")


def run(*words):
    return CliRunner().invoke(command, ["sweep", *map(str, words)])


def test_table_files_and_no_journal_left(root, tmp_path, state):
    outputs = ["--json", "-", "--csv", tmp_path / "a.csv", "--plot", tmp_path / "a.svg"]
    result = run(root / "data" / "lakeside.pen", "--from", 0, "--to", 8, *outputs)
    assert result.exit_code == 0 and "Least feasible threshold: 7." in result.stderr
    assert [row["threshold"] for row in json.loads(result.stdout)["rows"]] == list(range(9))
    assert len((tmp_path / "a.csv").read_text().splitlines()) == 10
    assert "Least feasible threshold: 7" in (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert not list(state.iterdir())


def test_a_grid(root):
    result = run(
        root / "data" / "lakeside.pen", "--type", "transfer", "--to", 1, "--type", "turnaround=3:5:2", "--csv", "-"
    )
    places = [line.split(",")[1:3] for line in result.stdout.splitlines()]
    assert places == [["threshold", "turnaround"], ["0", "3"], ["1", "3"], ["0", "5"], ["1", "5"]]
    assert "turnaround 5" in result.stderr


def test_unfinished_rows_are_marked_and_written(root):
    result = run(root / "data" / "lakeside.pen", "--to", 1, "--time-limit", 0, "--json", "-")
    assert result.exit_code == 3 and "not begun" in result.stderr and "0 of 2 rows finished" in result.stderr
    assert [(row["status"], row["complete"]) for row in json.loads(result.stdout)["rows"]] == [("unknown", False)] * 2


@on_linux
def test_the_same_command_goes_on_after_a_kill(pigeons, tmp_path, state, spawn, until):
    takt.write(pigeons, net := tmp_path / "pigeons.pen")
    words = [net, "--to", 4, "--step", 2, "--jobs", 1]
    process = spawn("takt", "sweep", *words)
    until(lambda: len(list(state.glob("*/row-*.json"))) == 2)
    process.kill()
    process.wait()

    assert "had other options" in run(*words, "--seed", 1, "--time-limit", 0).stderr
    again = spawn("takt", "sweep", *words, "--json", "-")
    assert "resuming" in again.stderr.readline()
    until(again.children)
    again.send_signal(signal.SIGINT)
    rows = json.loads(again.communicate(timeout=120)[0])["rows"]
    assert again.returncode == 130
    assert [(row["complete"], row["resumed"]) for row in rows] == [(False, False), (True, True), (True, True)]

    takt.write(pigeons.subnetwork(list(pigeons.arcs)[:3]), net)
    changed = run(*words)
    assert changed.exit_code == 0 and "pigeons has changed" in changed.stderr and "earlier run" not in changed.stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--from 5 --to 2", "must rise"),
        ("--step 0", "must rise"),
        ("--to nan", "must rise"),
        ("--to many", "number of minutes"),
        ("--to 1e12", "limit of 10,000 rows"),
        ("--type transfer=5", "expected TYPE"),
        ("--type transfer --type transfer", "twice"),
        ("--threshold 3", "--type"),
        ("--plot a.png", "must end in .svg"),
        ("--json - --csv -", "only one output"),
        ("--csv missing/a.csv", "folder does not exist"),
    ],
)
def test_wrong_calls_are_refused(root, words, message):
    result = run(root / "data" / "lakeside.pen", *words.split())
    assert result.exit_code == 2 and message in result.stderr


def test_the_script(root, tmp_path):
    words = [sys.executable, root / "scripts" / "sweep.py", root / "data" / "lakeside.pen", tmp_path / "out"]
    assert "Least feasible threshold: 7" in subprocess.run(words, capture_output=True, text=True, check=True).stdout
    assert {path.name for path in (tmp_path / "out").iterdir()} == {"journal", "sweep.csv", "sweep.svg"}

"""The benchmark's rivals do takt's job, and the benchmark says honestly how far each got."""

import json
import signal
import subprocess
import sys
from importlib import import_module

import psutil
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import feasible, holds, tiny_networks
from processes import LAKESIDE, PATIENCE, ROOT, run, wait_until

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the benchmarks need wait4")


@pytest.fixture(scope="module", params=["musx", "cpsat"])
def extract(request):
    if request.param == "cpsat":
        pytest.importorskip("ortools")
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(ROOT / "scripts")
        return import_module(f"rivals.{request.param}").extract


@settings(max_examples=100)
@given(tiny_networks(), st.integers(0, 1))
def test_a_rival_finds_disjoint_minimal_conflicts_until_the_rest_is_feasible(
    extract, tmp_path_factory, network, threshold
):
    conflicts, left = [], set(network.arcs)
    witness = extract(network, threshold, tmp_path_factory.getbasetemp(), conflicts.append)
    for conflict in map(set, conflicts):
        assert conflict <= left and not feasible(network, conflict, threshold)
        assert all(feasible(network, conflict - {arc}, threshold) for arc in conflict)
        left -= conflict
    assert witness.get("zero", 0) == 0 and all(holds(network, arc, witness, threshold) for arc in left)


def benchmark(tmp_path, *arguments):
    done = run(ROOT / "scripts/benchmark.py", *arguments, "--json", tmp_path / "rows.json", program=[sys.executable])
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout, json.loads((tmp_path / "rows.json").read_text())


def test_each_rival_runs_once_for_all_seeds(tmp_path):
    options = ["--rivals", "musx,baseline", "--seeds", "0,1", "--side-by-side", 2]
    text, report = benchmark(tmp_path, f"{LAKESIDE}:3", *options)
    rivals = [(row["rival"], row["conflicts"], row["check"]) for row in report["rival_rows"]]
    assert rivals == [("musx", 2, "valid"), ("baseline", 2, "valid")] and text.count("| lakeside.pen") == 4
    for row in report["rows"]:
        assert row["ratios"]["musx"]["speed_up"] == row["musx"]["seconds"] / row["takt"]["seconds"]
        assert row["ratios"]["musx"]["size_ratio"] == row["takt"]["mean_size"] / row["musx"]["mean_size"]


@pytest.mark.parametrize(
    ("limit", "ending"), [(["--rival-time-limit", 0.01], "time limit"), (["--memory-limit", 1], "memory limit")]
)
def test_limits_make_a_bound_and_leave_results_unchecked(tmp_path, limit, ending):
    text, report = benchmark(tmp_path, LAKESIDE, "--rivals", "musx", "--check-time-limit", 0.01, *limit)
    (row,) = report["rows"]
    assert (row["musx"]["ending"], row["ratios"]["musx"]["speed_up_is"]) == (ending, "at least")
    assert row["takt"]["check"] == "not checked" and "> " in text and "valid" not in text


def test_ctrl_c_ends_the_rivals_and_keeps_what_was_measured(tmp_path):
    mark = tmp_path / "rival.pid"
    (tmp_path / "check.py").touch()
    (tmp_path / "baseline.py").write_text(
        f"import os, pathlib, time; pathlib.Path({str(mark)!r}).write_text(str(os.getpid())); time.sleep({PATIENCE})"
    )
    command = [sys.executable, ROOT / "scripts/benchmark.py", LAKESIDE, "--tools", tmp_path, "--json", "rows.json"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        wait_until(lambda: mark.exists() and mark.read_text())
        process.send_signal(signal.SIGINT)
        text, _ = process.communicate(timeout=PATIENCE)
    (row,) = json.loads((tmp_path / "rows.json").read_text())["rows"]
    assert row["takt"]["complete"] and "not checked" in text and not psutil.pid_exists(int(mark.read_text()))

"""The commands on networks of real size, judged by a checker from outside the project."""

import json
import shutil
import sys

import pytest
from processes import run

import takt


def result_of(tmp_path, *arguments):
    done = run(*arguments, "--json", tmp_path / "result.json")
    assert done.returncode == 0, done.stdout[-500:] + done.stderr
    return tmp_path / "result.json"


def judged(shared, *arguments):
    done = run(*arguments, program=(sys.executable, shared / "tools/check.py"))
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize(("name", "threshold"), [("erding", 0), ("swiss", 3), ("region", 3)])
def test_extraction_is_complete_and_right(shared, tmp_path, name, threshold):
    network = shared / f"data/conflicts/{name}.pen"
    result = result_of(tmp_path, "extract-conflicts", network, "--threshold", threshold)
    verdict = judged(shared, "conflicts", network, threshold, result)
    assert verdict["complete"] and verdict["conflicts"]


@pytest.mark.parametrize("name", ["R1L1", "R4L4", "BL1"])
def test_pesplib_is_solved(shared, tmp_path, name):
    network = shared / f"data/pesplib/{name}.txt"
    assert judged(shared, "timetable", network, result_of(tmp_path, "solve", network))["weighted_slack"] > 0


@pytest.mark.parametrize("name", ["toy_2", "regional", "Erding_NDP_S020", "Schweiz_Fernverkehr", "Stuttgart-EPESP-1.0"])
def test_timpasslib_is_solved(shared, tmp_path, name):
    published = shutil.ignore_patterns("Timetable*")
    network = takt.read(shutil.copytree(shared / "data/timpasslib" / name, tmp_path / name, ignore=published))
    assert network.timetable is None
    result = takt.solve(network, time_limit=300)
    assert result.status == "feasible"
    assert takt.check(network, result.timetable).status == "valid"


def test_a_real_national_network_is_complete_and_right(shared):
    network = takt.read(shared / "data/conflicts/netherlands.pen")
    result = takt.extract_conflicts(network, 10, jobs=1)
    assert result.complete and result.conflicts
    assert takt.check(network, result).status == "valid"

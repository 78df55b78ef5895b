"""Seeing inside the search: `statistics` and the log."""

import json
import logging

import numpy as np
import pytest

import takt
from takt.model.statistics import Statistics, summed
from takt.solvers.effort import Effort


def test_a_phase_leaves_out_the_time_of_those_inside_it(monkeypatch):
    monkeypatch.setattr("takt.solvers.effort.monotonic", iter([0, 1, 3, 10]).__next__)
    effort = Effort(np.random.default_rng(0))
    spent = effort.statistics
    with effort.phase("shrinking"), effort.phase("sat"):
        spent.cores["found"] += 1
    written = summed([spent, Statistics.from_json(spent.to_json())]).to_json()
    assert written["phases"]["shrinking"] == {"seconds": 16, "calls": 2}
    assert written["phases"]["sat"] == {"seconds": 4, "calls": 2}
    assert written["cores"] == {"found": 2, "shrunk": 0, "postponed": 0, "thrown_away": 0}


@pytest.mark.parametrize("damaged", [None, {}, [1], "x", {"phases": 1, "cores": {}}])
def test_statistics_that_cannot_be_read_are_empty(damaged):
    assert Statistics.from_json(damaged) == Statistics()


@pytest.mark.parametrize(("method", "phase"), [("fast", "local_cores"), ("plain", "sat")])
def test_the_json_counts_calls_and_cores(command, root, method, phase):
    network = root / "mus/one-track.pen"
    result = json.loads(command("extract-conflicts", network, "--method", method, "--json", "-").stdout)
    phases, cores = result["statistics"]["phases"], result["statistics"]["cores"]
    assert phases[phase]["calls"] and phases["shrinking"]["calls"]
    assert cores["found"] >= cores["shrunk"] >= len(result["conflicts"]) == 1


def test_the_workers_log_reaches_the_callers_logging(root, caplog):
    with caplog.at_level(logging.DEBUG, "takt"):
        takt.extract_conflicts(takt.read(root / "data/lakeside.pen"), 3, jobs=1)
    assert any(record.name == "takt.mus.search" and "Worker 1" in record.message for record in caplog.records)
    assert "Conflict 1 has 4 arcs" in caplog.messages


def test_verbose_logs_on_standard_error_and_only_when_asked(command, root):
    call = "extract-conflicts", root / "data/lakeside.pen", "--threshold", 3, "--jobs", 1
    loud, quiet = command(*call, "--verbose"), command(*call)
    assert "s  Conflict 2 has 8 arcs" in loud.stderr and "Conflict 2 has" not in quiet.stderr
    assert loud.stdout == quiet.stdout

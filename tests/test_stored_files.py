"""What users stored in format version 1 opens, and means what it did. The fixtures never change."""

import json

import pytest

import takt


@pytest.fixture
def stored(root):
    return root / "tests/fixtures/version-1"


@pytest.mark.parametrize("name", ["lines", "amendment"])
def test_a_railway_has_the_network_that_it_had(stored, name):
    networks = takt.read(stored / f"{name}.rail", settings={"station_tracks": False}), takt.read(stored / f"{name}.pen")
    now, then = (
        {arc.id: (arc.type, arc.tail, arc.head, arc.lower, arc.upper) for arc in each.arcs.values()}
        for each in networks
    )
    assert now == then and networks[0].timetable == networks[1].timetable


def test_a_plan_has_the_conflicts_that_it_had(stored):
    then = json.loads((stored / "plan-conflicts.json").read_text(encoding="utf-8"))
    now = takt.check_plan(takt.read_plan(stored / "plan.rail")).to_json()
    for key in ("violations", "accepted"):
        assert [{name: new[name] for name in old} for new, old in zip(now[key], then[key], strict=True)] == then[key]


def test_requests_and_thresholds_mean_what_they_did(stored):
    result = takt.schedule(takt.read_plan(stored / "requests.rail"), time_limit=300, jobs=1)
    assert [(each.id, len(each.trains)) for each in result.requests] == [("Hourly", 6), ("Timber", 0)]
    assert takt.read_thresholds(stored / "thresholds.toml") == takt.Thresholds(
        1, {"transfer": 3, "stop_passing": 2}, {"S3-turn-castle": 9}
    )


@pytest.mark.parametrize("name", ["extraction", "explanation", "sweep", "resolution", "optimization", "study"])
def test_a_saved_result_is_verified_and_reported(stored, tmp_path, name):
    network = takt.read(stored / ("valley.pen" if name == "optimization" else "lakeside.pen"))
    study = takt.study(network, results=[stored / f"{name}.json"])
    takt.write_report(study, tmp_path / "report.html")
    assert ("S2" if name == "optimization" else "Eastwick") in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["timetable.csv", "timetable.json", "solution.json"])
def test_a_saved_timetable_is_valid(stored, name):
    assert takt.check(takt.read(stored / "valley.pen"), takt.read_timetable(stored / name)).status == "valid"

"""No part of a study shows a timetable that is worse than one that the study was given or has met."""

import json

import oracle
import pytest

import takt
from takt.api.studies import searches


@pytest.fixture(scope="module")
def best(lakeside):
    return takt.resolve(lakeside, time_limit=600, jobs=1)


@pytest.fixture(scope="module")
def poor(lakeside, best):
    """A resolution that had no time to improve on a timetable of the rigid arcs."""
    rigid = lakeside.subnetwork(arc.id for arc in lakeside.arcs.values() if arc.type in oracle.RIGID)
    result = takt.resolve(lakeside, start=dict.fromkeys(lakeside.events, 0) | takt.solve(rigid).timetable, time_limit=0)
    assert result.cost > 2 * best.cost
    return result


def parts(study):
    return study.to_json()["scenarios"][0]


def test_a_study_with_no_time_shows_its_start_and_says_so(lakeside, best, report, root, tmp_path):
    takt.write_timetable(best.timetable, tmp_path / "today.json")
    options = ("--start", "today.json", "--time-limit", 0, "--json", "study.json", "-o", "report.html")
    done = report(root / "data/lakeside.pen", *options)
    assert done.exit_code == 3 and "before the resolution began. Its timetable" in " ".join(done.output.split())
    resolution = json.loads((tmp_path / "study.json").read_text())["scenarios"][0]["resolution"]
    assert (resolution["status"], resolution["timetable"], resolution["cost"]) == (
        "feasible",
        best.timetable,
        best.cost,
    )
    assert takt.check(lakeside, resolution).status == "valid"
    assert takt.study(lakeside, results=[tmp_path / "study.json"]).finished


@pytest.mark.parametrize("stop", [None, KeyboardInterrupt])
def test_the_resolution_starts_from_the_sweep_and_is_never_worse(studied, lakeside, poor, monkeypatch, stop):
    starts = []

    def resolve(*_, start, **__):
        starts.append(start)
        if stop:
            raise stop
        return poor

    monkeypatch.setattr(searches, "resolve", resolve)
    found = parts(studied(lakeside, sweep=[0, 7], search=["sweep", "resolve"]))
    witness = found["sweep"]["rows"][1]["witness"]
    assert starts == [witness] and found["resolution"]["timetable"] == witness
    assert found["resolution"]["cost"] < poor.cost and takt.check(lakeside, found["resolution"]).status == "valid"


def test_a_timetable_beyond_the_caps_is_not_shown(lakeside, best):
    largest = max(each.minutes for each in best.relaxed)
    for cap, shown in ((largest, True), (largest - 1, False)):
        study = takt.study(lakeside, caps=cap, start=best.timetable, time_limit=0)
        assert (parts(study)["resolution"] is not None) == shown


def test_a_saved_resolution_gives_way_to_a_better_start_and_keeps_its_bound(lakeside, best, poor):
    with pytest.warns(UserWarning, match="no search needs the start"):
        study = takt.study(lakeside, results=[poor.to_json() | {"bound": 3}], start=best.timetable)
    assert (parts(study)["resolution"]["cost"], parts(study)["resolution"]["bound"]) == (best.cost, 3)
    assert "takes its place" in " ".join(study.summary)


def test_a_scenario_is_no_worse_than_the_timetable_of_its_base(lakeside, best, poor):
    study = takt.study({"base": lakeside, "same": lakeside}, results=[("base", best), ("same", poor)])
    assert study.to_json()["comparisons"][0]["minutes_saved"] == 0


def test_stopped_searches_get_the_timetable_of_the_resolution(studied, lakeside, best, monkeypatch):
    for name in ("sweep", "continued_sweep", "continued_explanation"):
        search = getattr(searches, name)
        monkeypatch.setattr(searches, name, lambda *given, of=search, **named: of(*given, **named | {"time_limit": 0}))
    monkeypatch.setattr(searches, "resolve", lambda *_, **__: best)
    study = studied(lakeside, sweep=[0, 20])
    sweep, explanation = parts(study)["sweep"], parts(study)["explanation"]
    relaxed = sorted(each.arc for each in best.relaxed)
    assert sorted(explanation["open_arcs"]) == sorted(sweep["rows"][0]["open_arcs"]) == relaxed
    assert sweep["series"][0]["feasible_from"] == 20 and "wishes open" in " ".join(study.gaps)
    assert takt.check(lakeside, sweep).status == takt.check(lakeside, explanation).status == "valid"

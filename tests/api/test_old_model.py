"""What the last release without platforms saved still opens, and is held to the network that it built."""

import json
import shutil
import warnings

import pytest

import takt
from takt.model.building.old_model import old_model
from takt.model.checksum import checksum_of

FEASIBLE = ("--set", "max_transfer=59")
WITH_TIMES = {
    "resolution.json": (),
    "solution.json": FEASIBLE,
    "optimization.json": FEASIBLE,
    "timetable.json": FEASIBLE,
}
RESULTS = WITH_TIMES | {"extraction.json": (), "explanation.json": (), "sweep.json": ()}
NOTE = "has no platforms, so it is taken under the old model"


@pytest.fixture(autouse=True)
def saved(root, tmp_path):
    """hub.rail has margins, a coupling, a turn on a single track, sections of 3 and 4 tracks, and a full station."""
    return shutil.copytree(root / "tests/fixtures/before-platforms", tmp_path, dirs_exist_ok=True)


def with_a_remark(path):
    path.write_text(path.read_text().replace("4;         1\n", "4;         by the kiosk\n"))


def content(path):
    return json.loads(path.read_text())


def test_the_old_model_is_the_network_that_the_release_built(saved):
    released, today = content(saved / "study.json")["scenarios"][0]["checksum"], takt.read(saved / "hub.rail")
    with pytest.warns(UserWarning, match=r"does not read running_time_supplement, buffer, \[couplings\] and platform"):
        asked_for = takt.read(saved / "hub.rail", settings={"old_model": True})
    assert checksum_of(old_model(today)) == checksum_of(asked_for) == released != checksum_of(today)


@pytest.mark.filterwarnings("ignore:.*unnamed stops")
def test_the_old_model_of_the_swiss_drawing_has_its_old_locks(shared):
    """The checksum is what the release's `takt report` gives."""
    network = takt.read(shared / "data/netzgrafik/netzgrafik_demo_standalone_github.json")
    released = "b52701a3d31e429998530fcb1e7bc2a1ee7dff52768d02460b150a4e2e03e29a"
    assert checksum_of(old_model(network)) == released != checksum_of(network)


def test_keys_that_now_name_files_are_remarks_to_the_old_model(command, saved):
    (path := saved / "hub.rail").write_text(
        path.read_text().replace("period = 60", "period = 60\nbase = the 2030 plan")
    )
    assert "old model" in command("check", "hub.rail", "resolution.json").stderr


@pytest.mark.parametrize("name", RESULTS)
def test_old_results_check_under_the_old_model(command, saved, name):
    done = command("check", "hub.rail", name, *RESULTS[name], "--json", "verdict.json")
    assert done.stderr.count(NOTE) == 1 and NOTE in content(saved / "verdict.json")["notes"][0]
    assert name not in WITH_TIMES or "Hub would have too few tracks" in done.stderr
    command("check", "hub.rail", name, *RESULTS[name], "--set", "old_model=no", status=1)


def test_the_old_model_still_finds_faults(command, saved):
    result = content(saved / "solution.json")
    result["timetable"]["RE>.Hub.arr"] += 1
    (saved / "solution.json").write_text(json.dumps(result))
    assert "must be 5" in command("check", "hub.rail", "solution.json", *FEASIBLE, status=1).stdout


def test_a_conflict_that_no_release_wrote_is_held_to_todays_model(saved):
    claims = {key: content(saved / "extraction.json")[key] for key in ("conflicts", "complete")} | {"complete": False}
    assert takt.check(takt.read(saved / "hub.rail"), claims).notes == ()


def test_a_file_without_choices_is_old_only_beside_a_whole_result(command, saved):
    """Today's timetable files for it have no platforms either, and must keep its margins."""
    path = saved / "hub.rail"
    path.write_text(path.read_text().replace("Hub;   4;", "Hub; 2;").replace("East;  3;", "East; 2;"))
    plain = (*FEASIBLE, "--set", "station_tracks=no")
    assert NOTE in command("check", "hub.rail", "solution.json", *plain).stderr
    assert NOTE not in command("check", "hub.rail", "timetable.json", *plain, status=1).stderr


@pytest.mark.parametrize("job", ["rollout", "timetables"])
@pytest.mark.parametrize("name", ["resolution.json", "timetable.csv", "study.json"])
def test_old_times_become_trains(command, job, name):
    done = command(job, "hub.rail", name, "-o", "out")
    assert NOTE in done.stderr and "The timetable is verified" in done.stdout


def test_the_calls_take_what_was_read(saved):
    network = takt.read(saved / "hub.rail", settings={"max_transfer": 59})
    for given in (takt.read_timetable(saved / "timetable.json"), content(saved / "solution.json")):
        with pytest.warns(UserWarning, match=NOTE):
            assert takt.check(network, given).status == "valid" and not takt.rollout(network, given).broken
    assert takt.check(network, dict(takt.read_timetable(saved / "timetable.json"))).status == "invalid"


def test_what_is_made_of_old_results_stays_under_their_model(command, saved):
    assert NOTE in command("explain", "hub.rail", "extraction.json", "--jobs", 1, "--json", "new.json").stderr
    assert NOTE in command("check", "hub.rail", "new.json").stderr
    for results in (["study.json"], ["explanation.json", "resolution.json", "sweep.json"], ["again.json"]):
        given = [word for name in results for word in ("--results", name)]
        done = command("report", "hub.rail", *given, "-o", "report.html", "--json", "next.json")
        assert done.stderr.count(NOTE) == 1 and "old model" in (saved / "report.html").read_text()
        (saved / "next.json").replace(saved / "again.json")
    assert NOTE in command("rollout", "hub.rail", "again.json").stderr


def test_an_old_journal_is_resumed(command, saved):
    rows = ("--from", 0, "--to", 4, "--step", 4, "--jobs", 1)
    assert NOTE in command("sweep", "hub.rail", *rows, "--journal", "journal", "--json", "new.json").stderr
    assert [row["resumed"] for row in content(saved / "new.json")["rows"]] == [True, True]
    assert NOTE in command("check", "hub.rail", "new.json").stderr


def test_a_wrong_margin_is_not_taken_for_a_remark(command, saved):
    railway = saved / "hub.rail"
    railway.write_text(railway.read_text().replace("buffer = ", "buffer = -"))
    assert command("info", "hub.rail", status=2).stderr.rstrip().endswith("is negative")


def test_a_remark_in_a_column_that_now_has_a_meaning(command, saved):
    with_a_remark(saved / "hub.rail")
    error = command("solve", "hub.rail", status=2).stderr
    assert "line 31: platform 'by the kiosk'" in error and "rename it, or give --set old_model=yes" in error
    command("info", "hub.rail", "--set", "old_model=yes")
    for words in (
        ("check", "hub.rail", "resolution.json"),
        ("rollout", "hub.rail", "timetable.csv"),
        ("timetables", "hub.rail", "study.json"),
        ("explain", "hub.rail", "extraction.json", "--jobs", 1),
        ("report", "hub.rail", "--results", "study.json", "-o", "report.html"),
    ):
        assert "the old model of earlier releases is taken" in command(*words).stderr


@pytest.mark.parametrize("has_remark", [False, True])
def test_stored_sheets_keep_their_old_timetable(saved, has_remark):
    with_times = takt.read_sheets(saved / "hub.rail", settings={"max_transfer": 59})
    with_times = with_times.with_cell("stops", 1, "platform", "by the kiosk" if has_remark else "1")
    data = {key: value for key, value in with_times.to_json().items() if key not in ("platforms", "section_tracks")}
    times = takt.read_timetable(saved / "timetable.json")
    sheets = takt.Sheets.from_json(data | {"timetable": [(event, str(60 * time)) for event, time in times.items()]})
    assert sheets.timetable == times and any("old model" in note for note in sheets.notes)
    with warnings.catch_warnings(action="ignore"):
        assert takt.check(sheets.model, sheets.timetable).status == "valid"

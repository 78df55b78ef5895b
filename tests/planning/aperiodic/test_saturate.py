import json
import subprocess
import sys

import pytest

import takt

WINDOW = ("06:00", "07:00")
PLAIN = {"stations": "id\nAsh\nBirch\nCedar", "trains": "id; template; slack\nA; yes; 0\nB; yes; 0"}
OUT, BACK = ("A; Ash; ; 0:00", "A; Birch; 0:05;", "A; Cedar; 0:10;"), ("B; Cedar; ; 0:00", "B; Birch; 0:05;")


def sections(first, second):
    return f"from; to; tracks; headway; opposing_gap\nAsh; Birch; 2; {first}; 60\nBirch; Cedar; 1; {second}; 60"


def saturated(path, templates, window=WINDOW, **options):
    result = takt.saturate(takt.read_plan(path), templates, window, jobs=1, **options)
    assert takt.check_plan(result.plan).violations == result.conflicts
    return result


@pytest.mark.parametrize(("headway", "copies"), [(600, 7), (601, 6)])
def test_the_longest_headway_sets_the_capacity(draft_file, headway, copies):
    [found] = saturated(draft_file(*OUT, *BACK, sections=sections(headway, 300), **PLAIN), "A").capacities
    assert (found.copies, found.status, found.bottleneck) == (3600 // headway + 1, "full", ("Ash–Birch",))
    assert found.copies == copies


def test_a_station_with_one_track_passes_a_train_for_each_dwell_and_gap(draft_file):
    tables = PLAIN | {"stations": "id; tracks; track_gap\nAsh\nBirch; 1; 120\nCedar", "sections": sections(180, 180)}
    [found] = saturated(draft_file(OUT[0], "A; Birch; 0:05; 0:13", "A; Cedar; 0:18;", *BACK, **tables), "A").capacities
    assert (found.copies, found.status, found.bottleneck) == (3600 // 600 + 1, "full", ("Birch",))
    assert found.gains == {"Birch": 6}


def test_resolving_fits_a_train_that_greedy_insertion_cannot(draft_file):
    # At its earliest, A is on the single track from 6:05 to 6:10, and B must be off it by 6:04 or wait until 6:11.
    path = draft_file(*OUT, *BACK, sections=sections(180, 180), **PLAIN)
    result = saturated(path, {"A": 1, "B": 1}, ("06:00", "06:01"))
    assert [(each.id, each.departure) for each in result.added] == [("A+1", 6 * 3600 + 60), ("B+1", 6 * 3600)]
    assert [each.status for each in result.capacities] == ["complete", "complete"]
    _, second = saturated(path, {"A": 1, "B": 1}, ("06:00", "06:00:59")).capacities
    assert (second.copies, second.status, second.gains) == (0, "full", {"Birch–Cedar": 1})


def test_a_second_run_counts_on_from_the_first(draft_file, tmp_path):
    path = draft_file(*OUT, *BACK, sections=sections(180, 180), **PLAIN)
    saturated(path, {"A": 2}).plan.write(tmp_path / "first.rail")
    assert [each.id for each in saturated(tmp_path / "first.rail", {"A": 2}).added] == ["A+3", "A+4"]


def test_priority_decides_who_gets_the_track(draft_file):
    path = draft_file(*OUT, *BACK, sections=sections(180, 180), **PLAIN)
    for order in ("AB", "BA"):
        assert [each.copies for each in saturated(path, list(order), ("06:00", "06:00:30")).capacities] == [1, 0]


def test_a_time_out_is_no_proof(coastline):
    result = takt.saturate(coastline, "F71", WINDOW, time_limit=0)
    assert (result.finished, result.capacities[0].status) == (False, "undecided")
    assert "proved" not in " ".join(result.summary)


@pytest.fixture
def two_regions(draft_file):
    return draft_file(
        *OUT[:2],
        "B; Cedar; ; 0:00",
        "B; Dale; 0:05;",
        stations="id\nAsh\nBirch\nCedar\nDale",
        sections="from; to; headway\nAsh; Birch; 600\nCedar; Dale; 1200",
        trains=PLAIN["trains"],
    )


def test_regions_side_by_side(two_regions):
    result = takt.saturate(takt.read_plan(two_regions), ["B", "A"], WINDOW, jobs=2)
    assert [(each.template, each.copies) for each in result.capacities] == [("B", 4), ("A", 7)]


def test_regions_on_a_cluster(two_regions):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1, processes=False, dashboard_address=None, protocol="tcp://", host="127.0.0.1"
    ) as cluster:
        result = takt.saturate(takt.read_plan(two_regions), ["B", "A"], WINDOW, scheduler=cluster.scheduler_address)
    assert [(each.copies, each.status) for each in result.capacities] == [(4, "full"), (7, "full")]


def test_the_plans_own_conflicts_are_reported_and_left_alone(coastline, tmp_path):
    result = takt.saturate(coastline, {"R11": 2}, ("06:30", "08:30"), jobs=1)
    assert len(result.added) == 2
    assert "already had 6 conflicts" in result.summary[-1]
    result.plan.write(tmp_path / "out.rail")
    again = takt.read_plan(tmp_path / "out.rail")
    assert all(again.calls(train) == coastline.calls(train) for train in coastline.trains)
    assert takt.check_plan(again).conflict_seconds == takt.check_plan(coastline).conflict_seconds
    result.write_report(tmp_path / "out.html", title="<b>")
    page = (tmp_path / "out.html").read_text(encoding="utf-8")
    assert "R11+2" in page[page.index("<svg") : page.rindex("</svg>")]
    assert "<h1>&lt;b&gt;" in page


@pytest.mark.parametrize(
    ("templates", "window", "message"),
    [
        ("F17", WINDOW, "unknown template"),
        ("F71", ("08:00", "06:00"), "is empty"),
        ("F71", ("167:50", "168:00"), "three days"),
        ({"F71": 0}, WINDOW, "count of F71"),
        (["F71", "F71"], WINDOW, "repeated"),
        ([], WINDOW, "at least one"),
    ],
)
def test_wrong_calls(coastline, templates, window, message):
    with pytest.raises(takt.InputError, match=message):
        takt.saturate(coastline, templates, window)


def test_the_outside_checker_finds_no_room_left(shared, tmp_path):
    before, after = shared / "data/rail/plan-300.rail", tmp_path / "out.rail"
    takt.saturate(takt.read_plan(before), "G2", ("06:00", "07:00"), time_limit=300).plan.write(after)
    check = [sys.executable, "-B", shared / "tools/check.py", "inserted", before, after, "G2", "06:00:00", "07:00:00"]
    counts = json.loads(subprocess.run(check, capture_output=True, check=True).stdout)
    assert counts["added"] >= counts["greedy"] > 0

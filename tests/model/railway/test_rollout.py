"""A day's trains, GTFS, and the timetables for people."""

import csv
import json
import subprocess
import sys
from xml.etree import ElementTree

import partridge
import pytest
from browser_pages import opened
from random_railways import rail_tables, seconds

import takt

pytestmark = pytest.mark.filterwarnings("ignore:::partridge")

MARKUP = "<img src=x>{{ 7 * 7 }}"


def shuttles(rail, **tables):
    """Two trains an hour that stand at Birch from :10 to :15, and from :14 to :19."""
    stops = "line; station; run; dwell\nA; Ash\nA; Birch; 10; 5\nA; Cedar; 10\nB; Cedar\nB; Birch; 10; 5\nB; Ash; 10"
    network = takt.read(rail(**{"lines": "id; one_way\nA; yes\nB; yes", "stops": stops} | tables))
    times = [0, 10, 15, 25, 4, 14, 19, 29]
    return network, dict(zip(network.events, times, strict=True))


def test_trains_run_past_midnight(rail, tmp_path):
    day = takt.rollout(*shuttles(rail), start="23:00", end="01:00", first_day="4.1.2027", days=3)
    day.write(tmp_path / "day.rail")
    tables = rail_tables(tmp_path / "day.rail")
    assert [(train["id"], train["days"]) for train in tables["trains"][:2]] == [
        ("A> 23:00", "111"),
        ("A> 24:00", "111"),
    ]
    assert [seconds(call["arrival"]) for call in tables["calls"][3:6]] == [86_400, 87_000, 87_900]


@pytest.mark.parametrize(("tracks", "expected"), [(1, [("Birch", 2, 2 * 120)]), (2, [])])
def test_overfull_stations_are_reported(rail, tracks, expected):
    day = takt.rollout(*shuttles(rail, stations=f"id; tracks\nAsh\nBirch; {tracks}\nCedar\nDale"), start="6", end="8")
    assert [(each.station, each.trains, each.seconds) for each in day.overfull] == expected


def test_the_outside_checker_counts_the_same_overfull_seconds(shared, tmp_path):
    path = shared / "data/netzgrafik/netzgrafik_demo_standalone_github.json"
    narrow = f"[railway]\ndrawing = {path}\nlocks = no\n[stations]\nid; tracks\nOlten; 2\nBern; 1\n"
    (tmp_path / "narrow.rail").write_text(narrow)
    network = takt.read(tmp_path / "narrow.rail")
    day = takt.rollout(network, takt.solve(network, jobs=1).timetable)
    day.write(tmp_path / "day.rail")
    done = subprocess.run(
        [sys.executable, "-B", shared / "tools/check.py", "draft", tmp_path / "day.rail"], capture_output=True
    )
    assert json.loads(done.stdout)["conflict_seconds"] == sum(each.seconds for each in day.overfull) > 0


def test_a_timetable_that_breaks_a_rule_is_not_called_verified(rail):
    network, times = shuttles(rail)
    day = takt.rollout(network, times | {"A>.Cedar.arr": 26})
    assert day.broken == ("run.A>.Birch-Cedar",) and "verified" not in day.verdict


def test_an_independent_library_reads_the_feed(resolved, tmp_path):
    day = takt.rollout(*resolved, start="06:00", end="08:00", days=7)
    day.write_gtfs(tmp_path / "feed.zip")
    feed = partridge.load_feed(str(tmp_path / "feed.zip"))
    assert len(feed.trips) == day.trains - 2 and "F5" not in set(feed.routes.route_id)
    assert len(partridge.read_service_ids_by_date(str(tmp_path / "feed.zip"))) == 7
    calls = feed.stop_times.merge(feed.trips).query("route_id == 'IC1' and direction_id == 0")
    assert list(calls.stop_id[:3]) == [
        f"{name}:{resolved[1].platforms[f'IC1>.{name}.{kind}']}"
        for name, kind in (("Port Ellis", "dep"), ("Kingsbridge", "dep"), ("Highfield", "arr"))
    ]
    assert calls.departure_time.iloc[0] == 6 * 3600 + 60 * resolved[1]["IC1>.Port Ellis.dep"]
    assert feed.stops.set_index("stop_id").stop_lat["Reedham:1"] == 52.31


def test_gtfs_asks_for_missing_coordinates(root, command, tmp_path):
    arguments = "rollout", root / "data/junction.json", "--gtfs", "feed"
    assert "none for Westport" in command(*arguments, status=2).output and not (tmp_path / "feed").exists()
    names = ["Westport", "ALD", "crossgate", "Easton", "Southmoor"]
    (tmp_path / "places.csv").write_text("Station;Lat;Lon\n" + "".join(f"{name};47,5;8,25\n" for name in names))
    command(*arguments, "--coordinates", "places.csv")
    assert list(partridge.load_feed(str(tmp_path / "feed")).stops.stop_lon) == [8.25] * 5


def test_gtfs_gets_plain_coordinates_and_a_whole_address(root, command, tmp_path):
    rows = "".join(
        f"#{name},{name},0.00001,-0.00002\n" for name in ("Westport", "ALD", "crossgate", "Easton", "Southmoor")
    )
    (tmp_path / "stops.txt").write_text(f"stop_id,stop_name,stop_lat,stop_lon\n{rows}")
    arguments = "rollout", root / "data/junction.json", "--gtfs", "feed", "--coordinates", "stops.txt", "--set"
    for wrong in ("www.example.org", "ftp://example.org", "https://", "https://example.org/a b"):
        assert "no whole web address" in command(*arguments, f"agency_url={wrong}", status=2).output
    assert not (tmp_path / "feed").exists()
    command(*arguments, "agency_url=https://example.org/züge")
    assert ",https://example.org/z%C3%BCge," in (tmp_path / "feed/agency.txt").read_text()
    assert (tmp_path / "feed/stops.txt").read_text().count(",0.00001,-0.00002\n") == 5


def test_boards_and_line_timetables_show_the_times(rail):
    content = takt.timetables(*shuttles(rail), lines=["a"], stations=["birch"]).to_json()
    assert [(row["departure"], row["to"]) for row in content["departures"]] == [("6:15", "Cedar"), ("6:19", "Ash")]
    assert [(row["arrival"], row["departure"]) for row in content["lines"]] == [
        ("", "6:00"),
        ("6:10", "6:15"),
        ("6:25", ""),
    ]


def test_a_network_without_a_railway_has_timetables_too(root):
    network = takt.read(root / "data/lakeside.pen")
    book = takt.timetables(network, takt.extract_conflicts(network, thresholds=10, jobs=1).witness)
    assert "S3" in book.lines and "Castle Point" in book.stations and book.relaxed and not book.broken


def test_names_stay_text_on_the_page_and_in_the_files(rail, browser, tmp_path):
    stations = f"id; name\nAsh; =1+1\nBirch; ../{MARKUP}\nCedar\nDale"
    takt.timetables(*shuttles(rail, stations=stations)).write(folder := tmp_path / "book")
    with opened(browser, folder / "timetables.html") as page:
        assert MARKUP in page.inner_text("body") and not page.query_selector("img")
        for width in (360, 1200):
            page.set_viewport_size({"width": width, "height": 800})
            assert page.evaluate("document.documentElement.scrollWidth") <= width
    pictures = list(tmp_path.rglob("*.svg"))
    assert len(pictures) == 4 and all(folder in each.parents and ElementTree.parse(each) for each in pictures)
    with (folder / "lines.csv").open(encoding="utf-8") as file:
        assert next(csv.DictReader(file))["station"] == "'=1+1"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["rollout", "--from", "noon"], "no time of day"),
        (["rollout", "--days", "0"], "from 1 to 400"),
        (["timetables", "--station", "Crosgate"], "did you mean 'Crossgate'"),
        (["timetables", "--route", "Alder"], "two or more"),
    ],
)
def test_wrong_calls(root, command, arguments, words):
    assert words in command(arguments[0], root / "data/junction.json", *arguments[1:], status=2).output

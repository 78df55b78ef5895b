"""Platforms and track occupation in the timetables for people, in a day's plan and in GTFS."""

import csv
import json
from itertools import pairwise
from random import Random
from xml.etree import ElementTree

import pytest
from random_stations import PERIOD, RandomStations, station_of

import takt
from takt.model.track_choice import TimesWithTracks
from takt.report.svg import text_width

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

# A waits at Birch for 24 minutes to turn. B stops there meanwhile.
TURNING = {
    "lines": "id; one_way\nA; no\nB; yes",
    "stops": "line; station; run; dwell\nA; Ash\nA; Birch; 10\nB; Cedar\nB; Birch; 10; 2\nB; Dale; 10",
}
TIMES = {"A>.Ash.dep": 40, "A>.Birch.arr": 50, "A<.Birch.dep": 14, "A<.Ash.arr": 24}
TIMES |= {"B>.Cedar.dep": 55, "B>.Birch.arr": 5, "B>.Birch.dep": 7, "B>.Dale.arr": 17}

# RE drops P at Birch, which at Dale runs on as Q.
PORTIONS = {
    "stations": "id; tracks; latitude; longitude\nAsh; 2; 47; 7\nBirch; 4a, 11; 47; 7.1\nCedar; ; 47; 7.2\n"
    "Dale; 1; 47.1; 7.1\nElm; 1; 47.2; 7.1",
    "sections": "from; to; tracks\nAsh; Birch; 4\nBirch; Cedar; 2\nBirch; Dale; 2\nDale; Elm; 2",
    "lines": "id\nRE\nP\nQ",
    "stops": "line; station; run; dwell\nRE; Ash\nRE; Birch; 10; 2\nRE; Cedar; 10\nP; Birch\nP; Dale; 5\n"
    "Q; Dale\nQ; Elm; 5",
    "couplings": "station; train; portion; split; join; max\nBirch; RE; P; 6; 7; 7",
    "turnarounds": "station; line; to; min; max\nDale; P; Q; 3; 3",
}


def turning(rail, birch, settings=""):
    return takt.read(
        rail(railway=settings, stations=f"id; tracks; sidings\nAsh\nBirch; {birch}\nCedar\nDale", **TURNING)
    )


def texts(path):
    return [each for each in ElementTree.parse(path).iter() if each.tag.endswith("}text")]


def chart(network, times, folder, station="birch"):
    takt.timetables(network, times, stations=[station]).write(folder)
    return [each.text for each in texts(folder / f"charts/chart-{station}.svg")]


@pytest.fixture
def portions(rail):
    network = takt.read(rail(**PORTIONS))
    return network, takt.solve(network, jobs=1).timetable


@pytest.mark.parametrize("settings", ["", "station_tracks = no"])
@pytest.mark.parametrize(("birch", "seconds"), [("1", [3 * 180]), ("1; yes", []), ("2", [])])
def test_a_turning_train_is_counted_unless_there_are_sidings(rail, settings, birch, seconds):
    day = takt.rollout(turning(rail, birch, settings), TIMES, start="6", end="10")
    assert [each.seconds for each in day.overfull] == seconds
    assert takt.check_plan(day.plan).conflict_seconds == sum(seconds)


def test_a_chart_shows_a_turn_that_wraps_round_the_clock(rail, tmp_path):
    words = chart(turning(rail, "2"), TIMES, tmp_path)
    assert words.count("A ⇄ to Ash") == 2 and {"B to Dale", "50", "14", "42%", "5%"} <= set(words)
    assert {"A from Ash ↓", "↑ A to Ash", "A siding"} <= set(chart(turning(rail, "1; yes"), TIMES, tmp_path))


def test_rows_are_not_called_platforms_where_none_were_chosen(rail, tmp_path):
    words = chart(turning(rail, "1", "station_tracks = no"), TIMES, tmp_path)
    assert {"A track", "No track"} <= set(words) and "Track 1" not in words
    page = (tmp_path / "timetables.html").read_text(encoding="utf-8")
    assert "no platforms were chosen or checked" in page and ">Platform<" not in page


def test_stated_platforms_are_shown_only_if_they_pass(rail, tmp_path):
    def shown(a, b):
        platforms = {event: a if event[0] == "A" else b for event in TIMES if "Birch" in event}
        book = takt.timetables(turning(rail, "3"), TimesWithTracks(TIMES, platforms, {}), stations=["Birch"])
        return sorted(row["platform"] for row in book.to_json()["departures"]), bool(book.broken)

    assert shown("3", "2") == (["2", "3"], False)
    assert shown("3", "3") == (["", "3"], True)
    with pytest.warns(UserWarning, match="Birch has no track '9'"):
        assert shown("3", "9") == (["1", "3"], False)


def test_a_line_that_is_alone_among_those_with_times_has_its_platform(rail):
    stations, times = "id; tracks\nAsh\nBirch; 2\nCedar\nDale", "line; station; arrival; departure\n"
    times += "B; Cedar; ; 55\nB; Birch; 5; 7\nB; Dale; 17"
    book = takt.timetables(takt.read(rail(stations=stations, times=times, **TURNING))).to_json()
    assert [(row["trains"], row["platform"]) for row in book["occupation"]] == [("B to Dale", "1")]


def test_boards_say_that_a_train_splits_and_runs_on(portions):
    book = takt.timetables(*portions).to_json()
    notes = {(row["station"], row["line"], row["to"]): row["note"] for row in book["departures"]}
    assert notes["Ash", "RE", "Cedar"] == "splits at Birch: one portion runs on as P to Dale"
    assert notes["Birch", "P", "Dale"] == "from Dale runs on as Q to Elm"
    assert notes["Dale", "P", "Birch"] == "at Birch joins RE to Ash" and not notes["Birch", "RE", "Cedar"]
    assert [row["kind"] for row in book["occupation"] if row["station"] == "Birch"] == ["splits or joins"] * 2
    assert all(row["platform"] in ("4a", "11") for row in book["lines"] if row["station"] == "Birch")


def test_a_network_file_gives_the_same_occupation(portions, rail, tmp_path):
    for network, times in (portions, (turning(rail, "1; yes"), TIMES)):
        takt.write(network, tmp_path / "built.pen")
        books = (takt.timetables(each, times).to_json() for each in (network, takt.read(tmp_path / "built.pen")))
        own, built = ((book["occupation"], book["lines"]) for book in books)
        assert (
            own == built
            and takt.check_plan(takt.rollout(takt.read(tmp_path / "built.pen"), times).plan).status == "valid"
        )


def test_the_feed_has_platforms_and_reads_back_as_the_plan(portions, tmp_path):
    day = takt.rollout(*portions, start="6", end="10")
    day.write_gtfs(tmp_path / "feed")
    stops, calls, transfers = (
        list(csv.DictReader((tmp_path / f"feed/{name}.txt").read_text(encoding="utf-8").splitlines()))
        for name in ("stops", "stop_times", "transfers")
    )
    kinds = {stop["stop_id"]: stop["location_type"] for stop in stops}
    used = [call["stop_id"] for call in calls] + [
        row[key] for row in transfers for key in ("from_stop_id", "to_stop_id")
    ]
    assert {kinds[stop] for stop in used} == {"0"} and "Cedar" in used and transfers
    assert {kinds[stop["parent_station"]] for stop in stops if stop["platform_code"]} == {"1"}
    plan, back = day.plan, takt.read_plan(tmp_path / "feed")
    assert [back.calls(train) for train in back.trains] == [plan.calls(train) for train in plan.trains]
    assert list(back.tables["calls"]["platform_code"]) == list(plan.call_columns.track)
    assert plan.infrastructure.stations["Birch"].platforms == ("4a", "11") and takt.check_plan(plan).status == "valid"
    assert {bool(tracks) for tracks in plan.call_columns.section_track} == {True, False}


def test_a_plan_holds_a_turning_train_when_its_next_train_moves(rail):
    plan = takt.rollout(turning(rail, "2"), TIMES, start="6", end="8").plan
    assert [call.departure - call.arrival for call in plan.calls("A> 06:40")][-1] == 23 * 60
    later = plan.times + 300 * (plan.train_of_event == plan.position["A< 07:14"])
    assert takt.check_plan(plan.retimed(later)).conflict_seconds == 300


def test_portions_that_meet_where_their_train_turns_share_its_track(rail):
    """The portion that joins is there before the one that splits has left."""
    stops = "line; station; run; dwell\nRE; Ash\nRE; Birch; 10\nP; Birch\nP; Cedar; 5"
    tables = {"stations": "id; tracks\nAsh\nBirch; 1\nCedar\nDale", "lines": "id\nRE\nP", "stops": stops}
    network = takt.read(rail(**tables, couplings="station; train; portion; split; join\nBirch; RE; P; 3; 4"))
    times = {"RE>.Ash.dep": 0, "RE>.Birch.arr": 10, "RE<.Birch.dep": 20, "RE<.Ash.arr": 30}
    times |= {"P>.Birch.dep": 13, "P>.Cedar.arr": 18, "P<.Cedar.dep": 7, "P<.Birch.arr": 12}
    assert not takt.check(network, times).violations
    # From 05:05 the first portions run without their train, which set out before.
    for start, end in (("05:00", "24:00"), ("05:05", "07:15")):
        day = takt.rollout(network, times, start=start, end=end)
        assert not day.overfull and takt.check_plan(day.plan).conflict_seconds == 0


def test_waits_that_together_may_reach_the_next_train_get_a_note(rail):
    stops = "line; station; run; dwell\nRE; Ash\nRE; Birch; 10\nP; Birch\nP; Cedar; 5"
    tables = {"stations": "id; tracks\nAsh\nBirch; 1\nCedar\nDale", "lines": "id\nRE\nP", "stops": stops}
    couplings = "station; train; portion; split; join; max\nBirch; RE; P; 3; 4; "
    assert not takt.read(rail(**tables, couplings=couplings + "32")).origin.notes
    with pytest.warns(UserWarning, match=r"P \(to Birch\) may come to join the next train"):
        takt.read(rail(**tables, couplings=couplings + "33"))


def test_a_plan_takes_only_the_named_tracks_of_a_station(portions, tmp_path):
    takt.rollout(*portions, start="6", end="7").write(path := tmp_path / "day.rail")
    text = path.read_text(encoding="utf-8")
    path.write_text(text.replace("4a, 11", "5, 6"), encoding="utf-8")
    with pytest.raises(takt.InputError, match="but its tracks are 5 and 6"):
        takt.read_plan(path)


def test_an_old_result_is_counted_with_its_turning_trains(root, command, tmp_path):
    folder = root / "tests/fixtures/before-platforms"
    said = command("rollout", folder / "hub.rail", folder / "resolution.json", "--json", "day.json").output
    assert "a turning train throughout" in said and "no platforms were chosen or checked" in said
    assert "Hub" in [each["station"] for each in json.loads((tmp_path / "day.json").read_bytes())["overfull"]]


@pytest.mark.parametrize("seed", range(60))
def test_the_count_agrees_with_trains_laid_out_one_by_one(seed, tmp_path):
    """Whatever the times, the platforms shown never collide, and the plan has no fault that the timetable lacks."""
    railway = RandomStations(random := Random(seed))
    (path := tmp_path / "lines.rail").write_text(railway.text(), encoding="utf-8")
    network, times = takt.read(path), railway.random_plan(random)
    timetable = {name: times.get(name, 0) % event.period for name, event in network.events.items()}
    day = takt.rollout(network, timetable, start="6", end="12")
    present = {}
    for events, arrives, leaves in railway.visits(times):
        for shift in range(-10 * PERIOD, 10 * PERIOD, railway.line_of[events[0].split(".")[0]].every):
            for minute in range(max(arrives + shift, 0), min(leaves + shift + railway.gap, PERIOD)):
                present.setdefault((station_of(events[0]), minute), []).append(events)
    crowded = {at for (at, _), own in present.items() if len(own) > railway.stations[at][0]}
    found = {each.station for each in day.overfull}
    # The list has a train twice that is back from a siding before its track is free.
    assert found <= crowded and all(railway.stations[at][1] and railway.turn < railway.gap for at in crowded - found)
    faults = {each.rule for each in takt.check_plan(day.plan).violations}
    assert "same track" not in faults and (day.broken or not faults)


def test_each_of_a_hundred_trains_has_a_readable_name(rail, tmp_path):
    random, names = Random(1), [f"IR {number}" for number in range(100)]
    stops = "".join(f"{name}; Ash\n{name}; Birch; 5; {random.randint(1, 5)}\n{name}; Cedar; 5\n" for name in names)
    tables = {
        "stations": "id; tracks\nAsh\nBirch; 14\nCedar",
        "sections": "from; to; headway\nAsh; Birch; 0\nBirch; Cedar; 0",
        "lines": "id; one_way\n" + "".join(f"{name}; yes\n" for name in names),
    }
    network = takt.read(rail(railway="short_headways = yes", stops=f"line; station; run; dwell\n{stops}", **tables))
    times = {}
    for number, name in enumerate(names):
        dwell, start = network.arcs[f"stop.{name}>.Birch"].lower, number * 3 // 5
        ends = zip(("Ash.dep", "Birch.arr", "Birch.dep", "Cedar.arr"), (0, 5, 5 + dwell, 10 + dwell), strict=True)
        times |= {f"{name}>.{event}": (start + after) % 60 for event, after in ends}
    takt.timetables(network, times, stations=["Birch"]).write(tmp_path)
    captions = [each for each in texts(tmp_path / "charts/chart-birch.svg") if each.text.startswith("IR")]
    assert {each.text.removesuffix(" to Cedar") for each in captions} == set(names)
    boxes = sorted((float(each.get("y")), float(each.get("x")), text_width(each.text, 9.5)) for each in captions)
    assert all(one[0] != other[0] or one[1] + one[2] <= other[1] for one, other in pairwise(boxes))


def test_a_long_name_is_cut_in_the_chart_but_not_in_the_table(rail, tmp_path):
    tables = {name: rows.replace("\nB;", "\nIC Cedar–Dale :55;") for name, rows in TURNING.items()}
    times = {event.replace("B>", "IC Cedar–Dale :55>"): time for event, time in TIMES.items()}
    assert "IC to Dale" in chart(takt.read(rail(**tables)), times, tmp_path)
    assert "IC Cedar–Dale :55 to Dale" in (tmp_path / "occupation.csv").read_text(encoding="utf-8")

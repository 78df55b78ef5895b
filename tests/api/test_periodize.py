"""From a published timetable to a concept: its lines, its infrastructure, its wishes, and its refusals."""

import random
from datetime import date

import pytest
from repeating_feeds import Feed, random_feed

import takt

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

LOCAL = "A 5, B 12 13, C 20 21, D 28"


@pytest.fixture
def feed(tmp_path):
    return Feed(tmp_path / "feed")


def tables_of(concept, folder):
    """The file's tables as rows, without empty cells."""
    concept.write(folder / "concept.rail")
    tables = {}
    for line in (folder / "concept.rail").read_text(encoding="utf-8").splitlines():
        if line.startswith("["):
            rows = tables[line.strip("[]")] = []
        elif line and line[0] != "#":
            rows.append([cell.strip() for cell in line.split(";")])
    return {
        name: [{key: cell for key, cell in zip(rows[0], row, strict=True) if cell} for row in rows[1:]]
        for name, rows in tables.items()
    }


def made(feed, **options):
    """The tables of a concept that today's times meet."""
    concept = takt.periodize(feed.write(), **{"period": 60} | options)
    assert not concept.violations
    return tables_of(concept, feed.folder.parent) | {"notes": "\n".join(concept.notes)}


def cells(rows, columns):
    return [" | ".join(row.get(name, "") for name in columns.split()).rstrip(" |") for row in rows]


def departures(concept):
    """Of its roll-out, from well before the window to well after."""
    plan = takt.rollout(concept.network, start="08:00", end="18:00").plan
    return {(call.station, call.departure) for train in plan.trains for call in plan.calls(train)[:-1]}


def test_trains_that_repeat_are_one_line_with_both_directions(feed):
    tables = made(feed.both_ways("S1", LOCAL, 30, kind=109))
    assert cells(tables["lines"], "id every one_way") == ["S1 | 30"]
    assert cells(tables["stops"], "station min_run min_dwell") == ["A", "B | 7 | 1", "C | 7 | 1", "D | 7"]
    times = cells(tables["times"], "line station arrival departure")
    assert (times[0], times[3], times[4]) == ("S1> | A |  | 12:05:00", "S1> | D | 12:28:00", "S1< | D |  | 12:02:00")


@pytest.mark.parametrize(
    ("late", "tolerance", "lines"),
    [(1, 1, ["S1 | 30"]), (2, 1, ["S1 A–D :05 | 60", "S1 A–D :37 | 60"]), (2, 2, ["S1 | 30"])],
)
def test_the_tolerance_decides_what_repeats(feed, late, tolerance, lines):
    feed.add("S1", LOCAL, 30, late=dict.fromkeys(range(1, 32, 2), late))
    assert cells(made(feed, tolerance=tolerance)["lines"], "id every") == lines


def test_the_train_in_the_middle_stands_for_those_on_either_side(feed):
    feed.add("S1", LOCAL, 20, late={count: count % 3 - 1 for count in range(48)})
    tables = made(feed)
    assert (tables["lines"][0]["every"], tables["times"][0]["departure"]) == ("20", "12:05:00")


def test_a_train_at_the_end_of_the_window_can_be_the_one_at_its_start(feed):
    concept = takt.periodize(feed.add("S1", "A 0, B 9", late={7: -1}).write(), period=60)
    assert concept.lines == {"S1": ("t6", "t7")} and not concept.violations


def test_a_half_hourly_direction_pairs_with_two_hourly_ones(feed):
    feed.add("S1", "A 5, B 15", 30).add("S1", "B 20, A 30").add("S1", "B 47, A 57")
    assert cells(made(feed)["lines"], "every one_way") == ["60", "60"]


def test_directions_with_other_stops_are_one_way_lines_that_share_their_trains(feed):
    tables = made(feed.add("R", LOCAL).add("R", "D 35, C 42 43, A 55"))
    assert cells(tables["lines"], "id one_way") == ["R A–D | yes", "R D–A | yes"]
    assert cells(tables["turnarounds"], "station line to min max") == [
        "D | R A–D> | R D–A> | 5 | 17",
        "A | R D–A> | R A–D> | 5 | 20",
    ]


def test_names_are_routes_and_tell_lines_of_one_category_apart(feed):
    feed.add("S1", LOCAL).add("S1", "A 35, B 42").add("IC", "A 15, C 27, E 39").add("IC", "A 45, D 63, E 69")
    feed.add("EC {}00", "F 0, H 9", 30).add("a+b>", "X 0, Y 9")
    assert [row["id"] for row in made(feed)["lines"]] == [
        *("EC", "IC A–E via C", "IC A–E via D", "S1", "S1 A–B", "a b"),
    ]


@pytest.mark.parametrize("link", [{"number": "{}"}, {"block": "{}"}])
def test_the_trips_of_one_train_are_joined(feed, link):
    feed.add("IC", "A 50, B 58, C 65", **link).add("IC", "C 68, D 75", **link)
    assert cells(made(feed)["stops"], "station min_dwell") == ["A", "B | 0", "C | 3", "D"]


def test_a_train_that_reverses_keeps_its_number(feed):
    feed.add("IC", "A 0, B 8, C 15, D 22", number="{}").add("IC", "D 28, C 35, X 44", number="{}")
    assert cells(made(feed)["stops"], "station") == list("ABCDCX")


def test_a_block_gives_turnarounds_and_through_workings(feed):
    feed.add("S1", "A 0, B 10", block="{}").add("S2", "B 12, C 22", block="{}")
    feed.add("S2", "C 24, B 34", block="{}").add("S1", "B 38, A 48", block="{}")
    assert cells(made(feed)["turnarounds"], "station line to min note") == [
        "B | S1> | S2> | 2 | 2 min today",
        "A | S1 |  | 5 | probably 12 min today",
        "C | S2 |  | 2 | 2 min today",
        "B | S2< | S1< | 4 | 4 min today",
    ]


def test_the_laps_of_a_ring_stay_trains_and_run_on(feed):
    feed.add("O", "A 0, P 7, Q 14, R 21, A 28", 30, block="one").add(
        "O", "A 10, R 17, Q 24, P 31, A 38", 30, block="two"
    )
    tables = made(feed)
    assert cells(tables["lines"], "id every one_way") == ["O | 30"]
    assert cells(tables["turnarounds"], "line to min") == ["O> | O> | 2", "O< | O< | 2"]


def test_a_portion_begins_where_it_splits_off(feed):
    feed.both_ways("IC", "A 5, B 12 13, C 20 23, D 30 31, E 38").both_ways("IC", "A 5, B 12 13, C 20 25, X 33")
    tables = made(feed)
    assert cells(tables["couplings"], "station train portion split join max") == ["C | IC A–E> | IC C–X | 3 | 3 | 10"]
    assert "A | B | 1" in cells(tables["sections"], "from to tracks")


def test_a_portion_of_every_other_train_is_tied_by_a_connection(feed):
    feed.add("IC", "A 5, B 12 13, C 20 23, D 30 31, E 38", 30).add("IC", "A 5, B 12 13, C 20 25, X 33")
    assert cells(made(feed)["connections"], "from to note") == [
        "IC A–E> | IC C–X> | a portion splits off, in 5 min today"
    ]


def test_trains_side_by_side_are_no_portions(feed):
    tables = made(feed.add("S1", "B 0, C 4 5, D 12").add("S2", "B 0, C 4 5, X 12"))
    assert "couplings" not in tables and tables["sections"][0]["tracks"] == "3"


def test_times_with_seconds_go_to_the_nearest_minute(feed):
    tables = made(feed.add("S1", "A 5.2, B 12.4 12.9, C 20.5"))
    assert cells(tables["times"], "arrival departure") == [" | 12:05:00", "12:12:00 | 12:13:00", "12:21:00"]


def test_an_express_that_passes_two_stations_a_minute_gets_shorter_steps(feed):
    feed.add("S1", "A 10, B 11, C 12, D 13, E 14, F 15, G 16, H 17").add("IC", "A 0, E 2, H 3.5")
    concept = takt.periodize(feed.write(), period=60)
    assert concept.network.steps_per_minute == 2 and not concept.violations


def test_frequencies_can_be_parts_of_a_minute(feed):
    feed.add("M", "A 0, B 3", end=7, kind=1).files["frequencies"] = [
        "trip_id,start_time,end_time,headway_secs",
        "t0,06:00:00,22:00:00,450",
    ]
    assert cells(made(feed)["lines"], "id every") == ["M | 7.5"]


def test_a_window_goes_on_past_midnight_with_the_trips_of_both_days(feed):
    feed.add("S1", "A 5, B 15", start=0, end=24).add("S2", "C 20, D 30", start=6, end=26)
    tables = made(feed, start="23:00", period=120, day="2027-01-05")
    assert cells(tables["lines"], "id every") == ["S1 | 60", "S2 | 60"]


def test_regular_leaves_out_the_peak(feed):
    feed.add("S1", LOCAL).add("S1", "A 35, B 42 43, C 50 51, D 58", start=6, end=9)
    assert [cells(made(feed, start="7:00", regular=flag)["lines"], "every") for flag in (False, True)] == [
        ["30"],
        ["60"],
    ]


def test_the_day_and_the_period_are_chosen_and_told(feed):
    concept = takt.periodize(feed.add("S1", LOCAL).write())
    assert (concept.day, concept.period) == (date(2027, 1, 5), 60)
    assert any(note.startswith("Took Tuesday 2027-01-05, an ordinary weekday") for note in concept.notes)
    assert takt.periodize(feed.add("IC", "A 30, D 45", 120).write()).period == 120


@pytest.mark.parametrize(
    ("other", "standard"),
    [
        ("B 11, A 21", "1 | 180 | 60"),
        ("B 10, A 20", "1 | 180 | 0"),
        ("B 9, A 19", "2 | 180"),
        ("A 2, B 12", "1 | 120 | 60"),
        ("A 3, B 11", "1 | 60 | 60"),
        ("A 3, B 9", "3 | 180 | 60"),
    ],
)
def test_one_train_in_the_morning_decides_tracks_and_headway(feed, other, standard):
    sections = made(feed.add("S1", "A 0, B 10").add("P", other, start=7, end=8))["sections"]
    assert cells(sections, "tracks headway opposing_gap") == [standard]
    assert sections[0]["inferred"].startswith("tracks, headway")


def test_an_express_overtakes_where_the_local_waits(feed):
    tables = made(feed.add("S1", "A 0, B 10 16, C 26").add("IC", "A 6, C 22"))
    assert cells(tables["sections"], "tracks headway") == ["1 | 180", "1 | 180"]
    assert "IC> | B | 12:13:00" in cells(tables["times"], "line station departure")


def test_only_the_section_on_which_the_window_meets_itself_is_loosened(feed):
    feed.add("S1", "C 0, D 9").add("P", "A 0, B 10", start=12, end=13).add("P", "B 55, A 65, P 75", start=12, end=13)
    feed.add("S2", "E 0, F 9")
    tables = made(feed)
    assert [row["from"] + row["to"] for row in tables["sections"] if row["tracks"] == "2"] in (["AB"], ["BA"])
    assert "Gave 1 section a track more" in tables["notes"]


def test_platforms_limit_a_station_and_stay_with_their_lines(feed):
    tables = made(feed.add("S1", "A 0, B/3a 10 14, C 24").add("S1", "C 2, B/7 12 13, A 23"))
    assert cells(tables["stations"], "id tracks inferred") == ["A", "B | 3a, 7 | tracks", "C"]
    assert cells(tables["stops"], "platform back_platform") == ["", "3a | 7", ""]


def test_a_station_gets_a_track_for_a_train_that_passes_and_sidings_for_one_that_turns(feed):
    feed.add("S1", "A/1 0, B/1 10 16, C 26").add("S1", "C 28, B/1 38, A/1 48").add("IC", "A/1 6, B- 13, C 22")
    feed.add("S2", "P 45, A/1 54")
    by_id = {row["id"]: row for row in made(feed)["stations"]}
    assert (by_id["B"]["tracks"], by_id["A"]["tracks"], by_id["A"]["sidings"]) == ("1, extra1", "1", "yes")


def test_the_infrastructure_file_goes_before_the_evidence(feed, tmp_path):
    feed.add("S1", "A 0, B 10, C 20").add("S1", "C 5, B 15, A 25")
    (known := tmp_path / "known.rail").write_text(
        "[stations]\nid; tracks\nB; 4\n[sections]\nfrom; to; tracks\nA; B; 4\n"
    )
    tables = made(feed, infrastructure=known, settings={"headway": 240, "max_shift": 2})
    assert cells(tables["sections"], "tracks headway inferred") == ["4 | 240", "2 | 240 | tracks"]
    assert cells(tables["stations"], "tracks inferred") == ["", "4", ""]
    concept = takt.periodize(feed.folder, settings={"tracks": 1})
    assert len(concept.violations) == 1 and "break 1 rule" in concept.summary[-1]


def test_a_stop_may_be_as_short_as_at_other_times_and_a_little_longer(feed):
    feed.add("S1", "A 0, B 10 15, C 25").add("S1", "A 30, B 40 42, C 52", start=7, end=8)
    assert cells(made(feed)["stops"], "min_dwell max_dwell")[1] == "2 | 7"


@pytest.mark.parametrize(
    ("leaves", "seconds", "rows"), [(24, "", ["2 | 9"]), (24, 300, []), (24, 300.0, []), (21, "", []), (40, "", [])]
)
def test_connections_are_those_that_work(feed, leaves, seconds, rows):
    feed.add("S1", LOCAL).add("R", f"C {leaves}, X {leaves + 9}")
    feed.files["transfers"] = ["from_stop_id,to_stop_id,transfer_type,min_transfer_time", f"C,C,2,{seconds}"]
    assert cells(made(feed).get("connections", ()), "min max") == rows


@pytest.mark.parametrize(("seconds", "minutes"), [(300, "5"), (150, "2.5"), (3540, None)])
def test_stations_keep_the_transfer_times_that_are_walks(feed, seconds, minutes):
    feed.add("S1", LOCAL).add("R", "C 24, X 33")
    feed.files["transfers"] = ["from_stop_id,to_stop_id,transfer_type,min_transfer_time", f"C,C,2,{seconds}"]
    tables = made(feed)
    assert {row["id"]: row.get("min_transfer") for row in tables["stations"]}["C"] == minutes
    assert minutes or cells(tables["connections"], "min max") == ["2 | 9"]


@pytest.mark.parametrize(("leaves", "rows"), [(36, ["S1> + S2> | A | C | 2"]), (45, [])])
def test_lines_that_share_the_hour_evenly_get_an_interval(feed, leaves, rows):
    feed.add("S1", LOCAL).add(
        "S2", f"A {leaves}, B {leaves + 7} {leaves + 8}, C {leaves + 15} {leaves + 16}, X {leaves + 25}"
    )
    assert cells(made(feed).get("intervals", ()), "lines from to tolerance") == rows


@pytest.mark.parametrize("region", [{"around": "c", "within": 12}, {"stations": ["B, C", "d"]}])
def test_a_region_cuts_trains_and_keeps_their_times_there(feed, region):
    tables = made(feed.both_ways("S1", "A 5, B 12 13, C 20 21, D 28"), **region)
    assert cells(tables["stations"], "id") == list("BCD")
    assert cells(tables["slots"], "line station earliest event") == [
        "S1> | B | 12:13:00 | dep",
        "S1< | B | 12:47:00 | arr",
    ]
    assert "B | 0 |  | runs on beyond the region" in cells(tables["turnarounds"], "station min max note")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"day": "2027-01-09"}, "no train runs on Saturday 2027-01-09; .* try --day 2027-01-05"),
        ({"day": "2026-01-07"}, "the service is from 2027-01-04 to 2027-01-15"),
        ({"start": "3:00"}, "no train sets out from 03:00 to 04:00; try --from 06:00"),
        ({"period": 45}, "none of the trains .* repeat after 45 minutes; try --period 60"),
        ({"around": "A", "within": 1}, "no train runs between the stations of the region"),
        ({"around": "A"}, "needs both"),
        ({"stations": ["A", "Bb"]}, "unknown station 'Bb'; did you mean 'B'"),
        ({"tolerance": -1}, "the tolerance must be"),
        ({"period": 0}, "the period in minutes"),
    ],
)
def test_what_cannot_be_done_is_told_with_a_way_on(feed, options, words):
    with pytest.raises(takt.InputError, match=words):
        takt.periodize(feed.add("S1", LOCAL).write(), **options)


def test_a_feed_in_which_nothing_repeats_can_be_taken_as_a_whole_day(feed):
    feed.add("R", "A 0, B 10", late={count: count * count % 17 * 2 + count % 2 * 5 for count in range(16)})
    with pytest.raises(takt.InputError, match=r"none of the trains .* --period 1440"):
        takt.periodize(feed.write(), period=60, tolerance=0)
    assert takt.periodize(feed.folder, period=1440, start="3:00").trains == 16


def test_a_feed_of_buses_is_refused(feed):
    with pytest.raises(takt.InputError, match="no trip runs on rails"):
        takt.periodize(feed.add("7", LOCAL, kind=3).write())


def test_a_plan_gives_the_lines_of_the_feed_that_it_was_made_of(feed, tmp_path):
    feed.both_ways("S1", LOCAL, 30).add("IC", "A 50, C 62", block="{}").add("IC", "C 65, X 75", block="{}")
    takt.read_plan(feed.write()).write(tmp_path / "plan.rail")
    concept = takt.periodize(tmp_path / "plan.rail", period=60)
    tables, direct = tables_of(concept, tmp_path), made(feed)
    assert not concept.violations and (tables["lines"], tables["turnarounds"]) == (
        direct["lines"],
        direct["turnarounds"],
    )
    assert {row["tracks"] for row in tables["sections"]} == {"2"}


def test_platforms_are_the_same_from_a_spreadsheet_and_from_a_plan(feed, tmp_path):
    feed.add("S1", "A 0, B/3.0 10 14, C 24").add("S1", "C 2, B/7 12 13, A 23")
    takt.read_plan(feed.write()).write(tmp_path / "plan.rail")
    for tables in (made(feed), tables_of(takt.periodize(tmp_path / "plan.rail"), tmp_path)):
        assert cells(tables["stations"], "tracks") == ["", "3, 7", ""]
        assert cells(tables["stops"], "platform back_platform")[1] == "3 | 7"


def test_a_roll_out_gives_its_concept_back(feed, tmp_path):
    feed.both_ways("IC", "A 5, B 12 13, C 20 23, D 30 31, E 38").both_ways("IC", "A 5, B 12 13, C 20 25, X 33")
    first = takt.periodize(feed.both_ways("S1", "D 9, E 19", 30).write())
    takt.rollout(first.network).write(tmp_path / "day.rail")
    again = takt.periodize(tmp_path / "day.rail")
    assert again.lines.keys() == first.lines.keys() and departures(again) == departures(first)


@pytest.mark.parametrize("seed", range(25))
def test_any_feed_gives_a_concept_that_meets_its_rules_and_has_its_departures(tmp_path, seed):
    feed = random_feed(tmp_path, random.Random(seed))
    concept = takt.periodize(feed.write(), period=120)
    assert not concept.violations and not concept.network.origin.notes
    rolled = departures(concept)
    for *_, calls in feed.trips:
        for stop, _, leaves in calls[:-1] if 12 * 3600 <= calls[0][2] < 14 * 3600 else ():
            # The tolerance, and the rounding of seconds.
            assert any(
                station == stop[0] and abs(time - leaves) <= 60 + 30 * bool(leaves % 60) for station, time in rolled
            )


def test_the_example_is_its_feed_s_concept_with_the_rows_that_the_manual_adds(root, tmp_path):
    concept = takt.periodize(root / "data/meadowland")
    concept.write(tmp_path / "concept.rail")
    files = tmp_path / "concept.rail", root / "data/meadowland-idea.rail", root / "docs/periodize.md"
    today, idea, manual = (file.read_text(encoding="utf-8").splitlines() for file in files)
    assert [line for line in today if line not in idea] == ["name = Meadowland Railway"]
    assert [line for line in idea if line not in today + manual] == ["name = With the RE"]
    told = [f"Note: {note}." for note in concept.notes] + list(concept.summary)
    assert all(line in told for line in manual if line.startswith(("Note: ", "8 trains")))


def test_a_name_that_all_trips_of_a_line_have_joins_none(feed):
    feed.add("S1", "A 0, B 10", number="S1").add("S1", "B 30, C 40", number="S1")
    assert cells(made(feed)["lines"], "id") == ["S1 A–B", "S1 B–C"]


def test_nobody_changes_trains_where_one_only_passes_the_boundary(feed):
    feed.add("IC", "A 0, B 6, C- 12, D 18").add("S1", "C 16, X 22")
    assert "connections" not in made(feed, stations=["B", "C", "X"])


def test_headways_by_type_stay_for_the_types_that_run(feed, tmp_path):
    feed.add("S1", "A 0, B 10").add("P", "A 30, B 40", start=7, end=8)
    (known := tmp_path / "known.rail").write_text("[headways]\nleader; headway\nS1; 240\nP; 300\n")
    tables = made(feed, infrastructure=known)
    assert (
        cells(tables["headways"], "leader headway") == ["S1 | 240"]
        and "Left out 1 row of [headways]" in tables["notes"]
    )
    with pytest.raises(takt.InputError, match="make no concept: the trains of S1 follow each other within the headway"):
        takt.periodize(feed.folder, settings={"headway": "2 h"})

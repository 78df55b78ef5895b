import random
import zipfile
from datetime import date, timedelta
from itertools import permutations

import pytest

import takt
from takt.formats.plans.reading import read_plan, read_with_remarks
from takt.model.railway.clashes import clashes
from takt.model.words import clock

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

CALENDAR = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
STOPS = "stop_id,stop_name,stop_lat,stop_lon,parent_station\n" + "".join(
    f"{name},{name},{47 + row / 10},8,\n" for row, name in enumerate("ABCD")
)
LOCAL = "A 08:00, B 08:10, C 08:20, D 08:30"


def files_of(trips, **files):
    """A trip goes by `ID [ROUTE [SERVICE [BLOCK [TYPE]]]]`, and has rows of `STOP [ARRIVAL [DEPARTURE]]`.

    A ~ after the stop makes its times approximate.
    """
    heads = "trip_id,route_id,service_id,block_id,trip_route_type\n"
    times = "trip_id,stop_sequence,stop_id,arrival_time,departure_time,timepoint\n"
    for head, rows in trips.items():
        name, *cells = [*head.split(), *["R", "week", "", ""][len(head.split()) - 1 :]]
        heads += f"{name},{','.join(cells)}\n"
        for number, (stop, *clocks) in enumerate(map(str.split, rows.split(",")), 1):
            both = f"{clocks[0]}:00,{clocks[-1]}:00" if clocks else ","
            times += f"{name},{5 * number},{stop.rstrip('~')},{both},{'0' * stop.endswith('~')}\n"
    usual = {
        "stops": STOPS,
        "routes": "route_id,route_short_name,route_type\nR,Regio,2\nbus,7,3\ntram,9,0\n",
        "calendar": CALENDAR + "week,1,1,1,1,1,0,0,20270104,20270110\n",
    }
    every = {"trips": heads, "stop_times": times, **usual, **files}
    return {f"{name}.txt": text for name, text in every.items() if text is not None}


@pytest.fixture
def read(tmp_path):
    def read(trips, settings=None, **files):
        """The plan, and its remarks by kind."""
        for name, text in files_of(trips, **files).items():
            (tmp_path / name).write_text(text)
        plan, remarks = read_with_remarks(tmp_path, settings or {}, None)
        items = {}
        for each in remarks.details():
            items.setdefault(each["kind"], []).append((each["item"], each["line"]) if each["line"] else each["item"])
        return plan, items

    return read


def path_of(plan, name):
    return ", ".join(f"{call.station} {clock(call.departure).removesuffix(':00')}" for call in plan.calls(name))


def test_an_express_passes_over_the_sections_of_a_local(read):
    plan, _ = read({"express": "D 23:50, A 24:08", "local": LOCAL})
    assert path_of(plan, "express") == "D 23:50, C 23:56, B 24:02, A 24:08"
    assert [round(each.km, 1) for each in plan.sections] == [11.1] * 3
    assert plan.tables["calls"]["stops"][:4] == ["yes", "no", "no", "yes"]
    assert plan.train_columns.type == ("Regio", "Regio") and plan.stations[0].longitude == 8


def test_a_stop_without_times_stays_a_stop(read):
    plan, _ = read({"local": "A 08:00, B, C 08:20"})
    assert path_of(plan, "local") == "A 08:00, B 08:10, C 08:20"
    assert set(plan.tables["calls"]["stops"]) == {"yes"} and plan.tables["calls"]["estimated"] == ["no", "yes", "no"]


def test_a_much_faster_train_has_a_line_of_its_own(read):
    plan, items = read({"local": LOCAL, "fast": "A 08:05, D 08:13"})
    assert path_of(plan, "fast") == "A 08:05, D 08:13" and items["separate_lines"] == ["A–D"] and not clashes(plan)


def test_a_ring_stays_closed(read):
    stops = STOPS.replace("C,C,47.2,8", "C,C,47.1,8.15").replace("D,D,47.3,8", "D,D,47,8.15")
    plan, _ = read({"ring": f"{LOCAL}, A 08:40"}, stops=stops)
    assert path_of(plan, "ring") == f"{LOCAL}, A 08:40" and len(plan.sections) == 4


def test_estimated_times_give_way_but_published_ones_stay(read):
    plan, items = read({"local": "A 08:00, B 08:10 08:18, C 08:28", "express": "A 08:04, C 08:20"})
    assert path_of(plan, "express") == "A 08:04, B 08:13, C 08:20" and path_of(plan, "local").endswith("08:18, C 08:28")
    assert items["moved_estimates"] == ["express"] and not clashes(plan)


def test_an_estimate_crosses_on_single_track_where_the_other_train_waits(read):
    trips = {"local": "C 08:00, B 08:09 08:13, A 08:22", "express": "A 08:00, C 08:18"}
    plan, items = read(trips, {"tracks": 1})
    assert items["moved_estimates"] == ["express"] and not clashes(plan)


@pytest.mark.parametrize(
    ("others", "settings", "tracks"),
    [
        ({"fast": "A 08:05, B 08:12"}, {}, 3),
        ({"fast": "A 08:05, B 08:12", "back": "B 08:02, A 08:22", "rapid": "B 08:06, A 08:13"}, {}, 4),
        ({"fast": "A 08:05, B 08:12"}, {"tracks": 2}, 2),
        ({"close": "A 08:01, B 08:21"}, {}, 2),
        ({"close": "A 08:01, B 08:21"}, {"tracks": "Fit"}, 3),
    ],
)
def test_a_section_gets_the_fewest_tracks_that_its_trains_show_it_to_have(read, others, settings, tracks):
    plan, items = read({"slow": "A 08:00, B 08:20", **others}, settings)
    assert [each.tracks for each in plan.sections] == [tracks] and not plan.accepted
    assert bool(clashes(plan)) == (tracks == 2) == ("inferred_tracks" not in items)


def test_an_overtaking_that_the_times_force_is_pointed_out(read):
    plan, items = read({"local": LOCAL, "express": "A 08:05, D 08:22"})
    assert len(items["overtakings"]) == len(items["estimated_conflicts"]) == 1 and clashes(plan)


def test_platforms_are_merged_by_parent_or_by_name_and_place(read):
    stops = STOPS + "A1,Track 1,47,8,A\nB2,b,47.101,8,\nfar,C,47.4,8,\n"
    plan, items = read({"local": LOCAL, "other": "A1 09:00, B2 09:10 09:11, B 09:14, D 09:30, far 09:40"}, stops=stops)
    assert path_of(plan, "other") == "A 09:00, B 09:14, C 09:22, D 09:30, C (2) 09:40"
    assert items["merged_platforms"] == ["A [A A1]", "B [B B2]"]


def test_equal_times_give_no_run_of_zero_seconds(read):
    plan, _ = read({"local": "A 08:00, B 08:00, C 08:02, D 08:02"})
    assert path_of(plan, "local") == "A 08:00, B 08:00:30, C 08:02, D 08:02:30"


@pytest.mark.parametrize("seed", range(5))
def test_calendars_agree_with_counting_day_by_day(read, seed):
    chance, start = random.Random(seed), date(2027, 1, 1)
    weeks, dates, wanted = CALENDAR, "service_id,date,exception_type\n", {}
    for name in "pqrs":
        flags, first, last = [chance.randrange(2) for _ in range(7)], chance.randrange(30), chance.randrange(30, 90)
        days = [start + timedelta(day) for day in range(first, last + 1)]
        weeks += f"{name},{','.join(map(str, flags))},{days[0]:%Y%m%d},{days[-1]:%Y%m%d}\n"
        wanted[name] = {day for day in days if flags[day.weekday()]}
        for number, day in enumerate(start + timedelta(day) for day in chance.sample(range(100), 20)):
            dates += f"{name},{day:%Y%m%d},{1 + number % 2}\n"
            (wanted[name].discard if number % 2 else wanted[name].add)(day)
    trips = {f"{name} R {name}": f"A 0{hour}:00, B 0{hour}:10" for hour, name in enumerate(wanted)}
    plan, _ = read(trips, calendar=weeks, calendar_dates=dates)
    for name, days in zip(plan.trains, plan.train_columns.days, strict=True):
        assert {plan.first_day + timedelta(day) for day in range(plan.days) if days >> day & 1} == wanted[name]


def test_an_endless_calendar_is_cut_and_first_day_moves_the_cut(read):
    calendar = CALENDAR + "week,1,0,0,0,0,0,0,20000103,99991231\n"
    plan, _ = read({"local": LOCAL}, {"first_day": "2027-01-03"}, calendar=calendar)
    assert (plan.first_day, plan.days, plan.train_columns.days[0] & 0b1111111) == (date(2027, 1, 3), 4000, 0b10)


def test_frequencies_stop_before_their_end(read):
    frequencies = (
        "trip_id,start_time,end_time,headway_secs,exact_times\nS,06:00:00,07:00:00,1800,1\nS,7:00:00,7:01:00,60,\n"
    )
    plan, items = read({"S": "A 00:00, B 00:10"}, frequencies=frequencies)
    assert plan.trains == ("S 06:00", "S 06:30", "S 07:00") and path_of(plan, "S 06:30") == "A 06:30, B 06:40"
    assert items["inexact_frequencies"] == [("S", 3)]


def test_copies_are_merged_and_portions_do_not_conflict(read):
    plan, items = read({"local": LOCAL, "copy": LOCAL, "portion": "A 08:00, B 08:10, C 08:20", "X": "C 08:21, D 08:30"})
    assert plan.trains == ("local", "portion", "X") and items["coupled_trains"] == ["local with portion"]
    assert [clash.place for clash in clashes(plan) if not clash.accepted] == ["C–D"]


def conflicts(plan):
    return [(clash.rule, clash.place) for clash in clashes(plan) if not clash.accepted]


def ties(plan):
    """Each precedence as its two trains, and the days by which the second is later."""
    train = plan.call_columns.train
    return {(plan.trains[train[each.first]], plan.trains[train[each.second]], each.lag) for each in plan.precedences}


DAYS = (
    CALENDAR
    + "week,1,1,1,1,1,0,0,20270104,20270110\nend,0,0,0,0,0,1,1,20270104,20270110\nall,1,1,1,1,1,1,1,20270104,20270110\n"
    + "fri,0,0,0,0,1,0,0,20270104,20270110\nsat,0,0,0,0,0,1,0,20270104,20270110\n"
)
LINKS = "from_trip_id,to_trip_id,transfer_type\n"


@pytest.mark.parametrize("order", list(permutations(["a R week", "b R end", "c R all"])))
def test_a_copy_joins_two_calendars_in_any_order(read, order):
    plan, _ = read(dict.fromkeys(order, LOCAL), calendar=DAYS)
    assert plan.train_columns.days == (0b1111111,)


@pytest.mark.parametrize(("late", "early", "days"), [("fri", "sat", 0b10), ("all", "all", 0xFF)])
def test_a_copy_past_midnight_is_the_next_days_train(read, late, early, days):
    plan, _ = read({f"x R {late}": "A 24:10, B, C 24:30", f"y R {early}": "A 00:10, B, C 00:30"}, calendar=DAYS)
    assert plan.trains == ("y",) and plan.train_columns.days == (days,) and plan.days == days.bit_length()


@pytest.mark.parametrize(("service", "coupled"), [("sat", ["x with y"]), ("fri", None)])
def test_portions_are_coupled_across_midnight(read, service, coupled):
    trips = {"x R fri": "A 23:50, B 24:00 24:04, C 24:14", f"y R {service}": "B 00:04, C 00:14, D 00:24"}
    plan, items = read(trips, calendar=DAYS)
    assert items.get("coupled_trains") == coupled and not conflicts(plan)


def test_trains_that_part_without_a_stop_are_not_coupled(read):
    times = "trip_id,stop_sequence,stop_id,arrival_time,departure_time,pickup_type,drop_off_type\n"
    times += "x,1,A,8:00:00,,,\nx,2,B,8:10:00,,1,1\nx,3,C,8:16:00,,,\ny,1,A,8:00:00,,,\ny,2,B,8:10:00,,,\n"
    plan, _ = read({"x": LOCAL, "y": LOCAL}, stop_times=times)
    assert conflicts(plan) == [("headway", "A–B")] and not ties(plan)


def test_portions_of_two_common_stops_stay_coupled_when_moved(read):
    trips = {"long": "A 08:00, B 08:10, C 08:20", "short": "A 08:00, B 08:10", "other": "B 08:11, C 08:21"}
    plan, _ = read(trips)
    assert conflicts(plan) == [("headway", "B–C")]
    result = takt.deconflict(plan, jobs=1).plan
    assert result.calls("long")[0].departure == result.calls("short")[0].departure and not conflicts(result)


@pytest.mark.parametrize(("block", "files"), [("v", {}), ("", {"transfers": LINKS + "in,on,4\n"})])
def test_a_vehicle_never_leaves_before_it_has_come(read, block, files):
    trips = {f"in R week {block}": "A 09:00, B 09:12", f"on R week {block}": "B 09:12, C 09:20"}
    plan, _ = read(trips | {"p": "B 09:13, C 09:21, D 09:30", "q": "B 09:16, C 09:24, D 09:33"}, **files)
    result = takt.deconflict(plan, jobs=1).plan
    assert result.calls("on")[0].departure >= result.calls("in")[-1].arrival and not conflicts(result)


def test_a_vehicle_that_turns_is_not_in_its_own_way(read, tmp_path):
    read({"out R week v": "A 09:00, B 09:10", "back R week v": "B 09:10, A 09:20"})
    (tmp_path / "tracks.rail").write_text("[stations]\nid; tracks\nB; 1\n")
    assert not conflicts(read_plan(tmp_path, settings={"tracks": 1}, infrastructure=tmp_path / "tracks.rail"))


def test_a_block_goes_day_by_day_and_through_copies(read):
    trips = {
        "twin R all": "A 08:00, B 08:10",
        "first R all v": "A 08:00, B 08:10",
        "weekdays R week v": "B 08:20, A 08:30",
        "weekends R end v": "B 09:00, C 09:10",
        "elsewhere R week v": "C 10:00, D 10:10",
        "late R fri w": "A 23:40, B 23:55",
        "early R sat w": "B 00:05, C 00:15",
    }
    plan, items = read(trips, calendar=DAYS)
    assert ties(plan) == {("twin", "weekdays", 0), ("twin", "weekends", 0), ("late", "early", 1)}
    assert items["untied_trips"] == [("elsewhere starts away from the end of weekdays", 6)] and not conflicts(plan)


def test_a_link_goes_before_a_block_and_may_be_on_the_way(read):
    trips = {"in R week v": "A 23:40, B 23:50 23:56, C 24:06", "x R week v": "C 24:20, D 24:30"}
    trips |= {"y": "C 00:10, B 00:20", "portion": "B 23:53, A 24:03"}
    plan, _ = read(trips, transfers=LINKS + "in,y,5\nin,portion,4\nx,y,1\n")
    assert ("in", "y", 1) in ties(plan) and plan.tables["transfers"]["to"] == ["portion"] and not conflicts(plan)
    assert ("in", "x", 0) not in ties(plan) and any("1 row of transfers.txt" in note for note in plan.notes)


@pytest.mark.parametrize("laps", ["A 08:00, B 08:10, C 08:20, A 08:30", "B 08:00, A 08:10, C 08:20, B 08:30"])
@pytest.mark.parametrize("east", [8.06, 8.14])
def test_a_ring_of_three_is_no_express(read, laps, east):
    stops = STOPS.replace("B,B,47.1,8", f"B,B,47.06,{east}").replace("C,C,47.2,8", "C,C,47.15,8")
    plan, items = read({"ring": laps, "part": "A 09:00, B 09:10, C 09:20"}, stops=stops)
    assert path_of(plan, "ring") == laps and len(plan.sections) == 3 and len(items["rings"]) == 1


def test_a_train_that_returns_without_a_stop_is_no_ring(read):
    plan, _ = read({"x": "A 08:00, B 08:10, C 08:20, A 08:36"})
    assert path_of(plan, "x") == "A 08:00, B 08:10, C 08:20, B 08:28, A 08:36"


def test_an_id_may_begin_with_a_hash(read, tmp_path):
    stops = STOPS.replace("A,A,", "#A,#A,") + "# checked in May\n"
    plan, _ = read({"#1": "#A 08:00, B 08:10", "#2": "#A 08:01, B 08:11"}, stops=stops)
    plan.write(tmp_path / "plan.rail")
    again = read_plan(tmp_path / "plan.rail")
    assert again.trains == ("#1", "#2") and conflicts(again) == [("headway", "#A–B")]


def test_an_approximate_time_is_an_estimate_that_keeps_its_stop(read):
    plan, _ = read({"x": "A~ 08:00, B~ 08:02 08:03, C 08:20", "express": "A 09:00, C 09:20"})
    assert plan.tables["calls"]["estimated"][:3] == ["yes", "yes", "no"]
    assert path_of(plan, "x") == "A 08:00, B 08:03, C 08:20" and path_of(plan, "express").count("B 09:10")
    plan, _ = read({"x": "A 08:00, B~ 08:10 08:11, C 08:22", "y": "A 08:04, B 08:12"})
    assert [clock(time) for time in plan.times[2:4].tolist()] == ["08:09:00", "08:10:00"] and not conflicts(plan)


def test_a_trips_own_route_type_goes_before_its_routes(read):
    frequencies = "trip_id,start_time,end_time,headway_secs\nreplacement,6:00:00,7:00:00,1\n"
    plan, items = read({"replacement R week v 3": LOCAL, "train bus week w 2": LOCAL}, frequencies=frequencies)
    assert plan.trains == ("train",) and items["other_modes"] == [("replacement of Regio", 2)]


def test_a_broken_transfers_file_is_only_told(read):
    plan, _ = read({"local": LOCAL}, transfers=LINKS + "a,b,4,5\n")
    assert any("transfers.txt, line 2: the row has 4 cells" in note for note in plan.notes)


def test_what_is_not_used_is_told(read):
    stops = STOPS.replace("parent_station", "parent_station,zone_id,stop_url") + "E,E,48,8,,7,\n"
    plan, _ = read({"local": LOCAL}, stops=stops, shapes="shape_id\n1\n")
    assert {"Did not use the feed's shapes.txt", "Did not use these columns: zone_id of stops.txt"} < {*plan.notes}


def test_what_is_repaired_or_left_out_is_told_with_its_line(read):
    trips = {
        "wrapped": "A 23:55, B 00:05",
        "backwards": "A 09:00, B 08:50",
        "lost": "A 10:00, Q 10:05, B 10:10, C",
        "7 bus": LOCAL,
        "9 tram": LOCAL,
        "stray R other": LOCAL,
        "idle R never": LOCAL,
    }
    plan, items = read(trips, calendar_dates="service_id,date,exception_type\nnever,20270104,2\n")
    assert [path_of(plan, name) for name in plan.trains] == ["A 23:55, B 24:05", "A 10:00, B 10:10"]
    assert items == {
        "other_modes": [("7 of 7", 5), ("9 of 9", 6)],
        "broken_trips": [
            ("stray has the unknown service 'other'", 7),
            ("backwards runs backwards from 09:00:00 to 08:50:00", 5),
        ],
        "wrapped_times": [("wrapped", 3)],
        "broken_rows": [("lost has the unknown stop 'Q'", 7), ("lost has no time at its start or end", 9)],
        "idle_trips": [("idle", 8)],
    }


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"stops": None}, "needs stops.txt"),
        ({"calendar": None}, "needs calendar.txt or calendar_dates.txt"),
        ({"routes": "route_id,route_short_name\nR,1\n"}, "routes.txt, line 1: the routes lack the column 'route_type'"),
        ({"routes": "route_id,route_type\nR,3\n"}, "no trip runs on rails"),
        ({"stops": STOPS + "A,A,1,1,\n"}, "stops.txt, line 6: stop 'A': the id is repeated"),
        ({"stops": STOPS.replace("47.1,8", ",")}, "stops.txt, line 3: stop 'B' has no coordinates"),
        ({"calendar": CALENDAR + "week,1,1,1,1,1,0,0,2027011,20270110\n"}, "line 2: start_date '2027011' is no date"),
        ({"calendar": CALENDAR + "week,0,0,0,0,0,0,0,20270101,20270110\n"}, "no train runs on any day"),
        ({"calendar": CALENDAR + "x,1,1,1,1,1,0,0,20270101,20270110\n"}, "no train is left.*unknown service 'week'"),
        ({"frequencies": "trip_id,start_time,end_time,headway_secs\nlocal,6:00:00,7:00:00,0\n"}, "headway_secs 0"),
        (
            {"frequencies": "trip_id,start_time,end_time,headway_secs\nlocal,0:00:00,24:00:00,29\n"},
            "line 2: headway_secs 29 of trip 'local' is below the limit of 30 seconds",
        ),
    ],
)
def test_a_broken_feed_is_refused(read, files, message):
    with pytest.raises(takt.InputError, match=message):
        read({"local": LOCAL}, **files)


def test_an_archive_is_read_within_its_limits(tmp_path, monkeypatch):
    path = tmp_path / "feed.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files_of({"local": LOCAL}).items():
            archive.writestr(f"export/{name}", "\ufeff" + text.replace("\n", "\r\n"))
    assert path_of(read_plan(path), "local") == LOCAL
    monkeypatch.setattr("takt.formats.archives.MAX_FILE_BYTES", 50)
    with pytest.raises(takt.InputError, match=r"stops\.txt: unpacked, the file is past the limit"):
        read_plan(path)
    path.write_bytes(path.read_bytes()[:-40])
    with pytest.raises(takt.InputError, match="no zip archive, or it is cut off"):
        read_plan(path)


def test_a_rolled_out_day_comes_back_with_its_times_and_sections(root, tmp_path):
    network = takt.read(root / "data/riverland.rail")
    day = takt.rollout(network, takt.extract_conflicts(network, thresholds=3, jobs=1).witness, end="08:00", days=7)
    day.write(tmp_path / "day.rail")
    day.write_gtfs(tmp_path / "feed.zip")
    before, after = read_plan(tmp_path / "day.rail"), read_plan(tmp_path / "feed.zip")
    assert after.days == 7 and len(after.trains) > 20
    assert after.infrastructure.sections.keys() <= before.infrastructure.sections.keys()
    guessed = after.tables["calls"]["estimated"]
    for number, name in enumerate(after.trains):
        assert [call.station for call in after.calls(name)] == [call.station for call in before.calls(name)]
        pairs = zip(after.calls_of(number), after.calls(name), before.calls(name), strict=True)
        assert all(call == original for row, call, original in pairs if guessed[row] == "no")


def test_caltrain_is_one_line_whose_overtakings_are_at_two_stations(shared):
    plan = read_plan(shared / "data/gtfs/caltrain-2017-07-24")
    assert (len(plan.trains), len(plan.stations), len(plan.sections)) == (144, 31, 30)
    near = {clash.trains for clash in clashes(plan) if "Bayshore" in clash.place or "Lawrence" in clash.place}
    assert len({frozenset(clash.trains) for clash in clashes(plan)} - set(map(frozenset, near))) == 1

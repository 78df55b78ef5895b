import json

import pytest

import takt
from takt.formats.plans.reading import read_plan, read_with_remarks
from takt.model.railway.clashes import clashes
from takt.model.words import clock

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def railway(names="ABCD", **keys):
    """Stations 10 km apart. The keys of a station go by its name."""
    return {
        "stations": [{"zhanming": name, "licheng": 10 * row, **keys.get(name, {})} for row, name in enumerate(names)]
    }


def train(name, rows, **keys):
    cells = [row.split() for row in rows.split(",")]
    timetable = [{"zhanming": row[0], "ddsj": f"{row[1]}:00", "cfsj": f"{row[-1]}:00"} for row in cells]
    return {"checi": [name, "", ""], "type": "fast", "timetable": timetable, **keys}


@pytest.fixture
def read(tmp_path):
    def read(*trains, line=None, settings=None, **keys):
        """The plan, and the items of its remarks by kind."""
        path = tmp_path / "diagram.json"
        path.write_text(json.dumps({"line": line or railway(), "trains": trains, **keys}))
        plan, remarks = read_with_remarks(path, settings or {}, None)
        items = {}
        for each in remarks.details():
            items.setdefault(each["kind"], []).append(each["item"])
        return plan, items

    return read


def path_of(plan, name):
    return ", ".join(f"{call.station} {clock(call.departure)[:5]}" for call in plan.calls(name))


def test_times_count_on_past_midnight_and_meet_the_next_days_trains(read):
    plan, _ = read(train("K1", "A 23:50, B 23:59 00:02, C 00:12"), train("K3", "B 00:03, C 00:13"))
    assert path_of(plan, "K1") == "A 23:50, B 24:02, C 24:12"
    assert [(clash.place, clash.seconds, clash.day_count) for clash in clashes(plan)] == [("B–C", 120, 1)]


def test_a_skipped_station_gets_its_time_by_distance(read):
    plan, items = read(train("K1", "A 08:00, D 08:20"), line=railway(B={"licheng": 3}, C={"licheng": 15}))
    assert path_of(plan, "K1") == "A 08:00, B 08:02, C 08:10, D 08:20"
    assert items == {"estimated_times": ["K1 at 2 of 4"]}


def test_each_direction_passes_its_own_stations(read):
    line = railway(B={"direction": 1}, C={"direction": 2})
    trains = train("down", "A 08:00, C 08:15, D 08:30"), train("up", "D 08:00, A 08:30")
    plan, items = read(*trains, line=line, settings={"tracks": 1})
    assert path_of(plan, "down") == "A 08:00, B 08:10, D 08:30"
    assert path_of(plan, "up") == "D 08:00, C 08:10, A 08:30"
    assert items["rows_against_direction"] == ["down at C"] and not clashes(plan)


@pytest.mark.parametrize(
    ("middle", "paths"),
    [
        ("X 08:15, C 08:20, D 08:30", ["ABCDE"]),
        ("X 08:20, D 08:30", ["AB", "DE"]),
        ("X 08:12 08:18, C 08:20, D 08:30", ["AB", "CDE"]),
        ("X 08:12, Y 08:13, Z 08:14, W 08:15, C 08:20, D 08:30", ["AB", "CDE"]),
        ("X 08:12, B 08:15, C 08:20, D 08:30", ["AB", "BCDE"]),
    ],
)
def test_a_train_is_cut_only_where_it_leaves_the_line(read, middle, paths):
    plan, items = read(train("K1", f"A 08:00, B 08:10, {middle}, E 08:40"), line=railway("ABCDE"))
    assert ["".join(call.station for call in plan.calls(name)) for name in plan.trains] == paths
    assert "K1 at X" in items["rows_off_the_line"] and len(items.get("left_the_line", ())) == len(paths) - 1


@pytest.mark.parametrize(
    ("middle", "keys", "paths"),
    [
        ("F 08:50", {}, ["ABCDEFGH"]),
        ("G 09:00", {}, ["AB", "GH"]),
        ("G 09:00", {"config": {"max_passed_stations": 1}, "options": {"max_passed_stations": 4}}, ["ABCDEFGH"]),
        ("D 08:30, G 09:00", {"config": {"max_passed_stations": 1}}, ["ABCD", "GH"]),
        ("D soon, G 09:00", {}, ["ABCDEFGH"]),
    ],
)
def test_skipped_stations_count_towards_the_most_passed(read, middle, keys, paths):
    plan, _ = read(train("K1", f"A 08:00, B 08:10, {middle}, H 09:10"), line=railway("ABCDEFGH"), **keys)
    assert ["".join(call.station for call in plan.calls(name)) for name in plan.trains] == paths


def test_a_circuit_is_one_vehicle(read):
    trains = (
        train("K1", "A 23:50, B 00:00"),
        train("K2", "B 00:00, A 00:10, X 00:20"),
        train("K3", "X 8:50, A 9:00, B 9:10"),
    )
    circuits = [{"order": [{"checi": name} for name in ("K1", "K2", "K3")]}]
    plan, items = read(*trains, circuits=circuits, settings={"tracks": 1})
    assert items["continued_trains"] == ["K2 to K1 at B"] and items["untied_trips"] == ["K3 to K2"]
    assert [each.lag for each in plan.precedences] == [1] and [clash.accepted for clash in clashes(plan)] == [True]


def test_what_is_not_used_is_told(read):
    plan, _ = read(train("K1", "A 08:00, B 08:10"), line=railway() | {"rulers": [{"name": "fast"}]})
    assert "Did not use the diagram's rulers (standard running times)" in plan.notes


def test_yards_belong_to_their_station(read):
    plan, _ = read(train("K1", "A 08:00, B::north 08:10, B::south 08:14, C 08:20"))
    assert [(call.station, call.departure - call.arrival) for call in plan.calls("K1")] == [
        ("A", 0),
        ("B", 240),
        ("C", 0),
    ]


def test_railways_meet_at_stations_of_one_name(read):
    plan, _ = read(train("K1", "A 08:00, B 08:10, Y 08:30"), lines=[railway("BXY")])
    assert path_of(plan, "K1") == "A 08:00, B 08:10, X 08:20, Y 08:30"


def test_single_track_and_station_tracks_are_read(read):
    line = railway(C={"prevSingle": True, "tracks": ["1", "II"]})
    plan, _ = read(train("K1", "A 08:00, D 08:30"), train("K2", "C 08:12, B 08:22"), line=line)
    assert [each.tracks for each in plan.sections] == [2, 1, 2]
    assert [each.tracks for each in plan.stations] == [None, None, 2, None]
    assert [(clash.rule, clash.place) for clash in clashes(plan)] == [("single track", "B–C")]


def test_a_line_stays_double_track_unless_someone_says_otherwise(read):
    trains = train("K1", "A 08:00, B 08:10"), train("K2", "B 08:00, A 08:10")
    plan, _ = read(*trains)
    assert not clashes(plan) and any("--set tracks=1" in note for note in plan.notes)
    plan, _ = read(*trains, settings={"tracks": 1})
    assert len(clashes(plan)) == 1 and not any("--set tracks=1" in note for note in plan.notes)


def test_what_is_left_out_is_told(read):
    line = railway() | {"forbid": {"nodes": [{"begin": "01:00", "end": "03:00"}, {"begin": "00:00", "end": "00:00"}]}}
    plan, items = read(
        train("K1", "A 08:00, B 08:10", shown=False),
        train("copy", "A 08:00, B 08:10"),
        train("K1", "A 09:00, B soon, C 09:20"),
        train("backwards", "A 10:00, B 10:50 10:13, C 10:20"),
        train("rocket", "A 11:00, D 11:01"),
        train("elsewhere", "A 12:00, X 12:10"),
        line=line,
    )
    assert plan.trains == ("K1", "K1 (2)")
    assert items["hidden_trains"] == ["K1"] and items["duplicate_trains"] == ["copy like K1"]
    assert items["rows_without_time"] == ["K1 (2) at B"] and items["trains_off_the_line"] == ["elsewhere"]
    assert items["impossible_times"] == [
        "backwards goes from 10:50:00 to 10:13:00 at B",
        "rocket takes 60 s for the 30 km to D",
    ]
    assert any("Left out 1 closure" in note for note in plan.notes)


def test_a_diagram_of_two_days_runs_every_other_day(read):
    plan, _ = read(train("K1", "A 08:00, B 08:10"), train("K3", "A 32:00, B 32:10"), options={"period_hours": 48})
    assert plan.days == 4 and not clashes(plan)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"line": {"stations": [\n{"zhanming": "A"', "line 2: this is no valid JSON"),
        ({"trains": [train("K1", "A 08:00")]}, "'line' is missing"),
        ({"line": railway(B={"licheng": "ten"})}, "station 2: 'licheng' of B must be a number"),
        ({"line": railway(B={"direction": []})}, "'direction' of B"),
        ({"line": railway(B={"zhanming": None})}, "station 2: it has no name"),
        ({"line": railway("A")}, "no railway has two stations"),
        ({"line": railway(), "trains": [{"checi": "K1", "timetable": [3]}]}, "train K1: 'timetable' must be a list"),
        ({"line": railway(), "trains": [train("K1", "X 08:00, Y 08:10")]}, "no train is left to read. Left out 2 rows"),
        ({"line": railway(), "options": {"period_hours": 30}}, "repeats after 30 hours"),
    ],
)
def test_a_broken_diagram_is_refused(tmp_path, content, message):
    (tmp_path / "d.json").write_text(content if isinstance(content, str) else json.dumps(content))
    with pytest.raises(takt.InputError, match=message):
        read_plan(tmp_path / "d.json")


@pytest.mark.parametrize("name", ["dacheng_single_20190125.json", "qetrc_sample.pyetgr"])
def test_a_real_single_track_line_has_no_conflict(shared, name):
    plan = read_plan(shared / "data/qetrc" / name, settings={"tracks": 1})
    assert len(plan.trains) == 14 and not clashes(plan)


def test_a_real_main_line_has_conflicts_only_in_its_two_junctions(shared):
    plan = read_plan(shared / "data/qetrc/jinghu_xuzhou_shanghai_20190105.json")
    assert len({name.partition(" part ")[0] for name in plan.trains}) > 500
    assert {name for clash in clashes(plan) for name in clash.stations} <= {
        "蚌埠",
        "蚌埠东",
        "南京",
        "兴卫村",
        "南京东客场",
    }

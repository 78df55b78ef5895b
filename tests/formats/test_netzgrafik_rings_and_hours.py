"""Closed rings and time categories of a Netzgrafik-Editor file."""

import json

import pytest
from netzgrafik_files import three_stations

import takt

STATIONS = ["Ash", "Birch", "Cedar"]


def closed_ring(path, *, passes=(), **options):
    sketch = three_stations()
    times = [
        5,
        20,
        20 + 2 * ("Birch" not in passes),
        40,
        40 + 2 * ("Cedar" not in passes),
        65 - 2 * ("Ash" not in passes),
    ]
    sketch.train("S 1", [*STATIONS, "Ash"], times, passes=passes, **options)
    first, last = (port["id"] for port in sketch.nodes["Ash"]["ports"])
    closing = {"id": 99, "port1Id": first, "port2Id": last, "isNonStopTransit": "Ash" in passes}
    sketch.nodes["Ash"]["transitions"].append(closing)
    return sketch.write(path)


@pytest.mark.parametrize(
    ("options", "cut", "bounds"),
    [({}, "Ash", (1, 4)), ({"passes": ["Ash"]}, "Birch", (1, 4)), ({"one_way": True, "every": 30}, "Ash", (1, 4))],
)
def test_a_closed_ring_runs_on_in_each_direction(tmp_path, options, cut, bounds):
    network = takt.read(closed_ring(tmp_path / "ring.json", **options))
    onward = {(arc.tail, arc.head, arc.lower, arc.upper) for arc in network.arcs.values() if arc.type == "turnaround"}
    ways = ">" if options.get("one_way") else "><"
    assert onward == {(f"S1{way}.{cut}#2.arr", f"S1{way}.{cut}.dep", *bounds) for way in ways}
    assert takt.check(network).status == "valid"
    later = {name: (time + (3 if ">" in name else -3)) % network.period for name, time in network.timetable.items()}
    takt.write_timetable(later, tmp_path / "new.json", network=network)
    assert takt.read(tmp_path / "new.json").timetable == later


def test_a_ring_that_never_stops_has_no_time_to_spare(tmp_path):
    with pytest.warns(UserWarning, match="closed ring without a stop"):
        network = takt.read(closed_ring(tmp_path / "ring.json", passes=STATIONS))
    assert {(arc.lower, arc.upper) for arc in network.arcs.values() if arc.type == "turnaround"} == {(0, 0)}
    assert takt.check(network).status == "valid"


@pytest.fixture
def peak(tmp_path):
    """RE2 runs from 6:00 to 8:00 on working days, at the same minutes as S1."""
    sketch = three_stations()
    sections = [sketch.train(name, STATIONS, [5, 15, 16, 30]) for name in ("S 1", "RE 2")]
    sketch.connect("Birch", sections[0][0], sections[1][1])
    sketch.trainruns[1]["trainrunTimeCategoryId"] = 1
    content = sketch.content()
    content["metadata"]["trainrunTimeCategories"][1] |= {"shortName": "HVZ", "name": "Peak", "weekday": [1, 2, 3, 4, 5]}
    (tmp_path / "peak.json").write_text(json.dumps(content))
    return tmp_path / "peak.json"


@pytest.mark.parametrize(
    ("settings", "runs", "note"),
    [
        ({}, True, "RE2 has the time category HVZ, and counts as always running"),
        ({"time_of_day": "8:00", "weekday": "Fri"}, True, "every train of the drawing still runs"),
        ({"time_of_day": "8:01"}, False, "with time_of_day = 8:01, RE2 is left out"),
        ({"weekday": "saturday"}, False, "RE2 is left out"),
        ({"leave_out": "hvz"}, False, "RE2 is left out"),
    ],
)
def test_a_peak_hour_train_can_be_left_out(peak, settings, runs, note):
    with pytest.warns(UserWarning) as heard:
        network = takt.read(peak, settings=settings)
    assert [note in str(each.message) for each in heard] == [True]
    assert ("RE2>.Ash.dep" in network.events) == runs == (takt.check(network).status == "invalid")


@pytest.mark.filterwarnings("ignore")
def test_a_train_that_is_left_out_keeps_its_times_in_the_drawing(peak, tmp_path):
    network, whole = takt.read(peak, settings={"leave_out": "Peak"}), takt.read(peak).timetable
    later = {name: (time + (3 if ">" in name else -3)) % 60 for name, time in network.timetable.items()}
    takt.write_timetable(later, new := tmp_path / "new.json", network=network)
    assert takt.read(new).timetable == whole | later and takt.read_timetable(new, network=network) == later


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"leave_out": "HVY"}, "no time category 'HVY'; did you mean 'HVZ'"),
        ({"leave_out": "7/24, HVZ"}, "no train of the drawing is left"),
        ({"weekday": "someday"}, "is no day of the week"),
        ({"time_of_day": "noon"}, "is no time of day"),
    ],
)
def test_a_wrong_choice_of_trains_is_named(peak, settings, words):
    with pytest.raises(takt.InputError, match=words):
        takt.read(peak, settings=settings)

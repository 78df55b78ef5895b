"""Reading drawings, and writing new times into them."""

import json
from collections import Counter
from itertools import accumulate
from random import Random

import pytest
from netzgrafik_files import Sketch, random_sketch, three_stations, without

import takt

pytestmark = pytest.mark.filterwarnings("ignore:.*cannot share")

STATIONS = ["Ash", "Birch", "Cedar"]
TIME_KEYS = ("time", "consecutiveTime", "frequencyId", "sourceSymmetry", "targetSymmetry", "backwardTravelTime")
EVENTS = ("sourceDeparture", "targetArrival", "targetDeparture", "sourceArrival")


@pytest.fixture
def read(tmp_path):
    return lambda sketch, old=False, **settings: takt.read(
        sketch.write(tmp_path / "net.json", old=old), settings=settings
    )


def broken_rules(network):
    return Counter(network.arcs[each.arcs[0]].rule for each in takt.check(network).violations)


def in_seconds(network, times):
    return {
        name: time * 60 // network.steps_per_minute for name, time in times.items() if name.endswith((".arr", ".dep"))
    }


def test_sections_may_point_either_way_and_files_may_be_old(read):
    networks = []
    for flipped, old in [((), False), ((1,), False), ((), True)]:
        sketch = three_stations()
        sketch.train("RE 1", STATIONS, [5, 75, 77, 90.5], every=30, flipped=flipped)
        networks.append(read(sketch, old))
    first, *others = networks
    assert (first.steps_per_minute, first.arcs["run.RE1<.Birch-Ash"].lower) == (2, 140)
    assert all(dict(each.arcs) == dict(first.arcs) and each.timetable == first.timetable for each in others)
    assert not broken_rules(first)


@pytest.mark.parametrize(("offset", "broken"), [(0, {"headway": 4}), (60, {})])
def test_two_hourly_trains_meet_only_in_the_same_hour(read, offset, broken):
    sketch = three_stations()
    sketch.train("IC 1", STATIONS, [5, 15, 17, 30], every=120)
    sketch.train("IC 2", STATIONS, [5, 15, 17, 30], every=120, offset=offset)
    assert broken_rules(read(sketch)) == broken


@pytest.mark.parametrize(
    ("leaves", "settings", "broken"),
    [(17, {}, 2), (18, {}, 0), (30, {}, 0), (31, {}, 2), (31, {"max_transfer": 16}, 0)],
)
def test_a_connection_holds_both_ways(read, leaves, settings, broken):
    sketch = three_stations()
    sketch.connect(
        "Birch", *sketch.train("S 1", STATIONS[:2], [5, 15]), *sketch.train("S 2", STATIONS[1:], [leaves, 40])
    )
    assert broken_rules(read(sketch, **settings))["connection"] == broken


def test_a_short_stop_is_one_violation_in_minutes(read):
    sketch = three_stations(dwell=2)
    sketch.train("RE 1", STATIONS, [5, 15, 16.5, 30], one_way=True)
    (violation,) = takt.check(read(sketch)).violations
    assert "to RE1 dep Birch at minute 16:30 is 1:30 min, but must be 2 to 5" in violation.message


@pytest.mark.parametrize(("locks", "status"), [("fixed", "unresolvable"), ("soft", "conflicts"), ("no", "feasible")])
def test_locks(read, locks, status):
    sketch = three_stations()
    for number in (1, 2):
        sketch.train(f"S {number}", STATIONS[:2], [number, 10 + number])[0]["sourceDeparture"]["lock"] = True
    assert takt.extract_conflicts(read(sketch, locks=locks), jobs=1).status == status


def test_a_rail_file_adds_what_the_drawing_cannot_say(read, tmp_path):
    sketch = three_stations()
    sketch.train("S 1", STATIONS, [25, 35, 36, 50])
    assert not broken_rules(read(sketch))
    (tmp_path / "more.rail").write_text("[railway]\ndrawing = net.json\n[sections]\nfrom; to; tracks\nASH; Birch; 1\n")
    assert broken_rules(takt.read(tmp_path / "more.rail")) == {"single track": 1}


@pytest.mark.parametrize(("every", "broken"), [(30, {}), (20, {"single track": 1})])
def test_a_train_that_reverses_meets_only_the_next_one(read, every, broken):
    sketch = three_stations()
    sketch.train("S 1", ["Ash", "Birch", "Ash"], [0, 9, 10, 19], every=every, one_way=True)
    assert broken_rules(read(sketch, tracks=1, opposing_gap=180)) == broken


@pytest.mark.parametrize("form", ["empty", "absent", "zeros"])
@pytest.mark.parametrize("stations", ["Ash Birch Cedar Dale", "Ash Birch Cedar Ash", "Birch Ash Birch Cedar"])
@pytest.mark.parametrize("order", [(0, 1, 2), (0, 2, 1)])
def test_a_drawing_without_ports_is_joined_as_in_the_editor(read, form, stations, order):
    sketch, stations = three_stations(), stations.split()
    sketch.node("Dale", 900, 700)
    sketch.train("IC 1", stations, [41, 58, 58, 69, 73, 80], every=120, passes=stations[1:2])
    whole = read(sketch)
    if stations[0] not in stations[1:]:
        sketch.sections = [sketch.sections[number] for number in order]
    sketch.drop_ports(form)
    joined = read(sketch)
    assert dict(joined.arcs) == dict(whole.arcs) and joined.timetable == whole.timetable


def test_without_ports_a_stop_stays_one(read):
    sketch = three_stations(dwell=0)
    sketch.train("S 1", STATIONS, [5, 15, 18, 30])
    assert read(sketch).arcs["stop.S1>.Birch"].lower == 0
    sketch.drop_ports("empty")
    assert read(sketch).arcs["stop.S1>.Birch"].lower == 1


def test_a_node_without_stop_times_has_the_editors(read):
    sketch = three_stations()
    sketch.train("IC 1", STATIONS, [5, 15, 18, 30])
    sketch.nodes["Birch"]["trainrunCategoryHaltezeiten"] = None
    assert read(sketch).arcs["stop.IC1>.Birch"].lower == 2


def test_hundredths_that_add_up_break_nothing(read):
    random = Random(0)
    for _ in range(40):
        start, first, dwell, second, change = (random.randrange(100, 900) / 100 for _ in range(5))
        sketch = three_stations(dwell=dwell, connection=change)
        times = list(accumulate([start, first, dwell, second]))
        sections = sketch.train("S 1", STATIONS, times)
        sketch.connect("Cedar", sections[1], *sketch.train("RE 2", ["Cedar", "Ash"], [times[-1] + change, 55]))
        assert not broken_rules(read(sketch)), times
    sections[0]["travelTime"]["time"] += 0.05
    assert broken_rules(read(sketch)) == {"run": 1}


@pytest.mark.parametrize(
    ("first", "last", "leads"),
    [
        ((500, -90), (500, 90), ">"),
        ((500, 90), (500, -90), "<"),
        ((500, 0), (-500, 0), "<"),
        ((0, 500), (-500, 0), ">"),
    ],
)
def test_the_first_port_leads_a_two_hourly_ring(read, first, last, leads):
    sketch = Sketch()
    for name, place in zip(STATIONS, [(0, 0), first, last], strict=True):
        sketch.node(name, *place)
    sketch.train("IC 1", [*STATIONS, "Ash"], [8, 18, 20, 30, 32, 42], every=120)
    times = read(sketch).timetable
    assert (times["IC1>.Ash.dep"], times["IC1<.Ash.dep"]) == ((8, 78) if leads == ">" else (68, 18))


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(("unlocked", "reserve"), [("Ash", 2), ("Cedar", 0)])
def test_the_left_lock_holds_from_stop_to_stop(read, way, unlocked, reserve):
    sketch = three_stations()
    sections = sketch.train("IC 1", STATIONS[::way], [5, 15, 15, 30], passes=["Birch"])[::way]
    for key in ("travelTime", "backwardTravelTime"):
        sections[unlocked == "Cedar"][key]["lock"] = False
    assert sum(arc.upper - arc.lower for arc in read(sketch).arcs.values() if arc.type == "run") == 2 * reserve


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda sketch: sketch.nodes["Birch"]["transitions"].clear(), "no transition at Birch"),
        (lambda sketch: sketch.nodes["Birch"].update(symmetryAxis=58), "not use the symmetry minute of Birch"),
        (lambda sketch: sketch.sections[0].update(numberOfStops=2), "the unnamed stops on 1 section"),
        (lambda sketch: sketch.sections[0].update(targetNodeId=0), "to itself are left out: 0"),
        (lambda sketch: sketch.trainruns[0].update(trainrunTimeCategoryId=1), "S1 has the time category 7/24"),
        (lambda sketch: sketch.trainruns[0].update(direction="up"), "direction of S1 is neither"),
        (lambda sketch: sketch.nodes["Ash"]["connections"].append({"id": 4, "port1Id": 0, "port2Id": 9}), "4 at Ash"),
    ],
)
def test_what_is_not_used_gets_a_note(read, recwarn, change, words):
    sketch = three_stations()
    sketch.train("S 1", STATIONS, [5, 15, 16, 30])
    sketch.sections[1]["numberOfStops"] = "0"
    read(sketch)
    assert not recwarn.list
    change(sketch)
    read(sketch)
    assert [words in str(each.message) for each in recwarn.list] == [True]


@pytest.mark.parametrize("is_foreign", [False, True])
def test_written_times_are_read_back_and_all_else_stays(tmp_path, is_foreign):
    """Slots at random minutes move every train."""
    written = 0
    for seed in range(30 if is_foreign else 60):
        random = Random(seed)
        path = random_sketch(random, is_foreign).write(tmp_path / "net.json", old=seed % 5 == 0)
        starts = {each.line[:-1]: each for each in takt.read(path).events.values() if each.kind == "dep"}
        slots = "".join(f"{each.line}; {each.station}; {random.randrange(120)}\n" for each in starts.values())
        sidecar = f"[railway]\ndrawing = net.json\nlocks = no\n[slots]\nline; station; earliest\n{slots}"
        (tmp_path / "slots.rail").write_text(sidecar)
        network = takt.read(tmp_path / "slots.rail")
        if timetable := takt.solve(network, jobs=1, seed=seed).timetable:
            takt.write_timetable(timetable, tmp_path / "new.json", network=network)
            again = takt.read(tmp_path / "new.json", settings={"locks": "no"})
            assert in_seconds(again, again.timetable) == in_seconds(network, timetable), seed
            assert not broken_rules(again), seed
            before, after = (json.loads(each.read_text()) for each in (path, tmp_path / "new.json"))
            assert without(after, TIME_KEYS) == without(before, TIME_KEYS), seed
            written += after != before
    assert written > (12 if is_foreign else 30)


@pytest.mark.parametrize("job", ["solve", "resolve", "optimize"])
def test_a_search_mends_the_drawing_and_keeps_close(root, command, tmp_path, job):
    drawing = root / "data/junction.json"
    assert "6 violations" in command("check", drawing, status=1).output
    command(job, drawing, "-o", "new.json", "--keep-close", "--jobs", 1, "--time-limit", 600)
    command("check", "new.json")
    before, after = (json.loads(path.read_text())["trainrunSections"] for path in (drawing, tmp_path / "new.json"))
    shifts = [
        (new[key]["time"] - old[key]["time"]) % 60 for old, new in zip(before, after, strict=True) for key in EVENTS
    ]
    assert before[0]["sourceDeparture"]["lock"] and not shifts[0]
    assert job == "optimize" or max(min(shift, 60 - shift) for shift in shifts) <= 5


def test_no_time_moves_further_than_allowed(root):
    network = takt.read(root / "data/junction.json", settings={"max_shift": 5})
    times = takt.solve(network, jobs=1).timetable
    shifts = [(times[name] - network.timetable[name] + 5) % each.period for name, each in network.events.items()]
    assert max(shifts) <= 10
    assert takt.solve(takt.read(root / "data/junction.json", settings={"max_shift": 1}), jobs=1).status == "infeasible"


def test_the_drawing_is_not_overwritten(command, tmp_path):
    sketch = three_stations()
    sketch.train("S 1", STATIONS[:2], [5, 15])
    text = sketch.write(tmp_path / "net.json").read_text()
    command("solve", "net.json", "-o", "net.json", status=2)
    command("solve", "net.json", "--json", "net.json", status=2)
    assert (tmp_path / "net.json").read_text() == text


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda content: content["trainrunSections"][1].update(targetNodeId=9), "section 1: its targetNodeId is 9"),
        (
            lambda content: content["trainrunSections"][0]["travelTime"].update(time="ten"),
            "section 0.*must be a number",
        ),
        (lambda content: content["nodes"][1].update(id=0), "node 0: its id is repeated"),
        (lambda content: content.pop("metadata"), "'metadata' is missing"),
    ],
)
def test_a_fault_names_its_item(tmp_path, change, words):
    sketch = three_stations()
    sketch.train("S 1", STATIONS, [5, 15, 16, 30])
    change(content := sketch.content())
    (tmp_path / "net.json").write_text(json.dumps(content))
    with pytest.raises(takt.InputError, match=words):
        takt.read(tmp_path / "net.json")


def test_hours_are_counted_as_the_editor_stored_them(shared):
    path = shared / "data/netzgrafik/netzgrafik_demo_standalone_github.json"
    content, network = json.loads(path.read_text(encoding="utf-8")), takt.read(path)
    sections = {f"section {each['id']}": each for each in content["trainrunSections"]}
    runs = [arc for arc in network.arcs.values() if arc.type == "run" and network.events[arc.tail].kind == "dep"]
    for arc in runs:
        section, period = sections[arc.source.partition(", ")[2]], network.events[arc.tail].period
        stored = {section[key]["consecutiveTime"] % period for key in ("sourceDeparture", "targetDeparture")}
        assert network.timetable[arc.tail] in stored, arc
    assert len(runs) == 2 * len(sections)


def test_the_swiss_network_goes_to_a_report_in_one_command(shared, command, tmp_path):
    command(
        "report", shared / "data/netzgrafik/netzgrafik_demo_standalone_github.json", "-o", "swiss.html", "--jobs", 1
    )
    assert "would come too close at Zürich" in (tmp_path / "swiss.html").read_text(encoding="utf-8")

"""Halts, crossings, closures and station tracks: one second either side of each border, and cleared by each search."""

import json
import re
from collections import defaultdict
from xml.etree import ElementTree

import numpy as np
import pytest
from random_plans import clock

import takt
from takt.model.railway.freedom import Freedom
from takt.planning.aperiodic.annealing.annealer import PlanAnnealer
from takt.planning.aperiodic.exact import minimal_infeasible_subset
from takt.planning.aperiodic.problem import PlanOptions, PlanProblem, full_scope

HEADERS = {
    "stations": "id; kind; tracks; track_gap; new_stops; reception; expedition",
    "sections": "from; to; tracks; headway; opposing_gap; passing_gap",
    "headways": "from; to; leader; follower; headway",
    "trains": "id; type; braking; starting",
    "calls": "train; station; arrival; departure; track; min_run; min_dwell",
    "closures": "station; from; to; start; end",
}
UP, DOWN = ("Ash", "Birch", "Cedar"), ("Cedar", "Birch", "Ash")
EIGHT = 8 * 3600


def through(train, way, arrival, departure, track="", min_dwell=""):
    """At Birch, so many seconds after eight; each section takes ten minutes."""
    first, arrives, leaves, last = (
        clock(EIGHT + each) for each in (arrival - 600, arrival, departure, departure + 600)
    )
    return [
        f"{train}; {way[0]}; {first}",
        f"{train}; Birch; {arrives}; {leaves}; {track}; ; {min_dwell}",
        f"{train}; {way[2]}; {last}",
    ]


def line(*trains, birch="", section="2; 60; 0", **tables):
    return {
        "stations": ["Ash", f"Birch; {birch}", "Cedar"],
        "sections": [f"Ash; Birch; {section}", f"Birch; Cedar; {section}"],
        "trains": [f"{name}; {kind}" for name, kind in (("A", "slow"), ("B", "fast"), ("C", ""))][: len(trains)],
        "calls": [row for train in trains for row in train],
    } | tables


def text_of(tables):
    return {name: "\n".join([HEADERS[name], *rows]) for name, rows in tables.items()}


SINGLE, RECEPTION, EXPEDITION = "1; 60; 0", "; ; ; ; 120", "; ; ; ; ; 120"
POSSESSION, CLOSED = ["; Birch; Ash; 8:00; 9:00"], ["Birch; ; ; 8:00; 9:00"]
# The rule, its place, and the draft that is `s` seconds short.
CASES = {
    "following through a halt": (
        "no passing",
        "Birch",
        lambda s: line(through("A", UP, 0, 120), through("B", UP, 121 - s, 240), birch="halt"),
    ),
    "meeting at a junction": (
        "no passing",
        "Birch",
        lambda s: line(
            through("A", UP, 0, 0),
            through("B", DOWN, 1 - s, 1 - s),
            birch="junction",
            sections=["Ash; Birch; 1; 60; 0", "Birch; Cedar; 2"],
        ),
    ),
    "reception at a crossing": (
        "reception",
        "Birch",
        lambda s: line(through("A", UP, 0, 300), through("B", DOWN, 120 - s, 300), birch=RECEPTION, section=SINGLE),
    ),
    "expedition at a crossing": (
        "expedition",
        "Birch",
        lambda s: line(through("A", UP, 0, 300), through("B", DOWN, 0, 420 - s), birch=EXPEDITION, section=SINGLE),
    ),
    "reception at an overtaking": (
        "reception",
        "Birch",
        lambda s: line(through("A", UP, 0, 600), through("B", UP, 120 - s, 120 - s), birch=RECEPTION),
    ),
    "expedition at an overtaking": (
        "expedition",
        "Birch",
        lambda s: line(through("A", UP, 0, 420 - s), through("B", UP, 300, 300), birch=EXPEDITION),
    ),
    "a fast train behind a slow one": (
        "headway",
        "Ash–Birch",
        lambda s: line(
            through("A", UP, 0, 0), through("B", UP, 300 - s, 300 - s), headways=["Ash; Birch; slow; fast; 300"]
        ),
    ),
    "a slow train behind a fast one": (
        "headway",
        "Ash–Birch",
        lambda s: line(
            through("A", UP, 90 - s, 90 - s),
            through("B", UP, 0, 0),
            headways=["Ash; Birch; slow; fast; 300", "Ash; Birch; fast; slow; 90"],
        ),
    ),
    "reoccupation after a train that stops": (
        "single track",
        "Ash–Birch",
        lambda s: line(through("A", UP, 0, 60), through("B", DOWN, -300, 90 - s), section="1; 60; 90; 30"),
    ),
    "reoccupation after a train that passes": (
        "single track",
        "Ash–Birch",
        lambda s: line(through("A", UP, 0, 0), through("B", DOWN, -300, 30 - s), section="1; 60; 90; 30"),
    ),
    "leaving before a possession": (
        "possession",
        "Ash–Birch",
        lambda s: line(through("A", UP, s, s), closures=POSSESSION),
    ),
    "entering after a possession": (
        "possession",
        "Birch–Ash",
        lambda s: line(through("A", DOWN, 3600 - s, 3600 - s), closures=POSSESSION),
    ),
    "leaving before closing time": (
        "closing time",
        "Birch",
        lambda s: line(through("A", UP, -60, s), closures=CLOSED),
    ),
    "arriving after closing time": (
        "closing time",
        "Birch",
        lambda s: line(through("A", UP, 3600 - s, 3700), closures=CLOSED),
    ),
    "passing a closed station": (
        "closing time",
        "Birch",
        lambda s: line(through("A", UP, 1800, 1800 + s, min_dwell=0), closures=CLOSED),
    ),
    "one fixed track": (
        "same track",
        "Birch",
        lambda s: line(through("A", UP, 0, 60, "2"), through("B", DOWN, 150 - s, 300, "2"), birch="; 3; 90"),
    ),
}


@pytest.fixture
def read(draft_file):
    return lambda tables, **more: takt.read_plan(draft_file(**text_of(tables) | more))


@pytest.fixture
def every_case(read):
    """Each on a line of its own, one second short."""
    tables = defaultdict(list)
    for number, (_, _, case) in enumerate(CASES.values()):
        for name, rows in case(1).items():
            tables[name] += [re.sub(r"\b(Ash|Birch|Cedar|A|B)\b", rf"\g<1>{number}", row) for row in rows]
    return read(tables)


def found(plan):
    clashes = takt.check_plan(plan).violations
    return [(each.rule, set(each.stations), each.seconds) for each in clashes]


def tracks_at_birch(plan, path):
    plan.write(path, assign_tracks=True)
    calls = takt.read_plan(path).tables["calls"]
    return [track for at, track in zip(calls["station"], calls["assigned_track"], strict=True) if at == "Birch"]


@pytest.mark.parametrize("short", [0, 1])
@pytest.mark.parametrize("name", CASES)
def test_a_rule_holds_to_the_second(read, name, short):
    rule, place, case = CASES[name]
    assert found(read(case(short))) == [(rule, set(place.split("–")), 1)] * short


@pytest.mark.parametrize(
    ("tables", "rule", "seconds"),
    [
        (
            line(
                through("A", UP, 0, 0), through("B", UP, 10, 10), headways=["; ; slow; fast; 300", "; ; fast; slow; 90"]
            ),
            "headway",
            10 + 90,
        ),
        (
            line(through("A", DOWN, -60, 0), through("B", UP, 610, 610), section="1; 60; 90; 30"),
            "single track",
            610 + 30,
        ),
    ],
)
def test_a_shortfall_is_that_of_the_nearer_order_with_its_own_gap(read, tables, rule, seconds):
    """A enters the section first, but it would take less to let B go first."""
    assert (rule, {"Ash", "Birch"}, seconds) in found(read(tables))


@pytest.mark.parametrize("short", [0, 1])
def test_a_gap_holds_long_after_the_first_train_has_left_the_section(read, short):
    following = through("A", UP, 0, 0), through("B", UP, 1800 - short, 1800 - short)
    by_type = line(*following, headways=["Ash; Birch; slow; fast; 1800"])
    assert found(read(by_type)) == [("headway", {"Ash", "Birch"}, 1)] * short
    opposing = through("A", UP, 0, 0), through("B", DOWN, 0, 1800 - short)
    after_passing = line(*opposing, sections=["Ash; Birch; 1; 60; 0; 1800", "Birch; Cedar; 2"])
    assert found(read(after_passing)) == [("single track", {"Ash", "Birch"}, 1)] * short


def test_both_methods_clear_every_rule_at_the_same_cost(every_case):
    search, milp = (takt.deconflict(every_case, method=method, jobs=1) for method in ("search", "milp"))
    assert len(search.before.violations) == len(CASES)
    for result in (search, milp):
        assert (result.status, result.conflicts) == ("optimal", 0)
        assert takt.check_plan(result.plan, draft=every_case).status == "valid"
    assert search.deviation == milp.deviation <= 3 * len(CASES)


def test_the_annealer_clears_every_rule(every_case):
    """The method `search` proves so small a draft before it would anneal."""
    problem = PlanProblem(every_case, Freedom(), PlanOptions())
    times = PlanAnnealer(problem, np.random.default_rng(0)).batch(full_scope(problem), every_case.times, 1)
    verdict = takt.check_plan(every_case.retimed(times), draft=every_case)
    assert verdict.status == "valid" and verdict.deviation <= 3 * len(CASES)


@pytest.mark.parametrize(
    "tables",
    [
        line(through("A", UP, 0, 120), through("B", DOWN, 0, 120), birch="halt"),
        line(through("A", UP, 0, 120), through("B", DOWN, 0, 120), birch="; ; ; ; 120; 120"),
        line(through("A", UP, 0, 120), through("B", UP, 60, 180), birch="; ; ; ; 120; 120"),
        line(through("A", UP, 0, 120, "1"), through("B", DOWN, 0, 120, "2")),
    ],
    ids=["a halt on double track", "no crossing on double track", "no overtaking", "two fixed tracks"],
)
def test_where_a_rule_does_not_apply(read, tables):
    assert not found(read(tables))


def technical_stop(before, after, kind=""):
    """A has to let B by at Birch. Its ends are fixed, with so many seconds to spare."""
    calls = [
        f"A; Ash; {clock(EIGHT - 600 - before)}; ; ; ; ; yes",
        "A; Birch; 8:00; ; ; 600; 0",
        f"A; Cedar; {clock(EIGHT + 600 + after)}; ; ; 600; ; yes",
        "B; Cedar; 7:50; ; ; ; ; yes",
        "B; Birch; 8:00; ; ; ; ; yes",
        "B; Ash; 8:10; ; ; ; ; yes",
    ]
    tables = line(birch=f"{kind}; ; ; yes", section="1; 60; 60", trains=["A; ; 30; 45", "B"])
    return tables, "\n".join([f"{HEADERS['calls']}; fixed", *calls])


@pytest.mark.parametrize(
    ("method", "before", "after", "kind", "left"),
    [
        ("search", 90, 105, "", 0),
        ("search", 89, 105, "", 1),
        ("milp", 90, 105, "", 0),
        ("milp", 90, 104, "", 1),
        ("milp", 90, 105, "halt", 120),
    ],
)
def test_a_technical_stop_costs_braking_and_starting_and_needs_a_station(read, method, before, after, kind, left):
    tables, calls = technical_stop(before, after, kind)
    result = takt.deconflict(read(tables, calls=calls), method=method, jobs=1)
    assert result.conflicts == left


@pytest.mark.parametrize("short", [0, 1])
@pytest.mark.parametrize("end", [0, 1])
def test_the_check_counts_braking_and_starting(read, end, short):
    tables, calls = technical_stop(90, 105)
    draft = read(tables, calls=calls)
    times = draft.times.copy()
    times[2:4] += -60, 60
    times[2 + end] += short if end else -short
    assert takt.check_plan(draft.retimed(times), draft=draft).wrong_moves == (
        (f"A at {UP[end]} runs on too fast.",) * short
    )


@pytest.mark.parametrize(
    ("passes", "days", "expected"),
    [
        ("23:30", "0100", (1,)),
        ("0:30", "0100", (2,)),
        ("24:30", "0100", (1,)),
        ("0:30", "0001", ()),
        ("0:30", "", (0, 1, 2, 3)),
        ("47:30", "", (0, 1, 2, 3)),
    ],
)
def test_a_closure_over_midnight_belongs_to_the_day_on_which_it_starts(draft_file, passes, days, expected):
    calls = f"A; Ash; {passes}", f"A; Birch; {passes[:-2]}40"
    closures = f"from; to; start; end; days\nAsh; Birch; 23:00; 1:00; {days}"
    verdict = takt.check_plan(takt.read_plan(draft_file(*calls, trains="id; days\nA; 1111", closures=closures)))
    assert tuple(day for each in verdict.violations for day in each.days) == expected


def test_a_closure_is_a_conflict_of_one_train(draft_file, command, tmp_path):
    trains = through("A", UP, 300, 300), through("B", UP, 330, 330), through("C", DOWN, 7200, 7200)
    path = draft_file(**text_of(line(*trains, closures=["; Ash; Birch; 8:00; 8:30"])))
    listed = json.loads(command("check", path, "--json", "-", status=1).stdout)["violations"]
    assert [each["trains"] for each in listed if each["rule"] == "possession"] == [["A"], ["B"]]
    result = takt.extract_train_conflicts(takt.read_plan(path), 2, explain=True)
    assert [(each.trains, each.least_threshold) for each in result.conflicts] == [(("B",), 5.5), (("A",), 5)]
    assert "A is on Ash–Birch while that is closed, by 5 min" in result.conflicts[1].explain()
    assert "closed" in ElementTree.fromstring(result.conflicts[0].picture()).itertext()


@pytest.mark.parametrize("culprit", range(3))
def test_shrinking_can_end_with_one_item(culprit):
    assert minimal_infeasible_subset(range(3), lambda items: culprit not in items) == [culprit]


def test_tracks_are_assigned_round_a_fixed_one(read, tmp_path):
    """First come, first served would put A on 1, and leave none for B."""
    trains = through("A", UP, 0, 300), through("B", DOWN, 200, 600), through("C", UP, 500, 900, "2")
    plan = read(line(*trains, birch="; 2; 60"))
    assert takt.check_plan(plan).status == "valid"
    assert tracks_at_birch(plan, tmp_path / "out.rail") == ["2", "1", "2"]


@pytest.mark.parametrize("short", [0, 1])
def test_a_train_between_two_fixed_tracks_may_find_none(read, tmp_path, short):
    trains = through("A", UP, 0, 300, "1"), through("B", DOWN, 200, 600), through("C", UP, 660 - short, 900, "2")
    verdict = takt.check_plan(plan := read(line(*trains, birch="; 2; 60")))
    assert not verdict.violations and verdict.status == ("valid", "invalid")[short]
    assert verdict.trackless == ("No track was found for B at Birch.",) * short
    assert tracks_at_birch(plan, tmp_path / "out.rail") == ["1", "" if short else "2", "2"]


def test_a_track_for_the_trackless_train_lets_deconflicting_make_room(read):
    trains = through("A", UP, 0, 300, "1"), through("B", DOWN, 200, 600, "2"), through("C", UP, 659, 900, "2")
    result = takt.deconflict(read(line(*trains, birch="; 2; 60")), jobs=1)
    assert (result.before.status, result.after.status) == ("invalid", "valid")


def test_trains_on_different_days_share_a_track(read, tmp_path):
    tables = line(through("A", UP, 0, 300, "north"), through("B", UP, 0, 300), birch="; 1")
    plan = read(tables, trains="id; days\nA; 10\nB; 01")
    assert tracks_at_birch(plan, tmp_path / "out.rail") == ["north", "north"]


def test_the_command_assigns_tracks_and_later_times_renew_them(draft_file, command, tmp_path):
    trains = through("A", UP, 0, 300), through("B", DOWN, 300, 600), through("C", UP, 3600, 3700)
    path = draft_file(**text_of(line(*trains, birch="; 2; 60")))
    command("deconflict", path, "--assign-tracks", "--jobs", 1, "-o", "plan.rail")
    plan = takt.read_plan(tmp_path / "plan.rail")
    assert list(plan.tables["calls"]["assigned_track"][1::3]) == ["1", "2", "1"] and not plan.notes
    plan.retimed(plan.times + 3600 * (plan.train_of_event == 1)).write(tmp_path / "later.rail")
    assert list(takt.read_plan(tmp_path / "later.rail").tables["calls"]["assigned_track"][1::3]) == ["1", "1", "1"]


def test_every_rule_is_written_and_read_again(every_case, tmp_path):
    every_case.write(tmp_path / "out.rail")
    again = takt.read_plan(tmp_path / "out.rail")
    assert takt.check_plan(again).to_json() == takt.check_plan(every_case).to_json()
    assert (again.closures, again.call_columns.track) == (every_case.closures, every_case.call_columns.track)


def test_a_template_never_runs_and_needs_only_least_times(read, tmp_path):
    calls = *through("A", UP, -EIGHT + 600, -EIGHT + 600), "B; Ash", "B; Birch; ; ; ; 600; 30", "B; Cedar; ; ; ; 500"
    plan = read(line(calls), trains="id; days; template\nA; 11\nB; 01; yes")
    plan.write(tmp_path / "out.rail")
    for each in (plan, takt.read_plan(tmp_path / "out.rail")):
        assert not found(each) and each.train_columns.calendar == (3, 2)
        assert [(call.arrival, call.departure) for call in each.calls("B")] == [(0, 0), (600, 630), (1130, 1130)]


@pytest.mark.parametrize(
    ("tables", "row", "words"),
    [
        ({"birch": "hault"}, "Birch; hault", "'hault' is none of station, halt and junction"),
        ({"birch": "junction"}, "A; Birch", "'A' at Birch stops, but that is a junction"),
        ({"birch": "; ; ; ; soon"}, "Birch; ;", "reception 'soon'"),
        ({"birch": "; ; ; ; ; -5"}, "Birch; ;", "expedition '-5'"),
        ({"section": "1; 60; 60; x"}, "Ash; Birch", "passing_gap 'x'"),
        ({"birch": "; 1"}, "B; Birch", "is on track 2, but that makes 1 and 2 at a station of 1"),
        ({"closures": ["; ; ; 8:00; 9:00"]}, "; ; ; 8:00", "give a station, or a section"),
        ({"closures": ["Ash; Ash; Birch; 8:00; 9:00"]}, "Ash; Ash", "not both"),
        ({"closures": ["; Ash; Cedar; 8:00; 9:00"]}, "; Ash; Cedar", "no section between Ash and Cedar"),
        ({"closures": ["Brich; ; ; 8:00; 9:00"]}, "Brich", "did you mean 'Birch'"),
        ({"closures": ["Ash; ; ; 8:00; 8:00"]}, "Ash; ;", "ends when it starts"),
        ({"closures": ["Ash; ; ; 8:00; noon"]}, "Ash; ;", "end 'noon' is no time"),
        ({"closures": ["Ash; ; ; 8:00"]}, "Ash; ;", "end has no value"),
    ],
)
def test_a_bad_value_names_its_row(draft_file, tables, row, words):
    path = draft_file(**text_of(line(through("A", UP, 0, 60, "1"), through("B", UP, 900, 960, "2"), **tables)))
    with pytest.raises(takt.InputError, match=words) as caught:
        takt.read_plan(path)
    assert path.read_text().splitlines()[caught.value.line - 1].startswith(row)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"trains": "id; template\nA\nB; perhaps"}, "template 'perhaps'"),
        ({"trains": "id; template\nA\nB; yes"}, "'B' at Birch has neither a time nor a min_run"),
        ({"trains": "id\nA\nB"}, "'B' at Ash has no time"),
    ],
)
def test_a_bad_template_is_refused(read, tables, words):
    with pytest.raises(takt.InputError, match=words):
        read(line(through("A", UP, 0, 0), ["B; Ash", "B; Birch"]), **tables)


def test_an_infrastructure_file_adds_to_the_closures(draft_file, tmp_path):
    calls = ("A; Ash; ; 8:00", "A; Birch; 8:05;", "B; Ash; ; 9:00", "B; Birch; 9:05;")
    path = draft_file(*calls, closures="from; to; start; end\nAsh; Birch; 8:00; 8:10")
    (tmp_path / "more.rail").write_text("[closures]\nfrom; to; start; end\nAsh; Birch; 9:00; 9:10\n")
    plan = takt.read_plan(path, infrastructure=tmp_path / "more.rail")
    assert [each.trains for each in takt.check_plan(plan).violations] == [("A",), ("B",)]

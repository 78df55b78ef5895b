"""Each rule at its border, and what the arcs tell of their origin."""

from dataclasses import asdict

import pytest
from random_railways import can_be_completed

import takt

ONE_WAY = "id; type; every; one_way\nA; slow; 60; yes\nB; fast; 60; yes"


def allows(path, times):
    return can_be_completed(takt.read(path), times)


def bounds(path, name):
    arc = takt.read(path).arcs[name]
    return arc.lower, arc.upper


@pytest.mark.parametrize(("leaves", "allowed"), [(4, False), (5, True), (57, True), (58, False)])
def test_a_faster_train_keeps_its_headway_at_both_ends(rail, leaves, allowed):
    path = rail(lines=ONE_WAY, stops="line; station; run\nA; Ash\nA; Birch; 10\nB; Ash\nB; Birch; 8")
    assert allows(path, {"A>.Ash.dep": 0, "B>.Ash.dep": leaves}) == allowed
    assert takt.read(path).arcs["headway.Ash-Birch.A>.B>"].note == "includes 2 min, as A is slower"


@pytest.mark.parametrize(("leaves", "allowed"), [(4, False), (5, True), (57, True), (58, False)])
def test_a_headway_by_type_holds_in_one_order(rail, leaves, allowed):
    stops = "line; station; run\nA; Ash\nA; Birch; 10\nB; Ash\nB; Birch; 10"
    path = rail(lines=ONE_WAY, stops=stops, headways="leader; follower; headway\nslow; fast; 5 min")
    assert allows(path, {"A>.Ash.dep": 0, "B>.Ash.dep": leaves}) == allowed


@pytest.mark.parametrize(("arrives", "allowed"), [(7, True), (8, False), (20, False)])
def test_no_train_overtakes_on_the_open_line(rail, arrives, allowed):
    """At 20, the headways hold at both ends."""
    path = rail(lines=ONE_WAY, stops="line; station; run; max_run\nA; Ash\nA; Birch; 5; 25\nB; Ash\nB; Birch; 5; 25")
    times = {"A>.Ash.dep": 0, "A>.Birch.arr": arrives, "B>.Ash.dep": 4, "B>.Birch.arr": 10}
    assert allows(path, times) == allowed


@pytest.mark.parametrize(("leaves", "allowed"), [(9, False), (10, True), (50, True), (51, False)])
def test_opposite_trains_leave_a_gap_on_one_track(rail, leaves, allowed):
    path = rail(lines=ONE_WAY, stops="line; station; run\nA; Birch\nA; Dale; 9\nB; Dale\nB; Birch; 9")
    assert allows(path, {"A>.Birch.dep": 0, "B>.Dale.dep": leaves}) == allowed


@pytest.mark.parametrize(("seconds", "minutes"), [(120, 2), (121, 3)])
def test_headways_and_gaps_are_rounded_up_to_whole_steps(rail, seconds, minutes):
    sections = f"from; to; tracks; headway; opposing_gap\nAsh; Birch; 1; {seconds}; {seconds}"
    for way, least in (("B; Ash\nB; Birch; 9", minutes), ("B; Birch\nB; Ash; 9", 9 + minutes)):
        path = rail(lines=ONE_WAY, sections=sections, stops=f"line; station; run\nA; Ash\nA; Birch; 9\n{way}")
        leaves = f"B>.{way.split()[1]}.dep"
        assert [allows(path, {"A>.Ash.dep": 0, leaves: time}) for time in (least - 1, least)] == [False, True]


def test_a_line_may_run_as_often_as_its_headway_allows(rail):
    def every(minutes):
        return rail(lines=f"id; every; one_way\nA; {minutes}; yes", stops="line; station; run\nA; Ash\nA; Birch; 9")

    assert allows(every(3), {"A>.Ash.dep": 0})
    with pytest.raises(takt.InputError, match="follow each other within the headway"):
        takt.read(every(2))


@pytest.mark.parametrize(("arrives", "allowed"), [(55, False), (56, True), (58, True), (59, False)])
def test_symmetry_about_a_half_minute_with_a_tolerance(rail, arrives, allowed):
    path = rail(railway="symmetry = 58.5\nsymmetry_tolerance = 1")
    assert allows(path, {"R2>.Ash.dep": 0, "R2<.Ash.arr": arrives}) == allowed


@pytest.mark.parametrize(
    ("tables", "name", "expected"),
    [
        ({"slots": "line; station; earliest; latest\nR2 to Dale; Ash; :58; :02"}, "slot.R2>.Ash.dep", (58, 62)),
        ({"journeys": "line; from; to; max\nR2; Dale; Ash; 25"}, "journey.R2<.Dale-Ash", (19, 25)),
        ({"connections": "station; from; to\nBirch; S1 from Cedar; R2 to Dale"}, "transfer.Birch.S1<.R2>", (2, 15)),
        ({"intervals": "lines; from; to; tolerance\nS1 + R2; Ash; Birch; 2"}, "interval.S1>.R2>.Ash.dep", (13, 17)),
        ({"railway": "min_turnaround = 7\nmax_turnaround = 20"}, "turnaround.S1<.Ash", (7, 20)),
        ({"turnarounds": "station; line; min; max\nAsh; S1; 3; 4\nAsh; ; 9; 12"}, "turnaround.S1<.Ash", (3, 4)),
        ({"turnarounds": "station; line; min; max\nAsh; S1; 3; 4\nAsh; ; 9; 12"}, "turnaround.R2<.Ash", (9, 12)),
        ({"railway": "max_extra_dwell = 90 s"}, "stop.S1>.Birch", (2, 5)),
    ],
)
def test_the_bounds_of_a_wish(rail, tables, name, expected):
    assert bounds(rail(**tables), name) == expected


def test_the_kind_of_a_stop_follows_the_tracks_unless_it_is_stated(riverland, rail):
    kinds = {name: riverland.arcs[f"stop.{name}"].type for name in ("R4>.Fenwick", "R4>.Marsh Cross", "S2>.Mill End")}
    assert list(kinds.values()) == ["stop", "stop_passing", "stop"]
    assert riverland.arcs["stop.IC1>.Kingsbridge"].type == "stop_sync"
    assert riverland.arcs["stop.IC1>.Oakley"].type == "stop"
    stated = takt.read(rail(stations="id; stop\nAsh\nBirch; fixed\nCedar\nDale"))
    assert stated.arcs["stop.S1>.Birch"].type == "stop"


def test_transfers_are_suggested_only_where_no_train_runs_through(rail):
    network = takt.read(rail(), settings={"suggest_transfers": True})
    assert {arc.id for arc in network.arcs.values() if arc.type == "transfer"} == {
        "transfer.Birch.S1<.R2>",
        "transfer.Birch.R2<.S1>",
    }
    assert not any(arc.type == "transfer" for arc in takt.read(rail()).arcs.values())


def test_ids_and_bounds_stay_when_another_line_comes_first(rail):
    def arcs(path):
        return {(arc.id, arc.tail, arc.head, arc.lower, arc.upper) for arc in takt.read(path).arcs.values()}

    before = arcs(path := rail())
    text = path.read_text().replace("R2; fast; 60", "").replace("S1; local", "A0; local; 60\nR2; fast; 60\nS1; local")
    path.write_text(text + "A0; Cedar\nA0; Birch; 12; 1\nA0; Dale; 9\n")
    assert before < arcs(path)


def test_every_arc_names_its_rule_and_row(root, riverland, tmp_path):
    rows = (root / "data/riverland.rail").read_text().splitlines()

    def row(arc):
        return rows[int(arc.source.removeprefix("riverland.rail:")) - 1]

    assert all(arc.rule and row(arc) for arc in riverland.arcs.values())
    assert "meets the ferry" in row(riverland.arcs["slot.IC1>.Port Ellis.dep"])
    assert row(riverland.arcs["run.R4<.Reedham-Marsh Cross"]).split(";")[:2] == ["R4", "   Reedham"]
    takt.write(riverland, tmp_path / "net.pen")
    assert dict(takt.read(tmp_path / "net.pen").arcs) == dict(riverland.arcs)


def test_a_built_network_can_be_copied_in_code(riverland):
    builder = takt.NetworkBuilder(riverland.period)
    for event in riverland.events.values():
        builder.add_event(**asdict(event))
    for arc in riverland.arcs.values():
        builder.add_arc(**asdict(arc))
    assert dict(builder.build().arcs) == dict(riverland.arcs)


def test_a_conflict_speaks_of_the_input(riverland):
    stories = [conflict.explain() for conflict in takt.extract_conflicts(riverland, jobs=1).conflicts]
    assert sum("journey" in story and "riverland.rail:82" in story for story in stories) == 2


def test_a_symmetry_that_needs_half_minutes_is_told_so(rail):
    lines = "id; symmetry; min_turnaround; max_turnaround\nR2; 0; 0; 59"
    path = rail(
        lines=lines, stops="line; station; run\nR2; Ash\nR2; Birch; 8", turnarounds="station; min; max\nAsh; 7; 7"
    )
    assert "none is half of it" in takt.solve(takt.read(path), jobs=1).conflict.explain()
    assert takt.solve(takt.read(path, settings={"steps_per_minute": 2}), jobs=1).status == "feasible"


def test_trains_that_cannot_share_a_section_are_one_violation(rail):
    lines = "id; every; one_way\nA; 15; yes\nB; 20; yes"
    with pytest.warns(UserWarning, match=r"A \(to Birch\) and B \(to Birch\) cannot share Ash–Birch"):
        network = takt.read(rail(lines=lines, stops="line; station; run\nA; Ash\nA; Birch; 5\nB; Ash\nB; Birch; 5"))
    times = {"A>.Ash.dep": 0, "A>.Birch.arr": 5, "B>.Ash.dep": 3, "B>.Birch.arr": 8}
    assert ["cannot share" in each.message for each in takt.check(network, times).violations] == [True]
    assert takt.extract_conflicts(network, jobs=1).status == "unresolvable"


def test_a_delayed_train_does_not_pass_for_the_next(rail):
    """The slots make both stops 5 minutes longer, which is just the time between two trains."""
    tables = {
        "railway": "period = 60",
        "sections": "from; to\nAsh; Birch\nBirch; Cedar\nCedar; Dale",
        "lines": "id; every; one_way\nS1; 10; yes",
        "stops": "line; station; run; dwell\nS1; Ash\nS1; Birch; 5; 1\nS1; Cedar; 5; 1\nS1; Dale; 5",
        "journeys": "line; from; to; max\nS1; Ash; Dale; 17",
    }
    for leaves, status in ((":22", "unresolvable"), (":21", "optimal")):
        path = rail(**tables, slots=f"line; station; earliest\nS1; Ash; :00\nS1; Birch; :11\nS1; Cedar; {leaves}")
        resolution = takt.resolve(takt.read(path), jobs=1, time_limit=600)
        assert (resolution.status, resolution.minutes) in [(status, None), (status, 5 + 4 + 9)]


def test_trainsets_are_the_same_with_one_period(rail):
    path = rail(railway="period = 60", lines="id; every\nS1; 15", stops="line; station; run\nS1; Ash\nS1; Birch; 25")
    counts = [takt.optimize(each(path), trainset_cost=9, jobs=1).trainsets for each in (takt.read, takt.build)]
    assert counts == [{"S1": 4}] * 2


def test_clock_times_as_planners_write_them(rail):
    assert bounds(rail(railway="symmetry = 58:30"), "symmetry.R2.Ash.dep") == (117, 117)
    path = rail(lines="id; every\nS1\nR2; 120", slots="line; station; earliest\nR2>; Ash; :03")
    assert [allows(path, {"R2>.Ash.dep": time}) for time in (3, 63, 64)] == [True, True, False]

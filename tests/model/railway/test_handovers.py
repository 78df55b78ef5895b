"""Couplings, through workings and rings: their arcs, their trainsets, their passengers and their roll-out."""

import csv
from collections import defaultdict
from itertools import pairwise
from random import Random

import pytest
from random_railways import can_be_completed, rail_tables, seconds

import takt
from takt.model.railway.service import service_of
from takt.model.trainsets import circulations, trainsets
from takt.report.wishes import wish_text

SECTIONS = ("AB", "BC", "BD", "DE", "DF", "CA")
WINGS = {"T": "ABC", "P": "BDE"}
COUPLED = "[couplings]\nstation; train; portion; split; join; max\n"
TURNS = "[turnarounds]\nstation; line; to; min; max\n"


@pytest.fixture
def read(tmp_path):
    def read(routes, tables="", settings="", cells=None, runs=None):
        """Each line's `cells` are its every, one_way and vehicle."""
        rows = ["[railway]", "period = 60", settings, "[stations]", "id; latitude; longitude"]
        rows += [f"{name}; 47; {place}" for place, name in enumerate("ABCDEF")]
        rows += ["[sections]", "from; to", *("; ".join(ends) for ends in SECTIONS)]
        rows += [
            "[lines]",
            "id; every; one_way; vehicle",
            *(f"{name}; {(cells or {}).get(name, '')}" for name in routes),
        ]
        rows += ["[stops]", "line; station; min_run; min_dwell; max_dwell"]
        for name, route in routes.items():
            rows.append(f"{name}; {route[0]}")
            rows += [f"{name}; {at}; {runs() if runs else 10}; 1; 9" for at in route[1:-1]]
            rows.append(f"{name}; {route[-1]}; {runs() if runs else 10}")
        (tmp_path / "r.rail").write_text("\n".join([*rows, tables]))
        return takt.read(tmp_path / "r.rail")

    return read


def handovers(network):
    turns = (arc for arc in network.arcs.values() if arc.type == "turnaround")
    return {(arc.tail, arc.head): (arc.rule, arc.lower, arc.upper) for arc in turns}


def test_a_portion_splits_and_joins_in_place_of_its_turnaround(read):
    network = read(WINGS, COUPLED + "B; T; P; 3; 4")
    at_b = {ends: arc for ends, arc in handovers(network).items() if ".B." in ends[0]}
    assert at_b == {("T>.B.arr", "P>.B.dep"): ("split", 3, 15), ("P<.B.arr", "T<.B.dep"): ("join", 4, 15)}
    assert wish_text(network, "split.B.T>.P>") == "the split of P (to E) from T (to C) at B"
    assert wish_text(network, "join.B.P<.T<") == "the joining of P (to B) to T (to A) at B"


def test_the_direction_that_brings_a_portion_can_be_named(read):
    found = handovers(read({"T": "ABC", "P": "EDB"}, COUPLED + "b; T to A; p; 3; 4; 8"))
    assert found["T<.B.arr", "P<.B.dep"] == ("split", 3, 8) and found["P>.B.arr", "T>.B.dep"] == ("join", 4, 8)


def test_a_through_working_holds_for_the_way_back_unless_that_has_its_own_row(read):
    found = handovers(read({"X": "AB", "Y": "BD"}, TURNS + "B; X; Y; 2; 6"))
    assert found["X>.B.arr", "Y>.B.dep"] == found["Y<.B.arr", "X<.B.dep"] == ("through working", 2, 6)
    assert len(found) == 4
    found = handovers(read({"X": "AB", "Y": "BD"}, TURNS + "B; X; Y; 2; 6\nB; Y; X; 3; 9"))
    assert found["Y<.B.arr", "X<.B.dep"] == ("through working", 3, 9)


def test_a_train_that_is_left_over_gets_a_note(read):
    with pytest.warns(UserWarning, match=r"no row says as which train Z \(to B\) leaves B"):
        network = read({"X": "AB", "Y": "BD", "Z": "BC"}, TURNS + "B; X; Y\nB; Y; Z")
    assert list(circulations(network).uncounted) == ["X + Y + Z"]


def test_a_ring_runs_on(read):
    assert handovers(read({"O": "ABCA"}, cells={"O": "; yes"})) == {("O>.A#2.arr", "O>.A.dep"): ("ring", 5, 64)}
    both = handovers(read({"O": "ABCA"}, TURNS + "A; O; O; 1; 2"))
    assert both == {(f"O{way}.A#2.arr", f"O{way}.A.dep"): ("ring", 1, 2) for way in "><"}
    with pytest.warns(UserWarning, match="O is a ring, and its trains turn back at A"):
        read({"O": "ABCA"})


@pytest.mark.parametrize(
    ("tables", "cells", "message"),
    [
        (COUPLED + "A; T; P; 3; 4", {}, "the portion P never reaches A"),
        (COUPLED + "D; T; P; 3; 4", {}, "the portion P must begin at D"),
        (COUPLED + "E; T>; P; 3; 4", {}, "T> does not serve E"),
        (COUPLED + "E; T; P; 3; 4", {}, "it is unclear which way T brings it there"),
        (COUPLED + "B; P; P; 3; 4", {}, "a portion of itself"),
        (COUPLED + "B; T; P; 3", {}, "join has no value"),
        (COUPLED + "B; T; P; 3; 4; 3", {}, "max, 3 min, is below join, 4 min"),
        (COUPLED + "B; T; P; 3; 4", {"T": "30"}, "T runs every 30 min and P every 60 min"),
        (COUPLED + "B; T; P; 3; 4", {"T": "; yes"}, "P has no train to join"),
        (COUPLED + "B; T; P; 3; 4\n" + TURNS + "B; X; P", {}, "says already which train forms P"),
        (TURNS + "B; T; P", {}, "T does not end at B, but at C or A"),
        (TURNS + "B; ; P", {}, "which line goes on as P"),
        (TURNS + "B; X; P", {"X": "30"}, "must run equally often"),
        (TURNS + "B; X; P", {"X": "; ; Flirt", "P": "; ; Kiss"}, "it has the vehicle 'Flirt' and P the vehicle 'Kiss'"),
    ],
)
def test_bad_input_is_refused_with_its_row(read, tmp_path, tables, cells, message):
    with pytest.raises(takt.InputError, match=message) as error:
        read(WINGS | {"X": "AB"}, tables, cells=cells)
    assert error.value.line == len((tmp_path / "r.rail").read_text().splitlines())


@pytest.mark.parametrize(
    ("routes", "tables", "leaves"),
    [
        ({"X": "AB"}, TURNS + "B; X; ; 2", "X<.B.dep"),
        ({"X": "AB", "Y": "BA"}, TURNS + "B; X; Y; 2", "Y>.B.dep"),
        ({"X": "ABC", "Y": "BA"}, COUPLED + "B; X; Y; 2; 2", "Y>.B.dep"),
    ],
)
def test_a_vehicle_keeps_no_opposing_gap_to_itself(read, routes, tables, leaves):
    network = read(routes, tables, "tracks = 1\nopposing_gap = 4 min\nheadway = 1 min", runs=lambda: 4)
    assert [can_be_completed(network, {"X>.B.arr": 0, leaves: wait}) for wait in (1, 2)] == [False, True]


def test_another_vehicle_keeps_the_opposing_gap(read):
    network = read({"X": "AB", "Y": "BA"}, "", "tracks = 1\nopposing_gap = 4 min\nmin_turnaround = 2", runs=lambda: 4)
    assert [can_be_completed(network, {"X>.B.arr": 0, "Y>.B.dep": wait}) for wait in (3, 4)] == [False, True]


def test_trainsets_are_counted_by_vehicle_with_a_portions_ride(read):
    network = read(WINGS | {"X": "DF"}, COUPLED + "B; T; P; 3; 4", cells={"T": "; ; Kiss", "P": "; ; kiss"})
    out = {"T>.A.dep": 0, "T>.B.arr": 10, "T>.B.dep": 11, "T>.C.arr": 21, "T<.C.dep": 30, "T<.B.arr": 40}
    back = {"T<.B.dep": 45, "T<.A.arr": 55, "P>.B.dep": 13, "P>.D.arr": 23, "P>.D.dep": 24, "P>.E.arr": 34}
    rest = {"P<.E.dep": 19, "P<.D.arr": 29, "P<.D.dep": 30, "P<.B.arr": 40}
    other = {"X>.D.dep": 0, "X>.F.arr": 10, "X<.F.dep": 20, "X<.D.arr": 30}
    # The train is round in one hour, and its portion in two.
    assert trainsets(network, out | back | rest | other) == {"Kiss": 3, "X": 1}


CASES = {
    "wings": (WINGS, COUPLED + "B; T; P; 2; 3"),
    "two portions": (WINGS | {"Q": "BA"}, COUPLED + "B; T; P; 2; 3\nB; T; Q; 0; 1"),
    "portion of a portion": (WINGS | {"Q": "DF"}, COUPLED + "B; T; P; 2; 3\nD; P; Q; 1; 1"),
    "wings and through": (WINGS | {"Y": "AC"}, COUPLED + "B; T; P; 2; 3\n" + TURNS + "A; T; Y; 0; 9"),
    "ring and reversal": ({"O": "ABCA", "R": "EDBDF"}, TURNS + "A; O; O; 0; 59"),
}


@pytest.mark.parametrize("case", CASES)
def test_the_roll_out_has_a_block_for_each_trainset_and_no_conflict(read, tmp_path, case):
    random = Random(case)
    settings = "tracks = 1\nheadway = 1 min\nopposing_gap = 2 min\nmin_turnaround = 1\nbuffer = 60"
    network = read(*CASES[case], settings, runs=lambda: random.randint(2, 5))
    timetable = takt.solve(network, jobs=1).timetable
    count = sum(trainsets(network, timetable).values())
    day = takt.rollout(network, timetable, start="05:00", end="15:00")
    day.write(tmp_path / "day.rail")
    day.write_gtfs(tmp_path / "feed")
    assert takt.check_plan(day.plan).conflict_seconds == 0
    tables, calls, by_block = rail_tables(tmp_path / "day.rail"), defaultdict(list), defaultdict(list)
    for call in tables["calls"]:
        calls[call["train"]].append(call)
    with (tmp_path / "feed/trips.txt").open() as file:
        for trip in csv.DictReader(file):
            by_block[trip["block_id"]].append(calls[trip["trip_id"]])
    in_service = 0
    for trips in by_block.values():
        trips.sort(key=lambda calls: calls[0]["departure"])
        for one, other in pairwise(trips):
            assert one[-1]["station"] == other[0]["station"] and one[-1]["arrival"] <= other[0]["departure"]
        in_service += seconds(trips[0][0]["departure"]) <= 10 * 3600 < seconds(trips[-1][-1]["arrival"])
    assert in_service == count and "" not in by_block
    with (tmp_path / "feed/transfers.txt").open() as file:
        seated = {(row["from_trip_id"], row["to_trip_id"]) for row in csv.DictReader(file)}
    assert seated == {(row["from"], row["to"]) for row in tables["transfers"]}


def test_both_directions_of_a_ring_have_their_own_name(read):
    network = read({"O": "ABCA"}, TURNS + "A; O; O; 0; 59")
    service = service_of(network, takt.solve(network, jobs=1).timetable)
    assert list(map(service.train_to, service.courses)) == ["O to A via B", "O to A via C"]


def test_a_built_network_counts_the_same_trainsets(read, tmp_path):
    cells = {"T": "30; ; Kiss", "P": "30; ; Coach"}
    network = read(WINGS | {"X": "DF"}, COUPLED + "B; T; P; 3; 4", cells=cells)
    takt.write(takt.build(tmp_path / "r.rail"), tmp_path / "r.pen")
    built = takt.read(tmp_path / "r.pen")
    timetable = takt.solve(built, jobs=1).timetable
    assert trainsets(built, timetable) == trainsets(network, timetable)
    assert set(trainsets(built, timetable)) == {"Kiss", "Coach", "X"}


@pytest.mark.parametrize(
    ("routes", "tables", "trip", "minutes"),
    [
        (WINGS, COUPLED + "B; T; P; 3; 4", "A; D", 23),
        (WINGS, COUPLED + "B; T; P; 3; 4", "D; A", 24),
        ({"X": "AB", "Y": "BD"}, TURNS + "B; X; Y; 2; 6", "D; A", 22),
    ],
)
def test_passengers_stay_seated(read, routes, tables, trip, minutes):
    network = read(routes, f"{tables}\n[demand]\norigin; destination; customers\n{trip}; 1", "change_penalty = 5")
    result = takt.optimize(network, jobs=1, time_limit=20)
    assert (result.travel_time, result.transfers) == (minutes, 0)


def test_no_transfer_is_suggested_where_passengers_stay_on_board(read):
    assert "transfer.B.T>.P>" in read(WINGS, "", "suggest_transfers = yes").arcs
    arcs = read(WINGS, COUPLED + "B; T; P; 3; 4", "suggest_transfers = yes").arcs
    assert "transfer.B.T>.P>" not in arcs and "transfer.B.T<.P>" in arcs

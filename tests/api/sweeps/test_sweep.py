"""`takt.sweep`: its rows, what they share, and what it says of them."""

import csv
import io
import json
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import takt
from takt.api.sweeps import scheduler
from takt.api.sweeps.grid import checked_grid
from takt.api.sweeps.sharing import SharedTimetables
from takt.api.sweeps.turn import TurnLimits
from takt.mus.extraction import ConflictExtractor
from takt.solvers.settings import checked_settings


def loop(*arcs, steps_per_minute=1):
    """Arcs of (type, tail, head, lower, upper), whose ids are their places in the list."""
    builder = takt.NetworkBuilder(60, steps_per_minute=steps_per_minute)
    for event in dict.fromkeys(event for arc in arcs for event in arc[1:3]):
        builder.add_event(event)
    for number, arc in enumerate(arcs):
        builder.add_arc(*arc, id=str(number))
    return builder.build()


def test_lakeside_loses_its_conflicts_as_its_readme_says(lakeside):
    heard = []
    result = takt.sweep(lakeside, range(9), on_row=heard.append)
    (series,) = result.series
    assert [len(row.sizes) for row in result.rows] == [5, 4, 3, 2, 2, 1, 1, 0, 0]
    assert result.finished and series.least_feasible == 7
    assert [(c.label, c.vanishes_at) for c in series.conflicts] == [
        ("C1", 7),
        ("C2", 5),
        ("C3", 3),
        ("C4", 2),
        ("C5", 1),
    ]
    assert sorted(heard, key=lambda row: row.threshold) == list(result.rows)
    for threshold, row in enumerate(json.loads(json.dumps(result.to_json()))["rows"]):
        assert row["threshold"] == threshold and takt.check(lakeside, row).status == "valid"
        assert {conflict["label"] for conflict in row["conflicts"]} == {
            f"C{n + 1}" for n in range(len(row["conflicts"]))
        }


@settings(max_examples=120)
@given(data=st.data(), network=oracle.tiny_networks(), group_by=st.sampled_from(["arc", "arc", "group"]))
def test_rows_and_trails_agree_with_brute_force(data, network, group_by):
    types = sorted({arc.type for arc in network.arcs.values()} & set(oracle.RELAXABLE))
    names = data.draw(st.lists(st.sampled_from(["default", *types]), min_size=1, max_size=2, unique=True))
    result = takt.sweep(
        network,
        dict(zip(names, [range(4), [0, 2]], strict=False)),
        held=data.draw(oracle.thresholds_for(network)),
        group_by=group_by,
        remainder=data.draw(st.sampled_from([[], [], ["g"], ["transfer", "run"]])),
        jobs=data.draw(st.sampled_from([1, 2])),
    )
    assert result.finished
    for series in result.series:
        relaxations = [row.extraction.thresholds for row in series.rows]
        assert all(takt.check(network, row).violations == () for row in series.rows)
        feasible = [index for index in range(4) if oracle.feasible(network, network.arcs, relaxations[index])]
        assert series.feasible_from == min(feasible, default=None)
        for followed in series.conflicts:
            gone = [oracle.feasible(network, followed.conflict.core, each) for each in relaxations]
            assert [state == "vanished" for state in followed.states] == gone and "unknown" not in followed.states
            assert followed.vanishes_at == (gone.index(True) if any(gone) else None)


def test_a_hidden_conflict_has_not_vanished():
    network = loop(
        ("transfer", "a", "b", 0, 0), ("run", "a", "c", 2, 2), ("run", "c", "b", 2, 2), ("other", "a", "b", 2, 9)
    )
    (series,) = takt.sweep(network, range(6), jobs=1).series
    long = series.conflicts[0]
    assert long.conflict.arcs == ("0", "1", "2") and long.vanishes_at == 4
    for row, state in zip(series.rows[:4], long.states, strict=False):
        assert state == ("listed" if row.sizes == (3,) else "hidden")
    # Alone, row 0 lists the short conflict, and row 3 the long one.
    (sparse,) = takt.sweep(network, [0, 3, 4], jobs=2).series
    assert sparse.conflicts[0].states[1:] == ("listed", "vanished") and sparse.conflicts[0].states[0] != "vanished"


@pytest.mark.parametrize(
    ("thresholds", "bounds"),
    [([0, 5, 10], (5, 10, None)), ([8, 9], (None, 8, None)), ([1, 2], (2, None, None)), ([6, 7], (6, 7, 7))],
)
def test_the_least_feasible_threshold_is_named_only_when_proved(lakeside, thresholds, bounds):
    (series,) = takt.sweep(lakeside, thresholds).series
    assert (series.infeasible_up_to, series.feasible_from, series.least_feasible) == bounds


def test_whole_minutes_do_not_prove_the_least_of_half_minutes():
    network = loop(("transfer", "a", "b", 0, 0), ("run", "a", "b", 3, 3), steps_per_minute=2)
    assert takt.sweep(network, range(3)).series[0].least_feasible is None
    assert takt.sweep(network, [1, 1.5, 2]).series[0].least_feasible == 1.5


def test_an_unresolvable_network_is_searched_once():
    result = takt.sweep(loop(("run", "a", "b", 1, 1), ("run", "b", "a", 1, 1)), range(5), jobs=1)
    assert {row.extraction.status for row in result.rows} == {"unresolvable"} and result.finished
    assert sum(row.seconds > 0 for row in result.rows) == 1


def test_one_type_is_swept_with_the_others_held(lakeside):
    result = takt.sweep({"a": lakeside, "b": lakeside}, {"transfer": [0, 7], "turnaround": [4, 5]}, held=3)
    assert [(series.network, series.at["turnaround"]) for series in result.series] == [
        ("a", 4),
        ("a", 5),
        ("b", 4),
        ("b", 5),
    ]
    for series in result.series:
        for row in series.rows:
            thresholds = {"default": 3, "transfer": row.threshold, **series.at}
            assert set(row.extraction.conflicts) == set(takt.extract_conflicts(lakeside, thresholds).conflicts)
    assert result.series[0].conflicts == result.series[2].conflicts


def test_one_seed_with_one_job_gives_one_result(lakeside):
    first, again = (takt.sweep(lakeside, range(8), jobs=1, seed=3) for _ in range(2))
    assert [row.extraction for row in first.rows] == [row.extraction for row in again.rows]


@pytest.mark.parametrize("method", ["fast", "plain"])
def test_a_hint_is_tested_shrunk_and_taken_first(method):
    network = loop(
        ("transfer", "a", "b", 0, 0),
        ("run", "a", "c", 2, 2),
        ("run", "c", "b", 2, 2),
        ("other", "a", "b", 2, 9),
        ("run", "b", "d", 1, 1),
    )
    steps = ConflictExtractor(network, takt.Thresholds(), "arc", ())
    hints = [("0", "1", "4"), ("0", "1", "2", "4"), ("0", "3")]
    result = steps.run(checked_settings(None, 1, 0, method, None), None, None, hints=hints)
    assert result.complete and [conflict.arcs for conflict in result.conflicts] == [("0", "1", "2")]


def test_a_hard_row_is_given_up_at_its_own_limit(pigeons):
    # The start settles the easy row, which so needs none of its time.
    result = takt.sweep(pigeons, [0, 2], start=dict.fromkeys(pigeons.events, 0), row_time_limit=0.2, jobs=1)
    assert [row.finished for row in result.rows] == [False, True] and not result.finished
    assert (result.series[0].feasible_from, result.series[0].least_feasible) == (2, None)
    assert "are unfinished rows" in result.to_svg() and ",unknown,no," in result.to_csv()


def test_hard_rows_take_turns_with_easy_ones(pigeons, lakeside, monkeypatch):
    turns, take_turn = [], scheduler.take_turn

    def recorded(turn, contact):
        turns.append(turn)
        return take_turn(replace(turn, limits=TurnLimits(allowance=0.01)) if turn.network is pigeons else turn, contact)

    def stop_in_second_round(_):
        if len(turns) > 3:
            raise KeyboardInterrupt

    monkeypatch.setattr(scheduler, "take_turn", recorded)
    networks = {"a": pigeons, "b": pigeons, "easy": lakeside}
    result = takt.sweep(networks, [0], time_limit=6000, jobs=1, method="plain", progress=stop_in_second_round)
    assert [turn.network for turn in turns[:4]] == [pigeons, pigeons, lakeside, pigeons]
    assert result.interrupted and [row.finished for row in result.rows] == [False, False, True]
    assert [row.extraction.interrupted for row in result.rows] == [True, True, False]


def test_with_no_time_each_row_has_the_start(lakeside):
    start = takt.extract_conflicts(lakeside, 7, jobs=1).witness
    heard = []
    result = takt.sweep(lakeside, [0, 3, 7, 8], start=start, time_limit=0, on_row=heard.append)
    assert [row.extraction.status for row in result.rows] == ["unknown", "unknown", "feasible", "feasible"]
    assert heard == list(result.rows[2:]) and takt.check(lakeside, result).status == "valid"
    for row in result.rows:
        broken = [arc for arc in lakeside.arcs if not oracle.holds(lakeside, arc, start, row.extraction.thresholds)]
        assert (row.extraction.timetable, list(row.extraction.open_arcs)) == (start, broken)


def test_a_row_starts_from_the_timetable_that_breaks_fewest_of_its_arcs():
    network = loop(*(("transfer", "a", head, 0, 0) for head in "bcd"))
    grid = checked_grid(network, [0, 2, 5, 9], takt.Thresholds(), "arc", ())
    (points,) = grid.series()
    blanks = takt.sweep(network, [0, 2, 5, 9], time_limit=0).rows
    timetables = [None, None, {"a": 0, "b": 5, "c": 5, "d": 5}, {"a": 0, "b": 2, "c": 2, "d": 9}]
    row_states = {
        point: replace(row, extraction=replace(row.extraction, timetable=timetable))
        for point, row, timetable in zip(points, blanks, timetables, strict=True)
    }
    shared = SharedTimetables(grid.networks, dict.fromkeys(grid.networks, np.array([0, 0, 7, 7])), row_states)
    assert [shared.start_for(point).tolist() for point in points[:3]] == [[0, 0, 7, 7], [0, 2, 2, 9], [0, 5, 5, 5]]
    assert [each.extraction.open_arcs for _, each in shared.for_unfinished_rows()] == [("1", "2"), ("2",), (), ()]


def test_names_stay_text(lakeside):
    names = ["=1+1", '</text>&"Zürich",\x01']
    result = takt.sweep(dict.fromkeys(names, lakeside), [6, 7])
    table = list(csv.DictReader(io.StringIO(result.to_csv())))
    assert [row["network"] for row in table[::2]] == ["'=1+1", '</text>&"Zürich",']
    assert [table[0][key] for key in ("threshold", "conflicts", "mean_size", "finished")] == ["6", "1", "8.0", "yes"]
    assert {"=1+1", '</text>&"Zürich", '} <= set(ElementTree.fromstring(result.to_svg()).itertext())


@pytest.mark.parametrize(
    ("thresholds", "options", "message"),
    [
        (3, {}, "several numbers"),
        ([], {}, "at least one"),
        ([-1], {}, "from 0"),
        ([0.5], {}, "no whole step"),
        (range(50_000), {}, "limit of 10,000 rows"),
        ({"run": [0]}, {}, "cannot be relaxed"),
        ({"tranfser": [0]}, {}, "did you mean 'transfer'"),
        ({"transfer": [0], "Transfer": [1]}, {}, "only once"),
        ([0], {"row_time_limit": -1}, "time limit of a row"),
        ([0], {"remainder": ["nothing"]}, "no arc type and no group"),
        ([0], {"scheduler": ""}, "must be an address"),
        ([0], {"scheduler": "nonsense://"}, "cannot use the scheduler"),
    ],
)
def test_wrong_calls_are_refused(lakeside, thresholds, options, message):
    with pytest.raises(takt.InputError, match=message):
        takt.sweep(lakeside, thresholds, **options)

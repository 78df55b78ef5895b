"""Priority groups, windows, and the experiment."""

import json
import sys
from dataclasses import replace

import hypothesis
import numpy as np
import pytest
from cost_oracle import FORMS, all_solutions, assert_least, dense_transfers, own_costs, problems, settings
from hypothesis import given
from hypothesis import strategies as st
from processes import ROOT, run

import takt
from takt.planning.periodic.milp import hierarchy
from takt.planning.periodic.milp.hierarchy import solve_hierarchically, window_steps
from takt.planning.periodic.milp.priority_groups import priority_groups
from takt.solvers.settings import Settings

IN_ORDER = [["IC"], ["S"]]


def squeezed(kind="headway", steps_per_minute=1):
    """Alone, the IC stops for 1 step. The S needs it to stop for 4, or wishes so if its arcs are transfers."""
    builder = takt.NetworkBuilder(60, steps_per_minute=steps_per_minute)
    for event, line in (("zero", ""), ("arr", "IC"), ("dep", "IC"), ("s", "S")):
        builder.add_event(event, line=line)
    builder.add_arc("slot", "zero", "arr", 0, 0)
    builder.add_arc("stop", "arr", "dep", 1, 9, weight=1)
    span, weight = (5, 0) if kind == "headway" else (59, 10)
    builder.add_arc(kind, "arr", "s", 2, 2 + span, weight=weight)
    builder.add_arc(kind, "s", "dep", 2, 2 + span, weight=weight)
    return builder.build()


def solve(network, start=None, options=None, **choices):
    return solve_hierarchically(network, own_costs(network), start, options or settings(method="fast"), **choices)


def outline(result):
    return [(step.groups, step.window, step.status) for step in result.steps]


@hypothesis.settings(max_examples=50)
@given(problems(), st.integers(2, 5), st.integers(0, 2), st.sampled_from(FORMS), st.sampled_from(["fast", "plain"]))
def test_it_agrees_with_brute_force(problem, groups, window, form, method):
    network, costs = problem
    timetables, totals = all_solutions(network, costs)
    start = timetables[totals.argmax()] if window == 1 and len(totals) else None
    options = settings(method=method)
    result = solve_hierarchically(network, costs, start, options, groups=groups, window=window, form=form)
    assert_least(result, costs, totals)
    last = result.steps[-1]
    assert last.window is None and (result.status == "infeasible" or last.arcs == len(network.arcs))


def test_a_window_is_widened_until_the_next_group_fits():
    result = solve(squeezed(), groups=IN_ORDER, window=0, one_pass=True)
    refused = [(2, width, "infeasible") for width in (0, 2, 4)]
    assert outline(result) == [(1, None, "optimal"), *refused, (2, 8, "optimal")]
    assert (result.status, result.cost, result.bound) == ("feasible", 3, 0)
    assert json.loads(json.dumps(result.to_json(), allow_nan=False))["groups"] == IN_ORDER


@pytest.mark.parametrize(("minutes", "steps_per_minute", "fits"), [(4, 1, False), (6, 1, True), (3, 2, True)])
def test_a_window_holds_the_earlier_groups(minutes, steps_per_minute, fits):
    network = squeezed("transfer", steps_per_minute)
    result = solve(network, groups=IN_ORDER, window=minutes, one_pass=True)
    assert outline(result) == [(1, None, "optimal"), (2, minutes, "optimal")]
    assert (result.status, result.cost == 3) == ("feasible", fits)


def test_time_left_over_goes_to_a_proof():
    result = solve(squeezed("transfer"), groups=IN_ORDER, window=0)
    assert [step.window for step in result.steps] == [None, 0, 2, 4, 8, 16, 32, None]
    assert (result.status, result.cost) == ("optimal", 3)


def test_a_time_out_is_not_infeasibility(monkeypatch):
    stages = []

    def no_time_for_the_second_step(options, _part):
        return replace(options, deadline=0.0) if len(stages) == 2 else options

    monkeypatch.setattr(Settings, "share", no_time_for_the_second_step)
    result = solve(squeezed(), options=settings(), groups=IN_ORDER, window=6, one_pass=True, on_stage=stages.append)
    assert outline(result)[1:] == [(2, 6, "unknown"), (2, 12, "optimal")]
    assert solve(squeezed(), options=settings(0)).status == "unknown"


def test_every_group_gets_a_share_of_the_time(monkeypatch):
    solve_exactly, allowed = hierarchy.solve_exactly, []

    def hasty(costs, start, options, **rest):
        allowed.append(options.deadline - hierarchy.monotonic())
        return solve_exactly(costs, start, replace(options, deadline=0.0), **rest)

    monkeypatch.setattr(hierarchy, "solve_exactly", hasty)
    result = solve(dense_transfers(9), options=settings(6e6), groups=3)
    assert allowed == pytest.approx([2e6, 3e6, 6e6], rel=0.01)
    assert (result.status, result.bound) == ("feasible", 0)


def test_ctrl_c_keeps_the_start_and_the_steps():
    def interrupt(stage):
        if stage.startswith("Group 2"):
            raise KeyboardInterrupt

    result = solve(squeezed(), np.array([0, 0, 6, 3]), groups=IN_ORDER, on_stage=interrupt)
    assert (result.interrupted, result.status, result.cost, len(result.steps)) == (True, "feasible", 5, 1)


def lines_network(*lines):
    builder = takt.NetworkBuilder(60)
    for number, line in enumerate(lines):
        builder.add_event(str(number), line=line)
    return builder.build()


def test_a_line_stands_for_its_runs_and_the_rest_comes_last():
    network = lines_network("RE1>1", "RE1>2", "RE1<", "IC", "S>", "S<", "")
    groups = priority_groups(network, own_costs(network), [["IC", "RE1>2"], ["RE1"]])
    assert groups.lines == (("IC", "RE1>2"), ("RE1",), ("S", "event 6"))
    assert groups.of_node.tolist() == [1, 0, 1, 0, 2, 2, 2]


@pytest.mark.parametrize(
    ("groups", "message"),
    [
        (0, "1 or more"),
        (True, "1 or more"),
        ("IC1", "lists of lines"),
        (["IC1"], "lists of lines"),
        (2.5, "lists of lines"),
        ([], "lists of lines"),
        ([["IC1"], []], "group 2 is empty"),
        ([["IC1"], ["IC1"]], "has its place already"),
        ([["Tram"]], "the lines are IC1, S$"),
        ([["ic1"]], "unknown line 'ic1'; did you mean 'IC1'"),
    ],
)
def test_wrong_groups_are_refused(groups, message):
    with pytest.raises(takt.InputError, match=message):
        solve(lines_network("IC1", "S"), groups=groups)


@pytest.mark.parametrize("window", [-1, float("nan"), "3"])
def test_a_wrong_window_is_refused(window):
    with pytest.raises(takt.InputError, match="the window must be"):
        window_steps(squeezed(), window)


@pytest.mark.parametrize(("asked", "count"), [(1, 1), (3, 3), (4, 4), (10**30, 4)])
def test_as_many_groups_are_chosen_as_there_can_be(asked, count):
    network = lines_network(*"ABC", *"D" * 20)
    lines = priority_groups(network, own_costs(network), asked).lines
    assert len(lines) == count and sorted(line for group in lines for line in group) == list("ABCD")


def test_chosen_groups_follow_the_strongest_ties():
    builder = takt.NetworkBuilder(60)
    for line in "ABCD":
        builder.add_event(line, line=line)
    for tail, head, weight in (("A", "B", 8), ("C", "D", 9), ("D", "B", 2)):
        builder.add_arc("transfer", tail, head, 0, 59, weight=weight)
    network = builder.build()
    assert priority_groups(network, own_costs(network), 4).lines == (("D",), ("C",), ("B",), ("A",))


def test_unnamed_lines_stay_whole(shared):
    network = takt.read(shared / "data/pesplib/R1L1.txt")
    costs = own_costs(network)
    groups = priority_groups(network, costs)
    tail, head = costs.graph.links[costs.graph.along, :2].T
    assert (groups.of_node[tail] == groups.of_node[head]).all()
    assert np.bincount(groups.of_node) == pytest.approx([len(network.events) / 5] * 5, rel=0.1)
    assert (priority_groups(network, costs, groups.lines).of_node == groups.of_node).all()


def test_the_experiment_prints_its_table(tmp_path):
    takt.write(squeezed("transfer"), tmp_path / "net.pen")
    grid = ("--groups", "2,4", "--windows", "0,60", "--time-limit", 200, "--json", tmp_path / "rows.json")
    done = run(tmp_path / "net.pen", *grid, program=(sys.executable, ROOT / "scripts/hierarchy.py"))
    assert done.returncode == 0, done.stderr
    rows = json.loads((tmp_path / "rows.json").read_text())["rows"]
    assert [(row["status"], row["cost"] == 3) for row in rows] == [
        *[("optimal", True)] * 2,
        ("feasible", False),
        ("optimal", True),
    ]
    assert done.stdout.count("| 2 groups") == 2

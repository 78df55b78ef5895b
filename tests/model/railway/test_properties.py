"""The built network says just what the tracks and the wishes do."""

import json
import subprocess
import sys
from collections import Counter, defaultdict
from itertools import pairwise
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_railways import RandomRailway, can_be_completed, rail_tables, seconds

import takt

pytestmark = pytest.mark.filterwarnings("ignore:.*cannot share")


def built(railway, folder):
    """None if a journey is refused, since it could not be told from the next train's."""
    (folder / "lines.rail").write_text(railway.text())
    try:
        return takt.read(folder / "lines.rail")
    except takt.InputError as error:
        assert "cannot be told from the next" in str(error)
        return None


def near(railway, random):
    """Plans on both sides of the border between valid and not: a walk that returns to the last valid one."""
    plan = None
    for _ in range(60):
        trial = railway.random_plan(random)
        if plan is not None:
            name, step = random.choice(list(plan)), random.choice([-1, 1])
            trial = plan | {name: random.choice([trial[name], [time + step for time in plan[name]]])}
        is_valid = railway.is_valid(trial)
        plan = trial if is_valid else plan
        yield trial, is_valid


@pytest.mark.parametrize("wishes", [False, True])
def test_a_plan_is_valid_just_if_the_network_allows_it(tmp_path, wishes):
    seen = Counter()
    for seed in range(60):
        random = Random(seed)
        railway = RandomRailway(random, wishes=wishes)
        if (network := built(railway, tmp_path)) is None:
            continue
        is_cut = any(event.kind == "via" for event in network.events.values())
        for plan, is_valid in near(railway, random):
            assert can_be_completed(network, railway.event_times(plan)) == is_valid, (seed, plan)
            seen[is_valid, is_cut] += 1
    assert len(seen) == 4 and min(seen.values()) > 40


@settings(max_examples=30)
@given(st.integers(0, 10**6))
def test_the_network_with_one_period_allows_the_same(tmp_path, seed):
    random = Random(seed)
    railway = RandomRailway(random, wishes=True)
    if built(railway, tmp_path) is not None:
        network = takt.build(tmp_path / "lines.rail")
        assert {event.period for event in network.events.values()} == {network.period}
        for plan, is_valid in near(railway, random):
            assert can_be_completed(network, railway.event_times(plan)) == is_valid, plan


def rolled_out(folder, seeds):
    for seed in seeds:
        railway = RandomRailway(Random(seed), wishes=seed % 2)
        if (network := built(railway, folder)) is not None:
            network = takt.build(folder / "lines.rail") if seed % 3 == 0 else network
            if timetable := takt.solve(network, jobs=1, seed=seed).timetable:
                day = takt.rollout(network, timetable, start="22:00", end="02:00")
                day.write(folder / "day.rail")
                yield railway, day


def test_a_solved_railway_rolls_out_without_a_section_conflict(tmp_path):
    solved = 0
    for railway, day in rolled_out(tmp_path, range(120)):
        tables, calls = rail_tables(tmp_path / "day.rail"), defaultdict(list)
        for call in tables["calls"]:
            calls[call["train"]].append(call)
        uses = [
            (
                one["station"],
                other["station"],
                seconds(one["departure"]) // 60,
                seconds(other["arrival"]) // 60,
                train["type"],
                train["id"].split()[0],
            )
            for train in tables["trains"]
            for one, other in pairwise(calls[train["id"]])
        ]
        assert day.trains == len(calls) == sum(240 // every for every in railway.every.values())
        assert not railway.clashes(uses) and not day.broken and not day.relaxed
        solved += 1
    assert solved > 50


def test_the_outside_checker_agrees(tmp_path, shared):
    verdicts = []
    for _ in rolled_out(tmp_path, range(12)):
        command = [sys.executable, "-B", shared / "tools/check.py", "draft", tmp_path / "day.rail"]
        verdicts.append(json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["conflict_seconds"])
    assert len(verdicts) > 4 and not any(verdicts)

"""Deconflicting, extracting and reporting as users call them."""

import csv
import json
import os
import signal
import subprocess
import sys

import highspy
import pytest
from browser_pages import opened
from processes import PATIENCE, started, wait_until
from random_plans import times_of

import takt


def moves(result):
    """By train, station and the draft's time."""
    return {
        (train, old.station, then): now - then
        for train in result.draft.trains
        for old, new in zip(result.draft.calls(train), result.plan.calls(train), strict=True)
        for then, now in ((old.arrival, new.arrival), (old.departure, new.departure))
        if now != then
    }


def test_the_command_writes_a_plan_that_passes_the_check(root, command):
    draft = root / "data/coastline.rail"
    listed = json.loads(command("check", draft, "--json", "-", status=1).stdout)
    result = json.loads(command("deconflict", draft, "-o", "plan.rail", "--json", "-").stdout)
    assert result["before"]["conflict_seconds"] == sum(each["conflict_seconds"] for each in listed["violations"]) > 0
    assert (result["status"], result["conflict_seconds"]) == ("optimal", 0)
    assert f"{result['deviation']:,} seconds" in command("check", draft, "plan.rail").output


def test_a_move_past_the_drafts_slack_is_found(root, command):
    command("deconflict", root / "data/coastline.rail", "-o", "plan.rail", "--slack", "20 min", "--slack", "R11=0")
    assert "moves further than it may" in command("check", root / "data/coastline.rail", "plan.rail", status=1).output


def test_only_what_is_free_moves(coastline):
    assert {key[0] for key in moves(takt.deconflict(coastline, slack={"default": 0, "r14": "10 min"}))} == {"R14"}
    night = takt.deconflict(coastline, window=("23:00", "01:00"))
    assert moves(night) and {key[0] for key in moves(night)} <= {"F71", "F72"} and len(night.after.violations) == 5
    south = moves(takt.deconflict(coastline, region=["Weir..Southport"]))
    assert south and {key[1] for key in south} <= {"Weir", "Quarry", "Southport"}
    assert not any(each.new_stops for each in takt.deconflict(coastline, new_stops=False).changes)


def test_a_precedence_is_met_though_the_draft_breaks_it(draft_file):
    calls = "A; Ash; 8:00", "A; Birch; 8:10", "B; Ash; 8:04", "B; Birch; 8:14"
    result = takt.deconflict(takt.read_plan(draft_file(*calls, precedences="station; first; second\nAsh; B; A")))
    assert result.plan.calls("A")[0].departure - result.plan.calls("B")[0].departure == 180


def test_no_time_at_all_gives_the_draft(coastline):
    result = takt.deconflict(coastline, time_limit=0)
    assert (result.status, result.bound, times_of(result.plan)) == ("feasible", 0, times_of(coastline))


@pytest.mark.parametrize("ending", ["lp", "mps"])
def test_the_written_model_has_the_same_optimum(coastline, tmp_path, ending):
    result = takt.deconflict(coastline, slack=120, write_model=tmp_path / f"model.{ending}")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0)
    highs.readModel(str(tmp_path / f"model.{ending}"))
    highs.run()
    price = 120 * 40 + 1
    assert result.conflicts and divmod(round(highs.getObjectiveValue()), price) == (result.conflicts, result.deviation)


def test_ctrl_c_keeps_a_better_plan_which_the_outside_checker_passes(shared, tmp_path):
    draft, plan = shared / "data/rail/draft-1000.rail", tmp_path / "plan.rail"
    with started("deconflict", draft, "-o", plan, "--time-limit", PATIENCE, "--json", "-") as process:
        wait_until(plan.exists)
        os.killpg(process.pid, signal.SIGINT)
        result = json.loads(process.communicate(timeout=PATIENCE)[0])
    assert (process.returncode, result["interrupted"], result["status"]) == (130, True, "feasible")
    done = subprocess.run([sys.executable, "-B", shared / "tools/check.py", "moved", draft, plan], capture_output=True)
    verdict = json.loads(done.stdout)
    assert (verdict["after"], verdict["deviation"]) == (result["conflict_seconds"], result["deviation"])
    assert verdict["after"] < verdict["before"]


def test_extraction_says_that_it_falls_back_and_saves_conflicts_that_stand_alone(root, command, tmp_path):
    done = command(
        "extract-conflicts", root / "data/coastline.rail", "--threshold", 3, "--save-conflicts", "out", "--json", "-"
    )
    assert "falls back to MILP" in done.stderr
    conflicts = json.loads(done.stdout)["conflicts"]
    assert sorted(each["arcs"] for each in conflicts) == [["IC1", "IC2", "R11"], ["R13", "R14"]]
    for number, conflict in enumerate(conflicts, 1):
        (again,) = takt.extract_train_conflicts(takt.read_plan(tmp_path / f"out/conflict-{number}.rail"), 3).conflicts
        assert list(again.trains) == conflict["trains"]


def test_a_conflict_vanishes_just_at_its_least_threshold(coastline):
    conflicts = takt.extract_train_conflicts(coastline, 3, explain=True).conflicts
    assert conflicts
    for conflict in conflicts:
        statuses = [
            takt.extract_train_conflicts(conflict.plan, conflict.least_threshold - less).status for less in (1 / 60, 0)
        ]
        assert statuses == ["conflicts", "feasible"]


def test_fixed_times_make_a_conflict_that_no_shift_resolves(draft_file):
    calls = "A; Ash; 8:00; ; dep", "A; Birch; 8:10", "B; Ash; 8:01; ; yes", "B; Birch; 8:14"
    draft = takt.read_plan(draft_file(*calls, header="train; station; arrival; departure; fixed"))
    (conflict,) = takt.extract_train_conflicts(draft, 60, explain=True).conflicts
    assert conflict.least_threshold is None and "No shift of up to 12 hours" in conflict.explain()


def test_the_report_marks_each_conflict_and_names_stay_text(root, command, browser, tmp_path):
    markup = "=<img src=x>{{ 7 * 7 }}"
    (tmp_path / "odd.rail").write_text((root / "data/coastline.rail").read_text().replace("R13", markup))
    command("report", "odd.rail", "-o", "report.html", "--threshold", 3, "--csv", "tables", "--time-limit", 600)
    with (tmp_path / "tables/conflicts-before.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 6 and rows[0]["trains"].startswith("'=")
    with opened(browser, tmp_path / "report.html") as page:
        assert markup in page.inner_text("#changes") and not page.query_selector("img")
        tips = page.eval_on_selector_all("#diagrams circle title", "all => all.map(each => each.textContent)")
        assert {tuple(tip.split(", ")[:3]) for tip in tips if ":" in tip} == {
            (row["time"], row["place"], row["rule"]) for row in rows
        }
        assert len(page.query_selector_all("#significant article")) == 2
        for width in (360, 1200):
            page.set_viewport_size({"width": width, "height": 800})
            assert page.evaluate("document.documentElement.scrollWidth") <= width


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["deconflict", "--slack", "IC11=60"], "did you mean 'IC1'"),
        (["deconflict", "--slack", "-5"], "is negative"),
        (["deconflict", "--region", "Wier"], "did you mean 'Weir'"),
        (["deconflict", "--from", "7", "--to", "7:00"], "is empty"),
        (["deconflict", "-o", "plan.csv"], "ends in .rail"),
        (["extract-conflicts", "--threshold", "transfer=3"], "one threshold for all"),
        (["extract-conflicts", "--group-by", "line"], "only to a periodic network"),
        (["sweep"], "the commands for it are"),
    ],
)
def test_wrong_calls(root, command, arguments, words):
    assert words in command(arguments[0], root / "data/coastline.rail", *arguments[1:], status=2).output

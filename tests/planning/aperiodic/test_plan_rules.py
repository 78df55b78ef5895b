"""Each rule one second either side of its border, and what is wrong with a file."""

import pytest
from random_plans import clock

import takt

A = ("A; Ash; 8:00", "A; Birch; 8:10; 8:12", "A; Cedar; 8:20")
EIGHT = 8 * 3600


def found(path):
    return [
        (each.rule, each.place, each.seconds, each.days) for each in takt.check_plan(takt.read_plan(path)).violations
    ]


def run(train, start, end, leaves, lasts):
    return f"{train}; {start}; {clock(leaves)}", f"{train}; {end}; {clock(leaves + lasts)}"


@pytest.mark.parametrize("short", [0, 1])
@pytest.mark.parametrize(
    ("rule", "place", "way", "leaves", "lasts", "tables"),
    [
        ("headway", "Ash–Birch", ("Ash", "Birch"), 180, 900, {}),
        ("headway", "Ash–Birch", ("Ash", "Birch"), 480, 300, {}),
        ("single track", "Birch–Cedar", ("Cedar", "Birch"), 1260, 480, {}),
        (
            "station tracks",
            "Birch",
            ("Ash", "Birch"),
            240,
            600,
            {"stations": "id; tracks; track_gap\nAsh\nBirch; 1; 120\nCedar"},
        ),
        ("arrival gap", "Birch", ("Ash", "Birch"), 300, 600, {"stations": "id; arrival_gap\nAsh\nBirch; 5 min\nCedar"}),
        (
            "transfer",
            "Birch",
            ("Birch", "Ash"),
            690,
            600,
            {"transfers": "station; from; to; overlap; both_ways\nBirch; A; B; 90; no"},
        ),
        ("precedence", "Birch", ("Birch", "Ash"), 721, 600, {"precedences": "station; first; second\nBirch; A; B"}),
    ],
)
def test_a_rule_holds_to_the_second(draft_file, short, rule, place, way, leaves, lasts, tables):
    path = draft_file(*A, *run("B", *way, EIGHT + leaves - short, lasts), **tables)
    assert found(path) == [(rule, place, 1, (1,))] * short


def test_a_train_after_midnight_meets_those_of_the_next_day(draft_file):
    path = draft_file(*run("A", "Birch", "Cedar", 86_100, 600), *run("B", "Cedar", "Birch", 300, 600))
    assert found(path) == [("single track", "Birch–Cedar", 60, (0, 1))]


def test_a_train_that_turns_back_is_not_in_its_own_way(draft_file):
    calls = "A; Birch; 8:00", "A; Cedar; 8:01", "A; Birch; 8:02"
    assert not found(draft_file(*calls, trains="id\nA", stations="id; tracks; track_gap\nAsh\nBirch; 1; 600\nCedar"))


@pytest.mark.parametrize(("days", "meets"), [("11", True), ("101", False)])
def test_a_train_can_meet_the_one_that_runs_a_day_later(draft_file, days, meets):
    calls = "A; Birch; 8:00", "A; Cedar; 8:10; 32:00", "A; Birch; 32:10"
    path = draft_file(*calls, trains=f"id; days\nA; {days}")
    assert [each[:3] for each in found(path)] == [("single track", "Birch–Cedar", 660)] * meets


def test_a_year_counts_every_shared_day(draft_file):
    trains = f"id; days\nA; {'1' * 365}\nB; {'10' * 182}1"
    verdict = takt.check_plan(
        takt.read_plan(draft_file(*A, *run("B", "Ash", "Birch", EIGHT + 170, 900), trains=trains))
    )
    assert (len(verdict.violations), verdict.conflict_seconds) == (1, 10 * 183)


def test_an_accepted_conflict_is_listed_apart_and_left_as_it_is(draft_file):
    calls = *A, *run("B", "Ash", "Birch", EIGHT + 100, 900)
    draft = takt.read_plan(draft_file(*calls, accepted="first; second; from; to\nB; A; Birch; Ash"))
    verdict = takt.check_plan(draft)
    assert (verdict.status, [each.seconds for each in verdict.accepted]) == ("valid", [80])
    assert not takt.deconflict(draft).changes
    assert found(draft_file(*calls, accepted="first; second; from; to\nB; A; Birch; Cedar"))


@pytest.mark.parametrize(("stands", "allowed"), [(0, True), (1, False)])
def test_standing_costs_running_time(draft_file, stands, allowed):
    calls = "A; Ash; 8:00", f"A; Birch; 8:10; {clock(EIGHT + 600 + stands)}; 600; 0", "A; Cedar; 8:21; ; 600"
    path = draft_file(
        *calls, header="train; station; arrival; departure; min_run; min_dwell", trains="id; braking\nA; 30"
    )
    if allowed:
        assert not found(path)
    else:
        with pytest.raises(takt.InputError, match="takes 600 s to get there, but needs at least 630 s"):
            takt.read_plan(path)


@pytest.mark.parametrize(
    ("calls", "tables", "row", "words"),
    [
        (["B; Ash; 23:58", "B; Birch; 0:08"], {}, "B; Birch; 0:08", "runs backwards in time.*count on from 24:00"),
        (["B; Ash; 9:05; 9:00", "B; Birch; 9:10"], {}, "B; Ash; 9:05; 9:00", "runs backwards"),
        (["B; Ash; 9:00", "B; Brich; 9:10"], {}, "B; Brich; 9:10", "unknown station 'Brich'; did you mean 'Birch'"),
        (["B; Ash; 9:00", "B; Cedar; 9:10"], {}, "B; Cedar; 9:10", "by no section; list the stations.*Birch"),
        (["B; Ash; 9:00", "B; Birch; 9:70"], {}, "B; Birch; 9:70", "no time such as"),
        (["B; Ash; 9:00"], {}, "B; 0110; 600", "at least two rows"),
        (["C; Ash; 9:00"], {}, "C; Ash; 9:00", "unknown train 'C'"),
        (
            run("B", "Ash", "Birch", 0, 60),
            {"trains": "id; days\nA; 1100\nB; 110"},
            "B; 110",
            "has 3 days, but most have 4",
        ),
        (run("B", "Ash", "Birch", 0, 60), {"trains": "id; days\nA; 1\nB; 1,1E+27"}, "B; 1,1E+27", "as text"),
        (
            run("B", "Ash", "Birch", 0, 60),
            {"precedences": "station; first; second\nCedar; A; B"},
            "Cedar; A; B",
            "B does not run through",
        ),
    ],
)
def test_a_fault_names_its_row(draft_file, calls, tables, row, words):
    path = draft_file(*A, *calls, **tables)
    with pytest.raises(takt.InputError, match=words) as caught:
        takt.read_plan(path)
    assert path.read_text().splitlines()[caught.value.line - 1] == row


def test_loose_spellings_are_written_plainly_and_unknown_columns_stay(draft_file, tmp_path):
    calls = "a; ash; 8:00 AM; ; x", "B; Birch; 9.00", "A; BIRCH; 8:10; ; =y", "b; Ash; 9:10:00"
    plan = takt.read_plan(draft_file(*calls, header="Train; Station; Arr; Dep; crew", depots="id\nNorth"))
    plan.write(tmp_path / "out.rail")
    text = (tmp_path / "out.rail").read_text()
    assert "A; Birch; 08:10:00; 08:10:00; '=y; 600; 0\nB; Ash; 09:10:00" in text and "[depots]\nid\nNorth" in text
    assert takt.read_plan(tmp_path / "out.rail").calls("A") == plan.calls("A")


def test_a_roll_out_is_a_plan_without_conflicts(root, tmp_path):
    network = takt.read(root / "data/riverland.rail")
    day = takt.rollout(network, takt.extract_conflicts(network, 3, jobs=1).witness, days=3)
    day.write(tmp_path / "day.rail")
    verdict = takt.check_plan(takt.read_plan(tmp_path / "day.rail"))
    assert all(each.rule == "station tracks" for each in verdict.violations)
    assert verdict.conflict_seconds == 3 * sum(each.seconds for each in day.overfull)

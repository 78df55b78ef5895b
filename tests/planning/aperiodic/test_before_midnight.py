"""The midnight that begins a train's day is no wall."""

import pytest

import takt

PINNED = "id; days; slack\nOwl; 1100; 300\nPost; 1100; 0"
CALLS = ("Owl; Ash; ; 0:00:30", "Owl; Birch; 0:08:30", "Post; Ash; ; 0:03", "Post; Birch; 0:11")
TEMPLATE = ("T; Ash; 5:58; 6:00", "T; Birch; 6:05;")


@pytest.fixture
def tight(draft_file):
    """Owl can only get clear by leaving 30 seconds before midnight."""
    sections = "from; to; tracks; headway\nAsh; Birch; 2; 210"
    return draft_file(*CALLS, trains=PINNED, sections=sections, stations="id\nAsh\nBirch")


@pytest.mark.parametrize("method", ["search", "milp"])
def test_a_train_is_moved_to_the_day_before_and_written_so(tight, tmp_path, method):
    result = takt.deconflict(draft := takt.read_plan(tight), method=method, time_limit=300, jobs=1)
    assert (result.status, result.conflicts, result.deviation) == ("optimal", 0, 120)
    result.plan.write(out := tmp_path / "out.rail")
    assert "Owl; Ash; -1:59:30; -1:59:30" in out.read_text() and "Owl; 1100" in out.read_text()
    assert (plan := takt.read_plan(out)).calls("Owl")[0].departure == -30
    assert takt.check_plan(plan, draft=draft).status == "valid"


def test_extraction_finds_no_conflict_that_the_day_before_resolves(draft_file):
    header = "train; station; arrival; departure; fixed"
    path = draft_file(*CALLS[:2], "Post; Ash; ; 0:01; yes", "Post; Birch; 0:09; ; yes", header=header, trains=PINNED)
    found = [takt.extract_train_conflicts(takt.read_plan(path), minutes).status for minutes in (2, 3)]
    assert found == ["conflicts", "feasible"]


@pytest.mark.parametrize(
    ("text", "seconds"),
    [("23:59:59 -1", -1), ("23:50 (-1)", -600), ("11:50 pm −1", -600), ("-1:50:00", -600), ("-02:00:00", -7200)],
)
def test_spellings_of_the_day_before(draft_file, text, seconds):
    call = takt.read_plan(draft_file(f"Owl; Ash; ; {text}", *CALLS[1:], trains=PINNED)).calls("Owl")[0]
    assert (call.arrival, call.departure) == (seconds, seconds)


@pytest.mark.parametrize("text", ["-0:01", "-00:01:00", "-1:30", "-25:00:00"])
def test_a_negative_duration_is_no_time(draft_file, text):
    with pytest.raises(takt.InputError, match="day before as 23:59 -1"):
        takt.read_plan(draft_file(f"Owl; Ash; ; {text}", *CALLS[1:], trains=PINNED))


def test_it_meets_the_trains_and_closures_of_the_day_before(draft_file):
    calls = ("A; Ash; ; 23:50", "A; Birch; 23:55", "B; Ash; ; 23:51 -1", "B; Birch; 23:56 -1")
    plan = takt.read_plan(draft_file(*calls, closures="from; to; start; end; days\nAsh; Birch; 23:55; 23:58; 1000"))
    found = {(each.rule, each.seconds, each.day_count) for each in takt.check_plan(plan).violations}
    assert found == {("headway", 120, 2), ("possession", 60, 1)}


def test_a_closure_that_lasts_until_the_evening_before_is_seen(draft_file):
    calls = ("A; Ash; ; 0:10 -1", "A; Birch; 0:15 -1", "B; Ash; ; 6:00", "B; Birch; 6:05")
    plan = takt.read_plan(draft_file(*calls, closures="from; to; start; end\nAsh; Birch; 23:00; 0:11"))
    assert [(each.trains, each.seconds) for each in takt.check_plan(plan).violations] == [(("A",), 60)]


def test_a_result_may_list_the_train_under_the_day_before(draft_file):
    draft = takt.read_plan(draft_file("A; Ash; ; 6:00", "A; Birch; 6:05", "B; Ash; ; 0:01", "B; Birch; 0:06"))
    calls = ("A; Ash; ; 6:00", "A; Birch; 6:05", "B; Ash; ; 23:59", "B; Birch; 24:04")
    verdict = takt.check_plan(takt.read_plan(draft_file(*calls, trains="id; days\nA; 1100\nB; 1100")), draft=draft)
    assert (verdict.status, verdict.deviation) == ("valid", 240)


@pytest.mark.parametrize(("earliest", "departure"), [("0:01", 60), ("23:57 -1", -180)])
def test_a_requested_train_may_begin_before_midnight(draft_file, earliest, departure):
    tables = {"trains": "id; template\nT; yes", "requests": f"template; earliest; back_trains\nT; {earliest}; 0"}
    result = takt.schedule(takt.read_plan(draft_file(*TEMPLATE, **tables)), jobs=1)
    assert result.plan.calls("T>1")[0] == takt.Call(station="Ash", arrival=departure - 120, departure=departure)


def test_the_first_copy_sets_out_at_midnight(draft_file):
    plan = takt.read_plan(draft_file(*TEMPLATE, trains="id; template; slack\nT; yes; 0"))
    result = takt.saturate(plan, "T", window=("0:00", "0:06"), jobs=1)
    assert [each.departure for each in result.added] == [0, 180, 360]


@pytest.mark.parametrize(("by", "leaves"), [(-1830, -1800), ("23:30", -1800), ("23:30 -1", -1800), ("17:00", 61_200)])
def test_a_move_by_hand_crosses_midnight_and_stays_on_the_map(tight, by, leaves):
    sheets = takt.read_sheets(tight).with_move("Owl", by)
    assert takt.Sheets.from_json(sheets.to_json()).model.calls("Owl")[0].departure == leaves
    shown = takt.running_maps(sheets.model).map(["Ash", "Birch"], trains=["Owl"])
    assert shown["start"] == (-3600 if leaves < 0 else 0) and 0 in shown["trains"][0]["lags"]


def test_a_conflict_before_the_first_day_is_listed_and_marked(tight, command):
    sheets = takt.read_sheets(tight).with_move("Owl", -1800).with_move("Post", -1800)
    maps = takt.running_maps(sheets.model)
    assert [(each["day"], each["begins"]) for each in maps.conflicts()] == [(0, -1620)]
    assert [each["begins"] for each in maps.map(["Ash", "Birch"])["conflicts"]] == [-1620, 86_400 - 1620]
    sheets.write(tight)
    assert "23:33:00 (-1)" in command("check", tight, status=1).output

"""The user's own rules, and what takt says where one does not do what was meant."""

import time
from itertools import combinations
from random import Random

import pytest
from random_plans import RandomDraft

import takt
from takt.model.railway.assignment import assigned_tracks
from takt.solvers.clock import monotonic, search_clock

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

DAILY = "id; days\nA; 11\nB; 11"
ONE_TRACK = "id; tracks\nAsh\nBirch; 1\nCedar\nDale"
STAR = "from; to\nAsh; Birch\nCedar; Birch\nDale; Birch"


def runs(*departures):
    return [
        row
        for train, (hour, minute) in zip("ABC", departures, strict=False)
        for row in (f"{train}; Ash; {hour}:{minute:02}", f"{train}; Birch; {hour}:{minute + 5:02}")
    ]


def found(plan):
    return [(each.rule, each.trains, each.seconds, each.days) for each in takt.check_plan(plan).violations]


@pytest.mark.parametrize(
    ("row", "expected", "is_doubtful"),
    [
        ("A; B;", [], True),
        ("B; A;", [("precedence", ("B", "A"), 13 * 3600 + 1, (0, 1))], True),
        ("A; B; 0", [], False),
        ("B; A; 1", [], False),
        ("A; B; -1", [("precedence", ("A", "B"), 11 * 3600 + 1, (1,))], False),
    ],
)
def test_a_precedence_is_between_trains_of_one_day(draft_file, tmp_path, row, expected, is_doubtful):
    rules = f"station; first; second; days_later\nAsh; {row}"
    plan = takt.read_plan(draft_file(*runs((6, 0), (19, 0)), trains=DAILY, precedences=rules))
    assert ["over 12 hours apart" in note for note in plan.notes] == [True] * is_doubtful
    plan.write(tmp_path / "again.rail")
    assert found(plan) == found(takt.read_plan(tmp_path / "again.rail")) == expected


@pytest.mark.parametrize(("days_later", "is_valid"), [("", True), ("1", True), ("0", False)])
def test_a_transfer_across_midnight_is_noted(draft_file, days_later, is_valid):
    rules = f"station; from; to; overlap; both_ways; days_later\nBirch; A; B; 120; no; {days_later}"
    plan = takt.read_plan(draft_file(*runs((23, 50), (0, 5)), trains=DAILY, transfers=rules))
    assert ["the B of the next day" in note for note in plan.notes] == [True] * (not days_later)
    assert (not found(plan)) == is_valid


def at_birch(draft_file, accepted, days, stays=("8:05; 8:10",) * 3, stations=ONE_TRACK):
    calls = [
        row
        for train, start, stay in zip("XYZ", ("Ash", "Cedar", "Dale"), stays, strict=True)
        for row in (f"{train}; {start}; 8:00", f"{train}; Birch; {stay}")
    ]
    trains = "\n".join(["id; days", *map("; ".join, zip("XYZ", days, strict=True))])
    tables = {"stations": stations, "sections": STAR, "accepted": f"first; second; station\n{accepted}"}
    return takt.read_plan(draft_file(*calls, trains=trains, **tables))


@pytest.mark.parametrize("accepted", ["X; Y; Birch", "Y; X; Birch", "X; Y;"])
@pytest.mark.parametrize(
    ("days", "stays", "seconds", "day"),
    [
        (("10", "11", "01"), ("8:05; 8:10",) * 3, 360, 1),
        (("1", "1", "1"), ("8:05; 8:10", "8:05; 8:30", "8:28; 8:40"), 180, 0),
    ],
)
def test_an_accepted_pair_hides_no_conflict_with_a_third(draft_file, accepted, days, stays, seconds, day):
    draft = at_birch(draft_file, accepted, days, stays)
    assert found(draft) == [("station tracks", ("Z", "Y"), seconds, (day,))]
    result = takt.deconflict(draft, method="milp")
    assert (result.status, result.conflicts) == ("optimal", 0)
    assert [each.trains for each in takt.extract_train_conflicts(draft).conflicts] == [("Y", "Z")]


def test_an_accepted_pair_takes_one_track(draft_file):
    plan = at_birch(draft_file, "X; Y; Birch", "111", stations=ONE_TRACK.replace("1", "2"))
    tracks = assigned_tracks(plan, everywhere=True)
    assert not found(plan) and tracks[1] == tracks[3] != tracks[5]


def test_any_accepted_pairs_are_counted_as_by_brute_force(tmp_path):
    for seed in range(150):
        twin = RandomDraft(random := Random(seed), 8)
        twin.accepted = random.sample(list(combinations(twin.trains, 2)), random.randint(1, 14))
        (tmp_path / "draft.rail").write_text(twin.text())
        verdict = takt.check_plan(takt.read_plan(tmp_path / "draft.rail"))
        assert (verdict.conflict_seconds, verdict.conflict_count) == twin.conflicts(twin.draft), seed


def test_writing_the_model_leaves_the_search_its_time(draft_file, tmp_path, monkeypatch):
    left, moments = [], [time.monotonic()]
    monkeypatch.setattr(search_clock, "_system_time", lambda: moments[-1])
    monkeypatch.setattr("takt.api.deconfliction.write_plan_model", lambda *_: moments.append(moments[-1] + 45))
    monkeypatch.setattr(
        "takt.planning.aperiodic.deconfliction.DeconflictionScheduler.run",
        lambda self, **_: left.append(self._settings.deadline - monotonic()),
    )
    takt.deconflict(takt.read_plan(draft_file(*runs((8, 0), (8, 1)))), write_model=tmp_path / "m.lp", time_limit=60)
    assert len(moments) == 2 and left == [pytest.approx(60)]


@pytest.mark.parametrize(("key", "is_idle"), [("headway", True), ("slack", True), ("track_gap", False)])
def test_a_setting_that_no_row_takes_is_noted(draft_file, key, is_idle):
    plan = takt.read_plan(draft_file(*runs((8, 0), (9, 0))), settings={key: 30})
    assert [f"setting {key} has no effect" in note for note in plan.notes] == [True] * is_idle


@pytest.mark.parametrize("writes", [False, True])
@pytest.mark.parametrize(
    ("rows", "named"),
    [
        ("Birch; A; C; 1\nAsh; B; A; 1800", "have B before A at Ash; "),
        ("Ash; A; B; 1\nBirch; A; C; 1\nAsh; B; A; 1", "have A before B at Ash and B before A at Ash; "),
    ],
)
def test_precedences_that_cannot_be_met_are_named(draft_file, tmp_path, rows, named, writes):
    rules = f"station; first; second; gap\n{rows}"
    draft = takt.read_plan(draft_file(*runs((6, 0), (6, 10), (6, 5)), trains="id\nA\nB\nC", precedences=rules))
    with pytest.raises(takt.InputError, match=named):
        takt.deconflict(draft, jobs=1, write_model=tmp_path / "m.lp" if writes else None)


@pytest.mark.parametrize(
    ("tables", "note"),
    [
        ({"transfers": "station; from; to; overlap\nAsh; A; B; 60"}, "transfer has no effect, since A never runs"),
        ({"precedences": "station; first; second\nAsh; A; B"}, "precedence has no effect, since A never runs"),
        ({"railway": "headwey = 30"}, "draft.rail:2: the key 'headwey' is not used; is it 'headway'?"),
    ],
)
def test_what_has_no_effect_is_noted(draft_file, tables, note):
    plan = takt.read_plan(draft_file(*runs((8, 0), (9, 0)), trains="id; days\nA; 10\nB; 01", **tables))
    assert [note in each for each in plan.notes] == [True]


def test_a_conflict_that_no_shift_resolves_names_its_kinds_of_rule(draft_file):
    draft = takt.read_plan(draft_file(*runs((8, 0), (9, 0)), closures="from; to; start; end\nAsh; Birch; 0:00; 96:00"))
    conflict = takt.extract_train_conflicts(draft, explain=True).conflicts[0]
    assert "helps; a closure or a limit" in " ".join(conflict.explain().split())


def test_the_wrong_kind_of_input_is_told_as_such(coastline, tmp_path):
    (tmp_path / "free.pen").write_text("[network]\nperiod = none\n")
    with pytest.raises(takt.InputError, match="network of events"):
        takt.read_plan(tmp_path / "free.pen")
    for call in (takt.info, takt.check):
        with pytest.raises(takt.InputError, match=r"not Plan; .*check_plan"):
            call(coastline)
    for threshold in (-1, 721, "3", float("nan")):
        with pytest.raises(takt.InputError, match="from 0 to 720"):
            takt.extract_train_conflicts(coastline, threshold)

"""Sections with three or more tracks: the check and the searches, beside a twin that tries every choice."""

from collections import Counter
from itertools import combinations, product
from math import prod
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_plans import times_of
from wide_plans import WideDraft

import takt
from takt.model.railway import track_colouring
from takt.model.railway.freedom import Freedom
from takt.model.railway.lines import Span
from takt.model.railway.requests import Series
from takt.planning.aperiodic.annealing.annealer import PlanAnnealer
from takt.planning.aperiodic.exact import solve
from takt.planning.aperiodic.insertion.earliest_path import EarliestPathSearch
from takt.planning.aperiodic.insertion.milp import place_by_milp
from takt.planning.aperiodic.insertion.problem import InsertionProblem, cut_to
from takt.planning.aperiodic.problem import PlanOptions, PlanProblem, Scope, full_scope
from takt.solvers.milp import MilpParams

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

HEADER = "train; station; arrival; departure; section_track"


def read(twin, folder):
    (folder / "draft.rail").write_text(twin.text())
    return takt.read_plan(folder / "draft.rail")


def small_drafts(seeds):
    """With conflicts, and few enough plans to try them all."""
    for seed in seeds:
        twin = WideDraft(random := Random(seed), 4 + seed % 2)
        for train in random.sample(twin.trains, len(twin.trains) - 2):
            train.slack = 0
        if twin.conflicts(twin.draft)[0] and prod(len(twin.choices(each)) for each in twin.trains) <= 150:
            yield seed, twin


@pytest.fixture
def line(draft_file):
    """Trains between Ash and Birch, each as its way, its minutes after 8:00 at both ends, and perhaps its tracks."""

    def plan(tracks, *runs, trains=None, **tables):
        calls, names = [], "ABCDEFGH"[: len(runs)]
        for name, (way, leaves, arrives, *stated) in zip(names, runs, strict=True):
            start, end = ("Ash", "Birch")[::way]
            calls += [f"{name}; {start}; ; 8:{leaves:02}", f"{name}; {end}; 8:{arrives:02}; ; {''.join(stated)}"]
        sections = f"from; to; tracks; headway; opposing_gap\nAsh; Birch; {tracks}; 180; 60"
        tables |= {"stations": "id\nAsh\nBirch", "sections": sections, "trains": trains or "\n".join(["id", *names])}
        return takt.read_plan(draft_file(*calls, header=HEADER, **tables))

    return plan


def found(plan):
    return [(each.rule, "".join(sorted(each.trains)), each.seconds) for each in takt.check_plan(plan).violations]


@settings(max_examples=120)
@given(st.integers(0, 10**6), st.integers(2, 7))
def test_conflicts_are_the_fewest_of_any_choice_of_tracks(tmp_path, seed, trains):
    twin = WideDraft(Random(seed), trains)
    verdict = takt.check_plan(read(twin, tmp_path))
    assert (verdict.conflict_seconds, verdict.conflict_count) == twin.conflicts(twin.draft)


@pytest.mark.parametrize("largest_table", [1, 2**16])
def test_a_choice_without_conflict_is_found_whenever_there_is_one(monkeypatch, largest_table):
    monkeypatch.setattr(track_colouring, "_LARGEST_TABLE", largest_table)
    track_colouring._of_group.cache_clear()
    for random in map(Random, range(150)):
        options = [tuple(sorted(random.sample((1, 2, 3), random.randint(2, 3)))) for _ in range(6)]
        costs = {pair: (random.randint(1, 9), 1, 0) for pair in random.sample(list(combinations(range(6), 2)), 10)}

        def cost(on, costs=costs):
            return sum(each[0] for (one, other), each in costs.items() if on[one] == on[other])

        least, chosen = min(map(cost, product(*options))), track_colouring.cheapest_tracks(options.__getitem__, costs)
        assert all(track in options[run] for run, track in chosen.items())
        assert track_colouring.can_keep_apart(options.__getitem__, costs) == (least == 0) == (cost(chosen) == 0)
        assert cost(chosen) == least or largest_table == 1
    track_colouring._of_group.cache_clear()


def test_a_fast_train_overtakes_unless_the_middle_track_is_taken(line):
    slow, fast, opposite = (1, 0, 20), (1, 5, 12), [(-1, 10, 20), (-1, 12, 22)]
    assert found(line(2, slow, fast)) == [("headway", "AB", 480)]
    assert not found(line(3, slow, fast)) and not found(line(4, slow, fast, *opposite))
    assert found(line(3, slow, fast, *opposite)) in ([("headway", "CD", 60)], [("single track", "BD", 60)])
    assert found(line(3, (*slow, "1"), fast, (-1, 12, 22, "2"))) == [("single track", "BC", 60)]
    assert found(line(4, (*slow, "2"), (*fast, "2"))) == [("headway", "AB", 480)]
    assert not found(line(4, (*slow, "2"), (*fast, "1, 2")))


@pytest.mark.parametrize(
    ("stated", "message"),
    [("3", "its direction on Ash–Birch, which has 1 and 2 but no '3'"), ("fast", "'fast'")],
)
def test_a_track_that_does_not_serve_the_direction_is_an_error(line, stated, message):
    with pytest.raises(takt.InputError, match=rf"line \d+.*train 'A' at Birch .*{message}"):
        line(4, (1, 0, 20, stated))


def test_an_accepted_pair_is_still_listed_as_such(line):
    verdict = takt.check_plan(line(4, (1, 0, 20), (1, 5, 12), accepted="first; second; from; to\nA; B; Ash; Birch"))
    assert (verdict.status, [each.seconds for each in verdict.accepted]) == ("valid", [480])


@pytest.mark.parametrize(("stated", "rules"), [("", []), ("1", ["no passing"])])
def test_a_train_passes_one_at_a_halt_only_on_another_track(draft_file, stated, rules):
    calls = ["A; Ash; ; 8:00", "A; Birch; 8:05; 8:15; 1", "A; Cedar; 8:20"]
    calls += ["B; Ash; ; 8:05", f"B; Birch; 8:10; ; {stated}", "B; Cedar; 8:15"]
    tables = {
        "stations": "id; kind\nAsh\nBirch; halt\nCedar",
        "sections": "from; to; tracks\nAsh; Birch; 4\nBirch; Cedar; 4",
    }
    assert [rule for rule, *_ in found(takt.read_plan(draft_file(*calls, header=HEADER, **tables)))] == rules


def test_written_tracks_are_a_choice_without_conflict(line, tmp_path):
    runs = [(1, 0, 20), (1, 5, 12, "1"), (-1, 10, 20)]
    line(3, *runs).write(tmp_path / "out.rail", assign_tracks=True)
    calls = (plan := takt.read_plan(tmp_path / "out.rail")).tables["calls"]
    assert list(calls["assigned_section_track"]) == ["", "2", "", "1", "", "3"]
    assert list(calls["section_track"]) == ["", "", "", "1", "", ""] and not plan.notes


def test_the_milp_and_the_compiled_search_find_the_optimum(tmp_path):
    hits, seen = [], Counter()
    for seed, twin in small_drafts(range(110)):
        problem = PlanProblem(read(twin, tmp_path), Freedom(), PlanOptions())
        least = min((twin.conflicts(plan)[0], twin.deviation(plan)) for plan in twin.plans())
        scope, times = full_scope(problem), problem.draft.times
        solved = solve(scope, times, MilpParams())
        plan = times_of(problem.draft.retimed(solved.times))
        assert (twin.conflicts(plan)[0], twin.deviation(plan)) == solved.bound == least, seed
        annealer, scores = PlanAnnealer(problem, np.random.default_rng(seed)), []
        for _ in range(6):
            times = times if (better := annealer.batch(scope, times, 1)) is None else better
            scores.append(scope.score(times)[1:3])
        hits.append(min(scores) == least)
        seen[least[0] > 0] += 1
    assert min(seen[True], seen[False]) > 5 and sum(hits) > 0.8 * len(hits)


@pytest.mark.parametrize("options", [{}, {"strict": True}, {"objective": "count"}, {"keep_order": True}])
def test_deconflicting_moves_only_the_train_that_finds_no_track(line, options):
    result = takt.deconflict(line(4, (1, 0, 10), (1, 1, 11), (1, 2, 12)), jobs=1, **options)
    assert (result.status, result.conflicts, result.deviation) == ("optimal", 0, 120) and not found(result.plan)


def test_a_significant_conflict_has_all_trains_that_need_the_tracks(line):
    [conflict] = takt.extract_train_conflicts(
        line(4, (1, 0, 10), (1, 1, 11), (1, 2, 12), (1, 4, 14)), 0.25, explain=True
    ).conflicts
    assert (conflict.trains, conflict.least_threshold) == (("A", "B", "C"), 0.5)


def test_a_new_train_finds_a_path_exactly_when_there_is_one(tmp_path):
    seen = Counter()
    for seed in range(50):
        twin = WideDraft(Random(seed), 7, paths=("AB", "AB", "BA", "ABC"), slack=0)
        while seed % 3 and twin.conflicts(twin.draft)[0]:
            twin.trains.pop()
        last = len(twin.trains) - 1
        new = twin.trains[-1]
        plan, start = read(twin, tmp_path), new.times[1] - 1
        twin.trains.append(copy := type(new)(**vars(new) | {"id": "N"}))
        twin.pins |= {("N", way): tracks for (name, way), tracks in twin.pins.items() if name == new.id}
        old = {name: times for name, times in twin.draft.items() if name != "N"}
        before = twin.conflicts(old)
        tried = ({**old, "N": tuple(time + shift for time in copy.times)} for shift in range(-1, 4))
        leaves = [each["N"][1] for each in tried if twin.conflicts(each) == before]
        series = Series(name="N", template=last, trains=1, window=Span(start, start + 4), slack=0)
        insertion = InsertionProblem(plan, [series])
        times, problem = insertion.plan.times.copy(), insertion.problem
        fits = EarliestPathSearch(insertion).place({last + 1: 0}, times, insertion.existing.copy())
        assert fits != place_by_milp(Scope(problem, ~insertion.existing), times, MilpParams()).is_impossible, seed
        assert not fits or times[insertion.first_departure[-1]] in leaves, seed
        # Where the plan has conflicts of its own, they stay between the same trains, which may rule out a path.
        assert before[0] or (
            fits == bool(leaves) and (not fits or times[insertion.first_departure[-1]] == leaves[0])
        ), seed
        seen[fits] += not before[0]
    assert min(seen[True], seen[False]) > 3


def test_trains_far_off_that_decide_a_track_are_kept_in_view(draft_file):
    calls = [
        f"T{n}; {at}; {8 + (2 * n + late) // 60}:{(2 * n + late) % 60:02}"
        for n in range(40)
        for at, late in (("Ash", 0), ("Birch", 5))
    ]
    trains = "\n".join(["id", *(f"T{n}" for n in range(40))])
    plan = takt.read_plan(draft_file(*calls, trains=trains, sections="from; to; tracks; headway\nAsh; Birch; 4; 180"))
    series = Series(name="N", template=0, trains=1, window=Span(8 * 3600, 8 * 3600), slack=0)
    assert cut_to(plan, [series])[0].trains == plan.trains


@pytest.mark.parametrize(("tracks", "stated", "copies"), [(3, "", 8), (4, "1", 4), (5, "", 12)])
def test_saturation_fills_every_track(line, tracks, stated, copies):
    plan = line(tracks, (1, 0, 10, stated), trains="id; template; slack\nA; yes; 0")
    result = takt.saturate(plan, "A", ("6:00", "6:10"), jobs=1)
    [capacity] = result.capacities
    assert (capacity.copies, capacity.status, capacity.bottleneck) == (copies, "full", ("Ash–Birch",))
    assert not found(result.plan)


@pytest.mark.parametrize("move_existing", [False, True])
def test_requested_trains_run_beside_others_on_the_tracks_of_their_template(line, tmp_path, move_existing):
    requests = (
        "template; trains; earliest; latest; back_trains; back_earliest; back_latest\nC; 1; 8:05; 8:05; 1; 8:05; 8:05"
    )
    trains = "id; template; slack\nA\nB\nC; yes; 0"
    plan = line(4, (1, 0, 20), (-1, 0, 20), (1, 0, 7, "1"), trains=trains, requests=requests)
    result = takt.schedule(plan, jobs=1, move_existing=move_existing)
    assert (result.status, len(result.added), result.changes) == ("optimal", 2, ())
    result.plan.write(tmp_path / "out.rail", assign_tracks=True)
    written = takt.read_plan(tmp_path / "out.rail")
    assert list(written.tables["calls"]["section_track"][1::2]) == ["", "", "1", "1", "4"] and not found(written)
    assert list(written.tables["calls"]["assigned_section_track"][1::2]) == ["2", "3", "1", "1", "4"]

"""The checker, the MILPs and the compiled search on tiny drafts, beside their plain twin."""

import json
import subprocess
import sys
from collections import Counter
from math import prod
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_plans import RandomDraft, times_of

import takt
from takt.model.railway.freedom import Freedom
from takt.planning.aperiodic.annealing.annealer import PlanAnnealer
from takt.planning.aperiodic.problem import PlanOptions, PlanProblem, full_scope

# Random transfers often cross midnight or share no day, which the reader notes.
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

OPTIONS = [{}, {"objective": "count"}, {"strict": True}, {"keep_order": True}]


def read(twin, folder):
    (folder / "draft.rail").write_text(twin.text())
    return takt.read_plan(folder / "draft.rail")


def small_drafts(seeds, most=1500, **limits):
    """With conflicts, and few enough plans to try them all."""
    for seed in seeds:
        twin = RandomDraft(Random(seed), 2 + seed % 3, extras=seed % 2)
        if twin.conflicts(twin.draft)[0] and prod(len(twin.choices(each, **limits)) for each in twin.trains) <= most:
            yield seed, twin


def best(twin, options, **limits):
    rules = {key: options[key] for key in options.keys() - {"objective"}}
    plans = (plan for plan in twin.plans(**limits) if twin.is_allowed(plan, **rules))
    return min(((twin.conflicts(plan)["objective" in options], twin.deviation(plan)) for plan in plans), default=None)


@settings(max_examples=300)
@given(st.integers(0, 10**6), st.integers(2, 7))
def test_conflicts_are_those_of_the_trains_laid_out(tmp_path, seed, trains):
    twin = RandomDraft(Random(seed), trains, extras=True)
    verdict = takt.check_plan(read(twin, tmp_path))
    assert (verdict.conflict_seconds, verdict.conflict_count) == twin.conflicts(twin.draft)


@pytest.mark.filterwarnings("ignore:.*counts in seconds")
def test_the_outside_checker_counts_the_same(tmp_path, shared):
    files = [shared / f"data/rail/draft-{size}.rail" for size in (60, 300)]
    for seed in range(6):
        read(RandomDraft(Random(seed), 9), tmp_path).write(tmp_path / f"{seed}.rail")
        files.append(tmp_path / f"{seed}.rail")
    for path in files:
        done = subprocess.run([sys.executable, "-B", shared / "tools/check.py", "draft", path], capture_output=True)
        assert json.loads(done.stdout)["conflict_seconds"] == takt.check_plan(takt.read_plan(path)).conflict_seconds > 0


@pytest.mark.parametrize("number", range(len(OPTIONS)))
def test_both_methods_find_the_optimum(tmp_path, number):
    options, seen = OPTIONS[number], Counter()
    for seed, twin in small_drafts(range(1000 * number, 1000 * number + 130)):
        extra = 1 if seed % 5 == 0 else 99
        draft, least = read(twin, tmp_path), best(twin, options, extra=extra)
        for method in ("search", "milp"):
            call = {"method": method, "max_extra_run": extra, "max_extra_dwell": extra, "jobs": 1, "time_limit": 600}
            if least is None:
                with pytest.raises(takt.InputError, match="precedences cannot"):
                    takt.deconflict(draft, **call, **options)
                continue
            result = takt.deconflict(draft, **call, **options)
            assert (result.status, result.conflicts, result.deviation) == ("optimal", *least), (seed, method)
            assert times_of(result.plan) in twin.plans(extra=extra), seed
            assert twin.is_allowed(
                times_of(result.plan), strict="strict" in options, keep_order="keep_order" in options
            )
            seen[least[0] > 0] += 1
    assert min(seen[True], seen[False]) > 5


@pytest.mark.parametrize("number", range(len(OPTIONS)))
def test_the_compiled_search_keeps_the_rules_and_mostly_finds_the_optimum(tmp_path, number):
    options, hits = OPTIONS[number], []
    for seed, twin in small_drafts(range(1000 * number, 1000 * number + 130)):
        problem = PlanProblem(read(twin, tmp_path), Freedom(), PlanOptions(**options))
        scope, times, annealer = (
            full_scope(problem),
            problem.draft.times,
            PlanAnnealer(problem, np.random.default_rng(seed)),
        )
        if scope.score(times).broken:
            continue
        scores = []
        for _ in range(8):
            times = times if (found := annealer.batch(scope, times, 1)) is None else found
            scores.append(scope.score(times))
            assert times_of(problem.draft.retimed(times)) in twin.plans() and not scores[-1].broken, seed
        hits.append(min(scores)[1:3] == best(twin, options))
    assert len(hits) > 10 and sum(hits) > 0.8 * len(hits)


def test_significant_conflicts_are_minimal_and_their_figures_least(tmp_path):
    sizes = Counter()

    def cheapest(twin, trains, slack):
        clear = (
            plan for plan in twin.plans(trains, slack=slack) if not twin.conflicts(plan)[0] and twin.is_allowed(plan)
        )
        return min(map(twin.deviation, clear), default=None)

    for seed, twin in small_drafts(range(260), slack=1):
        result = takt.extract_train_conflicts(read(twin, tmp_path), 1 / 60, explain=seed % 3 == 0)
        gone = [name for conflict in result.conflicts for name in conflict.trains]
        assert result.finished and len(set(gone)) == len(gone)
        if rest := [each for each in twin.trains if each.id not in gone]:
            witness = times_of(result.witness)
            assert witness in twin.plans(rest, slack=1) and not twin.conflicts(witness)[0], seed
        for conflict in result.conflicts:
            trains = [each for each in twin.trains if each.id in conflict.trains]
            sizes[len(trains)] += 1
            assert cheapest(twin, trains, 1) is None, seed
            assert all(cheapest(twin, [each for each in trains if each is not out], 1) is not None for out in trains), (
                seed
            )
            if conflict.examined and len(trains) == 2 and (cost := cheapest(twin, trains, 2)) is not None:
                sizes["examined"] += 1
                assert round(60 * conflict.least_threshold) == 2 and round(60 * conflict.least_minutes) <= cost, seed
                assert sum(each.deviation for each in conflict.ways_out[0]) == round(60 * conflict.least_minutes)
    assert sizes[2] > 10 and sizes[3] and sizes["examined"] > 2

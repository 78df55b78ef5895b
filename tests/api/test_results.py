"""Engines return records, and users get the public classes, however deeply they are nested."""

import dataclasses
import pickle

import pytest

import takt
from takt.api.results import public


def classes_in(value):
    if isinstance(value, tuple):
        for each in value:
            yield from classes_in(each)
    elif dataclasses.is_dataclass(value) and not isinstance(value, takt.Network | takt.Plan):
        yield type(value)
        for field in dataclasses.fields(value):
            yield from classes_in(getattr(value, field.name))


@pytest.fixture(scope="module")
def clash():
    builder = takt.NetworkBuilder(60)
    for event in "ab":
        builder.add_event(event)
    builder.add_arc("run", "a", "b", 10, 10)
    builder.add_arc("transfer", "a", "b", 12, 15)
    return builder.build()


@pytest.mark.parametrize(
    ("call", "options"),
    [
        ("solve", {}),
        ("extract_conflicts", {"on_conflict": ...}),
        ("explain", {}),
        ("resolve", {}),
        ("optimize", {}),
        ("sweep", {"thresholds": [0, 2], "on_row": ...}),
    ],
)
def test_results_and_callbacks_have_only_public_classes(clash, call, options):
    heard = []
    options = {key: heard.append if value is ... else value for key, value in options.items()}
    result = getattr(takt, call)(clash, jobs=1, **options)
    classes = set(classes_in((result, *heard)))
    assert takt.Conflict in classes
    assert classes <= {getattr(takt, name) for name in takt.__all__}
    assert bool(heard) == bool(options)
    assert public(type(result), result) is result


def test_a_result_can_be_pickled_and_keeps_its_documentation(clash):
    result = takt.extract_conflicts(clash, jobs=1)
    assert pickle.loads(pickle.dumps(result)) == result
    assert "extract_conflicts" in takt.Extraction.__doc__


def test_a_conflict_is_one_object_wherever_it_is_handed_out(clash):
    heard = []
    assert takt.extract_conflicts(clash, jobs=1, on_conflict=heard.append).conflicts[0] is heard[0]
    explanation = takt.explain(clash, jobs=1)
    assert explanation.conflicts[0].conflict is explanation.extraction.conflicts[0]


def test_a_result_is_frozen_and_shows_its_findings_first(clash):
    solution = takt.solve(clash.subnetwork(["1"]), jobs=1)
    assert (
        repr(solution) == "Solution(status='feasible', conflict=None, broken_arcs=0, interrupted=False, failure=None)"
    )
    with pytest.raises(dataclasses.FrozenInstanceError):
        solution.note = "mine"


def test_the_public_plan_is_the_class_that_writes(tmp_path):
    plan = takt.read_plan(takt.example("coastline").paths["coastline.rail"])
    assert type(plan) is takt.Plan
    takt.Plan.write(plan, tmp_path / "copy.rail")
    assert takt.read_plan(tmp_path / "copy.rail").trains == plan.trains

"""`takt.check` on an explanation that is spoilt in one place."""

import json

import pytest

import takt


@pytest.fixture(scope="module")
def explained():
    """Two rules each contradict one transfer, by 6 and by 7 minutes."""
    builder = takt.NetworkBuilder(60)
    ends = builder.add_event("a", line="A"), builder.add_event("b", line="B")
    builder.add_arc("transfer", *ends, 2, 4, id="change", relax_cost=0.5)
    builder.add_arc("other", *ends, 10, 30, id="rule")
    builder.add_arc("other", *ends, 11, 30, id="stricter")
    network = builder.build()
    saved = {"status": "conflicts", "complete": False, "conflicts": [{"arcs": ["change", "rule"]}]}
    return network, json.dumps(takt.explain(network, extraction=saved, unmask=5, jobs=1).to_json())


def spoilt(text, part, changes):
    result = json.loads(text)
    conflict = result["conflicts"][0]
    way = conflict["ways_out"][0]
    parts = {"conflict": conflict, "unmasked": result["unmasked"][0], "way": way, "change": way["changes"][0]}
    parts[part].update(changes)
    return result


def test_a_true_explanation_is_valid(explained):
    verdict = takt.check(explained[0], json.loads(explained[1]))
    assert (verdict.status, len(verdict.confirmed)) == ("valid", 4)


@pytest.mark.parametrize(
    ("part", "changes", "kind", "words"),
    [
        ("conflict", {"least_threshold": 5}, "figure", "vanishes is not 5"),
        ("conflict", {"least_threshold": 7}, "figure", "vanishes is not 7"),
        ("conflict", {"least_minutes": 7}, "figure", "under the least of 7"),
        ("conflict", {"core": ["change", "stricter"]}, "membership", "none of its arcs"),
        ("unmasked", {"arcs": ["rule", "change"]}, "membership", "is conflict 1 again"),
        ("unmasked", {"arcs": ["rule", "stricter"]}, "feasible", "Unmasked conflict 2 is no conflict"),
        ("unmasked", {"arcs": ["change", "rule", "stricter"]}, "not_minimal", "Unmasked conflict 2"),
        ("unmasked", {"arcs": ["change", "ghost"]}, "membership", "does not have"),
        ("way", {"timetable": {"a": 0, "b": 11}}, "broken_arc", "Way 1 out of conflict 1: Arc change"),
        ("way", {"minutes": 5}, "figure", "sum of the minutes is 6, not 5"),
        ("way", {"cost": 6}, "figure", "cost is 3, not 6"),
        ("change", {"minutes": 5}, "figure", "is 6, not 5"),
        ("change", {"lower": 1}, "figure", "cannot get these bounds"),
        ("change", {"arc": "rule", "lower": 10, "upper": 36}, "figure", "cannot get these bounds"),
        ("change", {"arc": "stricter"}, "membership", "not in its core"),
    ],
)
def test_a_false_explanation_is_caught(explained, part, changes, kind, words):
    violations = takt.check(explained[0], spoilt(explained[1], part, changes)).violations
    assert any(each.kind == kind and words in each.message for each in violations)


@pytest.mark.parametrize(
    ("part", "changes"), [("conflict", {"number": "one"}), ("way", {"timetable": None}), ("change", {"upper": "ten"})]
)
def test_a_wrong_shape_is_wrong_input(explained, part, changes):
    with pytest.raises(takt.InputError, match="item 1 of 'conflicts'"):
        takt.check(explained[0], spoilt(explained[1], part, changes))


@pytest.mark.parametrize(("group_by", "status"), [("line", "valid"), ("group", "invalid")])
def test_only_a_conflict_of_lines_may_lack_arcs_that_left_with_an_unlisted_one(group_by, status):
    builder = takt.NetworkBuilder(60)
    ends = builder.add_event("a", line="A"), builder.add_event("b", line="B")
    for name, minutes in (("early", 2), ("late", 9), ("unlisted", 20)):
        builder.add_arc("transfer", *ends, minutes, minutes, id=name, group="city")
    result = {"complete": False, "conflicts": [{"number": 2, "arcs": ["early", "late"]}], "unmasked": []}
    assert takt.check(builder.build(), result | {"group_by": group_by}).status == status

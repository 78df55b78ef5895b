"""The story that data/README.md tells of Lakeside."""

import pytest
from known_conflicts import assert_only_conflicts

import takt

# Each conflict, under the threshold at which it is gone.
STORY = {
    1: "IC1-mirror-westhaven IC1-east-1 IC1-mirror-lakeside IC1-west-3",
    2: "R5-lower-track R5-up-1 R5-up-millbrook R5-upper-track R5-down-1 R5-down-millbrook",
    3: "bridge-RE2-S3 bridge-RE2-S4 bridge-S3-S4 IC1-to-RE2-lakeside IC1-to-S3-lakeside IC1-to-S4-lakeside",
    5: "S3-out S3-turn-castle S3-in S3-turn-lakeside",
    7: "IC1-to-RE2-eastwick RE2-west-1 RE2-west-alder RE2-west-2 RE2-to-IC1-lakeside "
    "IC1-west-eastwick IC1-west-2 IC1-west-lakeside",
}


@pytest.fixture(scope="module")
def lakeside(root):
    return takt.read(root / "data/lakeside.pen")


def left_at(threshold):
    return [arcs.split() for gone_at, arcs in STORY.items() if threshold < gone_at]


@pytest.mark.parametrize("threshold", range(8))
def test_these_are_the_only_conflicts(lakeside, threshold):
    assert_only_conflicts(lakeside, [{"arcs": arcs} for arcs in left_at(threshold)], thresholds=threshold)


def test_the_thresholds_file_leaves_the_transfer_loop(lakeside, root):
    thresholds = takt.read_thresholds(root / "data/thresholds.toml")
    assert_only_conflicts(lakeside, [{"arcs": STORY[7].split()}], thresholds=thresholds)


@pytest.mark.parametrize("threshold", range(8))
def test_extraction_tells_the_story(lakeside, threshold):
    result = takt.extract_conflicts(lakeside, thresholds=threshold, jobs=1)
    assert result.status == ("conflicts" if threshold < 7 else "feasible")
    assert sorted(sorted(conflict.arcs) for conflict in result.conflicts) == sorted(map(sorted, left_at(threshold)))
    assert result.complete
    assert takt.check(lakeside, result).status == "valid"

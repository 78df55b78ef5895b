"""What the texts about a plan count, and what they call its times and places."""

import pytest
from processes import answer, run

import takt


def test_a_story_gives_the_time_at_which_the_later_train_enters(coastline):
    stories = [" ".join(each.explain().split()) for each in takt.extract_train_conflicts(coastline).conflicts]
    assert any("At 8:00, R13 and R14 both need the single track" in each for each in stories)


@pytest.mark.parametrize("name", ["Birch–Cedar", "Cedar–Birch"])
def test_a_headline_calls_a_section_as_the_plan_does(draft_file, name):
    calls = ("A; Cedar; ; 6:00", "A; Birch; 6:10;", "B; Cedar; ; 6:01", "B; Birch; 6:11;")
    plan = takt.read_plan(draft_file(*calls, sections=f"from; to; headway\n{name.replace('–', '; ')}; 180"))
    (conflict,) = takt.extract_train_conflicts(plan).conflicts
    assert f"A and B, at {name}" in conflict.explain()


def test_info_tells_templates_from_trains_that_run(root):
    assert answer("info", root / "data/highfell.rail")["templates"] == 2
    assert "Besides the trains, it has 2 templates" in run("info", root / "data/highfell.rail").stdout
    assert "template" not in run("info", root / "data/coastline.rail").stdout


def test_an_unknown_template_is_answered_with_those_there_are(root):
    with pytest.raises(takt.InputError, match="unknown template 'F71'; the plan has Local, Freight, R1 and R2"):
        takt.saturate(takt.read_plan(root / "data/highfell.rail"), "F71", ("6:00", "7:00"))


def test_a_plan_with_added_trains_is_to_be_checked_alone(root):
    draft = takt.read_plan(root / "data/highfell.rail")
    with pytest.raises(takt.InputError, match="check it alone"):
        takt.check_plan(takt.saturate(draft, "Local:1", ("5:00", "5:30"), jobs=1).plan, draft=draft)

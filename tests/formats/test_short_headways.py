"""A bare headway of a few seconds is doubted where somebody typed it, and not where takt wrote it."""

import re

import pytest

import takt

DOUBT = "counts in seconds; for minutes write '{} min'".format


@pytest.mark.parametrize("settings", [{}, {"headway": "5 s"}])
def test_a_written_plan_reads_without_a_note(settings, example, saved, tmp_path):
    text = example("coastline.rail").replace("180;", "3 s;", 1).replace("180;", ";", 1)
    second = saved({"i.rail": "[sections]\nfrom; to; headway\nWeir; Quarry; 4 s\n"})
    plan, path = takt.read_plan(saved({"p.rail": text}), infrastructure=second, settings=settings), tmp_path / "a.rail"
    for _ in range(2):
        plan.write(path)
        plan = takt.read_plan(path)
        assert ([each.headway for each in plan.sections], plan.notes) == ([3, 5 if settings else 180, 4, 180], ())
    assert "Elm Park; 9; 2; 3; 60\n" in path.read_text()
    with pytest.warns(UserWarning, match=DOUBT(2)):
        takt.read_plan(saved({"p.rail": path.read_text().replace("; 180; 60", "; 2; 60")}))


def test_a_slip_is_still_doubted_in_the_written_plan(example, saved, tmp_path):
    with pytest.warns(UserWarning, match=DOUBT(3)):
        takt.read_plan(saved({"p.rail": example("coastline.rail").replace("180;", "3;")})).write(tmp_path / "a.rail")
    with pytest.warns(UserWarning, match=DOUBT(3)):
        takt.read_plan(tmp_path / "a.rail")


@pytest.mark.parametrize(("name", "read"), [("riverland.rail", takt.read), ("coastline.rail", takt.read_plan)])
def test_the_default_headway_is_doubted_too(name, read, example, saved):
    with pytest.warns(UserWarning, match=f"{name}:4: a headway {DOUBT(3)}"):
        read(saved({name: example(name).replace("version = 1", "headway = 3")}))


def test_a_rollout_reads_without_a_note(example, saved):
    text = re.sub(r"(?m)180$", "10 s", example("riverland.rail")).replace(";         240", "; 12 s")
    network = takt.read(saved({"r.rail": text}))
    plan = takt.rollout(network, takt.resolve(network, time_limit=60, jobs=1).timetable).plan
    assert (plan.sections[0].headway, plan.settings["short_headways"], plan.notes) == (10, "10 s and 12 s", ())

import json
import os
import re

import pytest
from click.testing import CliRunner

import takt
from takt.app.cli.main import takt as cli
from takt.formats.plans.detection import is_plan
from takt.formats.plans.reading import read_plan
from takt.model.railway.clashes import clashes

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

NAMES = ("Aarau", "Baden", "Cham", "Davos")


def run(*arguments):
    return CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture
def diagram(tmp_path):
    """A local, an express that overtakes it between Baden and Cham, and a train with a row off the line."""
    timetables = {
        "local": {"Aarau": "08:00", "Baden": "08:10", "Cham": "08:20", "Davos": "08:30"},
        "express": {"Aarau": "08:06", "Davos": "08:22"},
        "back": {"Davos": "10:00", "Cham": "10:10", "Zug": "10:20"},
    }
    trains = [
        {"checi": [name], "type": name, "timetable": [{"zhanming": at, "ddsj": t, "cfsj": t} for at, t in rows.items()]}
        for name, rows in timetables.items()
    ]
    line = {"stations": [{"zhanming": name, "licheng": 10 * row} for row, name in enumerate(NAMES)]}
    (tmp_path / "diagram.json").write_text(json.dumps({"line": line, "trains": trains}))
    return tmp_path / "diagram.json"


@pytest.fixture
def amend(diagram, tmp_path):
    def amend(text, source=diagram, **settings):
        (tmp_path / "second.rail").write_text(text)
        return read_plan(source, infrastructure=tmp_path / "second.rail", settings=settings)

    return amend


def stations_of(plan, train):
    return [call.station for call in plan.calls(train)]


def test_convert_notes_in_short_and_lists_in_full(diagram, tmp_path):
    done = run("convert", diagram, "-o", tmp_path / "a.rail", "--set", "headway=2 min", "--json", "-")
    result = json.loads(done.stdout)
    assert (result["trains"], result["stations"], result["sections"], result["calls"]) == (3, 4, 3, 10)
    assert {"kind": "rows_off_the_line", "item": "back at Zug", "file": str(diagram), "line": None} in result["details"]
    assert all(note in done.stderr for note in result["notes"]) and "Assumed slack = 600 s" in done.stderr
    assert {each.headway for each in read_plan(tmp_path / "a.rail").sections} == {120}
    assert run("convert", tmp_path / "a.rail", "-o", tmp_path / "b.rail").exit_code == 0
    assert (tmp_path / "a.rail").read_text() == (tmp_path / "b.rail").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("-o", "out.pen"), "ends in .rail"),
        (("-o", "out.rail", "--period", "60"), "for periodic networks"),
        (("-o", "out.rail", "--set", "hedway=1"), "did you mean 'headway'"),
        (("-o", "out.rail", "--infrastructure", "none.rail"), "no such file"),
    ],
)
def test_a_wrong_call_writes_nothing(diagram, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    done = run("convert", diagram, *arguments)
    assert done.exit_code == 2 and message in done.stderr and not list(tmp_path.glob("out*"))


def test_plans_are_told_from_all_else(diagram, root, tmp_path):
    read_plan(diagram).write(tmp_path / "plan.rail")
    (tmp_path / "wide.txt").write_text((tmp_path / "plan.rail").read_text(), encoding="utf-16")
    (tmp_path / "drawing.json").write_text('{"nodes": [], "trainruns": []}')
    (tmp_path / "binary.rail").write_bytes(bytes(range(256)))
    os.mkfifo(tmp_path / "pipe.rail")
    paths = [*tmp_path.iterdir(), *(root / "data").iterdir(), tmp_path, tmp_path / "none", tmp_path / ("x" * 999)]
    plans = {path.name for path in paths if is_plan(path)}
    assert {name for name in plans if not (root / "data" / name).exists()} == {"diagram.json", "plan.rail", "wide.txt"}
    assert "riverland.rail" not in plans


@pytest.mark.parametrize("is_converted", [False, True])
def test_the_second_file_amends_stations_sections_and_stretches(amend, diagram, tmp_path, is_converted):
    read_plan(diagram).write(tmp_path / "plan.rail")
    plan = amend(
        "[stations]\nid; tracks; owner\n baden ; 3; SBB\n"
        "[sections]\nfrom; to; km; tracks; headway\nCham; Baden; 8,5; 2;\nAarau; Davos; ; 1; 2 min\n"
        "[headways]\nleader; headway\nexpress; 90\n[accepted]\nfirst; second\nlocal; express\n",
        tmp_path / "plan.rail" if is_converted else diagram,
    )
    plan.write(tmp_path / "out.rail")
    plan = read_plan(tmp_path / "out.rail")
    assert [(each.km, each.tracks, each.headway) for each in plan.sections] == [
        (10, 1, 120),
        (8.5, 2, 120),
        (10, 1, 120),
    ]
    assert (plan.stations[1].tracks, plan.stations[1].extra) == (3, {"owner": "SBB"})
    assert plan.infrastructure.headway(plan.sections[0], "express", "local")[0] == 90
    assert {clash.accepted for clash in clashes(plan)} == {True}


def test_set_goes_before_the_second_file(amend):
    plan = amend("[railway]\nheadway = 100\nslack = 50\n", headway=70)
    assert (plan.sections[0].headway, plan.train_columns.slack[0]) == (70, 50)


def test_a_junction_goes_between_two_stations(amend):
    plan = amend("[stations]\nid\nJct\n[sections]\nfrom; to; km\nCham; Jct; 2\nJct; Davos;\n")
    assert stations_of(plan, "express") == ["Aarau", "Baden", "Cham", "Jct", "Davos"] and len(plan.sections) == 4
    assert plan.calls("back")[1] == type(plan.calls("back")[1])(station="Jct", arrival=36480, departure=36480)


def test_via_gives_an_express_its_own_line(amend):
    plan = amend("[sections]\nfrom; to; via\nAarau; Davos; direct\n")
    assert stations_of(plan, "express") == ["Aarau", "Davos"] and not clashes(plan)


def test_via_leads_trains_through_another_station(amend):
    plan = amend("[sections]\nfrom; to; via\nBaden; Davos; direct\nCham; Davos; Baden\n")
    assert stations_of(plan, "back") == ["Davos", "Baden", "Cham"] and len(plan.sections) == 3


def test_four_tracks_let_trains_overtake(amend, tmp_path):
    amend("[sections]\nfrom; to; tracks\nAarau; Davos; 4\n").write(tmp_path / "out.rail")
    plan = read_plan(tmp_path / "out.rail")
    assert not clashes(plan) and not plan.accepted and clashes(amend("[railway]\ntracks = 2\n"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[stations]\nid; tracks\nBadn; 2\n", "line 3: unknown station 'Badn'; did you mean 'Baden'"),
        ("[stations]\nid; tracks\nBaden; many\n", "line 3: tracks 'many'"),
        ("[sections]\nfrom; to\nAarau; Badn\n", "line 3: unknown station 'Badn'; did you mean 'Baden'"),
        ("[sections]\nfrom; to; km\nAarau; Cham; 5\n", "line 3: km is for one section"),
        ("[stations]\nid\nJct\n[sections]\nfrom; to\nAarau; Jct\n", "line 3: no train passes the new station 'Jct'"),
        ("[sections]\nfrom; to; via\nAarau; Baden; Cham\n", "line 3: no sections lead from Aarau through Cham"),
        ("[headways]\nleader; headway\nexpres; 90\n", "line 3: no train has the type 'expres'"),
        ("[accepted]\nfirst; second\nlocal; expres\n", "line 3: unknown train 'expres'"),
        ("[railway]\nheadway = soon\n", "line 2: headway 'soon'"),
        ("[trains]\nid\nX\n", "line 1: an infrastructure file cannot have [trains]"),
    ],
)
def test_a_fault_of_the_second_file_names_its_line(amend, text, message):
    with pytest.raises(takt.InputError, match=re.escape(f"second.rail, {message}")):
        amend(text)

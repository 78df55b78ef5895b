"""What takt reads and does not use gets a note, and what it uses or writes gets none."""

import warnings

import pytest
from synthetic.workbooks import saved_bytes, workbook_of

import takt

LINES = """\
[railway]
{railway}
[stations]
id; {stations[0]}
Ash; {stations[1]}
Birch
[sections]
from; to; {sections[0]}
Ash; Birch; {sections[1]}
[lines]
id; one_way; {lines[0]}
S1; no
G; yes; {lines[1]}
[stops]
line; station; min_run; {stops[0]}
S1; Ash
S1; Birch; 5
G; Ash; ; {stops[1]}
G; Birch; 7; {stops[1]}
{more}
"""


def lines(railway="", more="", **columns):
    usual = dict.fromkeys(("stations", "sections", "lines", "stops"), ("note", "as ever"))
    return LINES.format(railway=railway, more=more, **(usual | columns))


def notes(job, *arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        job(*arguments, **options)
    return [str(each.message) for each in caught if each.category is UserWarning]


@pytest.mark.parametrize(
    ("parts", "note"),
    [
        ({"railway": "depot = 60"}, "l.rail:2: the key 'depot' is not used"),
        ({"railway": "depot = 60\nowner = us"}, "l.rail:2: the keys 'depot' and 'owner' are not used"),
        ({"railway": "headwey = 60"}, "the key 'headwey' is not used; is it 'headway'?"),
        ({"stations": ("lifts", "yes")}, "the column 'lifts' of [stations] is not used"),
        ({"stations": ("sidings", "yes")}, "sidings has no effect where a station has no tracks in [stations]"),
        ({"stops": ("platform", "2")}, "platform has no effect where a station has no tracks in [stations]"),
        ({"more": "[depots]\nAsh\n[crews]\n4"}, "the sections [depots] and [crews] are not used"),
        ({"more": "[demand]\norigin; destination; customers; hour\nAsh; Birch; 3; 7"}, "'hour' of the demand"),
        ({"lines": ("symmetry", "0")}, "l.rail:13: symmetry has no effect on a one-way line"),
        ({"lines": ("min_turnaround", "9")}, "min_turnaround has no effect on a line that does not turn"),
        ({"stops": ("min_dwell", "1")}, "l.rail:18 and 1 other place: min_dwell has no effect at the end of a line"),
        ({"stops": ("max_run", "9")}, "l.rail:18: max_run has no effect in a line's first row"),
        ({"stations": ("reception", "30")}, "only on the plan that takt rollout writes"),
        ({"more": "[slots]\nline; station; earliest; threshold\nG; Ash; :05; 2"}, "on a slot"),
        ({"railway": "symmetry_tolerance = 2"}, "without a symmetric line"),
        ({"railway": "max_transfer = 9"}, "without a connection"),
        ({"railway": "change_penalty = 5"}, "without [demand]"),
        ({"railway": "slack = 60"}, "slack has no effect on lines"),
    ],
)
def test_in_lines(saved, parts, note):
    (found,) = notes(takt.read, saved({"l.rail": lines(**parts)}))
    assert note in found


@pytest.mark.parametrize(
    ("old", "new", "note"),
    [
        ("period = 60", "period = 60\nowner = us", "the key 'owner' is not used"),
        ("station\n1; RE1>; dep; Zürich HB", "station; track\n1; RE1>; dep; Zürich HB; 4", "'track' of the events"),
        ("weight", "wieght", "the column 'wieght' of the arcs is not used; is it 'weight'?"),
        ("[events]", "[demnad]\na; b\n[events]", "the section [demnad] is not used; is it [demand]?"),
        ("weight", "threshold", "a threshold has no effect on arcs whose type cannot give way: '1'"),
    ],
)
@pytest.mark.parametrize("is_workbook", [False, True])
def test_in_a_network(pen, saved, old, new, note, is_workbook):
    text = pen.replace(old, new)
    (found,) = notes(takt.read, saved({"n.xlsx": saved_bytes(workbook_of(text))} if is_workbook else {"n.pen": text}))
    assert note in found


def test_in_timpasslib(samples, saved):
    files = samples["timpasslib"]
    (found,) = notes(takt.read, saved(files | {"Config.csv": files["Config.csv"] + "speed; 80\n"}))
    assert found.endswith("the key 'speed' is not used")


@pytest.mark.parametrize(
    ("old", "new", "note"),
    [
        ("[railway]\n", "[railway]\ndepot = 60\n", "the key 'depot' is not used"),
        ("[railway]\n", "[railway]\nsymmetry = 0\n", "symmetry has no effect on single trains"),
        ("[calls]\n", "[crews]\n4\n[calls]\n", "the section [crews] is not used"),
    ],
)
def test_in_a_plan(example, saved, old, new, note):
    (found,) = notes(takt.read_plan, saved({"p.rail": example("coastline.rail").replace(old, new)}))
    assert note in found


def test_a_hidden_sheet(pen, saved):
    book = workbook_of(pen)
    book.create_sheet("demand 2030").sheet_state = "hidden"
    (found,) = notes(takt.read, saved({"n.xlsx": saved_bytes(book)}))
    assert found.endswith("are not used: 'demand 2030'")


def test_a_threshold_for_a_type_without_arcs(pen, saved):
    found = notes(takt.extract_conflicts, takt.read(saved({"n.pen": pen})), {"transfer": 2, "symmetry": 1}, jobs=1)
    assert found == ["a threshold for symmetry has no effect, since no arc has such a type"]


def test_the_examples_and_what_takt_makes_of_them_get_none(root, saved, tmp_path):
    assert notes(takt.read, saved({"l.rail": lines()})) == notes(takt.read_plan, root / "data/coastline.rail") == []
    for name in ("riverland.rail", "junction.json"):
        takt.write(takt.build(root / "data" / name), tmp_path / "n.pen")
        assert notes(takt.read, root / "data" / name) == notes(takt.read, tmp_path / "n.pen") == []
    takt.rollout(takt.read(root / "data/junction.json")).write(tmp_path / "day.rail")
    assert notes(takt.read_plan, tmp_path / "day.rail") == []

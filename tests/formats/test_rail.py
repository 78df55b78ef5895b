"""Files as people write them, and what is wrong with them."""

import json

import pytest

import takt

STOPS = "line; station; run; dwell\nS1; Ash\nS1; Birch; 10; 1\nS1; Cedar; 12\nR2; Ash\n"


@pytest.mark.parametrize(
    ("tables", "row", "words"),
    [
        (
            {"stops": STOPS + "R2; Dale; 17"},
            "R2; Dale; 17",
            "no such section; list the stations that it passes, such as Birch",
        ),
        ({"stops": STOPS + "R2; Brich; 8"}, "R2; Brich; 8", "did you mean 'Birch'"),
        ({"stops": STOPS + "R2; Birch"}, "R2; Birch", "min_run has no value"),
        ({"stops": STOPS + "R2; Birch; 1:30"}, "R2; Birch; 1:30", "ambiguous"),
        ({"stops": STOPS + "R2; Birch; -8"}, "R2; Birch; -8", "negative"),
        ({"stops": STOPS}, "R2; fast; 60", "at least two rows"),
        ({"railway": "period = 60", "lines": "id; every\nS1; 25\nR2"}, "S1; 25", "does not divide the period"),
        ({"lines": "id; every\nS1; 2\nR2"}, "Ash; Birch; 2; 180", "follow each other within the headway"),
        ({"connections": "station; from; to\nDale; R2; S1"}, "Dale; R2; S1", "S1 does not serve Dale"),
        ({"connections": "station; from; to\nBirch; R22; S1"}, "Birch; R22; S1", "did you mean 'R2'"),
        ({"slots": "line; station; earliest\nS1; Birch; 5"}, "S1; Birch; 5", "both directions"),
        ({"journeys": "line; from; to; min; max\nS1; Ash; Cedar; 30; 25"}, "S1; Ash; Cedar; 30; 25", "is below min"),
        ({"headways": "leader; headway\nlocl; 240"}, "locl; 240", "did you mean 'local'"),
        ({"turnarounds": "station; min\nBirch; 4"}, "Birch; 4", "no line turns at Birch"),
        ({"railway": "version = 2"}, "version = 2", "update takt"),
        ({"railway": "first_day = 01/02/2027"}, "first_day = 01/02/2027", "no unambiguous date"),
    ],
)
def test_a_fault_names_its_row(rail, tables, row, words):
    path = rail(**tables)
    with pytest.raises(takt.InputError, match=words) as caught:
        takt.read(path)
    assert path.read_text().splitlines()[caught.value.line - 1] == row


def test_a_misspelt_column_or_section_is_noted(rail):
    with pytest.warns(UserWarning) as notes:
        takt.read(rail(lines="id; evry\nS1; 30\nR2", conections="station; from; to"))
    assert ["[connections]" in str(notes[0].message), "'every'" in str(notes[1].message)] == [True, True]


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace(";", "\t").replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace(";", ",").encode("utf-8-sig"),
        lambda text: text.replace("; 180", "; 3 min").replace("; 12", "; 0:12:00").encode(),
        lambda text: text.replace("S1; Birch", "; birch ").replace("[stops]", "[Stops];;").encode(),
    ],
)
def test_other_spellings_give_the_same_network(rail, change):
    clean = takt.read(path := rail())
    path.write_bytes(change(path.read_text()))
    assert dict(takt.read(path).arcs) == dict(clean.arcs)


def test_build_writes_what_the_other_commands_read(rail, command, tmp_path):
    path = rail(connections="station; from; to\nBirch; S1; R2")
    facts = json.loads(command("build", path, "-o", "net.pen", "--set", "max_transfer=20", "--json", "-").stdout)
    network = takt.read(tmp_path / "net.pen")
    assert facts["arcs"] == len(network.arcs) == sum(facts["rules"].values())
    assert network.arcs["transfer.Birch.S1<.R2>"].upper == 20
    command("solve", "net.pen", "--jobs", 1, "--json", "times.json")
    assert "verified" in command("rollout", path, "times.json", "--set", "max_transfer=20").output


def test_wrong_calls_of_build(root, rail, command):
    assert "did you mean 'max_transfer'" in command("build", rail(), "--set", "max_tranfer=4", status=2).output
    assert "this is an input" in command("build", rail(), "-o", rail(), status=2).output
    assert "a network already" in command("build", root / "data/lakeside.pen", status=2).output

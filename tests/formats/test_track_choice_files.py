"""Networks with choices of track, and their timetables, in files."""

import json
import warnings
from dataclasses import asdict

import pytest
from synthetic.workbooks import saved_bytes, workbook_of

import takt
from takt.formats.pen import pen_text
from takt.model.building.network import network_of
from takt.model.checksum import checksum_of
from takt.model.thresholds import relaxed


@pytest.fixture
def text(root):
    return (root / "tests/fixtures/version-2.pen").read_text(encoding="utf-8")


@pytest.fixture
def read(tmp_path):
    def of_text(text):
        (tmp_path / "net.pen").write_text(text, encoding="utf-8")
        return takt.read(tmp_path / "net.pen")

    return of_text


@pytest.fixture
def hub(root):
    return root / "tests/fixtures/before-platforms/hub.rail"


def test_version_2_reads_and_writes_back(read, text):
    network = read(text)
    assert pen_text(network) == text
    assert (network.arcs["A or B"].guard, network.arcs["AB"].guard) == (("A", "B"), None)
    assert network.occupations["A"] == takt.Occupation(
        id="A", place="Hub", tracks=("2a",), first="A.arr", last="A.dep", least=2, gap=1, choice="A"
    )
    summary = takt.info(network)
    assert (summary.places, summary.occupations, summary.findings) == ({"Hub": 2, "Hub–East": 4}, 5, ())


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("version = 2", "version = 3", 2, "update takt"),
        ("version = 2", "version = 1", 39, "only version 2"),
        ("Hub; station", "Hub; yard", 19, "neither station nor section"),
        ("1, 2a\n", "0\n", 19, "neither a number of tracks"),
        ("1, 2a\n", "2a, 2A\n", 19, "names a track twice"),
        ("Hub–East; section", "Hub; section", 20, "repeated"),
        ("B; Hub; B.arr", "B; Hubb; B.arr", 25, "not in [places]"),
        ("B; Hub; B.arr", "A; Hub; B.arr", 25, "repeated"),
        ("B; Hub; B.arr", "B; Hub; B.ar", 25, "unknown event 'B.ar'"),
        ("B.dep; 2; 1; ;", "B.dep; -2; 1; ;", 25, "least"),
        ("2a,;", "3;", 24, "no track of Hub"),
        ("B.dep; 2; 1; ; ", "B.dep; 2; 1; ; A", 25, "shares its choice"),
        ("0; A; B\n", "0; A;\n", 39, "only one of its two"),
        ("0; A; B\n", "0; A; D\n", 39, "not in [occupations]"),
        ("0; A; B\n", "0; A; B east\n", 39, "different places"),
        ("0; A; B\n", "1; A; B\n", 39, "a weight"),
        ("0; A; B\n", "0; B; A\n", 39, "first events"),
        ("3; 57; 0; A; B", "3; 1; 0; A; B", 39, "below lower"),
        ("following; headway", "following; transfer", 42, "can give way"),
    ],
)
def test_a_fault_names_its_line(read, text, old, new, line, cause):
    with pytest.raises(takt.InputError) as fault:
        read(text.replace(old, new, 1))
    assert fault.value.line == line and cause in fault.value.message


def test_occupations_need_no_arcs(read, text):
    assert len(read(text[: text.index("stop A")]).occupations) == 5


def test_the_builder_makes_the_same_network(read, text):
    network, builder = read(text), takt.NetworkBuilder(60, name="Three trains in Hub")
    builder.add_place("Hub", [1, "2a"])
    builder.add_place("Hub–East", 4, kind="section")
    for event in network.events.values():
        builder.add_event(**asdict(event))
    for occupation in network.occupations.values():
        builder.add_occupation(**asdict(occupation))
    for arc in network.arcs.values():
        builder.add_arc(**asdict(arc))
    assert pen_text(builder.build()) == text


def test_checksums_cover_the_choices(read, text):
    changes = [
        ("", ""),
        ("1, 2a\n", "1, 2a, 3\n"),
        ("2a,;", "1;"),
        ("C.dep; 2; 1", "C.dep; 3; 1"),
        ("A east; B east", ";"),
    ]
    assert len({checksum_of(read(text.replace(old, new))) for old, new in changes}) == len(changes)


def test_guarded_arcs_raise_no_false_suspicion(read, text):
    more = "never; headway; A.dep; B.dep; 0; -1; 0; A east; B east\nfar; track; A.arr; B.arr; 0; 59; 0; A; B\n"
    summary = takt.info(read(text + more))
    assert (summary.findings, summary.unconstraining) == ((), {})


def test_a_workbook_and_sheets_keep_the_choices(text, hub, tmp_path):
    for name, content in (("net.pen", text), ("hub.rail", hub.read_text())):
        (path := tmp_path / name).write_text(content, encoding="utf-8")
        (book := tmp_path / "book.xlsx").write_bytes(saved_bytes(workbook_of(content)))
        models = takt.read(book), takt.read_sheets(book).model, takt.read_sheets(path).model
        assert set(map(checksum_of, models)) == {checksum_of(takt.read(path))}


def test_renaming_in_sheets_reaches_the_occupations(read, text, tmp_path):
    read(text)
    sheets = takt.read_sheets(tmp_path / "net.pen").with_cell("events", 0, "id", "in")
    network = sheets.with_cell("places", 0, "id", "Centre").with_cell("occupations", 0, "id", "IC").model
    assert (network.occupations["IC"].first, network.occupations["IC"].place) == ("in", "Centre")
    assert network.arcs["A or B"].guard == ("IC", "B")


@pytest.mark.parametrize("format", ["pesplib", "timpasslib", "lintim"])
def test_other_formats_get_the_network_without_choices(read, text, hub, tmp_path, format):
    def bounds(network):
        return sorted((arc.lower, arc.upper) for arc in network.arcs.values())

    railway, wider = takt.read(hub), takt.Thresholds(2)
    for network, expected in (
        (read(text), read(text).subnetwork(arc for arc in read(text).arcs if " or " not in arc)),
        (relaxed(railway, wider), relaxed(network_of(railway.origin, choices=False), wider)),
    ):
        with pytest.warns(UserWarning) as notes:
            takt.write(network, tmp_path / format, format=format)
        assert "cannot hold choices of track" in str(notes[0].message)
        with warnings.catch_warnings(action="ignore"):
            assert bounds(takt.read(tmp_path / format)) == bounds(expected)


@pytest.mark.parametrize("name", ["net.txt", "folder"])
def test_a_railway_is_built_for_other_tools_as_without_its_choices(command, hub, tmp_path, name):
    (railway := tmp_path / "hub.rail").write_text(hub.read_text().replace("S;  60", "S;  30"))
    assert "cannot hold choices" in command("build", railway, "-o", name).stderr
    railway.write_text(railway.read_text().replace("Hub;   4;", "Hub; 2;").replace("East;  3;", "East; 2;"))
    assert "choices" not in command("build", railway, "-o", f"old-{name}", "--set", "station_tracks=no").output
    new, old = takt.read(tmp_path / name), takt.read(tmp_path / f"old-{name}")
    assert (dict(new.events), dict(new.arcs)) == (dict(old.events), dict(old.arcs))
    assert {event.period for event in new.events.values()} == {new.period}


def test_convert_counts_the_arcs_that_it_wrote(command, hub, tmp_path):
    told = command("convert", hub, "-o", "net.txt").stderr
    assert f"arcs: {len(takt.read(tmp_path / 'net.txt').arcs)})" in told


def test_tracks_go_through_files_and_sheets(command, read, text, hub, tmp_path):
    network = read(text.replace("0; 1; 0; ;", "0; 9; 0; ;"))
    result = takt.solve(network, jobs=1)
    assert (result.platforms["A.arr"], result.platforms["B.dep"], len(result.platforms)) == ("2a", "1", 6)
    assert result.section_tracks.keys() == {"A.dep", "B.dep"}
    (tmp_path / "result.json").write_text(json.dumps(result.to_json()))
    for name in ("times.json", "people.csv"):
        takt.write_timetable(result.timetable, tmp_path / name, network=network)
    for name in ("result.json", "times.json", "people.csv"):
        again = takt.read_timetable(tmp_path / name)
        assert (again, again.platforms, again.section_tracks) == (
            result.timetable,
            result.platforms,
            result.section_tracks,
        )
        assert not command("check", "net.pen", name).stderr
    for name in ("times.csv", "times.tim"):
        with pytest.warns(UserWarning, match="no place for platforms"):
            takt.write_timetable(result.timetable, tmp_path / name)
        assert "takt has chosen the tracks" in command("check", "net.pen", name).stderr
    people = tmp_path / "people.csv"
    people.write_text(people.read_text().replace("2a", "1"))
    command("check", "net.pen", "people.csv", status=1)


def test_every_result_has_its_tracks_and_reads_back(read, text):
    network = read(text)
    extraction, resolution = takt.extract_conflicts(network, jobs=1), takt.resolve(network, jobs=1)
    optimization = takt.optimize(resolution.relaxed_network(), jobs=1, time_limit=0.2)
    row = takt.sweep(network, [5], jobs=1).rows[0]
    for result, data in ((each, each.to_json()) for each in (extraction, resolution, optimization, row.extraction)):
        assert data["platforms"] == result.platforms and len(result.platforms) == 6
        assert data["section_tracks"] == result.section_tracks and len(result.section_tracks) == 2
    assert row.to_json()["platforms"] and takt.solve(network, jobs=1).to_json()["platforms"] == {}
    explained = takt.explain(network, extraction=extraction.to_json(), jobs=1).to_json()
    assert explained["platforms"] == extraction.platforms


def test_saved_results_are_held_to_their_own_platforms(read, text):
    network = read(text)
    result = takt.resolve(network, jobs=1).to_json()
    assert takt.study(network, results=result).finished and takt.check(network, result).status == "valid"
    result["platforms"] = dict.fromkeys(result["platforms"], "2a")
    assert takt.check(network, result).status == "invalid"
    with pytest.raises(takt.InputError, match="damaged"):
        takt.study(network, results=result)


def test_sheets_store_the_tracks_of_their_timetable(hub):
    sheets = takt.read_sheets(hub).with_cell("stations", 1, "tracks", 4)
    times = takt.resolve(sheets.model, jobs=1, time_limit=0.5).timetable
    times.platforms |= {"S>.Hub.arr": "4", "S>.Hub.dep": "4"}
    stored = takt.Sheets.from_json(json.loads(json.dumps(sheets.with_timetable(times).to_json()))).timetable
    assert (stored, stored.platforms, stored.section_tracks) == (times, times.platforms, times.section_tracks)

"""No input is replaced by a file of another kind."""

import warnings

import pytest

import takt

AMENDMENT = "[railway]\ndrawing = junction.json\n"


@pytest.fixture
def files(tmp_path, monkeypatch):
    """Inputs of each kind in the current folder, and a function that gives all its content."""
    monkeypatch.chdir(tmp_path)
    takt.example(folder=".")
    (tmp_path / "amended.rail").write_text(AMENDMENT)
    (tmp_path / "tracks.rail").write_text("[stations]\nid; tracks\nWeir; 3\n")
    (tmp_path / "lines.csv").write_bytes((tmp_path / "riverland.rail").read_bytes())
    with warnings.catch_warnings(action="ignore"):
        valley, drawn = takt.read("valley.pen"), takt.read("junction.json")
        for name, format in (("v.txt", "pesplib"), ("pen.txt", "pen"), ("pass", "timpasslib"), ("lin", "lintim")):
            takt.write(valley, name, format=format)
        takt.write_timetable(dict.fromkeys(takt.read("pass").events, 0), "pass/Timetable.csv")
        takt.write_timetable(drawn.timetable, "times.csv")
        takt.write(takt.read("junction.json"), "drawn.pen")
        takt.rollout(drawn).write_gtfs("feed", coordinates=dict.fromkeys(drawn.origin.infrastructure.stations, (1, 1)))
        yield lambda: {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "call",
    [
        "convert riverland.rail -o riverland.rail --format pen",
        "convert junction.json -o ./junction.json --format pen",
        "convert amended.rail -o junction.json --format pesplib",
        "convert valley.pen -o valley.pen --format pesplib",
        "convert v.txt -o v.txt --format pen",
        "convert pen.txt -o pen.txt",
        "convert pass -o pass/Events.csv --format pen",
        "convert lin -o lin/basis/Config.cnf --format pen",
        "info amended.rail --json junction.json",
        "build amended.rail --json junction.json",
        "extract-conflicts amended.rail --json junction.json",
        "encode amended.rail -o a.cnf --map junction.json",
        "info lin --json lin/timetabling/Events-periodic.giv",
        "info lin/timetabling/Events-periodic.giv --json lin/basis/Config.cnf",
        "info feed --json feed/stops.txt",
        "sweep pass --csv pass/Timetable.csv",
        "resolve drawn.pen --start times.csv --json times.csv",
        "resolve drawn.pen --start junction.json --json junction.json",
        "optimize drawn.pen --start junction.json -o junction.json",
    ],
)
def test_commands_refuse(command, files, call):
    before = files()
    assert "this is an input" in command(*call.split(), status=2).stderr
    assert files() == before


@pytest.mark.parametrize(
    ("start", "name", "option", "status"),
    [
        ("study", "resolve", "--json", 2),
        ("explanation", "resolve", "--json", 2),
        ("explanation", "extract-conflicts", "--json", 2),
        ("resolution", "optimize", "-o", 2),
        ("resolution", "resolve", "--json", 0),
        ("extraction", "extract-conflicts", "--json", 0),
    ],
)
def test_a_result_replaces_its_start_only_if_that_is_its_like(command, root, tmp_path, start, name, option, status):
    stored = root / "tests/fixtures/version-1"
    (tmp_path / "start.json").write_bytes((stored / f"{start}.json").read_bytes())
    done = command(name, stored / "lakeside.pen", "--start", "start.json", option, "start.json", status=status)
    assert ("this is an input" in done.stderr) == bool(status)


def test_a_feed_is_written_anew_with_its_own_coordinates(command, files):
    before = files()
    command("rollout", "junction.json", "--gtfs", "feed", "--coordinates", "feed/stops.txt")
    assert files() == before


@pytest.mark.parametrize("name", ["valley.pen", "v.txt", "pass", "lin", "coastline.rail"])
def test_an_input_may_be_written_anew_in_its_own_format(command, files, name):
    before = command("info", name, "--json", "-").stdout
    command("convert", name, "-o", name)
    assert command("info", name, "--json", "-").stdout == before


@pytest.mark.parametrize(
    "call",
    [
        lambda: takt.write(takt.read("riverland.rail"), "riverland.rail", format="pen"),
        lambda: takt.write(takt.build("amended.rail"), "junction.json", format="pen"),
        lambda: takt.encode(takt.read("junction.json"), "a.cnf", map_path="junction.json"),
        lambda: takt.write_timetable({}, "lines.csv", network=takt.read("lines.csv")),
        lambda: takt.rollout(takt.read("amended.rail")).write("amended.rail"),
        lambda: takt.read_plan("coastline.rail", infrastructure="tracks.rail").write("tracks.rail"),
        lambda: takt.read_sheets("v.txt").with_cell("arcs", 0, "weight", 2).write("v.txt"),
        lambda: takt.read_sheets("feed").write("feed/trips.txt"),
        lambda: takt.schedule(takt.read_plan("highfell.rail"), time_limit=0).write_report("highfell.rail"),
        lambda: takt.write_report(takt.study(takt.read("riverland.rail"), time_limit=0), "riverland.rail"),
    ],
)
def test_calls_that_know_their_input_refuse(files, call):
    before = files()
    with pytest.raises(takt.InputError, match="this is an input"):
        call()
    assert files() == before

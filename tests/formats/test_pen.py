import importlib.util

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import takt
from takt.formats import text
from takt.formats.end_mark import with_end_mark
from takt.model.arc_types import ARC_TYPES


def test_a_clean_file_is_written_as_it_was(pen, saved, tmp_path):
    takt.write(takt.read(saved({"n.pen": pen})), tmp_path / "out.pen")
    assert (tmp_path / "out.pen").read_bytes() == with_end_mark(pen).encode()


def test_version_1_opens(root):
    network = takt.read(root / "tests/fixtures/version-1.pen")
    assert (network.name, network.period, network.steps_per_minute) == ("Zürich; every feature", 120, 2)
    assert network.timetable == {"a": 4, "b": 34, "c": 36, "#4": 42, "5": 56, "zero": 0}
    assert network.events["#4"] == takt.Event(id="#4", line="S2<", kind="dep", station="=1+1", period=60)
    assert network.events["5"].station == 'The "Old" Mill'
    assert {arc.type for arc in network.arcs.values()} == set(ARC_TYPES) - {"track"}
    assert network.arcs["5"] == takt.Arc(
        id="5",
        type="transfer",
        tail="b",
        head="#4",
        lower=6,
        upper=12,
        weight=40,
        group="wishes",
        threshold=0,
        relax_cost=3,
        note="Asked for\nby the canton",
    )
    assert network.arcs["[13]"].threshold is None
    assert network.settings == {"author": "Planning office"}
    assert network.event_columns.extra == {"platform": ("7", "2", "2", "", "", "")}
    assert network.sections["remarks"] == (("date", "text"), ("2027-01-04", "First draft, unchecked"))


def test_unknown_columns_keys_and_sections_survive(root, tmp_path, content):
    network = takt.read(root / "tests/fixtures/version-1.pen")
    takt.write(network, tmp_path / "out.pen")
    assert content(takt.read(tmp_path / "out.pen")) == content(network)


def test_text_is_no_formula_in_a_spreadsheet(tmp_path):
    builder = takt.NetworkBuilder(60)
    for number, station in enumerate(["=1+1", "@home", "-x", "+41 44", "'=", "'s-Hertogenbosch", "-1"]):
        builder.add_event(number, station=station)
    takt.write(builder.build(), tmp_path / "out.pen")
    cells = [line.split("; ")[3] for line in (tmp_path / "out.pen").read_text().splitlines()[7:14]]
    assert cells == ["'=1+1", "'@home", "'-x", "'+41 44", "''=", "'s-Hertogenbosch", "-1"]


awkward = st.text(" ;,\t\n\r\"'#[]=+-@`1.aé\u00a0\u2028\ufeff<>", max_size=5) | st.text(max_size=4).filter(
    lambda text: "\0" not in text
)
numbers = st.floats(0, 1e4) | st.integers(0, 10**7).map(lambda thousandths: thousandths / 1000)


@st.composite
def networks(draw):
    builder = takt.NetworkBuilder(12, name=draw(awkward), steps_per_minute=draw(st.integers(1, 3)))
    ids = st.lists(awkward.map(str.strip).filter(bool), min_size=1, max_size=3, unique_by=lambda text: text[0])
    events = [
        builder.add_event(name, line=draw(awkward), station=draw(awkward), period=draw(st.sampled_from([None, 4])))
        for name in draw(ids)
    ]
    for name in draw(ids):
        lower = draw(st.integers(-2000, 2000))
        builder.add_arc(
            draw(st.sampled_from([name for name in ARC_TYPES if name not in ("symmetry", "track")])),
            *(draw(st.sampled_from([*events, "zero"])) for _ in range(2)),
            lower,
            lower + draw(st.integers(0, 3)),
            id=name,
            weight=draw(numbers),
            threshold=draw(st.none() | numbers),
            group=draw(awkward),
            note=draw(awkward),
        )
    return builder.build()


@pytest.mark.filterwarnings("ignore:.*no effect")
@settings(max_examples=150)
@given(network=networks())
def test_any_network_survives(network, tmp_path, content):
    takt.write(network, tmp_path / "out.pen")
    assert content(takt.read(tmp_path / "out.pen")) == content(network)


@pytest.mark.filterwarnings("ignore:TimPassLib", "ignore:.*no effect")
@settings(max_examples=60)
@given(network=networks())
def test_timpasslib_keeps_all_but_the_ids(network, tmp_path, content):
    def without_ids(network):
        held = content(network)
        rows = {event["id"]: row for row, event in enumerate(held["events"])}
        held["events"] = [event | {"id": None} for event in held["events"]]
        held["arcs"] = [a | {"id": None, "tail": rows[a["tail"]], "head": rows[a["head"]]} for a in held["arcs"]]
        return held

    takt.write(network, tmp_path / "out")
    assert without_ids(takt.read(tmp_path / "out")) == without_ids(network)


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("run; 1; 2", "run; 1; 9", 14, "arc '1': unknown event '9' in the column 'to'"),
        ("run; 1; 2", "run; Zero; 2", 14, "did you mean 'zero'?"),
        ("3; S2<", "1; S2<", 10, "event '1': the id is repeated (first on line 8)"),
        ("3; stop_sync", "2; stop_sync", 16, "arc '2': the id is repeated (first on line 15)"),
        ("3; stop_sync", "; stop_sync", 16, "this arc has no id"),
        ("11; 11", "11; 10", 14, "arc '1': upper 10 is below lower 11"),
        ("; upper", "; uper", 13, "the arcs lack the column 'upper'; is it 'uper'?"),
        ("; weight", "; Lower", 13, "the arcs have the column 'lower' twice"),
        ("id; line; kind; station\n", "", 7, "the events have no header row"),
        ("11; 11", "10.5; 11", 14, "arc '1': lower 10.5 is no whole step"),
        ("11; 11", "; 11", 14, "arc '1': lower has no value"),
        ("11; 11", "11; 1e30", 14, "past the limit of 1,000,000,000"),
        ("; 1205", "; 1.205", 15, "if '.' marks thousands, write 1205"),
        ("; 1205", "; 12.000", 15, "upper '12.000' is ambiguous; write 12000 or 12"),
        ("; 2500", "; 2,500", 14, "weight '2,500' is ambiguous; write 2500 or 2.5"),
        ("; 2500", "; -1", 14, "arc '1': weight -1 is negative"),
        ("; 2500", "; 1" + ",000" * 30, 14, "is too long for a number"),
        ("; 2500", "; nan", 14, "arc '1': weight 'nan' is no number"),
        ("; 2500", "; 25; 00", 14, "the row has 8 cells, but the table has 7 columns"),
        ("transfer", "tranfser", 15, "arc '2': unknown arc type 'tranfser'; did you mean 'transfer'?"),
        ("Zürich HB", '"Zürich HB', 8, "a quote is opened and never closed"),
        ("period = 60", "period = 86401", 4, "period 86401 is past the limit of 86,400"),
        ("period = 60", "period = 0", 4, "period 0 is below 1"),
        ("period = 60", "period = 60\nPeriod = 30", 5, "is repeated (first on line 4)"),
        ("period = 60", "period 60", 4, "expected 'key = value' in [network]"),
        ("period = 60", "", 1, "the period is missing"),
        ("version = 1", "version = 3", 2, "format version 3"),
        ("[arcs]", "[arks]", 12, "did you mean 'arcs'?"),
        ("[arcs]", "[events]", 12, "the section [events] is repeated (first on line 6)"),
        ("station\n1; RE1>; dep; Zürich HB", "station; period\n1; ; ; ; 7", 8, "period 7 does not divide"),
        ("station\n1; RE1>; dep; Zürich HB", "station; time\nzero; ; ; ; 7", 8, "fixed at time 0, not 7"),
        ("Olten\n\n", "Olten\n\0\0\0", 11, "null bytes"),
    ],
)
def test_fault_names_file_line_and_item(old, new, line, message, pen, saved, refusal):
    path = saved({"n.pen": pen.replace(old, new)})
    error = refusal(path)
    assert (error.file, error.line) == (str(path), line)
    assert message in error.message


@pytest.mark.parametrize("end", ["period = 6", "dep; Ol", "[arcs]\n", "upper; weight", "3; stop_sync; 3; 1; -3; 7"])
def test_cut_off_file(end, pen, saved, refusal):
    assert "cut off" in refusal(saved({"n.pen": pen[: pen.index(end) + len(end)]})).message


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "the file is empty"),
        (b"\xef\xbb\xbf# nothing\n\n", "the file is empty"),
        (b"PK\x03\x04", "workbook"),
        ("[network]".encode("utf-16")[:-1], "cut off or damaged"),
        (b"[railway]\nversion = 1\n", "[stations] is missing"),
        (b"Dear colleague\n", "the section [network] is missing"),
    ],
)
def test_file_that_is_no_network(data, message, saved, refusal):
    assert message in refusal(saved({"n.pen": data})).message


def test_missing_file_suggests_its_neighbour(pen, saved, refusal):
    assert "did you mean 'north.pen'?" in refusal(saved({"north.pen": pen}).with_name("nroth.pen")).message


def test_file_past_the_size_limit(pen, saved, refusal, monkeypatch):
    monkeypatch.setattr(text, "MAX_FILE_BYTES", 100)
    assert "past the limit" in refusal(saved({"n.pen": pen})).message


def test_given_period_fills_a_gap_but_contradicts_nothing(pen, saved, refusal):
    assert takt.read(saved({"n.pen": pen.replace("period = 60", "")}), period=30).period == 30
    assert takt.read(saved({"n.pen": pen}), period=60).period == 60
    assert "states the period 60, but 30 was given" in refusal(saved({"n.pen": pen}), period=30).message


def test_long_table_with_one_awkward_row(saved):
    rows = [f"{number}; S{number % 7}" for number in range(3000)]
    rows[2500] = '2500; "a; b"'
    events = "\n".join(["id; station", *rows])
    path = saved({"n.pen": f"[network]\nperiod = 9\n[events]\n{events}\n[arcs]\nid;type;from;to;lower;upper\n"})
    stations = [event.station for event in takt.read(path).events.values()]
    assert stations == ["a; b" if number == 2500 else f"S{number % 7}" for number in range(3000)]


def test_the_outside_reader_agrees(shared, tmp_path):
    spec = importlib.util.spec_from_file_location("penfile", shared / "tools/penfile.py")
    outside = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(outside)
    network = takt.read(shared / "data/timpasslib/regional")
    takt.write(network, tmp_path / "out.pen")
    ours = {a.id: (a.type, a.tail, a.head, a.lower, a.upper, a.weight) for a in network.arcs.values()}
    assert outside.read(tmp_path / "out.pen") == (60, ours)

"""PESPlib, TimPassLib and LinTim."""

import warnings

import pytest

import takt


def losses(network, path, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        takt.write(network, path, **options)
    return " | ".join(str(warning.message) for warning in caught)


def test_pesplib_with_and_without_its_first_line(samples, saved):
    text = samples["pesplib"]["n.txt"]
    network = takt.read(saved({"n.txt": text}))
    assert (network.period, list(network.events)) == (120, ["1", "2", "10"])
    arc = network.arcs["2"]
    assert (arc.type, arc.tail, arc.head, arc.lower, arc.upper, arc.weight) == ("other", "2", "10", 1, 5, 5002)
    official = saved({"R1L1": text.split("\n", 1)[1]})
    assert (takt.read(official).period, takt.read(official, period=30).period) == (60, 30)
    assert dict(takt.read(official).arcs) == dict(network.arcs)


def test_pesplib_counts_its_arcs(samples, saved, refusal):
    error = refusal(saved({"n.txt": samples["pesplib"]["n.txt"].replace("3 3", "4 3")}))
    assert (error.line, error.message) == (1, "this line promises 4 arcs, but 3 follow; is the file cut off?")


def test_timpasslib(samples, saved):
    network = takt.read(saved(samples["timpasslib"]) / "Activities.csv")
    assert (network.name, network.period, network.settings) == ("Nord Ost", 60, {"change_penalty": "5"})
    assert network.events["3"] == takt.Event(id="3", line="9<2", kind="dep", station="40", period=60)
    assert [arc.type for arc in network.arcs.values()] == ["run", "stop", "stop_sync", "transfer"]
    assert network.timetable == {"1": 28, "2": 31, "3": 31}
    assert network.sections == {"demand": (("origin", "destination", "customers"), ("11", "40", "380"))}


@pytest.mark.parametrize(
    ("activity", "type"),
    [("sync", "frequency"), ("headway", "headway"), ("turnaround", "turnaround"), ("turn", "turnaround")],
)
def test_an_activity_gives_way_as_its_type_does(activity, type, samples, saved):
    files = samples["timpasslib"]
    changed = files | {"Activities.csv": files["Activities.csv"].replace("change", activity)}
    assert takt.read(saved(changed)).arcs["4"].type == type


@pytest.mark.parametrize(("word", "sign"), [("forwards", ">"), ("Forward", ">"), ("BACKWARDS", "<"), ("backward", "<")])
def test_a_direction_may_be_a_word(word, sign, samples, saved):
    files = samples["timpasslib"]
    changed = files | {"Events.csv": files["Events.csv"].replace("<", word)}
    assert takt.read(saved(changed)).events["3"].line == f"9{sign}2"


def test_timpasslib_in_seconds_with_a_period_per_event(samples, saved):
    files = samples["timpasslib"] | {
        "Config.csv": "period_length; 3600\n",
        "Events.csv": "event_id; type; stop_id; line_id; line_direction; period\n"
        "1; departure; 1; 8; >; 1200\n2; arrival; 2; 8; >; 1200\n3; departure; 2; 9; <; 900\n",
    }
    network = takt.read(saved(files))
    assert network.steps_per_minute == 60
    assert [(event.line, event.period) for event in network.events.values()] == [
        ("8>", 1200),
        ("8>", 1200),
        ("9<", 900),
    ]
    files["Config.csv"] += "time_units_per_minute; 6\n"
    assert takt.read(saved(files)).steps_per_minute == 6


@pytest.mark.parametrize(
    ("file", "old", "new", "line", "message"),
    [
        (
            "Activities.csv",
            '"change"',
            '"chnage"',
            5,
            "arc '4': unknown activity type 'chnage'; did you mean 'change'?",
        ),
        ("Activities.csv", "1; 2; 3; 4", "1; 7; 3; 4", 2, "arc '1': unknown event '7'"),
        ("Activities.csv", "; 3; 62\n", "; 3", 5, "cut off"),
        ("Events.csv", '"arrival"', '"pass"', 3, "event '2': the type 'pass' is neither departure nor arrival"),
        ("Events.csv", "9; <", "9; up", 4, "the direction 'up' is neither > nor <"),
        ("Timetable.csv", "3; 31", "4; 31", 3, "event '4': it is not in Events.csv"),
        ("Config.csv", "60", "1e9", 3, "past the limit"),
    ],
)
def test_timpasslib_fault(file, old, new, line, message, samples, saved, refusal):
    folder = saved(samples["timpasslib"] | {file: samples["timpasslib"][file].replace(old, new)})
    error = refusal(folder)
    assert (error.file, error.line) == (str(folder / file), line)
    assert message in error.message


def test_folder_with_files_missing(samples, saved, refusal, tmp_path):
    folder = saved(samples["timpasslib"])
    (folder / "Config.csv").unlink()
    assert "there is no Config.csv; give --period" in refusal(folder).message
    assert takt.read(folder, period=60).period == 60
    (folder / "Events.csv").unlink()
    assert refusal(folder).message == "the folder lacks Events.csv"
    assert "the folder has no Events.csv" in refusal(tmp_path).message


@pytest.mark.parametrize("inside", [".", "timetabling", "basis/Config.cnf", "timetabling/Activities-periodic.giv"])
def test_lintim_from_any_of_its_paths(inside, samples, saved):
    network = takt.read(saved(samples["lintim"]) / inside)
    assert (network.name, network.period, network.steps_per_minute, network.settings) == ("town", 600, 10, {})
    assert [(arc.type, arc.weight) for arc in network.arcs.values()] == [("run", 7.5), ("turnaround", 0)]
    assert network.timetable == {"1": 590, "2": 20}


def test_lintim_in_one_folder(samples, saved, content):
    flat = {name.split("/")[1]: text for name, text in samples["lintim"].items()}
    assert content(takt.read(saved(flat))) == content(takt.read(saved(samples["lintim"])))


def test_lintim_includes(samples, saved, refusal):
    def with_private(text, **more):
        return saved(samples["lintim"] | {"basis/Private-Config.cnf": text} | more)

    assert takt.read(with_private("period_length; 3600\n")).period == 3600
    assert "form a loop" in refusal(with_private('include; "Config.cnf"\n')).message
    chain = {f"basis/{number}": f"include; {number + 1}\n" for number in range(20)}
    assert "past the limit" in refusal(with_private("include; 0\n", **chain)).message
    only_global = saved(samples["lintim"] | {"basis/Config.cnf": 'include; "../../Global-Config.cnf"\n'})
    assert "../../Global-Config.cnf is missing; give --period" in refusal(only_global).message


@pytest.mark.parametrize("format", ["pesplib", "timpasslib", "lintim"])
def test_through_pen_and_back_loses_nothing(format, samples, saved, content, tmp_path):
    network = takt.read(saved(samples[format]))
    takt.write(network, tmp_path / "between.pen")
    assert losses(takt.read(tmp_path / "between.pen"), tmp_path / "n", format=format) == ""
    assert content(takt.read(tmp_path / "n")) == content(network)


@pytest.mark.parametrize(
    ("name", "told"),
    [
        ("out.txt", ["no arc types", "event columns: line, kind, station", "keys: name"]),
        ("out/Activities-periodic.giv", ["names of the lines are lost", "names of the stations are lost"]),
    ],
)
def test_losses_are_told(name, told, pen, saved, tmp_path):
    network = takt.read(saved({"n.pen": pen}))
    said = losses(network, tmp_path / name)
    assert [loss for loss in told if loss not in said] == []
    bounds = [
        (arc.tail, arc.head, arc.lower, arc.upper, arc.weight) for arc in takt.read(tmp_path / name).arcs.values()
    ]
    assert bounds == [("1", "2", 11, 11, 2500), ("2", "3", 3, 1205, 12.5), ("3", "1", -3, 7, 0)]


def test_zero_becomes_a_numbered_event(tmp_path):
    builder = takt.NetworkBuilder(60)
    builder.add_arc("other", "zero", builder.add_event("a"), 5, 6)
    said = losses(builder.build(), tmp_path / "out.txt")
    assert "events are numbered" in said and "event 2, 'zero', is at 0" in said
    assert (tmp_path / "out.txt").read_text() == "1 2 60\n1; 2; 1; 5; 6; 0\n"


@pytest.mark.parametrize(
    ("format", "type", "period"),
    [
        *((format, "symmetry", 60) for format in ("pesplib", "timpasslib", "lintim")),
        ("pesplib", "run", 30),
        ("lintim", "run", 30),
    ],
)
def test_a_change_of_meaning_is_refused(format, type, period, tmp_path):
    builder = takt.NetworkBuilder(60)
    builder.add_arc(type, builder.add_event(1, period=period), builder.add_event(2), 0, 1)
    with pytest.raises(takt.InputError, match="cannot hold"):
        takt.write(builder.build(), tmp_path / "out", format=format)
    assert list(tmp_path.iterdir()) == []


def test_another_networks_files_are_neither_mixed_in_nor_deleted(pen, samples, saved):
    folder = saved(samples["timpasslib"])
    with pytest.raises(takt.InputError, match="belongs to another network"):
        takt.write(takt.read(saved({"n.pen": pen})), folder)
    assert {path.name: path.read_text() for path in folder.iterdir()} == samples["timpasslib"]


def test_a_datasets_own_settings_are_left_alone(pen, samples, saved):
    folder = saved(samples["lintim"])
    assert "is left as it is" in losses(takt.read(folder), folder)
    with pytest.raises(takt.InputError, match="set period_length to 60"):
        takt.write(takt.read(saved({"n.pen": pen})), folder)
    assert (folder / "basis/Config.cnf").read_text() == samples["lintim"]["basis/Config.cnf"]


def test_unknown_ending_or_format(pen, saved, tmp_path):
    network = takt.read(saved({"n.pen": pen}))
    with pytest.raises(takt.InputError, match="names no format"):
        takt.write(network, tmp_path / "out.xlsx")
    with pytest.raises(takt.InputError, match="did you mean 'lintim'"):
        takt.write(network, tmp_path / "out", format="LinTim")


@pytest.mark.parametrize("name", ["toy_2", "Erding_NDP_S020", "Stuttgart-EPESP-1.0"])
def test_published_instance_survives(name, shared, tmp_path):
    takt.write(takt.read(shared / "data/timpasslib" / name), tmp_path / "first.pen")
    assert losses(takt.read(tmp_path / "first.pen"), tmp_path / "back") == ""
    takt.write(takt.read(tmp_path / "back"), tmp_path / "second.pen")
    assert (tmp_path / "first.pen").read_text() == (tmp_path / "second.pen").read_text()
    assert "takt_" not in (tmp_path / "back/Events.csv").read_text() + (tmp_path / "back/Activities.csv").read_text()

"""[times] in a .rail file with lines: reading, holding, outliving edits, and writing back."""

import json
import re
import warnings

import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

import takt
from takt.app.cli.main import takt as cli
from takt.model.railway.course_times import CourseTimes, moments_of
from takt.model.railway.lines import Course, Span, Visit
from takt.model.railway.source import Source

HEADER = "line; station; arrival; departure\n"
S1_OUT = "S1>; Ash; ; 12:05\nS1>; Birch; 12:15; 12:16\nS1>; Cedar; 12:28\n"
S1 = S1_OUT + "S1<; Cedar; ; 12:02\nS1<; Birch; 12:14; 12:15\nS1<; Ash; 12:25\n"
STOPS = "line; station; run; dwell\nS1; Ash\nS1; Birch; 10; 1\nS1; Cedar; 12\nR2; Ash\nR2; Birch; 8; 2\nR2; Dale; 9"
OUT = ("S1>.Ash.dep", "S1>.Birch.arr", "S1>.Birch.dep", "S1>.Cedar.arr")


def read(path, **settings):
    """The network, and its notes as one text."""
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        network = takt.read(path, settings=settings)
    return network, "\n".join(str(each.message) for each in heard)


def minutes(network, events=OUT):
    return [network.timetable[event] / network.steps_per_minute for event in events]


def run(*words):
    return CliRunner().invoke(cli, list(map(str, words)), catch_exceptions=False)


@pytest.mark.parametrize(
    ("cells", "note"),
    [
        (("12:25", "12:35", "12:36", "12:48"), ""),
        (("25", "35", "36", "48"), ""),
        (("55", "5", "6", "18"), ""),
        ((":55", ":05", ":06:00", "0:18:00"), ""),
        (("23:55", "0:05", "24:06", "12:18 am"), ""),
        (("25:00", "35:00", "36:00", "48:00"), "read as minutes and seconds"),
        (("25:00:00", "35:00:00", "36:00:00", "48:00:00"), "read as minutes and seconds"),
    ],
)
def test_times_are_read_as_people_type_them(rail, cells, note):
    rows = "s1 to cedar; ash; ; {}\n; Birch; {}; {}\n; Cedar; {}; -".format(*cells)
    network, notes = read(rail(times=HEADER + rows))
    assert minutes(network) == [25, 5, 6, 18] and (note in notes if note else not notes)


def test_a_long_stop_does_not_turn_hours_into_minutes(rail):
    stops = STOPS.replace("Birch; 10", "Birch; 1").replace("Cedar; 12", "Cedar; 1")
    network, notes = read(
        rail(stops=stops, times=HEADER + "S1>; Ash; ; 0:05\nS1>; Birch; 0:06; 0:34\nS1>; Cedar; 0:35")
    )
    assert minutes(network) == [5, 6, 4, 5] and not notes


@pytest.mark.parametrize("rows", ["Ash; ; 0\n; Birch; 10; 11\n; Birch#2; 36; 37", "Birch#2; 36; 37\n; Birch#1; 10; 11"])
def test_a_station_may_occur_twice(rail, rows):
    stops = "line; station; run; dwell\nO; Ash\nO; Birch; 10; 1\nO; Cedar; 12; 1\nO; Birch; 12; 1\nO; Ash; 10"
    network, _ = read(rail(lines="id; one_way\nO; yes", stops=stops, times=f"{HEADER}O; {rows}"))
    assert minutes(network, ("O>.Ash.dep", "O>.Cedar.arr", "O>.Birch#2.dep", "O>.Ash#2.arr")) == [0, 23, 37, 47]


@given(st.data())
def test_stations_without_a_row_get_times_that_fit_and_mirror(data):
    spans = st.tuples(st.integers(0, 5), st.integers(0, 3)).map(lambda pair: Span(60 * pair[0], 60 * sum(pair)))
    legs = data.draw(st.lists(spans, min_size=1, max_size=9).filter(lambda legs: len(legs) % 2))
    times = [0]
    for leg in legs:
        times.append(times[-1] + 60 * data.draw(st.integers(leg.least // 60, leg.most // 60)))
    stated = data.draw(st.sets(st.integers(0, len(legs)), min_size=1))

    def filled(direction, legs, given):
        pairs = enumerate(zip([Span(0, 0), *legs[::2]], [Span(0, 0), *legs[1::2], Span(0, 0)], strict=True))
        visits = tuple(Visit(station=str(at), source=Source(""), run=run, dwell=dwell) for at, (run, dwell) in pairs)
        course = Course(line="L", direction=direction, every=7200, visits=visits)
        timed = CourseTimes(course, {moments_of(course)[index]: time for index, time in given.items()}).timed_course()
        return [moment.drawn for moment in moments_of(timed)]

    out = filled(">", legs, {index: times[index] for index in stated})
    back = filled("<", legs[::-1], {len(legs) - index: 7200 - times[index] for index in stated})
    assert all(out[index] == times[index] for index in stated) and not any(time % 60 for time in out)
    assert all(leg.least <= out[index + 1] - out[index] <= leg.most for index, leg in enumerate(legs))
    assert [7200 - time for time in back[::-1]] == out


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("S1>; Birch; soon; 12:16", "arrival 'soon'"),
        ("S1>; Birch; 12:15; 12:13", "departure '12:13' is before arrival '12:15'"),
        ("S1>; Ash; ; 12:06", "the departure at Ash is repeated"),
        ("S1>; ; 12:15", "station has no value"),
        ("Gone>; Birch; -3", "is negative"),
    ],
)
def test_a_bad_row_is_an_error_with_its_line(rail, row, words):
    path = rail(times=f"{HEADER}S1>; Ash; ; 12:05\n{row}")
    with pytest.raises(takt.InputError, match=words) as caught:
        takt.read(path)
    assert path.read_text().splitlines()[caught.value.line - 1] == row


@pytest.mark.parametrize(
    ("edit", "words", "kept"),
    [
        (("S1; Cedar; 12\n", ""), "at 'Cedar' are not used", {"S1>.Ash.dep": 5, "S1<.Birch.dep": 15}),
        (("S1; Cedar; 12", "S1; Dale; 7"), "no times at Dale", {"S1>.Dale.arr": 23, "S1<.Dale.dep": 7}),
        (("Cedar; 12\n", "Cedar; 14\n"), "12 min from Birch to Cedar, .* at least 14 min", {"S1>.Cedar.arr": 28}),
        (("S1; local; 30", "S1; local; 60"), "^$", {"S1>.Ash.dep": 5, "S1<.Ash.arr": 25}),
        (("S1; ", "S9; "), "no line 'S1>'; S9> has its stations", {"S9>.Ash.dep": 5, "S9<.Ash.arr": 25}),
        (
            ("S1; Ash\nS1; Birch; 10; 1\nS1; Cedar; 12", "S1; Cedar\nS1; Birch; 12; 1\nS1; Ash; 10"),
            "fit S1< and not S1>",
            {"S1<.Ash.dep": 5, "S1>.Cedar.dep": 2},
        ),
        (("S1>;", "S1;"), "name no direction", {"S1>.Ash.dep": 5, "S1<.Ash.arr": 25}),
    ],
)
def test_times_outlive_an_edit(rail, edit, words, kept):
    path = rail(times=HEADER + S1)
    path.write_text(path.read_text().replace(*edit))
    network, notes = read(path)
    assert re.search(words, notes) and network.timetable.items() >= kept.items()


def test_the_rows_of_a_deleted_line_are_named_and_survive_writing(rail, tmp_path):
    path = rail(
        times="line; station; arrival; departure; why\n# old\nGone>; Ash; ; 7\n" + S1.replace("12:05", "12:05; ferry")
    )
    network, notes = read(path)
    assert "no line 'Gone>', so its times are not used" in notes
    timetable = takt.solve(network, jobs=1).timetable
    takt.write_timetable(timetable, new := tmp_path / "new.rail", network=network)
    before, after = (each.read_text().split("[times]") for each in (path, new))
    assert before[0] == after[0] and read(new)[0].timetable == timetable
    assert all(row in after[1] for row in ("# old\n", "Gone>; Ash; ; 7;", "S1>; Ash; ; 12:05:00; ferry\n"))


def test_lines_without_times_are_left_out_of_a_check_and_a_rollout(rail):
    network, _ = read(rail(times=HEADER + S1))
    with pytest.warns(UserWarning, match="R2 has no times, and is left out"):
        assert takt.check(network).status == "valid"
        assert takt.rollout(network, start="12:00", end="13:00").trains == 4
    too_fast, _ = read(rail(times=HEADER + S1.replace("12:28", "12:27")))
    with pytest.warns(UserWarning):
        assert [each.arcs for each in takt.check(too_fast).violations] == [("run.S1>.Birch-Cedar",)]


@pytest.mark.parametrize("search", [takt.solve, takt.extract_conflicts, takt.resolve])
def test_a_new_line_is_fitted_in_and_nothing_moves_that_need_not(rail, search):
    connections = "station; from; to; min; max\nBirch; S1>; R2>; 6; 6"
    network, _ = read(rail(times=HEADER + S1, connections=connections))
    result = search(network, jobs=1, time_limit=30)
    assert result.shift.moved == 0 and result.timetable["R2>.Birch.dep"] % 30 == 21
    assert takt.check(network, result).status == "valid"


@pytest.mark.parametrize("search", [takt.solve, takt.extract_conflicts])
def test_only_the_direction_in_the_way_of_a_new_line_moves(rail, search):
    slots = "line; station; earliest\nR2>; Ash; :05"
    network, _ = read(rail(railway="station_tracks = no", times=HEADER + S1, slots=slots))
    result = search(network, jobs=1)
    moved = {event[:3] for event, time in network.timetable.items() if result.timetable[event] != time}
    assert moved == {"S1>"} and takt.check(network, result).status == "valid"


@pytest.mark.parametrize(
    ("railway", "own", "status"),
    [(1, "", "unresolvable"), (2, "", "feasible"), (0, "none", "feasible"), ("", 1, "unresolvable")],
)
def test_max_shift_holds_a_line(rail, railway, own, status):
    lines = f"id; every; public; max_shift\nS1; 30; no; {own}\nR2; 60"
    slots = "line; station; earliest\nS1>; Ash; :07"
    network, _ = read(rail(railway=f"max_shift = {railway}", lines=lines, slots=slots, times=HEADER + S1_OUT))
    result = takt.extract_conflicts(network, jobs=1)
    assert result.status == status and takt.check(network, result).status == "valid"
    if status == "feasible":
        assert result.shift.lines == {"S1": 2} and "S1 by up to 2 minutes" in " ".join(result.summary)
        wrong = result.to_json() | {"shift": result.to_json()["shift"] | {"lines": {}}}
        assert takt.check(network, wrong).status == "invalid"
    else:
        assert "shift.S1>.Ash.dep" in result.conflicts[0].arcs and "max_shift" in " ".join(result.summary)


def test_max_shift_without_times_gets_a_note(rail):
    assert "max_shift has no effect without [times]" in read(rail(), max_shift=0)[1]


def test_the_other_direction_of_a_symmetric_line_is_mirrored(rail):
    network, _ = read(rail(railway="symmetry = 0\nmax_shift = 0", times=HEADER + S1_OUT))
    assert takt.extract_conflicts(network, time_limit=0).timetable["S1<.Ash.arr"] == 25


def test_a_file_is_laid_over_another(rail, tmp_path):
    base = rail(times=HEADER + S1)
    (idea := tmp_path / "idea.rail").write_text(
        "[railway]\nmax_shift = 0\n[sections]\nfrom; to; tracks\ndale; birch; 2\n"
        "[lines]\nid; every\nX3; 60\n[stops]\nline; station; run\nX3; Birch\nX3; Dale; 9\n"
    )
    options = "--jobs", 1, "--to", 0, "--json", tmp_path / "study.json", "--csv", tmp_path
    done = run("report", base, idea, "-o", tmp_path / "study.html", *options)
    assert done.exit_code == 0 and "timetable of idea, all times are as in the input" in done.output
    assert "idea,X3,Had no times" in (tmp_path / "shifts.csv").read_text()
    (tmp_path / "out").mkdir()
    times = "--times", tmp_path / "study.json", "--set", f"base={base}"
    new = tmp_path / "out/new.rail"
    assert run("convert", idea, *times, "-o", new).exit_code == 0
    assert "this is an input" in run("convert", idea, *times, "-o", base).output
    assert "this is an input" in run("solve", new, "--json", base).output
    network, notes = read(new)
    assert "base = ../lines.rail" in new.read_text() and takt.check(network).status == "valid" and not notes
    assert minutes(network) == [5, 15, 16, 28] and not any(arc.rule == "single track" for arc in network.arcs.values())


def test_a_whole_scenario_takes_the_times_that_it_lacks(rail, tmp_path):
    base = rail(times=HEADER + S1).rename(tmp_path / "today.rail")
    done = run("sweep", base, rail(), "--to", 0, "--jobs", 1, "--json", saved := tmp_path / "sweep.json")
    assert "takes those of today.rail" in done.output and "at threshold 0, all times are as in" in done.output
    assert [row["shift"]["times"] for row in json.loads(saved.read_text())["rows"]] == [8, 8]


def test_a_file_cannot_lie_over_itself(rail):
    with pytest.raises(takt.InputError, match="over itself"):
        takt.read(rail(railway="base = lines.rail"))


def test_only_a_railway_takes_its_times_back(root, tmp_path):
    for name, words in (("junction.json", "go back into a drawing"), ("lakeside.pen", "only the network of a .rail")):
        done = run("solve", root / "data" / name, "-o", tmp_path / "new.rail")
        assert done.exit_code == 2 and words in done.output

import pytest

import takt


@pytest.mark.parametrize("name", ["t.json", "Timetable.csv", "t.TIM"])
@pytest.mark.parametrize("times", [{"1": 0, "2": 59}, {"#a; b": 3, "timetable": 4, "=1": -5, "Zürich": 6}])
def test_round_trip(name, times, tmp_path):
    takt.write_timetable(times, tmp_path / name)
    assert takt.read_timetable(tmp_path / name) == times


@pytest.mark.parametrize(
    "text",
    [
        '{"status": "feasible", "timetable": {"a": 3, "b": 10}}',
        '{\n "a": 3.0, "b": "10"}',
        "Event ID,Time\r\na,3\r\nb,10.0",
        "Winter timetable\ntime; event\n3; a\n10; b\n",
    ],
)
def test_spellings(text, saved):
    assert takt.read_timetable(saved({"t": text})) == {"a": 3, "b": 10}


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("t.json", "", "the file is empty"),
        ("t.json", '{"a": 3,\n', "no valid JSON"),
        ("t.json", '{"a": 3, "a": 4}', "event 'a': the id is repeated"),
        ("t.json", '{"a": 3.5}', "event 'a': time 3.5 is no whole step"),
        ("t.json", '{"a": true}', "event 'a': time 'true' is no number"),
        ("t.json", '{"status": "infeasible", "timetable": null}', "this result has no timetable"),
        ("t.json", "[1, 2]", "expected an object"),
        pytest.param("t.json", "[" * 100_000, "nested too deeply", id="deep"),
        ("t.tim", "1; 3\n2; 08:15\n", "event '2': time '08:15' is no number"),
    ],
)
def test_fault(name, text, message, saved, refusal):
    assert message in refusal(saved({name: text}), takt.read_timetable).message


@pytest.mark.parametrize(("times", "name"), [({"a": 1}, "t.xlsx"), ({"a": 1.5}, "t.json"), (None, "t.json")])
def test_nothing_wrong_is_written(times, name, tmp_path):
    with pytest.raises(takt.InputError):
        takt.write_timetable(times, tmp_path / name)
    assert list(tmp_path.iterdir()) == []

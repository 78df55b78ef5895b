"""The supplement on runs and the buffer on headways, and which of several counts."""

import pytest
from random_railways import can_be_completed, rail_tables

import takt


@pytest.fixture
def read(tmp_path):
    def read(settings="", line="", section="", run="10; 11", tracks=2):
        """The cells of `line` and `section` are a supplement and a buffer."""
        (tmp_path / "r.rail").write_text(
            f"[railway]\n{settings}\n[stations]\nid\nA\nB\n"
            f"[sections]\nfrom; to; tracks; running_time_supplement; buffer\nA; B; {tracks}; {section}\n"
            f"[lines]\nid; running_time_supplement; buffer\nX; {line}\nY\n"
            f"[stops]\nline; station; min_run; max_run\nX; A\nX; B; {run}\nY; A\nY; B; {run}\n"
        )
        return takt.read(tmp_path / "r.rail")

    return read


@pytest.mark.parametrize(
    ("parts", "bounds"),
    [
        *(
            ({"settings": f"running_time_supplement = {text}"}, (11, 11))
            for text in ("7%", "7,5 %", "7", "0.07", "10%")
        ),
        ({"settings": "running_time_supplement = 11%"}, (12, 12)),
        ({"line": "7%", "run": "10; 14"}, (11, 14)),
        ({"line": "7%", "run": "10", "settings": "max_extra_run = 2"}, (11, 13)),
        ({"line": "7%", "settings": "steps_per_minute = 10"}, (107, 110)),
        ({"line": "7%", "run": "4.5; 5"}, (10, 10)),
        ({"settings": "running_time_supplement = 20%", "line": "0"}, (10, 11)),
        ({"settings": "running_time_supplement = 40%", "line": "10%", "section": "20%"}, (12, 12)),
        ({"line": "30%", "section": "20%"}, (13, 13)),
    ],
)
def test_the_supplement_lengthens_the_least_run(read, parts, bounds):
    arcs = read(**parts).arcs
    assert {(arcs[name].lower, arcs[name].upper) for name in ("run.X>.A-B", "run.X<.B-A")} == {bounds}


@pytest.mark.parametrize("text", ["-1%", "101", "some", "nan"])
def test_a_bad_supplement_is_refused(read, text):
    with pytest.raises(takt.InputError, match=r"r.rail.*running_time_supplement"):
        read(line=text)


@pytest.mark.parametrize(
    ("parts", "buffer"),
    [
        ({"settings": "buffer = 60"}, 1),
        ({"settings": "buffer = 60", "line": "; 0"}, 1),
        ({"settings": "buffer = 60", "section": "; 0"}, 0),
        ({"line": "; 2 min", "section": "; 30"}, 2),
    ],
)
def test_two_trains_keep_the_larger_of_their_buffers(read, parts, buffer):
    network = read(**parts, run="5", tracks=1)
    for one, other, gap in (("X>.A.dep", "Y>.A.dep", 3), ("Y>.A.dep", "X>.A.dep", 3), ("Y>.B.arr", "X<.B.dep", 1)):
        assert [can_be_completed(network, {one: 0, other: gap + buffer + step}) for step in (-1, 0)] == [False, True]


def test_the_roll_out_keeps_the_margins_that_all_trains_have(read, tmp_path):
    network = read("buffer = 60\nrunning_time_supplement = 7%", line="; 120", tracks=1)
    assert network.arcs["headway.A-B.X>.Y>"].note == "includes a buffer of 2 min"
    day = takt.rollout(network, takt.solve(network, jobs=1).timetable)
    day.write(tmp_path / "day.rail")
    tables = rail_tables(tmp_path / "day.rail")
    assert [(row["headway"], row["opposing_gap"]) for row in tables["sections"]] == [("240", "120")]
    assert {row["min_run"] for row in tables["calls"]} == {"0", "660"}
    assert takt.check_plan(day.plan).conflict_seconds == 0

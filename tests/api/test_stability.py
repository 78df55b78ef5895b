"""Stability on cases that are worked out by hand."""

import json

import pytest

import takt
from takt.planning.stability import spreading

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def bare(arcs, period=60):
    """Arcs as `type from to lower upper`, with commas between."""
    builder, rows = takt.NetworkBuilder(period), [row.split() for row in arcs.split(",")]
    for event in dict.fromkeys(name for row in rows for name in row[1:3]):
        builder.add_event(event)
    for kind, tail, head, lower, upper in rows:
        builder.add_arc(kind, tail, head, int(lower), int(upper))
    return builder.build()


SHUTTLE = bare("run a b 20 25, turnaround b c 5 64, run c d 20 25, turnaround d a 5 64")
ON_TIME = {"a": 0, "b": 22, "c": 30, "d": 52}


@pytest.fixture
def railway(tmp_path):
    def read(lines, stops, times, *, settings="", stations="A\nB", sections="A; B; 2; 180; 60", more=""):
        (tmp_path / "case.rail").write_text(
            f"[railway]\nperiod = 60\n{settings}\n[stations]\nid; tracks; track_gap; sidings\n{stations}\n"
            f"[sections]\nfrom; to; tracks; headway; opposing_gap\n{sections}\n[lines]\nid; every; one_way\n{lines}\n"
            f"[stops]\nline; station; min_run; min_dwell; platform; track\n{stops}\n"
            f"[times]\nline; station; arrival; departure\n{times}\n{more}"
        )
        return takt.read(tmp_path / "case.rail")

    return read


def one_way(*trains):
    """From A to B, each as its line, its departure and its running time."""
    return (
        "\n".join(f"{line}; 60; yes" for line, _, _ in trains),
        "\n".join(f"{line}; A\n{line}; B; {run}" for line, _, run in trains),
        "\n".join(f"{line}>; A; ; 0:{start:02}" for line, start, _ in trains),
    )


def test_a_shuttle_needs_its_runs_and_turns_and_makes_up_a_delay():
    result = takt.stability(SHUTTLE, ON_TIME, delays={"a": 12})
    assert (result.min_period, result.circuit_periods, result.knock_on) == (50, 1, None)
    assert [(leg["kind"], leg["least"], leg["buffer"]) for leg in result.circuit] == [
        ("run", 20, 2),
        ("turnaround", 5, 3),
    ] * 2
    assert result.delays == {"a": 12, "b": 10, "c": 7, "d": 5}
    assert [(row["time"], row["minutes"]) for row in result.spread["late"]][-1] == (60, 2)
    assert (result.spread["ends"], result.spread["periods"], result.spread["knock_on_minutes"]) == ("dies_out", 2, 9)
    assert "dies out after 62 minutes" in " ".join(result.summary)


def test_a_circuit_over_several_periods_gives_a_fraction():
    network = bare("run a b 80 85, turnaround b c 5 64, run c d 80 85, turnaround d a 5 64")
    result = takt.stability(network, {"a": 0, "b": 20, "c": 30, "d": 50}, days=1)
    assert (result.min_period, result.circuit_periods) == (170 / 3, 3)


@pytest.mark.parametrize("bounds", ["3 55", "63 115", "-57 -5"])
def test_a_headway_counts_both_ways_and_wishes_do_not(bounds):
    wishes = "slot zero a 0 0, interval a b 20 20, symmetry a b 20 20, overall a b 20 20, frequency a b 20 20"
    result = takt.stability(bare(f"headway a b {bounds}, {wishes}"), {"zero": 0, "a": 0, "b": 20}, delays={"a": 18.5})
    assert (result.min_period, result.delays) == (8, {"a": 18.5, "b": 1.5})
    assert [row["buffer"] for row in result.buffers] == [17, 35]


def test_without_a_circuit_nothing_limits_the_period():
    result = takt.stability(bare("run a b 5 5"), {"a": 0, "b": 5}, days=1)
    assert (result.min_period, result.circuit) == (0, ()) and result.summary[0].startswith("Nothing limits")


def test_a_delay_on_a_circuit_without_buffer_never_dies_out():
    network = bare("run x a 1 9, run a b 25 25, turnaround b c 5 5, run c d 25 25, turnaround d a 5 5")
    result = takt.stability(network, {"x": 0, "a": 3, "b": 28, "c": 33, "d": 58}, delays={"x": 6})
    assert (result.min_period, result.spread["ends"], result.spread["lasting_minutes"]) == (60, "never", 4)
    assert result.summary[0].startswith("Critical") and "never dies out: a circuit" in " ".join(result.summary)


def test_a_long_delay_is_followed_to_its_end_or_said_not_to_be(monkeypatch):
    assert takt.stability(SHUTTLE, ON_TIME, delays={"a": 1000}).spread["periods"] == 100
    far = takt.stability(bare("run a b 999999960 999999960"), {"a": 0, "b": 0}, delays={"a": 1})
    assert (far.spread["ends"], far.spread["periods"]) == ("unknown", spreading.MAX_PERIODS)
    monkeypatch.setattr(spreading, "MAX_LATE_EVENTS", 20)
    result = takt.stability(SHUTTLE, ON_TIME, delays={"a": 1000})
    assert result.spread["ends"] == "unknown" and "will die out, but not within the 5 periods" in " ".join(
        result.summary
    )


@pytest.mark.parametrize(
    ("max_wait", "period", "late", "missed"), [(None, 54, 3, 0), (3, 54, 3, 0), (2, 54, 0, 1), (0, 0, 0, 1)]
)
def test_a_connection_waits_as_long_as_is_set(max_wait, period, late, missed):
    network = bare("run a b 25 25, transfer b c 2 9, run c d 25 25, transfer d a 2 9")
    result = takt.stability(network, {"a": 0, "b": 25, "c": 30, "d": 55}, delays={"a": 6}, max_wait=max_wait)
    assert (result.min_period, result.delays.get("c", 0)) == (period, late)
    assert len(result.spread["missed_connections"]) == missed


def test_a_relaxed_wish_is_a_buffer_and_a_broken_rule_a_shortfall():
    relaxed = takt.stability(bare("run a b 20 20, turnaround b a 5 10"), {"a": 0, "b": 20}, delays={"a": 30})
    assert (relaxed.min_period, len(relaxed.relaxed), relaxed.spread["periods"]) == (25, 1, 1)
    network = bare("run a b 30 30, run b c 28 28, headway c a 4 57")
    broken = takt.stability(network, {"a": 0, "b": 29, "c": 57}, delays={"a": 2})
    assert (broken.min_period, len(broken.broken), broken.delays) == (62, 2, {"a": 2, "b": 2, "c": 2})
    assert "breaks 2 rules" in broken.summary[0] and broken.summary[1].startswith("Unstable")
    assert broken.buffers[0]["buffer"] == -1 and "less than the least time" in broken.notes[-1]
    short = takt.stability(SHUTTLE, ON_TIME | {"b": 19}, days=1)
    assert (short.min_period, short.shortfalls) == (50, 1) and "cannot be run as it is timed" in short.summary[1]


def test_trains_that_wait_for_each_other_fit_into_no_period():
    circle = takt.stability(
        bare("headway a b 2 58, headway b c 2 58, headway c a 2 58"), dict.fromkeys("abc", 0), days=1
    )
    assert circle.min_period is None and "in a circle" in circle.summary[1]
    assert json.dumps(circle.to_json(), allow_nan=False)


def test_a_slower_train_counts_for_compression_with_its_planned_run(railway):
    result = takt.stability(railway(*one_way(("F", 0, 6), ("S", 10, 10))), days=1)
    # Nothing stops the fast train from running as slowly as the other.
    assert result.min_period == 6
    assert [(row["stations"], row["trains"], row["minutes"]) for row in result.occupation] == [(["A", "B"], 2, 10)]
    assert [row["buffer"] for row in result.buffers] == [7, 43]


def test_supplements_buffers_and_rounding_are_no_technical_minima(railway):
    settings = "running_time_supplement = 10%\nbuffer = 60"
    shuttle = railway("S; 60", "S; A\nS; B; 20", "S>; A; ; 0:00\nS<; B; ; 0:30", settings=settings)
    result = takt.stability(shuttle, delays={"S>.A.dep": 4})
    assert (result.min_period, result.delays) == (50, {"S>.A.dep": 4, "S>.B.arr": 2})
    assert takt.stability(shuttle, supplement=0.25, days=1).min_period == 42
    pair = railway(*one_way(("X", 0, 5), ("Y", 4, 5)), settings=settings, sections="A; B; 2; 150; 60")
    result = takt.stability(pair, delays={"X>.A.dep": 2})
    assert (result.min_period, result.delays["Y>.A.dep"], result.buffers[0]["buffer"]) == (5, 0.5, 1.5)


def test_each_train_of_a_line_is_its_own_event(railway, tmp_path):
    network = railway("S; 20", "S; A\nS; B; 4", "S>; A; ; 0:00\nS<; B; ; 0:10", sections="A; B; 1; 180; 60")
    result = takt.stability(network, delays={"S>.A.dep@2": 4})
    assert (result.min_period, result.occupation[0]["minutes"], result.occupation[0]["trains"]) == (54, 30, 6)
    assert [(row["time"], row["minutes"]) for row in result.spread["late"]][:5] == [
        (20, 4),
        (24, 4),
        (30, 3),
        (34, 3),
        (40, 2),
    ]
    assert result.delays["S>.A.dep"] == 4
    takt.write(takt.build(tmp_path / "case.rail"), tmp_path / "one-period.pen")
    written = takt.stability(takt.read(tmp_path / "one-period.pen"), delays={"S>.A.dep@2": 4})
    assert (written.min_period, written.delays, written.occupation[0]["minutes"]) == (54, result.delays, 30)


def test_a_train_keeps_no_gap_to_itself(railway):
    stub = {"settings": "min_turnaround = 1", "sections": "A; B; 1; 180; 180"}
    result = takt.stability(railway("S; 60", "S; A\nS; B; 20", "S>; A; ; 0:00\nS<; B; ; 0:21", **stub), days=1)
    assert (result.min_period, result.occupation[0]["minutes"], result.buffers, result.broken) == (42, 42, (), ())


@pytest.mark.parametrize(("platform", "period", "late"), [(1, 20, 3), (2, 10, None)])
def test_trains_wait_for_their_own_platform(railway, tmp_path, platform, period, late):
    network = railway(
        "X; 60; yes\nY; 60; yes",
        f"X; A\nX; B; 5; 8; 1\nX; C; 5\nY; C\nY; B; 5; 8; {platform}\nY; A; 5",
        "X>; A; ; 0:00\nY>; C; ; 0:12",
        stations="A\nB; 2; 120\nC",
        sections="A; B; 2; 180\nB; C; 2; 180",
    )
    takt.write(network, tmp_path / "tracks.pen")
    for each in (network, takt.read(tmp_path / "tracks.pen")):
        result = takt.stability(each, delays={"X>.B.dep": 5})
        assert (result.min_period, result.delays.get("Y>.B.arr")) == (period, late)


@pytest.mark.parametrize(("track", "minutes"), [(1, [6]), (2, [3, 3])])
def test_trains_keep_headways_on_their_own_section_track(railway, track, minutes):
    lines, _, times = one_way(("X", 0, 5), ("Y", 4, 5))
    network = railway(lines, f"X; A\nX; B; 5; ; ; 1\nY; A\nY; B; 5; ; ; {track}", times, sections="A; B; 4; 180")
    result = takt.stability(network, days=1)
    assert (result.min_period, [row["minutes"] for row in result.occupation]) == (minutes[0], minutes)


def test_portions_wait_for_each_other_even_if_connections_do_not(railway):
    network = railway(
        "T; 60\nP; 60",
        "T; A\nT; B; 10; 4\nT; C; 5\nP; B\nP; D; 12",
        "T>; A; ; 0:00\nP>; B; ; 0:14\nP<; D; ; 0:32\nT<; C; ; 0:40",
        stations="A\nB; 2\nC\nD",
        sections="A; B; 2; 180\nB; C; 2; 180\nB; D; 2; 180",
        more="[couplings]\nstation; train; portion; split; join\nB; T; P; 3; 4",
    )
    result = takt.stability(network, delays={"T>.A.dep": 5}, max_wait=0)
    # The turn at A is too short for the next train, so the round takes two periods.
    assert (result.min_period, result.circuit_periods) == ((10 + 3 + 12 + 5 + 12 + 4 + 10 + 5) / 2, 2)
    assert {"split", "join"} <= {leg["kind"] for leg in result.circuit}
    assert (result.delays["P>.B.dep"], result.delays["T<.B.dep"], result.broken) == (4, 2, ())


def test_a_train_on_a_siding_holds_no_platform(railway):
    timed = "S; 60", "S; A\nS; B; 10", "S>; A; ; 0:00\nS<; B; ; 0:40"
    gaps = [
        [(row["from"], row["buffer"]) for row in takt.stability(railway(*timed, stations=stations), days=1).buffers]
        for stations in ("A\nB; 1; 60", "A\nB; 1; 60; yes")
    ]
    assert ("S>.B.arr", 29) not in gaps[0] and ("S>.B.arr", 29) in gaps[1] and ("S<.B.dep", 29) in gaps[0]


def test_lines_without_times_are_left_out(railway):
    lines, stops, times = one_way(("X", 0, 5), ("Y", 4, 5), ("Z", 8, 5))
    with pytest.warns(UserWarning, match="Z has no times"):
        assert takt.stability(railway(lines, stops, times.rpartition("\n")[0]), days=1).min_period == 6


def test_random_delays_have_their_expected_knock_on(railway):
    """With a chance p of an exponential delay of mean m, about p m exp(-b/m) is passed on over a buffer b."""
    network = railway(*one_way(("X", 0, 5), ("Y", 5, 5)))
    found = takt.stability(network, disturbed=0.02, mean_delay=4, days=20_000).knock_on
    assert found["primary_minutes"] == pytest.approx(2 * 0.02 * 4, rel=0.05)
    assert found["knock_on_minutes"] == pytest.approx(0.02 * 4 * 0.6065, rel=0.08)
    assert (found["lines"][0]["line"], found["stations"][0]["station"]) == ("Y", "A")
    assert sum(row["knock_on_minutes"] for row in found["lines"]) == pytest.approx(found["knock_on_minutes"], abs=0.002)
    same, again, other = (takt.stability(network, seed=seed).knock_on for seed in (1, 1, 2))
    assert same == again and same["lines"] != other["lines"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"delays": {"e": 1}}, "unknown event 'e'"),
        ({"delays": {"a@2": 1}}, "has 1 train a period"),
        ({"delays": {"a": 1, "A@1": 2}}, "two delays"),
        ({"delays": {"a": -1}}, "the delay of 'a' must be"),
        ({"delays": {"a": float("nan")}}, "the delay of 'a' must be"),
        ({"delays": ["a"]}, "delays map"),
        ({"max_wait": "3"}, "the longest wait"),
        ({"disturbed": 20}, "from 0 to 1"),
        ({"days": 0}, "days"),
        ({"seed": -1}, "seed"),
    ],
)
def test_wrong_arguments_are_named(arguments, words):
    with pytest.raises(takt.InputError, match=words):
        takt.stability(SHUTTLE, ON_TIME, **arguments)


def test_the_clock_cannot_be_late():
    with pytest.raises(takt.InputError, match="no train"):
        takt.stability(bare("slot zero a 0 0"), {"zero": 0, "a": 0}, delays={"zero": 5})


def test_the_command_tells_the_story_and_writes_its_files(command, railway, tmp_path):
    railway("<S>x; 60", "<S>x; A\n<S>x; B; 20", "<S>x>; A; ; 0:00\n<S>x<; B; ; 0:30")
    done = command("stability", "case.rail", "--delay", "<s>x>.a.DEP = 90 s", "--json", "-", "-o", "out")
    result = json.loads(done.stdout)
    assert (result["min_period"], result["delays"]) == (50, {"<S>x>.A.dep": 1.5, "<S>x>.B.arr": 1.5})
    assert result["spread"]["by_period"] == [result["delays"]]
    assert "runs from A to B" in done.stderr and "turns at B" in result["circuit"][1]["text"]
    page = (tmp_path / "out/stability.html").read_text(encoding="utf-8")
    assert page.count("<svg") == 3 and "<S>x" not in page and (tmp_path / "out/delays.csv").read_text().count("\n") == 3
    assert "knock-on delay" in command("stability", "case.rail", "--disturbed", "50").stdout
    for wrong, words in (("a", "EVENT=MINUTES"), ("a=soon", "is no number")):
        assert words in command("stability", "case.rail", "--delay", wrong, status=2).stderr
    assert "does not go with" in command("stability", "case.rail", "--delay", "a=1", "--days", 3, status=2).stderr

import json
from itertools import product

import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

import takt
from takt.app.cli.main import takt as cli


def info(*arcs, period=60, **options):
    builder = takt.NetworkBuilder(period)
    for name, line, station in (("a", "RE1", "Aarau"), ("b", "RE1", "Olten"), ("c", "S2", "Olten")):
        builder.add_event(name, line=line, station=station)
    for arc in arcs:
        builder.add_arc(*arc, **options)
    return takt.info(builder.build())


def suspects(summary):
    return {finding.kind: finding.arcs for finding in summary.findings if finding.arcs}


@pytest.mark.parametrize(
    ("kind", "suspicious", "harmless"),
    [
        ("impossible_loop", ("other", "a", "a", 1, 59), ("other", "a", "a", 1, 60)),
        ("impossible_loop", ("symmetry", "a", "a", 3, 3), ("symmetry", "a", "a", 3, 4)),
        ("impossible_loop", ("symmetry", "zero", "zero", 2, 2), ("symmetry", "a", "a", 2, 2)),
        ("idle_arc", ("headway", "a", "b", 3, 62), ("headway", "a", "b", 3, 61)),
        ("negative_time", ("run", "a", "b", -1, 4), ("run", "a", "b", 0, 4)),
        ("line_change", ("run", "a", "c", 3, 4), ("transfer", "a", "c", 3, 4)),
        ("station_change", ("stop", "a", "b", 1, 1), ("run", "a", "b", 1, 1)),
    ],
)
def test_one_arc(kind, suspicious, harmless):
    assert suspects(info(suspicious)) == {kind: ("1",)}
    assert kind not in suspects(info(harmless))


def test_duplicates_and_thresholds():
    run, transfer = ("run", "a", "b", 3, 4), ("transfer", "b", "c", 3, 4)
    assert suspects(info(run, transfer, run, threshold=2)) == {"idle_threshold": ("1", "3"), "duplicate_arc": ("3",)}


windows = st.tuples(st.sampled_from(["ab", "ba"]), st.integers(-9, 9), st.integers(0, 6))


@given(st.sampled_from(["other", "symmetry"]), windows, windows)
def test_contradiction_agrees_with_brute_force(type, first, second):
    def holds(times, ends, lower, span):
        return (times[ends[1]] + times[ends[0]] * (1 if type == "symmetry" else -1) - lower) % 6 <= span

    timetables = [dict(zip("ab", times, strict=True)) for times in product(range(6), repeat=2)]
    feasible = any(holds(times, *first) and holds(times, *second) for times in timetables)
    summary = info(*((type, *ends, lower, lower + span) for ends, lower, span in (first, second)), period=6)
    assert ("contradictory_arcs" in suspects(summary)) != feasible


def test_sizes_and_components():
    summary = info(("run", "a", "b", 3, 4), ("transfer", "b", "a", 3, 62))
    assert (summary.events, summary.arcs, summary.lines, summary.stations, summary.components) == (3, 2, 2, 2, (2, 1))
    assert (summary.types, summary.unconstraining) == ({"run": 1, "transfer": 1}, {"transfer": 1})
    assert [(finding.kind, finding.events) for finding in summary.findings] == [("isolated_event", ("c",))]


def test_empty_network():
    summary = takt.info(takt.NetworkBuilder(60).build())
    assert (summary.components, summary.findings) == ((), ())


def test_command(root, tmp_path):
    text = (root / "tests/fixtures/version-1.pen").read_text(encoding="utf-8")
    (tmp_path / "n.pen").write_text(text.replace("threshold", "treshold"), encoding="utf-8")
    result = CliRunner().invoke(cli, ["info", str(tmp_path / "n.pen"), "--json", "-"])
    assert "60 min (120 steps, 2 a minute)" in result.stderr
    assert "The arc column 'treshold' has no effect; did you mean 'threshold'?" in result.stderr
    written = json.loads(result.stdout)
    assert written == takt.info(takt.read(tmp_path / "n.pen")).to_json()
    assert (written["version"], written["event_periods"], written["timed_events"]) == (1, [60, 120], 6)


def test_the_directions_of_a_line_are_not_shown_as_lines(root):
    shown = CliRunner().invoke(cli, ["info", str(root / "data/riverland.rail")]).output
    assert "5 (9 with their directions and runs)" in shown

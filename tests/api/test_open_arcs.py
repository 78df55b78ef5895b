"""A stopped extraction gives its best timetable and the arcs that it leaves open, and is never worse than its start."""

import json
from dataclasses import replace
from itertools import count

import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from processes import LAKESIDE

import takt
from takt.api.results import public
from takt.formats.saved.extraction import extraction_from_json
from takt.mus.extraction import ConflictExtractor
from takt.mus.session import Session
from takt.solvers.settings import checked_settings
from takt.verify.open_arcs import Candidate


@pytest.fixture(scope="module")
def lakeside():
    return takt.read(LAKESIDE)


@pytest.fixture(scope="module")
def today(lakeside):
    """It meets every arc at threshold 7."""
    return takt.extract_conflicts(lakeside, 7, jobs=1).witness


def broken_by(network, times, thresholds=0):
    thresholds = takt.Thresholds(thresholds) if isinstance(thresholds, int) else thresholds
    return {arc for arc in network.arcs if not oracle.holds(network, arc, times, thresholds)}


def assert_open_arcs(network, result):
    expected = broken_by(network, result.timetable, result.thresholds)
    expected -= {arc for conflict in result.conflicts for arc in conflict.arcs}
    if result.status == "unresolvable":
        expected = {arc for arc in expected if network.arcs[arc].type in oracle.RIGID}
    assert sorted(result.open_arcs) == sorted(expected) and result.broken_arcs == len(expected)
    assert result.complete == (not expected and result.remainder_conflict is None)
    assert result.witness == (result.timetable if result.complete else None)
    assert takt.check(network, result).violations == ()


def stopped_after(messages, steps, **options):
    """The run ends when the parent has heard so many messages, whatever the clock says.

    A stop costs the worker, and those of the plain method start quickly.
    """
    heard, is_over = count(), []

    def progress(_):
        is_over.extend([True] * (next(heard) >= messages))

    limits = replace(checked_settings(None, 1, 0, "plain", None), stopped=lambda: bool(is_over))
    return steps.run(limits, None, progress, **options)


def with_times(network, times):
    column = np.array([times.get(event, -1) for event in network.events])
    return replace(network, event_columns=replace(network.event_columns, time=column))


@settings(max_examples=40)
@given(data=st.data(), network=oracle.tiny_networks(), group_by=st.sampled_from(["arc", "group"]))
def test_a_stop_at_any_moment_is_no_worse_than_the_start_and_can_be_continued(data, network, group_by):
    thresholds = data.draw(oracle.thresholds_for(network))
    start = {event: 0 if event == "zero" else data.draw(st.integers(0, 11)) for event in network.events}
    wishes = thresholds, group_by, data.draw(st.sampled_from([(), ("run",), ("transfer",)]))
    times = Candidate.of(network, start).times
    result = stopped_after(data.draw(st.integers(0, 4)), ConflictExtractor(network, *wishes), start=times)
    assert_open_arcs(network, result)
    assert len(result.open_arcs) <= len(broken_by(network, start, thresholds))
    if result.remainder_conflict is None:
        again = extraction_from_json(json.loads(json.dumps(result.to_json())), network)
        assert again == result and public(takt.Extraction, again).summary == public(takt.Extraction, result).summary
        rest = stopped_after(10**6, ConflictExtractor(network, *wishes), start=times, earlier=result)
        assert_open_arcs(network, rest)
        assert rest.conflicts[: len(result.conflicts)] == result.conflicts
        assert rest.complete or rest.remainder_conflict


def test_ctrl_c_at_the_end_of_the_first_step_is_no_proof_of_a_timetable(lakeside, monkeypatch):
    fill = Session.fill

    def interrupted(*arguments):
        fill(*arguments)
        raise KeyboardInterrupt

    monkeypatch.setattr(Session, "fill", interrupted)
    result = takt.extract_conflicts(lakeside, method="plain")
    assert (result.status, result.interrupted, result.complete) == ("unknown", True, False)
    assert_open_arcs(lakeside, result)


def test_no_time_and_no_start_give_no_timetable(lakeside):
    result = takt.extract_conflicts(lakeside, time_limit=0).to_json()
    assert (result["timetable"], result["open_arcs"], result["broken_arcs"]) == (None, [], None)


@pytest.mark.parametrize(
    "call", [takt.extract_conflicts, lambda *given, **named: takt.explain(*given, **named).extraction]
)
def test_with_no_time_the_start_or_the_networks_own_times_come_back(lakeside, today, call):
    for result in (call(lakeside, start=today, time_limit=0), call(with_times(lakeside, today), time_limit=0)):
        assert (result.status, result.timetable) == ("unknown", today)
        assert_open_arcs(lakeside, result)
    assert call(lakeside, 7, start=today, time_limit=0).witness == today


@pytest.mark.parametrize("stop", [KeyboardInterrupt, "failure"])
def test_the_start_is_kept_whatever_the_workers_return(lakeside, today, monkeypatch, stop):
    def fill(self, ledger, *_):
        ledger.best = np.zeros(len(lakeside.events), dtype=np.int64)
        raise stop if stop is KeyboardInterrupt else takt.solvers.workers.SearchFailedError(stop)

    monkeypatch.setattr(Session, "fill", fill)
    result = takt.extract_conflicts(lakeside, start=today)
    assert result.timetable == today and (result.interrupted or result.failure)
    assert_open_arcs(lakeside, result)


def test_what_is_not_used_of_a_start_is_said(lakeside, today):
    some = dict(list(today.items())[:-2])
    with pytest.warns(UserWarning) as heard:
        takt.extract_conflicts(lakeside, start=some | {"stranger": 3}, time_limit=0)
        assert takt.extract_conflicts(with_times(lakeside, some), time_limit=0).timetable.items() > some.items()
    lacking, strange, partial = (str(each.message) for each in heard)
    assert "no time for 2 events" in lacking and "1 event that the network lacks" in strange and "only some" in partial
    with pytest.raises(takt.InputError, match="either a start or an extraction"):
        takt.explain(lakeside, start=today, extraction=takt.extract_conflicts(lakeside, time_limit=0))


def test_without_a_period_a_start_is_refused_and_own_times_are_kept(tmp_path):
    (path := tmp_path / "net.pen").write_text(
        "[network]\nversion = 1\nperiod = none\n[events]\nid; time\na; 0\nb; 9\n"
        "[arcs]\nid; type; from; to; lower; upper\n1; run; a; b; 5; 9\n2; transfer; a; b; 2; 6\n"
    )
    network = takt.read(path)
    with pytest.raises(takt.InputError, match="a start applies only to a periodic network"):
        takt.extract_conflicts(network, start={"a": 0, "b": 5})
    stopped, whole = takt.extract_conflicts(network, time_limit=0), takt.extract_conflicts(network)
    assert (stopped.timetable, stopped.open_arcs) == ({"a": 0, "b": 9}, ("2",))
    assert whole.timetable == whole.witness is not None
    assert takt.check(network, stopped).status == takt.check(network, whole).status == "valid"


def stations_with_open_transfers(number):
    builder = takt.NetworkBuilder(60)
    for index in range(number):
        station = f"S{index % 7}"
        arrival = builder.add_event(f"a{index}", line="IC>", kind="arr", station=station)
        departure = builder.add_event(f"d{index}", line=f"R{index % 2}<", kind="dep", station=station)
        builder.add_arc("transfer" if index else "headway", arrival, departure, 3, 5, id=f"w{index}")
    network = builder.build()
    return takt.extract_conflicts(network, start=dict.fromkeys(network.events, 0), time_limit=0).summary[1:]


def test_few_open_wishes_are_named_and_many_are_counted():
    few, fixed = stations_with_open_transfers(2)
    assert "2 wishes open" in few and "the transfer from IC to R1 at S1 (arc w1)" in few
    assert fixed == "1 of them cannot be relaxed."
    assert stations_with_open_transfers(702)[:3] == (
        "The best timetable leaves 702 wishes open: transfer (701) and headway (1).",
        "They lie at 7 stations, above all S0 (101), S1 (101), S2 (100), S3 (100) and S4 (100).",
        "They concern the lines IC (702), R0 (351) and R1 (351).",
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda r: {"open_arcs": r["open_arcs"][1:], "broken_arcs": None}, "and not open"),
        (lambda r: {"open_arcs": [*r["open_arcs"], "S3-turn-castle", "no such"]}, "network does not have"),
        (lambda r: {"open_arcs": r["open_arcs"] * 2}, "named twice"),
        (lambda r: {"thresholds": {"default": 7}}, "the timetable meets"),
        (lambda r: {"conflicts": [{"arcs": r["open_arcs"]}]}, "no witness need meet"),
        (lambda r: {"timetable": None}, "open arcs, but no timetable"),
        (lambda r: {"timetable": dict(list(r["timetable"].items())[:-1])}, "no time for"),
        (lambda r: {"broken_arcs": 0}, "number of broken arcs"),
        (lambda r: {"complete": True}, "complete, but has open arcs"),
    ],
)
def test_check_finds_wrong_open_arcs(lakeside, today, change, message):
    result = takt.extract_conflicts(lakeside, start=today, time_limit=0).to_json()
    assert any(message in each.message for each in takt.check(lakeside, result | change(result)).violations)


def test_a_saved_result_has_the_open_arcs_of_its_timetable(lakeside, today):
    result = takt.extract_conflicts(lakeside, start=today, time_limit=0).to_json()
    assert_open_arcs(lakeside, extraction_from_json(result | {"open_arcs": ["no such"], "broken_arcs": 1}, lakeside))
    with pytest.raises(takt.InputError, match="in its timetable, there is no time for"):
        takt.explain(lakeside, extraction=result | {"timetable": {}})


def test_a_result_of_an_earlier_release_has_its_witness_as_timetable(root):
    stored = root / "tests/fixtures/version-1"
    network, old = takt.read(stored / "lakeside.pen"), json.loads((stored / "extraction.json").read_text())
    assert (
        extraction_from_json(old, network).timetable
        == takt.read_timetable(stored / "extraction.json")
        == old["witness"]
    )
    stopped = extraction_from_json(old | {"complete": False, "witness": None, "broken_arcs": 4}, network)
    assert stopped.timetable is None and "still breaks 4 arcs" in public(takt.Extraction, stopped).summary[-1]


@pytest.mark.parametrize("name", ["extract-conflicts", "explain"])
def test_the_commands_take_a_start(command, tmp_path, root, today, name):
    takt.write_timetable(today, tmp_path / "today.csv")
    done = command(name, LAKESIDE, "--start", "today.csv", "--time-limit", 0, "--json", "out.json", status=3)
    assert json.loads((tmp_path / "out.json").read_text())["timetable"] == today and "open" in done.output
    assert "breaks its open arcs" in command("check", LAKESIDE, "out.json").output
    command(name, LAKESIDE, "--start", "out.json", "--json", "out.json")
    (tmp_path / "other.json").write_text('{"stranger": 1}')
    assert "other.json" in command(name, LAKESIDE, "--start", "other.json", status=2).output
    assert (
        "--start applies only" in command(name, root / "data/coastline.rail", "--start", "today.csv", status=2).output
    )

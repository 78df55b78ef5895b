"""`takt.explain` on networks whose answers can be worked out by hand."""

import json
from dataclasses import replace
from itertools import combinations

import pytest
from processes import LAKESIDE, crowded_track

import takt
from takt.api.results import public
from takt.formats.saved.extraction import extraction_from_json
from takt.model.progress import COMPILING
from takt.planning.periodic.explaining.records import in_brief


@pytest.fixture(scope="module")
def lakeside():
    network = takt.read(LAKESIDE)
    return network, takt.extract_conflicts(network, jobs=1)


def network_of(*arcs, period=60, **options):
    """Each arc is id, type, tail, head, lower and upper, and perhaps its further fields. Event `A1` is of line A."""
    builder = takt.NetworkBuilder(period, **options)
    for event in dict.fromkeys(end for arc in arcs for end in arc[2:4]):
        builder.add_event(event, line=event[0], station=f"S{event[1:]}")
    for name, *fields in arcs:
        builder.add_arc(*fields[:5], id=name, **dict(*fields[5:]))
    return builder.build()


def ways(one):
    return [way.minutes for way in one.ways_out]


def test_the_progress_names_each_stage(lakeside):
    heard = []
    takt.explain(lakeside[0], unmask=1, jobs=1, progress=heard.append)
    stages = [stage for stage in dict.fromkeys(each.stage for each in heard) if stage != COMPILING]
    assert stages == ["Looking for unresolvable conflicts", "Extracting", "Unmasking", "Explaining"]


def test_the_example_is_ranked_by_significance(lakeside):
    network, extraction = lakeside
    result = takt.explain(network, extraction=extraction, unmask=5, jobs=1)
    figures = [(one.rank, one.least_threshold, one.least_minutes) for one in result.conflicts]
    assert figures == [(1, 7, 14), (2, 5, 10), (3, 3, 3), (4, 2, 4), (5, 1, 2)]
    assert all(extraction.conflicts[one.number - 1] == one.conflict for one in result.conflicts)
    assert (result.unmasked, result.exhaustive, result.finished, result.shared_arcs) == ((), True, True, {})
    briefs = [in_brief(one.conflict) for one in result.conflicts]
    assert [brief and brief.least_minutes for brief in briefs] == [14, 10, None, 4, 2]


def test_figures_count_from_the_bounds_as_written(lakeside):
    result = takt.explain(lakeside[0], 4, jobs=1)
    assert [(one.least_threshold, one.least_minutes) for one in result.conflicts] == [(7, 14), (5, 10)]


def test_ways_out_follow_their_cost_and_then_spare_passengers():
    network = network_of(
        ("dear", "transfer", "A1", "B1", 2, 4, {"relax_cost": 5}),
        ("busy", "transfer", "B1", "C1", 2, 4, {"weight": 90}),
        ("quiet", "transfer", "C1", "D1", 2, 4, {"weight": 1}),
        ("run", "run", "D1", "A1", 102, 102),
        period=120,
        steps_per_minute=2,
    )
    (one,) = takt.explain(network).conflicts
    assert (one.least_threshold, one.least_minutes) == (1, 3)
    assert ways(one) == [{"quiet": 3}, {"busy": 3}, {"dear": 1, "busy": 1, "quiet": 1}, {"dear": 3}]
    assert [(way.cost, way.spread) for way in one.ways_out] == [(3, False), (3, False), (7, True), (15, False)]
    assert "3 minutes longer (5 instead of at most 2)" in one.ways_out[0].explain()


def test_ways_out_in_the_two_directions_of_a_line_read_differently(lakeside):
    result = takt.explain(lakeside[0], extraction=lakeside[1], jobs=1)
    texts = [way.explain() for one in result.conflicts for way in one.ways_out]
    assert len(set(texts)) == len(texts)
    assert any("the stop of R5 at Millbrook (coming from Summit) be 4 minutes" in text for text in texts)


def test_a_run_is_never_shortened_to_nothing():
    network = network_of(("short", "run", "A1", "A2", 2, 2), ("slot", "frequency", "A2", "A1", 3, 3))
    (one,) = takt.explain(network).conflicts
    assert (one.resolvable, one.threshold_bounds, one.least_minutes) == (False, None, 55)
    network = network_of(("short", "run", "A1", "A2", 3, 3), ("back", "frequency", "A2", "A1", 60, 60))
    (one,) = takt.explain(network).conflicts
    assert [way.bounds for way in one.ways_out] == [{"short": (1, 3), "back": (59, 60)}, {"back": (57, 60)}]


@pytest.mark.parametrize(("trains", "headway", "period", "lacking"), [(5, 13, 60, 5), (4, 1000, 3600, 400)])
def test_a_full_track_lacks_what_counting_says(trains, headway, period, lacking):
    pairs = combinations(range(trains), 2)
    arcs = [(f"{a}-{b}", "headway", f"A{a}", f"A{b}", headway, period - headway) for a, b in pairs]
    network = network_of(*arcs, period=period)
    saved = {"complete": False, "status": "unresolvable", "conflicts": [{"arcs": list(network.arcs)}]}
    (one,) = takt.explain(network, extraction=saved, ways=1).conflicts
    assert one.least_minutes == lacking
    assert "shorter" in one.ways_out[0].explain() and "longer" not in one.ways_out[0].explain()


def shuttle(wait):
    """A round of 54 to 64 minutes, whose first turnaround must last `wait` minutes for the sake of line B."""
    return network_of(
        ("out", "run", "A1", "A2", 23, 23),
        ("turn", "turnaround", "A2", "A3", 4, 6),
        ("in", "run", "A3", "A4", 23, 23),
        ("home", "turnaround", "A4", "A1", 4, 12),
        ("wait", "other", "A2", "A3", wait, wait),
    )


@pytest.mark.parametrize(
    ("wait", "more", "words"), [(10, 0, "costs no trainset"), (11, 1, "A then needs 2, against 1")]
)
def test_a_longer_turnaround_costs_a_trainset_once_the_round_exceeds_the_period(wait, more, words):
    saved = {"complete": False, "conflicts": [{"arcs": ["turn", "wait"]}]}
    ((way,),) = (one.ways_out for one in takt.explain(shuttle(wait), extraction=saved).conflicts)
    assert (way.minutes, way.trainsets) == ({"turn": wait - 6}, more)
    assert words in way.trainsets_note


def test_trainsets_are_not_counted_without_a_closed_round():
    network = network_of(("turn", "turnaround", "A1", "A2", 4, 6), ("wait", "other", "A1", "A2", 9, 9))
    (way,) = takt.explain(network).conflicts[0].ways_out
    assert way.trainsets is None and "unknown" in way.trainsets_note


def fan(size):
    """One transfer that each of several rules contradicts."""
    rules = [(f"rule{n}", "other", "A1", "B1", 10 + n, 30) for n in range(size)]
    return network_of(("shared", "transfer", "A1", "B1", 2, 4), *rules)


def test_unmasking_stops_at_the_number_asked_for():
    few, every = (takt.explain(fan(6), unmask=most, jobs=1) for most in (2, 9))
    assert (len(few.unmasked), few.exhaustive, few.finished) == (2, False, True)
    assert (len(every.unmasked), every.exhaustive) == (5, True)
    assert every.shared_arcs == {"shared": (1, 2, 3, 4, 5, 6)}
    assert sorted(one.least_minutes for one in every.conflicts + every.unmasked) == [6, 7, 8, 9, 10, 11]


def test_unmasked_conflicts_of_a_real_network_are_distinct_and_minimal(shared):
    network = takt.read(shared / "data/conflicts/erding.pen")
    result = takt.explain(network, unmask=15, jobs=1)
    cores = [one.conflict.core for one in result.conflicts + result.unmasked]
    assert result.finished and len(set(cores)) == len(result.conflicts) + 15
    for one in result.unmasked:
        claim = {"complete": False, "conflicts": [{"arcs": list(one.conflict.arcs)}]}
        assert takt.check(one.conflict.network, claim).status == "valid"


def test_a_conflict_in_the_remainder_is_explained(root):
    result = takt.explain(takt.read(root / "mus/groups.pen"), remainder=["fleet", "city"], jobs=1)
    assert result.finished and not result.conflicts and result.remainder_conflict.ways_out


def test_a_stop_leaves_bounds_and_says_so(lakeside):
    def interrupt(progress):
        raise KeyboardInterrupt

    network, extraction = lakeside
    for options in ({"time_limit": 0}, {"progress": interrupt}):
        result = takt.explain(network, extraction=extraction, unmask=3, **options)
        assert (result.finished, result.exhaustive, result.interrupted) == (False, False, "progress" in options)
        (bridge,) = (one for one in result.conflicts if not one.exact)
        assert bridge.least_minutes is None and bridge.minutes_bounds[0] <= 3 and bridge.minutes_bounds[1] is None
        assert "stopped" in bridge.explain()
        assert takt.check(network, json.loads(json.dumps(result.to_json()))).status == "valid"


def test_the_time_limit_ends_the_extraction_too(tmp_path):
    result = takt.explain(takt.read(crowded_track(tmp_path / "hard.pen")), time_limit=0)
    assert (result.finished, result.interrupted, result.status) == (False, False, "unknown")


def test_a_saved_extraction_comes_back_as_it_was(lakeside):
    network = lakeside[0]
    for options in ({"thresholds": 3}, {"group_by": "line"}, {"remainder": ["run"]}):
        extraction = takt.extract_conflicts(network, jobs=1, **options)
        again = extraction_from_json(json.loads(json.dumps(extraction.to_json())), network)
        assert public(takt.Extraction, again) == extraction


def changed(network, arc, steps):
    upper = network.arc_columns.upper.copy()
    upper[network.arc_columns.position[arc]] += steps
    return replace(network, arc_columns=replace(network.arc_columns, upper=upper))


def test_the_extraction_of_another_network_is_refused(lakeside):
    network, extraction = lakeside
    cases = [
        (fan(1), extraction.to_json(), "which the network lacks"),
        (changed(network, "S3-turn-castle", 1), extraction, "'S3-turn-castle' has changed"),
        (changed(network, "S3-turn-castle", 10), extraction.to_json(), "no minimal conflict here"),
        (changed(network, "IC1-to-S3-lakeside", 3), extraction.to_json(), "no minimal conflict here"),
        (network, extraction.to_json() | {"conflicts": []}, "its witness breaks"),
        (fan(2), {"complete": False, "conflicts": [{"arcs": ["shared", "rule0", "rule1"]}]}, "no minimal conflict"),
        (network, {"timetable": {}}, "no result of extract-conflicts"),
        (network, {"timetable": None, "relaxed": [], "conflicts": []}, "no result of extract-conflicts"),
        (network, {"status": "feasible", "complete": True, "conflicts": []}, "does not agree"),
        (network, {"status": "conflicts", "complete": False, "conflicts": []}, "does not agree"),
        (network, extraction.to_json() | {"status": "unresolvable"}, "an arc of conflict 1 can be relaxed"),
        (fan(1), {"complete": False, "conflicts": [{"arcs": ["shared", "rule0"]}] * 2}, "in several conflicts"),
    ]
    for other, saved, words in cases:
        with pytest.raises(takt.InputError, match=words):
            takt.explain(other, extraction=saved, jobs=1)


@pytest.mark.parametrize(
    "options", [{"ways": 0}, {"unmask": -1}, {"unmask": True}, {"conflict": 6}, {"conflict": 0}, {"thresholds": 2}]
)
def test_wrong_options_are_refused(lakeside, options):
    with pytest.raises(takt.InputError):
        takt.explain(lakeside[0], extraction=lakeside[1], **options)

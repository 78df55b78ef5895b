"""The words of a railway in options, and the warning against journeys that only seem to hold."""

import json
import warnings

import pytest
from processes import run

import takt


def test_a_journey_that_passes_for_the_next_trains_is_named_wherever_it_is_shown(riverland, root, tmp_path):
    result = takt.resolve(riverland, caps={"journey": 0}, time_limit=60, jobs=1)
    times = result.timetable
    assert (times["IC1>.Kingsbridge.dep"] - times["IC1>.Kingsbridge.arr"]) % 60 > 50
    study = takt.study(riverland, results=[result])
    for sentences in (result.summary, study.summary, [takt.timetables(riverland, times).verdict]):
        assert "IC1 from Port Ellis to Highfield is then really 91 minutes" in " ".join(sentences)
    (tmp_path / "result.json").write_text(json.dumps(result.to_json()))
    assert "is then really 91 minutes" in run("check", root / "data/riverland.rail", tmp_path / "result.json").stdout


def test_only_the_way_out_that_loses_a_period_gets_the_warning(riverland):
    conflicts = takt.explain(riverland, jobs=1).conflicts
    ways = [way for conflict in conflicts for way in conflict.ways_out]
    warned = [way for way in ways if "Beware" in way.explain()]
    assert warned and all(way.total_minutes > 50 for way in warned) and len(warned) < len(ways)


def test_an_honest_resolution_gets_no_warning(riverland):
    result = takt.resolve(riverland, time_limit=60, jobs=1)
    assert result.relaxed and "Beware" not in " ".join(result.summary)


def test_types_go_by_the_words_of_the_stories():
    assert takt.Thresholds(types={"Connection": 5, "journey": 2}).types == {"transfer": 5, "overall": 2}


def test_a_line_in_the_remainder_means_both_directions(riverland):
    short, long = (
        takt.extract_conflicts(riverland, group_by="line", remainder=names, jobs=1)
        for names in (["S2"], ["S2>", "S2<"])
    )
    assert short.conflicts and short.conflicts == long.conflicts
    assert takt.check(riverland, short).status == "valid"


def test_a_default_that_no_cell_takes_gets_a_note(rail):
    with pytest.warns(UserWarning, match="setting headway has no effect"):
        takt.read(rail(), settings={"headway": 600})
    with warnings.catch_warnings(action="error"):
        takt.read(rail(), settings={"opposing_gap": 90})

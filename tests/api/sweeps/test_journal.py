"""Going on where an earlier sweep stopped."""

import json
import shutil
from itertools import compress

import pytest

import takt
from takt.api.sweeps import journal
from takt.mus.session import Session


def extractions(result):
    return [row.extraction for row in result.rows]


@pytest.mark.parametrize("options", [{}, {"group_by": "line", "remainder": ["run"]}])
def test_saved_rows_come_back_as_they_were(lakeside, tmp_path, options):
    first = takt.sweep(lakeside, range(3), journal=tmp_path, **options)
    wider = takt.sweep(lakeside, range(5), journal=tmp_path, **options)
    assert [row.resumed for row in wider.rows] == [True] * 3 + [False] * 2
    assert extractions(wider)[:3] == extractions(first)
    assert wider.rows[1].extraction.conflicts[0].explain() == first.rows[1].extraction.conflicts[0].explain()


def test_a_journal_of_version_1_opens(root, tmp_path):
    fixtures = root / "tests" / "fixtures"
    network = takt.read(fixtures / "journal-1" / "network.pen")
    folder = shutil.copytree(fixtures / "journal-1", tmp_path / "journal")
    result = takt.sweep(network, range(3), solver="glucose4", journal=folder, time_limit=0)
    assert result.finished and all(row.resumed for row in result.rows)
    assert result.series[0].least_feasible == 2
    assert all(takt.check(network, row).status == "valid" for row in result.rows)


def test_changed_input_and_options_are_noticed(lakeside, tmp_path):
    takt.sweep(lakeside, [6], journal=tmp_path)
    with pytest.warns(UserWarning, match="another seed"):
        assert not takt.sweep(lakeside, [6], seed=1, journal=tmp_path).rows[0].resumed
    changed = lakeside.subnetwork(list(lakeside.arcs)[1:])
    with pytest.warns(UserWarning, match="has changed"):
        assert not takt.sweep(changed, [6], seed=1, journal=tmp_path).rows[0].resumed
    with pytest.warns(UserWarning, match="other networks or thresholds"):
        assert not takt.sweep(changed, [6], seed=1, held={"transfer": 1}, journal=tmp_path).rows[0].resumed


@pytest.mark.parametrize(
    "damage",
    [lambda text: text[:99], lambda _: "", lambda _: "[]", lambda text: text.replace('"conflicts",', '"feasible",')],
)
def test_a_damaged_row_is_searched_again(lakeside, tmp_path, damage):
    takt.sweep(lakeside, [6], journal=tmp_path)
    (path,) = tmp_path.glob("*.json")
    path.write_text(damage(path.read_text()))
    with pytest.warns(UserWarning, match="damaged"):
        (row,) = takt.sweep(lakeside, [6], journal=tmp_path).rows
    assert row.sizes == (8,) and not row.resumed


def test_a_later_version_is_left_alone(lakeside, tmp_path):
    takt.sweep(lakeside, [6], journal=tmp_path)
    (path,) = tmp_path.glob("*.json")
    path.write_text('{"version": 2}')
    with pytest.raises(takt.InputError, match="version 2"):
        takt.sweep(lakeside, [6], journal=tmp_path)
    assert json.loads(path.read_text()) == {"version": 2}


@pytest.mark.parametrize("key", ["timetable", "draft"])
def test_an_unfinished_row_keeps_its_conflicts_and_its_timetable(lakeside, tmp_path, monkeypatch, key):
    """Earlier releases saved the timetable beside the result, as a draft."""
    first = takt.sweep(lakeside, [0], journal=tmp_path, jobs=1).rows[0].extraction
    (path,) = tmp_path.glob("*.json")
    entry = json.loads(path.read_text())
    result = entry["result"]
    result |= {"conflicts": result["conflicts"][:-3:-1], "complete": False, "witness": None}
    del entry["checksum"], result["open_arcs"], result["timetable"]
    (result if key == "timetable" else entry)[key] = first.witness
    path.write_text(json.dumps(entry | {"checksum": journal._digest(entry)}))
    stopped = takt.sweep(lakeside, [0], journal=tmp_path, time_limit=0).rows[0].extraction
    assert stopped.timetable == first.witness and stopped.open_arcs and takt.check(lakeside, stopped).status == "valid"

    searched, fill = set(), Session.fill

    def recorded(session, ledger, *rest):
        searched.update(compress(lakeside.arcs, ledger.present))
        fill(session, ledger, *rest)

    monkeypatch.setattr(Session, "fill", recorded)
    last = takt.sweep(lakeside, [0], journal=tmp_path, jobs=1).rows[0].extraction
    assert last.complete and last.conflicts[:2] == first.conflicts[:-3:-1] and len(last.conflicts) == 5
    assert searched == lakeside.arcs.keys() - {arc for conflict in stopped.conflicts for arc in conflict.arcs}

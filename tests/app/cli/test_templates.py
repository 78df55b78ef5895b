"""A template is no train, in any count."""

import json
import re

import pytest

import takt
from takt.app.workbench.snapshot import Snapshot

CALLS = [
    f"{train}; {call}"
    for train, hour in (("A", 6), ("B", 7), ("T", 6))
    for call in (f"Ash; ; {hour}:00", f"Birch; {hour}:09")
]


@pytest.fixture
def path(draft_file):
    return draft_file(*CALLS, trains="id; type; template\nA; local\nB; local\nT; freight; yes")


def test_the_checker_the_api_and_the_workbench_count_two_trains(command, path):
    assert "2 trains" in command("check", path).output and "2 trains" in repr(takt.read_plan(path))
    assert Snapshot(takt.read_sheets(path)).figures["Trains"] == 2


@pytest.mark.parametrize("call", ["info", "convert -o copy.rail"])
def test_sizes_count_templates_apart(command, path, call):
    sizes = json.loads(command(*call.split(), path, "--json", "-").stdout)
    assert (sizes["trains"], sizes["templates"], sizes["calls"]) == (2, 1, 4) and "freight" not in str(sizes)


@pytest.mark.parametrize("call", ["deconflict", "saturate --template T:1 --from 9:00 --to 9:10"])
def test_searches_and_their_reports_count_two_trains(command, path, tmp_path, call):
    path.write_text(path.read_text().replace(" 7:0", " 6:0"))
    text = command(*call.split(), path, "--jobs", 1, "--report", "page.html").output
    text += (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "2 trains" in text and not re.search(r"\b3 trains", text)

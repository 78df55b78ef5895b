"""Fixtures: railways with lines, as `.rail` files."""

import pytest

import takt

TABLES = {
    "railway": "",
    "stations": "id; tracks\nAsh\nBirch; 3\nCedar\nDale",
    "sections": "from; to; tracks; headway\nAsh; Birch; 2; 180\nBirch; Cedar; 2; 180\nBirch; Dale; 1; 180",
    "lines": "id; type; every\nS1; local; 30\nR2; fast; 60",
    "stops": "line; station; run; dwell\nS1; Ash\nS1; Birch; 10; 1\nS1; Cedar; 12\n"
    "R2; Ash\nR2; Birch; 8; 2\nR2; Dale; 9",
}


@pytest.fixture
def rail(tmp_path):
    """A file of two lines that part at Birch, with some tables replaced or added."""

    def write(**tables):
        path = tmp_path / "lines.rail"
        path.write_text("".join(f"[{name}]\n{rows}\n" for name, rows in (TABLES | tables).items()), encoding="utf-8")
        return path

    return write


@pytest.fixture
def riverland(root):
    return takt.read(root / "data/riverland.rail")


@pytest.fixture(scope="session")
def resolved(root):
    """The example and a timetable for it."""
    network = takt.read(root / "data/riverland.rail")
    return network, takt.extract_conflicts(network, thresholds=3, jobs=1).witness

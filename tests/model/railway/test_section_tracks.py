"""Which tracks of a section serve which direction."""

import pytest

from takt.model.railway.infrastructure import Section
from takt.model.railway.source import Source


@pytest.mark.parametrize(
    ("tracks", "forward", "backward"),
    [(1, "1", "1"), (2, "1", "2"), (3, "12", "23"), (4, "12", "34"), (5, "123", "345")],
)
def test_the_low_numbers_serve_one_direction_and_a_middle_track_both(tracks, forward, backward):
    section = Section(start="A", end="B", source=Source("a.rail", 1), headway=0, opposing_gap=0, tracks=tracks)
    assert (section.tracks_towards(True), section.tracks_towards(False)) == (tuple(forward), tuple(backward))

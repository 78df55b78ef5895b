"""Bars on the rows of tracks."""

from xml.etree import ElementTree

from takt.report.drawing.track_rows import TrackBar, TrackRow, draw_track_rows
from takt.report.svg import Picture

SVG = "{http://www.w3.org/2000/svg}"


def widths(bar: TrackBar) -> list[float]:
    """Of the pieces that are drawn of a bar in an hour, in minutes."""
    picture = Picture("Hub", 720)
    draw_track_rows(picture, [TrackRow("Track 1", [bar])], (0, 60), 1)
    _, row, *boxes = ElementTree.fromstring(picture.finished()).iter(f"{SVG}rect")
    return [round(60 * float(box.attrib["width"]) / float(row.attrib["width"]), 1) for box in boxes]


def test_a_stay_across_the_end_of_the_period_is_drawn_at_both_ends():
    assert widths(TrackBar(56, 66, "S1", "#123456", every=60)) == [6, 4]


def test_a_train_is_drawn_as_often_as_it_comes_with_its_gap():
    assert widths(TrackBar(40, 45, "S1", "#123456", gap=2, every=30)) == [2, 5, 2, 5]

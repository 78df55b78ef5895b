"""The names of tracks in [stations], and `platform` and `track` in [stops], as people write them."""

import pytest

import takt

TEXT = """[railway]
period = 60
[stations]
id; tracks
Ash; {ash}
Birch; 2
[sections]
from; to; tracks
Ash; Birch; {section}
[lines]
id; one_way
S1; {one_way}
[stops]
line; station; min_run; platform; track; back_track
S1; Ash; ; {platform}
S1; Birch; 9; ; {track}; {back_track}
"""


@pytest.fixture
def read(tmp_path):
    def read(**cells):
        usual = {"ash": 4, "section": 4, "one_way": "", "platform": "", "track": "", "back_track": ""}
        (tmp_path / "l.rail").write_text(TEXT.format(**usual | cells), encoding="utf-8")
        return takt.read(tmp_path / "l.rail")

    return read


@pytest.mark.parametrize(
    ("ash", "platform", "tracks"),
    [
        ("4", "", "1 2 3 4"),
        ("4,0", "2.0", "2"),
        ("4", "02", "2"),
        *(("4", cell, "1 3") for cell in ("1,3", "3, 1", "1/3", "1 3", "1 or 3", "1+3")),
        ("4", "2-4", "2 3 4"),
        ("1,2", "", "1 2"),
        ("1, 11a, Bay 2", "11A, bay 2", "11a Bay 2"),
        ("7,", "7", "7"),
    ],
)
def test_platforms_as_people_write_them(read, ash, platform, tracks):
    assert " ".join(read(ash=ash, platform=platform).occupations["Ash.S1<+S1>"].tracks) == tracks


@pytest.mark.parametrize(
    ("cells", "out", "back"),
    [
        ({}, "12", "34"),
        ({"section": 3}, "12", "23"),
        ({"track": "1"}, "1", "4"),
        ({"track": "3"}, "2", "3"),
        ({"track": "1, 3"}, "1", "3"),
        ({"section": 3, "track": "2"}, "2", "2"),
        ({"track": "1", "back_track": "3"}, "1", "3"),
    ],
)
def test_each_direction_takes_the_tracks_that_serve_it(read, cells, out, back):
    occupations = read(**cells).occupations
    assert ["".join(occupations[f"Ash–Birch.S1{way}"].tracks) for way in "><"] == [out, back]


@pytest.mark.parametrize(
    ("cells", "line", "words"),
    [
        ({"platform": "5"}, 15, "names no track of Ash, which has 1, 2, 3 and 4 but no '5'"),
        ({"ash": "four"}, 5, "tracks 'four'"),
        ({"ash": "1, 1"}, 5, "names a track twice"),
        ({"track": "5"}, 16, "names no track of Ash–Birch"),
        (
            {"track": "4", "one_way": "yes"},
            16,
            "is for the other direction; from Ash, trains on Ash–Birch take 1 and 2",
        ),
        ({"back_track": "1"}, 16, "back_track '1' is for the other direction"),
    ],
)
def test_a_wrong_track_is_refused_with_its_row(read, cells, line, words):
    with pytest.raises(takt.InputError) as raised:
        read(**cells)
    assert raised.value.line == line and words in raised.value.message

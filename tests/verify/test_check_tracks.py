"""Timetables are held to the tracks that they name, or else to the best that they could take."""

from itertools import permutations

import choice_oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import takt
from takt.model.track_choice import TimesWithTracks

generators = st.randoms(use_true_random=True)

RAILWAY = """
[railway]
period = 60
[stations]
id; tracks; track_gap
West
Hub; 2; 2 min
East
[sections]
from; to; tracks; headway
West; Hub; 4; 3 min
Hub; East; 2; 1 min
[lines]
id; every; one_way
A; 60; yes
B; 60; yes
C; 60; yes
[stops]
line; station; min_run; min_dwell; max_dwell; platform
A; West
A; Hub; 5; 1; 59; {pin}
A; East; 5
B; West
B; Hub; 5; 1; 59; {pin}
B; East; 5
C; West
C; Hub; 5; 1; 59
C; East; 5
"""


def railway(tmp_path, pin="", tables=""):
    (tmp_path / "hub.rail").write_text(RAILWAY.format(pin=pin) + tables, encoding="utf-8")
    return takt.read(tmp_path / "hub.rail")


def timetable(stays, platforms="", section_tracks=""):
    times, in_hub = {}, {}
    for line, (arrives, leaves) in zip("ABC", stays, strict=True):
        events = (f"{line}>.{event}" for event in ("West.dep", "Hub.arr", "Hub.dep", "East.arr"))
        times |= dict(zip(events, (arrives - 5, arrives, leaves, leaves + 5), strict=True))
    for line, track in zip("ABC", platforms, strict=False):
        in_hub |= {f"{line}>.Hub.arr": track[0], f"{line}>.Hub.dep": track[-1]}
    entries = {f"{line}>.West.dep": track for line, track in zip("ABC", section_tracks, strict=False)}
    return TimesWithTracks(times, in_hub, entries)


def assert_says(network, times, parts):
    messages = [violation.message for violation in takt.check(network, times).violations]
    assert len(messages) == len(parts) and all(map(str.__contains__, messages, parts)), messages


def random_times(network, random):
    return {event.id: 0 if event.id == "zero" else random.randrange(event.period) for event in network.events.values()}


@settings(max_examples=60)
@given(choice_oracle.tiny_choice_networks(), generators)
def test_times_alone_are_valid_just_if_some_tracks_fit(network, random):
    guarded = {arc.id for arc in network.arcs.values() if arc.guard}
    for _ in range(3):
        times = random_times(network, random)
        violations = [each for each in takt.check(network, times).violations if guarded.issuperset(each.arcs)]
        assert (not violations) == choice_oracle.fits(network, guarded, times)
        assert not any(choice_oracle.fits(network, each.arcs, times) for each in violations)


@settings(max_examples=60)
@given(choice_oracle.tiny_choice_networks(), generators)
def test_stated_tracks_break_the_arcs_of_the_trains_that_collide(network, random):
    times, tracks = random_times(network, random), random.choice(list(choice_oracle.assignments(network)))
    platforms, section_tracks = {}, {}
    for name, each in network.occupations.items():
        (section_tracks if each.place == "Line" else platforms).update(
            {each.first: tracks[name], each.last: tracks[name]}
        )
    verdict = takt.check(network, TimesWithTracks(times, platforms, section_tracks))
    assert [each.arcs for each in verdict.violations] == [
        (arc,) for arc in choice_oracle.broken(network, times, tracks)
    ]


APART, TWO_TOGETHER = [(10, 12), (20, 22), (30, 32)], [(8, 14), (12, 20), (30, 32)]


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        (timetable(TWO_TOGETHER), []),
        (timetable(TWO_TOGETHER, "121", "111"), []),
        (timetable(TWO_TOGETHER, "221"), ["A and B are both on track 2 of Hub from minute 12 to 14."]),
        (
            timetable([(8, 14), (15, 20), (30, 32)], "221"),
            ["both need track 2 of Hub from minute 15 to 16 (a track stays taken for 2 min"],
        ),
        (
            timetable([(8, 14), (10, 20), (30, 32)], "121", "221"),
            ["on track 2 of West–Hub, B dep West at minute 5 is 2 min after A dep West"],
        ),
        (timetable(APART, "127"), ["Hub has no track '7' for C, only tracks 1 and 2."]),
        (timetable(APART, "12"), ["There is no platform for C arr Hub and C dep Hub."]),
        (timetable(APART, ["1", "12", "1"]), ["B arr Hub is on track 1 and B dep Hub is on track 2."]),
        (timetable(APART, "", "113"), ["C may take only tracks 1 and 2 of West–Hub, not track 3."]),
        (
            timetable([(4, 14), (8, 20), (12, 32)]),
            ["Hub is overfull [hub.rail:7]: A, B and C are there together from minute 12 to 14, and it has 2 tracks."],
        ),
        (timetable([(4, 14), (8, 20), (15, 32)]), ["A, B and C each need a track from minute 15 to 16"]),
        (
            timetable([(0, 25), (20, 45), (40, 65)]),
            ["B from minute 20 to 45 and C from minute 40 to 5 are too close to each other"],
        ),
        (timetable([(10, 11), (11, 13), (12, 15)]), ["West–Hub is overfull", "Hub is overfull [hub.rail:7]"]),
        (
            timetable([(10, 69), (20, 22), (30, 32)]),
            ["is 59 min, but must be 1 to 58 to leave the track to the line's next train."],
        ),
    ],
)
def test_a_fault_is_told_in_a_planners_words(tmp_path, times, expected):
    assert_says(railway(tmp_path), times, expected)


def test_a_stop_that_is_too_short_does_not_block_its_track_for_an_hour(tmp_path):
    network = railway(tmp_path)
    assert_says(network, timetable([(8, 14), (12, 20), (30, 30)]), ["but must be 1 to 59"])
    assert_says(
        network, timetable([(4, 14), (8, 20), (12, 12)]), ["are there together at minute 12", "but must be 1 to 59"]
    )


def test_pins_bind(tmp_path):
    network = railway(tmp_path, pin="2")
    assert_says(network, timetable(APART, "221"), [])
    assert_says(network, timetable(APART, "211"), ["B may take only track 2 of Hub, not track 1."])
    assert_says(
        network,
        timetable(TWO_TOGETHER),
        ["A and B are there together from minute 12 to 14, and they may take only track 2."],
    )


def test_five_trains_in_a_ring_of_overlaps_are_one_crowd():
    """No three are ever there together, and yet two tracks are too few."""
    network = choice_oracle.full_station(5, 2, 14)
    times = {f"L{train}.{kind}": 12 * train + after for train in range(5) for kind, after in (("arr", 0), ("dep", 13))}
    (violation,) = takt.check(network, times).violations
    assert (violation.kind, len(violation.events), len(violation.arcs)) == ("overfull", 5, 5)


def test_each_crowd_of_a_station_is_one_violation():
    network, arrivals = choice_oracle.full_station(8, 2, 5), [0, 1, 2, 3, 30, 31, 32, 45]
    times = {
        f"L{at}.{kind}": time + after for at, time in enumerate(arrivals) for kind, after in (("arr", 0), ("dep", 4))
    }
    assert_says(network, times, ["L0, L1, L2 and L3 are there together from minute 3 to 4", "L4, L5 and L6 are there"])


@pytest.fixture
def meeting(tmp_path):
    """Each train waits for the passengers of the other two."""
    rows = (f"Hub; {one}; {other}; 1; 8" for one, other in permutations("ABC", 2))
    return railway(tmp_path, tables="\n".join(["[connections]", "station; from; to; min; max", *rows]))


def kinds(network, result):
    verdict = takt.check(network, result)
    assert not verdict.unchecked
    return {violation.kind for violation in verdict.violations}


def test_an_extraction_is_valid_until_it_is_tampered_with(meeting):
    result = takt.extract_conflicts(meeting, jobs=1).to_json()
    (conflict,) = result["conflicts"]
    assert kinds(meeting, result) == set()

    def with_arcs(arcs):
        return {"conflicts": [{"arcs": arcs}], "complete": False, "platforms": {}}

    of_tracks = [arc for arc in conflict["arcs"] if meeting.arcs[arc].type == "track"]
    assert len(of_tracks) == 3
    assert kinds(meeting, with_arcs([arc for arc in conflict["arcs"] if arc != of_tracks[0]])) == {"feasible"}
    assert kinds(meeting, with_arcs([*conflict["arcs"], "run.A>.Hub-East"])) == {"not_minimal"}
    assert kinds(meeting, result | {"platforms": dict.fromkeys(result["platforms"], "3")}) == {"track"}


def test_a_resolution_is_held_to_its_platforms(meeting):
    result = takt.resolve(meeting, jobs=1).to_json()
    assert result["minutes"] > 0 and kinds(meeting, result) == set()
    assert kinds(meeting, result | {"platforms": dict.fromkeys(result["platforms"], "1")}) == {"broken_arc"}


def test_explanations_and_sweeps_are_valid(meeting):
    assert kinds(meeting, takt.explain(meeting, jobs=1)) == set()
    assert kinds(meeting, takt.sweep(meeting, [0, 60], jobs=1)) == set()

"""Times and tracks meet the arcs of a built network just if its trains, laid out one by one, do not collide."""

from collections import Counter
from dataclasses import replace
from random import Random

import numpy as np
import pytest
from random_stations import RandomStations

import takt
from takt.verify.clock import CheckClock
from takt.verify.feasibility import _retime
from takt.verify.timetable import rules_of


def pinned(network, tracks):
    """The network with each occupation held to its track, which `tracks` gives by place kind and event."""
    stays, ids = network.occupation_columns, network.event_columns.id
    if stays is None:
        return network
    allowed = (
        (tracks[place.is_section][ids[first]] - 1,) for place, first in zip(stays.place, stays.first, strict=True)
    )
    return replace(network, occupation_columns=replace(stays, allowed=tuple(allowed)))


def is_met(network, plan, arcs):
    """The events that only state a rule may take any time."""
    events = network.event_columns
    times = np.array([plan.get(name, 0) for name in events.id]) % events.period
    free = np.array([name not in plan for name in events.id])
    return _retime(rules_of(network, None), arcs, free, times, CheckClock(None)) is not None


@pytest.mark.filterwarnings("ignore:.*(no effect|no timetable)")
def test_the_arcs_hold_just_if_no_trains_collide(tmp_path):
    random, seen = Random(18), Counter()
    for _ in range(60):
        railway = RandomStations(random)
        (tmp_path / "r.rail").write_text(railway.text())
        network = takt.read(tmp_path / "r.rail")
        of_stations = np.array([arc.rule in ("station track", "own track") for arc in network.arcs.values()])
        options = {
            event: railway.platforms(each) for each, *_ in railway.visits(railway.random_plan(random)) for event in each
        }
        for each in network.occupations.values():
            expected = (options if each.place in railway.stations else railway.section_tracks())[each.first]
            assert list(map(int, each.tracks)) == expected, railway.text()
        for _ in range(10):
            plan, platforms = railway.random_plan(random), {}
            for events, *_ in railway.visits(plan):
                platforms |= dict.fromkeys(events, random.choice(options[events[0]]))
            tracks = {entry: random.choice(own) for entry, own in railway.section_tracks().items()}
            held = pinned(network, {False: platforms, True: tracks})
            collide = railway.collide_in_a_station(plan, platforms), railway.collide_on_a_section(plan, tracks)
            is_broken = tuple(not is_met(held, plan, arcs) for arcs in (of_stations, ~of_stations))
            assert is_broken == collide, (railway.text(), plan, platforms, tracks)
            seen.update(enumerate(collide))
    assert len(seen) == 4 and min(seen.values()) > 60, seen

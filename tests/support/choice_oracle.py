"""Brute force for choices of track, and tiny networks to use it on. It reads only public attributes.

In a station it ignores the bounds of the arcs: it lays the trains on the clock and looks for a shared step.
"""

from functools import lru_cache
from itertools import combinations, product
from math import gcd

import numpy as np
import oracle
from hypothesis import strategies as st

import takt


def steps_held(network, occupation_id, times):
    """As bits, the steps of the period in which some train of the occupation holds its track. Takes arrays too."""
    occupation = network.occupations[occupation_id]
    every = network.events[occupation.first].period
    table = np.zeros((every, every), dtype=np.int64)
    for arrives, stays in product(range(every), range(occupation.least, occupation.least + every)):
        for train, step in product(range(arrives, network.period, every), range(stays + occupation.gap)):
            table[arrives, (arrives + stays) % every] |= 1 << (train + step) % network.period
    return table[times[occupation.first] % every, times[occupation.last] % every]


def collides(network, arc_id, times, thresholds=None):
    """Whether the times break an arc, if its two occupations take the same track."""
    arc = network.arcs[arc_id]
    if arc.type != "track":
        return np.logical_not(oracle.holds(network, arc_id, times, thresholds if arc.guard is None else None))
    one, other = (steps_held(network, each, times) for each in arc.guard)
    return one & other != 0


def assignments(network):
    """Every way to give each occupation, by its id, an allowed track."""
    occupations = dict(network.occupations)
    options = {each.choice: each.tracks for each in occupations.values()}
    for tracks in product(*options.values()):
        taken = dict(zip(options, tracks, strict=True))
        yield {name: taken[each.choice] for name, each in occupations.items()}


@lru_cache(maxsize=4)
def _guards(network):
    return {arc.id: arc.guard for arc in network.arcs.values() if arc.guard}


def binds(network, arc_id, tracks):
    guard = _guards(network).get(arc_id)
    return guard is None or tracks[guard[0]] == tracks[guard[1]]


def broken(network, times, tracks, thresholds=None):
    """The ids of the arcs that these times break on these tracks, which are by occupation."""
    return [arc for arc in network.arcs if binds(network, arc, tracks) and collides(network, arc, times, thresholds)]


def fits(network, arc_ids, times, thresholds=None):
    """Whether one timetable meets these arcs on some allowed tracks."""
    clashes = [arc for arc in arc_ids if collides(network, arc, times, thresholds)]
    return any(not any(binds(network, arc, tracks) for arc in clashes) for tracks in assignments(network))


def tracks_of(network, timetable):
    """By occupation, the track that a timetable's `platforms` and `section_tracks` name."""
    return {
        name: (timetable.section_tracks if name.startswith("on.") else timetable.platforms)[each.first]
        for name, each in network.occupations.items()
    }


@lru_cache(maxsize=4)
def _collisions(network):
    """Sets of guarded arcs as bits: those that collide, by timetable, and those that bind, by assignment."""
    times, bits = oracle.all_timetables(network), {arc: 1 << at for at, arc in enumerate(_guards(network))}
    colliding = sum((bit * collides(network, arc, times) for arc, bit in bits.items()), 0 * next(iter(times.values())))
    bindings = {sum(bits[arc] for arc in bits if binds(network, arc, tracks)) for tracks in assignments(network)}
    return bits, *np.unique(colliding, return_inverse=True), np.array(list(bindings))


def meeting(network, arc_ids, thresholds=None):
    """For each of `oracle.all_timetables`, whether it meets these arcs on some allowed tracks."""
    (bits, colliding, of_timetable, bindings), arc_ids = _collisions(network), set(arc_ids)
    counted = sum(bits[arc] for arc in arc_ids & bits.keys())
    good = (colliding[:, None] & bindings & counted == 0).any(axis=1)[of_timetable]
    for arc in arc_ids - bits.keys():
        good &= oracle.holds(network, arc, oracle.all_timetables(network), thresholds)
    return good


def feasible(network, arc_ids, thresholds=None):
    """Whether some times and some allowed tracks meet these arcs."""
    return bool(meeting(network, arc_ids, thresholds).any())


def is_conflict(network, arc_ids, thresholds=None):
    arcs = set(arc_ids)
    return not feasible(network, arcs, thresholds) and all(feasible(network, arcs - {arc}, thresholds) for arc in arcs)


@st.composite
def tiny_choice_networks(draw):
    """At most six events besides `zero`: trains in a station, on a section or both, and wishes that push them together.

    The ids of the section's occupations begin with `on.`.
    """
    random = draw(st.randoms(use_true_random=True))
    period = random.choice([4, 4, 5, 6, 6])
    builder, periods = takt.NetworkBuilder(period, name="tiny"), {}
    everies = [period] * 3 + [each for each in range(2, period) if period % each == 0 and random.random() < 0.4]

    def event(name, line, kind, every):
        periods[builder.add_event(name, line=line, kind=kind, station="Hub", period=every)] = every
        return name

    trains = []
    for line in "ABCDE"[: random.randint(3, 5)]:
        if len(periods) < 6:
            every = random.choice(everies)
            first = event(f"{line}.in", line, "arr", every)
            stops = len(periods) < 6 - max(0, 2 - len(trains)) and random.random() < 0.45
            trains.append((line, first, event(f"{line}.out", line, "dep", every) if stops else first))
    places = random.choice([["station"], ["station"], ["section"], ["station", "section"]])
    if "station" in places:
        _add_station(builder, random, trains, periods)
    if "section" in places:
        _add_section(builder, random, trains[: 5 if len(places) == 1 else 3], periods)
    _add_wishes(builder, random, periods | ({"zero": period} if random.random() < 0.3 else {}))
    return builder.build()


def _choices(random, trains, count):
    """For each train its choice and its tracks. Some are pinned, and some share the choice of the one before."""
    choices, pinned = [], random.choice([0, 0, 0.4])
    for line, *_ in trains:
        tracks = sorted(
            random.sample(range(1, count + 1), random.randint(1, count) if random.random() < pinned else count)
        )
        choices.append(choices[-1] if choices and random.random() < 0.1 else (line, tracks))
    return choices


def _add_station(builder, random, trains, periods):
    count = random.choice([1, 2, 2, 2, 3])
    builder.add_place("Hub", count)
    stays = []
    for (line, first, last), (choice, tracks) in zip(trains, _choices(random, trains, count), strict=True):
        least = 0 if first == last else random.randint(0, 2)
        gap = random.choice([1, 1, 2, 3]) - (least > 0)
        name = builder.add_occupation(
            f"at.{line}", "Hub", first, last, least=least, gap=gap, tracks=tracks, choice=f"at.{choice}"
        )
        stays.append((name, first, least + gap, choice))
        if first != last and random.random() < 0.8:
            lower = least + random.choice([0, 0, 1, 2])
            kind = random.choice(["stop", "stop_passing", "turnaround"])
            builder.add_arc(kind, first, last, lower, lower + random.choice([0, 1, 2]), group=line)
    for pair in combinations(stays, 2):
        (one, tail, holds, choice), (other, head, other_holds, other_choice) = random.sample(pair, 2)
        if random.random() < (0.9 if choice != other_choice else 0.3):
            upper = max(gcd(periods[tail], periods[head]) - other_holds, holds - 1)
            builder.add_arc("track", tail, head, holds, upper, guard=(one, other), group=random.choice(["g", "h", ""]))


def _add_section(builder, random, trains, periods):
    count = random.choice([2, 2, 3])
    builder.add_place("Line", count, kind="section")
    for (line, _, last), (choice, tracks) in zip(trains, _choices(random, trains, count), strict=True):
        builder.add_occupation(f"on.{line}", "Line", last, last, tracks=tracks, choice=f"on.{choice}")
    for (one, _, tail), (other, _, head) in combinations(trains, 2):
        modulus = gcd(periods[tail], periods[head])
        for _ in range(random.choice([0, 1, 1, 1, 1, 1, 2])):
            lower = random.choice([1, 2, 2, 3, -1])
            upper = lower + min(max(modulus - lower - random.choice([1, 2, 2, 3]), -1), modulus - 1)
            builder.add_arc("headway", tail, head, lower, upper, guard=(f"on.{one}", f"on.{other}"), group="i")


def _add_wishes(builder, random, periods):
    for number in range(random.randint(1, len(periods))):
        tail, head = random.sample(list(periods), 2)
        kind = random.choice(["transfer", "transfer", "interval", "symmetry", "slot", "other"])
        lower = random.choice([0, 0, -1, random.randrange(6)])
        group = random.choice(["g", "j", ""]) if number else "g"
        builder.add_arc(
            kind, tail, head, lower, lower + random.choice([0, 0, 1, 2]), weight=random.randint(0, 3), group=group
        )


def full_station(trains, tracks, stay, *, together=False, period=60):
    """Lines that each hold a track for `stay` minutes or longer. If `together`, all arrive within as many minutes."""
    builder = takt.NetworkBuilder(period)
    builder.add_place("Hub", tracks)
    for train in range(trains):
        first, last = (
            builder.add_event(f"L{train}.{kind}", line=f"L{train}", kind=kind, station="Hub") for kind in ("arr", "dep")
        )
        builder.add_occupation(f"L{train}", "Hub", first, last, least=stay - 1, gap=1)
        if together:
            builder.add_arc("slot", "zero", first, 0, stay - 1)
    for one, other in combinations(range(trains), 2):
        builder.add_arc("track", f"L{one}.arr", f"L{other}.arr", stay, period - stay, guard=(f"L{one}", f"L{other}"))
    return builder.build()

"""Brute force, and tiny networks to use it on. It reads networks through their public attributes only."""

from functools import lru_cache
from math import gcd

import numpy as np
from hypothesis import strategies as st

import takt

RIGID = ("run", "headway", "stop", "frequency", "slot", "other")
UPPER_MOVES = ("stop_passing", "stop_sync", "transfer", "turnaround", "overall")
BOTH_MOVE = ("interval", "symmetry")
RELAXABLE = UPPER_MOVES + BOTH_MOVE


def bounds(network, arc, thresholds=None):
    """An arc's bounds: as written for None, else relaxed by a `takt.Thresholds` or a number of minutes."""
    if thresholds is None or arc.type in RIGID:
        return arc.lower, arc.upper
    if not isinstance(thresholds, takt.Thresholds):
        thresholds = takt.Thresholds(thresholds)
    choices = (thresholds.arcs.get(arc.id), arc.threshold, thresholds.types.get(arc.type), thresholds.default)
    steps = round(next(minutes for minutes in choices if minutes is not None) * network.steps_per_minute)
    return arc.lower - steps * (arc.type in BOTH_MOVE), arc.upper + steps


def holds(network, arc_id, times, thresholds=None):
    """Whether the times, by event id, meet an arc. Arrays of times give an array of answers."""
    arc = network.arcs[arc_id]
    lower, upper = bounds(network, arc, thresholds)
    value = times[arc.head] + times[arc.tail] if arc.type == "symmetry" else times[arc.head] - times[arc.tail]
    return (value - lower) % gcd(network.events[arc.tail].period, network.events[arc.head].period) <= upper - lower


@lru_cache(maxsize=4)
def all_timetables(network):
    """For each event, its time in every timetable there is."""
    sizes = [1 if event.id == "zero" else event.period for event in network.events.values()]
    return dict(zip(network.events, np.indices(sizes).reshape(len(sizes), -1), strict=True))


def _meeting(network, arc_ids, thresholds):
    times = all_timetables(network)
    good = np.ones(len(next(iter(times.values()))), dtype=bool)
    for arc_id in arc_ids:
        good &= holds(network, arc_id, times, thresholds)
    return good


def feasible(network, arc_ids, thresholds=None):
    """Whether some timetable meets these arcs: as written for `thresholds=None`, else relaxed."""
    return bool(_meeting(network, arc_ids, thresholds).any())


def timetables(network, arc_ids, thresholds=None):
    """Every timetable that meets these arcs."""
    times = all_timetables(network)
    for index in np.flatnonzero(_meeting(network, arc_ids, thresholds)):
        yield {event: int(column[index]) for event, column in times.items()}


def groups_of(network, arc_id, group_by="arc", remainder=()):
    """The names of the groups that must all be there for an arc to count; none for the remainder."""
    arc = network.arcs[arc_id]
    if arc.type in remainder or arc.group in remainder:
        return set()
    if group_by == "arc":
        return {arc.id}
    if group_by == "group":
        return {arc.group or f"arc {arc.id}"}
    lines = {network.events[arc.tail].line, network.events[arc.head].line} - {""}
    return lines - set(remainder) if lines else {f"arc {arc.id}"}


@st.composite
def tiny_networks(draw):
    """Networks of at most six events. Some event has a line and some arc a group, so every grouping applies."""
    # Hypothesis's own choices favour zeros, which make conflicts that are mostly loops; a seeded generator does not.
    random = draw(st.randoms(use_true_random=True))
    period = random.choice([1, 2, 3, 4, 4, 5, 5, 6, 6, 6, 7, 8, 8])
    crowded = period > 2 and random.random() < 0.4
    builder = takt.NetworkBuilder(period, name="tiny", steps_per_minute=random.choice([1, 1, 1, 2]))
    divisors = [d for d in range(1, period + 1) if period % d == 0] if random.random() < 0.25 else [period]
    periods = {f"e{n}": random.choice([period, *divisors]) for n in range(random.randint(4 if crowded else 1, 5))}
    for number, (event, own_period) in enumerate(periods.items()):
        line = random.choice(["A", "B", "C", "D", ""]) if number else "A"
        builder.add_event(
            event, line=line, kind=random.choice(["arr", "dep"]), station="XYZ"[number % 3], period=own_period
        )
    if random.random() < 0.3:
        builder.add_event("zero")
        periods["zero"] = period

    symmetry_share = random.choice([0, 0, 0.2, 0.5])
    types = [name for name in random.choice([RIGID + RELAXABLE, RELAXABLE, RIGID]) if name != "symmetry"]
    shapes = _crowded_arcs(random, periods) if crowded else _scattered_arcs(random, periods)
    for number, (tail, head, lower, span) in enumerate(shapes):
        kind = "symmetry" if random.random() < symmetry_share else random.choice(types)
        lower += period * random.choice([-1, 0, 0, 0, 2])
        builder.add_arc(
            kind,
            tail,
            head,
            lower,
            lower + span,
            id=f"a{number}",
            weight=random.randint(0, 3),
            group=random.choice(["g", "h", "i", "j", ""]) if number else "g",
            threshold=random.choice([0, 1]) if kind in RELAXABLE and random.random() < 0.1 else None,
        )
    return builder.build()


def _scattered_arcs(random, periods):
    """Mostly tight arcs anywhere: cycles, trees, loops and parallel arcs."""
    events = list(periods)
    for _ in range(random.randint(1, 2 * len(events))):
        is_loop = len(events) == 1 or random.random() < 0.06
        tail, head = [random.choice(events)] * 2 if is_loop else random.sample(events, 2)
        modulus = gcd(periods[tail], periods[head])
        yield tail, head, random.randrange(modulus), random.choice([0, 1, random.randint(0, modulus)])


def _crowded_arcs(random, periods):
    """Headways between nearly all pairs, whose conflicts are mostly no single cycle."""
    events = list(periods)
    gap = max(periods.values()) // random.choice([3, 4]) or 1
    gap += random.random() < 0.3
    for index, head in enumerate(events):
        for tail in events[:index]:
            if random.random() < 0.92:
                yield tail, head, gap, max(0, gcd(periods[tail], periods[head]) - 2 * gap)


@st.composite
def thresholds_for(draw, network):
    """Small thresholds: uniform, by type and by arc."""
    minutes = st.sampled_from([0, 0, 1, 1 / network.steps_per_minute])
    relaxable = [arc.id for arc in network.arcs.values() if arc.type in RELAXABLE]
    by_arc = st.dictionaries(st.sampled_from(relaxable), minutes, max_size=2) if relaxable else st.just({})
    by_type = st.dictionaries(st.sampled_from(RELAXABLE), minutes, max_size=2)
    return takt.Thresholds(draw(minutes), draw(by_type), draw(by_arc))

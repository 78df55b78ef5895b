"""Networks of trains on one track, and an exhaustive search that decides the small ones."""

from itertools import combinations

import numpy as np
import oracle
from hypothesis import strategies as st

import takt


def track(period, headways, runs=None):
    """`headways[a][b]` is from train a to a following train b. With `runs`, each first has a fixed run of its own."""
    builder = takt.NetworkBuilder(period)
    for train in range(len(headways)):
        builder.add_event(f"on{train}", line=f"L{train}", kind="dep", station="Ash")
        if runs:
            builder.add_arc("run", builder.add_event(f"from{train}"), f"on{train}", train, train)
    for one, other in combinations(range(len(headways)), 2):
        builder.add_arc("headway", f"on{one}", f"on{other}", headways[one][other], period - headways[other][one])
    return builder.build()


def of_classes(counts, headways):
    kinds = [kind for kind, count in enumerate(counts) for _ in range(count)]
    return [[headways[one][other] for other in kinds] for one in kinds]


def railway(path, period, lines, *, tracks=2, headway=3):
    """One section. A line is its type, frequency, least and longest run and first station; freight needs 4 minutes."""
    rows = [f"L{number}; {kind}; {every}; yes" for number, (kind, every, *_) in enumerate(lines)]
    stops = [
        f"L{number}; {start}\nL{number}; {'Birch' if start == 'Ash' else 'Ash'}; {least}; {most}"
        for number, (*_, least, most, start) in enumerate(lines)
    ]
    text = [
        f"[railway]\nperiod = {period}\n[stations]\nid\nAsh\nBirch",
        f"[sections]\nfrom; to; tracks; headway\nAsh; Birch; {tracks}; {headway} min",
        "[headways]\nleader; follower; headway\nFreight; ; 4 min" * any(line[0] == "Freight" for line in lines),
        "[lines]\nid; type; every; one_way",
        *rows,
        "[stops]\nline; station; min_run; max_run",
        *stops,
    ]
    path.write_text("\n".join(text) + "\n", encoding="utf-8")
    return takt.read(path)


@st.composite
def small_tracks(draw):
    """Three to five trains that about fill a track: alike or not, some repeated, some with a run that may stretch."""
    random = draw(st.randoms(use_true_random=True))
    kinds = [random.randrange(random.choice([1, 2, 5])) for _ in range(random.randint(3, 5))]
    headways = [[random.choice([1, 2, 2, 3, 4]) for _ in range(5)] for _ in range(5)]
    repeats = [random.choice([1, 1, 1, 2]) for _ in range(5)]
    stretch = [random.choice([0, 0, 1]) for _ in range(5)]
    period = 2 * max(3, sum(repeats[kind] for kind in kinds) + random.randint(-1, 2))
    builder, ends = takt.NetworkBuilder(period), []
    for train, kind in enumerate(kinds):
        own, place = period // repeats[kind], random.randrange(period)
        events = [(builder.add_event(f"in{train}", period=own), place)]
        if stretch[kind]:
            builder.add_arc("run", f"in{train}", builder.add_event(f"out{train}", period=own), 2, 3)
            events.append((f"out{train}", place - 2))
        ends.append((events, own))
    missing, odd = random.choice([0, 0, 0.15]), random.choice([0, 0, 0.15])
    for one, other in combinations(range(len(kinds)), 2):
        (mine, my_period), (theirs, their_period) = ends[one], ends[other]
        for (tail, here), (head, there) in dict.fromkeys([(mine[0], theirs[-1]), (mine[-1], theirs[0])]):
            behind = headways[kinds[one]][kinds[other]] + (random.random() < odd)
            span = min(my_period, their_period) - behind - headways[kinds[other]][kinds[one]]
            if span >= 0 and random.random() >= missing:
                builder.add_arc("headway", tail, head, behind + here - there, behind + here - there + span)
    return builder.build()


def has_timetable(network, arc_ids):
    """Try every time for one event after another, keeping all beginnings that break no arc."""
    times = {}
    for event in network.events.values():
        count, choices = len(next(iter(times.values()), [0])), event.period if times else 1
        times = {name: np.repeat(column, choices) for name, column in times.items()}
        times[event.id] = np.tile(np.arange(choices), count)
        for arc in arc_ids:
            if {event.id} <= {network.arcs[arc].tail, network.arcs[arc].head} <= times.keys():
                holds = oracle.holds(network, arc, times)
                times = {name: column[holds] for name, column in times.items()}
    return bool(len(times[event.id]))

"""Whatever a story calculates is checked against every timetable there is."""

from collections import Counter
from itertools import product
from math import gcd
from random import Random

import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import takt
from takt.report.arithmetic.gaps import GapSet
from takt.report.arithmetic.legs import Leg, fold
from takt.report.arithmetic.loop import loop_of
from takt.report.arithmetic.routes import routes_of
from takt.report.arithmetic.short_proof import short_proof
from takt.report.conflict_picture import conflict_picture
from takt.report.story import story_of


def random_loop(random):
    period = random.choice([4, 6, 7, 8, 12])
    unit = random.choice([1, 2, 4])
    builder = takt.NetworkBuilder(period, steps_per_minute=unit)
    own_periods = [period] if random.random() < 0.6 else [d for d in range(2, period + 1) if period % d == 0]
    events = [
        builder.add_event(n, line=random.choice("AAB"), station="XYZ"[n % 3], period=random.choice(own_periods))
        for n in range(random.randint(1, 4))
    ]
    if random.random() < 0.3:
        events[random.randrange(len(events))] = "zero"
    pairs = list(zip(events, events[1:] + events[:1], strict=True))
    random.shuffle(pairs)
    for pair in pairs:
        kind = random.choice(["run", "run", "stop_sync", "transfer", "interval", "symmetry", "symmetry", "headway"])
        lower = random.randint(-period, 2 * period)
        threshold = 1 / unit if kind in oracle.RELAXABLE and random.random() < 0.15 else None
        upper = lower + random.choice([0, 0, 0, 1, 2])
        builder.add_arc(kind, *pair[:: random.choice([1, 1, -1])], lower, upper, threshold=threshold)
    network = builder.build()
    return network.subnetwork(network.arcs)


def random_web(random):
    """Trains of two events, and ties of which many are headways."""
    period = random.choice([6, 7, 8])
    builder = takt.NetworkBuilder(period)
    own_periods = [period] if random.random() < 0.85 else [period, 4 if period == 8 else 3 if period == 6 else 7]
    events = [
        builder.add_event(n, line="AABCD"[n], kind="dep", station="XYXXX"[n], period=random.choice(own_periods))
        for n in range(5)
    ]
    builder.add_arc("run", 0, 1, 2, 2 + (random.random() < 0.3))
    events += ["zero"] * (random.random() < 0.3)
    headways = random.choice([0.4, 0.7, 1])
    for _ in range(16):
        pair, lower = random.sample(events, 2), random.randrange(period)
        if random.random() < headways:
            builder.add_arc("headway", *pair, 2, period - random.choice([1, 2, 2]))
        else:
            builder.add_arc(random.choice(["transfer"] * 5 + ["symmetry"]), *pair, lower, lower + period // 2 + 1)
    return builder.build()


def minimal_core(network, random):
    times, arcs = oracle.all_timetables(network), list(network.arcs)
    holding = {arc: oracle.holds(network, arc, times, 0) for arc in arcs}
    if np.all(list(holding.values()), axis=0).any():
        return None
    for arc in random.sample(arcs, len(arcs)):
        if len(arcs) > 1 and not np.all([holding[other] for other in arcs if other != arc], axis=0).any():
            arcs.remove(arc)
    return network.subnetwork(arcs)


def members(gaps, modulus):
    return {value for value in range(modulus) if value in gaps}


@st.composite
def gap_sets(draw):
    modulus = draw(st.sampled_from([1, 2, 3, 4, 6, 12]))
    ranges = draw(st.lists(st.tuples(st.integers(-15, 15), st.integers(0, 5)), max_size=3))
    values = {(first + step) % modulus for first, length in ranges for step in range(length + 1)}
    gaps = GapSet.of(modulus, [(first, first + length) for first, length in ranges])
    return gaps, {value for value in range(12) if value % modulus in values}


@given(gap_sets(), gap_sets(), st.integers(-20, 20))
def test_gaps_behave_as_sets(one, other, centre):
    (a, mine), (b, theirs) = one, other
    assert members(a, 12) == mine and a.share == len(mine) / 12
    assert members(a & b, 12) == mine & theirs
    assert members(a + b, 12) == {(x + y) % 12 for x in mine for y in theirs}
    assert members(-a, 12) == {-x % 12 for x in mine}
    assert members(~a, 12) == set(range(12)) - mine
    assert GapSet.of(a.modulus, a.near(centre)) == a


def test_a_loop_closes_just_if_it_has_a_timetable():
    random, seen = Random(1), Counter()
    for _ in range(500):
        core = random_loop(random)
        loop = loop_of(routes_of(fold(core).legs))
        assert loop.closes == oracle.feasible(core, core.arcs, 0)
        seen[loop.closes, loop.is_doubled] += 1
        if loop.closes:
            with pytest.raises(takt.InputError, match="no conflict"):
                story_of(core)
        elif not loop.is_doubled:
            check_sum(core, story_of(core))
    assert len(seen) == 4


def check_sum(core, story):
    """The legs hold each arc once, and their minutes with their signs make the sum."""
    unit = core.steps_per_minute
    assert sorted(arc for leg in story.legs for arc in leg.arcs) == sorted(core.arcs)
    signs = {arc: leg.sign for leg in story.legs for arc in leg.arcs}
    bounds = {arc: oracle.bounds(core, core.arcs[arc], 0) for arc in core.arcs}
    totals = [np.dot(choice, [signs[arc] for arc in bounds]) for choice in product(*bounds.values())]
    assert (story.sum.least * unit, story.sum.most * unit) == (min(totals), max(totals))
    period = gcd(*(event.period for event in core.events.values()))
    assert story.sum.period * unit == period
    assert all(total % period for total in range(min(totals), max(totals) + 1))
    # With these signs the events' times cancel, so that any timetable makes a multiple of the period.
    weights = Counter()
    for arc in core.arcs.values():
        weights[arc.head] += signs[arc.id]
        weights[arc.tail] += signs[arc.id] * (1 if arc.type == "symmetry" else -1)
    assert not any(weight for event, weight in weights.items() if event != "zero")


def arcs_under(route):
    for _, part in route.terms:
        if isinstance(part, Leg):
            yield from (arc.id for arc in part.arcs)
        else:
            yield from (arc for inner in part.routes for arc in arcs_under(inner))


def check_proof(core):
    proof, story = short_proof(core), story_of(core)
    assert sorted(arc for leg in story.legs for arc in leg.arcs) == sorted(core.arcs)
    assert (story.sum is None) == (proof.loop is None or proof.loop.is_doubled)
    times = oracle.all_timetables(core)
    for route in (route for lemma in proof.lemmas for route in lemma.routes):
        meets = np.all([oracle.holds(core, arc, times, 0) for arc in set(arcs_under(route))], axis=0)
        values = times[route.end.id] + times[route.start.id] * (1 if route.is_symmetry else -1)
        assert all(value in route.gaps for value in np.unique(values[meets]).tolist())
    if proof.lemmas:
        assert [bool(lemma.gaps) for lemma in proof.lemmas] == [True] * (len(proof.lemmas) - 1) + [False]
        assert {arc for route in proof.lemmas[-1].routes for arc in arcs_under(route)} == set(core.arcs)
    assert conflict_picture(core, highlight={next(iter(core.arcs)): 1}).startswith("<svg")
    return story.kind, len(proof.lemmas) > 1


def test_every_step_holds_in_every_timetable():
    random = Random(2)
    cores = filter(None, (minimal_core(random_web(random), random) for _ in range(140)))
    kinds = set(map(check_proof, cores))
    assert {("loop", False), ("gaps", False), ("gaps", True), ("track", False), ("web", False)} <= kinds


def test_nothing_is_proved_of_wishes_that_can_be_met():
    random, tried = Random(3), 0
    for _ in range(60):
        network = random_web(random)
        times, arcs = oracle.all_timetables(network), []
        meets = True
        for arc in network.arcs:
            if (still := meets & oracle.holds(network, arc, times, 0)).any():
                meets = still
                arcs.append(arc)
        proof = short_proof(network.subnetwork(arcs))
        assert proof.pigeonhole is None and not proof.lemmas
        tried += len(arcs) < len(network.arcs)
    assert tried > 20


@settings(max_examples=60)
@given(oracle.tiny_networks())
def test_any_conflict_has_a_story_and_a_picture(network):
    if (core := minimal_core(network, Random(0))) is not None:
        check_proof(core)


@pytest.mark.parametrize("window", [False, True])
def test_a_count_is_sharp(window):
    """Three trains that enter a track 4 minutes apart, one of them measured again after a fixed run."""

    def crowd(room):
        builder = takt.NetworkBuilder(60 if window else room)
        for name in ("a", "a2", "b", "c", "feeder"):
            builder.add_event(name, line=name[0])
        period = 60 if window else room
        builder.add_arc("headway", "a", "b", 4, period - 4)
        builder.add_arc("headway", "b", "c", 4, period - 4)
        builder.add_arc("run", "a", "a2", 2, 2)
        builder.add_arc("headway", "a2", "c", 2, period - 6)
        for name in ("a", "b", "c") * window:
            builder.add_arc("transfer", "feeder", name, 57, 57 + room)
        # A second way between two trains keeps the three from being one loop.
        builder.add_arc("headway", "a", "c", 1, period - 1)
        builder.add_arc("headway", "a2", "b", -1, period - 3)
        builder.add_arc("headway", "b", "c", 1, period - 1)
        return short_proof(builder.build()).pigeonhole

    enough = 8 if window else 12
    assert crowd(enough) is None
    assert (crowd(enough - 1).needed, crowd(enough - 1).room) == (enough, enough - 1)

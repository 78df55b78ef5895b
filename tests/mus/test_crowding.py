"""The search and the checker each prove by counting that a track is overfull, and never when it is not."""

import random
from collections import Counter
from itertools import pairwise, permutations

import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from track_networks import has_timetable, of_classes, railway, small_tracks, track

import takt
from takt.model.links import graph_of
from takt.mus.counting.overfull_track import count_trains, overfull_track
from takt.mus.counting.tour_bound import BARRED, shortest_round
from takt.planning.periodic.explaining.examination import lacking_steps
from takt.report.story import story_of
from takt.solvers.search_params import CountingParams
from takt.verify import headway_cliques
from takt.verify.clock import CheckClock
from takt.verify.elimination import ContradictionError, LinkGraph
from takt.verify.residues import Residues
from takt.verify.timetable import rules_of
from takt.verify.train_orders import TrainOrderSearch
from takt.verify.tsp_bound import tour_bound

NO_TIMETABLE = {"status": "infeasible", "timetable": None}


def scattered(trains, least, most):
    """Random headways, but the least from each train to the next."""
    generator, names = random.Random(trains), range(trains)
    return [[least if b == (a + 1) % trains else generator.randint(least, most) for b in names] for a in names]


def fast_and_slow(path, period):
    lines = [("Fast", period, 6, 7, "Ash")] * 7 + [("Slow", period, 11, 13, "Ash")] * 6
    return railway(path, period, lines)


def overtaking(path, period):
    lines = [("Fast", period, 6, 14, "Ash")] * 7 + [("Freight", period, 11, 20, "Ash")] * 5
    return railway(path, period, lines)


def single_track(path, period):
    lines = [("Local", period, 11, 12, "Ash")] * 7 + [("Local", period, 12, 14, "Birch")] * 7
    return railway(path, period, lines, tracks=1)


def twice_a_period(path, half):
    lines = [("Fast", half, 6, 6, "Ash")] * 6 + [("Slow", half, 9, 9, "Ash")] * 5 + [("Slow", 2 * half, 9, 9, "Ash")]
    return railway(path, 2 * half, lines, headway=2)


# Each with the shortest period that fits.
TRACKS = {
    "equal headways": (lambda _, period: track(period, of_classes([21], [[3]]), runs=True), 21 * 3),
    "two kinds": (lambda _, period: track(period, of_classes([7, 6], [[3, 3], [8, 3]])), 12 * 3 + 8),
    "a closure": (lambda _, period: track(period, of_classes([15, 1], [[2, 4], [4, 2]])), 14 * 2 + 2 * 4),
    "a headway for each pair": (lambda _, period: track(period, scattered(14, 3, 5)), 14 * 3),
    "entry and exit": (fast_and_slow, 13 * 3 + (11 - 7)),
    "via events": (overtaking, 7 * 3 + 5 * 4),
    "single track": (single_track, 12 * 3 + 11 + 12 + 2 * 1),
    "frequencies": (twice_a_period, 12 * 2 + (9 - 6)),
}


@pytest.mark.parametrize("name", TRACKS)
def test_one_step_too_few_is_proved_and_checked(name, tmp_path):
    build, period = TRACKS[name]
    fitting, overfull = build(tmp_path / "fits.rail", period), build(tmp_path / "full.rail", period - 1)
    assert overfull_track(graph_of(fitting), CountingParams()) is None
    assert [each.kind for each in takt.check(fitting, NO_TIMETABLE, time_limit=60).violations] == ["feasible"]
    result = takt.solve(overfull, time_limit=120, jobs=1)
    assert result.status == "infeasible"
    assert takt.check(overfull, result, time_limit=120).status == "valid"


def test_a_spare_train_is_left_out_by_the_search_and_noticed_by_the_checker():
    network = track(60, of_classes([14], [[5]]))
    assert len(takt.solve(network, time_limit=120, jobs=1).conflict.arcs) == 13 * 12 // 2
    verdict = takt.check(network, NO_TIMETABLE | {"conflict": {"arcs": list(network.arcs)}}, time_limit=120)
    assert [each.kind for each in verdict.violations] == ["not_minimal"]


@settings(max_examples=150)
@given(st.randoms(use_true_random=True))
def test_no_tour_is_shorter_than_its_bound(generator):
    size = generator.randint(2, 6)
    gaps = np.array([[generator.choice([0, 1, 2, 3, 9]) for _ in range(size)] for _ in range(size)])
    np.fill_diagonal(gaps, BARRED)
    assignment = min(gaps[range(size), order].sum() for order in permutations(range(size)))
    for bound, surplus in (shortest_round(gaps), tour_bound(gaps, 100)):
        assert bound >= assignment and surplus.min() >= 0
        for order in permutations(range(1, size)):
            assert sum(gaps[leg] - surplus[leg] for leg in pairwise([0, *order, 0])) >= bound


def test_the_search_counts_as_brute_force_does():
    seen = Counter()

    @settings(max_examples=300)
    @given(small_tracks())
    def agrees(network):
        graph = graph_of(network)
        overfull, times = count_trains(graph, 10_000, CountingParams())
        if overfull is not None:
            seen["overfull"] += 1
            assert not has_timetable(network, [network.arc_columns.id[row] for row in overfull])
        elif times is not None and len(times) == graph.nodes:
            seen["fits"] += 1
            assert not graph.broken(np.array([times[node] for node in range(graph.nodes)])).any()

    agrees()
    assert min(seen["overfull"], seen["fits"]) >= 30


@settings(max_examples=300)
@given(oracle.tiny_networks())
def test_sums_loops_and_anchors_do_not_mislead_the_search(network):
    if (rows := overfull_track(graph_of(network), CountingParams())) is not None:
        assert not oracle.feasible(network, [network.arc_columns.id[row] for row in rows])


def test_the_checker_counts_as_brute_force_does(monkeypatch):
    monkeypatch.setattr(headway_cliques, "FEWEST_TRAINS", 2)
    seen, clock = Counter(), CheckClock(None)

    @settings(max_examples=300)
    @given(small_tracks(), st.randoms(use_true_random=True))
    def agrees(network, generator):
        rules, events = rules_of(network, None), list(range(len(network.events)))
        folding = LinkGraph(dict(enumerate(rules.periods.tolist())), clock)
        for tail, head, *bounds in np.c_[rules.tail, rules.head, rules.lower, rules.upper, rules.modulus].tolist():
            folding.require(tail, head, 1, Residues.interval(*bounds))
        gaps, expected = headway_cliques.AllowedGaps(folding, events, clock), has_timetable(network, network.arcs)
        # The count must be right for any choice of trains, however poor.
        anyhow = [headway_cliques.TrackTrain(event, generator.randrange(gaps.period)) for event in events]
        for trains in [*headway_cliques.headway_cliques(gaps, clock), *[anyhow] * (len(events) <= 5)]:
            try:
                times = TrainOrderSearch(gaps, trains, clock).search(1_000_000)
            except ContradictionError:
                seen["overfull"] += 1
                assert not expected
            else:
                if len(times) == len(events):
                    seen["fits"] += 1
                    assert not rules.broken(np.array([times[event] for event in events])).any()

    agrees()
    assert min(seen["overfull"], seen["fits"]) >= 30


def test_a_track_is_found_among_long_lines_whose_stops_may_stretch():
    """Trying each timing of all events that stops tie to a train would never end."""

    def network(period):
        builder = takt.NetworkBuilder(period)
        for line in range(12):
            stops = [builder.add_event(f"{line}.{stop}") for stop in range(20)]
            for tail, head in pairwise(stops):
                builder.add_arc("stop", tail, head, 1, 2)
            for other in range(line):
                builder.add_arc("headway", f"{other}.10", stops[10], 5, period - 5)
        return graph_of(builder.build())

    assert overfull_track(network(60), CountingParams()) is None
    assert len(overfull_track(network(59), CountingParams())) >= 12 * 11 // 2


def test_no_timetable_gives_way_less_than_a_track_lacks():
    lacks = []

    @settings(max_examples=100)
    @given(st.randoms(use_true_random=True))
    def holds(generator):
        network = track(8, [[generator.randint(1, 4) for _ in range(4)] for _ in range(4)])
        graph, times = graph_of(network), np.array(list(oracle.all_timetables(network).values())).T
        tail, head, _, lower, span, period = graph.links.T
        slack = (times[:, head] - times[:, tail] - lower) % period
        lacks.append(lacking_steps(graph))
        assert lacks[-1] <= np.minimum(slack - span, period - slack).clip(0).sum(axis=1).min()

    holds()
    assert max(lacks) >= 2


def test_what_a_track_with_two_kinds_of_trains_lacks():
    build, period = TRACKS["two kinds"]
    assert [lacking_steps(graph_of(build(None, period - short))) for short in (0, 1, 2)] == [0, 1, 2]


def test_the_story_counts_the_longer_gap_between_two_kinds():
    build, period = TRACKS["two kinds"]
    story = story_of(build(None, period - 1))
    assert story.kind == "track" and "12 × 3 + 8 = 44" in story.brief and "at least once" in story.paragraphs[0]
    assert story_of(build(None, period)).kind != "track"

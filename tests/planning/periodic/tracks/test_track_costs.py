"""Costs with choices of track, against a count of the trains on each track at each step."""

from functools import cache
from itertools import combinations, product
from math import gcd, inf

import highspy
import numpy as np
import pytest
from cost_oracle import FORMS, settings

import takt
from takt.planning.periodic.annealing.parallel import improve
from takt.planning.periodic.costs import relaxation_costs, slack_costs
from takt.planning.periodic.least_relaxation import least_relaxation
from takt.planning.periodic.milp.branch_and_cut import solve_exactly
from takt.planning.periodic.milp.hierarchy import solve_hierarchically
from takt.planning.periodic.milp.model_file import write_milp
from takt.planning.periodic.milp.track_form import TrackForm
from takt.planning.periodic.tracks.crowding import holds
from takt.planning.periodic.tracks.freezing import frozen, sharing_links
from takt.solvers.effort import Effort

PERIOD = 8
SEEDS = range(16)


class Station:
    """Trains that would like to stand in Hub together. The last only passes, and some come twice a period."""

    def __init__(self, seed, folder):
        rng = np.random.default_rng(seed)
        tracks = int(rng.choice([1, 2, 2]))
        periods = [PERIOD // 2 if train and rng.random() < 0.2 else PERIOD for train in range(tracks + 1)]
        periods += [PERIOD] * (tracks == 1)
        least = [int(rng.integers(period // 2 - 1)) for period in periods[:-1]] + [0]
        gaps = [int(rng.integers(1, 3)) for _ in periods]
        allowed = [[int(rng.integers(tracks))] if rng.random() < 0.2 else range(tracks) for _ in periods]
        ends = [(f"in{train}", f"out{train}") for train in range(len(periods) - 1)] + [("pass", "pass")]
        events = {event: (train, periods[train]) for train, pair in enumerate(ends) for event in pair}
        arcs = []
        for (first, last), shortest, period, gap in zip(ends[:-1], least, periods, gaps, strict=False):
            arcs.append(("headway", first, last, shortest, period - gap, 0, "", ""))
            wish = min(shortest + int(rng.integers(4)), period - gap)
            arcs.append(("interval", first, last, wish, wish, rng.integers(3), "", ""))
        for one, other in combinations(range(len(ends)), 2):
            lower, modulus = least[one] + gaps[one], gcd(periods[one], periods[other])
            upper = max(modulus - least[other] - gaps[other], lower - 1)
            arcs.append(("track", ends[one][0], ends[other][0], lower, upper, 0, f"o{one}", f"o{other}"))
            tail, head = rng.permutation([one, other])
            arcs.append(("transfer", ends[tail][0], ends[head][1], 1, rng.integers(1, 7), rng.integers(1, 5), "", ""))
        stays = [
            (
                f"o{train}",
                "Hub",
                *ends[train],
                least[train],
                gaps[train],
                ", ".join(str(at + 1) for at in allowed[train]),
            )
            for train in range(len(ends))
        ]
        tables = {
            "events]\nid; line; period": [(event, f"L{train}", period) for event, (train, period) in events.items()],
            "places]\nid; tracks": [("Hub", tracks)],
            "occupations]\nid; place; first; last; least; gap; tracks": stays,
            "arcs]\nid; type; from; to; lower; upper; weight; from_occupation; to_occupation": [
                (f"a{row}", *arc) for row, arc in enumerate(arcs)
            ],
        }
        lines = [line for top, rows in tables.items() for line in (f"[{top}", *("; ".join(map(str, r)) for r in rows))]
        (path := folder / f"{seed}.pen").write_text("\n".join([HEADER, *lines, ""]), encoding="utf-8")
        self.network = takt.read(path)

        sizes = [1, *(period for _, period in list(events.values())[1:])]
        self.times = np.indices(sizes).reshape(len(sizes), -1).T
        at = dict(zip(events, self.times.T[:, :, None], strict=True))
        is_held = [
            (np.arange(PERIOD) - at[first]) % period < shortest + (at[last] - at[first] - shortest) % period + gap
            for (first, last), shortest, period, gap in zip(ends, least, periods, gaps, strict=True)
        ]
        self.has_tracks = np.zeros(len(self.times), dtype=bool)
        for taken in product(*allowed):
            sharing = [pair for pair in combinations(range(len(ends)), 2) if taken[pair[0]] == taken[pair[1]]]
            self.has_tracks |= ~np.any([(is_held[a] & is_held[b]).any(axis=1) for a, b in sharing], axis=0)
        weights = self.network.arc_columns.weight
        self.slack_costs = slack_costs(self.network, weights)
        self.relaxation_costs = relaxation_costs(self.network, np.full(len(arcs), PERIOD), np.ones(len(arcs)))

    def totals(self, costs):
        """By timetable, its cost without regard to tracks; infinite if it breaks a link."""
        tail, head, _, lower, span, modulus = costs.graph.links.T
        slack = (self.times[:, head] - self.times[:, tail] - lower) % modulus
        totals = (np.maximum(costs.first - slack, 0) + np.maximum(slack - costs.last, 0)) @ costs.rate
        return np.where((slack <= span).all(axis=1), totals, inf)

    def least(self, costs):
        return self.totals(costs)[self.has_tracks].min(initial=inf)

    def some_valid(self, costs, count):
        valid = self.times[self.has_tracks & (self.totals(costs) < inf)]
        return valid[:: len(valid) // count + 1]


HEADER = f"[network]\nversion = 2\nperiod = {PERIOD}"


@pytest.fixture(scope="module")
def station(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stations")
    return cache(lambda seed: Station(seed, folder))


def test_the_tracks_matter_in_many_of_these_stations(station):
    dearer = [hub.least(hub.relaxation_costs) > hub.totals(hub.relaxation_costs).min() for hub in map(station, SEEDS)]
    assert sum(dearer) >= len(SEEDS) // 2


@pytest.mark.parametrize("seed", SEEDS)
def test_frozen_tracks_allow_their_timetable_and_only_timetables_with_tracks(station, seed):
    hub = station(seed)
    costs, rng = hub.relaxation_costs, np.random.default_rng(seed)
    for times in hub.some_valid(costs, 8):
        plain = frozen(costs, times, sharing_links(costs.graph, times, np.flatnonzero(costs.graph.guarded), rng))
        assert holds(costs.graph, times) and holds(plain.graph, times) and plain.total(times) == costs.total(times)
        assert hub.has_tracks[hub.totals(plain) < inf].all()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_timetable_with_tracks_is_a_solution_of_the_model(station, seed):
    hub = station(seed)
    costs = hub.relaxation_costs
    form = TrackForm(costs, FORMS[seed % 2], np.flatnonzero(costs.graph.guarded))
    for times in hub.some_valid(costs, 10):
        model, values = form.model, form.values_of(times)
        assert (model.lower <= values).all() and (values <= model.upper).all()
        assert (model.row_lower <= model.activity(values)).all() and (model.activity(values) <= model.row_upper).all()
        assert model.cost @ values == costs.total(times)


@pytest.mark.parametrize("seed", SEEDS)
def test_exact_methods_find_the_least_cost(station, seed):
    hub = station(seed)
    for costs in (hub.relaxation_costs, hub.slack_costs):
        least = least_relaxation(costs, Effort(np.random.default_rng(seed), None))
        exact = solve_exactly(costs, next(iter(hub.some_valid(costs, 1)), None), settings(), form=FORMS[seed % 2])
        assert least.proved and least.bound == exact.bound == hub.least(costs)
        for times in (least.times, exact.times) if exact.bound < inf else ():
            assert holds(costs.graph, times) and costs.total(times) == exact.bound


@pytest.mark.parametrize("seed", SEEDS[:6])
def test_a_model_file_holds_the_tracks(station, seed, tmp_path):
    hub, path = station(seed), tmp_path / ("model.lp" if seed % 3 else "model.mps")
    assert write_milp(hub.network, hub.relaxation_costs, FORMS[seed % 2], None, path)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    highs.run()
    assert "on_o0..1" in path.read_text() or "on_o0..2" in path.read_text()
    is_solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    assert (highs.getObjectiveValue() if is_solved else inf) == pytest.approx(hub.least(hub.relaxation_costs))


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_annealing_and_the_hierarchy_find_the_least_cost(station, seed):
    hub = station(seed)
    costs = hub.relaxation_costs
    for start in hub.some_valid(costs, 1):
        annealed = improve(costs, start, settings(time_limit=20), floor=hub.least(costs))
        assert annealed.cost == hub.least(costs) and holds(costs.graph, annealed.times)
    by_groups = solve_hierarchically(hub.network, costs, None, settings(method="fast"), groups=2)
    assert by_groups.bound == hub.least(costs) == (inf if by_groups.cost is None else by_groups.cost)


@pytest.mark.parametrize("seed", SEEDS[:8])
def test_resolve_and_optimize_prove_the_least_cost(station, seed):
    hub = station(seed)
    resolution, least = takt.resolve(hub.network, time_limit=30, jobs=1), hub.least(hub.relaxation_costs)
    assert (resolution.status, resolution.cost) == (("optimal", least) if least < inf else ("unresolvable", None))
    assert not takt.check(hub.network, resolution).violations
    best, least = takt.optimize(hub.network, time_limit=30, jobs=1), hub.least(hub.slack_costs)
    assert (best.status, best.objective) == (("optimal", least) if least < inf else ("infeasible", None))

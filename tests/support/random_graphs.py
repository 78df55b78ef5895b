"""Graphs too large for brute force, small ones with known conflicts, and the order encoding as their judge."""

import numpy as np

from takt.encodings.incremental import Formula
from takt.model.links import Graph
from takt.mus.local_search.breakout import BreakoutSearch, SearchState
from takt.solvers.effort import Effort
from takt.solvers.search_params import SearchParams


def railway_like(seed, *, lines=9, stops=6, period=24, transfers=26, sums=0):
    """Half-hourly lines of fixed runs and some flexible stops, with headways along shared stretches, and transfers."""
    rng, links = np.random.default_rng(seed), []
    node = np.arange(lines * 2 * stops).reshape(lines, 2, stops)
    runs = rng.integers(1, 4, (lines, stops))
    for line in range(lines):
        for stop in range(stops):
            links.append((node[line, 0, stop], node[line, 1, stop], 1, period // 2, 0, period))
            if stop:
                span = 2 * (stop == stops // 2)
                links += [(train[stop - 1], train[stop], 1, runs[line, stop], span, period) for train in node[line]]
    along = len(links)
    for one, other in zip(*np.triu_indices(lines, 1), strict=True):
        first = rng.integers(stops - 1)
        for stop in (first, first + 1) * (rng.random() < 0.7):
            links += [(a, b, 1, 2, period - 4, period) for a in node[one, :, stop] for b in node[other, :, stop]]
    for number in range(transfers + sums):
        tail, head = (rng.choice(node[line].ravel()) for line in rng.choice(lines, 2, replace=False))
        links.append((tail, head, -1 if number < sums else 1, rng.integers(period), period // 2 - 1, period))
    return Graph(np.array(links, dtype=np.int64), np.arange(len(links)) < along, node.size, period)


def new_state(graph, seed=0, solver=None, **params):
    effort = Effort(np.random.default_rng(seed), solver, params=SearchParams(**params))
    return SearchState(graph, effort, np.zeros(graph.nodes, dtype=np.int64))


def is_feasible(graph, rows):
    with Formula(graph.part(np.asarray(rows))[0], Effort(np.random.default_rng(0))) as formula:
        return formula.feasible(range(len(rows)))


def is_minimal_conflict(graph, rows):
    with Formula(graph.part(rows)[0], Effort(np.random.default_rng(0))) as formula:
        every = set(range(len(rows)))
        return not formula.feasible(every) and all(formula.feasible(every - {link}) for link in every)


def stuck(seed, solver=None, **params):
    """The state of an infeasible graph, its active links, and a local search that has tried."""
    state = new_state(railway_like(seed, transfers=40, sums=seed % 2), seed, solver, **params)
    active = state.graph.binding()
    breakout = BreakoutSearch(state, np.flatnonzero(active))
    assert not breakout.run(3000)
    breakout.save()
    return state, active, breakout


def plain_graph(period, *links):
    rows = np.array([(*link, period) for link in links], dtype=np.int64)
    return Graph(rows, np.zeros(len(rows), dtype=bool), int(rows[:, :2].max()) + 1, period)


def trains_on_a_track(count, headway, period):
    pairs = zip(*np.triu_indices(count, 1), strict=True)
    return plain_graph(period, *((one, other, 1, headway, period - 2 * headway) for one, other in pairs))


def wheel_with_a_chord():
    """Twelve trains take thirds of the period. Its two minimal conflicts are `WHEEL` and, with the chord, `CLIQUE`."""
    rim, spokes = [(node, node % 11 + 1) for node in range(1, 12)], [(0, node) for node in range(1, 12)]
    return plain_graph(18, *((*ends, 1, 6, 6) for ends in [*rim, *spokes, (1, 3)]))


WHEEL, CLIQUE, CHORD = list(range(22)), [0, 1, 11, 12, 13, 22], 22

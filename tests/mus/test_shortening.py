"""Twins make a conflict shorter, and keep it one."""

from collections import Counter

import numpy as np
from random_graphs import (
    is_feasible,
    new_state,
    plain_graph,
)

from takt.model.links import Graph
from takt.mus.shortening import shortened


def test_shortening_takes_the_twin_that_lies_nearest():
    # Two trains run side by side through five stations. Link 8 wants them together at the first, which 9 to 13 forbid.
    runs = [(first + stop, first + stop + 1, 1, 2, 0, 60) for first in (0, 5) for stop in range(4)]
    headways = [(stop, stop + 5, 1, 3, 54, 60) for stop in range(5)]
    links = np.array([*runs, (0, 5, 1, 0, 1, 60), *headways], dtype=np.int64)
    graph = Graph(links, np.arange(14) < 8, 10, 60)
    active, effort = np.ones(14, dtype=bool), new_state(graph).effort
    core, needed = np.array([*range(9), 13]), np.array([8, 13])
    assert [rows.tolist() for rows in shortened(graph, active, core, needed, effort)] == [[8, 9], [8, 9]]
    active[9] = False
    assert shortened(graph, active, core, needed, effort)[0].tolist() == [0, 4, 8, 10]
    # A stricter twin may make other links needless, so none is known to be needed any more.
    links[10, 3:5] = 4, 52
    assert not len(shortened(graph, active, core, needed, effort)[1])


def rigid_trains(rng, period=6):
    """Three trains of four fixed runs, and links between them of both signs and directions, many of them twins."""
    runs = [(node, node + 1, 1, rng.integers(period), 0) for node in range(14) if node % 5 < 4]
    ends = [5 * rng.choice(3, 2, replace=False) + rng.integers(5, size=2) for _ in range(50)]
    others = [(*pair, rng.choice([1, 1, 1, -1]), rng.integers(period), rng.choice([1, 2, 2])) for pair in ends]
    return plain_graph(period, *runs, *others)


def test_what_is_left_is_infeasible_and_what_is_called_needed_is():
    seen = Counter()
    for seed in range(60):
        graph = rigid_trains(rng := np.random.default_rng(seed))
        active, fixed = (rng.random(62) < 0.8) | (np.arange(62) < 12), np.arange(12)
        needed = np.flatnonzero(active)[12:]
        for row in needed.copy():
            if not is_feasible(graph, np.union1d(fixed, needed[needed != row])):
                needed = needed[needed != row]
        core = np.union1d(fixed[np.isin(fixed // 4, graph.links[needed, :2] // 5)], needed)
        rows, still_needed = shortened(graph, active, core, needed, new_state(graph).effort)
        assert active[rows].all() and len(rows) <= len(core) and not is_feasible(graph, rows), seed
        assert all(is_feasible(graph, rows[rows != row]) for row in still_needed), seed
        seen.update(swapped=not np.isin(needed, rows).all(), known=len(still_needed) > 0)
    assert min(seen["swapped"], seen["known"]) >= 20

"""Regions grow along the links that are likely to be in a conflict."""

from itertools import combinations

import numpy as np
import pytest
from random_graphs import (
    new_state,
    plain_graph,
    stuck,
    trains_on_a_track,
)

from takt.mus.local_search.breakout import BreakoutSearch
from takt.mus.regions import Regions


@pytest.mark.parametrize("seed", range(4))
def test_regions_are_nested_and_hold_all_links_among_their_nodes(seed):
    _, _, breakout = stuck(seed)
    ends = breakout.kernel.links[:, :2]
    nested = Regions(breakout).around(np.array([3]), 10)
    assert [len(np.unique(ends[links])) for links in nested] == [4, 8, 10]
    for links in nested:
        assert 3 in links and sorted(links) == np.flatnonzero(np.isin(ends, ends[links]).all(axis=1)).tolist()


def search_on(graph):
    return BreakoutSearch(new_state(graph), np.arange(len(graph.links)))


def nodes_of(breakout, links):
    return set(breakout.reduction.kernel_nodes[breakout.kernel.links[links, :2]].ravel().tolist())


@pytest.mark.parametrize("trait", ["strained", "tight", "short"])
def test_a_region_takes_the_nodes_that_pull_most(trait):
    """Twelve nodes all meet. Only the links among four of them have the trait."""
    marked, links = {3, 5, 8, 10}, []
    for middle, (one, other) in enumerate(combinations(range(12), 2), 12):
        is_marked = {one, other} <= marked
        if trait == "short" and not is_marked:
            links += [(one, middle, 1, 0, 25), (middle, other, 1, 0, 25)]
        else:
            links.append((one, other, 1, 0, 30 if trait == "tight" and is_marked else 50))
    breakout = search_on(plain_graph(60, *links))
    inner = np.flatnonzero(
        np.isin(breakout.reduction.kernel_nodes[breakout.kernel.links[:, :2]], [*marked]).all(axis=1)
    )
    if trait == "strained":
        breakout.weights[inner] = 9
    for link in inner:
        assert nodes_of(breakout, Regions(breakout).around(np.array([link]), 12)[0]) == marked


def test_a_region_ends_where_no_link_leads_on():
    pairs = [pair for first in (0, 5) for pair in combinations(range(first, first + 5), 2)]
    breakout = search_on(plain_graph(60, *((*pair, 1, 3, 54) for pair in pairs)))
    assert sorted(Regions(breakout).around(np.array([12]), 100)[-1]) == list(range(10, 20))
    assert sorted(Regions(breakout).around(np.array([2, 12]), 100)[-1]) == list(range(20))


def test_random_regions_differ_by_seed_and_all_hold_their_link():
    breakout = search_on(trains_on_a_track(12, 3, 60))
    first, again, other = (
        Regions(breakout, np.random.default_rng(seed)).around(np.array([40]), 6)[-1].tolist() for seed in (0, 0, 1)
    )
    assert first == again and set(first) != set(other) and 40 in first and 40 in other

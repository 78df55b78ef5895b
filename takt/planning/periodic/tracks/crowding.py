"""Whether the trains of a timetable find tracks, and where they do not."""

import numpy as np

from takt.model.guards import CHOICE
from takt.model.links import NONE, Graph
from takt.model.network import Ints, Mask
from takt.planning.periodic.costs import unguarded


def holds(graph: Graph, times: Ints) -> bool:
    """Whether the times meet every link on some tracks."""
    if (graph.anchor != NONE and times[graph.anchor] != 0) or unguarded(graph).broken(times).any():
        return False
    return graph.guards is None or not graph.broken(graph.with_tracks(times)).any()


def crowded_choices(graph: Graph, times: Ints, *, widely: bool = False) -> Mask:
    """By node: a choice that finds no free track, or one that clashes with such a choice.

    `widely` follows the clashes to their end. Only then is it sure that these choices alone have too few tracks.
    """
    is_crowded = np.zeros(graph.nodes, dtype=np.bool_)
    if graph.guards is not None:
        times = graph.with_tracks(times)
        rows = graph.clashing(times, np.flatnonzero(graph.guarded))
        pairs = graph.guards.table[rows, CHOICE : CHOICE + 2]
        is_crowded[pairs[times[pairs[:, 0]] == times[pairs[:, 1]]]] = True
        is_crowded[pairs[is_crowded[pairs].any(axis=1)]] = True
        if widely:
            group = connected_choices(graph, rows)
            is_crowded = np.isin(group, group[is_crowded])
    return is_crowded


def links_between(graph: Graph, choices: Mask) -> Ints:
    """The rows of the guarded links both of whose choices are among these."""
    assert graph.guards is not None
    rows = np.flatnonzero(graph.guarded)
    return rows.compress(choices[graph.guards.table[rows, CHOICE : CHOICE + 2]].all(axis=1))


def connected_choices(graph: Graph, rows: Ints) -> Ints:
    """By node, the least node that these guarded links connect its choice to. All links give the places."""
    assert graph.guards is not None
    pairs, place = graph.guards.table[rows, CHOICE : CHOICE + 2], np.arange(graph.nodes)
    while (place[pairs[:, 0]] != place[pairs[:, 1]]).any():
        np.minimum.at(place, pairs.ravel(), place[pairs].min(axis=1).repeat(2))
        place = place[place]
    return place

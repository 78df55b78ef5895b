"""Choices with fewer rivals than tracks. They find a track whatever the times, so no search need know of them."""

from collections import defaultdict

import numpy as np

from takt.model.guards import CHOICE, Guards
from takt.model.links import Graph
from takt.model.network import Ints

CROWDED = np.iinfo(np.int64).max


def leaving_order(guards: Guards, rows: Ints) -> Ints:
    """By node, a rank in which choices can leave, each with fewer rivals left by these links than it has tracks.

    Those that never can are CROWDED.
    """
    nodes, pairs = len(guards.track_set), np.sort(guards.table[rows, CHOICE : CHOICE + 2], axis=1)
    one, other = np.divmod(np.unique(pairs[:, 0] * nodes + pairs[:, 1]), nodes)
    tracks = guards.track_sets.sum(axis=1)[guards.track_set]
    tracks[one[one == other]] = 0
    rank, ranked = np.full(nodes, CROWDED), 0
    while len(one):
        rivals = np.bincount(np.concatenate([one, other]), minlength=nodes)
        if not len(leaving := np.flatnonzero((rank == CROWDED) & (rivals < tracks))):
            break
        rank[leaving], ranked = ranked + np.arange(len(leaving)), ranked + len(leaving)
        stays = (rank[one] == CROWDED) & (rank[other] == CROWDED)
        one, other = one[stays], other[stays]
    return rank


def crowded_links(guards: Guards, rows: Ints, rank: Ints) -> Ints:
    return rows.compress((rank[guards.table[rows, CHOICE : CHOICE + 2]] == CROWDED).all(axis=1))


def make_room(graph: Graph, rows: Ints, rank: Ints, times: Ints) -> None:
    """Change tracks in `times` so that none of these links is broken. At least one choice of each has left."""
    assert graph.guards is not None
    pairs = graph.guards.table[graph.clashing(times, rows), CHOICE : CHOICE + 2]
    if not (times[pairs[:, 0]] == times[pairs[:, 1]]).any():
        return
    rivals = defaultdict(list)
    for earlier, later in np.take_along_axis(pairs, rank[pairs].argsort(axis=1), axis=1).tolist():
        rivals[earlier].append(later)
    for choice in sorted(rivals, key=rank.__getitem__, reverse=True):
        if times[choice] in (taken := set(times[rivals[choice]].tolist())):
            times[choice] = next(track for track in graph.guards.options(choice) if track not in taken)

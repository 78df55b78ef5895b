"""Clusters: the connected sets of nodes that a move of the local search re-times together."""

from typing import NamedTuple

import numpy as np

from takt.model.links import MODULUS, NONE, SIGN, SPAN, TAIL
from takt.model.network import Ints, Mask
from takt.solvers.adjacency import ROW, Adjacency, Ends
from takt.solvers.jit import inner_jit


class Cluster(NamedTuple):
    """The cluster's nodes stand in `node`, each after its `parent`; `place` is the inverse, or NONE.

    `sign` is that of the link to the parent. `contacts` counts each node's neighbours in the cluster.
    """

    node: Ints
    parent: Ints
    sign: Ints
    place: Ints
    contacts: Ints
    queue: Ints


def empty_cluster(adjacency: Adjacency, size: int) -> Cluster:
    nodes = len(adjacency.start) - 1
    node, parent, sign = np.zeros((3, size), dtype=np.int64)
    queue = np.empty(len(adjacency.ends) + 1, dtype=np.int64)
    return Cluster(node, parent, sign, np.full(nodes, NONE), np.zeros(nodes, dtype=np.int64), queue)


@inner_jit
def _tie(cluster: Cluster, ends: Ends, along: Mask) -> int:
    """Of a node's ends, the one that best ties it to the cluster: along a line if possible, and then the tightest."""
    tie, least = NONE, 0
    for end in range(len(ends)):
        if cluster.place[ends[end, TAIL]] != NONE:
            width = ends[end, SPAN] + (0 if along[ends[end, ROW]] else ends[end, MODULUS])
            if tie == NONE or width < least:
                tie, least = end, width
    return tie


@inner_jit
def _is_mixed(ends: Ends, tie: int) -> bool:
    """Whether both a sum and a difference lead to the same neighbour."""
    mixed = False
    for end in range(len(ends)):
        mixed = mixed or (ends[end, TAIL] == ends[tie, TAIL] and ends[end, SIGN] != ends[tie, SIGN])
    return mixed


@inner_jit
def grow(
    cluster: Cluster,
    start: Ints,
    ends: Ends,
    along: Mask,
    anchor: int,
    seed: int,
    size: int,
    spread: float,
    meshed: bool,
) -> int:
    """Grow an empty cluster from `seed` to at most `size` nodes, along lines first, and return its size.

    A tight link between two lines is followed with the probability `spread`. Unless it may be `meshed`, the cluster
    is a tree: no links join its nodes but those between parent and child.
    """
    queue, count = cluster.queue, 0
    # Links along lines fill the queue from the front, others from the back.
    taken, filled, taken_back, filled_back = 0, 1, len(queue), len(queue)
    queue[0] = seed
    while count < size and (taken < filled or filled_back < taken_back):
        if taken < filled:
            node = queue[taken]
            taken += 1
        else:
            taken_back -= 1
            node = queue[taken_back]
        if cluster.place[node] != NONE or node == anchor or (not meshed and cluster.contacts[node] > 1):
            continue
        own = ends[start[node] : start[node + 1]]
        cluster.parent[count], cluster.sign[count] = NONE, 1
        if count:
            tie = _tie(cluster, own, along)
            if _is_mixed(own, tie):
                continue
            cluster.parent[count], cluster.sign[count] = cluster.place[own[tie, TAIL]], own[tie, SIGN]
        cluster.node[count], cluster.place[node] = node, count
        count += 1
        for end in range(len(own)):
            other = own[end, TAIL]
            cluster.contacts[other] += end == 0 or other != own[end - 1, TAIL]
            if along[own[end, ROW]]:
                queue[filled] = other
                filled += 1
            elif 2 * own[end, SPAN] < own[end, MODULUS] and (spread >= 1 or np.random.random() < spread):
                filled_back -= 1
                queue[filled_back] = other
    return count

"""The links at each node."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from takt.model.links import HEAD, LOWER, MODULUS, SIGN, SPAN, TAIL, Graph
from takt.model.network import Ints

# An end is a link turned so that it points at its node: TAIL is the other node, and ROW takes the place of HEAD.
ROW = HEAD
Ends = NDArray[np.int32]


class Adjacency(NamedTuple):
    """The ends at node n are `ends[start[n]:start[n + 1]]`. A loop has one end."""

    start: Ints
    ends: Ends


def adjacency(graph: Graph, *, by: int = TAIL) -> Adjacency:
    """Each node's ends are sorted by the column `by`. Guarded links have no ends."""
    rows = np.flatnonzero(~graph.guarded)
    links = graph.links if graph.guards is None else graph.links[rows]
    proper = rows[links[:, TAIL] != links[:, HEAD]]
    turned = graph.links[proper]
    turned[:, [TAIL, HEAD]] = turned[:, [HEAD, TAIL]]
    mirrored = (-turned[:, LOWER] - turned[:, SPAN]) % turned[:, MODULUS]
    turned[:, LOWER] = np.where(turned[:, SIGN] == 1, mirrored, turned[:, LOWER])
    ends = np.concatenate([links, turned], dtype=np.int32)
    node = ends[:, HEAD].astype(np.int64)
    ends[:, ROW] = np.concatenate([rows, proper])
    order = np.argsort((node << 32) + ends[:, by], kind="stable")
    start = np.concatenate([[0], np.cumsum(np.bincount(node, minlength=graph.nodes))])
    return Adjacency(start, ends[order])

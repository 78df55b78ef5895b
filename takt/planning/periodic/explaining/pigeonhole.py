"""A counting bound for too many trains on one track. Branching needs exponential time for this pigeonhole problem."""

import numpy as np

from takt.model.links import HEAD, LOWER, MODULUS, SIGN, SPAN, TAIL, Graph
from takt.model.network import Ints
from takt.mus.counting.tour_bound import BARRED, shortest_round


def lacking_steps(graph: Graph) -> int:
    """A lower bound on the steps by which bounds must move, if links keep the nodes apart pair by pair; otherwise 0.

    In any order round the clock, each node needs its headway to the next, and no link serves twice.
    """
    links, nodes = graph.links, graph.nodes
    if nodes < 3 or len(links) < nodes * (nodes - 1) // 4:
        return 0
    links = links[(links[:, SIGN] == 1) & (links[:, MODULUS] == graph.period)]
    behind, ahead = links[:, LOWER], graph.period - links[:, LOWER] - links[:, SPAN]
    shorter = np.minimum(behind, ahead)
    if not (is_headway := shorter > 0).any():
        return 0

    def lacking(forwards: Ints, backwards: Ints) -> int:
        apart = np.zeros((nodes, nodes), dtype=np.int64)
        np.maximum.at(apart, (links[:, TAIL], links[:, HEAD]), forwards * is_headway)
        np.maximum.at(apart, (links[:, HEAD], links[:, TAIL]), backwards * is_headway)
        np.fill_diagonal(apart, BARRED)
        return shortest_round(apart)[0] - graph.period

    # A long headway is also escaped by giving up the whole of the shorter one, on its other side.
    return max(0, lacking(shorter, shorter), min(lacking(behind, ahead), int(shorter[is_headway].min())))

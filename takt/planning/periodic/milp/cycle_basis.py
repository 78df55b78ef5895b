"""A minimum spanning forest by span, and the cycles that the other links close in it."""

from dataclasses import dataclass
from heapq import heappop, heappush

import numpy as np

from takt.model.links import HEAD, MODULUS, NONE, SIGN, SPAN, TAIL, Graph
from takt.model.network import Floats, Ints, Mask
from takt.planning.periodic.milp.formulation import MAX_COEFFICIENTS, Terms, TooLargeError, summed
from takt.solvers.adjacency import ROW, adjacency


@dataclass(frozen=True, eq=False)
class SpanningForest:
    """By node, its `parent` and the `link` to it, both NONE at a `root`. In `order`, parents come first."""

    parent: Ints
    link: Ints
    root: Ints
    order: Ints

    def from_root(self, amounts: Floats | Ints) -> Floats:
        """By node, the sum of `amounts` over the nodes from its root down to itself."""
        totals, above = np.append(amounts, 0).astype(np.float64), np.append(self.parent, NONE)
        while (above != NONE).any():  # Each pass doubles the number of ancestors. NONE finds the spare entry.
            totals, above = totals + totals[above], above[above]
        return totals[:-1]


def spanning_forest(graph: Graph, usable: Mask, rate: Floats) -> SpanningForest:
    """Prim's algorithm on the `usable` links that are differences. The anchor is a root.

    Narrow links come first, since they make the bounds on the cycles tight; of equal ones, those with a high `rate`.
    Even before that come long moduli: a cycle holds modulo its closing link only if that divides all the others.
    """
    links = graph.links
    ranked = np.lexsort((-rate, links[:, SPAN], -links[:, MODULUS]))
    keys = np.column_stack([links[:, MODULUS], links[:, SPAN], rate])[ranked]
    ranks = np.zeros(len(links), dtype=np.int64)
    ranks[ranked[1:]] = np.cumsum((keys[1:] != keys[:-1]).any(axis=1))
    start, ends = adjacency(graph)
    rank, firsts = np.where(usable & (links[:, SIGN] == 1), ranks, NONE).tolist(), start.tolist()
    neighbours = ends[:, [TAIL, ROW]].tolist()

    parents, links_up, roots = ([NONE] * graph.nodes for _ in range(3))
    order = []
    busiest_first = np.argsort(-np.diff(start), kind="stable").tolist()
    for root in [graph.anchor] * (graph.anchor != NONE) + busiest_first:
        # Between equal links, the one nearer the root makes shorter cycles.
        waiting = [(0, 0, root, NONE, NONE)]
        while waiting:
            _, depth, node, parent, link = heappop(waiting)
            if roots[node] != NONE:
                continue
            parents[node], links_up[node], roots[node] = parent, link, root
            order.append(node)
            for other, row in neighbours[firsts[node] : firsts[node + 1]]:
                if roots[other] == NONE and rank[row] != NONE:
                    heappush(waiting, (rank[row], depth + 1, other, node, row))
    return SpanningForest(*(np.array(column, dtype=np.int64) for column in (parents, links_up, roots, order)))


def cycles(forest: SpanningForest, closing: Ints, varies: Mask) -> Terms:
    """For each of the `closing` links, `t[HEAD] - SIGN * t[TAIL]` in terms of the steps from parents to nodes.

    The column of a term is the node, and a root's step is its own time. Only steps that `varies` marks are listed.
    """
    nearest = np.full(len(varies) + 1, NONE)
    for node in forest.order.tolist():
        nearest[node] = node if varies[node] else nearest[forest.parent[node]]
    above, depth = nearest[forest.parent], np.append(forest.from_root(varies.astype(np.int64)), 0)

    row, head = np.arange(len(closing)), nearest[closing[:, HEAD]]
    tail, sign = nearest[closing[:, TAIL]], closing[:, SIGN]
    found, count = [Terms(row[:0], row[:0], row[:0])], 0
    # All cycles climb together, each at its deeper end. In a difference, the way above the meeting point cancels.
    while (is_open := (head != tail) | ((sign == -1) & (head != NONE))).any():
        row, head, tail, sign = row[is_open], head[is_open], tail[is_open], sign[is_open]
        if (count := count + len(row)) > MAX_COEFFICIENTS:
            raise TooLargeError("cycle")
        at_head = depth[head] >= depth[tail]
        found.append(Terms(row, np.where(at_head, head, tail), np.where(at_head, 1, -sign)))
        head, tail = np.where(at_head, above[head], head), np.where(at_head, tail, above[tail])
    return summed(Terms(*(np.concatenate(parts) for parts in zip(*found, strict=True))))

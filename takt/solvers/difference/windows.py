"""Windows: which turn of the clock each node is in.

Moving one node by its period changes nothing, so along a spanning tree each gap may be held to one period without loss
(Nachtigall, "Periodic network optimization and fixed interval timetables"). This makes the search finite. A tree of
tight links also leaves the other links few turns to choose from.
"""

import heapq

import numpy as np

from takt.model.links import HEAD, LOWER, MODULUS, NONE, SIGN, SPAN, TAIL, Graph
from takt.model.network import Floats, Ints
from takt.solvers.adjacency import ROW, Adjacency, Ends
from takt.solvers.difference.state import WINDOW, Records
from takt.solvers.jit import inner_jit, jit


def points_of(links: Ints) -> tuple[Ints, Ints]:
    """The two points whose difference each link bounds."""
    return 2 * links[:, TAIL] + (links[:, SIGN] == -1), 2 * links[:, HEAD]


def spanning_windows(
    graph: Graph, adjacency: Adjacency, priority: Floats, depth_weight: float, *, has_sums: bool
) -> Records:
    """A window for each node but the roots, parents first. Sums depend on the roots' times, so these then get one too.

    Each tree grows from the anchor, or else from the node with the tightest links of high `priority`. With a
    `depth_weight` of 0 its links are the tightest, and with 1 its paths to the root.
    """
    links, periods = graph.links, graph.node_periods()
    tightness = np.log(links[:, MODULUS] / (links[:, SPAN] + 1))
    binding = np.bincount(
        links[:, [TAIL, HEAD]].ravel(), (tightness * (np.sqrt(priority) + 0.01)).repeat(2), graph.nodes
    )
    roots = np.lexsort((-binding, np.arange(graph.nodes) != graph.anchor))
    width = links[:, SPAN] + np.maximum(periods[links[:, TAIL]], periods[links[:, HEAD]]) - links[:, MODULUS]
    nodes, rows = _grow(adjacency.start, adjacency.ends, width + 0.5, roots, depth_weight)
    tree, is_root, period = rows[rows != NONE], rows == NONE, periods[nodes]
    windows = np.zeros(graph.nodes, dtype=WINDOW)
    windows["node"], windows["link"], windows["period"] = nodes, rows, period
    windows["tail"][~is_root], windows["head"][~is_root] = points_of(links[tree])
    windows["lower"][~is_root] = links[tree, LOWER]
    windows["upper"][~is_root] = links[tree, LOWER] + links[tree, SPAN] + period[~is_root] - links[tree, MODULUS]
    windows["widest"][~is_root] = links[tree, LOWER] + period[~is_root] - 1
    # From a root's mirror to itself is twice its time.
    windows["tail"][is_root], windows["head"][is_root] = 2 * nodes[is_root] + 1, 2 * nodes[is_root]
    windows["widest"][is_root] = 2 * (period[is_root] - 1) * (nodes[is_root] != graph.anchor)
    return windows if has_sums else windows[~is_root]


@jit
def _grow(start: Ints, ends: Ends, lengths: Floats, roots: Ints, depth_weight: float) -> tuple[Ints, Ints]:
    """The nodes in the order in which the trees reach them, and for each the link from its parent or NONE."""
    count, done = len(roots), 0
    nodes, rows, via = np.empty(count, np.int64), np.empty(count, np.int64), np.empty(count, np.int64)
    key, depth = np.empty(count), np.empty(count)
    for node in range(count):
        key[node] = 1e30
    for root in roots:
        waiting = [(0.0, root)]
        depth[root], via[root] = 0, NONE
        while waiting:
            node = heapq.heappop(waiting)[1]
            if key[node] < 0:
                continue
            key[node], nodes[done], rows[done] = -1, node, via[node]
            done += 1
            for end in range(start[node], start[node + 1]):
                other, length = np.int64(ends[end, TAIL]), lengths[ends[end, ROW]]
                if depth_weight * depth[node] + length < key[other]:
                    key[other], depth[other] = depth_weight * depth[node] + length, depth[node] + length
                    via[other] = ends[end, ROW]
                    heapq.heappush(waiting, (key[other], other))
    return nodes, rows


@inner_jit
def unroll(windows: Records, times: Ints) -> None:
    """Move each node of a timetable by whole periods, into its window."""
    for number in range(len(windows)):
        window = windows[number]
        if window.link == NONE:
            times[window.node] %= window.period
        else:
            sign = 1 - 2 * (window.tail & 1)
            gap = times[window.head >> 1] - sign * times[window.tail >> 1]
            periods = (gap - window.lower) // window.period
            times[window.node] -= periods * window.period * (1 if window.node == window.head >> 1 else -sign)

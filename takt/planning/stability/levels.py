"""An order in which the nodes of one period can be worked out."""

from typing import NamedTuple

import numpy as np

from takt.model.network import Ints, Mask
from takt.model.precedences import PrecedenceGraph


class NodeLevels(NamedTuple):
    """By node, a `level` above those that it waits for in the same period.

    That is impossible for the precedences that lead `backwards`: into an earlier period, or round in a circle.
    """

    level: Ints
    backwards: Mask


def node_levels(graph: PrecedenceGraph) -> NodeLevels:
    within, count = graph.periods == 0, len(graph.event)
    leaving: list[list[int]] = [[] for _ in range(count)]
    for tail, head in zip(graph.tail[within].tolist(), graph.head[within].tolist(), strict=True):
        leaving[tail].append(head)
    waits_for = np.bincount(graph.head[within], minlength=count).tolist()
    level, is_done = [0] * count, [False] * count
    ready = [node for node in range(count) if not waits_for[node]]
    # Where all that are left wait for each other, the earliest goes first.
    by_time = iter(np.argsort(graph.time, kind="stable").tolist())
    while (node := ready.pop() if ready else next(by_time, None)) is not None:
        if not is_done[node]:
            is_done[node] = True
            for head in leaving[node]:
                if not is_done[head]:
                    level[head], waits_for[head] = max(level[head], level[node] + 1), waits_for[head] - 1
                    if not waits_for[head]:
                        ready.append(head)
    levels = np.array(level, dtype=np.int64)
    return NodeLevels(levels, (graph.periods < 0) | within & (levels[graph.tail] >= levels[graph.head]))

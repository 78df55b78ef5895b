"""The least cut of a terrain, by push and relabel (Goldberg and Tarjan)."""

from typing import NamedTuple

import numpy as np

from takt.model.network import Ints
from takt.planning.periodic.annealing.cost_tables import OTHER, TWIN, Index, Terrain
from takt.solvers.jit import inner_jit

CUT_OFF = 1 << 30


class Flow(NamedTuple):
    """`gain` is what a node saves if it is chosen, and `room` what a tie costs if its node is and the other is not."""

    gain: Ints
    room: Ints
    height: Index
    queue: Index


def empty_flow(terrain: Terrain) -> Flow:
    height, queue = np.zeros((2, len(terrain.start)), dtype=np.int32)
    return Flow(np.zeros(len(height), dtype=np.int64), np.zeros(len(terrain.ties), dtype=np.int64), height, queue)


@inner_jit
def _measure_heights(terrain: Terrain, flow: Flow, nodes: Index) -> None:
    """A node's height is its distance, over ties with room, from one that can still absorb flow."""
    ties, height, queue, queued = terrain.ties, flow.height, flow.queue, 0
    for node in nodes:
        height[node] = 0 if flow.gain[node] < 0 else CUT_OFF
        queue[queued] = node
        queued += flow.gain[node] < 0
    taken = 0
    while taken < queued:
        node = queue[taken]
        taken += 1
        for tie in range(terrain.first_tie[node], terrain.first_tie[node + 1]):
            other = ties[tie, OTHER]
            if height[other] == CUT_OFF and flow.room[ties[tie, TWIN]] > 0:
                height[other], queue[queued] = height[node] + 1, other
                queued += 1


@inner_jit
def _push(terrain: Terrain, flow: Flow, nodes: Index) -> bool:
    """Push flow downhill until the heights are due to be measured again. Return whether there was any to push."""
    ties, gain, room, height, queue = terrain.ties, flow.gain, flow.room, flow.height, flow.queue
    taken, queued, lifts = 0, 0, len(nodes) // 2 + 1
    for node in nodes:
        queue[queued] = node
        queued += gain[node] > 0 and height[node] < CUT_OFF
    if not queued:
        return False
    while taken != queued and lifts > 0:
        node, taken = queue[taken], (taken + 1) % len(queue)
        while gain[node] > 0 and height[node] < CUT_OFF:
            lowest = CUT_OFF
            for tie in range(terrain.first_tie[node], terrain.first_tie[node + 1]):
                other = ties[tie, OTHER]
                if room[tie] > 0 and height[other] >= height[node]:
                    lowest = min(lowest, height[other])
                elif room[tie] > 0:
                    amount = min(gain[node], room[tie])
                    if -amount < gain[other] <= 0:
                        queue[queued], queued = other, (queued + 1) % len(queue)
                    gain[node] -= amount
                    gain[other] += amount
                    room[tie] -= amount
                    room[ties[tie, TWIN]] += amount
                    if not gain[node]:
                        break
            if gain[node]:
                height[node] = lowest + 1 if lowest < len(nodes) else CUT_OFF
                lifts -= 1
    return True


@inner_jit
def choose(terrain: Terrain, flow: Flow, nodes: Index) -> None:
    """Find the choice among the nodes that saves most. The chosen ones are left with the height `CUT_OFF`.

    Ties to other nodes must have no room, and those nodes another height.
    """
    _measure_heights(terrain, flow, nodes)
    while _push(terrain, flow, nodes):
        _measure_heights(terrain, flow, nodes)

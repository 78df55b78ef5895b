"""Passengers on their shortest paths, from any departure at their origin to any arrival at their destination."""

import numpy as np
from numpy import uint64

from takt.model.demand import NO_STATION, PassengerGraph, PassengerLoads
from takt.model.network import Floats, Ints, Mask
from takt.solvers.jit import inner_jit, jit
from takt.solvers.worker_main import Channel

# Kernels are compiled on the promise that no number is infinite.
_FAR = 1e300
# Lengths that differ by less are equal.
_TIE = 1e-7
# Beyond this many paths to an event, further ones are ignored, so that their number stays a float.
_MOST_PATHS = 1e100
_UNSEEN, _SETTLED = -1, -2


def route(ways: PassengerGraph, lengths: Floats) -> PassengerLoads:
    """A trip's shortest paths share its passengers equally.

    Were all on one of several equal trains, the weights would tie that one down and leave the others free.
    """
    loads, routed = np.zeros(len(lengths)), np.zeros(len(ways.customers), dtype=np.bool_)
    return PassengerLoads(_route(ways, lengths, loads, routed), loads, routed)


def work(_channel: Channel, job: tuple[PassengerGraph, Floats], _: int) -> PassengerLoads:
    """The worker's side of `Router`."""
    return route(*job)


@jit
def _route(ways: PassengerGraph, lengths: Floats, loads: Floats, routed: Mask) -> float:
    """Fill `loads` and `routed`, origin by origin, and return the travel time."""
    events, stations = len(ways.arrives_at), len(ways.first_trip) - 1
    distance, paths, flow = np.empty(events), np.empty(events), np.empty(events)
    order, heap, slot = np.empty(events, np.int64), np.empty(events, np.int64), np.empty(events, np.int64)
    used, tails = np.empty(len(lengths), np.int64), np.empty(len(lengths), np.int64)
    nearest, ending, wanting = np.empty(stations), np.empty(stations), np.empty(stations)
    total = 0.0
    for origin in range(stations):
        if ways.first_trip[origin] == ways.first_trip[origin + 1]:
            continue
        boarding = ways.departures[ways.first_departure[origin] : ways.first_departure[origin + 1]]
        reached = order[: _dijkstra(ways, lengths, boarding, distance, order, heap, slot)]
        count = _count_paths(ways, lengths, boarding, reached, distance, slot, paths, used, tails)

        nearest[:], ending[:], wanting[:] = _FAR, 0.0, 0.0
        for event in reached:
            flow[event], station = 0.0, ways.arrives_at[event]
            if station != NO_STATION and distance[event] <= nearest[station] + _TIE:
                nearest[station], flow[event] = min(nearest[station], distance[event]), paths[event]
                ending[station] += paths[event]
        for trip in range(ways.first_trip[origin], ways.first_trip[origin + 1]):
            station = ways.destination[trip]
            if nearest[station] < _FAR:
                routed[trip] = True
                total += ways.customers[trip] * nearest[station]
                wanting[station] += ways.customers[trip]

        # From here on, `flow` is the passengers on each one of the paths to an event.
        for event in reached:
            if flow[event] > 0:
                flow[event] = wanting[ways.arrives_at[event]] / ending[ways.arrives_at[event]]
        for index in range(count - 1, -1, -1):
            onward = flow[ways.head[used[index]]]
            flow[tails[index]] += onward
            loads[used[index]] += onward * paths[tails[index]]
    return total


@inner_jit
def _count_paths(
    ways: PassengerGraph,
    lengths: Floats,
    boarding: Ints,
    reached: Ints,
    distance: Floats,
    rank: Ints,
    paths: Floats,
    used: Ints,
    tails: Ints,
) -> int:
    """Count the shortest `paths` to each event. List the ways on them and their tails, and return how many they are."""
    for place in range(len(reached)):
        rank[reached[place]], paths[reached[place]] = place, 0.0
    for event in boarding:
        paths[event] = 1.0
    count = 0
    for event in reached:
        for way in range(uint64(ways.first[event]), uint64(ways.first[event + 1])):
            head = uint64(ways.head[way])
            is_tight = distance[event] + lengths[way] <= distance[head] + _TIE
            # The ranks keep passengers off loops that take no time.
            if is_tight and rank[head] > rank[event] and paths[head] < _MOST_PATHS:
                paths[head] += paths[event]
                used[count], tails[count] = way, event
                count += 1
    return count


@inner_jit
def _dijkstra(
    ways: PassengerGraph, lengths: Floats, sources: Ints, distance: Floats, order: Ints, heap: Ints, slot: Ints
) -> int:
    """Put the events in reach into `order`, nearest first, and count them. `slot` is their place in `heap`."""
    distance[:], slot[:] = _FAR, _UNSEEN
    size = count = 0
    for event in sources:
        distance[event], heap[size], slot[event] = 0.0, event, size
        size += 1
    while size:
        event, size = heap[0], size - 1
        _sift_down(heap, slot, distance, heap[size], size)
        order[count], slot[event] = event, _SETTLED
        count += 1
        here = distance[event]
        for way in range(uint64(ways.first[event]), uint64(ways.first[event + 1])):
            head, length = ways.head[way], here + lengths[way]
            if length < distance[uint64(head)]:
                distance[head], place = length, slot[head]
                if place == _UNSEEN:
                    place, size = size, size + 1
                while place and distance[heap[(place - 1) // 2]] > length:
                    heap[place] = heap[(place - 1) // 2]
                    slot[heap[place]], place = place, (place - 1) // 2
                heap[place], slot[head] = head, place
    return count


@inner_jit
def _sift_down(heap: Ints, slot: Ints, distance: Floats, event: int, size: int) -> None:
    """Put `event` at the top of the heap, and let it sink to its place."""
    place = 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and distance[heap[child + 1]] < distance[heap[child]]:
            child += 1
        if distance[heap[child]] >= distance[event]:
            break
        heap[place] = heap[child]
        slot[heap[place]], place = place, child
    heap[place], slot[event] = event, place

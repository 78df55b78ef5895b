"""The best journeys between all stations, for every time of departure.

Each node keeps its best way on to each destination. The period is swept backwards, for many destinations at once, until
nothing gets better: about once for each period that the longest journey lasts. That is array work, so the first call
does not wait for a kernel to compile.
"""

import numpy as np

from takt.model.errors import InputError
from takt.model.network import Floats, Ints, Network, Texts
from takt.model.progress import OnProgress, report_progress
from takt.model.results.journeys import FIGURES, JourneyMatrix
from takt.planning.periodic.passengers.journey_graph import JourneyGraph, journey_graph

MAX_STATIONS = 3_000
# A cost has the steps above these bits and the transfers in them, so of equal times the fewest transfers win.
_TRANSFER_BITS = 16
_NO_WAY = 1 << 61
# The costs that are held at once.
_CELLS = 1 << 22
# Of ways that take no time, so many in a row are followed within one sweep. More only take more sweeps.
_INSTANT_WAYS = 16

# Tails, each at most once, with their heads and a column of costs.
_Batch = tuple[Ints, Ints, Ints]


def journey_matrix(
    network: Network, times: Ints, stations: Texts, least_transfer: Ints, progress: OnProgress = None
) -> JourneyMatrix:
    """`stations` are all that are served, in any order. `times` and `least_transfer` are steps by event."""
    if (count := len(stations)) > MAX_STATIONS:
        raise InputError(f"the journeys between {count:,} stations are past the limit of {MAX_STATIONS:,} stations")
    if count < 2:
        raise InputError("passengers have no journeys here: that takes a public train that stops at two stations")
    graph = journey_graph(network, times, stations, least_transfer)
    figures = {name: np.full((count, count), np.nan) for name in FIGURES}
    batches, width = _batches(graph), max(_CELLS // len(graph.time), 1)
    origins = np.unique(graph.platform_station)
    for first in range(0, count if len(origins) else 0, width):
        report_progress(progress, "Finding the journeys", first, total=count)
        last = min(first + width, count)
        costs = _costs_to(graph, batches, first, last)[-len(graph.platform_station) :]
        for name, values in _figures(graph, costs, network.steps_per_minute).items():
            figures[name][origins, first:last] = values
    for values in figures.values():
        np.fill_diagonal(values, np.nan)
    hours = network.period / network.steps_per_minute / 60
    return JourneyMatrix(stations=stations, departures=graph.departures / hours, demand=None, **figures)


def _batches(graph: JourneyGraph) -> list[_Batch]:
    """The ways in the order of a sweep. Those of one batch do not build on each other."""
    tail, head, steps, transfers = graph.ways
    by_tail, sibling = np.argsort(tail, kind="stable"), np.empty_like(tail)
    sibling[by_tail] = np.arange(len(tail)) - tail[by_tail].searchsorted(tail[by_tail])
    keys = np.array([sibling, _levels(graph)[tail]])
    order = np.lexsort(keys)
    cost = (steps << _TRANSFER_BITS) + transfers
    groups = np.split(order, np.flatnonzero(np.diff(keys[:, order]).any(axis=0)) + 1)
    return [(tail[group], head[group], cost[group, None]) for group in groups]


def _levels(graph: JourneyGraph) -> Ints:
    """By node, the most ways that follow each other from it until the period ends."""
    tail, head, steps, _ = graph.ways
    depth, is_instant = np.zeros(len(graph.time), dtype=np.int64), steps == 0
    for _ in range(_INSTANT_WAYS):
        np.maximum.at(depth, tail[is_instant], depth[head[is_instant]] + 1)
    inside = np.flatnonzero(graph.time[tail] + steps < graph.period)
    inside = inside[np.lexsort([depth[tail[inside]], -graph.time[tail[inside]]])]
    levels = [0] * len(graph.time)
    for node, onward in zip(tail[inside].tolist(), head[inside].tolist(), strict=True):
        levels[node] = max(levels[node], levels[onward] + 1)
    return np.array(levels, dtype=np.int64)


def _costs_to(graph: JourneyGraph, batches: list[_Batch], first: int, last: int) -> Ints:
    """By node, the least cost to each of the stations from `first` until before `last`."""
    costs = np.full((len(graph.time), last - first), _NO_WAY, dtype=np.int64)
    ends = np.flatnonzero((first <= graph.arrives_at) & (graph.arrives_at < last))
    costs[ends, graph.arrives_at[ends] - first] = 0
    # A way has something new to offer only if its head got better in this sweep or the last.
    improved_in, sweep = np.full(len(costs), -1), 0
    improved_in[ends] = 0
    while (improved_in == sweep).any():
        sweep += 1
        for tail, head, cost in batches:
            if len(ways := np.flatnonzero(improved_in[head] >= sweep - 1)):
                nodes, offered = tail[ways], costs[head[ways]]
                offered += cost[ways]
                known = costs[nodes]
                improved_in[nodes[(offered < known).any(axis=1)]] = sweep
                costs[nodes] = np.minimum(offered, known, out=known)
    return costs


def _figures(graph: JourneyGraph, costs: Ints, steps_per_minute: int) -> dict[str, Floats]:
    """By station with a departure, from the `costs` of the platform nodes."""
    station, time = graph.platform_station, graph.time[-len(costs) :]
    starts = np.flatnonzero(np.diff(station, prepend=-1))
    following = np.arange(1, len(costs) + 1)
    following[np.append(starts[1:], len(costs)) - 1] = starts
    gap = ((time[following] - time - 1) % graph.period + 1)[:, None]
    best = np.minimum.reduceat(costs, starts)
    steps = (costs >> _TRANSFER_BITS).astype(np.float64)
    # A journey counts if waiting for a later departure would mean arriving later.
    counts = steps < gap + steps[following]
    journeys = np.add.reduceat(counts, starts, dtype=np.int64)
    with_wait = np.add.reduceat(gap * (gap / 2 + steps[following]), starts) / graph.period
    figures = {
        "minutes": (best >> _TRANSFER_BITS) / steps_per_minute,
        "transfers": best % (1 << _TRANSFER_BITS),
        "mean_minutes": np.add.reduceat(steps * counts, starts) / journeys / steps_per_minute,
        "mean_with_wait": with_wait / steps_per_minute,
        "per_hour": journeys * 60 * steps_per_minute / graph.period,
    }
    return {name: np.where(best < _NO_WAY, values, np.nan) for name, values in figures.items()}

"""A whole start from times for only some events: each line without times is put where it breaks least."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from takt.model.arc_types import ALONG_LINE, RELAXABLE
from takt.model.network import Ints, Mask, Network, arc_periods

# Missing an arc that cannot give way counts like so many minutes on one that can.
_RIGID = 100
# Beyond so many pairs of an arc and a time, only every so many times are tried.
_MOST_TRIALS = 30_000_000


def completed_times(network: Network, given: Ints, is_given: Mask) -> Ints:
    """Times by event row. The given ones stay, and the others follow each other as fast as runs and stops allow.

    This is one greedy pass, so the times may break arcs that others would meet.
    """
    arcs, periods = network.arc_columns, network.event_columns.period
    times, is_placed = np.where(is_given, given, 0), is_given.copy()
    if not network.periodic or is_given.all():
        return times
    moduli, sign = arc_periods(network), np.where(arcs.of_type("symmetry"), -1, 1)
    # Whether an arc between two stays binds depends on tracks that are not chosen yet.
    binds = ~arcs.guarded & ~(is_given[arcs.tail] & is_given[arcs.head])
    touching: defaultdict[int, list[int]] = defaultdict(list)
    for row in np.flatnonzero(binds).tolist():
        touching[int(arcs.tail[row])].append(row)
        touching[int(arcs.head[row])].append(row)
    is_rigid, stride = ~arcs.of_type(*RELAXABLE), 1 + int(binds.sum()) * network.period // _MOST_TRIALS
    for train in _trains(network, ~is_given):
        events = np.array(list(train))
        times[events], is_placed[events] = list(train.values()), True
        rows = np.unique([row for event in train for row in touching[event]]).astype(np.int64)
        rows = rows[is_placed[arcs.tail[rows]] & is_placed[arcs.head[rows]]]
        tail, head, modulus = arcs.tail[rows], arcs.head[rows], moduli[rows, None]
        offsets = np.arange(0, periods[events].max(), stride)
        rate = np.isin(head, events) - sign[rows] * np.isin(tail, events)
        slack = (times[head] - sign[rows] * times[tail] - arcs.lower[rows])[:, None] + rate[:, None] * offsets
        slack %= modulus
        missed = np.minimum(np.maximum(slack - (arcs.upper - arcs.lower)[rows, None], 0), modulus - slack)
        costs = missed.sum(axis=0) + _RIGID * network.steps_per_minute * (missed[is_rigid[rows]] > 0).sum(axis=0)
        times[events] += offsets[costs.argmin()]
    return times % periods


def _trains(network: Network, is_free: Mask) -> Iterator[dict[int, int]]:
    """The free events that runs, stops and frequencies join, each with its time after one of them."""
    arcs = network.arc_columns
    joins = arcs.of_type(*ALONG_LINE, "frequency") & is_free[arcs.tail] & is_free[arcs.head]
    neighbours: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
    for tail, head, least in zip(*(each[joins].tolist() for each in (arcs.tail, arcs.head, arcs.lower)), strict=True):
        neighbours[tail].append((head, least))
        neighbours[head].append((tail, -least))
    seen: set[int] = set()
    for first in np.flatnonzero(is_free).tolist():
        if first not in seen:
            train, due = {first: 0}, [first]
            while due:
                for other, later in neighbours[event := due.pop()]:
                    if other not in train:
                        train[other] = train[event] + later
                        due.append(other)
            seen.update(train)
            yield train

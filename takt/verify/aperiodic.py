"""Feasibility without a period: longest paths, with branching on the order of each headway that they break."""

import numpy as np

from takt.model.network import Ints, Mask
from takt.verify.clock import CheckClock
from takt.verify.timetable import Rules


def find_aperiodic_timetable(rules: Rules, arcs: Mask, clock: CheckClock) -> Ints | None:
    """Times by event row, or None if there are none."""
    # By arc, 1 or -1 for the order in which it must hold, and 0 while that is open.
    waiting = [(np.where(arcs & ~rules.either, 1, 0), np.zeros(len(rules.periods), dtype=np.int64))]
    while waiting:
        orders, earliest = waiting.pop()
        if (times := _earliest(rules, orders, earliest, clock)) is None:
            continue
        broken = np.flatnonzero(arcs & rules.broken(times))
        if not len(broken):
            return np.asarray((times - (times[rules.zero] if rules.zero >= 0 else 0)) % rules.periods)
        for order in (-1, 1):
            waiting.append((np.where(np.arange(len(orders)) == broken[0], order, orders), times))
    return None


def _earliest(rules: Rules, orders: Ints, times: Ints, clock: CheckClock) -> Ints | None:
    """The earliest times, by Bellman-Ford. None if a cycle demands more time than it allows."""
    rows = np.flatnonzero(orders)
    first, second = np.where(
        orders[rows] > 0, [rules.tail[rows], rules.head[rows]], [rules.head[rows], rules.tail[rows]]
    )
    before, after = np.concatenate([first, second]), np.concatenate([second, first])
    least = np.concatenate([rules.lower[rows], -rules.upper[rows]])
    for _ in range(len(np.unique(before)) + 1):
        clock.raise_if_expired()
        later = times.copy()
        np.maximum.at(later, after, times[before] + least)
        if (later == times).all():
            return times
        times = later
    return None

"""An order of stations in which neighbours stand together, so that a large heat map shows regions and not noise."""

import numpy as np

from takt.model.network import Floats, Ints

_MOST_ROUNDS = 8


def neighbouring_order(minutes: Floats) -> Ints:
    """A short tour by travel time: to the nearest station each time, and then with its crossings undone (2-opt)."""
    count, apart = len(minutes), np.fmin(minutes, minutes.T)
    apart = np.nan_to_num(apart, nan=2 * np.nanmax(apart, initial=1))
    tour, is_left = [int(apart.sum(axis=1).argmax())], np.ones(count, dtype=np.bool_)
    for _ in range(count - 1):
        is_left[tour[-1]] = False
        tour.append(int(np.where(is_left, apart[tour[-1]], np.inf).argmin()))
    # A last station at no distance from any leaves the end of the tour free.
    order, apart = np.array([*tour, count]), np.pad(apart, (0, 1))
    for _ in range(_MOST_ROUNDS):
        before = order.copy()
        for place in range(count - 2):
            one, onward, ends, beyond = order[place], order[place + 1], order[place + 2 : -1], order[place + 3 :]
            gain = apart[one, onward] + apart[ends, beyond] - apart[one, ends] - apart[onward, beyond]
            if gain.max() > 1e-9:
                stretch = slice(place + 1, place + 3 + int(gain.argmax()))
                order[stretch] = order[stretch][::-1].copy()
        if (order == before).all():
            break
    return order[:-1]

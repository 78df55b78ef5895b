"""The annealing move: remove trains that block each other, and put them back one by one at their cheapest times."""

import numpy as np

from takt.model.network import Ints
from takt.planning.aperiodic.annealing.retiming import load_neighbours, retime, seconds_missing, train_cost
from takt.planning.aperiodic.annealing.tables import MOST_MOVED, RetimingTables, RetimingWorkspace
from takt.solvers.jit import called_jit_part, inner_jit, widened


@called_jit_part
def _random_blocking_train(t: RetimingTables, w: RetimingWorkspace, train: int, margin: int) -> int:
    """A random one of the trains that come within so many seconds of this one, or -1."""
    chosen, seen = -1, 0
    for event in range(t.first[train], t.first[train + 1] - 1):
        for entry in range(t.entries[event], t.entries[event + 1]):
            if (
                w.present[t.entry_train[entry]]
                and seconds_missing(t, w, entry, w.times[event], w.times[event + 1]) >= -margin
            ):
                seen += 1
                chosen = t.entry_train[entry] if np.random.randint(seen) == 0 else chosen
        call = event // 2
        for stay in range(
            t.stays[call], t.stays[call + 1] if event % 2 == 0 and w.pieces[call] < w.pieces[call + 1] else 0
        ):
            other, lag = t.stay_call[stay], t.stay_lag[stay]
            apart = max(w.times[2 * other] + lag - w.times[event + 1], w.times[event] - w.times[2 * other + 1] - lag)
            if w.present[t.stay_train[stay]] and apart <= t.track_gap[call] + margin:
                seen += 1
                chosen = t.stay_train[stay] if np.random.randint(seen) == 0 else chosen
    return int(chosen)


@called_jit_part
def _remove_trains(
    t: RetimingTables, w: RetimingWorkspace, train: int, size: int, is_free: Ints, penalty: float
) -> tuple[int, float]:
    """Remove up to `size` trains, each blocking an earlier one. Returns their number, and what they cost."""
    count, cost = widened(0), 0.0
    for _ in range(2 * size):
        if train >= 0 and is_free[train] and count < size:
            load_neighbours(t, w, train, penalty)
            cost += train_cost(t, w, train, penalty)
            w.present[train], w.moved[count] = False, train
            count += 1
            for event in range(t.first[train], t.first[train + 1]):
                w.saved[event], w.saved_track[event // 2] = w.times[event], w.track[event // 2]
        if count == size:
            break
        source = w.moved[int(np.random.random() * count)]
        if source != train:
            load_neighbours(t, w, source, penalty)
        train = _random_blocking_train(t, w, source, int(200 * np.random.random() ** 3))
    return count, cost


@called_jit_part
def _reinsert_trains(t: RetimingTables, w: RetimingWorkspace, count: int, penalty: float) -> float:
    """Reinsert the trains in random order, then re-time all but the last once more. Returns what they cost.

    The first often aims at an offset from the draft, to leave room for the others.
    """
    cost, reach = 0.0, 300 * np.random.random() ** 2 * (count > 1 and np.random.random() < 0.5)
    for place in range(2 * count - 1):
        if place < count:
            pick = np.random.randint(place, count)
            w.moved[place], w.moved[pick] = w.moved[pick], w.moved[place]
        train = w.moved[place if place < count else 2 * count - 2 - place]
        load_neighbours(t, w, train, penalty)
        if place >= count:
            cost -= train_cost(t, w, train, penalty)
        retime(t, w, train, penalty, int(reach * (2 * np.random.random() - 1)) * (place == 0))
        w.present[train] = True
        cost += train_cost(t, w, train, penalty)
    return cost


@inner_jit
def anneal(
    t: RetimingTables,
    w: RetimingWorkspace,
    seeds: Ints,
    is_free: Ints,
    penalty: float,
    temperature: float,
    largest: int,
    seed: int,
) -> None:
    """One move at each of the `seeds`: take some trains out, put them back, and keep that by Metropolis's rule."""
    np.random.seed(seed)
    for train in seeds:
        count, before = _remove_trains(t, w, train, np.random.randint(min(largest, MOST_MOVED)) + 1, is_free, penalty)
        if _reinsert_trains(t, w, count, penalty) > before - temperature * np.log(1 - np.random.random()):
            for place in range(count):
                for event in range(t.first[w.moved[place]], t.first[w.moved[place] + 1]):
                    w.times[event], w.track[event // 2] = w.saved[event], w.saved_track[event // 2]

"""Which changes the conflicts of a network point to."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from takt.model.links import SPAN
from takt.model.measures.arc_places import ArcPlaces, Ends
from takt.model.network import Floats, Ints
from takt.model.railway.measures import ChangeKind
from takt.planning.periodic.measures.standing import Standing

# By kind and place, in whichever order its stations come.
Prospects = dict[tuple[ChangeKind, Ends], float]

# A conflict names a change if its arcs are among those that the change touches. Any lower prospect is only a guess.
NAMED = 0.01
# Against 1 for a track: a minute less often leaves the conflict standing, and a loop has many runs.
_MINUTE, _RUN, _STOP = 0.6, 0.4, 0.5
_GUESS, _LEAST_PRICE = 1e-3, 0.1


def prospects(
    standing: Standing, places: ArcPlaces, conflicts: Iterable[Ints], prices: Floats | None = None
) -> Prospects:
    """The more conflicts and the dearer, the higher. Lines that give way also point to where others hem them in.

    The `prices` of a retiming add what a minute of room would save at once.
    """
    arcs, costs = standing.network.arc_columns, standing.costs()
    paid = np.zeros(len(arcs)) if standing.times is None else costs.rate * costs.steps(standing.times)
    named, is_run = np.zeros(len(arcs)), arcs.of_type("run", "stop")
    prices = np.zeros(len(arcs)) if prices is None else prices * standing.network.steps_per_minute
    # A run gains by getting shorter, and a stop only if that saves more than the minute by which it then gives way.
    worth = np.select([arcs.of_type("run"), arcs.of_type("stop")], [-prices, prices - arcs.relax_cost], np.abs(prices))
    worth = np.where(worth > _LEAST_PRICE, worth, 0)
    for rows in conflicts:
        shares = np.where(is_run[rows], max(is_run[rows].sum(), 1), max((~is_run[rows]).sum(), 1)) ** -0.5
        named[rows] += (1 + np.sqrt(paid[rows].sum())) * shares
    found: defaultdict[tuple[ChangeKind, Ends], float] = defaultdict(float)
    guessed = _hemmed_in(standing, paid)

    def add(kind: ChangeKind, place: Ends, rows: Ints, weight: float) -> None:
        direct, guess = weight * float((named[rows] + worth[rows]).sum()), weight * float(guessed[rows].sum())
        found[kind, place] += (direct and max(direct, NAMED)) + _GUESS * guess / (1 + guess)

    for ends, rows in places.opposing.items():
        add("section_track", ends, rows, 1)
        add("run", ends, rows, _RUN)
    for ends, rows in places.following.items():
        add("section_track", ends, rows, 1)
        add("headway", ends, rows, _MINUTE)
    for ends, rows in places.runs.items():
        add("run", ends, rows, _RUN)
    for station, rows in places.stays.items():
        add("station_track", frozenset((station,)), rows, 1)
    for station, rows in places.stops.items():
        add("station_track", frozenset((station,)), rows, _STOP)
    return dict(found)


def _hemmed_in(standing: Standing, paid: Floats) -> Floats:
    """By arc that has no slack to spare, or may fill a station: what the wishes of its two lines pay."""
    arcs, costs = standing.network.arc_columns, standing.costs()
    if standing.times is None:
        return paid
    line = np.unique(standing.network.event_columns.line, return_inverse=True)[1]
    by_line = np.bincount(np.concatenate([line[arcs.tail], line[arcs.head]]), np.tile(paid, 2), line.max() + 1)
    slack = costs.slack(standing.times)
    is_tight = ((slack == 0) | (slack == costs.graph.links[:, SPAN])) & ~arcs.guarded & arcs.of_type("headway")
    weight = is_tight + 0.01 * arcs.of_type("run")
    if costs.graph.guards is not None:
        weight[costs.graph.clashing(standing.times, np.flatnonzero(arcs.guarded))] = 0.1
    return np.asarray(weight * (by_line[line[arcs.tail]] + by_line[line[arcs.head]]))

"""The part of a large network that a measure's search may move: some lines, with all others held to their times."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from takt.model.arc_types import RELAXABLE
from takt.model.links import SPAN
from takt.model.network import Ints, Network
from takt.model.pins import pinned
from takt.model.railway.measures import Changes
from takt.model.track_assignment import clashing_arcs
from takt.model.trainsets import line_of
from takt.planning.periodic.costs import Costs

# Against 1 for a minute that a line's wishes give way: to pass the measure, and to be just clear of a line that moves.
_PASSING, _IN_THE_WAY = 0.3, 0.2


class HeldPart(NamedTuple):
    """The `network` of the part, with its `start`. Its first events have these `rows` in the whole."""

    network: Network
    rows: Ints
    start: Ints

    def put_back(self, times: Ints, whole: Ints) -> Ints:
        whole = whole.copy()
        whole[self.rows] = times[: len(self.rows)]
        return whole


def lines_near(
    network: Network, costs: Costs, times: Ints, changes: Changes, events: int, rng: np.random.Generator
) -> frozenset[str]:
    """Lines with about so many `events`: some that pass the changes, and those that cost or hinder these most."""
    arcs, stations = network.arc_columns, np.array(network.event_columns.station)
    names, line = _lines(network)
    ends = np.column_stack([line[arcs.tail], line[arcs.head]])
    paid, slack = costs.rate * costs.steps(times), costs.slack(times)
    is_rigid = ~arcs.of_type(*RELAXABLE) & ~arcs.guarded & costs.graph.binding()
    is_tight = is_rigid & ((slack == 0) | (slack == costs.graph.links[:, SPAN]))
    ties = np.zeros((len(names), len(names)))
    np.add.at(ties, tuple(ends.T), np.sqrt(paid) + _IN_THE_WAY * is_tight / 4)
    ties, own = ties + ties.T, np.sqrt(np.bincount(ends.ravel(), paid.repeat(2), len(names)))
    passes = np.zeros(len(names), dtype=np.bool_)
    for change in changes:
        passes |= np.all(
            [np.bincount(line[stations == at], minlength=len(names)) > 0 for at in change.stations], axis=0
        )
    # A line that gives way nowhere still matters if it is in the way of one that does.
    merit = passes * (_PASSING + own + _IN_THE_WAY * (ties > 0) @ (own * passes)) * rng.uniform(0.5, 1.5, len(names))
    sizes, is_free = np.bincount(line), np.zeros(len(names), dtype=np.bool_)
    while not is_free.all() and (sizes[is_free].sum() < events or is_free.sum() < 2):
        is_free[chosen := np.where(is_free, -1, merit).argmax()] = True
        merit += ties[chosen] / is_free.sum() * rng.uniform(0.3, 1, len(names))
    return frozenset(names[number] for number in np.flatnonzero(is_free).tolist())


def held_part(network: Network, costs: Costs, times: Ints, lines: Collection[str]) -> HeldPart:
    """These `lines` may move, and so may any with an arc that the times break. All tracks near them may change."""
    arcs, events, stays = network.arc_columns, network.event_columns, network.occupation_columns
    names, line = _lines(network)
    broken = costs.graph.broken(costs.graph.with_tracks(times))
    moves = np.array([name in lines for name in names])
    moves[line[arcs.tail[broken]]] = moves[line[arcs.head[broken]]] = True
    is_free = moves[line]
    kept = is_free[arcs.tail] | is_free[arcs.head]
    if stays is not None:
        kept |= arcs.guarded & is_free[stays.last][arcs.guards].any(axis=1)
        place = np.unique([each.name for each in stays.place], return_inverse=True)[1][arcs.guards[:, 0]]
        kept |= clashing_arcs(network, times) & np.isin(place, place[kept & arcs.guarded])
    part = network.subnetwork(arcs.id[row] for row in np.flatnonzero(kept).tolist())
    rows = np.array([events.position[name] for name in part.event_columns.id], dtype=np.int64)
    part = pinned(part, np.flatnonzero(~is_free[rows]), times[rows])
    return HeldPart(part, rows, np.pad(times[rows], (0, len(part.events) - len(rows))))


def _lines(network: Network) -> tuple[Sequence[str], Ints]:
    """Their names, and by event the number of its line. Both directions are one, since they share their trains."""
    courses, course = np.unique(network.event_columns.line, return_inverse=True)
    names, line = np.unique([line_of(each) for each in courses.tolist()], return_inverse=True)
    return names.tolist(), line[course]

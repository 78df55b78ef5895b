"""The guards of a graph's links: what the search needs to know about choices of track.

A choice is a node after those of the events, and its "time" is the position of its track. A guarded link stands among
the links as one that always holds, so code that ignores guards sees a weaker problem and proves nothing false.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from takt.model.arc_types import TRACK
from takt.model.network import Ints, Mask, Network, arc_periods

# Each of these is a column for the link's tail, and the next is that for its head. From the end to the node LAST is
# the stay, which exceeds the least by `(t[LAST] - t[end] - LEAST) mod PERIOD`. On a section, LAST is the end itself.
# EVENT is the row that the end had in the network, and HOLD the steps for which it keeps the other end off the track.
CHOICE, LAST, LEAST, PERIOD, EVENT, HOLD = range(0, 12, 2)
# The link's real span, which is -1 if the two never share a track.
ROOM = 12
NODE_COLUMNS = slice(CHOICE, LAST + 2)
NO_CHOICE = -1


@dataclass(frozen=True, eq=False)
class Guards:
    """`table` has a row for each link, with NO_CHOICE if it is not guarded.

    `track_set` is by node: the row of `track_sets` that marks the tracks which a choice allows, or NO_CHOICE.
    """

    table: Ints
    track_set: Ints
    track_sets: Mask

    @cached_property
    def guarded(self) -> Mask:
        return np.asarray(self.table[:, CHOICE] != NO_CHOICE)

    @cached_property
    def choices(self) -> Ints:
        return np.flatnonzero(self.track_set != NO_CHOICE)

    def options(self, choice: int) -> list[int]:
        return self._tracks_of_sets[self.track_set[choice]]

    @cached_property
    def _tracks_of_sets(self) -> list[list[int]]:
        return [np.flatnonzero(allowed).tolist() for allowed in self.track_sets]

    def nodes_of(self, rows: Ints) -> Ints:
        """The choices and last events that these links depend on, with repetitions."""
        nodes = self.table[rows, NODE_COLUMNS].ravel()
        return nodes.compress(nodes != NO_CHOICE)

    def with_plain_links(self, count: int) -> "Guards":
        return replace(self, table=np.pad(self.table, ((0, count), (0, 0)), constant_values=NO_CHOICE))

    def part(self, rows: Ints, nodes: Ints) -> "Guards":
        """For these links, among these rising `nodes`."""
        table = self.table[rows]
        old = table[:, NODE_COLUMNS]
        table[:, NODE_COLUMNS] = np.where(old == NO_CHOICE, NO_CHOICE, nodes.searchsorted(old))
        return replace(self, table=table, track_set=self.track_set[nodes])


def guards_of(network: Network) -> Guards | None:
    arcs, stays, events = network.arc_columns, network.occupation_columns, network.event_columns
    if stays is None:
        return None
    rows, is_stay = np.flatnonzero(arcs.guarded), arcs.of_type(TRACK)[arcs.guarded, None]
    occupations, ends = arcs.guards[rows], np.column_stack([arcs.tail, arcs.head])[rows]
    modulus, room = arc_periods(network)[rows], (arcs.upper - arcs.lower)[rows]
    lower = arcs.lower[rows] % modulus
    hold = np.column_stack([lower, modulus - lower - room])
    table = np.full((len(arcs), ROOM + 1), NO_CHOICE, dtype=np.int64)
    table[rows] = np.column_stack(
        [
            len(events) + stays.choice_number[occupations],
            np.where(is_stay, stays.last[occupations], ends),
            np.where(is_stay, stays.least[occupations], 0),
            events.period[ends],
            ends,
            np.where((hold > 0).all(axis=1, keepdims=True), hold, 0),
            room,
        ]
    )
    sets: dict[tuple[int, ...], int] = {}
    of_choices = [sets.setdefault(stays.allowed[row], len(sets)) for row in stays.first_of_choice.tolist()]
    track_sets = np.zeros((len(sets), max(map(max, sets)) + 1), dtype=np.bool_)
    for allowed, number in sets.items():
        track_sets[number, list(allowed)] = True
    return Guards(table, np.concatenate([np.full(len(events), NO_CHOICE), of_choices]), track_sets)

"""Which arcs bind on which tracks. The model only proposes tracks: the arithmetic that judges them is here."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from takt.model.errors import TaktError
from takt.model.network import Ints, Mask, Network
from takt.model.track_assignment import assigned_tracks


@dataclass(frozen=True, eq=False)
class TrackRules:
    """`allowed` is by choice and track. The other arrays are by arc, and `rows` are the arcs' rows in the network.

    `choice`, `first`, `last` and `least` have a column for the tail's occupation and one for the head's. Where the
    length of a stay does not matter, `first` and `last` are that end of the arc, and `least` is 0.
    """

    network: Network
    rows: Ints
    guarded: Mask
    choice: Ints
    first: Ints
    last: Ints
    least: Ints
    allowed: Mask

    def of_rows(self, rows: Ints) -> "TrackRules":
        columns = ("rows", "guarded", "choice", "first", "last", "least")
        return replace(self, **{name: getattr(self, name)[rows] for name in columns})

    def extra_stays(self, times: Ints) -> Ints:
        """By arc, the steps by which each of its two trains stays longer than it must."""
        periods = self.network.event_columns.period[self.first]
        return np.asarray((times[..., self.last] - times[..., self.first] - self.least) % periods)

    def may_bind(self) -> Mask:
        shared = self.allowed[self.choice[:, 0]] & self.allowed[self.choice[:, 1]]
        return np.asarray(~self.guarded | shared.any(axis=1))

    def always_bind(self) -> Mask:
        """The plain arcs, and those whose trains have no way onto different tracks."""
        is_pinned = self.allowed[self.choice].any(axis=1).sum(axis=1) == 1
        return np.asarray(~self.guarded | is_pinned | (self.choice[:, 0] == self.choice[:, 1]))

    def options(self, choices: Iterable[int]) -> dict[int, frozenset[int]]:
        return {choice: frozenset(np.flatnonzero(self.allowed[choice]).tolist()) for choice in set(choices)}

    def binding(self, tracks: Ints) -> Mask:
        """The arcs that must hold on these tracks, which are by choice."""
        is_known = (tracks >= 0) & (tracks < self.allowed.shape[1])
        if not is_known.all() or not self.allowed[np.arange(len(tracks)), tracks].all():
            raise TaktError("internal error: a train was given a track that it may not take")
        return np.asarray(~self.guarded | (tracks[self.choice[:, 0]] == tracks[self.choice[:, 1]]))

    def proposed(self, times: Ints, among: Mask, given: Ints | None) -> Ints:
        counted = np.zeros(len(self.network.arcs), dtype=np.bool_)
        counted[self.rows[among]] = True
        return assigned_tracks(self.network, times, counted, given)


def track_rules_of(network: Network) -> TrackRules | None:
    if (stays := network.occupation_columns) is None:
        return None
    arcs = network.arc_columns
    occupations, is_stay = np.maximum(arcs.guards, 0), (arcs.guarded & arcs.of_type("track"))[:, None]
    ends = np.column_stack([arcs.tail, arcs.head])
    allowed = np.zeros((len(stays.first_of_choice), max(len(place.tracks) for place in stays.place)), dtype=np.bool_)
    for choice, row in enumerate(stays.first_of_choice.tolist()):
        allowed[choice, list(stays.allowed[row])] = True
    return TrackRules(
        network=network,
        rows=np.arange(len(arcs)),
        guarded=arcs.guarded,
        choice=stays.choice_number[occupations],
        first=np.where(is_stay, stays.first[occupations], ends),
        last=np.where(is_stay, stays.last[occupations], ends),
        least=np.where(is_stay, stays.least[occupations], 0),
        allowed=allowed,
    )

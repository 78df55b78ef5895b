"""Checking that the trains of a timetable find room on their tracks."""

from collections.abc import Iterator

import numpy as np

from takt.model.network import Ints, Mask, Network, OccupationColumns
from takt.model.track_choice import NO_TRACK
from takt.model.words import distinct
from takt.verify.clock import CheckClock
from takt.verify.crowds import crowds
from takt.verify.result import Violation
from takt.verify.stated_tracks import StatedTracks
from takt.verify.timetable import Rules
from takt.verify.track_formula import rival_groups
from takt.verify.track_words import TrackWords


class TrackCheck:
    """The guarded arcs under given `times`, on the tracks that are stated and on any others."""

    def __init__(self, network: Network, stays: OccupationColumns, times: Ints, given: object) -> None:
        self._network, self._stays, self._times = network, stays, times
        self.stated, self._words = StatedTracks(network, stays, given), TrackWords(network, stays, times)
        self._choices = stays.choice_number[np.maximum(network.arc_columns.guards, 0)]
        self._tracks = self.stated.tracks[self._choices]

    def are_apart(self) -> Mask:
        """The guarded arcs that do not bind, since their trains are stated to take different tracks."""
        is_stated = (self._tracks != NO_TRACK).all(axis=1)
        return np.asarray(self._network.arc_columns.guarded & is_stated & (self._tracks[:, 0] != self._tracks[:, 1]))

    def judged(self, rules: Rules, clashing: Mask, clock: CheckClock) -> tuple[Mask, list[Violation]]:
        """Of these `clashing` guarded arcs, those that are certain to bind, and the crowds that the others prove."""
        clashing = clashing & ~self.are_apart() & ~self.stated.is_faulty[self._choices].any(axis=1)
        is_certain = (self._tracks != NO_TRACK).all(axis=1) | (self._choices[:, 0] == self._choices[:, 1])
        return clashing & is_certain, list(self._crowds(rules, clashing & ~is_certain, clock))

    def on_track(self, row: int) -> str:
        """Where a guarded arc binds, such as "track 2 of Hub"."""
        place, track = self._stays.place[self._network.arc_columns.guards[row, 0]], self._tracks[row, 0]
        return f"{'one track' if track == NO_TRACK else f'track {place.tracks[track]}'} of {place.name}"

    def overlap(self, row: int) -> str:
        """What is wrong with two stays on one track."""
        return self._words.overlap(self._network.arc_columns.guards[row].tolist(), self.on_track(row))

    def _crowds(self, rules: Rules, clashing: Mask, clock: CheckClock) -> Iterator[Violation]:
        if rules.choices is None or not clashing.any():
            return
        # Where the proposed tracks hold, there is nothing to prove.
        proposed = rules.tracks(self._times, clashing, self.stated.tracks)
        doubtful = set(self._choices[rules.broken(self._times, clashing, proposed), 0].tolist())
        rows = np.flatnonzero(clashing & rules.choices.may_bind())
        for group in rival_groups(map(tuple, self._choices[rows].tolist())):
            if doubtful.isdisjoint(group):
                continue
            own, options = rows[np.isin(self._choices[rows, 0], group)], rules.choices.options(group)
            options |= {
                each: frozenset({int(proposed[each])}) for each in group if self.stated.tracks[each] != NO_TRACK
            }
            for crowd in crowds(list(map(tuple, self._choices[own].tolist())), options, clock):
                tracks = len(frozenset().union(*(options[choice] for choice in crowd)))
                yield self._overfull(own[np.isin(self._choices[own], list(crowd)).all(axis=1)], tracks)

    def _overfull(self, rows: Ints, tracks: int) -> Violation:
        arcs, events = self._network.arc_columns, self._network.event_columns
        members = np.unique(arcs.guards[rows]).tolist()
        source = f" [{source}]" if (source := self._network.arcs[arcs.id[rows[0]]].source) else ""
        return Violation(
            kind="overfull",
            message=f"{self._stays.place[members[0]].name} is overfull{source}: {self._words.crowd(members, tracks)}.",
            arcs=tuple(arcs.id[row] for row in rows.tolist()),
            events=tuple(distinct(events.id[self._stays.first[each]] for each in members)),
        )

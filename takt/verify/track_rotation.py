"""Model rotation for conflicts with choices of track: a train moves, or changes track, so that another arc breaks."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from takt.model.errors import TaktError
from takt.model.network import Ints, Mask
from takt.verify.clock import CheckClock
from takt.verify.timetable import Rules
from takt.verify.track_formula import rival_groups
from takt.verify.track_rules import TrackRules

# A finer clock is tried in strides.
_MOST_SHIFTS = 120


class TrackRotation:
    """`needed` marks the arcs without which the others were seen to have times and tracks."""

    def __init__(self, rules: Rules, choices: TrackRules, arcs: Mask, clock: CheckClock) -> None:
        self._rows, self._clock = np.flatnonzero(arcs), clock
        self._rules, self._choices = rules.of_rows(self._rows), choices.of_rows(self._rows)
        self.needed = np.zeros_like(arcs)
        links = np.column_stack([self._rules.tail, self._rules.head])
        along = ~self._choices.guarded & (2 * (self._rules.upper - self._rules.lower) < self._rules.modulus)
        stays = np.column_stack([self._choices.first.ravel(), self._choices.last.ravel()])
        # An event moves alone, with its stay, or with all that tight arcs tie to it.
        self._companies = [
            {event: group for group in rival_groups(map(tuple, pairs.tolist())) for event in group}
            for pairs in (stays, np.concatenate([stays, links[along]]))
        ]

    def learn_from(self, times: Ints) -> None:
        """Mark what this timetable and its rotations show. It is of use only if it breaks a single arc."""
        tracks = self._rules.tracks(times)
        if len(broken := np.flatnonzero(self._rules.broken(times, tracks=tracks))) != 1:
            return
        waiting = deque([(int(broken[0]), times, tracks)])
        self._confirm(*waiting[0])
        while waiting:
            for found in self._moves(*waiting.popleft()):
                self._confirm(*found)
                waiting.append(found)

    def _confirm(self, row: int, times: Ints, tracks: Ints) -> None:
        zero = self._rules.zero
        if np.flatnonzero(self._rules.broken(times, tracks=tracks)).tolist() != [row] or (zero >= 0 and times[zero]):
            raise TaktError("the checker found a timetable that breaks the wrong arc; this is a bug in takt")
        self.needed[self._rows[row]] = True

    def _moves(self, broken: int, times: Ints, tracks: Ints) -> Iterator[tuple[int, Ints, Ints]]:
        """Timetables near this one that break a single arc which is not yet known to be needed."""
        for side in (0, 1):
            event, choice = int(self._choices.first[broken, side]), int(self._choices.choice[broken, side])
            groups = dict.fromkeys([(event,), *(tuple(each[event]) for each in self._companies)])
            for group in groups:
                self._clock.raise_if_expired()
                yield from self._shifts(list(group), choice, broken, times, tracks)

    def _shifts(
        self, group: list[int], choice: int, broken: int, times: Ints, tracks: Ints
    ) -> Iterator[tuple[int, Ints, Ints]]:
        period = 1 if self._rules.zero in group else int(self._rules.periods[group].max())
        shifts = np.arange(0, period, -(-period // _MOST_SHIFTS))
        touched = np.flatnonzero(
            np.isin(self._rules.events, group).any(axis=0) | (self._choices.choice == choice).any(axis=1)
        )
        moved = np.tile(times, (len(shifts), 1))
        moved[:, group] = (times[group] + shifts[:, None]) % self._rules.periods[group]
        clashing = self._rules.of_rows(touched).clashing(moved)
        own = self._choices.of_rows(touched)
        for track in np.flatnonzero(own.allowed[choice]) if self._choices.guarded[broken] else [tracks[choice]]:
            changed = np.where(np.arange(len(tracks)) == choice, track, tracks)
            faults = clashing & own.binding(changed)
            for at in np.flatnonzero(faults.sum(axis=1) == 1).tolist():
                if not self.needed[self._rows[row := int(touched[faults[at].argmax()])]]:
                    yield row, moved[at].copy(), changed

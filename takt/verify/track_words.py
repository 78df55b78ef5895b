"""Words for trains that get in each other's way on the tracks of a station or a section."""

from collections.abc import Sequence
from math import lcm

import numpy as np

from takt.model.network import Ints, Mask, Network, OccupationColumns
from takt.model.nouns import named_event
from takt.model.words import counted, distinct, listed, minutes


def train_name(network: Network, event: str) -> str:
    return named_event(network, event).train or f"the train of event {event}"


def track_names(names: Sequence[str]) -> str:
    return f"track{'s' * (len(names) > 1)} {listed(names)}"


class TrackWords:
    """For these `times`. Its methods take rows of occupations."""

    def __init__(self, network: Network, stays: OccupationColumns, times: Ints) -> None:
        self._network, self._stays, self._times = network, stays, times
        self._periods = network.event_columns.period[stays.first]

    def overlap(self, pair: Sequence[int], track: str) -> str:
        """What is wrong with two stays on one `track`, such as "track 2 of Hub"."""
        if len(self._names(pair)) < 2 or (together := self._together(pair)) is None:
            return f"{listed(list(map(self._with_times, pair)))} cannot share {track}"
        when, are_present = together
        return f"{listed(self._names(pair))} {'are both on' if are_present else 'both need'} {track} {when}"

    def crowd(self, members: Sequence[int], tracks: int) -> str:
        """Why they have no room on the so many `tracks` that any of them may take."""
        place, names = self._stays.place[members[0]], self._names(members)
        if place.is_section or len(names) <= tracks or (together := self._together(members)) is None:
            fault = f"{listed(list(map(self._with_times, members)), len(members))} are too close to each other"
        else:
            when, are_present = together
            fault = f"{listed(names, len(names))} {'are there together' if are_present else 'each need a track'} {when}"
        if narrow := [each for each in members if len(self._stays.allowed[each]) < tracks]:
            pins = distinct(f"{self._names([each])[0]} may take only {self._allowed(each)}" for each in narrow)
            return f"{fault}, with {counted(tracks, 'track')} between them, and {listed(pins)}"
        if tracks < len(place.tracks):
            return f"{fault}, and they may take only {self._allowed(members[0])}"
        return f"{fault}, and it has {counted(tracks, 'track')}"

    def _together(self, members: Sequence[int]) -> tuple[str, bool] | None:
        """When all hold a track at once, if they ever do, and whether all are really there and none has just left."""
        gaps = self._stays.gap[members]
        held, present = self._all_there(members, gaps), self._all_there(members, np.ones_like(gaps))
        if not held.any():
            return None
        are_present = bool((present & held).any())
        steps = present if are_present else held
        if steps.all():
            return "all the time", are_present
        begin = end = int((steps & held).argmax())
        while steps[(begin - 1) % len(steps)]:
            begin -= 1
        while steps[(end + 1) % len(steps)]:
            end += 1
        if are_present:
            return f"{'from' if begin < end else 'at'} {self._span(begin % len(steps), end - begin)}", True
        span, gap = self._span(begin % len(steps), end + 1 - begin), self._minutes(int(gaps.max()))
        return f"from {span} (a track stays taken for {gap} min after a train leaves)", False

    def _all_there(self, members: Sequence[int], gaps: Ints) -> Mask:
        """By step, whether each of their choices has a train that has come, and has not been gone for its gap."""
        steps, there = np.arange(lcm(*self._periods[members].tolist())), dict[str, Mask]()
        for each, gap in zip(members, gaps.tolist(), strict=True):
            (begin, length), choice = self._stay(each), self._stays.choice[each]
            there[choice] = ((steps - begin) % self._periods[each] < length + gap) | there.get(choice, False)
        return np.asarray(np.all(list(there.values()), axis=0))

    def _stay(self, occupation: int) -> tuple[int, int]:
        """Its first step and its length."""
        begin, end = (int(self._times[events[occupation]]) for events in (self._stays.first, self._stays.last))
        least = int(self._stays.least[occupation])
        return begin, least + (end - begin - least) % int(self._periods[occupation])

    def _with_times(self, occupation: int) -> str:
        (begin, length), period = self._stay(occupation), int(self._periods[occupation])
        every = f" every {self._minutes(period)} min" * (period < self._network.period)
        return f"{self._names([occupation])[0]} {'from' if length else 'at'} {self._span(begin, length)}{every}"

    def _span(self, begin: int, length: int) -> str:
        end = f" to {self._minutes((begin + length) % self._network.period)}" * bool(length)
        return f"minute {self._minutes(begin)}{end}"

    def _minutes(self, steps: int) -> str:
        return minutes(steps, self._network.steps_per_minute)

    def _names(self, members: Sequence[int]) -> list[str]:
        """One for each choice, since coupled portions are one train."""
        firsts: dict[str, int] = {}
        for each in members:
            firsts.setdefault(self._stays.choice[each], int(self._stays.first[each]))
        return [train_name(self._network, self._network.event_columns.id[event]) for event in firsts.values()]

    def _allowed(self, occupation: int) -> str:
        return track_names([self._stays.place[occupation].tracks[track] for track in self._stays.allowed[occupation]])

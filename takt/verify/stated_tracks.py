"""Checking the tracks that a timetable names, apart from its times."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from takt.model.network import Ints, Mask, Network, OccupationColumns
from takt.model.nouns import named_event
from takt.model.track_choice import NO_TRACK, TimesWithTracks
from takt.model.words import distinct, listed
from takt.verify.result import Violation
from takt.verify.track_words import track_names, train_name

_NAMED_IN_A_MESSAGE = 6


class StatedTracks:
    """By choice, `tracks` has the position of the stated track or NO_TRACK, and `is_faulty` marks those with `faults`.

    A timetable that names no platform at all leaves them to be chosen, and likewise the tracks of sections.
    """

    def __init__(self, network: Network, stays: OccupationColumns, given: object) -> None:
        self._network, self._stays = network, stays
        self.tracks: Ints = np.full(len(stays.first_of_choice), NO_TRACK, dtype=np.int64)
        self.is_faulty: Mask = np.zeros(len(self.tracks), dtype=np.bool_)
        self.faults: list[Violation] = []
        if isinstance(given, TimesWithTracks):
            for is_section, names in ((False, given.platforms), (True, given.section_tracks)):
                if named := {str(event): str(track) for event, track in names.items() if track not in (None, "")}:
                    self.faults += self._read(named, is_section)

    def _read(self, names: Mapping[str, str], is_section: bool) -> Iterator[Violation]:
        events, stays, noun = self._network.event_columns, self._stays, "section track" if is_section else "platform"
        members: defaultdict[int, list[str]] = defaultdict(list)
        for row, choice in enumerate(stays.choice_number.tolist()):
            if stays.place[row].is_section == is_section:
                ends = [stays.first[row]] if is_section else [stays.first[row], stays.last[row]]
                members[choice] += [events.id[end] for end in ends]
        for choice, own in members.items():
            if stated := [event for event in distinct(own) if event in names]:
                yield from self._choose(choice, {event: names[event] for event in stated})
            self.is_faulty[choice] |= len(stated) < len(distinct(own))
        faults = {
            f"There is no {noun} for": distinct(
                event for own in members.values() for event in own if event not in names
            ),
            f"There is a {noun} for what the network does not have:": [e for e in names if e not in events.position],
        }
        for fault, ids in faults.items():
            if ids:
                message = f"{fault} {listed(list(map(self._event, ids)), _NAMED_IN_A_MESSAGE)}."
                yield Violation(kind="track", message=message, events=tuple(ids))

    def _choose(self, choice: int, names: Mapping[str, str]) -> Iterator[Violation]:
        row, tracks = self._stays.first_of_choice[choice], distinct(names.values())
        place, trains = self._stays.place[row], listed(distinct(train_name(self._network, event) for event in names))
        allowed = [place.tracks[track] for track in self._stays.allowed[row]]
        if unknown := [track for track in tracks if track not in place.tracks]:
            message = f"{place.name} has no track '{unknown[0]}' for {trains}, only {track_names(place.tracks)}."
        elif len(tracks) > 1:
            uses = listed([f"{self._event(event)} is on track {track}" for event, track in names.items()])
            message = f"A train must keep its track in {place.name}, but {uses}."
        elif tracks[0] not in allowed:
            message = f"{trains} may take only {track_names(allowed)} of {place.name}, not track {tracks[0]}."
        else:
            self.tracks[choice] = place.tracks.index(tracks[0])
            return
        self.is_faulty[choice] = True
        yield Violation(kind="track", message=message, events=tuple(names))

    def _event(self, name: str) -> str:
        if name not in self._network.events or not (event := named_event(self._network, name)).line:
            return f"event {name}"
        return " ".join(filter(None, (event.train, event.kind, event.station)))

"""The best timetable of an extraction, and the arcs that it leaves open: those it breaks outside the conflicts."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np

from takt.model.earlier_times import own_shift
from takt.model.network import Ints, Mask, Network, plain_times
from takt.model.results.extraction import ExtractionRecord
from takt.model.track_choice import NO_TRACK, named_tracks, stated_tracks
from takt.verify.timetable import Rules, relaxable_arcs, rules_of, unresolvable_rules, verified_timetable


class Candidate:
    """A whole timetable of a network, with its `times` by event row. `stated` are the tracks that it came with."""

    def __init__(self, network: Network, times: Ints, stated: Ints | None = None) -> None:
        self._network, self.stated = network, stated
        self.times = times % network.event_columns.period
        self._tracks: dict[bytes | None, Ints] = {}

    @classmethod
    def of(cls, network: Network, timetable: Mapping[str, int]) -> Self:
        times = np.array([timetable[event] for event in network.event_columns.id], dtype=np.int64)
        stated = stated_tracks(network, timetable)
        return cls(network, times, stated if (stated != NO_TRACK).any() else None)

    @cached_property
    def timetable(self) -> dict[str, int]:
        """With tracks that suit all arcs, as far as any do."""
        if self._network.occupation_columns is None:
            return dict(zip(self._network.event_columns.id, plain_times(self.times).tolist(), strict=True))
        return self.on(self.tracks(rules_of(self._network, None)))

    def tracks(self, rules: Rules, among: Mask | None = None) -> Ints:
        """The stated ones, unless others break fewer of the arcs `among` these. No threshold changes that."""
        if (key := None if among is None else np.packbits(among).tobytes()) not in self._tracks:
            self._tracks[key] = self._best_tracks(rules, among)
        return self._tracks[key]

    def _best_tracks(self, rules: Rules, among: Mask | None) -> Ints:
        if self.stated is None:
            return rules.tracks(self.times, among)
        proposals = (rules.tracks(self.times, among, given) for given in (self.stated, None))
        return min(proposals, key=lambda tracks: int(rules.broken(self.times, among, tracks).sum()))

    def on(self, tracks: Ints) -> dict[str, int]:
        if self._network.occupation_columns is None:
            return self.timetable
        times = dict(zip(self._network.event_columns.id, plain_times(self.times).tolist(), strict=True))
        return named_tracks(self._network, times, tracks)


class OpenArcs:
    """Judges timetables by the arcs that an extraction has left, with the checker's arithmetic and not the search's."""

    def __init__(self, network: Network, extraction: ExtractionRecord) -> None:
        self._network = network
        self._rules, self._rigid = rules_of(network, extraction.thresholds), ~relaxable_arcs(network)
        self._left = np.ones_like(self._rigid)
        if extraction.status == "unresolvable":
            self._rules, self._left = unresolvable_rules(network, self._rules)
        position = network.arc_columns.position
        self._left[[position[arc] for conflict in extraction.conflicts for arc in conflict.arcs]] = False

    def under(self, times: Ints) -> Mask:
        return self._rules.broken(times, self._left)

    def verified(self, witness: Ints) -> dict[str, int]:
        """The witness by event id. It is an internal error if it leaves an arc open."""
        return verified_timetable(self._network, witness, self.under(witness), self._left)

    def judged(self, candidate: Candidate) -> tuple[dict[str, int], Mask]:
        """Its timetable with tracks for the arcs that are left, and the arcs that are open on those tracks."""
        tracks, broken = self._tracks_and_open_arcs(candidate)
        return candidate.on(tracks), broken

    def _tracks_and_open_arcs(self, candidate: Candidate) -> tuple[Ints, Mask]:
        tracks = candidate.tracks(self._rules, self._left)
        return tracks, self._rules.broken(candidate.times, self._left, tracks)

    def best(self, candidates: Iterable[Candidate]) -> Candidate | None:
        """The first with the fewest open arcs and, among those, the fewest that cannot be relaxed."""

        def counts(candidate: Candidate) -> tuple[int, int]:
            _, broken = self._tracks_and_open_arcs(candidate)
            return int(broken.sum()), int(broken[self._rigid].sum())

        return min(candidates, key=counts, default=None)


def with_best_timetable(
    extraction: ExtractionRecord, network: Network, candidates: Iterable[Candidate]
) -> ExtractionRecord:
    """The extraction with the best of its own timetable and these. One that leaves no arc open completes it."""
    if extraction.complete:
        return extraction
    judge = OpenArcs(network, extraction)
    own = [] if extraction.timetable is None else [Candidate.of(network, extraction.timetable)]
    if (best := judge.best([*own, *candidates])) is None:
        return extraction
    timetable, broken = judge.judged(best)
    open_arcs = tuple(network.arc_columns.id[row] for row in np.flatnonzero(broken).tolist())
    result = replace(extraction, timetable=timetable, open_arcs=open_arcs, broken_arcs=len(open_arcs))
    result = replace(result, shift=own_shift(network, timetable))
    if open_arcs or extraction.remainder_conflict is not None:
        return replace(result, _network=network)
    status = result.status if result.conflicts else "feasible"
    return replace(result, status=status, complete=True, witness=timetable, _network=None)

"""A precedence graph while it is being made."""

from collections.abc import Mapping
from math import lcm

import numpy as np

from takt.model.errors import InputError
from takt.model.network import Network
from takt.model.precedences import PrecedenceGraph, UsedTrack, Wait

MAX_PRECEDENCES = 3_000_000
# A second and a hundredth of a minute are both whole.
_LEAST_TICKS_PER_MINUTE = 300


class PrecedenceCollector:
    """`times` and `every` are by event, in ticks. A `step` of the network and a `second` last so many ticks."""

    def __init__(self, network: Network, timetable: Mapping[str, int]) -> None:
        events, self.network = network.event_columns, network
        self._ticks_per_minute = lcm(_LEAST_TICKS_PER_MINUTE, network.steps_per_minute)
        self.step, self.second = self._ticks_per_minute // network.steps_per_minute, self._ticks_per_minute // 60
        self.period = network.period * self.step
        self.steps = np.array([timetable[name] for name in events.id], dtype=np.int64) % events.period
        self.times: list[int] = (self.steps * self.step).tolist()
        self.every: list[int] = (events.period * self.step).tolist()
        self._trains = network.period // events.period
        self._require_room(int(self._trains.sum()))
        self._first_node = self._trains.cumsum() - self._trains
        self._rows: list[tuple[int, ...]] = []
        self._tracks: dict[UsedTrack | None, int] = {None: -1}

    def add(
        self,
        kind: Wait,
        tail: int,
        head: int,
        least: int,
        planned: int,
        track: UsedTrack | None = None,
        *,
        at: int | None = None,
        every: int | None = None,
    ) -> None:
        """A precedence between two events, for each two of their trains that are `planned` apart.

        With `at`, it is only for the tail's train at that time, and those `every` so many ticks later.
        """
        if at is None:
            at, every = self.times[tail], lcm(self.every[tail], self.every[head])
            while (at + planned - self.times[head]) % self.every[head] and at < every:
                at += self.every[tail]
        place = self._tracks.setdefault(track, len(self._tracks) - 1)
        self._rows.append((kind, tail, head, least, planned, place, at, every or self.period))
        self._require_room(len(self._rows))

    def graph(self) -> PrecedenceGraph:
        table = np.array(self._rows, dtype=np.int64).reshape(-1, 8)
        counts = self.period // table[:, -1]
        self._require_room(int(counts.sum()))
        kind, tail, head, least, planned, track, at, every = np.repeat(table, counts, axis=0).T
        at = at + every * (np.arange(len(at)) - np.repeat(counts.cumsum() - counts, counts))
        event, repeats = np.repeat(np.arange(len(self.times)), self._trains), np.array(self.every, dtype=np.int64)
        return PrecedenceGraph(
            network=self.network,
            ticks_per_minute=self._ticks_per_minute,
            period=self.period,
            event=event,
            time=self.steps[event] * self.step + repeats[event] * (np.arange(len(event)) - self._first_node[event]),
            tail=self._first_node[tail] + at % self.period // repeats[tail],
            head=self._first_node[head] + (at + planned) % self.period // repeats[head],
            least=least,
            planned=planned,
            kind=kind,
            track=track,
            tracks=[each for each in self._tracks if each],
        )

    def _require_room(self, count: int) -> None:
        if count > MAX_PRECEDENCES:
            raise InputError(f"the trains of one period are past the limit of {MAX_PRECEDENCES:,} precedences")

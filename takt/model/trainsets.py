"""Trainsets. A train that runs, stops and turns until it is back where it began takes a whole number of periods,
and in each of them another must set out: that number is the trainsets of its circulation.
"""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from takt.model.arc_types import ALONG_LINE
from takt.model.network import CHOICE_OF_TRAIN, Floats, Ints, Network

_DIRECTION_AND_RUN = re.compile(r"(?<=.)[<>][0-9]*\Z", re.DOTALL)


@dataclass(frozen=True, eq=False)
class Circulation:
    """The rows of the `arcs` that one train follows round, every `period` steps.

    Its `fleet` is its line, or the lines that share vehicles with it, as in `S1 + S2`.
    """

    fleet: str
    arcs: Ints
    period: int


@dataclass(frozen=True, eq=False)
class Circulations:
    """`uncounted` gives the reason for each fleet that has turnarounds, but no clear way round for all its trains."""

    network: Network
    closed: tuple[Circulation, ...]
    uncounted: dict[str, str]

    def count(self, times: Ints) -> dict[str, int]:
        """The trainsets of each fleet, for times by event row. An arc may last longer than its upper bound."""
        arcs, counts = self.network.arc_columns, dict.fromkeys((one.fleet for one in self.closed), 0)
        for one in self.closed:
            lower = arcs.lower[one.arcs]
            slack = (times[arcs.head[one.arcs]] - times[arcs.tail[one.arcs]] - lower) % one.period
            counts[one.fleet] += int((lower + slack).sum()) // one.period
        return counts

    def rates(self) -> Floats:
        """By arc, the trainsets that a step of it adds. Their number is the sum of rate times duration."""
        rates = np.zeros(len(self.network.arcs))
        for one in self.closed:
            rates[one.arcs] = 1 / one.period
        return rates


def line_of(run: str) -> str:
    """`8>2` is the second forward run of line `8`."""
    return _DIRECTION_AND_RUN.sub("", run)


def trainsets(network: Network, times: Ints | Mapping[str, int]) -> dict[str, int] | None:
    """The trainsets of each fleet that can be counted, or None if the network has no turnarounds."""
    if not network.arc_columns.of_type("turnaround").any():
        return None
    if isinstance(times, Mapping):
        times = np.array([times[event] for event in network.events], dtype=np.int64)
    return circulations(network).count(times)


def circulations(network: Network) -> Circulations:
    """The closed rounds of runs, stops and turnarounds. A fleet is counted whole or not at all."""
    network = _with_frequencies(network)
    arcs = network.arc_columns
    turns = arcs.of_type("turnaround")
    if not turns.any():
        return Circulations(network, (), {})
    lines = list(map(line_of, network.event_columns.line))
    closed: list[Circulation] = []
    uncounted: dict[str, str] = {}
    for rows in _fleets(network, lines):
        if not turns[rows].any():
            continue
        events = np.union1d(arcs.tail[rows], arcs.head[rows]).tolist()
        names = dict.fromkeys(lines[event] for event in events if lines[event])
        fleet = " + ".join(names) or f"train of {network.event_columns.id[events[0]]}"
        rounds = _rounds(network, rows, fleet)
        if isinstance(rounds, str):
            uncounted[fleet] = rounds
        else:
            closed += rounds
    return Circulations(network, tuple(closed), uncounted)


def _with_frequencies(network: Network) -> Network:
    """In what `takt build` writes, an event stands for a train `every` so many steps, and may turn into any of them."""
    arcs, events = network.arc_columns, network.event_columns
    if "every" not in events.extra:
        return network
    stated = np.array([int(text) if text.isdecimal() and len(text) < 9 else 0 for text in events.extra["every"]])
    periods = np.where((stated > 0) & (events.period % np.maximum(stated, 1) == 0), stated, events.period)
    is_choice = np.array(
        [rule == CHOICE_OF_TRAIN for rule in arcs.extra.get("rule", ("",) * len(arcs))], dtype=np.bool_
    )
    real = np.arange(len(events))
    real[arcs.tail[is_choice]] = arcs.head[is_choice]
    return replace(
        network, event_columns=replace(events, period=periods), arc_columns=replace(arcs, head=real[arcs.head])
    )


def _fleets(network: Network, lines: list[str]) -> list[list[int]]:
    """The arcs that trains follow, in sets that share neither an event nor a line."""
    # Only here, since it is slow to import and most networks have no turnarounds.
    from networkx.utils import UnionFind

    arcs = network.arc_columns
    rows = np.flatnonzero(arcs.of_type(*ALONG_LINE, "turnaround")).tolist()
    owners = [line or event for event, line in enumerate(lines)]
    joined = UnionFind()
    for row in rows:
        joined.union(owners[arcs.tail[row]], owners[arcs.head[row]])
    fleets = defaultdict(list)
    for row in rows:
        fleets[joined[owners[arcs.tail[row]]]].append(row)
    return list(fleets.values())


def _rounds(network: Network, rows: list[int], fleet: str) -> list[Circulation] | str:
    """A fleet's circulations, or why they cannot be told."""
    arcs, events = network.arc_columns, network.event_columns
    leaving: dict[int, int] = {}
    reached_from: dict[int, int] = {}
    for row in rows:
        tail, head = int(arcs.tail[row]), int(arcs.head[row])
        other = leaving.setdefault(tail, row)
        if arcs.head[other] != head:
            return f"a train can go on from event '{events.id[tail]}' in several ways"
        if reached_from.setdefault(head, tail) != tail:
            return f"a train can reach event '{events.id[head]}' in several ways"
        if events.period[tail] != events.period[head]:
            return f"arc '{arcs.id[row]}' joins events of different periods"
        # Parallel arcs describe one movement, which lasts as long as the slowest demands.
        if arcs.lower[row] > arcs.lower[other]:
            leaving[tail] = row
    for event in reached_from:
        if event not in leaving:
            return f"no run, stop or turnaround leaves event '{events.id[event]}'"
    for row in leaving.values():
        if arcs.lower[row] < 0:
            return f"arc '{arcs.id[row]}' has a negative lower bound, so its duration is unknown"
    rounds = []
    while leaving:
        event, followed = next(iter(leaving)), []
        while event in leaving:
            followed.append(leaving.pop(event))
            event = int(arcs.head[followed[-1]])
        rounds.append(Circulation(fleet, np.array(followed, dtype=np.int64), int(events.period[event])))
    return rounds

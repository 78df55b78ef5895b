"""The gaps between trains in a bare network: a headway arc asks for its lower bound one way, and for the period less
its upper bound the other."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from takt.model.network import NO_ROOM, OWN_TRACK, Mask, Network, arc_periods
from takt.model.precedences import UsedTrack, Wait
from takt.planning.stability.collector import PrecedenceCollector
from takt.planning.stability.movements import SectionRun


def add_headway_arcs(
    collector: PrecedenceCollector,
    written: Network,
    binding: Mask,
    runs: Sequence[SectionRun],
    chosen: Mapping[int, str],
) -> None:
    """The `written` network may have one period for events to which the collector's gives their lines' own."""
    network, steps = collector.network, collector.steps
    arcs, periods = network.arc_columns, arc_periods(network)
    lower, upper = arcs.lower, arcs.upper - (arc_periods(written) - periods)
    # Bounds say the same a period later. The gaps are those nearest to nothing.
    shift = (lower + upper) // (2 * periods) * periods
    lower, upper = lower - shift, upper - shift
    apart = steps[arcs.head] - steps[arcs.tail]
    lasts = lower + (apart - lower) % periods
    # Trains that are too close stay in the order that they have.
    lasts = np.where(lasts > upper, apart % periods, lasts)
    rules = np.array(arcs.extra.get("rule", ("",) * len(arcs)), dtype=object)
    rows = arcs.of_type("headway") & binding & (rules != OWN_TRACK) & (rules != NO_ROOM)
    ticks = (collector.step * each for each in (lower, upper, lasts, periods))
    table = np.unique(np.stack([arcs.tail, arcs.head, *ticks], axis=1)[rows], axis=0)
    places = _SharedRuns(network, runs, chosen)
    for tail, head, least, most, planned, period in table.tolist():
        kind, track = places.of(tail, head)
        _add_next(collector, kind, tail, head, least, planned, track)
        _add_next(collector, kind, head, tail, period - most, period - planned, track)
    for event in np.unique(table[:, :2]).tolist():
        if (every := collector.every[event]) < collector.period:
            collector.add(Wait.ORDER, event, event, 0, every)


def _add_next(
    collector: PrecedenceCollector, kind: Wait, tail: int, head: int, least: int, nearest: int, track: UsedTrack | None
) -> None:
    """From each train of the tail to the next one of the head. The closest two of them are `nearest` apart."""
    for at in range(collector.times[tail], collector.period, collector.every[tail]):
        planned = nearest + (collector.times[head] - at - nearest) % collector.every[head]
        collector.add(kind, tail, head, least, planned, track, at=at)


class _SharedRuns:
    """A headway arc is on a section if both its events belong to runs between the same two stations."""

    def __init__(self, network: Network, runs: Sequence[SectionRun], chosen: Mapping[int, str]) -> None:
        stations = network.event_columns.station
        self._ways: defaultdict[int, list[tuple[str, str, str]]] = defaultdict(list)
        for run in runs:
            if (start := stations[run.entry]) and (end := stations[run.exit]) and start != end:
                for event in run.passes:
                    self._ways[event].append((start, end, chosen.get(run.entry, "")))

    def of(self, tail: int, head: int) -> tuple[Wait, UsedTrack | None]:
        for start, end, track in self._ways[tail]:
            for other in self._ways[head]:
                if {start, end} == set(other[:2]):
                    kind = Wait.HEADWAY if start == other[0] else Wait.SINGLE_TRACK
                    return kind, UsedTrack(tuple(sorted((start, end))), track)
        return Wait.HEADWAY, None

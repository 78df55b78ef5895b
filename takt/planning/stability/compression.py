"""The occupation of each section's tracks, as in UIC 406: its trains are pushed together in their order, with the
running times of the timetable, until the last is followed by the first of the next period."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import networkx as nx
import numpy as np

from takt.model.precedences import PrecedenceGraph, UsedTrack
from takt.planning.stability.cycle_time import TimedLink, greatest_ratio
from takt.planning.stability.movements import SectionRun


class CompressedTrack(NamedTuple):
    """The trains that enter with these nodes need so many `ticks` a period; None if they are in no order."""

    track: UsedTrack
    entries: Sequence[int]
    ticks: Fraction | None


def compressed_tracks(graph: PrecedenceGraph, runs: Sequence[SectionRun]) -> Iterator[CompressedTrack]:
    """A bare network names no tracks, so trains that its headways tie together count as one track's."""
    stations, event, time = graph.network.event_columns.station, graph.event.tolist(), graph.time.tolist()
    first_node = graph.event.searchsorted(np.arange(len(stations) + 1)).tolist()
    on_run = {
        (row, frozenset((stations[run.entry], stations[run.exit]))): (run.entry, since)
        for run in runs
        for row, since in run.passes.items()
    }

    def entry_of(node: int, ends: frozenset[str]) -> tuple[int, int]:
        """The node at which its train has entered, and how long before."""
        entry, since = on_run[event[node], ends]
        trains = first_node[entry + 1] - first_node[entry]
        return first_node[entry] + (time[node] - since) % graph.period * trains // graph.period, since

    sections = {at: frozenset(each.stations) for at, each in enumerate(graph.tracks) if len(each.stations) == 2}
    rows, links = np.isin(graph.track, list(sections)), defaultdict[int, list[TimedLink]](list)
    columns = (each[rows].tolist() for each in (graph.track, graph.tail, graph.head, graph.least, graph.planned))
    for track, tail, head, least, planned in zip(*columns, strict=True):
        (leader, before), (follower, after) = entry_of(tail, sections[track]), entry_of(head, sections[track])
        periods = (time[leader] + before + planned - after - time[follower]) // graph.period
        links[track].append(TimedLink(leader, follower, before + least - after, periods))
    for track, own in links.items():
        for group in nx.connected_components(nx.Graph(link[:2] for link in own)):
            number = {node: at for at, node in enumerate(sorted(group, key=lambda node: (time[node], node)))}
            tied = [TimedLink(number[one], number[other], *rest) for one, other, *rest in own if one in number]
            yield CompressedTrack(graph.tracks[track], list(number), greatest_ratio(range(len(number)), tied).period)

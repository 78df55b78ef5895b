"""From a network and its timetable to the precedences. Wishes that hold no train up, such as slots, make none."""

from collections.abc import Mapping

import numpy as np

from takt.model.network import Network
from takt.model.precedences import PrecedenceGraph
from takt.model.railway.model import railway_of
from takt.model.track_assignment import assigned_tracks
from takt.model.track_choice import stated_tracks
from takt.model.trainsets import with_frequencies
from takt.planning.stability.collector import PrecedenceCollector
from takt.planning.stability.headway_arcs import add_headway_arcs
from takt.planning.stability.movements import SectionRun, movements_of, section_runs
from takt.planning.stability.sections import SectionGaps
from takt.planning.stability.stations import add_station_gaps


def precedence_graph(
    written: Network, timetable: Mapping[str, int], supplement: float = 0
) -> tuple[PrecedenceGraph, list[SectionRun]]:
    """Trains keep the tracks that the timetable names. One that has none takes that on which it is least in the way.

    The least running times are taken to include this `supplement`, as a share of what is left without it.
    """
    network = with_frequencies(written)
    collector, arcs = PrecedenceCollector(network, timetable), network.arc_columns
    movements = movements_of(collector, timetable, supplement)
    for movement in movements:
        collector.add(*movement)
    runs, binding, chosen = section_runs(collector, movements), np.ones(len(arcs), dtype=np.bool_), {}
    if (rows := network.occupation_columns) is not None:
        tracks = assigned_tracks(network, collector.steps, None, stated_tracks(network, timetable))[rows.choice_number]
        binding = ~arcs.guarded | (tracks[arcs.guards[:, 0]] == tracks[arcs.guards[:, 1]])
        taken = zip(rows.first.tolist(), rows.place, tracks.tolist(), strict=True)
        chosen = {entry: place.tracks[track] for entry, place, track in taken if place.is_section}
        add_station_gaps(collector, rows, tracks, binding, movements)
    if railway := railway_of(network):
        SectionGaps(collector, railway, movements).add(runs, chosen)
    else:
        add_headway_arcs(collector, written, binding, runs, chosen)
    return collector.graph(), runs

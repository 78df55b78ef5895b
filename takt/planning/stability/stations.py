"""The gaps between trains that take the same track of a station, one after the other."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from takt.model.arc_types import TRACK
from takt.model.network import Ints, Mask, OccupationColumns, arc_periods
from takt.model.precedences import UsedTrack, Wait
from takt.model.railway.model import railway_of
from takt.model.track_assignment import stays
from takt.planning.stability.collector import PrecedenceCollector
from takt.planning.stability.movements import TimedMovement


def add_station_gaps(
    collector: PrecedenceCollector,
    rows: OccupationColumns,
    tracks: Ints,
    binding: Mask,
    movements: Sequence[TimedMovement],
) -> None:
    """`tracks` are by occupation. A train waits for each one before it, unless that follows from one between them."""
    times, every, firsts, lasts = collector.times, collector.every, rows.first.tolist(), rows.last.tolist()
    # The occupation would take a stop that is too short for one that lasts a whole period.
    planned = {(each.tail, each.head): each.planned for each in movements if each.kind != Wait.CONNECTION}
    durations = (stays(collector.network, collector.steps) * collector.step).tolist()
    gaps = _gaps(collector, rows, binding)
    for row, followers in gaps.items():
        first, last, place = firsts[row], lasts[row], rows.place[row]
        stay, track = planned.get((first, last), durations[row]), UsedTrack((place.name,), place.tracks[tracks[row]])
        if first != last and (first, last) not in planned:
            collector.add(Wait.STOP, first, last, int(rows.least[row]) * collector.step, stay)
        for arrives in range(times[first], collector.period, every[first]):
            coming = []
            for other in followers:
                apart = (times[firsts[other]] - arrives) % every[firsts[other]]
                # Of two that arrive together, the one that is listed first goes first.
                coming.append((apart or every[firsts[other]] * (other <= row), other))
            before: list[tuple[int, int]] = []
            for apart, other in sorted(coming):
                gap = followers[other]
                if not any(
                    since < apart and followers[each] + gaps[each].get(other, -np.inf) >= gap for since, each in before
                ):
                    collector.add(Wait.STATION_TRACK, last, firsts[other], gap, apart - stay, track, at=arrives + stay)
                before += [(apart, other)] * (apart > 0)


def _gaps(collector: PrecedenceCollector, rows: OccupationColumns, binding: Mask) -> dict[int, dict[int, int]]:
    """By two occupations of one track, the ticks from the end of the first to the beginning of the second."""
    network, gaps = collector.network, defaultdict[int, dict[int, int]](dict)
    arcs, railway, own = network.arc_columns, railway_of(network), rows.gap.tolist()

    def keep(one: int, other: int, steps: int) -> None:
        ticks = steps * collector.step
        if railway:
            ticks = min(ticks, railway.infrastructure.stations[rows.place[one].name].track_gap * collector.second)
        gaps[one][other] = max(ticks, gaps[one].get(other, ticks))

    for row, place in enumerate(rows.place):
        if not place.is_section:
            keep(row, row, own[row])
    tails, heads = arcs.guards.T
    behind = arcs.lower - rows.least[tails]
    # The upper bound of an empty range says nothing of the gap.
    ahead = np.where(arcs.upper < arcs.lower, rows.gap[heads], arc_periods(network) - arcs.upper - rows.least[heads])
    for one, other, *both in np.stack([tails, heads, behind, ahead], axis=1)[binding & arcs.of_type(TRACK)].tolist():
        keep(one, other, both[0])
        keep(other, one, both[1])
    return gaps

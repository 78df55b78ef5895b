"""The rows of a rolled-out plan that hold one vehicle's trains together, and keep them out of each other's way."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations, pairwise

from takt.model.handovers import COUPLING_RULES, TURNAROUND
from takt.model.railway.held_tracks import holds_track
from takt.model.railway.service import Service
from takt.model.railway.stays import links_past_absent_trains
from takt.model.railway.trains import TrainRun
from takt.model.railway.workings import TimedHandover, TrainLink

Row = Mapping[str, object]


def transfer_rows(service: Service, links: Sequence[TrainLink]) -> Iterator[Row]:
    """Where passengers stay on board or the vehicle keeps its track, the second train waits for the first."""
    for handover, first, second, lag in links:
        if (holds := holds_track(service, handover)) or handover.kind != TURNAROUND:
            row = {"station": handover.station, "from": first.id, "to": second.id, "overlap": handover.least}
            yield row | {"both_ways": False, "days_later": lag or None, "holds_track": holds or None}


def accepted_rows(service: Service, trains: Sequence[TrainRun], links: Sequence[TrainLink]) -> Iterator[Row]:
    places = {id(handover): list(_shared_places(service, handover)) for handover in service.handovers}
    for handover, first, second, _ in links:
        yield from ({"first": first.id, "second": second.id} | place for place in places[id(handover)])
    indirect = links_past_absent_trains(service.infrastructure.stations, service.handovers, trains)
    yield from _standing_together(links, indirect)


def _standing_together(links: Sequence[TrainLink], indirect: Iterable[TrainLink]) -> Iterator[Row]:
    """The portions of a train share its track, and so do the train that it turns into and the portions of that."""
    from networkx.utils import UnionFind

    calls, linked = UnionFind(), {frozenset((link.first.id, link.second.id)) for link in links}
    for handover, first, second, _ in (*links, *indirect):
        calls.union((handover.station, first.id, handover.comes), (handover.station, second.id, handover.goes))
    for own in sorted(map(sorted, calls.to_sets())):
        for (station, one, _), (_, other, _) in combinations(own, 2):
            if one != other and frozenset((one, other)) not in linked:
                yield {"first": one, "second": other, "station": station}


def _shared_places(service: Service, handover: TimedHandover) -> Iterator[dict[str, object]]:
    """Where the two would come too close if they were two vehicles."""
    infrastructure, (kind, first, comes, second, goes, _, wait) = service.infrastructure, handover
    at = infrastructure.stations[handover.station]
    if kind in COUPLING_RULES or wait < at.handover_gap:
        yield {"station": at.id}
    before = {frozenset((one.station, two.station)): (one, two) for one, two in pairwise(first.calls[: comes + 1])}
    for start, end in pairwise(second.calls[goes:]):
        if (ends := frozenset((start.station, end.station))) not in before:
            continue
        (entry, exit), section = before[ends], infrastructure.sections[ends]
        if entry.station == start.station:
            lead = min(start.departure - entry.departure, end.arrival - exit.arrival)
            gap = infrastructure.headway(section, first.type, second.type)[0]
        elif section.tracks % 2:
            lead, gap = start.departure - exit.arrival, section.opposing_gap
        else:
            continue
        if lead + handover.later < gap + service.buffers.get(ends, 0):
            yield {"station": None, "from": start.station, "to": end.station}

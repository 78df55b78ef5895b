"""The rows of a rolled-out plan that hold one vehicle's trains together, and keep them out of each other's way."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, pairwise

from takt.model.handovers import COUPLING_RULES, TURNAROUND
from takt.model.railway.held_tracks import holds_track
from takt.model.railway.service import Service
from takt.model.railway.workings import TimedHandover, TrainLink

Row = Mapping[str, object]


def transfer_rows(service: Service, links: Sequence[TrainLink]) -> Iterator[Row]:
    """Where passengers stay on board or the vehicle keeps its track, the second train waits for the first."""
    for handover, first, second, lag in links:
        if (holds := holds_track(service, handover)) or handover.kind != TURNAROUND:
            row = {"station": handover.station, "from": first.id, "to": second.id, "overlap": handover.least}
            yield row | {"both_ways": False, "days_later": lag or None, "holds_track": holds or None}


def accepted_rows(service: Service, links: Sequence[TrainLink]) -> Iterator[Row]:
    places = {id(handover): list(_shared_places(service, handover)) for handover in service.handovers}
    partners: defaultdict[tuple[str, int], list[TrainLink]] = defaultdict(list)
    for link in links:
        handover, first, second, _ = link
        yield from ({"first": first.id, "second": second.id} | place for place in places[id(handover)])
        partners[first.id, handover.comes].append(link)
        partners[second.id, handover.goes].append(link)
    # The portions of one train stand on its track together, and so does the train that it turns into.
    for (train, _), own in partners.items():
        names = [each.second.id if each.first.id == train else each.first.id for each in own]
        for one, other in combinations(dict.fromkeys(names), 2):
            yield {"first": one, "second": other, "station": own[0].handover.station}


def _shared_places(service: Service, handover: TimedHandover) -> Iterator[dict[str, object]]:
    """Where the two would come too close if they were two vehicles."""
    infrastructure, (kind, first, comes, second, goes, _, wait) = service.infrastructure, handover
    at = infrastructure.stations[handover.station]
    if kind in COUPLING_RULES or wait < at.handover_gap:
        yield {"station": at.id}
    shift = first.calls[comes].arrival + wait - second.calls[goes].departure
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
        if lead + shift < gap + service.buffers.get(ends, 0):
            yield {"station": None, "from": start.station, "to": end.station}

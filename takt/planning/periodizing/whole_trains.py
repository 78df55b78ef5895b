"""The trains as they run on the tracks: trips that are one train are joined, and coupled portions run only once."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from takt.model.railway.service_day import DayCall, DayTrain, Movement

# Seconds. A train of one number may stand long, as at a border. Under another number, it is then another train.
_LONGEST_WAIT, _LONGEST_WAIT_RENUMBERED = 2_700, 600
# A name that more trips of a day have is that of a line, and no train's number.
_MOST_TRIPS = 8
# Trains on parallel tracks can have equal times by chance, but hardly for this long. Over a shorter stretch, they must
# share one end of their journey, and stand for the time that coupling takes at the other.
_SURELY_COUPLED, _COUPLING_TIME = 600, 180


def joined(trips: Sequence[DayTrain]) -> list[DayTrain]:
    """A trip goes on as one that starts where it ends, and has its number, or its vehicle and its route."""
    starting = defaultdict(list)
    for trip in (in_order := sorted(trips, key=lambda trip: trip.departure)):
        starting[trip.path[0]].append(trip)
    trains, taken = [], set[DayTrain]()
    numbers = {number for number, count in Counter(trip.number for trip in trips).items() if count <= _MOST_TRIPS}
    for trip in in_order:
        if trip in taken:
            continue
        taken.add(trip)
        parts = [trip]
        while following := next(
            (e for e in starting[parts[-1].path[-1]] if e not in taken and _goes_on(parts, e, numbers)), None
        ):
            taken.add(following)
            parts.append(following)
        trains.append(_whole(parts) if parts[1:] else trip)
    return trains


def _goes_on(parts: Sequence[DayTrain], trip: DayTrain, numbers: Collection[str]) -> bool:
    last = parts[-1]
    if not 0 <= (wait := trip.departure - last.calls[-1].arrival) <= _LONGEST_WAIT:
        return False
    if last.number != trip.number or trip.number not in numbers:
        is_same_vehicle = last.onward == (trip.departure, trip.path[1]) and last.route == trip.route
        if not is_same_vehicle or wait > _LONGEST_WAIT_RENUMBERED or trip.path[1] == last.path[-2]:
            return False
    # The next lap of a ring, or the way back, is another train even under the same number.
    run = {hop for part in parts for hop in pairwise(part.path)}
    hops = list(pairwise(trip.path))
    is_way_back = trip.path[-1] == parts[0].path[0] or all(hop[::-1] in run for hop in hops)
    return run.isdisjoint(hops) and not is_way_back


def _whole(parts: Sequence[DayTrain]) -> DayTrain:
    calls = list(parts[0].calls)
    for part in parts[1:]:
        end, start = calls[-1], part.calls[0]
        # A feed also cuts trips where nobody boards, as at a border.
        stops = end.stops or start.stops or start.departure > end.arrival
        calls[-1:] = [start._replace(arrival=end.arrival, stops=stops), *part.calls[1:]]
    main = max(parts, key=lambda part: len(part.calls))
    return DayTrain(id=main.id, route=main.route, type=main.type, calls=calls, onward=parts[-1].onward)


def uncoupled(trains: Sequence[DayTrain]) -> tuple[list[DayTrain], list[DayTrain]]:
    """Of coupled trains, the one with more stops runs through, and the other keeps only where it runs alone.

    Also returns the trains that lost a part, or all. The choice is the same in both directions.
    """
    running: dict[tuple[object, ...], DayTrain] = {}
    kept, portions = [], []
    for train in sorted(trains, key=lambda each: (-len(each.stops), sorted((each.path[0], each.path[-1])))):
        parts = list(_alone(train, running))
        kept += parts
        portions += [train] * (parts != [train])
        for part in parts:
            for hop in pairwise(part.stop_rows):
                running.setdefault(_key(part, *hop), part)
    return sorted(kept, key=lambda train: train.departure), portions


def _key(train: DayTrain, first: int, last: int) -> tuple[object, ...]:
    return train.path[first], train.calls[first].departure, train.path[last], train.calls[last].arrival


def _alone(train: DayTrain, running: dict[tuple[object, ...], DayTrain]) -> Iterator[DayTrain]:
    start, splits_from, end = 0, None, len(train.calls) - 1
    for other, group in groupby(pairwise(train.stop_rows), key=lambda hop: running.get(_key(train, *hop))):
        hops = list(group)
        first, last = hops[0][0], hops[-1][1]
        if other is None or not _is_coupled(train, other, first, last):
            continue
        if first > start:
            joins = Movement(
                train.calls[first].departure, other.path[_row_with(other, train.calls[first], "departure") + 1]
            )
            yield replace(train.part(start, first), splits_from=splits_from or train.splits_from, joins=joins)
        start, splits_from = (
            last,
            Movement(train.calls[last].arrival, other.path[_row_with(other, train.calls[last], "arrival") - 1]),
        )
    if start == 0:
        yield train
    elif start < end:
        yield replace(train.part(start, end), splits_from=splits_from)


def _is_coupled(train: DayTrain, other: DayTrain, first: int, last: int) -> bool:
    start, end = train.calls[first], train.calls[last]
    if end.arrival - start.departure >= _SURELY_COUPLED:
        return True
    rows = _row_with(other, start, "departure"), _row_with(other, end, "arrival")
    joining = start.departure - min(start.arrival, other.calls[rows[0]].arrival)
    splitting = max(end.departure, other.calls[rows[1]].departure) - end.arrival
    set_out_together, end_together = first == rows[0] == 0, train.calls[last + 1 :] == other.calls[rows[1] + 1 :] == []
    return (set_out_together and (end_together or splitting >= _COUPLING_TIME)) or (
        end_together and joining >= _COUPLING_TIME
    )


def _row_with(train: DayTrain, call: DayCall, event: str) -> int:
    """Its call at the same station that has the same time for this event."""
    same = (call.station, getattr(call, event))
    return next(row for row, each in enumerate(train.calls) if (each.station, getattr(each, event)) == same)

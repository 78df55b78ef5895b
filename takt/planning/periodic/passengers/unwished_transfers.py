"""The transfers that passengers can make though nobody wished them, as arcs that every timetable meets."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from takt.model.arc_types import ARC_TYPES
from takt.model.demand import passenger_arcs
from takt.model.errors import InputError
from takt.model.limits import MAX_ARCS
from takt.model.network import ArcColumns, Ints, Network, arc_periods, joined
from takt.model.transfer_times import TransferTimes, boarding_and_alighting

_PREFIX = "unwished"


def with_unwished_transfers(network: Network, times: TransferTimes) -> Network:
    """For the search alone: the events are the same, and so are the timetables that meet all arcs."""
    least, periods, arcs = times.steps(network), network.event_columns.period, network.arc_columns
    pairs = list(_useful_pairs(network, least))
    if not pairs:
        return network
    (tail, head), count, prefix = np.array(pairs, dtype=np.int64).T, len(pairs), _PREFIX
    while any(name.startswith(prefix) for name in arcs.id):
        prefix += "_"
    unwished = ArcColumns(
        id=tuple(f"{prefix}.{number}" for number in range(1, count + 1)),
        type=np.full(count, ARC_TYPES.index("transfer")),
        tail=tail,
        head=head,
        lower=least[tail],
        upper=least[tail] + np.gcd(periods[tail], periods[head]) - 1,
        weight=np.zeros(count),
        group=("",) * count,
        threshold=np.full(count, np.nan),
        relax_cost=np.ones(count),
        note=("",) * count,
    )
    return replace(network, arc_columns=joined(arcs, unwished))


def _useful_pairs(network: Network, least: Ints) -> Iterator[tuple[int, int]]:
    """Each arrival with each departure at its station, unless an arc between the two is as short in every timetable."""
    arcs, station = network.arc_columns, network.event_columns.station
    boards, alights = boarding_and_alighting(network)
    leaving = defaultdict(list)
    for event in np.flatnonzero(boards).tolist():
        leaving[station[event]].append(event)
    arrivals = np.flatnonzero(alights).tolist()
    if len(arcs) + sum(len(leaving[station[event]]) for event in arrivals) > MAX_ARCS:
        raise InputError(
            f"with all transfers the network is past the limit of {MAX_ARCS:,} arcs; give --transfers wished"
        )
    is_short = passenger_arcs(network) & (arcs.upper < least[arcs.tail] + arc_periods(network))
    has_way = set(zip(arcs.tail[is_short].tolist(), arcs.head[is_short].tolist(), strict=True))
    pairs = ((arrival, departure) for arrival in arrivals for departure in leaving[station[arrival]])
    return (pair for pair in pairs if pair[0] != pair[1] and pair not in has_way)

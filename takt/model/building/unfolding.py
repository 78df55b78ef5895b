"""The same network with one period for all events, for tools that know no other.

An arc that holds modulo a divisor of the period allows several ranges of the period. A rigid one becomes one arc for
each gap between them. One that may give way or has a weight leads to a new event instead, which rigid arcs tie to any
one repetition of its head. Runs, stops and journeys are those of a single train, and stay as they are.
"""

from dataclasses import replace

import numpy as np

from takt.model.arc_types import ALONG_LINE, ARC_TYPES, RELAXABLE
from takt.model.errors import InputError
from takt.model.limits import MAX_ARCS
from takt.model.network import (
    CHOICE_OF_TRAIN,
    NO_TIME,
    ArcColumns,
    EventColumns,
    Ints,
    Mask,
    Network,
    arc_periods,
    joined,
    take,
)
from takt.model.railway.model import railway_of


def unfolded(network: Network) -> Network:
    """The events keep their frequency in the column `every`. A network with choices of track stays as it is."""
    arcs, events, period = network.arc_columns, network.event_columns, network.period
    if railway := railway_of(network):
        network = replace(network, origin=replace(railway, wants_one_period=True))
    if (events.period == period).all() or network.occupation_columns is not None:
        return network
    moduli = arc_periods(network)
    is_idle = arcs.upper - arcs.lower >= moduli - 1
    repeats = ~arcs.of_type(*ALONG_LINE, "overall") & (moduli < period)
    is_free = repeats & is_idle & (arcs.weight == 0)
    selects = repeats & ~is_free & (arcs.of_type(*RELAXABLE) | (arcs.weight > 0))
    has_gaps = repeats & ~is_free & ~selects
    if (period // moduli)[selects | has_gaps].sum() + len(arcs) > MAX_ARCS:
        raise InputError(
            f"with one period the network is past the limit of {MAX_ARCS:,} arcs; keep the events' periods"
        )

    selectors = np.arange(int(selects.sum())) + len(events)
    head = arcs.head.copy()
    head[selects] = selectors
    own = replace(arcs, head=head, upper=np.where(is_free, arcs.lower + period - 1, arcs.upper))
    nothing = np.zeros(len(selectors), dtype=np.int64)
    ties = replace(
        take(arcs, np.flatnonzero(selects)),
        id=tuple(f"{arcs.id[row]}.train" for row in np.flatnonzero(selects)),
        type=nothing + ARC_TYPES.index("frequency"),
        tail=selectors,
        lower=nothing,
        upper=nothing,
        weight=nothing.astype(np.float64),
        threshold=np.full(len(selectors), np.nan),
        extra={name: tuple(column[row] for row in np.flatnonzero(selects)) for name, column in arcs.extra.items()}
        | {"rule": (CHOICE_OF_TRAIN,) * len(selectors)},
    )
    parts = [
        take(own, np.flatnonzero(~has_gaps)),
        _gaps(take(arcs, np.flatnonzero(has_gaps)), moduli[has_gaps], period),
        _gaps(ties, moduli[selects], period),
    ]
    return replace(network, event_columns=_events(network, selects, moduli), arc_columns=joined(*parts))


def _gaps(arcs: ArcColumns, moduli: Ints, period: int) -> ArcColumns:
    counts = period // moduli
    rows = np.repeat(np.arange(len(arcs)), counts)
    number = np.arange(len(rows)) - np.repeat(np.cumsum(counts) - counts, counts)
    each, modulus = take(arcs, rows), moduli[rows]
    lower = each.lower + number * modulus
    names = (f"{name}@{count + 1}" if count else name for name, count in zip(each.id, number.tolist(), strict=True))
    return replace(each, id=tuple(names), lower=lower, upper=lower + each.upper - each.lower + period - modulus)


def _events(network: Network, selects: Mask, moduli: Ints) -> EventColumns:
    arcs, events, rows = network.arc_columns, network.event_columns, np.flatnonzero(selects)
    all_events = take(events, np.concatenate([np.arange(len(events)), arcs.head[rows]]))
    times = all_events.time
    if (events.time != NO_TIME).all():
        own = _one_train_each(network)
        sign = np.where(arcs.of_type("symmetry")[rows], -1, 1)
        earliest = sign * own[arcs.tail[rows]] + arcs.lower[rows]
        times = np.concatenate([own, earliest + (own[arcs.head[rows]] - earliest) % moduli[rows]]) % network.period
    return replace(
        all_events,
        id=(*events.id, *(f"{arcs.id[row]}.train" for row in rows)),
        period=np.full(len(all_events), network.period),
        time=times,
        extra={**all_events.extra, "every": tuple(map(str, all_events.period.tolist()))},
    )


def _one_train_each(network: Network) -> Ints:
    """The network's own times, such that each run and stop ends with the train that began it."""
    arcs, times, periods = network.arc_columns, network.event_columns.time.copy(), network.event_columns.period
    for row in np.flatnonzero(arcs.of_type(*ALONG_LINE)).tolist():
        earliest, head = times[arcs.tail[row]] + arcs.lower[row], arcs.head[row]
        times[head] = earliest + (times[head] - earliest) % periods[head]
    return times

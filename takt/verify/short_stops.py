"""A stop that is too short is one fault. Modulo the period it would also be a stay that blocks its track for long."""

from dataclasses import replace

import numpy as np

from takt.model.network import Ints, Mask, Network
from takt.verify.timetable import Rules
from takt.verify.track_rules import track_rules_of


def with_short_stops(network: Network, rules: Rules, times: Ints, broken: Mask) -> tuple[Network, Rules, Mask] | None:
    """The network in which each stop that is `broken` for being too short holds its track only as long as it lasts.

    Also returns the limits on the stays of those stops, which are broken for no other reason.
    None if there is no such stop, or if the network was not built from a railway: then each arc speaks for itself.
    """
    if (stays := network.occupation_columns) is None or "rule" not in network.arc_columns.extra:
        return None
    arcs, periods = network.arc_columns, network.event_columns.period
    stays_for = (times[stays.last] - times[stays.first]) % periods[stays.first]
    is_stop = arcs.of_type("stop", "stop_passing", "stop_sync")
    stops, ends = (arcs.tail * len(times) + arcs.head), stays.first * len(times) + stays.last
    is_in_station = np.array([not place.is_section for place in stays.place])
    is_short = is_in_station & np.isin(ends, stops[broken & is_stop]) & (stays_for < stays.least)
    if not is_short.any():
        return None
    least = np.where(is_short, stays_for, stays.least)
    of_tail, of_head = (stays.least - least)[arcs.guards.T] * (arcs.of_type("track") & (arcs.lower <= arcs.upper))
    shortened = replace(arcs, lower=arcs.lower - of_tail, upper=arcs.upper + of_head)
    limits = arcs.of_type("headway") & ~arcs.guarded & np.isin(stops, ends[is_short])
    network = replace(network, arc_columns=shortened, occupation_columns=replace(stays, least=least))
    rules = replace(rules, lower=rules.lower - of_tail, upper=rules.upper + of_head, choices=track_rules_of(network))
    return network, rules, limits

"""Fresh wishes for a real network: short stops everywhere, and some tight transfers."""

from dataclasses import asdict, replace
from math import gcd
from random import Random

import takt

_STOP_LEEWAY = 1
_TRANSFER_LEEWAY = 2
_ARCS_FOR_A_TRANSFER = 37


def with_wishes(
    network: takt.Network, transfers: int | None, give: int, seed: int
) -> tuple[takt.Network, dict[str, int]]:
    """The network with new bounds, and its own timetable, which misses none of them by more than `give` minutes."""
    timetable = network.timetable or {}
    if len(timetable) < len(network.events) or takt.check(network).violations:
        raise takt.InputError("wishes need a network that comes with a valid timetable of all its events")
    rng, minute, events = Random(seed), network.steps_per_minute, dict(network.events)

    def slack(arc: takt.Arc) -> int:
        period = gcd(events[arc.tail].period, events[arc.head].period)
        return (timetable[arc.head] - timetable[arc.tail] - arc.lower) % period

    def tightened(arc: takt.Arc, leeway: int) -> takt.Arc:
        return replace(arc, upper=min(arc.upper, arc.lower + max(leeway * minute, slack(arc) - give * minute)))

    arcs = dict(network.arcs)
    offered = [arc for arc in arcs.values() if arc.type == "transfer"]
    near = [arc for arc in offered if slack(arc) <= (_TRANSFER_LEEWAY + give) * minute]
    count = len(offered) // _ARCS_FOR_A_TRANSFER if transfers is None else transfers
    # The shorter a transfer is today, the likelier it is that people ask for it.
    near.sort(key=lambda arc: rng.expovariate(1) * (minute + slack(arc)))
    arcs |= {arc.id: tightened(arc, _TRANSFER_LEEWAY) for arc in near[:count]}
    arcs |= {arc.id: tightened(arc, _STOP_LEEWAY) for arc in arcs.values() if arc.type in ("stop_sync", "stop_passing")}

    builder = takt.NetworkBuilder(network.period, name=f"{network.name}, wishes {seed}", steps_per_minute=minute)
    for event in events.values():
        builder.add_event(**asdict(event))
    for arc in arcs.values():
        builder.add_arc(**asdict(arc))
    return builder.build(), timetable

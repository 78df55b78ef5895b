"""Arcs that hold events to given times."""

from dataclasses import replace

import numpy as np

from takt.model.network import ZERO, Ints, Network, joined, take
from takt.model.network_builder import NetworkBuilder


def pinned(network: Network, rows: Ints, times: Ints, kind: str = "slot") -> Network:
    """With a last arc for each of these events, from the time 0, which is added as the last event if it is missing."""
    builder, events = NetworkBuilder(network.period), network.event_columns
    builder.add_arc(kind, ZERO, ZERO, 0, 0)
    pattern = builder.build()
    if ZERO not in events.position:
        events = joined(events, pattern.event_columns)
    pins = take(pattern.arc_columns, np.zeros_like(rows))
    pins = replace(pins, tail=pins.tail + events.position[ZERO], head=rows, lower=times[rows], upper=times[rows])
    return replace(network, event_columns=events, arc_columns=joined(network.arc_columns, pins))

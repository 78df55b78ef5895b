"""The ways in which a vehicle goes from one train to the next. Each is the `rule` of an arc of the type turnaround."""

import numpy as np

from takt.model.network import ArcColumns, Mask, Network

TURNAROUND, THROUGH, RING, SPLIT, JOIN = "turnaround", "through working", "ring", "split", "join"

COUPLING_RULES = (SPLIT, JOIN)
# Passengers may stay on board through these.
SEATED_RULES = (THROUGH, RING, *COUPLING_RULES)


def handover_kinds(arcs: ArcColumns) -> dict[int, str]:
    """By row, for each arc of the type turnaround. One without any of these rules is a plain turnaround."""
    rules, rows = arcs.extra.get("rule"), arcs.of_type("turnaround").nonzero()[0].tolist()
    return {row: rules[row] if rules and rules[row] in SEATED_RULES else TURNAROUND for row in rows}


def seated_handovers(network: Network) -> Mask:
    """The arcs on which passengers stay in their seats from one public train to the next."""
    arcs, stops = network.arc_columns, network.event_columns.stops
    is_seated = np.zeros(len(arcs), dtype=np.bool_)
    is_seated[[row for row, kind in handover_kinds(arcs).items() if kind != TURNAROUND]] = True
    return np.asarray(is_seated & stops[arcs.tail] & stops[arcs.head])

"""What tells one network from another in saved files."""

import hashlib
import json

import numpy as np

from takt.model.arc_types import ARC_TYPES
from takt.model.network import Network


def checksum_of(network: Network) -> str:
    """Of all that bears on results, whatever the format. Saved studies have it, so it must never change."""
    events, arcs = network.event_columns, network.arc_columns
    texts = (events.id, events.line, events.kind, events.station, arcs.id, arcs.group)
    whole = (events.period, arcs.tail, arcs.head, arcs.lower, arcs.upper)
    fractions = (arcs.weight, arcs.relax_cost, np.nan_to_num(arcs.threshold, nan=-1))
    types = [ARC_TYPES[number] for number in arcs.type.tolist()]
    content = [network.period, network.steps_per_minute, *texts, types, *choice_columns(network)]
    digest = hashlib.sha256(json.dumps(content).encode())
    for column in (*(each.astype("<i8") for each in whole), *(each.astype("<f8") for each in fractions)):
        digest.update(column.tobytes())
    return digest.hexdigest()


def choice_columns(network: Network) -> list[object]:
    """Its occupations and guards as JSON data. Without choices there is nothing, so older checksums still hold."""
    if (rows := network.occupation_columns) is None:
        return []
    numbers = (rows.first, rows.last, rows.least, rows.gap, rows.choice_number, network.arc_columns.guards)
    return [rows.place, rows.allowed, *(column.tolist() for column in numbers)]

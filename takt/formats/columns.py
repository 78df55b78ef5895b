"""A network as columns of text under the names of a .pen file: where every writer starts."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from takt.model.arc_types import ARC_TYPES
from takt.model.network import NO_TIME, Network, plain_times
from takt.model.numerals import spelled
from takt.model.occupation_tables import GUARD_COLUMNS
from takt.model.track_names import track_list

Columns = dict[str, Sequence[str]]


def event_texts(network: Network) -> Columns:
    """Optional columns are left out where they would say nothing."""
    events = network.event_columns
    columns: Columns = {"id": events.id, "line": events.line, "kind": events.kind, "station": events.station}
    if (events.period != network.period).any():
        columns["period"] = _texts(events.period)
    if (events.time != NO_TIME).any():
        columns["time"] = _texts(events.time, lambda time: "" if time == NO_TIME else str(plain_times(np.array(time))))
    return columns | dict(events.extra)


def arc_texts(network: Network) -> Columns:
    """Optional columns after `weight` are left out where they would say nothing."""
    arcs, event_ids = network.arc_columns, network.event_columns.id
    columns: Columns = {
        "id": arcs.id,
        "type": _texts(arcs.type, ARC_TYPES.__getitem__),
        "from": _texts(arcs.tail, event_ids.__getitem__),
        "to": _texts(arcs.head, event_ids.__getitem__),
        "lower": _texts(arcs.lower),
        "upper": _texts(arcs.upper),
        "weight": _texts(arcs.weight),
    }
    if any(arcs.group):
        columns["group"] = arcs.group
    if not np.isnan(arcs.threshold).all():
        columns["threshold"] = _texts(arcs.threshold, lambda minutes: "" if np.isnan(minutes) else spelled(minutes))
    if (arcs.relax_cost != 1).any():
        columns["relax_cost"] = _texts(arcs.relax_cost)
    if any(arcs.note):
        columns["note"] = arcs.note
    return columns | dict(arcs.extra)


def guard_texts(network: Network) -> Columns:
    """The further columns of the arcs in a network with choices."""
    if (occupations := network.occupation_columns) is None:
        return {}
    names = (*occupations.id, "")
    guards = zip(GUARD_COLUMNS, network.arc_columns.guards.T, strict=True)
    return {column: _texts(rows, names.__getitem__) for column, rows in guards}


def place_texts(network: Network) -> Columns:
    places = dict.fromkeys(network.occupation_columns.place if network.occupation_columns else ())
    return {
        "id": [place.name for place in places],
        "kind": ["section" if place.is_section else "station" for place in places],
        "tracks": [track_list(place.tracks) for place in places],
    }


def occupation_texts(network: Network) -> Columns:
    if (rows := network.occupation_columns) is None:
        return {}
    event_id = network.event_columns.id.__getitem__
    return {
        "id": rows.id,
        "place": [place.name for place in rows.place],
        "first": _texts(rows.first, event_id),
        "last": _texts(rows.last, event_id),
        "least": _texts(rows.least),
        "gap": _texts(rows.gap),
        "tracks": [
            "" if len(allowed) == len(place.tracks) else track_list([place.tracks[each] for each in allowed])
            for place, allowed in zip(rows.place, rows.allowed, strict=True)
        ],
        "choice": [choice * (choice != name) for name, choice in zip(rows.id, rows.choice, strict=True)],
    }


def _texts(values: NDArray[Any], spell: Callable[[Any], str] = spelled) -> list[str]:
    distinct, positions = np.unique(values, return_inverse=True)
    return list(map(list(map(spell, distinct.tolist())).__getitem__, positions.tolist()))

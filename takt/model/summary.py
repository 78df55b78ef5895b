"""A network at a glance."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from takt.model.arc_types import ARC_TYPES
from takt.model.json_form import json_of
from takt.model.network import ENDLESS, NO_TIME, Network, require_network
from takt.model.suspicions import Finding, findings, tied_events, unconstraining


@dataclass(frozen=True, kw_only=True)
class NetworkInfo:
    """Sizes and suspicions, as `takt.info` finds them.

    `types` counts the arcs of each type, and `unconstraining` those among them that hold in every timetable.
    `components` has the number of events in each connected part, largest first. `timed_events` came with a time.
    `places` has the number of tracks of each station and section in which the `occupations` choose one.
    """

    name: str
    period: int
    steps_per_minute: int
    event_periods: tuple[int, ...]
    events: int
    arcs: int
    lines: int
    stations: int
    timed_events: int
    types: Mapping[str, int]
    unconstraining: Mapping[str, int]
    components: tuple[int, ...]
    findings: tuple[Finding, ...]
    places: Mapping[str, int] = field(default_factory=dict)
    occupations: int = 0

    def to_json(self) -> dict[str, Any]:
        aperiodic: dict[str, Any] = {"period": None, "event_periods": []} if self.period == ENDLESS else {}
        return json_of(self, "version") | json_of(self, **aperiodic)


def info(network: Network) -> NetworkInfo:
    """Count what a network holds, and list what is legal in it but probably not meant."""
    require_network(network)
    events, arcs, stays = network.event_columns, network.arc_columns, network.occupation_columns
    return NetworkInfo(
        name=network.name,
        period=network.period,
        steps_per_minute=network.steps_per_minute,
        event_periods=tuple(sorted(set(events.period.tolist()))),
        events=len(events),
        arcs=len(arcs),
        lines=len(set(events.line) - {""}),
        stations=len(set(events.station) - {""}),
        timed_events=int(np.count_nonzero(events.time != NO_TIME)),
        types=_by_type(arcs.type.tolist()),
        unconstraining=_by_type(arcs.type[unconstraining(network)].tolist()),
        components=_component_sizes(network),
        findings=findings(network),
        places={place.name: len(place.tracks) for place in (stays.place if stays else ())},
        occupations=len(network.occupations),
    )


def _by_type(types: list[int]) -> dict[str, int]:
    return {ARC_TYPES[number]: count for number, count in sorted(Counter(types).items())}


def _component_sizes(network: Network) -> tuple[int, ...]:
    """Union-find with path halving."""
    parents = list(range(len(network.events)))

    def root(event: int) -> int:
        while parents[event] != event:
            parents[event] = parents[parents[event]]
            event = parents[event]
        return event

    for tail, head in np.column_stack(tied_events(network)).tolist():
        parents[root(head)] = root(tail)
    return tuple(sorted(Counter(map(root, range(len(parents)))).values(), reverse=True))

"""What planners call trains, and the types and rules of arcs."""

from dataclasses import dataclass

from takt.model.handovers import JOIN, RING, SPLIT, THROUGH
from takt.model.network import CHOICE_OF_TRAIN, NO_ROOM, OWN_TRACK, STOP_LIMITS, Arc, Event, Network
from takt.model.words import bare_lines, distinct

_OF_TYPES = {
    "stop_passing": "stop for crossing or overtaking",
    "stop_sync": "stop for connections",
    "overall": "journey time",
    "interval": "interval between lines",
    "other": "rule",
    "track": "gap on one track",
}
_OWN = ("suggested transfer", "greatest shift", NO_ROOM, "minute of the hour", "full hour", CHOICE_OF_TRAIN)
_OF_RULES = dict(zip(_OWN, _OWN, strict=True)) | {
    THROUGH: "through working",
    RING: "stop between two rounds",
    SPLIT: "split",
    JOIN: "join",
    OWN_TRACK: "limit on a stay",
    "lock": "locked time",
    "pass": "wait",
    "single track": "single-track gap",
    "same train": "limit on a journey's delay",
    STOP_LIMITS: "least stop",
    "editor's hour": "editor's rule for the hour",
}
_PLURALS = {
    "stop between two rounds": "stops between two rounds",
    "gap on one track": "gaps on one track",
    "limit on a stay": "limits on stays",
    "stretch": "stretches",
    "frequency": "frequencies",
    "symmetry": "symmetries",
    "interval between lines": "intervals between lines",
}


@dataclass(frozen=True, kw_only=True)
class NamedEvent(Event):
    """`train` is the line in words: "IC5 (to Zürich)" for `IC5>`."""

    train: str


def named_event(network: Network, event_id: str) -> NamedEvent:
    event = network.events[event_id]
    return NamedEvent(**vars(event), train=network._train_names.get(event.line, event.line))


def named_events(network: Network) -> dict[str, NamedEvent]:
    return {event_id: named_event(network, event_id) for event_id in network.events}


def line_names(network: Network) -> list[str]:
    """The lines without their directions and runs, unless there is just one such train."""
    lines = distinct(network.event_columns.line)
    return bare_lines(lines) if lines[1:] else [network._train_names.get(line, line) for line in lines]


def arc_noun(arc_type: str) -> str:
    return _OF_TYPES.get(arc_type, arc_type)


def noun_of(arc: Arc) -> str:
    """An arc that was built from a railway goes by its rule, where that says more than its type.

    What a stop may be lengthened for matters only where types are told apart.
    """
    return _OF_RULES.get(arc.rule) or ("stop" if arc.type.startswith("stop") else arc_noun(arc.type))


def type_noun(network: Network, arc_type: str) -> str:
    """For all arcs of one type. A drawing's soft locks are intervals too, and nobody would call them so."""
    arcs = network.arc_columns
    if arc_type != "interval" or "rule" not in arcs.extra:
        return arc_noun(arc_type)
    rules = (arcs.extra["rule"][row] for row in arcs.of_type(arc_type).nonzero()[0].tolist())
    return " or ".join(distinct(_OF_RULES.get(rule) or arc_noun(arc_type) for rule in rules)) or arc_noun(arc_type)


def plural_of(noun: str) -> str:
    return _PLURALS.get(noun, f"{noun}s")

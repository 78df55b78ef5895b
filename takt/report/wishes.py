"""Events and arcs in a planner's words."""

import re
from collections.abc import Iterable

from takt.model.network import CHOICE_OF_TRAIN, HELPER, NO_ROOM, OPEN_LINE, STOP_LIMITS, ZERO, Arc, Event, Network
from takt.model.words import printable

_NOUNS = {"dep": "departure", "arr": "arrival", OPEN_LINE: "passage", HELPER: "starting hour"}
_ARC_NOUNS = {
    "stop_passing": "passing stop",
    "stop_sync": "connecting stop",
    "overall": "overall time",
    "other": "rule",
}
_OWN_NOUNS = ("lock", "pass", "suggested transfer", "greatest shift", NO_ROOM, "minute of the hour", "full hour")
_RULE_NOUNS = dict(zip(_OWN_NOUNS, _OWN_NOUNS, strict=True)) | {
    CHOICE_OF_TRAIN: CHOICE_OF_TRAIN,
    "single track": "single-track gap",
    "journey": "journey time",
    "same train": "limit on a journey's delay",
    STOP_LIMITS: "least stop",
    "editor's hour": "editor's rule for the hour",
}
_SOURCE = re.compile(r"(.+?)(?:(:(?=\d+$)|, )(.+))?", re.DOTALL)


def wish_text(network: Network, arc_id: str) -> str:
    """One arc as a noun phrase without its bounds: "the transfer from IC1 to S3 at Lakeside"."""
    arc = network.arcs[arc_id]
    return printable(wish_between(arc, network.events[arc.tail], network.events[arc.head]))


def arc_noun(arc_type: str) -> str:
    return _ARC_NOUNS.get(arc_type, arc_type)


def noun_of(arc: Arc) -> str:
    """An arc that was built from a railway goes by its rule, where that says more than its type."""
    return _RULE_NOUNS.get(arc.rule) or arc_noun(arc.type)


def sources_text(arcs: Iterable[Arc]) -> str:
    """The rows of the input that these arcs come from, with each file named once."""
    by_file: dict[str, dict[str, None]] = {}
    for arc in arcs:
        if place := _SOURCE.fullmatch(arc.source):
            by_file.setdefault(place[1] + (place[2] or ""), {})[place[3] or ""] = None
    return printable(
        "; ".join(file + ", ".join(sorted(rows, key=lambda row: (len(row), row))) for file, rows in by_file.items())
    )


def event_text(event: Event) -> str:
    """As in "the departure of IC1 from Lakeside", or as much of that as is known."""
    if event.id == ZERO:
        return "minute 0"
    if not (event.line or event.station):
        return f"{_NOUNS.get(event.kind, 'event')} {event.id}"
    noun, whose = _NOUNS.get(event.kind, "event"), f" of {event.line}" * bool(event.line)
    if not event.station:
        return f"{noun} {event.id}{whose}"
    return f"the {noun}{whose} {'from' if event.kind == 'dep' else 'at'} {event.station}"


def place_text(event: Event) -> str:
    """Where an event is: its station, or failing that the event itself."""
    return "minute 0" if event.id == ZERO else event.station or f"event {event.id}"


def journey_text(first: Event, last: Event, arcs: int) -> str:
    """Several runs and stops of one train."""
    whose = f"the journey of {first.line}" if first.line else f"the chain of {arcs} arcs"
    start = "its arrival at " * (first.kind == "arr" and bool(first.station)) + place_text(first)
    end = "its departure from " * (last.kind == "dep" and bool(last.station)) + place_text(last)
    return f"{whose} from {start} to {end}"


def wish_between(arc: Arc, tail: Event, head: Event) -> str:
    arc_type, noun = arc.type, f"the {noun_of(arc)}"
    if arc.rule == STOP_LIMITS:
        return f"the least stop of {tail.line} at {tail.station}"
    if arc.rule == "minute of the hour":
        return f"{noun} of {event_text(tail)}"
    if tail.id == head.id:
        return f"{noun} from {event_text(tail)} to its repetition"
    if ZERO in (tail.id, head.id):
        return f"{noun} for {event_text(head if tail.id == ZERO else tail)}"
    is_one_line, is_one_station = tail.line == head.line, tail.station == head.station
    at = f" at {tail.station}" if tail.station else f" at events {tail.id} and {head.id}"
    if tail.line and head.line:
        if arc_type in ("run", "overall") and is_one_line:
            return f"{noun} of {tail.line} from {place_text(tail)} to {place_text(head)}"
        if is_one_station and (arc_type.startswith("stop") or arc_type == "turnaround") and is_one_line:
            return f"{noun} of {tail.line}{at}"
        if is_one_station and arc_type in ("transfer", "turnaround"):
            return f"{noun} from {tail.line} to {head.line}{at}"
        if is_one_station and tail.station and tail.kind == head.kind and not is_one_line:
            doing = {"dep": " leaving", "arr": " reaching"}.get(tail.kind, " at")
            return f"{noun} between {tail.line} and {head.line}{doing} {tail.station}"
    if arc_type in ("headway", "symmetry"):
        return f"{noun} between {event_text(tail)} and {event_text(head)}"
    return f"{noun} from {event_text(tail)} to {event_text(head)}"


def lock_advice(cores: Iterable[Network]) -> list[str]:
    """Advice for unresolvable conflicts in which locked times of a drawing take part."""
    has_locks = any("lock" in core.arc_columns.extra.get("rule", ()) for core in cores)
    return ["Locked times take part. With --set locks=soft they can give way like other wishes."] * has_locks

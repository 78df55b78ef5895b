"""Events and arcs in a planner's words."""

import re
from collections.abc import Iterable
from dataclasses import replace

from takt.model.arc_types import TRACK
from takt.model.handovers import JOIN, SPLIT
from takt.model.network import HELPER, OPEN_LINE, OWN_TRACK, STOP_LIMITS, ZERO, Arc, Network
from takt.model.nouns import NamedEvent, named_event, noun_of
from takt.model.railway.greatest_shifts import GREATEST_SHIFT
from takt.model.words import bare_line, printable

_NOUNS = {"dep": "departure", "arr": "arrival", OPEN_LINE: "passage", HELPER: "starting hour"}
_SOURCE = re.compile(r"(.+?)(?:(:(?=\d+$)|, )(.+))?", re.DOTALL)


def wish_text(network: Network, arc_id: str) -> str:
    """One arc as a noun phrase without its bounds: "the transfer from IC1 to S3 at Lakeside"."""
    arc = network.arcs[arc_id]
    return printable(wish_between(arc, named_event(network, arc.tail), named_event(network, arc.head)))


def sources_text(arcs: Iterable[Arc]) -> str:
    """The rows of the input that these arcs come from, with each file named once."""
    by_file: dict[str, dict[str, None]] = {}
    for arc in arcs:
        if place := _SOURCE.fullmatch(arc.source):
            by_file.setdefault(place[1] + (place[2] or ""), {})[place[3] or ""] = None
    return printable(
        "; ".join(file + ", ".join(sorted(rows, key=lambda row: (len(row), row))) for file, rows in by_file.items())
    )


def event_text(event: NamedEvent) -> str:
    """As in "the departure of IC1 from Lakeside", or as much of that as is known."""
    if event.id == ZERO:
        return "minute 0"
    if not (event.line or event.station):
        return f"{_NOUNS.get(event.kind, 'event')} {event.id}"
    noun, whose = _NOUNS.get(event.kind, "event"), f" of {event.train}" * bool(event.line)
    if not event.station:
        return f"{noun} {event.id}{whose}"
    return f"the {noun}{whose} {'from' if event.kind == 'dep' else 'at'} {event.station}"


def place_text(event: NamedEvent) -> str:
    """Where an event is: its station, or failing that the event itself."""
    return "minute 0" if event.id == ZERO else event.station or f"event {event.id}"


def journey_text(first: NamedEvent, last: NamedEvent, arcs: int) -> str:
    """Several runs and stops of one train."""
    whose = f"the journey of {_on_the_way(first, last)}" if first.line else f"the chain of {arcs} arcs"
    start = "its arrival at " * (first.kind == "arr" and bool(first.station)) + place_text(first)
    end = "its departure from " * (last.kind == "dep" and bool(last.station)) + place_text(last)
    return f"{whose} from {start} to {end}"


def wish_between(arc: Arc, tail: NamedEvent, head: NamedEvent) -> str:
    arc_type, noun = arc.type, f"the {noun_of(arc)}".removesuffix(" between lines")
    if arc.rule == STOP_LIMITS:
        return f"the least stop of {tail.train} at {tail.station}"
    if arc.rule == OWN_TRACK:
        whose = tail.train if tail.line == head.line else bare_line(tail.line)
        return f"the stay of {whose} on its track at {tail.station}"
    if arc.guard and arc.type != TRACK:
        return f"{wish_between(replace(arc, guard=None), tail, head)}, if on one track"
    if arc.rule == "minute of the hour":
        return f"{noun} of {event_text(tail)}"
    if tail.id == head.id:
        return f"{noun} from {event_text(tail)} to its repetition"
    if tail.id == ZERO and arc.rule == "lock":
        return event_text(head).replace("the ", "the locked ", 1)
    if tail.id == ZERO and arc.rule == GREATEST_SHIFT:
        return f"{event_text(head)}, within its max_shift"
    if ZERO in (tail.id, head.id):
        return f"{noun} for {event_text(head if tail.id == ZERO else tail)}"
    is_one_line, is_one_station = tail.line == head.line, tail.station == head.station
    at = f" at {tail.station}" if tail.station else f" at events {tail.id} and {head.id}"
    if tail.line and head.line:
        if arc.rule == SPLIT:
            return f"the split of {head.train} from {tail.train}{at}"
        if arc.rule == JOIN:
            return f"the joining of {tail.train} to {head.train}{at}"
        if arc_type in ("run", "overall") and is_one_line:
            return f"{noun} of {_on_the_way(tail, head)} from {place_text(tail)} to {place_text(head)}"
        if is_one_station and (arc_type.startswith("stop") or arc_type == "turnaround") and is_one_line:
            return f"{noun} of {tail.train}{at}"
        line = bare_line(tail.line)
        if is_one_station and arc_type == "turnaround" and {tail.line, head.line} == {f"{line}>", f"{line}<"}:
            return f"{noun} of {line}{at}"
        if is_one_station and arc_type in ("transfer", "turnaround"):
            return f"{noun} from {tail.train} to {head.train}{at}"
        if is_one_station and tail.station and tail.kind == head.kind and not is_one_line:
            doing = {"dep": " leaving", "arr": " reaching"}.get(tail.kind, " at")
            return f"{noun} between {tail.train} and {head.train}{doing} {tail.station}"
    if arc_type in ("headway", "symmetry"):
        return f"{noun} between {event_text(tail)} and {event_text(head)}"
    return f"{noun} from {event_text(tail)} to {event_text(head)}"


def _on_the_way(first: NamedEvent, last: NamedEvent) -> str:
    """A train between two of its stations, which say its direction already. One of several runs keeps its name."""
    is_plain = first.line[-1:] in "<>" and "" != first.station != last.station != ""
    return bare_line(first.line) if is_plain else first.train


def lock_advice(cores: Iterable[Network]) -> list[str]:
    """Advice for unresolvable conflicts in which locked times of a drawing, or times held by max_shift, take part."""
    rules = {rule for core in cores for rule in core.arc_columns.extra.get("rule", ())}
    advice = {
        "lock": "Locked times take part. With --set locks=soft they can give way like other wishes.",
        GREATEST_SHIFT: "Lines that are held near their earlier times take part. A larger max_shift lets them move.",
    }
    return [text for rule, text in advice.items() if rule in rules]

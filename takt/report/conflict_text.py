"""A conflict in a planner's terms: lines, stations, and arcs with their bounds."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from textwrap import fill

from takt.pen.arc_types import BOTH_MOVE
from takt.pen.network import ZERO, Arc, Event, Network
from takt.report.words import counted, listed, minutes, printable


def conflict_text(core: Network, remainder: Collection[str], groups: Sequence[str] = ()) -> str:
    """A heading and a table of the arcs of `core`, whose `threshold` column says how far each has given way."""
    arcs, events = list(_walk(core)), dict(core.events)
    visited = [events[name] for arc in arcs for name in (arc.tail, arc.head)]
    lines = list(dict.fromkeys(event.line for event in visited if event.line))
    stations = list(dict.fromkeys(event.station for event in visited if event.station))
    heading = counted(len(arcs), "arc")
    heading += f" of {listed(lines)}" * bool(lines) + f", at {listed(stations)}" * bool(stations)
    if groups:
        heading = f"{listed(groups)}, because of {heading}"
    rows = [("type", "from", "to", "minutes", "arc", "note")]
    for arc in arcs:
        note = "; ".join(filter(None, ["in the remainder" * (arc.id in remainder), arc.note]))
        rows.append((arc.type, _event(events[arc.tail]), _event(events[arc.head]), _bounds(arc, core), arc.id, note))
    return "\n".join([fill(printable(heading), 100, subsequent_indent="  ", break_on_hyphens=False), *_table(rows)])


def _walk(network: Network) -> Iterator[Arc]:
    """The arcs so that each, where it can, continues from the one before."""
    arcs = list(network.arcs.values())
    at: defaultdict[str, list[Arc]] = defaultdict(list)
    for arc in arcs:
        at[arc.head].append(arc)
    for arc in arcs:
        at[arc.tail].append(arc)  # Last in, so that arcs are walked forwards first.
    walked: set[str] = set()
    waiting = [arc.tail for arc in reversed(arcs)]
    while waiting:
        event = waiting[-1]
        if not at[event]:
            waiting.pop()
        elif (arc := at[event].pop()).id not in walked:
            walked.add(arc.id)
            waiting.append(arc.head if arc.tail == event else arc.tail)
            yield arc


def _event(event: Event) -> str:
    if event.id == ZERO:
        return "minute 0"
    said = " ".join(filter(None, [event.line, event.kind, event.station]))
    return said if event.station else f"{said} event {event.id}".strip()


def _bounds(arc: Arc, network: Network) -> str:
    def between(lower: int, upper: int) -> str:
        ends = dict.fromkeys(minutes(bound, network.steps_per_minute) for bound in (lower, upper))
        return " to ".join(ends)

    given = round((arc.threshold or 0) * network.steps_per_minute)
    text = "sum " * (arc.type == "symmetry") + between(arc.lower - given * (arc.type in BOTH_MOVE), arc.upper + given)
    return f"{text} (wished {between(arc.lower, arc.upper)})" if given else text


def _table(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    columns = [[printable(cell) for cell in column] for column in zip(*rows, strict=True) if any(column[1:])]
    widths = [max(map(len, column)) for column in columns]
    for row in zip(*columns, strict=True):
        yield "  " + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()

"""A conflict in a planner's terms: lines, stations, and arcs with their bounds."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from textwrap import wrap
from typing import Literal, NamedTuple

from takt.model.arc_types import ALONG_LINE, BOTH_MOVE
from takt.model.network import ZERO, Arc, Network
from takt.model.nouns import NamedEvent, named_events, noun_of
from takt.model.words import bare_line, bare_lines, counted, listed, printable, span_text
from takt.report.story import story_of

_PROSE_WIDTH, _WIDEST_PROSE = 100, 120
_INDENT = "  "
_COLUMNS = ("type", "from", "to", "minutes", "wished", "arc", "note")
_IF_BUILT = {"type": "rule", "arc": "source"}
_MOVED_TO_FIT = ((), ("note",), ("wished", "note"), ("arc", "wished", "note"))


class TextLine(NamedTuple):
    role: Literal["heading", "row", "aside"]
    text: str


def conflict_lines(
    core: Network, remainder: Collection[str], groups: Sequence[str], *, lead: str = "", width: int | None = None
) -> Iterator[TextLine]:
    """A heading after `lead`, the story in brief, and a table of the arcs of `core`, which gave way by `threshold`.

    To fit a `width`, the last columns move under their rows.
    """
    arcs, events = list(_train_by_train(list(_walk(core)))), named_events(core)
    heading = printable(lead + _heading(arcs, events, groups))
    for text in wrap(heading, width or _PROSE_WIDTH, subsequent_indent=_INDENT, break_on_hyphens=False):
        yield TextLine("heading", text)
    story = story_of(core)
    prose = f"{story.headline}. {story.brief}"
    room = min(width or _PROSE_WIDTH, _WIDEST_PROSE)
    for text in wrap(prose, room, initial_indent=_INDENT, subsequent_indent=_INDENT, break_on_hyphens=False):
        yield TextLine("row", text)
    is_built = all(arc.rule and arc.source for arc in arcs)
    rows: list[Sequence[str]] = [[_IF_BUILT.get(name, name) if is_built else name for name in _COLUMNS]]
    for arc in arcs:
        is_guarded = bool(core.arc_columns.guarded[core.arc_columns.position[arc.id]])
        remarks = ["in the remainder" * (arc.id in remainder), "if on one track" * is_guarded, arc.note]
        note = "; ".join(filter(None, remarks))
        # A built arc's id only repeats its events, while its source leads to the user's own row.
        name = _without_file(arc.source, arcs) if is_built else arc.id
        row = (
            arc.rule if is_built and arc.rule != "lock" else noun_of(arc).removesuffix(" between lines"),
            _event(events[arc.tail]),
            _event(events[arc.head], after=events[arc.tail]),
            *_bounds(arc, core),
            name,
            note,
        )
        rows.append([printable(cell) for cell in row])
    yield from _fitted(rows, width)


def _without_file(source: str, arcs: Sequence[Arc]) -> str:
    """An item of a drawing needs no file name, unless there are several files."""
    file, _, item = source.partition(", ")
    return item if item and all(arc.source.startswith(f"{file}, ") for arc in arcs) else source


def _heading(arcs: Sequence[Arc], events: dict[str, NamedEvent], groups: Sequence[str]) -> str:
    visited = [events[name] for arc in arcs for name in (arc.tail, arc.head)]
    lines = bare_lines(event.line for event in visited)
    stations = list(dict.fromkeys(event.station for event in visited if event.station))
    trains = {event.line: event.train for event in visited}
    heading = f"{listed([trains.get(group, group) for group in groups])}, through " * bool(groups) + counted(
        len(arcs), "arc"
    )
    if lines and set(lines) != set(bare_lines(groups)):
        heading += f" of {listed(lines)}{',' * bool(stations)}"
    return heading + f" at {listed(stations)}" * bool(stations)


def _train_by_train(arcs: Sequence[Arc]) -> Iterator[Arc]:
    """The same order, but with a train's consecutive runs and stops together, as it travels."""
    reaching = {arc.head: arc for arc in arcs if arc.type in ALONG_LINE}
    leaving = {arc.tail: arc for arc in arcs if arc.type in ALONG_LINE}
    left = {arc.id: arc for arc in arcs}
    for arc in arcs:
        if left.pop(arc.id, None) is None:
            continue
        journey = [arc]
        if arc.type in ALONG_LINE:
            while (earlier := reaching.get(journey[0].tail)) and left.pop(earlier.id, None):
                journey.insert(0, earlier)
            while (later := leaving.get(journey[-1].head)) and left.pop(later.id, None):
                journey.append(later)
        yield from journey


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


def _event(event: NamedEvent, after: NamedEvent | None = None) -> str:
    """A train's name with its destination is too long to be said twice in a row."""
    if event.id == ZERO:
        return "minute 0"
    is_said = after is not None and after.train == event.train != bare_line(event.line)
    said = " ".join(filter(None, [event.train * (not is_said), event.kind]))
    return f"{said} {event.station or f'#{event.id}'}".strip() if said or event.station else f"event {event.id}"


def _bounds(arc: Arc, network: Network) -> tuple[str, str]:
    """What the arc allows and, if it has given way, what was wished."""
    if arc.upper < arc.lower:
        return "none", ""
    unit = network.steps_per_minute
    given = round((arc.threshold or 0) * unit)
    allowed = span_text(arc.lower - given * (arc.type in BOTH_MOVE), arc.upper + given, unit)
    return "sum " * (arc.type == "symmetry") + allowed, span_text(arc.lower, arc.upper, unit) if given else ""


def _fitted(rows: Sequence[Sequence[str]], width: int | None) -> Iterator[TextLine]:
    cells = [dict(zip(_COLUMNS, row, strict=True)) for row in rows]
    for moved in _MOVED_TO_FIT:
        table = list(_table([[row[name] for name in _COLUMNS if name not in moved] for row in cells]))
        if width is None or max(map(len, table)) <= width:
            break
    yield TextLine("aside", table[0])
    indent = " " * table[0].index("from")
    for text, row in zip(table[1:], cells[1:], strict=True):
        yield TextLine("row", text)
        aside = "; ".join(f"{cells[0][name]} " * (name != "note") + row[name] for name in moved if row[name])
        for part in wrap(aside, width or _PROSE_WIDTH, initial_indent=indent, subsequent_indent=indent):
            yield TextLine("aside", part)


def _table(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    columns = [column for column in zip(*rows, strict=True) if any(column[1:])]
    widths = [max(map(len, column)) for column in columns]
    for row in zip(*columns, strict=True):
        yield _INDENT + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()

"""Explained conflicts as text for a terminal."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from textwrap import wrap

from takt.model.arc_types import RELAXABLE
from takt.model.nouns import line_names
from takt.model.results.explanation import ExplainedConflictRecord, ExplanationRecord, WayOutRecord
from takt.model.words import counted, duration, listed, printable, span_text
from takt.report.conflict_text import TextLine
from takt.report.lap_text import lap_warnings
from takt.report.story import StoryLeg, story_of
from takt.report.way_text import way_text
from takt.report.wishes import wish_text

_PROSE_WIDTH = 100
_INDENT = "  "
_MOST_LEGS = 16
_MOST_SHARED = 10


def explained_lines(
    one: ExplainedConflictRecord, *, lead: str = "", width: int | None = None, in_full: bool = True
) -> Iterator[TextLine]:
    """Headline, story, legs, significance and ways out. Unless `in_full`, a long list of legs is cut."""
    conflict, story = one.conflict, story_of(one.conflict._core_network)
    yield from (TextLine("heading", text) for text in _wrapped(lead + story.headline, width, "", _INDENT))
    legs = list(_leg_lines(story.legs if in_full or len(story.legs) <= _MOST_LEGS else story.legs[:_MOST_LEGS], width))
    if not in_full and (more := len(story.legs) - _MOST_LEGS) > 0:
        legs.append(TextLine("aside", f"    and {more:,} more, which --json lists"))
    for paragraph in story.paragraphs:
        if legs and len(story.legs) > 2 and all(leg.text in paragraph for leg in story.legs):
            # The list says the same, and is easier to add up.
            yield from _prose(f"{paragraph.partition(':')[0]}:", width)
            yield from legs
            legs = []
        else:
            yield from _prose(paragraph, width)
    yield from legs
    if conflict.groups != conflict.arcs:
        about = f"Its groups are {listed(conflict.groups)}. The figures are for {counted(len(conflict.core), 'arc')}"
        yield from _prose(f"{about} in conflict; the groups may hold other conflicts too.", width)
    yield from _prose(significance_text(one), width)
    if one.ways_out:
        yield from _prose("Ways out:" if one.resolvable else "What would have to change:", width)
    for number, way in enumerate(one.ways_out, 1):
        first = f"    {number}. "
        yield from (TextLine("row", part) for part in _wrapped(_way(way), width, first, " " * len(first)))


def way_out_text(way: WayOutRecord) -> str:
    return " ".join([way_text(way._core, way.bounds, way.track_change), *lap_warnings(way._core, way.timetable)])


def brief_lines(one: ExplainedConflictRecord, width: int | None) -> Iterator[TextLine]:
    """The significance and the cheapest way out."""
    yield from _prose(significance_text(one), width)
    for way in one.ways_out[:1]:
        text = way_out_text(way)
        yield from _prose(f"Cheapest {'way out' if one.resolvable else 'change'}: {text[0].lower()}{text[1:]}", width)


def significance_text(one: ExplainedConflictRecord) -> str:
    if one.minutes_bounds is None:
        return "No threshold helps, nor any change of times: the tracks must change, or the trains or their stays."
    unit = one.conflict.network.steps_per_minute

    def figure(bounds: tuple[float, float | None], *, noun: bool) -> str:
        least, most = (round((bounds[0] if end is None else end) * unit) for end in bounds)
        return span_text(least, most, unit, unit=noun) + " or more" * (bounds[1] is None)

    total = figure(one.minutes_bounds, noun=True)
    if one.threshold_bounds is None:
        text = f"No threshold helps. The least change to its wishes is {total} in all."
        if one.conflict._core_network.arc_columns.guarded.any():
            text = f"{text[:-1]}, with the tracks as they are."
    else:
        threshold = figure(one.threshold_bounds, noun=False)
        text = f"It vanishes at threshold {threshold}; the least relaxation is {total} in all."
        if any(arc.threshold for arc in one.conflict.network.arcs.values()):
            text = f"{text[:-1]}, from the bounds as written."
    return text + " The search stopped before it had the exact figures." * (not one.exact)


def ranking_lines(conflicts: Sequence[ExplainedConflictRecord], width: int | None) -> Iterator[TextLine]:
    """A table with a row for each conflict."""

    def figure(bounds: tuple[float, float | None] | None) -> str:
        if bounds is None:
            return "none"
        unit = conflicts[0].conflict.network.steps_per_minute
        ends = [round(end * unit) for end in bounds if end is not None]
        return span_text(ends[0], ends[-1], unit) + "+" * (bounds[1] is None)

    rows = [("rank", "conflict", "threshold", "minutes", "arcs", "lines")]
    for one in conflicts:
        figures = figure(one.threshold_bounds), figure(one.minutes_bounds)
        lines = printable(listed(line_names(one.conflict._core_network), 5))
        rows.append((str(one.rank), str(one.number), *figures, str(len(one.conflict.core)), lines))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for number, (*cells, lines) in enumerate(rows):
        first = _INDENT + "".join(f"{cell:>{size}}  " for cell, size in zip(cells, widths, strict=False))
        for text in _wrapped(lines, width, first, " " * len(first)) or [first.rstrip()]:
            yield TextLine("row" if number else "aside", text)


def shared_lines(result: ExplanationRecord, width: int | None) -> Iterator[TextLine]:
    """The arcs that most conflicts share. Those in just the same conflicts make one row, led by a relaxable one."""
    networks = {one.number: one.conflict.network for one in result.conflicts + result.unmasked}
    together = defaultdict(list)
    for arc, numbers in result.shared_arcs.items():
        together[numbers].append(arc)
    if together:
        yield TextLine("heading", "The arcs that most conflicts share")
    for numbers, arcs in list(together.items())[:_MOST_SHARED]:
        network = networks[numbers[0]]
        arc = min(arcs, key=lambda arc: network.arcs[arc].type not in RELAXABLE)
        others = f" and {counted(len(arcs) - 1, 'more arc')}" * (len(arcs) > 1)
        text = f"{wish_text(network, arc)} (arc {arc}){others}, in conflicts {listed(list(map(str, numbers)), 8)}"
        first = f"  {len(numbers):4}  "
        yield from (TextLine("row", part) for part in _wrapped(text, width, first, " " * len(first)))


def _leg_lines(legs: Sequence["StoryLeg"], width: int | None) -> Iterator[TextLine]:
    column = max((len(leg.minutes) for leg in legs), default=0)
    for leg in legs:
        first = f"    {({1: '+ ', -1: '- ', 0: ''})[leg.sign]}{leg.minutes:{column}}  "
        text = leg.text + f" (wished {leg.wished})" * bool(leg.wished)
        yield from (TextLine("row", part) for part in _wrapped(text, width, first, " " * len(first)))


def _way(way: WayOutRecord) -> str:
    facts = [f"{'arcs' if len(way.minutes) > 1 else 'arc'} {listed(list(way.minutes), 6)}"] * bool(way.minutes)
    if len(way.minutes) > 1:
        facts.append(f"{duration(way.total_minutes)} in all")
    if abs(way.cost - way.total_minutes) > 1e-9:
        facts.append(f"cost {way.cost:.6g}")
    if not way.proved:
        facts.append("a cheaper way may exist")
    text = way_out_text(way)
    if way.spread:
        text = f"Shared out, so that no wish gives more than it must: {text[0].lower()}{text[1:]}"
    return " ".join(filter(None, [text, way.trainsets_note, f"[{'; '.join(facts)}]" * bool(facts)]))


def _prose(text: str, width: int | None) -> Iterator[TextLine]:
    return (TextLine("row", part) for part in _wrapped(text, width, _INDENT, _INDENT))


def _wrapped(text: str, width: int | None, first: str, later: str) -> list[str]:
    room = max(min(width or _PROSE_WIDTH, 120), len(later) + 12)
    return wrap(
        printable(text),
        room,
        initial_indent=first,
        subsequent_indent=later,
        break_on_hyphens=False,
        break_long_words=False,
    )

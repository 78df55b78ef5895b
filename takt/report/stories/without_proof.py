"""What can truthfully be said of a conflict that no short arithmetic explains."""

from collections import Counter, defaultdict

from takt.model.arc_types import RELAXABLE
from takt.model.network import OWN_TRACK
from takt.model.words import bare_line, counted, listed
from takt.report.arithmetic.legs import FoldedConflict, Leg
from takt.report.stories.phrases import (
    MinuteFormat,
    StoryText,
    at_stations,
    joined,
    leg_text,
    of_lines,
    tally_text,
    threshold_text,
)

_MOST_LISTED = 6


def tell_without_proof(folded: FoldedConflict) -> StoryText:
    core = folded.core
    # Not their number: a conflict may hold one train in several pieces, or several trains of one line.
    tied = f"the trains{of_lines(folded)}" if folded.lines else counted(len(core.events), "event")
    brief = (
        f"{tally_text(folded.ties)} tie {tied} to each other in several ways. "
        "No single chain of them is at fault, but no times suit them all at once."
    )
    opening = joined(
        brief,
        "The search has ruled out every choice of times, and has shown that leaving out any one of the "
        f"{len(core.arcs):,} wishes makes the others possible.",
    )
    paragraphs = (opening, _centres(folded), shared_track_text(folded), tightest_text(folded), threshold_text(folded))
    headline = f"The wishes{of_lines(folded)} cannot all be met together{at_stations(folded.stations, 3)}"
    return StoryText("web", headline, brief, tuple(filter(None, paragraphs)))


def _centres(folded: FoldedConflict) -> str:
    def ranking(names: list[set[str]]) -> str:
        count = Counter(name for each in names for name in sorted(each) if name)
        return listed([f"{name} ({times})" for name, times in count.most_common()], _MOST_LISTED)

    lines = ranking([{bare_line(tie.tail.line), bare_line(tie.head.line)} for tie in folded.ties])
    stations = ranking([{tie.tail.station, tie.head.station} for tie in folded.ties])
    return joined(
        f"The lines with most of these wishes are {lines}." * bool(lines),
        f"The stations with most{' of these wishes' * (not lines)} are {stations}." * bool(stations),
    )


def shared_track_text(folded: FoldedConflict) -> str:
    pairs: defaultdict[tuple[str, ...], list[Leg]] = defaultdict(list)
    for tie in folded.ties:
        if (
            tie.type == "headway"
            and not tie.is_guarded
            and tie.arcs[0].rule != OWN_TRACK
            and tie.tail.line
            and tie.head.line
        ):
            pairs[tuple(sorted({tie.tail.train, tie.head.train}))].append(tie)
    told = [
        (listed(lines) if len(lines) == 2 else f"two trains of {lines[0]}")
        + at_stations((end.station for tie in ties for end in (tie.tail, tie.head)), 3)
        for lines, ties in sorted(pairs.items(), key=lambda pair: -len(pair[1]))
    ]
    return f"Headways keep apart: {_enumerated(told, 'pair')}." if told else ""


def tightest_text(folded: FoldedConflict) -> str:
    clock = MinuteFormat(folded.core.steps_per_minute)
    ties = [tie for tie in folded.ties if tie.type != "headway" and not tie.is_guarded]
    ties.sort(key=lambda tie: tie.most - tie.least)
    ties = [tie for tie in ties if tie.type in RELAXABLE] or ties
    told = [f"{leg_text(tie)} ({clock.span((tie.least, tie.most), unit=True)})" for tie in ties]
    return f"What binds them, the tightest wish first: {_enumerated(told, 'wish', 'wishes')}." if told else ""


def _enumerated(items: list[str], noun: str, plural: str = "") -> str:
    more = len(items) - _MOST_LISTED
    rest = [f"and {counted(more, f'more {noun}', plural and f'more {plural}')}"] if more > 0 else []
    return "; ".join(items[:_MOST_LISTED] + rest)

"""Which wishes, lines and stations a timetable leaves open, in a few sentences however many they are."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from takt.model.arc_types import RELAXABLE
from takt.model.network import Network
from takt.model.nouns import noun_of
from takt.model.words import bare_line, counted, listed, printable
from takt.report.wishes import wish_text

_MOST_NAMED = 5


def open_sentences(network: Network, open_arcs: Sequence[str], timetable: str = "The best timetable") -> Iterator[str]:
    """A few arcs are named one by one, and more are counted by kind, line and station."""
    arcs = [network.arcs[arc] for arc in open_arcs]
    lead = f"{timetable} leaves {counted(len(arcs), 'wish', 'wishes')} open"
    if len(arcs) <= _MOST_NAMED:
        yield f"{lead}: {'; '.join(f'{wish_text(network, arc.id)} (arc {printable(arc.id)})' for arc in arcs)}."
    else:
        kinds = Counter(map(noun_of, arcs)).most_common()
        yield f"{lead}: {printable(listed([f'{noun} ({count:,})' for noun, count in kinds]))}."
        ends = [(network.events[arc.tail], network.events[arc.head]) for arc in arcs]
        yield from _places("station", "lie at", ([event.station for event in pair] for pair in ends))
        yield from _places("line", "concern", ([bare_line(event.line) for event in pair] for pair in ends))
    if fixed := sum(arc.type not in RELAXABLE for arc in arcs):
        which = "It" if len(arcs) == 1 else "They" if fixed == len(arcs) else f"{fixed:,} of them"
        yield f"{which} cannot be relaxed."


def _places(noun: str, verb: str, by_arc: Iterable[list[str]]) -> Iterator[str]:
    counts = Counter(name for names in by_arc for name in dict.fromkeys(names) if name)
    most = printable(listed([f"{name} ({count:,})" for name, count in counts.most_common(_MOST_NAMED)]))
    if len(counts) > _MOST_NAMED:
        yield f"They {verb} {counted(len(counts), noun)}, above all {most}."
    elif counts:
        yield f"They {verb} the {noun}{'s' * (len(counts) > 1)} {most}."

"""A Netzgrafik-Editor file as named stations and runs."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from takt.formats.json_text import parse_json
from takt.formats.netzgrafik.items import EditorObject, Id
from takt.formats.netzgrafik.ports import Onward, Ports
from takt.formats.netzgrafik.runs import DirectedSection, TrainrunPart
from takt.model.railway.source import Source

# In a line's name, these signs would be taken for its direction.
_NO_DIRECTION = str.maketrans("<>", "‹›")


@dataclass(frozen=True, eq=False)
class Drawing:
    """`stations` has the name of each node. The `text` is kept, so that new times can be written into it.

    The runs that the settings have `left_out` are not among the `runs`.
    """

    text: str
    file: str
    content: EditorObject
    nodes: Mapping[Id, EditorObject]
    stations: Mapping[Id, str]
    frequencies: Sequence[EditorObject]
    runs: Sequence[TrainrunPart]
    ports: Ports
    left_out: Sequence[TrainrunPart] = ()

    def station(self, node: EditorObject) -> str:
        return self.stations[node.key("id")]


def read_drawing(text: str, file: str) -> Drawing:
    content = EditorObject(parse_json(text, file), Source(file))
    nodes, metadata = content.by_id("nodes", "node"), content.part("metadata")
    categories = metadata.by_id("trainrunCategories", "category")
    frequencies = metadata.by_id("trainrunFrequencies", "frequency")
    trainruns = content.by_id("trainruns", "trainrun")
    sections: defaultdict[Id, list[EditorObject]] = defaultdict(list)
    for section in content.by_id("trainrunSections", "section").values():
        for end in ("sourceNodeId", "targetNodeId"):
            section.reference(end, nodes)
        if not is_loop(section):
            sections[section.reference("trainrunId", trainruns).key("id")].append(section)
    ports = Ports(nodes, [section for own in sections.values() for section in own])
    onward, runs = ports.transitions(), []
    for key, trainrun in trainruns.items():
        category = trainrun.reference("categoryId", categories)
        name = (category.text("shortName") + trainrun.text("name")).translate(_NO_DIRECTION)
        chains = list(_chains(sections[key], onward))
        for legs in chains:
            reached = [leg.back.entry for leg in legs]
            beyond, stops_at_cut = onward.get(reached[-1], (None, None))
            runs.append(
                TrainrunPart(
                    name=name or "Train",
                    trainrun=trainrun,
                    category=category,
                    frequency=trainrun.reference("frequencyId", frequencies),
                    legs=tuple(legs),
                    nodes=tuple(nodes[node] for node, _ in (legs[0].entry, *reached)),
                    stops=(True, *(onward[port][1] for port in reached[:-1]), True),
                    is_whole=len(chains) == 1,
                    stops_at_cut=stops_at_cut if beyond == legs[0].entry else None,
                )
            )
    names = [[node.text("fullName"), node.text("betriebspunktName")] for node in nodes.values()]
    names = [[full, code, f"{code or full or 'Node'} ({key})"] for key, (full, code) in zip(nodes, names, strict=True)]
    stations = dict(zip(nodes, _distinct(names), strict=True))
    return Drawing(text, file, content, nodes, stations, list(frequencies.values()), _named(runs, stations), ports)


def is_loop(section: EditorObject) -> bool:
    """Older editors could save such a section, and newer ones drop it."""
    return section.key("sourceNodeId") == section.key("targetNodeId")


def _chains(sections: Sequence[EditorObject], onward: Onward) -> Iterator[list[DirectedSection]]:
    """As in the editor, a chain has the direction of its first end section in the file.

    A closed ring has that of its first section, and begins at the first stop from that section's start on.
    """
    legs = [
        leg for section in sections for leg in (DirectedSection(section, "source"), DirectedSection(section, "target"))
    ]
    leaving, unseen = {leg.entry: leg for leg in legs}, dict.fromkeys(sections)

    def after(leg: DirectedSection) -> DirectedSection | None:
        return leaving.get(onward[leg.back.entry][0]) if leg.back.entry in onward else None

    def chain_from(first: DirectedSection) -> list[DirectedSection]:
        chain = [first]
        del unseen[first.section]
        while (leg := after(chain[-1])) and leg.section in unseen:
            del unseen[leg.section]
            chain.append(leg)
        return chain

    for first in legs:
        if first.section in unseen and after(first.back) is None:
            chain = chain_from(first)
            yield chain if first.start == "source" else [leg.back for leg in reversed(chain)]
    while unseen:
        section = next(iter(unseen))
        ring = chain_from(DirectedSection(section, "source"))
        if after(ring[-1]) != ring[0]:
            raise section.source.fault("the transitions of its trainrun make neither a ring nor a way with two ends")
        cut = next((index for index, leg in enumerate(ring) if leg.entry in onward and onward[leg.entry][1]), 0)
        yield [*ring[cut:], *ring[:cut]]


def _named(runs: Sequence[TrainrunPart], stations: Mapping[Id, str]) -> list[TrainrunPart]:
    def choices(run: TrainrunPart) -> list[str]:
        ends = "–".join(stations[node.key("id")] for node in (run.nodes[0], run.nodes[-1]))
        ends = ends.translate(_NO_DIRECTION)
        return [run.name, f"{run.name} {ends}", f"{run.name} ({run.legs[0].section.key('id')})"]

    return [replace(run, name=name) for run, name in zip(runs, _distinct(list(map(choices, runs))), strict=True)]


def _distinct(choices: Sequence[Sequence[str]]) -> list[str]:
    """For each thing, the first of its names that no other could have."""
    counts = Counter(name for names in choices for name in set(names))
    return [next((name for name in names if name and counts[name] == 1), names[-1]) for names in choices]

"""Where the lines run according to the infrastructure file: further stations and junctions, and the trains' ways."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

import networkx

from takt.formats.plans.document import Document
from takt.formats.plans.imports.infrastructure_file import DIRECT, rows_in
from takt.formats.plans.imports.outline import ImportedSection, Outline
from takt.formats.plans.imports.remarks import RemarkKind, Remarks
from takt.formats.rail.names import NameIndex
from takt.formats.rail.rows import RailRow
from takt.model.railway.routes import shortest_route
from takt.model.table import shown

_HALFWAY = RemarkKind("assumed_lengths", "Shared out the km evenly over", "new section", "without a length")


def reroute(outline: Outline, second: Document, remarks: Remarks) -> None:
    known = NameIndex("station", {name: name for name in outline.stations})
    new = {row.required("id"): row for row in rows_in(second, "stations") if not known.get(row.required("id"))}
    index = NameIndex("station", {name: name for name in [*outline.stations, *new]})
    added: dict[frozenset[str], ImportedSection] = {}
    stated, diverted = set(), []
    for row in rows_in(second, "sections"):
        start, end = (index.in_cell(row, column) for column in ("from", "to"))
        if start == end:
            raise row.fault(f"a section joins two stations, but both of its ends are {start}")
        ends, via = frozenset((start, end)), row.text("via")
        stated.add(ends)
        if via and via.lower() != DIRECT:
            diverted.append((row, start, index.find(via, row), end))
        elif ends in outline.links or via or ends & new.keys():
            link = outline.links.get(ends, ImportedSection(start, end))
            added[ends] = link._replace(km=row.number("km", 0, 100_000) or link.km)
    detours = dict(_through_new_stations(outline, new, added, stated))
    for ends, way in detours.items():
        _share_out(outline.links[ends], way, added, remarks)
    links = {ends: link for ends, link in (outline.links | added).items() if ends not in detours}
    for _, start, _, end in diverted:
        links.pop(frozenset((start, end)), None)
    for row, start, via, end in diverted:
        there, onward = shortest_route(links, start, via), shortest_route(links, via, end)
        if not (there and onward) or via in (start, end):
            raise row.fault(f"no sections lead from {start} through {via} to {end}")
        detours[frozenset((start, end))] = there + onward[1:]
    _follow(outline, detours, set(added))
    passed = {name for way in outline.ways.values() for name in way}
    for name, row in new.items():
        if not any(name in ends for ends in added):
            known.find(name, row)
        if name not in passed:
            raise row.fault(f"no train passes the new station {shown(name)}; join it to two neighbouring stations")
        outline.stations[name] = {}
    outline.links = links


def _through_new_stations(
    outline: Outline,
    new: Mapping[str, RailRow],
    added: Mapping[frozenset[str], ImportedSection],
    stated: set[frozenset[str]],
) -> Iterator[tuple[frozenset[str], list[str]]]:
    """The sections that new ones replace. One that the file names itself stays beside them."""
    graph = networkx.Graph([link[:2] for ends, link in added.items() if ends & new.keys()])
    for ends, link in outline.links.items():
        if ends not in stated and link.start in graph and link.end in graph:
            part = graph.subgraph([*new, *ends])
            if networkx.has_path(part, link.start, link.end):
                yield ends, networkx.shortest_path(part, link.start, link.end)


def _share_out(
    whole: ImportedSection, way: list[str], links: dict[frozenset[str], ImportedSection], remarks: Remarks
) -> None:
    """The parts of a section inherit its tracks, and what the file leaves of its length."""
    parts = list(map(frozenset, pairwise(way)))
    unknown = [ends for ends in parts if links[ends].km is None]
    left = (whole.km or 0) - sum(links[ends].km or 0 for ends in parts)
    for ends in parts:
        links[ends] = links[ends]._replace(tracks=whole.tracks)
        if ends in unknown and left > 0:
            links[ends] = links[ends]._replace(km=left / len(unknown))
            remarks.add(_HALFWAY, "–".join(links[ends][:2]))


def _follow(outline: Outline, detours: Mapping[frozenset[str], list[str]], direct: set[frozenset[str]]) -> None:
    for (start, end), between in outline.ways.items():
        ends = frozenset((start, end))
        path = [start]
        for station in [end] if ends in direct or ends in detours else [*between, end]:
            way = detours.get(frozenset((path[-1], station)), [path[-1], station])
            path += way[1:] if way[0] == path[-1] else way[-2::-1]
        outline.ways[start, end] = path[1:-1]

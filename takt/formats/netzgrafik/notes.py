"""What a drawing has that takt does not use, or takes otherwise than its author may expect."""

from collections import Counter
from collections.abc import Iterator

from takt.formats.netzgrafik.drawing import Drawing, is_loop
from takt.formats.netzgrafik.items import EditorObject
from takt.model.railway.source import Source
from takt.model.words import counted, distinct, listed


def drawing_notes(drawing: Drawing) -> Iterator[str]:
    file, content, runs = Source(drawing.file), drawing.content, drawing.runs
    sections = content.each("trainrunSections", "section")
    if loops := [str(section.key("id")) for section in sections if is_loop(section)]:
        yield f"{file}: as in the editor, sections from a node to itself are left out: {listed(loops, 3)}"
    ends = Counter((run.trainrun, node) for run in runs for node in dict.fromkeys((run.nodes[0], run.nodes[-1])))
    if breaks := distinct(drawing.station(node) for (_, node), count in ends.items() if count > 1):
        problem = f"a trainrun has no transition at {listed(breaks, 3)}, so its parts count as different trains"
        yield f"{file}: {problem}; join them in the editor if it runs through"
    if odd := [run.name for run in runs if run.trainrun.text("direction") not in ("", "one_way", "round_trip")]:
        yield f"{file}: the direction of {listed(odd, 3)} is neither one_way nor round_trip, and counts as round_trip"
    for run in runs:
        if run.stops_at_cut is False:
            at = drawing.station(run.nodes[0])
            yield f"{file}: {run.name} is a closed ring without a stop; timetables show it with one of no time at {at}"
    if unused := list(_unused(drawing, sections)):
        yield f"{file}: takt does not use {'; nor '.join(unused)}"


def _unused(drawing: Drawing, sections: list[EditorObject]) -> Iterator[str]:
    """The file may have anything in these places, since no result depends on it."""
    if count := sum(_is_set(section, "numberOfStops") for section in sections):
        yield f"the unnamed stops on {counted(count, 'section')}, which count as travel time"
    if count := sum(_is_set(section, "specificTrainrunSectionFrequencyId") for section in sections):
        yield f"the frequencies given to {counted(count, 'single section')}"
    if stations := [drawing.station(node) for node in drawing.nodes.values() if _is_set(node, "symmetryAxis")]:
        yield f"the symmetry minute of {listed(stations, 3)}, since the setting symmetry gives one for all"
    drawn = {run.trainrun for run in (*drawing.runs, *drawing.left_out)}
    if count := len(drawing.content.each("trainruns", "trainrun")) - len(drawn):
        yield f"{counted(count, 'trainrun')} without a section"


def _is_set(item: EditorObject, key: str) -> bool:
    return item.data.get(key) not in (None, 0, "", "0")

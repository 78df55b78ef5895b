"""What a drawing has that takt does not use, or takes otherwise than its author may expect."""

from collections import Counter
from collections.abc import Iterator

from takt.formats.netzgrafik.drawing import Drawing, is_loop
from takt.formats.netzgrafik.items import EditorObject
from takt.model.railway.source import Source
from takt.model.words import counted, distinct, listed

_WEEK = 7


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
    if unused := list(_unused(drawing, sections)):
        yield f"{file}: takt does not use {'; nor '.join(unused)}"


def _unused(drawing: Drawing, sections: list[EditorObject]) -> Iterator[str]:
    """The file may have anything in these places, since no result depends on it."""
    categories = drawing.content.part("metadata").data.get("trainrunTimeCategories")
    limited = [each.get("id") for each in (categories if isinstance(categories, list) else ()) if _is_limited(each)]
    if lines := [run.name for run in drawing.runs if run.trainrun.data.get("trainrunTimeCategoryId", "") in limited]:
        yield f"the times of day and weekdays of {listed(lines, 3)}, which count as always running"
    if count := sum(_is_set(section, "numberOfStops") for section in sections):
        yield f"the unnamed stops on {counted(count, 'section')}, which count as travel time"
    if count := sum(_is_set(section, "specificTrainrunSectionFrequencyId") for section in sections):
        yield f"the frequencies given to {counted(count, 'single section')}"
    if stations := [drawing.station(node) for node in drawing.nodes.values() if _is_set(node, "symmetryAxis")]:
        yield f"the symmetry minute of {listed(stations, 3)}, since the setting symmetry gives one for all"
    if count := len(drawing.content.each("trainruns", "trainrun")) - len({run.trainrun for run in drawing.runs}):
        yield f"{counted(count, 'trainrun')} without a section"


def _is_set(item: EditorObject, key: str) -> bool:
    return item.data.get(key) not in (None, 0, "", "0")


def _is_limited(category: object) -> bool:
    if not isinstance(category, dict):
        return False
    days = category.get("weekday")
    return bool(category.get("dayTimeInterval")) or (isinstance(days, list) and len(days) < _WEEK)

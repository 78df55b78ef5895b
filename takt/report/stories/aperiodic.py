"""A conflict of a network without a period."""

import numpy as np

from takt.model.arc_types import BOTH_MOVE
from takt.model.network import Network
from takt.model.words import listed, span_text
from takt.report.stories.phrases import StoryText


def tell_aperiodic(core: Network) -> StoryText:
    """Without a choice of order, a minimal conflict is one loop."""
    arcs, unit = core.arc_columns, core.steps_per_minute
    lines = list(filter(None, dict.fromkeys(core.event_columns.line)))
    whose = f" of {listed(lines, 4)}" * bool(lines)
    if headways := int(arcs.of_type("headway").sum()):
        room = "the headway" if headways == 1 else f"all {headways} headways"
        brief = f"In whichever order the trains go, the other wishes leave no room for {room}."
        return StoryText("web", f"No order suits the trains{whose}", brief, (brief,))
    given = np.rint(np.nan_to_num(arcs.threshold) * unit).astype(np.int64)
    lower, upper = arcs.lower - given * arcs.of_type(*BOTH_MOVE), arcs.upper + given
    event, least, most, left = arcs.tail[0], 0, 0, list(range(len(arcs)))
    while left and (row := next((row for row in left if event in (arcs.tail[row], arcs.head[row])), None)) is not None:
        left.remove(row)
        if arcs.tail[row] == event:
            event, least, most = arcs.head[row], least + int(lower[row]), most + int(upper[row])
        else:
            event, least, most = arcs.tail[row], least - int(upper[row]), most - int(lower[row])
    miss = max(least, -most)
    brief = (
        f"Round this loop the wishes add up to {span_text(least, most, unit, unit=True)}, and must make 0: "
        f"they miss it by at least {span_text(miss, miss, unit, unit=True)}."
    )
    return StoryText("loop", f"A loop of wishes{whose} does not add up", brief, (brief,))

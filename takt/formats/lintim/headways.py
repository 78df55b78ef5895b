"""LinTim's LCM_REPRESENTATION, in which one headway stands for those between all trains of its two lines."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from takt.formats.lines import Lines
from takt.formats.tables import Layout, read_table
from takt.model.errors import InputError
from takt.model.limits import MAX_ARCS
from takt.model.network import Network, take
from takt.model.table import Table, shown

LINE_CONCEPT = "Line-Concept.lin"

_COLUMNS = ("line", "edge_order", "edge", "frequency")
_ALIASES = {
    "line_id": "line",
    "line_index": "line",
    "link_order": "edge_order",
    "edge_id": "edge",
    "link_index": "edge",
}
_LAYOUT = Layout("line", _COLUMNS, _COLUMNS, _ALIASES, fixed=4, numbered=("line",))


def with_repeated_headways(network: Network, events: Table, concept: Lines) -> Network:
    """A headway recurs lcm(f, g) times a period between lines of the frequencies f and g: an arc for each time.

    `events` is LinTim's table of the network's events.
    """
    arcs, period, frequencies = network.arc_columns, network.period, _frequencies(concept, network.period)
    of_event = np.array([frequencies.get(line, 0) for line in events.texts("line")] + [1], dtype=np.int64)
    is_headway = arcs.of_type("headway")
    for event in np.concatenate([arcs.tail[is_headway], arcs.head[is_headway]]).tolist():
        if not of_event[event]:
            line = shown(events.texts("line")[event])
            raise events.fault(event, f"it has a headway, but its line {line} has no frequency in {LINE_CONCEPT}")
    counts = np.where(is_headway, np.lcm(of_event[arcs.tail], of_event[arcs.head]), 1)
    if counts.sum() > MAX_ARCS:
        raise InputError(f"with these frequencies the headways are past the limit of {MAX_ARCS:,} arcs", concept.file)
    rows = np.repeat(np.arange(len(arcs)), counts)
    number = np.arange(len(rows)) - np.repeat(np.cumsum(counts) - counts, counts)
    each, shift = take(arcs, rows), number * period
    names = (f"{name}@{count + 1}" if count else name for name, count in zip(each.id, number.tolist(), strict=True))
    # Where the trains are no whole steps apart, the bounds are rounded inwards.
    lower = each.lower - (-shift // counts[rows])
    upper = np.maximum(each.upper + shift // counts[rows], lower)
    repeated = replace(each, id=tuple(names), lower=lower, upper=upper, weight=each.weight * (number == 0))
    return replace(network, arc_columns=repeated)


def _frequencies(concept: Lines, period: int) -> Mapping[str, int]:
    table = read_table(concept, _LAYOUT)
    return dict(zip(table.texts("line"), table.whole_numbers("frequency", 0, period).tolist(), strict=True))

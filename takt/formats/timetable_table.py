"""A timetable as a table for people and spreadsheets. It reads back like any other."""

from collections.abc import Mapping

from takt.formats.cells import guarded, raw_csv_text
from takt.model.arc_types import ALONG_LINE
from takt.model.errors import InputError
from takt.model.network import Network, require_network
from takt.model.table import shown


def timetable_table(network: Network, times: Mapping[str, int]) -> str:
    """`time` is in steps. The columns `minute` and `period` appear only where they say more than that."""
    require_network(network)
    events = network.event_columns
    for name in times:
        if name not in events.position:
            raise InputError(f"the timetable has a time for {shown(name)}, which is no event of the network")
    rows = [row for row in _train_by_train(network) if events.id[row] in times]
    columns: dict[str, list[str] | list[int] | list[float]] = {
        name: [guarded(getattr(events, name)[row], first=name == "line") for row in rows]
        for name in ("line", "station", "kind")
    }
    columns["time"] = steps = [times[events.id[row]] for row in rows]
    if network.steps_per_minute != 1:
        columns["minute"] = [round(step / network.steps_per_minute, 3) for step in steps]
    if (events.period != network.period).any():
        columns["period"] = events.period[rows].tolist()
    columns["id"] = [guarded(events.id[row]) for row in rows]
    return raw_csv_text([columns, *zip(*columns.values(), strict=True)])


def _train_by_train(network: Network) -> list[int]:
    """The events of each line together, and those of each train as it travels."""
    arcs, lines = network.arc_columns, network.event_columns.line
    along = arcs.of_type(*ALONG_LINE)
    following = dict(zip(arcs.tail[along].tolist(), arcs.head[along].tolist(), strict=True))
    followers = set(following.values())
    walked: dict[int, None] = {}
    for event in sorted(range(len(lines)), key=followers.__contains__):
        while event not in walked:
            walked[event] = None
            event = following.get(event, event)
    rank = {line: place for place, line in enumerate(dict.fromkeys(lines))}
    return sorted(walked, key=lambda event: rank[lines[event]])

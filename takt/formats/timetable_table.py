"""A timetable as a table for people and spreadsheets. It reads back like any other."""

from collections.abc import Mapping

from takt.formats.cells import guarded, raw_csv_text
from takt.formats.tables import key_name
from takt.model.arc_types import ALONG_LINE
from takt.model.errors import InputError
from takt.model.network import Network, require_network
from takt.model.table import Table, shown
from takt.model.track_choice import TimesWithoutTracks, TimesWithTracks, platforms_of, section_tracks_of

_TRACK_COLUMNS = ("platform", "section_track")


def timetable_table(network: Network, times: Mapping[str, int]) -> str:
    """`time` is in steps. The columns `minute` and `period`, and those of tracks, appear only where they say more."""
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
    for name, tracks in zip(_TRACK_COLUMNS, (platforms_of(times), section_tracks_of(times)), strict=True):
        if tracks:
            columns[name] = [guarded(tracks.get(events.id[row], "")) for row in rows]
    columns["id"] = [guarded(events.id[row]) for row in rows]
    return raw_csv_text([columns, *zip(*columns.values(), strict=True)])


def with_tracks_in(table: Table, times: Mapping[str, int]) -> dict[str, int]:
    """The times of a table, with the tracks that it names."""
    cells = {key_name(name): column for name, column in table.columns.items()}
    platforms, section_tracks = (
        {event: track for event, track in zip(table.texts("id"), cells.get(name, ()), strict=False) if track}
        for name in _TRACK_COLUMNS
    )
    if platforms or section_tracks:
        return TimesWithTracks(times, platforms, section_tracks)
    return TimesWithoutTracks(times)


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

"""The columns of [stops] that say which tracks a line may take: `platform` in the station, `track` on the way to it."""

from takt.formats.rail.rows import RailRow
from takt.model.railway.infrastructure import Section, Station
from takt.model.table import shown
from takt.model.track_names import chosen_tracks, numbered
from takt.model.words import listed

PLATFORM_COLUMNS, TRACK_COLUMNS = ("platform", "back_platform"), ("track", "back_track")


def pinned_platforms(row: RailRow, way: str, station: Station) -> tuple[str, ...]:
    """`way` is `back_` for the way back, which is otherwise like the way out. Without any, all tracks will do."""
    column = f"{way}platform" if row.text(f"{way}platform") else "platform"
    if station.tracks is None:
        return ()
    return row.parsed(column, chosen_tracks, station.platforms, station.id) or ()


def pinned_tracks(row: RailRow, way: str, section: Section, start: str, *, is_one_way: bool) -> tuple[str, ...]:
    """For the run that begins at `start`. If `track` names only the other direction's, their mirror images count."""
    column = f"{way}track" if row.text(f"{way}track") else "track"
    name, names = f"{section.start}–{section.end}", numbered(section.tracks)
    stated: tuple[str, ...] = row.parsed(column, chosen_tracks, names, name) or ()
    serving = section.tracks_towards(start == section.start)
    if not stated or (own := tuple(track for track in stated if track in serving)):
        return own if stated else ()
    if is_one_way or row.text("back_track"):
        problem = f"{column} {shown(row.text(column))} is for the other direction"
        raise row.fault(f"{problem}; from {start}, trains on {name} take {listed(serving)}", column)
    return tuple(names[-int(track)] for track in reversed(stated))

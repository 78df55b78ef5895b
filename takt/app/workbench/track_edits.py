"""Writing a way out's change to the tracks into the tables of a railway."""

from collections.abc import Iterator, Mapping

import takt

# A table, a row, a column, and its new text.
Cell = tuple[str, int, str, str]


def changed_cells(sheets: takt.Sheets, change: Mapping[str, str]) -> list[Cell]:
    """Empty if the tables do not state these tracks, as when they come from a drawing or a default."""
    if sheets.kind != "railway" or not isinstance(network := sheets.model, takt.Network):
        return []
    kind, place = change["kind"], change["place"].casefold()
    if kind == "platform":
        return list(_pins(sheets, network, change))
    if kind == "section_track":
        rows = [at for at, row in _rows(sheets, "sections") if f"{row['from']}–{row['to']}".casefold() == place]
        return [("sections", at, "tracks", change["track"]) for at in rows]
    stations = [(at, row) for at, row in _rows(sheets, "stations") if row["id"].casefold() == place]
    if kind == "sidings":
        return [("stations", at, "sidings", "yes") for at, _ in stations]
    return [("stations", at, "tracks", _one_more(row.get("tracks", ""), change["track"])) for at, row in stations]


def _one_more(tracks: str, name: str) -> str:
    """A cell has the number of tracks, which is also the name of the last, or else a list of their names."""
    return f"{tracks.rstrip(', ')}, {name}" if "," in tracks else name


def _pins(sheets: takt.Sheets, network: takt.Network, change: Mapping[str, str]) -> Iterator[Cell]:
    """Both directions of a line share its row, so both may then take the track."""
    choice = network.occupations[change["occupation"]].choice
    stays = [each for each in network.occupations.values() if each.choice == choice]
    events = [network.events[event] for each in stays for event in (each.first, each.last)]
    if {event.station for event in events} != {change["place"]}:
        return
    lines = {event.line.rstrip("<>").casefold() for event in events}
    for at, row in _rows(sheets, "stops"):
        if (
            row.get("platform")
            and row["line"].casefold() in lines
            and row["station"].casefold() == change["place"].casefold()
        ):
            yield "stops", at, "platform", f"{row['platform']}, {change['track']}"


def _rows(sheets: takt.Sheets, table: str) -> Iterator[tuple[int, dict[str, str]]]:
    columns = sheets.columns(table)
    for at, row in enumerate(sheets.rows(table)):
        yield (
            at,
            dict.fromkeys(sheets.columns(table, unused=True), "")
            | dict(zip(columns, map(str.strip, row), strict=False)),
        )

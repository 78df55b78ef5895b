"""Notes on the keys, columns and sections that a file has and takt does not use. They are kept, so none is an error."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from difflib import get_close_matches

from takt.formats.tables import key_name
from takt.model.arc_types import RELAXABLE
from takt.model.network import Network
from takt.model.railway.source import Source
from takt.model.table import Setting, shown
from takt.model.validation import ARC_COLUMNS, EVENT_COLUMNS
from takt.model.words import listed

# These are plainly meant for people.
_REMARKS = ("name", "note", "comment", "remark", "description")
_MOST_NAMED = 6
_NETWORK_KEYS = ("version", "name", "period", "steps_per_minute", "change_penalty", "min_transfer")
_ROLLOUT_KEYS = ("first_day", "timezone", "agency", "agency_url")
_DEMAND_COLUMNS = ("origin", "destination", "customers", "left_stop_id", "right_stop_id", "passengers")


def unused_keys(settings: Mapping[str, Setting], known: Collection[str], file: str) -> Iterator[str]:
    """`settings` are by their plain names."""
    places = {
        setting.key: Source(setting.file or file, setting.line)
        for key, setting in settings.items()
        if key not in known and not _is_remark(key)
    }
    return _notes("key", places, set(known) - set(settings))


def unused_columns(
    columns: Mapping[str, Sequence[str]], known: Collection[str], source: Source, table: str
) -> Iterator[str]:
    """An empty column says nothing that could be lost."""
    names = (name for name, cells in columns.items() if name not in known and not _is_remark(name) and any(cells))
    return _notes("column", dict.fromkeys(names, source), set(known) - set(columns), f" of {table}")


def unused_sections(names: Iterable[str], missing: Collection[str], file: str) -> Iterator[str]:
    """`missing` are the known sections that the file lacks."""
    return _notes("section", dict.fromkeys(names, Source(file)), missing)


def unused_in_network(network: Network, file: str) -> Iterator[str]:
    """For a network that was read as events and arcs."""
    source, events, arcs = Source(file), network.event_columns, network.arc_columns
    settings = {key_name(key): Setting(key, text) for key, text in network.settings.items()}
    yield from unused_keys(settings, (*_NETWORK_KEYS, *_ROLLOUT_KEYS), file)
    # LinTim has a column of passengers for every event.
    yield from unused_columns(
        events.extra, (*EVENT_COLUMNS, "stops", "every", "passengers", "vehicle", "min_transfer"), source, "the events"
    )
    yield from unused_columns(arcs.extra, (*ARC_COLUMNS, "rule", "source"), source, "the arcs")
    yield from unused_tables(network.sections, (), file)
    if (idle := (arcs.threshold > 0) & ~arcs.of_type(*RELAXABLE)).any():
        names = listed([shown(arcs.id[row]) for row in idle.nonzero()[0].tolist()], 3)
        yield f"{source}: a threshold has no effect on arcs whose type cannot give way: {names}"


def unused_tables(tables: Mapping[str, Sequence[Sequence[str]]], missing: Collection[str], file: str) -> Iterator[str]:
    """For the sections that a network keeps as rows, of which it uses only [demand] and [measures]."""
    demand = next((name for name in tables if key_name(name) == "demand"), None)
    yield from unused_sections(
        (name for name in tables if name != demand and key_name(name) != "measures"),
        [*missing, *["demand"] * (not demand)],
        file,
    )
    header, *rows = (demand and tables[demand]) or [()]
    if sum(key_name(name) in _DEMAND_COLUMNS for name in header) >= 3:
        further = {
            name: [cell for row in rows for cell in row[place : place + 1]]
            for place, name in enumerate(header)
            if name and key_name(name) not in _DEMAND_COLUMNS
        }
        yield from unused_columns(further, (), Source(file), "the demand")


def _is_remark(name: str) -> bool:
    return key_name(name).removesuffix("s") in _REMARKS


def _notes(noun: str, places: Mapping[str, Source], missing: Collection[str], owner: str = "") -> Iterator[str]:
    """One note for each of the first names that may be a typing error for a `missing` one, and one for all others."""
    spelt = (lambda name: f"[{shown(name)[1:-1]}]") if noun == "section" else shown
    others = []
    for count, (name, source) in enumerate(places.items()):
        if count < 3 * _MOST_NAMED and (near := get_close_matches(key_name(name), missing, n=1, cutoff=0.8)):
            yield f"{source}: the {noun} {spelt(name)}{owner} is not used; is it {spelt(near[0])}?"
        else:
            others.append(name)
    if others:
        names, (ending, verb) = (
            listed(list(map(spelt, others)), _MOST_NAMED),
            ("s", "are") if others[1:] else ("", "is"),
        )
        yield f"{places[others[0]]}: the {noun}{ending} {names}{owner} {verb} not used"

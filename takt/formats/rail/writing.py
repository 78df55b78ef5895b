"""A day's trains and their infrastructure as a .rail file."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import product

from takt.formats.cells import table_text
from takt.formats.rail.settings import VERSION
from takt.formats.rail.short_headways import confirmation
from takt.formats.rail.ties import Row, accepted_rows, transfer_rows
from takt.formats.sections import settings_text
from takt.model.numerals import spelled
from takt.model.railway.held_tracks import HeldCalls
from takt.model.railway.infrastructure import Infrastructure, Section
from takt.model.railway.service import Service
from takt.model.railway.trains import TrainRun
from takt.model.railway.workings import blocks, train_links
from takt.model.track_names import track_list
from takt.model.words import clock


def rail_text(service: Service, trains: Sequence[TrainRun], first_day: date, days: int) -> str:
    infrastructure, types = service.infrastructure, sorted({course.type for course in service.courses})
    stations = [
        {"id": each.id, "tracks": track_list(each.track_names) or each.tracks}
        | {"track_gap": each.track_gap, "new_stops": each.new_stops}
        | {"name": each.name or None, "latitude": each.latitude, "longitude": each.longitude, **each.extra}
        | {name: getattr(each, name) or None for name in ("arrival_gap", "reception", "expedition")}
        | {"kind": None if each.kind == "station" else each.kind}
        for each in infrastructure.stations.values()
    ]
    sections, headways = list[Row](), list[Row]()
    for each in infrastructure.sections.values():
        buffer = service.buffers.get(each.ends, 0)
        usual, *longer = _headways(infrastructure, each, types, buffer)
        ends = {"from": each.start, "to": each.end}
        sections.append(
            {
                **ends,
                "km": each.km,
                "tracks": each.tracks,
                **usual,
                "opposing_gap": each.opposing_gap + buffer,
                **each.extra,
            }
        )
        sections[-1] = {**sections[-1], "passing_gap": each.passing_gap}
        headways += [{**ends, **row} for row in longer]
    links = train_links(service.handovers, trains, is_daily=days > 1)
    names = blocks(trains, links)
    rows = (
        {"id": each.id, "days": "1" * days, "slack": 0, "line": each.course.line, "type": each.course.type or None}
        | {"block": names.get(each.id)}
        for each in trains
    )
    settings = {"version": str(VERSION), "name": service.name, "first_day": first_day.isoformat()}
    settings |= confirmation(seconds for row in sections + headways if isinstance(seconds := row["headway"], int))
    parts = [
        settings_text("railway", settings),
        rail_table("stations", stations, always=4),
        rail_table("sections", sections, always=6),
        *([rail_table("headways", headways, always=5)] if headways else []),
        rail_table("trains", rows, always=3),
        rail_table("calls", _calls(trains, HeldCalls(service, links)), always=6),
    ]
    for name, ties in (
        ("transfers", list(transfer_rows(service, links))),
        ("accepted", list(accepted_rows(service, trains, links))),
    ):
        parts += [rail_table(name, ties, always=2)] if ties else []
    return "\n".join(parts)


def _headways(infrastructure: Infrastructure, section: Section, types: Sequence[str], buffer: int) -> Iterator[Row]:
    """First the shortest, which holds for all trains, and then those of the pairs of types that need more."""
    by_pair = {pair: infrastructure.headway(section, *pair)[0] + buffer for pair in product(types, types)}
    shortest = min(by_pair.values())
    yield {"headway": shortest}
    if max(by_pair.values()) > shortest:
        # An empty type would stand for any, so then every pair is stated.
        for (leader, follower), seconds in by_pair.items():
            if seconds > shortest or "" in types:
                yield {"leader": leader, "follower": follower, "headway": seconds}


def _calls(trains: Iterable[TrainRun], held: HeldCalls) -> Iterator[Row]:
    for train in trains:
        for call, arrival, departure in held.of(train):
            yield {
                "train": train.id,
                "station": call.station,
                "arrival": clock(arrival),
                "departure": clock(departure),
                "min_run": call.min_run,
                "min_dwell": call.min_dwell,
                "stops": None if call.stops else False,
                "track": call.platform,
                "section_track": call.section_track,
            }


def rail_table(name: str, rows: Iterable[Row], always: int) -> str:
    """Columns after the first so many are left out where they are empty."""
    listed = list(rows)
    columns = {
        key: [_cell(row.get(key)) for row in listed] for key in dict.fromkeys(key for row in listed for key in row)
    }
    kept = {key: cells for count, (key, cells) in enumerate(columns.items()) if count < always or any(cells)}
    return f"[{name}]\n{table_text(kept)}"


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else spelled(value) if isinstance(value, float) else str(value)

"""A feed as an outline."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date, timedelta
from functools import cache
from pathlib import Path

from takt.formats.plans.gtfs.calendars import Calendars
from takt.formats.plans.gtfs.coupling import shifted, without_copies
from takt.formats.plans.gtfs.feed import Feed
from takt.formats.plans.gtfs.frequencies import departures
from takt.formats.plans.gtfs.network import network_of
from takt.formats.plans.gtfs.platforms import by_station, platform_names, transfer_times
from takt.formats.plans.gtfs.stations import Stops
from takt.formats.plans.gtfs.trips import Trip, read_trips
from takt.formats.plans.gtfs.vehicles import continuations
from takt.formats.plans.imports.outline import ImportedCall, ImportedTrain, Outline, distinct
from takt.formats.plans.imports.passing_times import require_size
from takt.formats.plans.imports.remarks import RemarkKind, Remarks
from takt.formats.rail.settings import RailSettings
from takt.model.errors import InputError
from takt.model.numerals import spelled
from takt.model.railway.calendar import MAX_DAYS
from takt.model.table import Table
from takt.model.words import clock, counted

_IDLE = RemarkKind("idle_trips", "Left out", "trip", "without any day of service in the plan")
_STANDING = RemarkKind("trips_within_a_station", "Left out", "trip", "within a single station")
_APPROXIMATE = RemarkKind("approximate_times", "Took the times of", "trip", "for estimates where timepoint is 0")
# A longer id of a trip is a machine's.
_READABLE = 24
# Each train has a digit for each day, and the file must stay readable.
_MAX_DIGITS = 100_000_000


def read_gtfs(path: Path, settings: RailSettings, remarks: Remarks, *, for_concept: bool = False) -> Outline:
    """The user's `first_day` chooses where the plan begins. A concept also takes transfer times."""
    feed = Feed(path, for_concept=for_concept)
    stops, calendars = Stops(stop_table := feed.table("stops")), Calendars(feed)
    trips = read_trips(feed, stops, calendars, remarks)
    repeats = departures(feed.table("frequencies"), trips, remarks)
    counts = {name: sum(map(len, repeats[name])) if name in repeats else 1 for name in trips}
    require_size(sum(count * len(trips[name].visits) for name, count in counts.items()), str(path))
    services = {trip.service for trip in trips.values()}
    if not trips:
        raise remarks.nothing_left()
    first_day, days = _horizon(feed, calendars, services, settings.defaults.first_day, sum(counts.values()), remarks)
    calendar = {service: calendars.days(service, first_day, days) for service in services}
    for trip in [trip for trip in trips.values() if not calendar[trip.service]]:
        remarks.add(_IDLE, trips.pop(trip.id).id, trip.source)
    stations, places = stops.stations({visit.station for trip in trips.values() for visit in trip.visits}, remarks)
    runs: list[ImportedTrain] = []
    platforms = platform_names(stop_table, stations, stops.served)
    named = {stop: name for stop, (_, name) in platforms.items()}
    at_station = cache(lambda visit: visit._replace(station=stations[visit[0]], platform=named.get(visit[0], "")))
    for trip in trips.values():
        if len(visits := _at_stations(map(at_station, trip.visits))) > 1:
            if rough := sum(visit.is_timed > visit.is_exact for visit in visits):
                remarks.add(_APPROXIMATE, f"{trip.id} at {rough:,} of {len(visits):,}", trip.source)
            runs += _runs(trip, visits, calendar[trip.service], repeats.get(trip.id))
        else:
            remarks.add(_STANDING, trip.id, trip.source)
    for run, name in zip(runs, distinct(run.id for run in runs), strict=True):
        run.id = name
    if not runs:
        raise remarks.nothing_left()
    onward = continuations(runs, trips, repeats, transfers := _transfers(feed, remarks), stations, remarks)
    runs, onward = without_copies(runs, onward, remarks)
    links, ways = network_of(runs, places, remarks)
    remarks.say(f"Derived {counted(len(links), 'section')} from the order of the stops; their km are straight lines")
    if "new_stops" not in settings.stated:
        reason = "since a stop whose two times are equal could otherwise never be longer"
        remarks.say(f"Assumed new_stops = yes, {reason}", of_plan=True)
    agencies = feed.table("agency").texts("agency_name")
    for sentence in feed.unused():
        remarks.say(sentence)
    return Outline(
        file=str(feed.path),
        settings={
            "name": agencies[0] if len(agencies) == 1 else "",
            "first_day": first_day.isoformat(),
            "new_stops": "yes",
        },
        days=max(days, *(run.days.bit_length() for run in runs)),
        stations={
            name: {"latitude": spelled(places[name].latitude), "longitude": spelled(places[name].longitude)}
            for link in links
            for name in link[:2]
        },
        links={frozenset(link[:2]): link for link in links},
        ways=ways,
        runs=runs,
        continuations=onward,
        platforms=by_station(platforms.values()),
        transfer_times=transfer_times(transfers, stop_table, stations, remarks) if for_concept else {},
    )


def _transfers(feed: Feed, remarks: Remarks) -> Table:
    """No train depends on this file, so a fault in it does not stop the import."""
    try:
        return feed.table("transfers")
    except InputError as error:
        remarks.say(f"Did not use transfers.txt, so it links no trips: {error}")
        return Table("transfer", {})


def _horizon(
    feed: Feed, calendars: Calendars, services: Collection[str], chosen: date | None, trains: int, remarks: Remarks
) -> tuple[date, int]:
    """The first day, and the number of days."""
    if (span := calendars.span(services)) is None:
        raise InputError("no train runs on any day of the calendar", feed.path)
    first, last = chosen or span[0], span[1]
    if first > last:
        raise InputError(f"first_day is {first}, but the feed's last day is {last}", feed.path)
    days = min((last - first).days + 1, MAX_DAYS, _MAX_DIGITS // max(trains, 1))
    end = first + timedelta(days - 1)
    whole = (
        "" if first <= span[0] and end == last else f", of the feed's {span[0]} to {last}; --set first_day moves them"
    )
    remarks.say(f"Took the {counted(days, 'day')} from {first} to {end}{whole}", of_plan=not whole)
    return first, days


def _at_stations(visits: Iterable[ImportedCall]) -> list[ImportedCall]:
    """Stops at two platforms of a station, one after the other, are one."""
    merged: list[ImportedCall] = []
    for visit in visits:
        if merged and merged[-1].station == visit.station and (before := merged.pop()).is_timed:
            visit = before._replace(departure=max(visit.departure, before.departure), stops=visit.stops or before.stops)
        merged.append(visit)
    return merged


def _runs(
    trip: Trip, visits: list[ImportedCall], days: int, repeats: Sequence[range] | None
) -> Iterator[ImportedTrain]:
    name = " ".join((trip.number or trip.id * (len(trip.id) <= _READABLE)).split())
    leaves = visits[0].departure
    for start in [leaves] if repeats is None else sorted({start for interval in repeats for start in interval}):
        label = name if name and repeats is None else f"{name or trip.route} {clock(start).removesuffix(':00')}"
        moved = shifted(visits, start - leaves)
        yield ImportedTrain(id=label, type=trip.route, days=days, visits=moved, extra={"trip_id": trip.id})

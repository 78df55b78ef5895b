"""`takt rollout`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import takt
from takt.app.cli import options
from takt.app.cli.output import say_sentences, text_place, write_json
from takt.app.cli.output_paths import check_outputs
from takt.app.cli.progress import ProgressLine
from takt.app.cli.reading import read_network, read_times
from takt.model.words import counted, listed, printable

if TYPE_CHECKING:
    from collections.abc import Iterator

    from takt import Rollout

_SHOWN = 10


@click.command("rollout", short_help="Turn a timetable into a day's trains, as .rail and GTFS.")
@options.timetable_input
@options.output_option("DAY.rail", "Write the trains. A name that ends in .zip is as --gtfs.")
@options.path_option("--gtfs", metavar="FEED.zip", help="Write a GTFS feed. Without .zip, the name is a folder's.")
@click.option("--from", "start", default="05:00", show_default=True, metavar="TIME", help="The first departures.")
@click.option("--to", "end", default="24:00", show_default=True, metavar="TIME", help="No train sets out from then on.")
@click.option("--first-day", metavar="DATE", help="As 2027-01-31.  [default: the railway's, or today]")
@click.option("--days", type=int, default=1, show_default=True, metavar="N", help="On how many days the trains run.")
@options.path_option("--coordinates", metavar="FILE.csv", help="For GTFS: a table of station, latitude and longitude.")
@click.option("--timezone", metavar="ZONE", help="For GTFS, as Europe/Zurich.  [default: the railway's, or UTC]")
@options.json_output
def command(
    net: Path,
    timetable: Path | None,
    period: int | None,
    output: str | None,
    gtfs: str | None,
    coordinates: str | None,
    timezone: str | None,
    json_path: str | None,
    **day: Any,
) -> None:
    """Repeat a periodic timetable over a day, and report the stations that have too few tracks for it.

    TIMETABLE is a timetable file, or the JSON of any search or report that has one. Without it, the times that come
    with NET are taken, such as those of a drawing.

    \b
    Examples:
      takt rollout lines.rail timetable.json -o day.rail
      takt rollout lines.rail timetable.json --gtfs feed.zip --coordinates stations.csv --days 365
    """
    if output and not gtfs and Path(output).suffix.lower() == ".zip":
        output, gtfs = None, output
    if output and Path(output).suffix.lower() not in (".rail", ""):
        raise takt.InputError("the name of the day's trains must end in .rail", output)
    archive, folder = (gtfs, None) if gtfs and gtfs.lower().endswith(".zip") else (None, gtfs)
    check_outputs([net, timetable, coordinates], [output, archive], folders=[folder], printable=[json_path])
    network = read_network(net, period, [timetable])
    with ProgressLine("Rolling out"):
        result = takt.rollout(network, read_times(timetable, net, network), **day)
        # The feed first, since it may still ask for coordinates.
        if gtfs:
            result.write_gtfs(gtfs, coordinates=coordinates, timezone=timezone)
        if output:
            result.write(output)
    write_json(result.to_json(), json_path)
    written = [path for path in (output, gtfs) if path]
    where = f"They are in {listed(written)}." if written else "Give -o DAY.rail or --gtfs FEED.zip to keep them."
    trains = f"{counted(result.trains, 'train')} a day. {where}"
    has_tracks = any(station.tracks for station in result._service.infrastructure.stations.values())
    unknown = ["A network says nothing of tracks, so each section is double and has no headway."]
    unknown *= bool(output) and network.origin is None
    say_sentences([trains, result.verdict, *_tracks(result, has_tracks), *unknown], text_place(json_path, output))


def _tracks(result: "Rollout", has_tracks: bool) -> "Iterator[str]":
    from takt.report.timetables.tables import overfull_text

    if not result.overfull:
        yield "No station is overfull." if has_tracks else "No station states its tracks, so none was checked."
        return
    yield f"Overfull: {counted(len(result.overfull), 'station')}."
    yield from (printable(f"  {overfull_text(each, result._service)}") for each in result.overfull[:_SHOWN])
    if result.overfull[_SHOWN:]:
        yield f"  ... and {len(result.overfull) - _SHOWN:,} more, which --json lists."

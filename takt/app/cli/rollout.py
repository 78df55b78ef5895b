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
    unknown = ["A network says nothing of headways or single track, so the plan's sections have neither."]
    unknown *= bool(output) and network.origin is None
    say_sentences([trains, result.verdict, *_tracks(result), *unknown], text_place(json_path, output))


def _tracks(result: "Rollout") -> "Iterator[str]":
    from takt.report.timetables.track_text import overfull_text, what_was_counted

    service, overfull = result._service, result.overfull
    stations = service.infrastructure.stations
    if not any(stations[call.station].tracks for course in service.courses for call in course.calls):
        yield "No station states its tracks, so none was checked."
        return
    yield f"Overfull: {counted(len(overfull), 'station')}." if overfull else "No station is overfull."
    yield from (printable(f"  {overfull_text(each, service)}") for each in overfull[:_SHOWN])
    if overfull[_SHOWN:]:
        yield f"  ... and {len(overfull) - _SHOWN:,} more, which --json lists."
    yield " ".join([*what_was_counted(service), "Where trains stand overnight is not counted."])

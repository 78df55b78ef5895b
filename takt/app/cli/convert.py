"""`takt convert`: the same network or plan in another format."""

from os.path import isdir, isfile
from pathlib import Path
from typing import Literal

import click

import takt
from takt import api
from takt.app.cli import options
from takt.app.cli.output import remark, write_json
from takt.app.cli.output_paths import check_network_output, require_new_names, require_writable
from takt.app.cli.progress import ProgressLine
from takt.app.cli.reading import noting, read_network, read_times


@click.command("convert", short_help="Write a network or a plan in another format.")
@click.argument("source", metavar="IN", type=options.PATH)
@options.output_option("OUT", "The file or folder to write.", required=True)
@options.choice_option(
    "--format",
    "pen",
    "pesplib",
    "timpasslib",
    "lintim",
    help="The format to write.  [default: by OUT's ending]",
    has_default=False,
)
@click.option(
    "--infrastructure",
    type=options.PATH,
    metavar="FILE",
    help="For single trains: a .rail file with the tracks, headways and junctions that IN lacks.",
)
@click.option(
    "--times",
    type=options.PATH,
    metavar="FILE",
    help="For a .rail file with lines: put this timetable, or that of this result, into the [times] of OUT.rail.",
)
@options.period_option
@options.set_option
@options.json_output
def command(
    source: Path,
    output: str,
    format: Literal["pen", "pesplib", "timpasslib", "lintim"] | None,
    infrastructure: Path | None,
    times: Path | None,
    period: int | None,
    json_path: str | None,
) -> None:
    """Write a network in another format, or the trains of qETRC or GTFS as a .rail file.

    OUT's name tells the format: .pen, .txt for PESPlib, or a folder for TimPassLib. For a LinTim dataset give
    --format lintim. What the format cannot hold is listed; if the network would mean something else without it,
    nothing is written.

    A qETRC diagram or a GTFS feed (a folder or .zip) lacks headways and more. They come from --set, --infrastructure
    or defaults. The notes sum up what was assumed or left out, and --json lists all of it.

    \b
    Examples:
      takt convert R1L1.txt -o R1L1.pen
      takt convert network.pen -o dataset --format lintim
      takt convert feed.zip -o plan.rail --set headway=120
      takt convert concept.rail --times result.json -o new.rail
    """
    # OUT may be IN, which is then written in takt's own way, but never in another format.
    check_network_output([infrastructure, times], output, json_path)
    require_new_names([source], [json_path])
    if times is not None:
        if format or infrastructure or Path(output).suffix.lower() != ".rail":
            raise takt.InputError("--times writes a .rail file with lines, and takes no --format or --infrastructure")
        _write_times(source, times, output, period, json_path)
        return
    # A pipe cannot be looked into, so there the other arguments tell.
    is_readable = isfile(source) or isdir(source)  # noqa: PTH112, PTH113 (pathlib raises on a name that is too long)
    if api.is_plan(source) or (not is_readable and (infrastructure or output.lower().endswith(".rail"))):
        if format or period is not None:
            raise takt.InputError("--format and --period are for periodic networks, but this has single trains", source)
        _convert_plan(source, output, infrastructure, json_path)
        return
    if infrastructure:
        raise takt.InputError("--infrastructure is for qETRC, GTFS and .rail files with trains; this is none", source)
    api.require_same_format(source, output, format)
    network = read_network(source, period)
    with noting() as losses, ProgressLine("Writing"):
        written = api.write_network(network, output, format)
    events, arcs = len(written.events), len(written.arcs)
    # To standard error, since OUT may be standard output.
    remark(f"Wrote {output} (events: {events:,}, arcs: {arcs:,}).")
    write_json({"version": 1, "output": output, "events": events, "arcs": arcs, "losses": losses}, json_path)


def _write_times(source: Path, times: Path, output: str, period: int | None, json_path: str | None) -> None:
    from takt.model.earlier_times import own_shift
    from takt.report.shift_text import shift_sentences

    network = read_network(source, period)
    api.require_timetable_name(output, network)
    timetable = read_times(times, source, network) or {}
    with noting() as losses, ProgressLine("Writing"):
        takt.write_timetable(timetable, output, network=network)
    remark("\n".join([f"Wrote {output} with the times of {times}.", *shift_sentences(own_shift(network, timetable))]))
    write_json({"version": 1, "output": output, "events": len(network.events), "losses": losses}, json_path)


def _convert_plan(source: Path, output: str, infrastructure: Path | None, json_path: str | None) -> None:
    api.require_rail_name(output)
    require_writable(output)
    with noting() as notes, ProgressLine("Reading"):
        plan, remarks = api.read_with_remarks(source, options.settings_given(), infrastructure)
    with ProgressLine("Writing"):
        plan.write(output)
    sizes = plan.sizes
    told = [name for name in ("trains", "templates", "stations", "sections", "calls", "days") if sizes[name]]
    remark(f"Wrote {output} ({', '.join(f'{name}: {sizes[name]:,}' for name in told)}).")
    write_json({"version": 1, "output": output, **sizes, "notes": notes, "details": remarks.details()}, json_path)

"""`takt solve`."""

from functools import partial
from pathlib import Path
from typing import Any

import click

import takt
from takt import api
from takt.app.cli import options
from takt.app.cli.output import exit_stopped, exit_without_timetable, say_sentences, shift_advice
from takt.app.cli.output_paths import check_outputs
from takt.app.cli.progress import ProgressLine
from takt.app.cli.reading import read_in_time
from takt.app.cli.saving import json_save, save_all, save_timetable


@click.command("solve", short_help="Find a timetable, or prove that there is none.")
@options.network_input
@options.output_option("FILE", options.timetable_help)
@options.keep_close_option
@options.sat_search_options
@options.json_output
@click.pass_context
def command(
    ctx: click.Context,
    /,
    net: Path,
    period: int | None,
    output: str | None,
    time_limit: float | None,
    json_path: str | None,
    **search: Any,
) -> None:
    """Find a timetable that meets every arc as written, or prove that there is none.

    NET is a network, or a railway: a .rail or Netzgrafik-Editor file. If there is no timetable, a conflict is shown as
    the reason and the exit status is 1. It is 3 at the time limit, and 130 after Ctrl-C.

    \b
    Example:
      takt solve network.pen -o timetable.csv
    """
    from takt.report.shift_text import shift_sentences

    check_outputs([net], [output], printable=[json_path])
    if output is not None:
        api.timetable_ending(output)
    network = read_in_time(net, period, time_limit, json_path, {"conflict": None, "timetable": None})
    api.require_timetable_name(output, network)
    with ProgressLine() as progress:
        result = takt.solve(network, time_limit=options.stopwatch().time_left(time_limit), progress=progress, **search)
    timetable = result.timetable
    save_all(
        json_save(result, json_path),
        (None if timetable is None else output, partial(save_timetable, timetable or {}, network=network)),
    )
    if timetable is None:
        exit_without_timetable(result, "There may be more conflicts; takt extract-conflicts finds them.", json_path)
    where = f"It is in {output}." if output else "" if json_path else "Give -o FILE to keep it."
    arcs = f"all {len(network.arcs):,} arcs" if len(network.arcs) > 1 else "every arc"
    shifts = [*shift_sentences(result.shift), *shift_advice(result.shift, search)]
    say_sentences([f"Feasible: a verified timetable meets {arcs}. {where}".strip(), *shifts], json_path)
    if search["keep_close"] and (result.interrupted or result.failure):
        exit_stopped(result.interrupted, result.failure, "this is the closest timetable so far", json_path)

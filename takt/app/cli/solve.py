"""`takt solve`."""

from functools import partial
from pathlib import Path
from typing import Any

import click

import takt
from takt.app.cli import options
from takt.app.cli.exits import VIOLATED, stopped
from takt.app.cli.output import say_conflict, say_sentences, write_json
from takt.app.cli.output_paths import check_outputs, protect_drawing
from takt.app.cli.progress import ProgressLine
from takt.app.cli.reading import read_in_time
from takt.app.cli.saving import save_all, save_timetable, shift_sentences
from takt.model.words import counted


@click.command("solve", short_help="Find a timetable, or prove that there is none.")
@options.network_input
@options.path_option("-o", "--output", metavar="FILE", help=options.timetable_help)
@options.keep_close_option
@options.search_options()
@options.sat_options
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
    check_outputs([net], [output], printable=[json_path])
    if output is not None:
        from takt.formats.timetables import timetable_ending

        timetable_ending(output)
    network = read_in_time(net, period, time_limit, json_path, {"conflict": None, "timetable": None})
    protect_drawing(network, [output, json_path])
    with ProgressLine() as progress:
        result = takt.solve(network, time_limit=options.time_left(time_limit), progress=progress, **search)
    save_all(
        (json_path, lambda path: write_json(result.to_json(), path)),
        (
            None if result.timetable is None else output,
            partial(save_timetable, result.timetable or {}, network=network),
        ),
    )
    if result.timetable is not None:
        where = f"It is in {output}." if output else "" if json_path else "Give -o FILE to keep it."
        arcs = f"all {len(network.arcs):,} arcs" if len(network.arcs) > 1 else "every arc"
        shifts = shift_sentences(network, result.timetable, None, search["keep_close"])
        say_sentences([f"Feasible: a verified timetable meets {arcs}. {where}".strip(), *shifts], json_path)
        if search["keep_close"] and (result.interrupted or result.failure):
            reason, status = stopped(result.interrupted, result.failure)
            say_sentences([f"{reason}: this is the closest timetable so far."], json_path)
            ctx.exit(status)
    elif result.conflict is not None:
        say_conflict("Conflict: ", result.conflict, json_path)
        verdict = "Infeasible: no timetable meets these arcs together."
        say_sentences([verdict, "There may be more conflicts; takt extract-conflicts finds them."], json_path)
        ctx.exit(VIOLATED)
    else:
        reason, status = stopped(result.interrupted, result.failure)
        say_sentences([f"{reason}: no timetable and no conflict was found."], json_path)
        if result.broken_arcs is not None:
            say_sentences([f"The best timetable still breaks {counted(result.broken_arcs, 'arc')}."], json_path)
        ctx.exit(status)

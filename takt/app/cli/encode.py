"""`takt encode`."""

from pathlib import Path
from typing import Literal

import click

import takt
from takt.app.cli import options
from takt.app.cli.output import say, write_json
from takt.app.cli.output_paths import check_outputs
from takt.app.cli.progress import ProgressLine
from takt.app.cli.reading import read_network


@click.command("encode", short_help="Write a network as CNF, for outside solvers.")
@options.network_input
@click.option("-o", "--output", required=True, type=options.PATH, metavar="FILE", help="A .cnf or a .gcnf file.")
@click.option(
    "--map",
    "map_path",
    type=options.PATH,
    metavar="FILE",
    help="Where the variable map goes.  [default: the output's name with .json added]",
)
@click.option("--selectors", is_flag=True, help="Give each group a variable that switches its arcs on.")
@options.conflict_options
@options.json_output
def command(
    net: Path,
    period: int | None,
    output: Path,
    map_path: Path | None,
    selectors: bool,
    threshold: tuple[str, ...],
    thresholds_file: Path | None,
    group_by: Literal["arc", "line", "group"] | None,
    remainder: tuple[str, ...],
    json_path: str | None,
) -> None:
    """Write the order encoding of a network, relaxed by the thresholds, for outside solvers.

    A .cnf file is DIMACS, satisfiable just if the network has a timetable. A .gcnf file is group CNF, whose group
    MUSes are the network's conflicts. The variable map turns a model into times, and groups into arcs.

    \b
    Examples:
      takt encode network.pen -o network.cnf
      takt encode network.pen -o lines.gcnf --threshold 3 --group-by line
    """
    check_outputs([net, thresholds_file], [output, map_path or f"{output}.json"], printable=[json_path])
    thresholds = options.thresholds_from(threshold, thresholds_file)
    network = read_network(net, period)
    with ProgressLine() as progress:
        result = takt.encode(
            network,
            output,
            thresholds=thresholds or 0,
            group_by=group_by or "arc",
            remainder=remainder,
            selectors=selectors,
            map_path=map_path,
            progress=progress,
        )
    write_json(result.to_json(), json_path)
    say(f"Wrote {result.path}: {result.variables:,} variables, {result.clauses:,} clauses.", json_path)
    say(f"Wrote {result.map_path}: the variable map, with {result.groups:,} groups.", json_path)

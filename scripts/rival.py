"""Extract disjoint minimal conflicts with another solver, as benchmark.py has it done.

Each conflict is a line of JSON as soon as it is found, so the process can be killed at any time. The last line of a
finished run is a timetable of the rest.
"""

import json
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

import click

import takt


@click.command(help=__doc__)
@click.argument("name", type=click.Choice(["musx", "cpsat"]))
@click.argument("network", type=Path)
@click.option("--threshold", type=click.IntRange(0), default=0, show_default=True, help="In minutes.")
@click.option("--scratch", type=click.Path(exists=True, file_okay=False), help="A folder for temporary files.")
def main(name: str, network: Path, threshold: int, scratch: str | None) -> None:
    extract = import_module(f"rivals.{name}").extract
    try:
        with TemporaryDirectory(dir=scratch) as folder:
            witness = extract(takt.read(network), threshold, Path(folder), lambda arcs: _say(arcs=arcs))
    except takt.TaktError as error:
        raise click.ClickException(str(error)) from None
    _say(witness=witness)


def _say(**finding: object) -> None:
    click.echo(json.dumps(finding))


if __name__ == "__main__":
    main()

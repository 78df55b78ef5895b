"""`takt saturate`."""

from typing import TYPE_CHECKING, Any

import click

import takt
from takt.app.cli import insertion

if TYPE_CHECKING:
    from takt import Plan, Saturation


@click.command("saturate", short_help="Measure capacity: add as many copies of trains as fit.")
@click.option(
    "--template",
    "templates",
    multiple=True,
    required=True,
    metavar="ID[:COUNT]",
    help="A train to copy, at most COUNT times. Repeatable, in order of priority.",
)
@click.option("--from", "start", required=True, metavar="TIME", help="The earliest first departure of a copy.")
@click.option("--to", "end", required=True, metavar="TIME", help="The latest. After midnight, count on: 25:30.")
@insertion.shared_options
@click.option("--scheduler", metavar="ADDRESS", help="Run the regions on the Dask cluster at this address.")
def command(templates: tuple[str, ...], start: str, end: str, **others: Any) -> None:
    """Say how many more trains of each kind fit, what stops the next one, and what one more track there would buy.

    A copy has its template's path and days, and takes at most its slack longer than the least. The plan's own trains
    stay as they are, and the result is verified. After Ctrl-C it exits with 130, having written what was found.

    \b
    Example:
      takt saturate highfell.rail --template Local:2 --template Freight --from 06:00 --to 08:00 -o full.rail
    """

    def saturate(plan: "Plan", **options: Any) -> "Saturation":
        return takt.saturate(plan, templates, (start, end), **options)

    insertion.run(saturate, **others)

"""Generate an infeasible network for benchmarks. One seed gives one network.

Each is built round a hidden timetable: it has no unresolvable conflict, and none at all at the threshold --give.
"""

from pathlib import Path

import click
from synthetic.country import country
from synthetic.wishes import with_wishes

import takt


@click.command(help=__doc__)
@click.option("-o", "--output", required=True, type=Path, metavar="FILE", help="The .pen file to write.")
@click.option(
    "--scale",
    type=click.FloatRange(0.01, 20),
    help="The size of a synthetic country; 1 is about 37,000 events and 90,000 arcs.  [default: 1]",
)
@click.option("--wishes-for", type=Path, metavar="NET", help="Instead, tighten a network that comes with a timetable.")
@click.option("--transfers", type=click.IntRange(0), help="How many of its transfers to tighten.  [default: 1 in 37]")
@click.option(
    "--give", type=click.IntRange(0), default=17, show_default=True, help="The minutes that make it feasible."
)
@click.option("--seed", type=int, default=0, show_default=True)
@click.option("--timetable", type=Path, metavar="FILE", help="Write the hidden timetable too: .json, .csv or .tim.")
def main(
    output: Path,
    scale: float | None,
    wishes_for: Path | None,
    transfers: int | None,
    give: int,
    seed: int,
    timetable: Path | None,
) -> None:
    if (transfers if wishes_for is None else scale) is not None:
        raise click.UsageError("--scale is for a synthetic country, and --transfers for --wishes-for")
    try:
        if wishes_for is None:
            network, times = country(scale or 1, give, seed)
        else:
            network, times = with_wishes(takt.read(wishes_for), transfers, give, seed)
        takt.write(network, output)
        if timetable is not None:
            takt.write_timetable(times, timetable)
    except takt.InputError as error:
        raise click.UsageError(str(error)) from None
    click.echo(f"Wrote {output}: {len(network.events):,} events, {len(network.arcs):,} arcs, feasible at {give} min.")


if __name__ == "__main__":
    main()

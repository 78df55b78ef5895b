"""The options `--from`, `--to` and `--step` of a sweep."""

from math import floor, isfinite

import click

import takt
from takt.app.cli.options import together

range_options = together(
    click.option(
        "--from", "first", default="0", show_default=True, metavar="MINUTES", help="The sweep's least threshold."
    ),
    click.option("--to", "last", default="20", show_default=True, metavar="MINUTES", help="Its greatest threshold."),
    click.option("--step", default="1", show_default=True, metavar="MINUTES", help="From one of its rows to the next."),
)


def minutes_of(*texts: str) -> list[float]:
    """The thresholds from the first text to the second, in steps of the third."""
    from takt.api.sweeps.grid import MAX_ROWS

    asked = "from {} to {} in steps of {}".format(*texts)
    try:
        first, last, step = (float(text.replace(",", ".")) for text in texts)
    except ValueError:
        raise takt.InputError(f"cannot sweep {asked}: each must be a number of minutes") from None
    if not (0 <= first <= last and step > 0 and isfinite(last + step)):
        raise takt.InputError(f"cannot sweep {asked}: thresholds must rise, from 0 or more")
    if (last - first) / step >= MAX_ROWS:
        raise takt.InputError(f"cannot sweep {asked}: that is past the limit of {MAX_ROWS:,} rows")
    return [round(first + index * step, 9) for index in range(floor((last - first) / step + 1e-9) + 1)]

"""`takt schedule`."""

from typing import Any

import click

import takt
from takt.app.cli import insertion, options


@click.command("schedule", short_help="Place requested trains round the existing ones.")
@insertion.shared_options
@options.choice_option(
    "--objective",
    "journey",
    "stop_time",
    "stops",
    help="Minimise the journey times, the time spent waiting, or the number of technical stops; all by priority.",
)
@options.choice_option(
    "--mode",
    "complete",
    "incremental",
    "iterative",
    help="One MILP, a few trains at a time, or one path that repeats.  [default: by the size]",
    has_default=False,
)
@click.option("--move-existing", is_flag=True, help="Let the plan's own trains move within their slack.")
def command(**given: Any) -> None:
    """Place the trains that the plan's [requests] ask for, in order of priority.

    A request that cannot be met gets its reason, and the least change that would let it through. The result is
    verified. The search improves until the time limit, unless it proves its plan optimal. After Ctrl-C it exits with
    130, having written the best plan so far.

    \b
    Example:
      takt schedule plan.rail -o new.rail --report report.html
    """
    insertion.run(takt.schedule, **given)

"""`takt build`."""

from collections import Counter
from pathlib import Path

import click

import takt
from takt.app.cli import options
from takt.app.cli.output import say, text_place, write_json
from takt.app.cli.output_paths import check_network_output
from takt.app.cli.progress import ProgressLine
from takt.app.cli.reading import noting
from takt.model.words import counted

_MEANINGS = {
    "lock": " (a time that is locked in the drawing)",
    "pass": " (a station where the train does not stop)",
    "interval": " (between lines)",
    "stop limits": " (how long a stop of a drawing can be)",
    "choice of train": " (any one train of a frequent line may meet the wish)",
    "station track": " (two trains that may take the same one)",
    "own track": " (a train leaves before the next of its line comes)",
    "train on the track": " (which train of a frequent line stays)",
    "same train": " (a late train is not taken for the next one)",
    **dict.fromkeys(("minute of the hour", "full hour", "editor's hour"), " (a drawing stores only minutes)"),
}


@click.command("build", short_help="Build the network of a railway's lines and wishes.")
@click.argument("lines", type=options.PATH)
@options.output_option("NET.pen", "Write the network. Without it, the input is only checked.")
@options.period_option
@options.set_option
@click.option(
    "--suggest-transfers", is_flag=True, help="Add a transfer wherever it opens a journey without a direct train."
)
@click.option(
    "--event-periods", is_flag=True, help="Write the smaller network in which events have periods of their own."
)
@options.json_output
def command(
    lines: Path,
    output: str | None,
    period: int | None,
    suggest_transfers: bool,
    event_periods: bool,
    json_path: str | None,
) -> None:
    """Build the periodic event network of a .rail file with lines, or of a Netzgrafik-Editor file.

    Each arc says which rule and which row of the input it comes from. The other commands take LINES directly, so this
    one is for looking at the arcs, and for handing them to other tools.

    \b
    Examples:
      takt build lines.rail -o network.pen
      takt build netzgrafik.json -o network.pen --set max_transfer=10 --suggest-transfers
    """
    check_network_output([lines], output, json_path)
    settings = options.settings_given() | ({"suggest_transfers": "yes"} if suggest_transfers else {})
    with noting() as notes, ProgressLine("Building"):
        network = takt.build(lines, period=period, settings=settings, event_periods=event_periods)
        if output is not None:
            takt.write(network, output)
    rules = dict(Counter(network.arc_columns.extra["rule"]).most_common())
    size = {"events": len(network.events), "arcs": len(network.arcs)}
    period_facts = {"period": network.period, "steps_per_minute": network.steps_per_minute}
    write_json({"version": 1, "output": output, **size, **period_facts, "rules": rules, "notes": notes}, json_path)
    steps = f", in steps of {60 // network.steps_per_minute} s" * (network.steps_per_minute > 1)
    text = [
        f"{counted(size['events'], 'event')} and {counted(size['arcs'], 'arc')}, "
        f"repeating every {counted(network.period // network.steps_per_minute, 'minute')}{steps}.",
        *(f"  {count:>9,}  {rule}{_MEANINGS.get(rule, '')}" for rule, count in rules.items()),
        f"The network is in {output}." if output else "Give -o NET.pen to keep the network.",
    ]
    if network.occupations:
        text.append(
            "Its trains choose their tracks, so a .pen file has version 2, and its events repeat as often as their "
            "lines. Other formats get it without the choices."
        )
    elif not event_periods:
        text.append("The other commands read the input itself, and may count fewer arcs, as --event-periods does.")
    say("\n".join(text), text_place(json_path, output))

"""`takt info`: a network at a glance."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

import takt
from takt import api
from takt.app.cli import plans
from takt.app.cli.options import json_output, network_input
from takt.app.cli.output import say, write_json
from takt.app.cli.output_paths import check_outputs
from takt.app.cli.reading import read_network
from takt.model.arc_types import BOTH_MOVE, UPPER_MOVES
from takt.model.words import bare_line, minutes

if TYPE_CHECKING:
    from takt import NetworkInfo

_MOST_LISTED = 5
_MEANINGS = {
    "run": "running time",
    "headway": "time between trains on a track",
    "stop": "stop of a set length",
    "frequency": "time between a line's own trains",
    "slot": "fixed clock time",
    "other": "any other fixed rule",
    "track": "two trains on one station track",
    "stop_passing": "stop for crossing or overtaking",
    "stop_sync": "stop for connections",
    "transfer": "time to change trains",
    "turnaround": "time to turn, run on, split or join",
    "overall": "journey time",
    "interval": "interval between lines, or a soft lock",
    "symmetry": "the directions mirror each other",
}


@click.command("info", short_help="Show the size of an input, and what is suspicious in it.")
@network_input
@json_output
def command(net: Path, period: int | None, json_path: str | None) -> None:
    """Show a network's size, arc types and suspicious arcs.

    NET is a .pen, .rail, Netzgrafik-Editor or PESPlib file, or a TimPassLib or LinTim folder. The JSON lists
    every suspicious arc. Of single trains, as in a .rail, qETRC or GTFS file, the numbers and types are shown.

    \b
    Example:
      takt info network.pen
    """
    check_outputs([net], printable=[json_path])
    if api.is_plan(net):
        plans.info(click.get_current_context(), net, json_path)
    summary = takt.info(network := read_network(net, period))
    sizes = _sizes(summary, network.event_columns.line)
    say("\n".join([summary.name or str(net), *sizes, *_types(summary), *_findings(summary)]), json_path)
    write_json(summary.to_json(), json_path)


def _sizes(summary: "NetworkInfo", lines: Sequence[str]) -> Iterator[str]:
    period = f"{summary.period / summary.steps_per_minute:g} min"
    if summary.steps_per_minute != 1:
        period += f" ({summary.period:,} steps, {summary.steps_per_minute:,} a minute)"
    rows = {"Period": "none" if summary.to_json()["period"] is None else period}
    if set(summary.event_periods) - {summary.period}:
        rows["Trains every"] = (
            f"{_some([minutes(steps, summary.steps_per_minute) for steps in summary.event_periods])} min"
        )
    rows |= {"Events": f"{summary.events:,}", "Arcs": f"{summary.arcs:,}"}
    rows |= {name: f"{count:,}" for name, count in (("Lines", summary.lines), ("Stations", summary.stations)) if count}
    if (named := len(set(map(bare_line, set(lines) - {""})))) < summary.lines:
        rows["Lines"] = f"{named:,} ({summary.lines:,} with their directions and runs)"
    if summary.places:
        tracks = _some([f"{place} ({count})" for place, count in summary.places.items()])
        rows["Track choice"] = f"{summary.occupations:,} occupations of the tracks of {tracks}"
    rows["Components"] = f"{len(summary.components):,}"
    if len(summary.components) > 1:
        rows["Components"] += f" (events in each: {_some([str(size) for size in summary.components])})"
    if summary.timed_events:
        rows["Timetable"] = "complete" if summary.timed_events == summary.events else f"{summary.timed_events:,} events"
    return (f"  {name:<15}{text}" for name, text in rows.items())


def _types(summary: "NetworkInfo") -> Iterator[str]:
    if summary.types:
        yield f"\n  {'Type':<13}{'Arcs':>9}{'Always hold':>13}   {'A threshold moves':<20}Meaning"
    for name, count in summary.types.items():
        moves = "the upper bound" if name in UPPER_MOVES else "both bounds" if name in BOTH_MOVE else "nothing"
        yield f"  {name:<13}{count:>9,}{summary.unconstraining.get(name, 0):>13,}   {moves:<20}{_MEANINGS[name]}"


def _findings(summary: "NetworkInfo") -> Iterator[str]:
    yield "\nSuspicious:" if summary.findings else "\nNothing suspicious."
    for finding in summary.findings:
        ids = finding.arcs or finding.events
        yield f"  {finding.message[0].upper()}{finding.message[1:]}" + (f" ({len(ids):,}): {_some(ids)}" if ids else "")


def _some(texts: Sequence[str]) -> str:
    return ", ".join(texts[:_MOST_LISTED]) + ", ..." * (len(texts) > _MOST_LISTED)

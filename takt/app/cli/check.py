"""`takt check`."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

import click

import takt
from takt import api
from takt.app.cli import options, plans
from takt.app.cli.exits import INTERRUPTED, STOPPED, VIOLATED
from takt.app.cli.output import say
from takt.app.cli.output_paths import check_outputs
from takt.app.cli.progress import ProgressLine
from takt.app.cli.reading import read_network
from takt.app.cli.saving import json_save, save_all
from takt.model.words import duration, printable

if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from takt import CheckResult, Network
    from takt.model.groups import GroupBy


@click.command("check", short_help="List the conflicts of a timetable, or verify a result.")
@options.network_input
@click.argument("result", type=options.PATH, required=False)
@options.conflict_options
@options.cap_option("Hold a resolution to these caps. Repeatable.")
@click.option(
    "--scenario", metavar="NAME", help="Which network of a sweep over several NET is.  [default: its file's name]"
)
@click.option("--all", "lists_all", is_flag=True, help=f"List every violation, not only the worst {plans.WORST}.")
@options.time_limit_option()
@options.json_output
@click.pass_context
def command(
    ctx: click.Context,
    net: Path,
    result: Path | None,
    period: int | None,
    threshold: tuple[str, ...],
    thresholds_file: Path | None,
    group_by: "GroupBy | None",
    remainder: tuple[str, ...],
    caps: tuple[str, ...],
    scenario: str | None,
    lists_all: bool,
    time_limit: float | None,
    json_path: str | None,
) -> None:
    """Verify a timetable or a result against its network, by code that shares nothing with the search.

    RESULT is the .json of solve, optimize, resolve, explain, extract-conflicts, sweep or measures, or a timetable file.
    Without it, the timetable that comes with NET is checked, such as the drawn times of a Netzgrafik-Editor file.
    A timetable is held to the bounds as written unless you give
    thresholds. An extraction is held to the thresholds, grouping and remainder that it records, and a resolution to its
    caps; the options replace them.

    If NET has single trains, as a .rail, qETRC or GTFS file, their conflicts are summed up. RESULT is then a plan
    that was made of it, and is held to its slack.

    Exits with 1 if there are violations, and with 3 if not everything was checked.

    \b
    Examples:
      takt check plan.rail
      takt extract-conflicts network.pen --threshold 3 --json conflicts.json
      takt check network.pen conflicts.json
    """
    check_outputs([net, result, thresholds_file], printable=[json_path])
    if api.is_plan(net):
        plans.check(ctx, net, result, json_path)
    thresholds = options.thresholds_from(threshold, thresholds_file)
    network = read_network(net, period, [result])
    claims = None if result is None else api.read_result(result, network)
    scenario = api.scenario_in(net, claims) if scenario is None else scenario
    with ProgressLine() as progress:
        verdict = takt.check(
            network,
            claims,
            thresholds=thresholds,
            group_by=group_by,
            remainder=remainder or None,
            caps=options.caps_from(caps) if caps else None,
            scenario=scenario,
            time_limit=options.stopwatch().time_left(time_limit),
            progress=progress,
        )
    network, _ = api.model_and_note(network, claims)
    save_all(json_save(verdict, json_path))
    say("\n".join([*_report(verdict, network, lists_all), *api.journey_warnings(verdict, network, claims)]), json_path)
    ctx.exit(
        INTERRUPTED if verdict.interrupted else {"valid": 0, "invalid": VIOLATED, "unknown": STOPPED}[verdict.status]
    )


def _report(verdict: "CheckResult", network: "Network", lists_all: bool) -> "Iterator[str]":
    from takt.model.nouns import noun_of

    if verdict.violations:
        count = len(verdict.violations)
        broken = [network.arcs[each.arcs[0]] for each in verdict.violations if each.kind == "broken_arc"]
        of_tracks = {"overfull": "too few tracks", "track": "wrong or missing track"}
        rules = Counter(map(noun_of, broken))
        rules.update(of_tracks[each.kind] for each in verdict.violations if each.kind in of_tracks)
        by_rule = ", ".join(f"{rule} {number:,}" for rule, number in rules.most_common())
        yield f"Invalid: {count:,} violation{'s' * (count > 1)}{f' ({by_rule})' * bool(rules)}."
        shown = verdict.violations
        if count > plans.WORST and not lists_all:
            shown = tuple(sorted(shown, key=lambda each: -each._miss)[: plans.WORST])
            yield f"The worst {plans.WORST}; --all lists every one:"
        yield from (f"  {printable(each.message)}" for each in shown)
    elif verdict.status == "valid":
        yield "Valid." if verdict.confirmed else "The result claims nothing, so there was nothing to check."
        yield from _indented(verdict.confirmed, 6)
    else:
        reason = "Interrupted" if verdict.interrupted else "Stopped"
        yield f"{reason}: no violation in the {len(verdict.confirmed):,} claims that were checked."
    if verdict.unchecked:
        yield "Not checked:"
        yield from _indented(verdict.unchecked, 6)
    if verdict.weighted_slack is not None and not verdict.violations:
        yield f"Weighted slack: {verdict.weighted_slack:,.2f}".removesuffix(".00")
    if verdict.minutes is not None and verdict.cost is not None and not verdict.violations:
        cost = f", at a cost of {verdict.cost:,.2f}".removesuffix(".00") * (verdict.cost != verdict.minutes)
        yield f"Relaxation: {duration(verdict.minutes)}{cost}"


def _indented(lines: "Sequence[str]", most: int) -> "Iterator[str]":
    """Of a long list, the beginning and the last line."""
    if len(lines) > most + 1:
        lines = [*lines[: most - 1], f"... {len(lines) - most:,} more, which --json lists ...", lines[-1]]
    return (f"  {line}" for line in lines)

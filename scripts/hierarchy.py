"""Compare the hierarchical method, for each number of groups and each window, with the undecomposed MILP.

This is the experiment of Herrigel, Laumanns, Nash and Weidmann. If NET has demand, its passengers are routed once, on
the lower bounds, and the loads are the weights. Every run has one core, the same time limit and the same start, and
makes one pass. Every timetable is verified.

\b
Example:
  python scripts/hierarchy.py timpasslib/regional --groups 2,4 --windows 0,10 --time-limit 10
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic

import click
import numpy as np
from bench import options
from bench.report import Report

import takt
from takt.formats.demand import demand_of
from takt.model.demand import PassengerNetwork
from takt.model.network import Floats
from takt.planning.periodic.costs import slack_costs
from takt.planning.periodic.milp.branch_and_cut import ExactResult, solve_exactly
from takt.planning.periodic.milp.hierarchy import HierarchyResult, solve_hierarchically
from takt.planning.periodic.milp.priority_groups import priority_groups
from takt.planning.periodic.passengers.shortest_paths import route
from takt.solvers.settings import Settings, checked_settings

_HEADINGS = ("Method", "Window", "Last window", "Steps proved", "Seconds", "Weighted slack", "Bound", "Check")


@click.command(help=__doc__)
@click.argument("path", metavar="NET", type=Path)
@click.option("--groups", type=options.whole_numbers, default="2,4,8", metavar="LIST", show_default=True)
@click.option(
    "--windows", type=options.whole_numbers, default="0,4,10,20", metavar="LIST", show_default=True, help="In minutes."
)
@click.option("--time-limit", type=options.seconds, default=24, show_default=True, help="Seconds for a run.")
@click.option("--seed", type=int, default=0, show_default=True)
@options.json_path
def main(
    path: Path, groups: list[int], windows: list[int], time_limit: float, seed: int, json_path: Path | None
) -> None:
    try:
        with TemporaryDirectory() as scratch:
            network = takt.read(options.without_timetable(path, Path(scratch)))
        compare(network, groups, windows, time_limit, seed, json_path)
    except takt.InputError as error:
        raise click.UsageError(str(error)) from None


def compare(
    network: takt.Network, groups: list[int], windows: list[int], time_limit: float, seed: int, json_path: Path | None
) -> None:
    costs = slack_costs(network, weights_of(network))
    # There are never more groups than lines.
    counts = dict.fromkeys(len(priority_groups(network, costs, count).lines) for count in groups)
    first = takt.solve(network, jobs=1, seed=seed)
    if first.interrupted:
        raise click.Abort
    if first.timetable is None:
        raise click.ClickException(first.failure or "the network has no timetable; takt solve shows a conflict")
    start = np.array([first.timetable[event] for event in network.events], dtype=np.int64)

    runs: list[tuple[str, int | None, Callable[[Settings], ExactResult]]] = [
        (f"MILP, {form} form", None, partial(solve_exactly, costs, start, form=form)) for form in ("classical", "cycle")
    ]
    one_pass = partial(solve_hierarchically, network, costs, start, one_pass=True)
    runs += [(f"{n} groups", width, partial(one_pass, groups=n, window=width)) for n in counts for width in windows]
    report = Report(_HEADINGS, json_path, network=network.name, time_limit=time_limit, start=costs.total(start))
    for method, window, run in runs:
        began = monotonic()
        result = run(checked_settings(time_limit, 1, seed, "fast", None))
        add_row(report, network, method, window, result, monotonic() - began)
    click.echo(
        f"\n{network.name}, {time_limit:g} s a run. The start has a weighted slack of {costs.total(start):,.0f}."
    )


def weights_of(network: takt.Network) -> Floats:
    demand = demand_of(network)
    if demand is None:
        return network.arc_columns.weight
    journeys = PassengerNetwork(network, demand)
    return journeys.weights(route(journeys.ways, journeys.shortest).loads)


def add_row(
    report: Report, network: takt.Network, method: str, window: int | None, result: ExactResult, seconds: float
) -> None:
    if result.interrupted:
        raise click.Abort
    assert result.times is not None and result.cost is not None
    timetable = dict(zip(network.events, (result.times % network.event_columns.period).tolist(), strict=True))
    if result.failure or takt.check(network, timetable).status != "valid":
        raise click.ClickException(f"{method}: {result.failure or 'the timetable did not pass the check'}")
    row = {"method": method, "seconds": seconds, "status": result.status, "cost": result.cost, "bound": result.bound}
    statuses, last = [result.status], None
    if isinstance(result, HierarchyResult):
        row |= result.to_json()
        statuses = [step.status for step in result.steps if step.status != "infeasible"]
        last = result.steps[-1].window if result.steps else None
    proved = f"{statuses.count('optimal')} of {len(statuses)}"
    last_window = None if last is None else f"{last:g}"
    report.add([method, window, last_window, proved, seconds, round(result.cost), int(result.bound)], row)


if __name__ == "__main__":
    main()

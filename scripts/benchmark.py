"""Time `takt extract-conflicts` beside its rivals, and verify every result.

Each CASE is a network or a folder of networks, and may end in thresholds of its own: swiss.pen:0,3. takt runs once for
each seed, with the machine to itself, and each rival once:

\b
  baseline  baseline.py of the --tools, or else takt's --method plain
  musx      PySAT's MUSX on the group CNF of `takt encode`
  cpsat     OR-Tools' CP-SAT, with assumptions and deletion

The checker is check.py of the --tools, or else `takt check`. Times are of whole commands, with the kernels compiled;
MB is the peak of the largest process. Needs the extra `bench`. Exits with 1 if a result is wrong.

\b
Example:
  python scripts/benchmark.py swiss.pen:0,3 --seeds 0,1,2 --rivals all --rival-time-limit 30 --side-by-side 2
"""

import re
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from importlib.util import find_spec
from pathlib import Path

import click
from bench import measure, options
from bench.comparison import LEGEND, RIVALS, Case, Comparison
from bench.runs import Bench, Outcome, warm_bench

from takt.model.interruption import termination_as_interruption


def _rival_names(text: str) -> list[str]:
    names = {"all": list(RIVALS), "none": []}.get(text, [name.strip() for name in text.split(",")])
    if not RIVALS.keys() >= set(names):
        raise ValueError(f"expected all, none or some of {','.join(RIVALS)}, not '{text}'")
    return list(dict.fromkeys(names))


@click.command(help=__doc__)
@click.argument("names", metavar="CASE...", nargs=-1, required=True)
@click.option("--thresholds", type=options.whole_numbers, default="0", metavar="LIST", help="In minutes.  [default: 0]")
@options.seeds
@options.time_limit
@click.option(
    "--rivals", type=_rival_names, default="baseline", metavar="LIST", help="Or all, or none.  [default: baseline]"
)
@click.option("--no-baseline", is_flag=True, help="Leave the baseline out of the rivals.")
@click.option(
    "--rival-time-limit",
    "--baseline-time-limit",
    type=options.seconds,
    help="Seconds for a rival's run.  [default: the time limit]",
)
@click.option("--check-time-limit", type=options.seconds, help="Seconds for a check; after them it is 'not checked'.")
@click.option("--own-checker", is_flag=True, help="Use `takt check` in any case: it is far quicker on large conflicts.")
@click.option(
    "--memory-limit", type=click.IntRange(1), default=4096, show_default=True, help="MB for a rival or a check."
)
@click.option(
    "--side-by-side",
    type=click.IntRange(1),
    default=1,
    show_default=True,
    help="How many rivals and checks run at once. Each has one thread; give no more than there are cores.",
)
@options.tools
@options.jobs
@options.json_path
def main(
    names: Sequence[str],
    thresholds: list[int],
    seeds: list[int],
    time_limit: float,
    rivals: list[str],
    no_baseline: bool,
    rival_time_limit: float | None,
    check_time_limit: float | None,
    own_checker: bool,
    memory_limit: int,
    side_by_side: int,
    tools: str | None,
    jobs: int | None,
    json_path: Path | None,
) -> None:
    cases = list(_cases(names, thresholds))
    rivals = [name for name in rivals if not (no_baseline and name == "baseline")]
    for package in ("psutil", *["ortools"] * ("cpsat" in rivals)):
        if find_spec(package) is None:
            raise click.UsageError(f"{package} is missing; it comes with the extra `bench`: pip install '.[bench]'")
    outside = options.tools_for([case.network for case in cases], tools)
    if outside and (other := next((case.network for case in cases if case.network.suffix != ".pen"), None)):
        raise click.UsageError(f"the tools read only .pen files, not {other}; convert it, or give --tools none")
    baseline = "baseline.py" if outside else "--method plain"
    checker = "check.py" if outside and not own_checker else "takt check"
    plan = _Plan(list(dict.fromkeys(seeds)), time_limit, rivals, rival_time_limit or time_limit, side_by_side)
    with termination_as_interruption(), warm_bench(jobs, outside, memory_limit, check_time_limit) as bench:
        facts = {"baseline": baseline if "baseline" in rivals else None, "checker": checker, "jobs": jobs}
        table = Comparison(plan.rivals, json_path, **facts, **_limits(plan, bench))
        for case in cases:
            _compare(case, plan, replace(bench, own_checker=own_checker), table)
    click.echo(f"\nChecked by {checker}." + f" The baseline is {baseline}." * ("baseline" in rivals))
    if rivals:
        click.echo(f"A rival has {plan.rival_time_limit:g} s and {memory_limit:,} MB. {LEGEND}")
    table.report.require_valid()


@dataclass(frozen=True)
class _Plan:
    seeds: list[int]
    time_limit: float
    rivals: list[str]
    rival_time_limit: float
    side_by_side: int


def _limits(plan: _Plan, bench: Bench) -> dict[str, object]:
    return {
        "time_limit": plan.time_limit,
        "rival_time_limit": plan.rival_time_limit,
        "check_time_limit": bench.seconds_to_check,
        "memory_limit": bench.most_megabytes,
        "side_by_side": plan.side_by_side,
    }


def _cases(names: Sequence[str], thresholds: list[int]) -> Iterator[Case]:
    for name in names:
        own = re.fullmatch(r"(.+):(\d+(?:,\d+)*)", name)
        for network in options.networks_in(Path(own[1] if own else name)):
            yield from (Case(network, minutes) for minutes in (options.whole_numbers(own[2]) if own else thresholds))


def _compare(case: Case, plan: _Plan, bench: Bench, table: Comparison) -> None:
    """takt runs first and alone. Its results are then checked on the cores that the rivals leave free."""
    network, threshold = options.without_timetable(case.network, bench.folder), case.threshold
    unreported: dict[int, Outcome] = {}
    rivals: dict[str, Outcome] = {}

    def run_rival(name: str) -> Outcome:
        return bench.checked(bench.rival_unchecked(name, network, threshold, plan.rival_time_limit), network, threshold)

    pool = ThreadPoolExecutor(plan.side_by_side)
    try:
        for seed in plan.seeds:
            unreported[seed] = bench.extract_unchecked(network, threshold, seed, plan.time_limit)
        runs = {name: pool.submit(run_rival, name) for name in plan.rivals}
        checks = {seed: pool.submit(bench.checked, own, network, threshold) for seed, own in unreported.items()}
        for name, run in runs.items():
            rivals[name] = run.result()
            table.add_rival(case, name, rivals[name])
        for seed, check in checks.items():
            own = check.result()
            del unreported[seed]
            table.add_own(case, seed, own, rivals)
    except BaseException:
        measure.interrupted.set()
        for seed, own in unreported.items():
            table.add_own(case, seed, own, rivals)
        raise
    finally:
        pool.shutdown(cancel_futures=True)


if __name__ == "__main__":
    main()

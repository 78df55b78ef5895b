"""Time `takt extract-conflicts` beside a baseline, and verify every result.

Each CASE is a network or a folder of networks, and may end in thresholds of its own: swiss.pen:0,3. The baseline is
`--method plain` and the checker `takt check`, unless there are --tools. Times are of whole commands, with the kernels
compiled; MB is the peak of the largest process. Exits with 1 if a result is wrong.
"""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import click
from bench import options
from bench.report import Report, costs, speed_up
from bench.runs import Outcome, warm_bench

_OWN = ("Network", "Threshold", "Seed", "Seconds", "MB", "Complete", "Conflicts", "Mean size")
_BASELINE = ("Base s", "Base MB", "Base complete", "Base conflicts", "Base size", "Size of as many", "Speed-up")


@click.command(help=__doc__)
@click.argument("cases", metavar="CASE...", nargs=-1, required=True)
@click.option("--thresholds", type=options.whole_numbers, default="0", metavar="LIST", help="In minutes.  [default: 0]")
@options.seeds
@options.time_limit
@click.option("--baseline-time-limit", type=options.seconds, help="[default: the time limit]")
@click.option("--no-baseline", is_flag=True, help="Run takt alone.")
@options.tools
@options.jobs
@options.json_path
def main(
    cases: Sequence[str],
    thresholds: list[int],
    seeds: list[int],
    time_limit: float,
    baseline_time_limit: float | None,
    no_baseline: bool,
    tools: str | None,
    jobs: int | None,
    json_path: Path | None,
) -> None:
    runs = list(_runs(cases, thresholds))
    outside = options.tools_for([network for network, _ in runs], tools)
    if outside and (other := next((network for network, _ in runs if network.suffix != ".pen"), None)):
        raise click.UsageError(f"the tools read only .pen files, not {other}; convert it, or give --tools none")
    rival, checker = ("baseline.py", "check.py") if outside else ("--method plain", "takt check")
    with warm_bench(jobs, outside) as bench:
        headings = [*_OWN, *(() if no_baseline else _BASELINE), "Check"]
        report = Report(headings, json_path, baseline=None if no_baseline else rival, checker=checker)
        for network, threshold in runs:
            baseline = None if no_baseline else bench.baseline(network, threshold, baseline_time_limit or time_limit)
            for seed in seeds:
                own = bench.extract(network, threshold, seed, time_limit)
                cells = [network.name, threshold, seed, *_cells(own)]
                row = {"network": str(network), "threshold": threshold, "seed": seed, "takt": own.to_json()}
                more_cells, more = _comparison(own, baseline) if baseline else ([], {})
                report.add(cells + more_cells, row | more, own, baseline)
    click.echo(f"\nChecked by {checker}.")
    if not no_baseline:
        click.echo(
            f"The baseline is {rival}. Where it is not complete, the speed-up is a bound, and 'Size of as many' is "
            "the mean size of as many of takt's first conflicts as the baseline found."
        )
    report.require_valid()


def _runs(cases: Sequence[str], thresholds: list[int]) -> Iterator[tuple[Path, int]]:
    for case in cases:
        own = re.fullmatch(r"(.+):(\d+(?:,\d+)*)", case)
        for network in options.networks_in(Path(own[1] if own else case)):
            yield from ((network, minutes) for minutes in (options.whole_numbers(own[2]) if own else thresholds))


def _cells(outcome: Outcome) -> list[object]:
    return [*costs(outcome), len(outcome.sizes), outcome.mean_size()]


def _comparison(own: Outcome, baseline: Outcome) -> tuple[list[object], dict[str, Any]]:
    # Small conflicts come first, so an unfinished run's mean is no match for a complete one's.
    size = None if baseline.complete else own.mean_size(len(baseline.sizes))
    cell, ratio = speed_up(own, baseline)
    return [*_cells(baseline), size, cell], {"baseline": baseline.to_json(), "mean_size_of_as_many": size, **ratio}


if __name__ == "__main__":
    main()

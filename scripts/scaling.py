"""Show how the time and memory of `takt extract-conflicts` grow with the size of a synthetic country.

Scale 1 is about 90,000 arcs. A growth exponent of 1 is linear. Times are of whole commands, with the kernels compiled;
MB is the peak of the largest process. Exits with 1 if a result is wrong.
"""

from collections.abc import Sequence
from math import log
from pathlib import Path
from statistics import linear_regression

import click
from bench import options
from bench.report import Report, costs, figure
from bench.runs import warm_bench

_HEADINGS = ("Scale", "Events", "Arcs", "Seconds", "MB", "Complete", "Conflicts", "Mean size", "Check")


def _scales(text: str) -> list[float]:
    return sorted({float(part) for part in text.split(",")})


@click.command(help=__doc__)
@click.option("--scales", type=_scales, default="0.1,0.3,1,3,10", show_default=True, metavar="LIST")
@click.option("--threshold", type=click.IntRange(0), default=17, show_default=True, help="At 17 all are feasible.")
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True, help="Of the networks and the search.")
@click.option("--time-limit", type=options.seconds, default=600, show_default=True, help="Seconds for a run.")
@options.jobs
@options.json_path
def main(
    scales: list[float], threshold: int, seed: int, time_limit: float, jobs: int | None, json_path: Path | None
) -> None:
    times: list[tuple[int, float]] = []
    memory: list[tuple[int, float]] = []
    with warm_bench(jobs, None) as bench:
        report = Report(_HEADINGS, json_path, threshold=threshold, seed=seed)
        for scale in scales:
            network, info = bench.generate(scale, seed)
            own = bench.extract(network, threshold, seed, time_limit)
            size = {"scale": scale, "events": info["events"], "arcs": info["arcs"]}
            cells = [f"{scale:g}", info["events"], info["arcs"], *costs(own), len(own.sizes), own.mean_size()]
            report.add(cells, size | {"takt": own.to_json()}, own)
            if own.complete:
                times.append((info["arcs"], own.run.seconds))
                memory.append((info["arcs"], own.run.megabytes))
    # Starting up flatters the fit, so the last step is given apart.
    growth = {
        name: {"all": _exponent(points), "last_step": _exponent(points[-2:])}
        for name, points in (("time", times), ("memory", memory))
    }
    report.note(growth_exponents=growth)
    click.echo()
    for name, exponents in growth.items():
        overall, last = map(figure, exponents.values())
        click.echo(f"Growth exponent of {name}: {overall} over the complete runs, {last} between the largest two.")
    report.require_valid()


def _exponent(points: Sequence[tuple[int, float]]) -> float | None:
    """The slope of the best straight line on logarithmic axes."""
    if len({arcs for arcs, _ in points}) < 2:
        return None
    return linear_regression([log(arcs) for arcs, _ in points], [log(cost) for _, cost in points]).slope


if __name__ == "__main__":
    main()

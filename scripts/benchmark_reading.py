"""Show how reading and checking grow from the usual size to ten times that, for each FORMAT, by default all.

Times are CPU seconds in a fresh process, without its imports, and the least of some runs. A growth of 1 is linear:
it is the time for one arc or call at the larger size, over that at the usual one.

With --convert, it measures `takt convert` of real feeds or diagrams instead: the whole command, in its fastest run.
"""

import gc
import json
import sys
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time
from typing import Any

import click
from bench import options
from bench.measure import measure
from bench.report import Report
from bench.runs import UNCHECKED, Outcome
from synthetic.corridor import Corridor
from synthetic.country import country
from synthetic.lines import rail_text
from synthetic.workbooks import saved_bytes, workbook_of

import takt
from takt.formats.plans.detection import is_plan

_HEADINGS = (
    "Format",
    "Items",
    "Read s",
    "Check s",
    "Items ×10",
    "Read s",
    "Check s",
    "Read growth",
    "Check growth",
    "Check",
)
_NETWORKS = {"pen": "n.pen", "pesplib": "n.txt", "timpasslib": "n"}
_FORMATS = (*_NETWORKS, "lines", "plan", "gtfs", "qetrc", "workbook")
_LINES, _TRAINS = 100, 2_000


def _written(format: str, scale: float, seed: int, folder: Path) -> Path:
    warnings.simplefilter("ignore")
    if format in _NETWORKS:
        network = country(scale, 17, seed)[0]
        if format != "pen":
            # These formats have no symmetry.
            takt.write(network, path := folder / "n.pen")
            path.write_text(path.read_text(encoding="utf-8").replace("; symmetry;", "; other;"), encoding="utf-8")
            network = takt.read(path)
        takt.write(network, path := folder / _NETWORKS[format])
        return path
    path = folder / format
    if format == "lines":
        path.write_text(rail_text(max(round(_LINES * scale), 1), seed), encoding="utf-8")
        return path
    corridor = Corridor(max(round(_TRAINS * scale), 1), seed)
    if format == "gtfs":
        path.mkdir()
        for name, text in corridor.gtfs().items():
            (path / name).write_text(text, encoding="utf-8")
    elif format == "workbook":
        path.write_bytes(saved_bytes(workbook_of(corridor.rail())))
    else:
        path.write_text(corridor.rail() if format == "plan" else corridor.qetrc(), encoding="utf-8")
    return path


def _measured(path: Path, runs: int) -> dict[str, float]:
    warnings.simplefilter("ignore")
    if is_plan(path):
        plan, reading = _timed(lambda: takt.read_plan(path), runs)
        checking = _timed(lambda: takt.check_plan(plan), runs)[1]
        return {"items": len(plan.times) // 2, "read": reading, "check": checking}
    network, reading = _timed(lambda: takt.read(path), runs)
    # Most arcs fail at these times, so the checker has the most to say.
    times = dict.fromkeys(network.event_columns.id, 0)
    checking = _timed(lambda: (takt.info(network), takt.check(network, times)), runs)[1]
    return {"items": len(network.arcs), "read": reading, "check": checking}


def _timed(call: Callable[[], Any], runs: int) -> tuple[Any, float]:
    seconds = []
    for _ in range(runs):
        result = None
        gc.collect()
        start = process_time()
        result = call()
        seconds.append(process_time() - start)
    return result, max(min(seconds), 1e-6)


def _report_conversions(sources: tuple[Path, ...], runs: int, json_path: Path | None) -> None:
    report = Report(("Input", "Trains", "Calls", "Seconds", "CPU seconds", "MB", "Check"), json_path)
    for source in sources:
        with TemporaryDirectory() as folder:
            command = (sys.executable, "-m", "takt", "convert", source, "-o", Path(folder, "plan.rail"), "--json", "-")
            best = min((measure(command) for _ in range(runs)), key=lambda run: run.seconds)
        if best.status:
            raise click.ClickException(best.complaint)
        sizes = json.loads(best.output)
        row = {"input": source.name, "trains": sizes["trains"], "calls": sizes["calls"], "seconds": best.seconds}
        row |= {"cpu_seconds": best.cpu_seconds, "megabytes": best.megabytes}
        report.add(list(row.values()), row, Outcome(best, True, [], UNCHECKED))


@click.command(help=__doc__)
@click.argument("formats", metavar="[FORMAT]...", type=click.Choice(_FORMATS), nargs=-1)
@click.option(
    "--scale",
    type=click.FloatRange(0, min_open=True),
    default=1,
    show_default=True,
    help=f"1 is 90,000 arcs, {_LINES} lines or {_TRAINS:,} trains.",
)
@click.option("--runs", type=click.IntRange(1), default=2, show_default=True)
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True)
@click.option("--convert", "sources", metavar="FEED", type=click.Path(exists=True, path_type=Path), multiple=True)
@options.json_path
def main(
    formats: tuple[str, ...], scale: float, runs: int, seed: int, sources: tuple[Path, ...], json_path: Path | None
) -> None:
    if sources:
        _report_conversions(sources, runs, json_path)
        return
    report = Report(_HEADINGS, json_path, scale=scale, seed=seed)
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh:
        for format in formats or _FORMATS:
            sizes = []
            for size in (scale, 10 * scale):
                with TemporaryDirectory() as folder:
                    path = fresh.submit(_written, format, size, seed, Path(folder)).result()
                    sizes.append(fresh.submit(_measured, path, runs).result())
            usual, large = sizes
            growth = {key: large[key] / large["items"] / (usual[key] / usual["items"]) for key in ("read", "check")}
            row = {"format": format, "usual": usual, "large": large, "growth": growth}
            report.add([format, *usual.values(), *large.values(), *growth.values()], row)


if __name__ == "__main__":
    main()

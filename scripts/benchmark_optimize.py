"""Run `takt optimize`, verify each timetable, and compare it with the best that is known.

Each NET is a PESPlib file, a TimPassLib instance, or a folder of them. PESPlib's records are read from a
best_known.csv beside the file; its events are renumbered and its arcs shuffled by the seed, and the timetable is
verified against the file as it was. No run sees a published timetable. Times are of whole commands, with the kernels
compiled; MB is the peak of the largest process. Exits with 1 if a timetable is missing or wrong.
"""

import csv
import json
import random
import re
import sys
from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

import click
from bench import options
from bench.measure import Run, measure
from bench.report import Report
from bench.runs import VALID, Outcome

from takt.model.progress import COMPILING
from takt.model.words import counted

_TAKT = (sys.executable, "-m", "takt")
_HEADINGS = ("Network", "Seed", "   Objective", "  Best known", "Ratio", "Seconds", "MB", "Check")
_FAMILIES = {"R1L1 to R4L4": r"R\dL\d", "BL": r"BL\d"}
# TimPassLib's records for travel time, from a second-hand copy of its table.
_TIMPASSLIB_RECORDS = {
    "toy_2": 19_114,
    "regional": 1_827_124,
    "Erding_NDP_S020": 12_228_304,
    "Schweiz_Fernverkehr": 61_855_004,
}


def record_of(network: Path) -> int | None:
    table = network.with_name("best_known.csv")
    if network.is_dir() or not table.is_file():
        return _TIMPASSLIB_RECORDS.get(network.name)
    rows = csv.DictReader(table.read_text().splitlines(), delimiter=";")
    return next((int(row["best_weighted_slack"]) for row in rows if row["instance"] == network.stem), None)


def shuffle(network: Path, copy: Path, seed: int) -> dict[str, str]:
    """Write a PESPlib file in which neither numbers nor order tell anything. Return each event's new number."""
    lines = [line for line in network.read_text().splitlines() if line.strip() and not line.startswith("#")]
    arcs = [[cell.strip() for cell in line.split(";")] for line in lines if ";" in line]
    events = sorted({event for arc in arcs for event in arc[1:3]})
    for items in (events, arcs):
        random.Random(seed).shuffle(items)
    numbers = {event: str(number) for number, event in enumerate(events, 1)}
    rows = ("; ".join([str(row), numbers[arc[1]], numbers[arc[2]], *arc[3:]]) for row, arc in enumerate(arcs, 1))
    copy.write_text("\n".join([*(line for line in lines if ";" not in line), *rows, ""]))
    return numbers


@dataclass(frozen=True)
class Trial:
    """`kept` is the folder for the timetables, and `scratch` that for all else."""

    scratch: Path
    kept: Path
    tools: Path | None
    jobs: int | None
    shuffled: bool

    def warm_up(self, network: Path, time_limit: float) -> None:
        """A run that had to compile may have missed kernels that only a longer one reaches."""
        for seconds in (min(3, time_limit), min(25, time_limit)):
            if COMPILING not in self._optimize(network, 0, seconds, self.scratch / "warm.json").errors:
                return

    def run(self, network: Path, seed: int, time_limit: float) -> tuple[Outcome, float | None]:
        """The outcome, and the objective if the timetable passed its check."""
        name = f"{network.stem}-{seed}"
        given = options.without_timetable(network, self.scratch / name)
        result_path, numbers = self.scratch / f"{name}.result.json", None
        if self.shuffled and network.suffix == ".txt":
            numbers = shuffle(network, given := self.scratch / f"{name}.txt", seed)
        run = self._optimize(given, seed, time_limit, result_path)
        if run.status:
            return Outcome(run, False, [], f"failed: {run.complaint}"), None
        result = json.loads(result_path.read_bytes())
        times = result["timetable"]
        if numbers is not None:
            times = {event: times[number] for event, number in numbers.items()}
        (timetable := self.kept / f"{name}.json").write_text(json.dumps({"version": 1, "timetable": times}) + "\n")
        verdict = self._verdict(network, timetable, result["weighted_slack"])
        return Outcome(run, True, [], verdict), result["objective"] if verdict == VALID else None

    def _optimize(self, network: Path, seed: int, time_limit: float, result: Path) -> Run:
        jobs = [] if self.jobs is None else ["--jobs", self.jobs]
        arguments = ["--seed", seed, "--time-limit", time_limit, "--json", result, *jobs]
        return measure([*_TAKT, "optimize", network, *arguments], time_limit)

    def _verdict(self, network: Path, timetable: Path, claimed: float) -> str:
        # check.py does not read folders.
        if self.tools is not None and network.is_file():
            check = measure([sys.executable, "-B", self.tools / "check.py", "timetable", network, timetable])
        else:
            check = measure([*_TAKT, "check", network, timetable, "--json", "-"])
        if check.status:
            return check.complaint
        slack = json.loads(check.output)["weighted_slack"]
        return VALID if abs(slack - claimed) <= 1e-9 * claimed else f"the weighted slack is {slack}, not {claimed}"


@click.command(help=__doc__)
@click.argument("paths", metavar="NET...", type=Path, nargs=-1, required=True)
@options.seeds
@options.time_limit
@options.jobs
@click.option("--at-once", type=click.IntRange(1), default=1, show_default=True, help="Runs side by side.")
@click.option("--shuffle/--no-shuffle", "shuffled", default=True, show_default=True, help="For PESPlib files.")
@click.option("--keep", type=Path, metavar="DIR", help="Keep each timetable here, as NAME-SEED.json.")
@options.tools
@options.json_path
def main(
    paths: Sequence[Path],
    seeds: list[int],
    time_limit: float,
    jobs: int | None,
    at_once: int,
    shuffled: bool,
    keep: Path | None,
    tools: str | None,
    json_path: Path | None,
) -> None:
    networks = [network for path in paths for network in options.networks_in(path)]
    runs = [(network, seed) for network in networks for seed in seeds]
    if keep is not None:
        keep.mkdir(parents=True, exist_ok=True)
    ratios = defaultdict(list)
    with TemporaryDirectory() as scratch, ThreadPoolExecutor(at_once) as pool:
        trial = Trial(Path(scratch), keep or Path(scratch), options.tools_for(networks, tools), jobs, shuffled)
        for network in {network.is_dir(): network for network in reversed(networks)}.values():
            trial.warm_up(network, time_limit)
        report = Report(_HEADINGS, json_path, time_limit=time_limit, jobs=jobs, at_once=at_once, shuffled=shuffled)
        outcomes = pool.map(lambda run: trial.run(run[0], run[1], time_limit), runs)
        for (network, seed), (outcome, objective) in zip(runs, outcomes, strict=True):
            record, run = record_of(network), outcome.run
            ratio = objective / record if objective and record else None
            for family, pattern in _FAMILIES.items():
                if ratio and re.fullmatch(pattern, network.stem):
                    ratios[family].append(ratio)
            cells = [
                objective and round(objective),
                record,
                ratio and f"{ratio:.4f}",
                run.seconds,
                round(run.megabytes),
            ]
            row = {"network": str(network), "seed": seed, "objective": objective, "best_known": record, "ratio": ratio}
            row |= {"seconds": run.seconds, "megabytes": run.megabytes, "check": outcome.verdict}
            report.add([network.stem, seed, *cells], row, outcome)
    means = {family: geometric_mean(values) for family, values in ratios.items()}
    report.note(geometric_means=means)
    for family, mean in means.items():
        click.echo(f"\nGeometric mean of the ratios, {family} ({counted(len(ratios[family]), 'run')}): {mean:.4f}")
    report.require_valid()


if __name__ == "__main__":
    main()

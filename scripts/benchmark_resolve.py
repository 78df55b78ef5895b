"""Measure `takt resolve`, and verify every answer.

Each NET is a .pen file or a folder of them; without any, the real networks, the reference networks and country.pen are
taken from ../shared/data/conflicts. Gap is how far the cost stands above its proved bound. Times are of whole commands,
with the kernels compiled; MB is the peak of the largest process. First s is the time from the end of reading to the
first timetable. Exits with 1 if an answer is wrong.
"""

import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click
from bench import options
from bench.measure import Run, measure
from bench.report import Report
from bench.runs import VALID, Bench, Outcome, warm_bench

# Costs of the timetables that ran or were published, and for the last two of a prototype after 30 s.
_REFERENCES = {
    "belgium.pen": 1_971,
    "netherlands.pen": 1_941,
    "erding.pen": 416,
    "swiss.pen": 2_616,
    "region.pen": 560,
    "r4l4.pen": 3_076,
}
_FOLDER = Path(__file__).resolve().parents[2] / "shared/data/conflicts"
_TAKT = (sys.executable, "-m", "takt")
_HEADINGS = ("Network", "Seed", "Cost", "Bound", "Gap", "Reference", "Ratio", "Arcs", "With reason", "Forced")
_COSTS = ("First s", "Seconds", "MB", "Check")


@click.command(help=__doc__)
@click.argument("paths", metavar="[NET]...", type=Path, nargs=-1)
@options.seeds
@options.time_limit
@options.tools
@options.jobs
@options.json_path
def main(
    paths: Sequence[Path],
    seeds: list[int],
    time_limit: float,
    tools: str | None,
    jobs: int | None,
    json_path: Path | None,
) -> None:
    paths = paths or [_FOLDER / name for name in (*_REFERENCES, "country.pen")]
    networks = [network for path in paths for network in options.networks_in(path)]
    with warm_bench(jobs, options.tools_for(networks, tools)) as bench:
        _compile(bench)
        report = Report([*_HEADINGS, *_COSTS], json_path, time_limit=time_limit)
        for network in networks:
            for seed in seeds:
                run, result = _resolve(bench, network, seed, time_limit)
                outcome = Outcome(run, bool(result.get("timetable")), [], _verdict(bench, network, run, result))
                row = {"network": str(network), "seed": seed, **_figures(result, _REFERENCES.get(network.name))}
                row |= {"seconds": run.seconds, "megabytes": round(run.megabytes)}
                cells = [network.name, *(_cell(key, value) for key, value in list(row.items())[1:])]
                row |= {"minutes": result.get("minutes"), "status": result.get("status"), "check": outcome.verdict}
                report.add(cells, row, outcome)
    report.require_valid()


def _compile(bench: Bench) -> None:
    """Resolve the bench's small network until a run has nothing left to compile."""
    for seconds in (3, 30, 60):
        if "Compiling" not in _resolve(bench, bench.folder / "country.pen", 0, seconds)[0].errors:
            return


def _resolve(bench: Bench, network: Path, seed: int, time_limit: float) -> tuple[Run, dict[str, Any]]:
    file = bench.folder / "result.json"
    file.unlink(missing_ok=True)
    jobs = [] if bench.jobs is None else ["--jobs", bench.jobs]
    arguments = ["resolve", network, "--seed", seed, "--time-limit", time_limit, "--json", file, *jobs]
    run = measure([*_TAKT, *arguments], time_limit)
    return run, json.loads(file.read_bytes()) if file.exists() else {}


def _verdict(bench: Bench, network: Path, run: Run, result: dict[str, Any]) -> str:
    """`takt check` verifies the reasons too; the outside checker, if there is one, must count the same minutes."""
    file = bench.folder / "result.json"
    if run.status:
        return f"failed: {run.complaint}"
    if (check := measure([*_TAKT, "check", network, file])).status:
        return check.complaint
    if bench.tools is not None and network.suffix == ".pen" and result["timetable"]:
        if (check := measure([sys.executable, bench.tools / "check.py", "resolved", network, file])).status:
            return check.complaint
        if (minutes := json.loads(check.output)["minutes"]) != result["minutes"]:
            return f"check.py counts {minutes} minutes"
    return VALID


def _figures(result: dict[str, Any], reference: int | None) -> dict[str, Any]:
    cost, bound = result.get("cost"), result.get("bound")
    kinds = [each["reason_kind"] for each in result.get("relaxed", ())]
    return {
        "cost": cost,
        "bound": bound,
        "gap": cost / bound - 1 if cost and bound else 0.0 if cost == 0 else None,
        "reference": reference,
        "ratio": cost / reference if reference and cost is not None else None,
        "arcs": len(kinds),
        "share_with_reason": 1 - kinds.count(None) / len(kinds) if kinds else None,
        "share_forced": (kinds.count("forced") + kinds.count("forced_in_full")) / len(kinds) if kinds else None,
        "seconds_to_first_timetable": result.get("seconds_to_first_timetable"),
    }


def _cell(key: str, value: Any) -> object:
    if key == "gap" and value is not None:
        return f"{value:.1%}"
    return f"{int(100 * value + 1e-9)}%" if key.startswith("share") and value is not None else value


if __name__ == "__main__":
    main()

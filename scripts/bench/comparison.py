"""One table of takt's extractions and its rivals': a row for each run, with takt's ratios to each rival."""

from pathlib import Path
from typing import Any, NamedTuple

from bench.report import Report, figure, speed_up
from bench.runs import Outcome

# By the name on the command line.
RIVALS = {"baseline": "baseline", "musx": "MUSX", "cpsat": "CP-SAT"}
LEGEND = (
    "Speed-up is the rival's seconds over takt's; it is a bound where only one of the two is complete. Size is takt's "
    "mean size over the rival's; where marked *, one of the two is not complete, and only as many of the first "
    "conflicts of each count as both have."
)
_HEADINGS = ("Network", "Threshold", "Program", "Seed", "Seconds", "MB", "Outcome", "Conflicts", "Mean size")


class Case(NamedTuple):
    network: Path
    threshold: int

    def to_json(self) -> dict[str, Any]:
        return {"network": str(self.network), "threshold": self.threshold}


class Comparison:
    """In the JSON, `rows` has takt's runs, each beside its rivals, and `rival_rows` the rivals' runs alone."""

    def __init__(self, rivals: list[str], json_path: Path | None, **facts: object) -> None:
        self._rivals = rivals
        self._rival_rows: list[dict[str, Any]] = []
        ratios = [f"{ratio}: {RIVALS[name]}" for ratio in ("Speed-up", "Size") for name in rivals]
        self.report = Report([*_HEADINGS, *ratios, "Check"], json_path, **facts, rival_rows=self._rival_rows)

    def add_rival(self, case: Case, name: str, outcome: Outcome) -> None:
        self._rival_rows.append(case.to_json() | {"rival": name} | outcome.to_json())
        self.report.add([*_cells(case, RIVALS[name], "", outcome), *["", ""] * len(self._rivals)], None, outcome)

    def add_own(self, case: Case, seed: int, own: Outcome, rivals: dict[str, Outcome]) -> None:
        """`rivals` lacks those that an interruption left unmeasured."""
        row: dict[str, Any] = case.to_json() | {"seed": seed, "takt": own.to_json(), "ratios": {}}
        speeds, sizes = dict.fromkeys(self._rivals, figure(None)), dict.fromkeys(self._rivals, figure(None))
        for name, rival in rivals.items():
            speeds[name], speed = speed_up(own, rival)
            sizes[name], size = size_ratio(own, rival)
            row[name], row["ratios"][name] = rival.to_json(), speed | size
        row |= row["ratios"].get("baseline", {})
        self.report.add([*_cells(case, "takt", seed, own), *speeds.values(), *sizes.values()], row, own)


def size_ratio(own: Outcome, rival: Outcome) -> tuple[str, dict[str, Any]]:
    """As a cell and as JSON. Small conflicts come first, so an unfinished run's mean is too low."""
    first = None if own.complete and rival.complete else min(len(own.sizes), len(rival.sizes))
    mine, theirs = own.mean_size(first), rival.mean_size(first)
    ratio = mine / theirs if mine and theirs else None
    cell = figure(ratio) + "*" * (ratio is not None and first is not None)
    return cell, {"size_ratio": ratio, "mean_size_of_as_many": None if first is None else mine}


def _cells(case: Case, program: str, seed: object, outcome: Outcome) -> list[object]:
    run = outcome.run
    found = [len(outcome.sizes) if outcome.result else None, outcome.mean_size()]
    return [case.network.name, case.threshold, program, seed, run.seconds, round(run.megabytes), outcome.ending, *found]

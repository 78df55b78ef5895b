"""Runs of takt and of an outside baseline, each with its result verified."""

import json
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory
from typing import Any

import click

from bench.measure import Run, measure, script

_TAKT = (sys.executable, "-m", "takt")
VALID = "valid"
UNCHECKED = "unchecked"


@dataclass(frozen=True)
class Outcome:
    """`sizes` has the arcs of each conflict, as found. `verdict` is VALID, UNCHECKED, or says what is wrong."""

    run: Run
    complete: bool
    sizes: list[int]
    verdict: str

    @property
    def is_wrong(self) -> bool:
        return self.verdict not in (VALID, UNCHECKED)

    def mean_size(self, first: int | None = None) -> float | None:
        sizes = self.sizes[:first]
        return fmean(sizes) if sizes else None

    def to_json(self) -> dict[str, Any]:
        return {
            "seconds": self.run.seconds,
            "megabytes": self.run.megabytes,
            "complete": self.complete,
            "conflicts": len(self.sizes),
            "mean_size": self.mean_size(),
            "check": self.verdict,
        }


@dataclass(frozen=True)
class Bench:
    """`tools` is a folder with an outside baseline.py and check.py; without it, takt stands in for both."""

    folder: Path
    jobs: int | None
    tools: Path | None

    def generate(self, scale: float, seed: int) -> tuple[Path, dict[str, Any]]:
        """A synthetic country, and what `takt info` says of it."""
        network = self.folder / "country.pen"
        _require(measure([*script("generate.py"), "--scale", scale, "--seed", seed, "-o", network]))
        return network, json.loads(_require(measure([*_TAKT, "info", network, "--json", "-"])).output)

    def extract(self, network: Path, threshold: int, seed: int, time_limit: float, method: str = "fast") -> Outcome:
        run, result = self._search(
            ["extract-conflicts", network, "--threshold", threshold, "--method", method], seed, time_limit
        )
        return self._outcome(run, result, network, ["conflicts", network, threshold], (".pen",))

    def baseline(self, network: Path, threshold: int, time_limit: float) -> Outcome:
        if self.tools is None:
            return self.extract(network, threshold, 0, time_limit, "plain")
        run = measure([sys.executable, self.tools / "baseline.py", network, threshold, time_limit], time_limit)
        if run.seconds > time_limit and not run.output:
            return Outcome(run, False, [], UNCHECKED)
        result = json.loads(run.output) if run.status == 0 else None
        return self._outcome(run, result, network, ["conflicts", network, threshold], (".pen",))

    def solve(self, network: Path, seed: int, time_limit: float, method: str = "fast") -> Outcome:
        run, result = self._search(["solve", network, "--method", method], seed, time_limit)
        if result is not None:
            result["complete"] = result["status"] != "unknown"
        # check.py knows timetables only, and not those of a folder.
        endings = (".pen", ".txt") if result and result["timetable"] else ()
        return self._outcome(run, result, network, ["timetable", network], endings)

    def _search(self, arguments: Sequence[object], seed: int, time_limit: float) -> tuple[Run, dict[str, Any] | None]:
        jobs = [] if self.jobs is None else ["--jobs", self.jobs]
        self._result.unlink(missing_ok=True)
        options = ["--seed", seed, "--time-limit", time_limit, "--json", self._result, *jobs]
        run = measure([*_TAKT, *arguments, *options], time_limit)
        return run, json.loads(self._result.read_bytes()) if self._result.exists() else None

    def _outcome(
        self, run: Run, result: dict[str, Any] | None, network: Path, claim: Sequence[object], endings: Sequence[str]
    ) -> Outcome:
        """`claim` begins the arguments of check.py, which is asked if the network's name has one of the `endings`."""
        if result is None or result.get("failure"):
            return Outcome(run, False, [], f"failed: {result['failure'].splitlines()[0] if result else run.complaint}")
        if self.tools is not None and network.suffix in endings:
            self._result.write_text(json.dumps(result))
            check = measure([sys.executable, self.tools / "check.py", *claim, self._result])
        else:
            check = measure([*_TAKT, "check", network, self._result])
        sizes = [len(conflict["arcs"]) for conflict in result.get("conflicts", ())]
        return Outcome(run, result["complete"], sizes, VALID if check.status == 0 else check.complaint)

    @property
    def _result(self) -> Path:
        return self.folder / "result.json"


@contextmanager
def warm_bench(jobs: int | None, tools: Path | None) -> Iterator[Bench]:
    """A bench on which the kernels are compiled, by a search that is large enough to call them all."""
    with TemporaryDirectory() as folder:
        bench = Bench(Path(folder), jobs, tools)
        network, _ = bench.generate(0.02, 0)
        _require(measure([*_TAKT, "extract-conflicts", network, "--threshold", 3, "--jobs", 1]))
        yield bench


def _require(run: Run) -> Run:
    if run.status:
        raise click.ClickException(run.complaint)
    return run

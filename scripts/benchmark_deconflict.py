"""Run `takt deconflict` on drafts, beside its --method milp with the same time, and verify every plan.

Times are of whole commands, with the kernels compiled; MB is the peak of the largest process. The ratio is of the
conflict seconds that the two leave or, if neither leaves any, of their deviation. Exits with 1 if a plan is wrong.
"""

import json
import sys
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import click
from bench import options
from bench.measure import measure
from bench.report import Report

_TAKT = (sys.executable, "-m", "takt")
_HEADINGS = ("Draft", "Before", "After", "Bound", "Deviation", "Its bound", "Seconds", "MB")
_HEADINGS_OF_MILP = ("MILP after", "MILP deviation", "Ratio")
_COMPILE = """
import sys, numpy, takt
from takt.planning.aperiodic.annealing import annealer
from takt.planning.aperiodic import problem
from takt.model.railway.freedom import Freedom
draft = problem.PlanProblem(takt.read_plan(sys.argv[1]), Freedom(), problem.PlanOptions())
annealer.PlanAnnealer(draft, numpy.random.default_rng()).batch(problem.full_scope(draft), draft.draft.times, 1)
"""


def _run(draft: Path, flags: Sequence[object], time_limit: float, tools: Path | None) -> dict[str, Any]:
    with TemporaryDirectory() as scratch:
        plan = Path(scratch, "plan.rail")
        run = measure(
            [*_TAKT, "deconflict", draft, "-o", plan, "--json", "-", "--time-limit", time_limit, *flags], time_limit
        )
        if run.status:
            raise click.ClickException(run.complaint)
        checker = [sys.executable, "-B", tools / "check.py", "moved"] if tools else [*_TAKT, "check", "--json", "-"]
        check, result = measure([*checker, draft, plan]), json.loads(run.output)
    verdict = json.loads(check.output or "{}")
    found = verdict.get("after", verdict.get("conflict_seconds")), verdict.get("deviation")
    if verdict.get("wrong_moves") or found != (result["conflict_seconds"], result["deviation"]):
        raise click.ClickException(f"the plan for {draft.name} does not pass the check: {check.complaint}")
    figures = {key: result[key] for key in ("conflict_seconds", "bound", "deviation", "deviation_bound")}
    return {
        "before": result["before"]["conflict_seconds"],
        **figures,
        "seconds": run.seconds,
        "megabytes": round(run.megabytes),
    }


@click.command(help=__doc__)
@click.argument("drafts", metavar="DRAFT...", type=Path, nargs=-1, required=True)
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True)
@options.time_limit
@options.tools
@options.jobs
@options.json_path
def main(
    drafts: Sequence[Path], seed: int, time_limit: float, tools: str | None, jobs: int | None, json_path: Path | None
) -> None:
    checker, flags = options.tools_for(drafts, tools), ["--seed", seed, *(["--jobs", jobs] if jobs else [])]
    measure([sys.executable, "-c", _COMPILE, drafts[0]])
    report = Report([*_HEADINGS, *_HEADINGS_OF_MILP, "Check"], json_path, seed=seed, time_limit=time_limit)
    for draft in drafts:
        own, milp = (_run(draft, [*flags, "--method", method], time_limit, checker) for method in ("search", "milp"))
        key = "conflict_seconds" if own["conflict_seconds"] or milp["conflict_seconds"] else "deviation"
        ratio = own[key] / milp[key] if milp[key] else None
        cells = [draft.stem, *own.values(), milp["conflict_seconds"], milp["deviation"], ratio]
        report.add(cells, {"draft": str(draft), "takt": own, "baseline": milp, "ratio": ratio})


if __name__ == "__main__":
    main()

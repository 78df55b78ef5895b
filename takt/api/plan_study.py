"""The study of a non-periodic draft: its conflicts, what clears them, and the report."""

from collections.abc import Callable
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from takt.api.deconfliction import Deconfliction, deconflict
from takt.api.plan_check import PlanCheck, check_plan
from takt.api.train_conflicts import PlanExtraction, extract_train_conflicts
from takt.formats.atomic import write_files
from takt.model.errors import InputError
from takt.model.progress import Progress
from takt.model.railway.changes import TrainChange, changes
from takt.model.railway.plan import Plan, require_plan
from takt.model.words import counted
from takt.report.plans.clash_text import duration_text, totals_text
from takt.report.plans.conflict_text import extraction_summary, headline
from takt.report.plans.result_text import gain_text, moves_text, proof_text
from takt.solvers.clock import monotonic
from takt.solvers.settings import check_seconds

_SHARE_OF_EXTRACTION = 0.5


@dataclass(frozen=True, kw_only=True)
class PlanStudy:
    """The result of `study_plan`: the `draft` and the `plan` made of it, their checks, and each train's `changes`.

    `deconfliction` is None if the plan was given, and `extraction` if no threshold was.
    """

    draft: Plan
    plan: Plan = field(repr=False)
    before: PlanCheck = field(repr=False)
    after: PlanCheck = field(repr=False)
    changes: tuple[TrainChange, ...] = field(repr=False)
    deconfliction: Deconfliction | None = field(repr=False)
    extraction: PlanExtraction | None = field(repr=False)
    command: str | None = field(repr=False)

    @property
    def summary(self) -> tuple[str, ...]:
        """The findings in plain sentences."""
        sentences = [gain_text(self.before, self.after)]
        if self.before.violations:
            sentences.append(f"The draft has {totals_text(self.before.violations)}.")
        if self.before.violations or self.changes:
            sentences.append(moves_text(self.changes, len(self.draft.trains)))
            sentences += [proof_text(self.deconfliction)] if self.deconfliction else []
        if wrong := self.after.wrong_moves:
            sentences.append(
                f"At {counted(len(wrong), 'call')} the result goes past the draft's own limits: {wrong[0]}"
            )
        if self.extraction is not None and self.before.violations:
            sentences.append(
                next(extraction_summary(self.extraction), "No significant conflict was found in the time.")
            )
            if (first := next(iter(self.extraction.conflicts), None)) and first.least_threshold is not None:
                limit = duration_text(60 * first.least_threshold)
                sentences[-1] += f" The most significant is that of {headline(first)}; it takes a shift of {limit}."
        return tuple(sentences)

    @property
    def gaps(self) -> tuple[str, ...]:
        """A sentence for each part that is unfinished."""
        found, result, gaps = self.extraction, self.deconfliction, []
        if found is not None and not found.finished:
            gaps.append(
                "Some conflicts lack their figures." if found.complete else "There may be more significant conflicts."
            )
        if result is not None and (result.interrupted or result.failure or result.status == "unknown"):
            gaps.append("Deconflicting was cut short; this is the best plan until then.")
        return tuple(gaps)

    def write_report(
        self,
        path: str | PathLike[str],
        *,
        csv: str | PathLike[str] | None = None,
        title: str | None = None,
        top: int = 10,
    ) -> None:
        """Write one HTML file with the `top` diagrams and conflicts, and the tables into the folder `csv`."""
        from takt.report.plans.page import plan_page, plan_tables

        if isinstance(top, bool) or not isinstance(top, int) or top < 0:
            raise InputError(f"top must be a whole number, 0 or more, not {top!r}")
        tables = {} if csv is None else {Path(csv, name): text for name, text in plan_tables(self).items()}
        write_files({Path(path): plan_page(self, title, top), **tables})

    def to_json(self) -> dict[str, Any]:
        parts = {name: getattr(self, name) for name in ("before", "after", "deconfliction", "extraction")}
        searches = [each for each in (self.extraction, self.deconfliction) if each is not None]
        ending = {
            "finished": not self.gaps,
            "interrupted": any(each.interrupted for each in searches),
            "failure": next((each.failure for each in searches if each.failure), None),
        }
        return {"version": 1} | ending | {name: part and part.to_json() for name, part in parts.items()}


def study_plan(
    draft: Plan,
    result: Plan | Deconfliction | None = None,
    *,
    threshold: float | None = 0,
    command: str | None = None,
    time_limit: float = 120,
    jobs: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
) -> PlanStudy:
    """Explain a draft's significant conflicts at the `threshold`, unless that is None, and deconflict it.

    A `result` that is given takes the place of deconflicting. The report quotes the `command`. Each search gets half of
    the time limit, and the second also what the first does not use. Ctrl-C keeps what was found.
    """
    require_plan(draft)
    check_seconds(time_limit, "the time limit")
    if time_limit is None:
        raise InputError("a study needs a time limit")
    deadline, extraction = monotonic() + time_limit, None
    # Before any search, since the plan may not fit the draft.
    after = None if result is None or isinstance(result, Deconfliction) else check_plan(result, draft=draft)
    if threshold is not None:
        limit = time_limit * (_SHARE_OF_EXTRACTION if result is None else 1)
        extraction = extract_train_conflicts(
            draft, threshold, explain=True, time_limit=limit, seed=seed, progress=progress
        )
    if result is None:
        left = 0 if extraction and extraction.interrupted else max(deadline - monotonic(), 0)
        result = deconflict(draft, time_limit=left, jobs=jobs, seed=seed, progress=progress)
    if isinstance(result, Deconfliction):
        if result.draft.event_ids != draft.event_ids or (result.draft.times != draft.times).any():
            raise InputError("the result is that of another draft")
        after = result.after
    assert after is not None
    plan = draft.retimed((result.plan if isinstance(result, Deconfliction) else result).times)
    return PlanStudy(
        draft=draft,
        plan=plan,
        before=check_plan(draft),
        after=after,
        changes=changes(draft, plan),
        deconfliction=result if isinstance(result, Deconfliction) else None,
        extraction=extraction,
        command=command,
    )

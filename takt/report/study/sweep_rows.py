"""A sweep as rows, and as the chart above them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import fmean

from takt.model.results.extraction import ExtractionRecord
from takt.model.results.sweep import SweepRecord, SweepRowRecord, SweepSeriesRecord
from takt.model.words import number
from takt.report.pages.tables import Row
from takt.report.stories.phrases import capitalised
from takt.report.study.conflict_rows import facts_of
from takt.report.sweep_plot import sweep_chart
from takt.report.sweep_table import count_text, row_note, vanishing_text

# Feasible rows that the chart still shows, so that the eye sees where the conflicts end.
_FEASIBLE_SHOWN = 3


def completed(sweep: SweepRecord, extraction: ExtractionRecord) -> SweepRecord:
    """The sweep with this extraction in place of an unfinished row at its thresholds that has found less."""

    def better(row: SweepRowRecord) -> SweepRowRecord:
        own = row.extraction
        is_same = all(getattr(own, key) == getattr(extraction, key) for key in ("thresholds", "group_by", "remainder"))
        has_less = not row.finished and len(own.conflicts) < len(extraction.conflicts)
        return replace(row, extraction=extraction) if is_same and has_less else row

    return replace(sweep, series=tuple(replace(each, rows=tuple(map(better, each.rows))) for each in sweep.series))


def chart_of(sweeps: Sequence[SweepRecord]) -> str | None:
    """One chart of all these sweeps; None if their thresholds differ."""
    series = [each for sweep in sweeps for each in sweep.series]
    if len({sweep.axes for sweep in sweeps}) > 1 or len({tuple(r.threshold for r in each.rows) for each in series}) > 1:
        return None
    shown = max(sum(row.extraction.status != "feasible" for row in each.rows) for each in series) + _FEASIBLE_SHOWN
    return sweep_chart(replace(sweeps[0], series=tuple(replace(each, rows=each.rows[:shown]) for each in series)))


def sweep_rows(sweep: SweepRecord) -> list[Row]:
    return [_row(sweep, series, row) for series in sweep.series for row in series.rows]


def folded_rows(sweep: SweepRecord) -> Iterator[Row]:
    """The rows of `sweep_rows`, with equal neighbours merged."""
    for series in sweep.series:
        runs: list[list[Row]] = []
        for row in (_row(sweep, series, each) for each in series.rows):
            if runs and _gist(runs[-1][0]) == _gist(row):
                runs[-1].append(row)
            else:
                runs.append([row])
        for first, *others in runs:
            ends = [number(row["threshold"]) for row in (first, *others[-1:])]
            yield {**first, "threshold_text": " to ".join(ends)}


def lasting_rows(sweep: SweepRecord) -> Iterator[Row]:
    """Each conflict that any row lists, those first that vanish last."""
    for series in sweep.series:
        for followed in series.conflicts:
            core = followed.conflict.network.subnetwork(followed.conflict.core)
            standing = sum(state in ("listed", "hidden") for state in followed.states)
            yield {
                "label": followed.label,
                "held": _held(series),
                "stands_at": series.rows[standing - 1].threshold,
                "vanishes_at": followed.vanishes_at,
                "gone": vanishing_text(series, followed).replace(">", "above "),
                "core": core,
                **facts_of(core),
            }


def _row(sweep: SweepRecord, series: SweepSeriesRecord, row: SweepRowRecord) -> Row:
    # A row that the sweep never began can have the conflicts of the listing.
    sizes, note = row.sizes, row_note(row)
    note = note.replace("not begun", "unfinished") if sizes else note
    return {
        "axis": sweep.axes[0],
        "threshold": row.threshold,
        "held": _held(series),
        "status": row.extraction.status,
        "finished": row.finished,
        "conflicts": len(sizes),
        "count_text": count_text(row),
        "least_size": min(sizes, default=None),
        "mean_size": f"{fmean(sizes):.1f}" if sizes else None,
        "greatest_size": max(sizes, default=None),
        "seconds": round(row.seconds, 2),
        "remark": capitalised(note or "complete"),
    }


def _gist(row: Row) -> list[object]:
    return [row[key] for key in ("count_text", "least_size", "mean_size", "greatest_size", "remark")]


def _held(series: SweepSeriesRecord) -> str:
    return ", ".join(f"{axis} {minutes:g}" for axis, minutes in series.at.items())

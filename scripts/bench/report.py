"""A benchmark's rows: a Markdown table that grows on standard output, and a JSON file."""

import json
import os
import platform
from collections.abc import Iterable, Sequence
from math import ceil, floor
from pathlib import Path
from typing import Any

import click

import takt
from bench.runs import UNCHECKED, VALID, Outcome

_LEAST_WIDTH = 7
_WIDTHS = {"Program": 8, "Outcome": 12}


class Report:
    """The JSON file is written after each row, so a long run can be cut short."""

    def __init__(self, headings: Sequence[str], json_path: Path | None, **facts: object) -> None:
        self._json_path = json_path
        self._widths = [20, *(max(len(heading), _WIDTHS.get(heading, _LEAST_WIDTH)) for heading in headings[1:])]
        self._rows: list[dict[str, Any]] = []
        self._is_wrong = False
        machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
        self._facts: dict[str, object] = {"version": 1, "takt": takt.__version__, "machine": machine}
        self.note(**facts)
        click.echo(f"takt {takt.__version__} on {machine}\n")
        self._print(headings)
        self._print(["-" * self._widths[0], *("-" * (width - 1) + ":" for width in self._widths[1:])])

    def add(self, cells: Iterable[object], row: dict[str, Any] | None, *outcomes: Outcome | None) -> None:
        """The last cell, which this adds, says whether the `outcomes` passed their checks. `row` is for the JSON."""
        faults = [outcome.verdict for outcome in outcomes if outcome and outcome.is_wrong]
        self._is_wrong |= bool(faults)
        if row is not None:
            self._rows.append(row)
        self.note()
        is_unchecked = any(outcome and outcome.verdict == UNCHECKED for outcome in outcomes)
        self._print([*cells, "; ".join(faults) or (UNCHECKED if is_unchecked else VALID)])

    def note(self, **facts: object) -> None:
        self._facts |= facts
        if self._json_path is not None:
            try:
                self._json_path.write_text(json.dumps(self._facts | {"rows": self._rows}, indent=1) + "\n")
            except OSError as error:
                raise click.FileError(str(self._json_path), error.strerror) from None

    def require_valid(self) -> None:
        if self._is_wrong:
            raise click.ClickException("a run failed, or its result did not pass the check")

    def _print(self, cells: Iterable[object]) -> None:
        texts = (figure(cell).replace("|", "/") for cell in cells)
        first, *others = zip(texts, self._widths, strict=True)
        click.echo(f"| {' | '.join([str.ljust(*first), *(str.rjust(*other) for other in others)])} |")


def figure(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:,.{2 if value < 10 else 1}f}"
    return "–" if value is None else f"{value:,}" if isinstance(value, int) else str(value)


def costs(outcome: Outcome) -> list[object]:
    """The cells for seconds, megabytes and completeness."""
    return [outcome.run.seconds, round(outcome.run.megabytes), outcome.complete]


def speed_up(outcome: Outcome, baseline: Outcome) -> tuple[str, dict[str, Any]]:
    """How many times as fast takt was, as a cell and as JSON. If only one of the two finished, that is a bound."""
    if not (outcome.complete or baseline.complete) or "failed" in (outcome.ending, baseline.ending):
        return figure(None), {"speed_up": None, "speed_up_is": None}
    ratio = baseline.run.seconds / outcome.run.seconds
    # A bound is rounded so that it stays true.
    if not baseline.complete:
        return f"> {floor(10 * ratio) / 10:.1f}×", {"speed_up": ratio, "speed_up_is": "at least"}
    if not outcome.complete:
        return f"< {ceil(10 * ratio) / 10:.1f}×", {"speed_up": ratio, "speed_up_is": "at most"}
    return f"{ratio:.1f}×", {"speed_up": ratio, "speed_up_is": "exact"}

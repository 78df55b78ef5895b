"""How a long job is getting on."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

COMPILING = "Compiling the search kernels; only the first run does this, outside its time limit"


@dataclass(frozen=True, kw_only=True)
class Progress:
    """`stage` is a phrase for people. `done` counts the job's units, of `total` if that is known.

    A search counts conflicts, and `broken_arcs` is how many arcs its best timetable still breaks. A search that
    improves a timetable gives the `cost` of its best one and, if it has one, a proved lower `bound`.
    """

    stage: str
    done: int
    total: int | None = None
    broken_arcs: int | None = None
    cost: float | None = None
    bound: float | None = None


OnProgress = Callable[[Progress], None] | None


def report_progress(progress: OnProgress, stage: str, done: int = 0, **figures: Any) -> None:
    if progress is not None:
        progress(Progress(stage=stage, done=done, **figures))

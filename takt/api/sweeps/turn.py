"""One turn of searching for one row, wherever it runs."""

from dataclasses import dataclass, replace

from takt.api.sweeps.turn_timer import Timing, TurnLimits, TurnTimer
from takt.model.network import Ints, Network, Texts
from takt.model.progress import Progress
from takt.model.results.extraction import ExtractionRecord
from takt.mus.extraction import ConflictExtractor
from takt.solvers.clock import monotonic
from takt.solvers.runners import JobContext
from takt.solvers.settings import Settings


@dataclass(frozen=True, kw_only=True)
class RowState:
    """How far a row has got."""

    extraction: ExtractionRecord
    seconds: float = 0
    resumed: bool = False

    @property
    def finished(self) -> bool:
        return self.extraction.complete or self.extraction.remainder_conflict is not None


@dataclass(frozen=True, kw_only=True)
class Turn:
    """It keeps the conflicts that the row had `before`, and goes on from the times in `start`."""

    network: Network
    before: RowState
    settings: Settings
    start: Ints | None
    hints: list[Texts]
    limits: TurnLimits


def take_turn(turn: Turn, contact: JobContext) -> tuple[RowState, Timing]:
    began, timer = monotonic(), TurnTimer(turn.limits, monotonic)

    def hear(progress: Progress) -> None:
        timer.hear(progress)
        contact.tell(progress)

    settings = replace(turn.settings, deadline=None, stopped=lambda: timer.is_over() or contact.stopped())
    old = turn.before.extraction
    steps = ConflictExtractor(turn.network, old.thresholds, old.group_by, old.remainder)
    new = steps.run(settings, None, hear, start=turn.start, hints=turn.hints, earlier=old)
    return RowState(extraction=new, seconds=turn.before.seconds + monotonic() - began), timer.timing()

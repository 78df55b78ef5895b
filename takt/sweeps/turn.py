"""One turn of searching for one row, wherever it runs."""

from dataclasses import dataclass, replace
from math import inf

from takt.api.extraction import Extraction, Steps
from takt.api.open_arcs import Candidate
from takt.pen.network import Network, Texts
from takt.progress import COMPILING, Progress
from takt.solvers.clock import monotonic
from takt.solvers.runners import Contact
from takt.solvers.settings import Settings

_SECONDS_TO_START = 1.5


@dataclass(frozen=True, kw_only=True)
class Standing:
    """How far a row has got. `draft` is the best timetable of an unfinished one."""

    extraction: Extraction
    seconds: float = 0
    draft: dict[str, int] | None = None
    resumed: bool = False

    @property
    def finished(self) -> bool:
        return self.extraction.complete or self.extraction.remainder_conflict is not None


@dataclass(frozen=True, kw_only=True)
class Turn:
    """It gives way after its `share` of seconds: a span and no deadline, since a cluster's machines share no clock."""

    network: Network
    before: Standing
    settings: Settings
    start: dict[str, int] | None
    hints: list[Texts]
    share: float


class _Stopwatch:
    """Starting a worker and compiling are for all rows, so no row's share pays for them."""

    def __init__(self, share: float, contact: Contact) -> None:
        self._share, self._contact = share, contact
        self._end = monotonic() + share + _SECONDS_TO_START

    def hear(self, progress: Progress) -> None:
        if progress.stage == COMPILING:
            self._end = inf
        elif progress.broken_arcs is not None:  # A worker has answered.
            self._end = min(self._end, monotonic() + self._share)
        self._contact.tell(progress)

    def is_over(self) -> bool:
        return monotonic() >= self._end or self._contact.stopped()


def take_turn(turn: Turn, contact: Contact) -> Standing:
    began, watch = monotonic(), _Stopwatch(turn.share, contact)
    settings = replace(turn.settings, deadline=None, stopped=watch.is_over)
    old = turn.before.extraction
    steps = Steps(turn.network, old.thresholds, old.group_by, old.remainder)
    new = steps.run(
        settings,
        None,
        watch.hear,
        start=None if turn.start is None else Candidate.of(turn.network, turn.start).times,
        hints=turn.hints,
    )
    after = Standing(extraction=new, seconds=turn.before.seconds + monotonic() - began)
    if after.finished:
        return after
    if _ground(new) < _ground(old):  # It was stopped before it had confirmed what was known.
        return replace(after, extraction=replace(old, failure=new.failure), draft=turn.before.draft)
    return replace(after, draft=new.timetable or turn.before.draft)


def _ground(extraction: Extraction) -> tuple[int, float]:
    """How far an unfinished search has got."""
    return len(extraction.conflicts), -inf if extraction.broken_arcs is None else -extraction.broken_arcs

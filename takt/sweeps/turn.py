"""One turn of searching for one row, wherever it runs."""

from dataclasses import dataclass, replace
from math import inf
from time import monotonic

from takt.api.extraction import Extraction, Steps
from takt.mus.settings import Settings
from takt.pen.network import Network, Texts
from takt.progress import COMPILING, Progress
from takt.solvers.runners import Contact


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
    """It lasts `limit` seconds at most, and gives way to other rows after its `share`.

    These are spans and not deadlines, since the machines of a cluster share no clock.
    """

    network: Network
    before: Standing
    settings: Settings
    start: dict[str, int] | None
    hints: list[Texts]
    share: float
    limit: float


def take_turn(turn: Turn, contact: Contact) -> Standing:
    began = monotonic()
    share_ends = began + turn.share

    def hear(progress: Progress) -> None:
        # Compiling is for all rows, so no row pays for it.
        nonlocal share_ends
        share_ends = inf if progress.stage == COMPILING else min(share_ends, monotonic() + turn.share)
        contact.tell(progress)

    settings = replace(
        turn.settings, deadline=began + turn.limit, stopped=lambda: monotonic() >= share_ends or contact.stopped()
    )
    old = turn.before.extraction
    steps = Steps(turn.network, old.thresholds, old.group_by, old.remainder)
    new = steps.run(settings, None, hear, start=turn.start, hints=turn.hints)
    after = Standing(extraction=new, seconds=turn.before.seconds + monotonic() - began)
    if after.finished:
        return after
    if len(new.conflicts) < len(old.conflicts):  # It was stopped before it had confirmed what was known.
        return replace(after, extraction=replace(old, failure=new.failure), draft=turn.before.draft)
    return replace(after, draft=steps.draft() or turn.before.draft)

"""One job in worker processes, whose findings arrive as they are made, so that a stop at any moment keeps them."""

from collections.abc import Callable
from contextlib import closing
from typing import Any, NamedTuple

from takt.model.progress import COMPILING, Progress
from takt.solvers.clock import monotonic
from takt.solvers.settings import Settings
from takt.solvers.workers import SearchFailedError, Team

_GLANCE = 0.05
# Of the time limit, for starting the workers and hearing their last word.
_SECONDS_AROUND, _SHARE_AROUND = 1.0, 0.03


class Ending(NamedTuple):
    finished: bool = False
    interrupted: bool = False
    failure: str | None = None


def seconds_for_workers(seconds: float) -> float:
    return max(seconds * (1 - _SHARE_AROUND) - _SECONDS_AROUND, seconds / 2)


def stream(
    function: str,
    job: Any,
    settings: Settings,
    on_finding: Callable[[str, Any], None],
    progress: Callable[[Progress], None] | None,
    workers: int = 1,
) -> Ending:
    """Each worker calls `function(channel, job, its number)`, which hands over each finding with
    `channel.ask(kind, content)`. The first worker leads: its return ends the job. Without it the others go on, but
    the ending is a failure.
    """
    try:
        with closing(Team(workers)) as team:
            team.start(function, job)
            while not settings.is_over():
                if (message := team.receive(monotonic() + _GLANCE)) is None:
                    continue
                if message.kind == "done":
                    return Ending(finished=True)
                if message.kind != "compiling":
                    team.reply(message.worker, None)
                    on_finding(message.kind, message.content)
                elif progress is not None:
                    progress(Progress(stage=COMPILING, done=0))
            return Ending(failure=team.fate_of(0))
    except KeyboardInterrupt:
        return Ending(interrupted=True)
    except SearchFailedError as error:
        return Ending(failure=str(error))

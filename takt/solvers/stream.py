"""Running a job in workers whose findings arrive one by one, so that a stop keeps them; and how a search ended."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from takt.model.progress import COMPILING, OnProgress, report_progress
from takt.model.results.outcome import SearchOutcome
from takt.solvers.settings import Settings
from takt.solvers.workers import SearchFailedError, Team

# Of the time limit, for starting the workers and receiving their last message.
_SECONDS_AROUND, _SHARE_AROUND = 1.0, 0.03


@dataclass(frozen=True, kw_only=True)
class Ending(SearchOutcome):
    """How a search ended. If it is neither `finished`, interrupted nor failed, its time ran out."""

    finished: bool = False


class StoppableSearch:
    """A running search. Once one of its steps is stopped, it says so as a `SearchOutcome` does."""

    interrupted: bool = False
    failure: str | None = None

    def attempt(self, step: Callable[[], None]) -> None:
        """Run a step, and note Ctrl-C or the failure of its workers."""
        self.note_stop(ending_of(step))

    def note_stop(self, step: "Stoppable") -> None:
        self.interrupted |= step.interrupted
        self.failure = step.failure or self.failure


Stoppable = SearchOutcome | StoppableSearch


def ending_of(search: Callable[[], bool | None]) -> Ending:
    """Run a search that says whether it finished, and catch Ctrl-C and the failure of its workers."""
    try:
        return Ending(finished=bool(search()))
    except KeyboardInterrupt:
        return Ending(interrupted=True)
    except SearchFailedError as error:
        return Ending(failure=str(error))


def raise_if_stopped(search: Stoppable) -> None:
    """The reverse of `ending_of`: what stopped one step of a search also ends the steps that were still to come."""
    if search.interrupted:
        raise KeyboardInterrupt
    if search.failure is not None:
        raise SearchFailedError(search.failure)


def seconds_for_workers(seconds: float) -> float:
    return max(seconds * (1 - _SHARE_AROUND) - _SECONDS_AROUND, seconds / 2)


def stream(
    function: str,
    job: Any,
    settings: Settings,
    on_finding: Callable[[str, Any], None],
    progress: OnProgress,
    workers: int = 1,
) -> Ending:
    """Each worker calls `function(channel, job, its number)`, which hands over each finding with
    `channel.ask(kind, content)`. The first worker leads: its return ends the job. Without it the others go on, but
    the ending is a failure.
    """

    def search() -> bool:
        with Team(workers) as team:
            team.start(function, job)
            for message in team.messages(settings.is_over, compiling_notice(progress)):
                if message.kind == "done":
                    return True
                team.reply(message.worker, None)
                on_finding(message.kind, message.content)
            if (reason := team.exit_reason(0)) is not None:
                raise SearchFailedError(reason)
            return False

    return ending_of(search)


def compiling_notice(progress: OnProgress) -> Callable[[], None]:
    """An `on_compile` that tells `progress`."""
    return lambda: report_progress(progress, COMPILING)

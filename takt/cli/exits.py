"""Exit statuses other than 0, which means that the job ran to its answer."""

VIOLATED = 1
WRONG_INPUT = 2
STOPPED = 3
INTERRUPTED = 130


def stopped(interrupted: bool, failure: str | None) -> tuple[str, int]:
    """Why a search stopped before its answer, in words and as an exit status."""
    if interrupted:
        return "Interrupted", INTERRUPTED
    return ("Stopped at the time limit" if failure is None else f"Stopped, since {failure}"), STOPPED

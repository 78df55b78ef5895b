"""Exit statuses other than 0, which means that the job ran to its answer."""

from takt.model.words import stop_reason

VIOLATED = 1
WRONG_INPUT = 2
STOPPED = 3
INTERRUPTED = 130
# Plus its number, after another signal that acts as Ctrl-C.
SIGNALLED = 128

# In the context's `meta`: a message and a status that end the command, once it has written and said all it can.
LAST_WORD = "takt.last_word"
# Also there, from reading until the first JSON: what writes that of a search which Ctrl-C has left without a result.
NO_RESULT = "takt.no_result"


def stopped(interrupted: bool, failure: str | None) -> tuple[str, int]:
    """Why a search stopped before its answer, in words and as an exit status."""
    return stop_reason(interrupted, failure), INTERRUPTED if interrupted else STOPPED

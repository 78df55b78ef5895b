"""Exit statuses other than 0, which means that the job ran to its answer."""

VIOLATED = 1
WRONG_INPUT = 2
STOPPED = 3
INTERRUPTED = 130

"""One time limit for several steps, such as reading, searching and writing."""

from takt.solvers.clock import monotonic, search_clock

# Within its block, a function is told when the compiling of kernels begins and ends. That time counts for no limit.
observing_compilation = search_clock.observed


class Stopwatch:
    """It starts when it is made, and runs on the clock of the searches."""

    def __init__(self) -> None:
        self._began = monotonic()

    @property
    def seconds(self) -> float:
        return monotonic() - self._began

    def time_left(self, time_limit: float | None) -> float | None:
        """A wrong limit is passed on as it is, for the search to refuse."""
        if time_limit is None or not time_limit > 0:
            return time_limit
        return max(0.0, time_limit - self.seconds)

    def time_to_search(self, time_limit: float, seconds_after: float, least_share: float = 0.5) -> float:
        """What is left, less what verifying and writing will take; but at least that share of it."""
        left = self.time_left(time_limit) or 0.0
        return max(left - seconds_after, left * least_share) if left > 0 else left

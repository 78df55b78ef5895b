"""What the parts of one search share: its random numbers, its parameters and its count of work."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from takt.model.statistics import Phase, Statistics
from takt.solvers.clock import monotonic
from takt.solvers.search_params import DEFAULT_PARAMS, SearchParams


@dataclass
class Effort:
    """`spent` counts work, in units of about a microsecond. No choice looks at a clock, so a seed fixes the result.

    `solver` is the PySAT back end that the user named, if any.
    """

    rng: np.random.Generator
    solver: str | None = None
    spent: int = 0
    params: SearchParams = DEFAULT_PARAMS
    statistics: Statistics = field(default_factory=Statistics)

    @contextmanager
    def phase(self, name: Phase) -> Iterator[None]:
        """Add the block's time to the statistics."""
        seconds = self.statistics.seconds
        began, booked = monotonic(), sum(seconds.values())
        self.statistics.calls[name] += 1
        try:
            yield
        finally:
            inner = sum(seconds.values()) - booked
            seconds[name] = seconds.get(name, 0) + monotonic() - began - inner

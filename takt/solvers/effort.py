"""What the parts of one search share."""

from dataclasses import dataclass, field

import numpy as np

from takt.model.statistics import Statistics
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

"""What the parts of one search share."""

from dataclasses import dataclass

import numpy as np


@dataclass
class Effort:
    """`spent` counts work, in units of about a microsecond. No choice looks at a clock, so a seed fixes the result."""

    rng: np.random.Generator
    solver: str
    spent: int = 0

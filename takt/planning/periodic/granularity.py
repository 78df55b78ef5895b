"""The steps in which a cost moves. A lower bound may be rounded up to the next one."""

from fractions import Fraction
from math import ceil, gcd, isclose, lcm

import numpy as np

from takt.model.network import Floats

# The share of a cost by which a solver's arithmetic may miss it.
NOISE = 1e-7
_FINEST = 10**6
_LARGEST_COEFFICIENT = 1e9


def granularity(rates: Floats) -> float:
    """The greatest number of which every rate is a multiple; 0 if they have none that is a simple fraction."""
    numerator, denominator = 0, 1
    for rate in np.unique(rates).tolist():
        fraction = Fraction(rate).limit_denominator(_FINEST)
        numerator, denominator = gcd(numerator, fraction.numerator), lcm(denominator, fraction.denominator)
        if denominator > _FINEST or not isclose(fraction, rate, rel_tol=1e-15):
            return 0
    return numerator / denominator


def grain_and_unit(rates: Floats) -> tuple[float, float]:
    """The rates' granularity, and what to divide them by: HiGHS's absolute tolerances would swallow small ones."""
    if not len(rates := rates[rates > 0]):
        return 0, 1
    grain = granularity(rates)
    return grain, max(grain or float(rates.min()), float(rates.max()) / _LARGEST_COEFFICIENT)


def rounded_up(bound: float, grain: float) -> float:
    """The least cost that a solver's `bound` leaves possible, allowing for its tolerances."""
    if bound <= 0 or grain == 0:
        return max(bound, 0.0)
    grains = bound / grain
    return ceil(grains - min(0.25, 1e-3 + NOISE * grains)) * grain


def meets(cost: float, bound: float) -> bool:
    """Whether there is no gap, but for the rounding errors of a sum."""
    return cost <= bound or isclose(cost, bound, rel_tol=1e-14)

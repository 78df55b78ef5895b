"""Online tuning. No parameters suit all networks, so they are drawn at random, and more often near those that paid."""

from collections import deque
from typing import NamedTuple

import numpy as np


class AnnealingParams(NamedTuple):
    """Temperatures and the penalty are in units of the search's scale. `inner_temperature` holds within lines.

    `region` is the share of the nodes that are annealed, and `splice` the share taken from another timetable. Neither
    is used from `MOST_IN_USE` upwards, nor are `spread` and `merging` below `LEAST_IN_USE`.
    """

    hot: float
    cold: float
    inner_temperature: float
    sweeps: float
    penalty: float
    shifts: float
    spread: float
    merging: float
    region: float
    splice: float


LEAST_IN_USE, MOST_IN_USE = 0.15, 0.5
Ranges = dict[str, tuple[float, float]]

_COMMON: Ranges = {
    "cold": (0.06, 0.25),
    "inner_temperature": (0.04, 0.3),
    "penalty": (0.15, 0.8),
    "shifts": (0.003, 0.06),
    "spread": (1e-4, 0.6),
    "merging": (1e-3, 0.8),
}
FROM_SCRATCH: Ranges = _COMMON | {"hot": (1.2, 12), "sweeps": (100, 400), "region": (1, 1), "splice": (1, 1)}
REHEATING: Ranges = _COMMON | {"hot": (0.25, 2), "sweeps": (30, 250), "region": (0.025, 4), "splice": (0.05, 0.75)}
POLISHING: Ranges = REHEATING | {"hot": (0.05, 0.3), "cold": (0.03, 0.05), "sweeps": (12, 100), "splice": (1, 1)}

_REMEMBERED = 24
_SHARE_FRESH = 0.5
# Of a range's width, on the logarithmic scale.
_JITTER = 0.12


class ParamSampler:
    def __init__(self, ranges: Ranges, rng: np.random.Generator) -> None:
        self._least, self._most = np.log([ranges[name] for name in AnnealingParams._fields]).T
        self._rng = rng
        self._tried: deque[tuple[float, AnnealingParams]] = deque(maxlen=_REMEMBERED)

    def draw(self) -> AnnealingParams:
        """New parameters, or some close to the best of a few that were tried."""
        rng = self._rng
        logs = rng.uniform(self._least, self._most)
        if len(self._tried) >= 3 and rng.random() >= _SHARE_FRESH:
            _, model = max(self._tried[place] for place in rng.integers(len(self._tried), size=4))
            logs = np.log(model) + _JITTER * (self._most - self._least) * rng.normal(size=len(logs))
        return AnnealingParams(*np.exp(np.clip(logs, self._least, self._most)).tolist())

    def usual(self) -> AnnealingParams:
        """The middle of all ranges, for when there is time for one try only."""
        return AnnealingParams(*np.exp((self._least + self._most) / 2).tolist())

    def note(self, params: AnnealingParams, merit: float) -> None:
        self._tried.append((merit, params))

"""Styles of annealing. None suits all networks, so they are drawn at random, and those that paid are drawn again."""

from collections import deque
from typing import NamedTuple

import numpy as np


class Style(NamedTuple):
    """Heats and the penalty are in units of the search's scale. `inner_heat` is that within lines at the start.

    `district` is the share of the nodes that are heated, and `graft` the share taken from another timetable. Neither
    is used from `MOST_IN_USE` upwards, nor are `spread` and `stiffness` below `LEAST_IN_USE`.
    """

    hot: float
    cold: float
    inner_heat: float
    sweeps: float
    penalty: float
    shifts: float
    spread: float
    stiffness: float
    district: float
    graft: float


LEAST_IN_USE, MOST_IN_USE = 0.15, 0.5
Ranges = dict[str, tuple[float, float]]

_COMMON: Ranges = {
    "cold": (0.06, 0.25),
    "inner_heat": (0.04, 0.3),
    "penalty": (0.15, 0.8),
    "shifts": (0.003, 0.06),
    "spread": (1e-4, 0.6),
    "stiffness": (1e-3, 0.8),
}
MELTING: Ranges = _COMMON | {"hot": (1.2, 12), "sweeps": (100, 400), "district": (1, 1), "graft": (1, 1)}
REHEATING: Ranges = _COMMON | {"hot": (0.25, 2), "sweeps": (30, 250), "district": (0.025, 4), "graft": (0.05, 0.75)}
POLISHING: Ranges = REHEATING | {"hot": (0.05, 0.3), "cold": (0.03, 0.05), "sweeps": (12, 100), "graft": (1, 1)}

_REMEMBERED = 24
_SHARE_FRESH = 0.5
# Of a range's width, on the logarithmic scale.
_JITTER = 0.12


class Repertoire:
    def __init__(self, ranges: Ranges, rng: np.random.Generator) -> None:
        self._least, self._most = np.log([ranges[name] for name in Style._fields]).T
        self._rng = rng
        self._tried: deque[tuple[float, Style]] = deque(maxlen=_REMEMBERED)

    def draw(self) -> Style:
        """A new style, or one close to the best of a few that were tried."""
        rng = self._rng
        logs = rng.uniform(self._least, self._most)
        if len(self._tried) >= 3 and rng.random() >= _SHARE_FRESH:
            _, model = max(self._tried[place] for place in rng.integers(len(self._tried), size=4))
            logs = np.log(model) + _JITTER * (self._most - self._least) * rng.normal(size=len(logs))
        return Style(*np.exp(np.clip(logs, self._least, self._most)).tolist())

    def usual(self) -> Style:
        """The middle of all ranges, for when there is time for one try only."""
        return Style(*np.exp((self._least + self._most) / 2).tolist())

    def note(self, style: Style, merit: float) -> None:
        self._tried.append((merit, style))

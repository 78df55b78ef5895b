"""Times at which a conflict fails by a single arc, to draw it by."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from takt.model.arc_types import ARC_TYPES
from takt.model.network import Ints, Network, joined, take
from takt.model.thresholds import Thresholds, relaxed
from takt.verify.clock import CheckClock, CheckTimeoutError
from takt.verify.feasibility import find_timetable
from takt.verify.timetable import rules_of

_MOST_SECONDS = 2
# The minutes by which a stay is let exceed its least, in the order in which they are tried.
_EXTRA_MINUTES = (0, 3, 10)


def sample_times(core: Network, without: int) -> Ints | None:
    """By event, times that meet all arcs but the one in this row; None if they are not found soon.

    A conflict seldom needs the upper bound of a stop, so stays are kept short where they can be.
    """
    core, clock, best = relaxed(core, Thresholds()), CheckClock(_MOST_SECONDS), None
    rows = range(len(core.occupation_columns or ()))
    with suppress(CheckTimeoutError):
        if not rows or (best := _times(core, without, dict.fromkeys(rows, 0), clock)) is None:
            best, extras = _times(core, without, {}, clock), dict[int, int]()
            for row in rows if best is not None else ():
                for extra in (minutes * core.steps_per_minute for minutes in _EXTRA_MINUTES):
                    if (times := _times(core, without, extras | {row: extra}, clock)) is not None:
                        best, extras[row] = times, extra
                        break
    return best


def _times(core: Network, without: int, extras: dict[int, int], clock: CheckClock) -> Ints | None:
    """`extras` limits the stays of some occupations."""
    arcs, stays = core.arc_columns, core.occupation_columns
    if stays is not None and extras:
        rows, blank = np.array(list(extras)), take(arcs, np.zeros(len(extras), dtype=np.int64))
        ends = {"tail": stays.first[rows], "head": stays.last[rows], "lower": stays.least[rows]}
        upper, other = stays.least[rows] + list(extras.values()), np.full(len(rows), ARC_TYPES.index("other"))
        arcs = joined(arcs, replace(blank, type=other, upper=upper, guard=None, **ends))
    return find_timetable(rules_of(replace(core, arc_columns=arcs), None), np.arange(len(arcs)) != without, clock)

"""Checking how far a result says that its timetable has moved."""

import re
from collections.abc import Iterator

import numpy as np

from takt.model.network import ZERO, Ints, Mask, Network
from takt.model.railway.model import railway_of
from takt.verify.claims import ClaimedShift
from takt.verify.figures import wrong_figures
from takt.verify.result import Violation
from takt.verify.times import Timetable

SHIFT_CLAIM = "The times and the lines have moved as far as stated."
_DIRECTION = re.compile(r"(?<=.)[<>][0-9]*\Z", re.DOTALL)


def wrong_shift(network: Network, claimed: ClaimedShift, times: Ints) -> Iterator[Violation]:
    events = network.event_columns
    earlier = Timetable(network, (network.timetable or {}) if claimed.start is None else claimed.start)
    moves, lines = [], dict.fromkeys(claimed.lines, 0.0)
    for row in (earlier.timed & _stops(network)).nonzero()[0].tolist():
        if events.id[row] != ZERO:
            apart = abs(int(times[row] - earlier.times[row]))
            moves.append(min(apart, int(events.period[row]) - apart) / network.steps_per_minute)
            if line := _DIRECTION.sub("", events.line[row]):
                lines[line] = max(lines.get(line, 0), moves[-1])
    yield from wrong_figures(
        {
            "number of times that moved": (claimed.moved, sum(map(bool, moves))),
            "sum of the shifts": (claimed.minutes, sum(moves)),
            "cost of the shifts": (claimed.cost, claimed.price * sum(moves)),
            **{f"greatest shift of {line}": (claimed.lines.get(line, 0), most) for line, most in lines.items()},
        }
    )


def _stops(network: Network) -> Mask:
    """Those of a railway's trains that are not public count too."""
    railway = railway_of(network)
    hidden = [course for course in railway.courses if not course.is_public] if railway else []
    names = {
        f"{course.name}.{place}.{kind}"
        for course in hidden
        for place, visit in zip(course.places, course.visits, strict=True)
        for kind in ("arr", "dep")
        if visit.stops
    }
    return network.event_columns.stops | np.array([name in names for name in network.event_columns.id], dtype=np.bool_)

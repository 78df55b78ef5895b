"""Checking how far a result says that its timetable has moved."""

import re
from collections.abc import Iterator

from takt.model.network import ZERO, Ints, Network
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
    for row in (earlier.timed & events.stops).nonzero()[0].tolist():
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

"""The warning that goes with every timetable or way out in which a journey only seems to hold."""

from collections.abc import Iterator, Mapping
from itertools import islice

from takt.model.laps import lapped_journeys
from takt.model.network import Network
from takt.model.words import printable, span_text
from takt.report.wishes import wish_text

_MOST_NAMED = 3


def lap_warnings(network: Network, timetable: Mapping[str, int]) -> Iterator[str]:
    laps = lapped_journeys(network, timetable)
    for arc, steps in islice(laps, _MOST_NAMED):
        lasts = span_text(steps, steps, network.steps_per_minute, unit=True)
        yield printable(
            f"Beware: {wish_text(network, arc)} is then really {lasts}, and only passes for that of the next train."
        )
    if more := sum(1 for _ in laps):
        yield f"So it is with {more:,} more."

"""Journeys that only seem to hold. An arc sees times modulo its period, so stops that give way by most of one can delay
a train until it passes for the next.
"""

from collections.abc import Iterator, Mapping

from takt.model.arc_types import ALONG_LINE
from takt.model.network import Network, arc_periods


def lapped_journeys(network: Network, timetable: Mapping[str, int]) -> Iterator[tuple[str, int]]:
    """The id of each such `overall` arc, and the steps that its train really takes."""
    arcs = network.arc_columns
    journeys = arcs.of_type("overall").nonzero()[0].tolist()
    if not journeys or not network.periodic:
        return
    times, periods = [timetable[event] for event in network.event_columns.id], arc_periods(network).tolist()
    tail, head, lower, upper = (column.tolist() for column in (arcs.tail, arcs.head, arcs.lower, arcs.upper))
    onward = {tail[row]: row for row in arcs.of_type(*ALONG_LINE).nonzero()[0].tolist()}
    for journey in journeys:
        event, passed, lasts, given = tail[journey], set[int](), 0, 0
        while event != head[journey] and event in onward and event not in passed:
            passed.add(event)
            leg = onward[event]
            steps = lower[leg] + (times[head[leg]] - times[event] - lower[leg]) % periods[leg]
            event, lasts, given = head[leg], lasts + steps, given + max(steps - upper[leg], 0)
        late, period = lasts - lower[journey], periods[journey]
        if event == head[journey] and late // period > max((late - given) // period, 0):
            yield arcs.id[journey], lasts

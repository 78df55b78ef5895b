"""Where on a time-distance diagram a conflict or a closure stands."""

from collections.abc import Iterator

from takt.model.railway.calendar import DAY
from takt.model.railway.clashes import Clash
from takt.model.railway.plan import PlanRecord
from takt.model.railway.separations import closed_days


def spot_of(plan: PlanRecord, clash: Clash) -> tuple[float, float]:
    """A clash's time, and its share of the way from its first station to its last.

    On a section, that is where its two trains come closest, or where one train first is while the section is closed.
    """
    if len(clash.stations) == 1:
        return clash.time, 0
    (one, _), (other, lag) = clash._calls
    enters, leaves = plan.times[2 * one - 1 : 2 * one + 1].tolist()
    if len(clash.trains) == 1:
        return clash.time, (clash.time - enters) / max(leaves - enters, 1)
    others = plan.times[2 * other - 1 : 2 * other + 1].tolist()
    at_start, at_end = others if plan.station_of(one) is plan.station_of(other) else others[::-1]
    before, after = at_start + lag * DAY - enters, at_end + lag * DAY - leaves
    share = min(max(before / (before - after), 0), 1) if before != after else 0.5
    return enters + share * (leaves - enters) + (before + share * (after - before)) / 2, share


def closed_spans(plan: PlanRecord, day: int, begin: int, until: int) -> Iterator[tuple[frozenset[str], int, int]]:
    """The stations of each closure between these seconds after the day's midnight, with its start and end."""
    for number, closure in enumerate(plan.closures):
        ends = plan.sections[closure.section].ends if closure.section >= 0 else {plan.stations[closure.station].id}
        for lag in range((begin - closure.end) // DAY, until // DAY + 1):
            start, end = max(closure.start + lag * DAY, begin), min(closure.end + lag * DAY, until)
            if start < end and closed_days(plan, number, day + lag) & 1:
                yield frozenset(ends), start, end

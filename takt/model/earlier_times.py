"""The times that a timetable is measured against: those of a drawing, of [times], or of a start."""

from collections.abc import Mapping

import numpy as np

from takt.model.network import NO_TIME, ZERO, Ints, Mask, Network
from takt.model.railway.course_times import moments_of
from takt.model.railway.model import railway_of
from takt.model.results.resolution import tidy
from takt.model.results.shift import Shift
from takt.model.trainsets import line_of


class EarlierTimes:
    """The `times` by event row: those `given`, or else the network's own. Only the `rows` at stops count.

    Each minute that one of them moves costs the `price`.
    """

    def __init__(self, network: Network, given: Mapping[str, int] | None = None, price: float = 0) -> None:
        events = network.event_columns
        self._network, self._is_given, self.price = network, bool(given), price
        self.times: Ints = events.time
        if given:
            known = {str(name): time for name, time in given.items()}
            pairs = zip(events.id, events.period, strict=True)
            times = [known[name] % period if name in known else NO_TIME for name, period in pairs]
            self.times = np.array(times, dtype=np.int64)
        self.rows = np.flatnonzero((self.times != NO_TIME) & _at_stops(network))

    def cost(self, times: Ints) -> float:
        return self.price * float(self.steps(times).sum()) / self._network.steps_per_minute

    def shift(self, timetable: Mapping[str, int]) -> Shift:
        events, unit = self._network.event_columns, self._network.steps_per_minute
        times = np.array([timetable[name] for name in events.id])
        steps, lines = self.steps(times), dict[str, float]()
        for place in np.argsort(-steps, kind="stable")[: np.count_nonzero(steps)].tolist():
            if line := line_of(events.line[self.rows[place]]):
                lines.setdefault(line, tidy(steps[place] / unit))
        return Shift(
            times=len(steps),
            moved=int(np.count_nonzero(steps)),
            minutes=tidy(steps.sum() / unit),
            cost=tidy(self.cost(times)),
            lines=lines,
            start={events.id[row]: int(self.times[row]) for row in self.rows} if self._is_given else None,
        )

    def centred(self, times: Ints) -> Ints:
        """All times moved alike to where they are nearest. That keeps every arc but slots and symmetries."""
        events = self._network.event_columns
        offset = min(range(self._network.period), key=lambda each: int(self.steps(times + each).sum()))
        return np.where(np.array(events.id) == ZERO, times, (times + offset) % events.period)

    def steps(self, times: Ints) -> Ints:
        """For each time that counts, the steps that it has moved, either way."""
        later, periods = (times - self.times)[self.rows], self._network.event_columns.period[self.rows]
        return np.asarray(np.minimum(later % periods, -later % periods))


def own_shift(network: Network, timetable: Mapping[str, int] | None) -> Shift | None:
    """How far it is from the times of a drawing or of [times]. Those of other networks are only a start."""
    if timetable is None or railway_of(network) is None or not len((earlier := EarlierTimes(network)).rows):
        return None
    return earlier.shift(timetable)


def has_stated_times(network: Network) -> bool:
    """Whether it is that of a .rail file with [times]."""
    railway = railway_of(network)
    return railway is not None and railway.drawing is None and bool((network.event_columns.time != NO_TIME).any())


def _at_stops(network: Network) -> Mask:
    """A train that is not public stops too, though nobody boards."""
    events, railway = network.event_columns, railway_of(network)
    counts = events.stops.copy()
    for course in railway.courses if railway else ():
        for moment in () if course.is_public else moments_of(course):
            if moment.visit.stops and moment.id in events.position:
                counts[events.position[moment.id]] = True
    if ZERO in events.position:
        counts[events.position[ZERO]] = False
    return counts

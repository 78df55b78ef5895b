"""How single trains hold a track between them: the call of one lasts until that of the vehicle's next train begins."""

from collections.abc import Iterable, Iterator

from takt.model.handovers import SPLIT
from takt.model.railway.service import Service
from takt.model.railway.stays import uses_siding
from takt.model.railway.timed import TimedCall
from takt.model.railway.trains import TrainRun
from takt.model.railway.workings import TimedHandover, TrainLink


def holds_track(service: Service, handover: TimedHandover) -> bool:
    """In a plan no train may stand at a junction. A network may have turns in the middle of a course."""
    at = service.infrastructure.stations[handover.station]
    is_at_an_end = handover.goes == 0 if handover.kind == SPLIT else handover.comes == len(handover.first.calls) - 1
    return is_at_an_end and at.tracks is not None and at.kind != "junction" and not uses_siding(handover, at)


class HeldCalls:
    """A train stands on after it has ended, and a portion stands before it sets out.

    One call's track is free just as the next begins, so the two do not count as two trains.
    """

    def __init__(self, service: Service, links: Iterable[TrainLink]) -> None:
        self._before, self._after = dict[str, int](), dict[str, int]()
        for handover, first, second, _ in (link for link in links if holds_track(service, link.handover)):
            comes, goes = handover.first.calls[handover.comes], handover.second.calls[handover.goes]
            dwells = comes.departure - comes.arrival + goes.departure - goes.arrival
            seconds = max(handover.wait - dwells - service.infrastructure.stations[handover.station].handover_gap, 0)
            if handover.kind == SPLIT:
                self._before[second.id] = seconds
            else:
                self._after[first.id] = seconds

    def of(self, train: TrainRun) -> Iterator[tuple[TimedCall, int, int]]:
        """Each call with the train's own arrival and departure."""
        last = len(train.course.calls) - 1
        for position, call in enumerate(train.course.calls):
            before = self._before.get(train.id, 0) if position == 0 else 0
            after = self._after.get(train.id, 0) if position == last else 0
            yield call, call.arrival + train.shift - before, call.departure + train.shift + after

"""How the trains of a plan differ from those of its draft."""

from dataclasses import dataclass

import numpy as np

from takt.model.railway.plan import PlanRecord


@dataclass(frozen=True, kw_only=True)
class TrainChange:
    """By how many seconds later, or earlier if negative, a train sets out, arrives, and is at its `furthest` from the
    draft, which is at this `station`. `deviation` sums how far its departures moved.
    """

    train: str
    departure: int
    arrival: int
    furthest: int
    station: str
    deviation: int
    new_stops: tuple[str, ...]


def changes(draft: PlanRecord, plan: PlanRecord) -> tuple[TrainChange, ...]:
    """The change of each train that moved, the largest first."""
    moves, found = plan.times - draft.times, []
    is_new_stop = (plan.times[1::2] > plan.times[::2]) & (draft.times[1::2] == draft.times[::2])
    for train in np.unique(draft.train_of_event[moves != 0]).tolist():
        calls = draft.calls_of(train)
        own = moves[2 * calls.start : 2 * calls.stop]
        furthest = int(np.abs(own).argmax())
        found.append(
            TrainChange(
                train=draft.trains[train],
                departure=int(own[1]),
                arrival=int(own[-2]),
                furthest=int(own[furthest]),
                station=draft.station_of(calls[furthest // 2]).id,
                deviation=int(np.abs(own[1::2]).sum()),
                new_stops=tuple(draft.station_of(call).id for call in calls[1:-1] if is_new_stop[call]),
            )
        )
    return tuple(sorted(found, key=lambda each: (-abs(each.furthest), -each.deviation)))

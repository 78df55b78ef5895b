"""Checking a timetable that the user gives a search to start from."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from takt.model.errors import InputError
from takt.model.network import ZERO, Ints, Network
from takt.model.words import counted
from takt.verify.times import Timetable
from takt.verify.timetable import unrelaxed_broken_arcs


@dataclass(frozen=True, eq=False)
class Start:
    """`times` are by event row. `misfits` name the events that the timetable lacks or has too many, as after a change
    to the network. `notes` are these, and what else a search that needs a feasible start has to say of it.
    """

    times: Ints
    is_feasible: bool
    notes: tuple[str, ...]
    misfits: tuple[str, ...]


def own_start(network: Network) -> Start | None:
    """The timetable that comes with the network, if it is whole. Without it, a relaxed network is very hard."""
    if (own := network.timetable) is None or Timetable(network, own).faults:
        return None
    start = checked_start(network, own)
    return replace(start, notes=("The start was the timetable that comes with the network.", *start.notes))


def own_times(network: Network) -> Ints | None:
    return None if (start := own_start(network)) is None else start.times


def checked_start(network: Network, given: Mapping[str, int]) -> Start:
    if not isinstance(given, Mapping):
        raise InputError(f"a start maps event ids to times; this is {type(given).__name__}")
    events = network.event_columns.position
    known = {str(event): time for event, time in given.items() if str(event) in events}
    if not known.keys() - {ZERO} and events.keys() - {ZERO}:
        raise InputError("the start has a time for none of the network's events; is it another network's timetable?")
    timetable = Timetable(network, dict.fromkeys(events, 0) | known)
    for fault in timetable.faults:
        raise InputError(f"the start is wrong: {fault.message[0].lower()}{fault.message[1:-1]}")
    broken = int(unrelaxed_broken_arcs(network, timetable.times).sum())
    missing, unknown = len(events.keys() - known.keys() - {ZERO}), len(set(map(str, given)) - known.keys() - {ZERO})
    counts = {
        f"The start has no time for {counted(missing, 'event')}, which began at 0.": missing,
        f"The start has {counted(unknown, 'event')} that the network lacks.": unknown,
    }
    misfits = tuple(note for note, count in counts.items() if count)
    repair = (f"The start breaks {counted(broken, 'arc')}, so the search began by repairing it.",) * bool(broken)
    return Start(timetable.times, not broken, misfits + repair, misfits)

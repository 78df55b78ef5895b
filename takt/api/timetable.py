"""From a search's times to a timetable that may be shown."""

from takt.model.errors import TaktError
from takt.model.network import ZERO, Ints, Mask, Network, plain_times


def verified_timetable(network: Network, times: Ints, broken: Mask) -> dict[str, int]:
    """The times by event id. `broken` is what the independent check found them to break, of the arcs they must meet."""
    events = network.event_columns
    timetable = dict(zip(events.id, plain_times(times % events.period).tolist(), strict=True))
    if broken.any() or timetable.get(ZERO, 0):
        fault = f"arc '{network.arc_columns.id[broken.argmax()]}'" if broken.any() else "the event zero"
        raise TaktError(f"internal error: the timetable that the search found breaks {fault}, so it is withheld")
    return timetable

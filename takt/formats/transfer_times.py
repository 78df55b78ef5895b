"""The least transfer times that a network came with. Only the commands that route passengers check them."""

from takt.formats.rail.durations import MINUTES, parse_duration
from takt.formats.tables import key_name
from takt.model.errors import InputError
from takt.model.network import Network
from takt.model.railway.model import railway_of
from takt.model.table import shown
from takt.model.transfer_times import USUAL_TRANSFER, TransferTimes

_NAME = "min_transfer"


def transfer_times_of(network: Network) -> TransferTimes:
    """Those of its railway, or else of its key and its events' column. Of a station's events, the longest counts."""
    if railway := railway_of(network):
        return railway.transfer_times
    events, by_station = network.event_columns, dict[str, int]()
    column = next((cells for name, cells in events.extra.items() if key_name(name) == _NAME), ())
    for event, station, text in zip(events.id, events.station, column, strict=False):
        if text:
            seconds = transfer_seconds(text, f"event {shown(event)}: {_NAME}")
            by_station[station] = max(seconds, by_station.get(station, 0))
    text = next((text for key, text in network.settings.items() if key_name(key) == _NAME), "")
    if text := text.partition("#")[0].strip():
        return TransferTimes(transfer_seconds(text, f"the key {_NAME}"), by_station)
    return TransferTimes(USUAL_TRANSFER, by_station, stated=bool(by_station))


def transfer_seconds(minutes: object, name: str) -> int:
    """`name` says in a message where the value stands."""
    try:
        return parse_duration(str(minutes).strip(), MINUTES, ".,")
    except ValueError as error:
        raise InputError(f"{name} {shown(str(minutes))} {error}") from None

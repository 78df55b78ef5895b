"""The network of a railway, as any tool can read it."""

from collections.abc import Mapping
from os import PathLike

from takt.formats.networks import read
from takt.model.building.unfolding import unfolded
from takt.model.errors import InputError
from takt.model.network import Network
from takt.model.railway.model import railway_of


def build(
    path: str | PathLike[str],
    *,
    period: int | None = None,
    settings: Mapping[str, object] | None = None,
    event_periods: bool = False,
) -> Network:
    """Build the network of a .rail file with lines, or of a Netzgrafik-Editor file. The arguments are those of `read`.

    All its events have the network's period. With `event_periods` it is the smaller network that `read` gives, in
    which an event repeats as often as its line. So is one with demand, since passengers are routed on that.

    A network with choices of track keeps its events' periods too. `write` gives it one period in a format that holds
    no choices.
    """
    network = read(path, period=period, settings=settings)
    if railway_of(network) is None:
        raise InputError("this is a network already; takt convert writes it in another format", path)
    has_demand = any(name.strip().lower() == "demand" for name in network.sections)
    return network if event_periods or has_demand else unfolded(network)

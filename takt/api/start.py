"""The times that a search starts from, with warnings about those that it cannot use."""

import warnings
from collections.abc import Mapping

from takt.formats.saved.results import result_kind as result_kind
from takt.model.errors import faults_of
from takt.model.network import Ints, Network
from takt.model.railway.model import railway_of
from takt.verify.start import checked_start as checked_start
from takt.verify.start import own_start
from takt.verify.times import Timetable


def start_times(network: Network, given: Mapping[str, int] | None, name: str = "") -> Ints | None:
    """The given times by event row, or else the network's own. What is not used is said in a `UserWarning`.

    `name` tells the network from others that have the same start.
    """
    with faults_of(name):
        start = own_start(network) if given is None else checked_start(network, given)
    remarks = () if start is None else start.misfits
    if given is None and railway_of(network) is None and (own := network.timetable) and Timetable(network, own).faults:
        outcome = "so the search does not start from them" if start is None else "and the search fits the others in"
        remarks = (f"The network has times for only some of its events, {outcome}.",)
    for remark in remarks:
        warnings.warn(f"{name}: " * bool(name) + remark[0].lower() + remark[1:-1], stacklevel=2)
    return None if start is None else start.times


def starts_by_name(networks: Mapping[str, Network], given: Mapping[str, int] | None) -> dict[str, Ints | None]:
    """The `start_times` of several networks, such as a base and its scenarios."""
    return {name: start_times(network, given, name * (len(networks) > 1)) for name, network in networks.items()}

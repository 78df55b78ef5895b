"""A network without its choices of track: as takt built it before it knew any, or for a format that holds none."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from takt.model.arc_types import RELAXABLE
from takt.model.building.network import network_of
from takt.model.building.unfolding import unfolded
from takt.model.errors import InputError
from takt.model.network import NO_TIME, Network
from takt.model.railway.model import Railway, railway_of
from takt.model.track_choice import without_choices


@lru_cache(maxsize=2)
def old_model(network: Network) -> Network | None:
    """The same events, arcs and bounds that the last release without platforms made of the network's file.

    None if that release would have refused the file, or if the user has said which model to take.
    """
    if (railway := railway_of(network)) is None:
        return without_choices(network)
    try:
        return railway.under_old_model and _rebuilt(network, railway, railway.under_old_model())
    except InputError:
        return None


def plain_network(network: Network) -> Network:
    """Stations take any number of trains, and more than two tracks count as two. Margins and couplings stay."""
    if network.occupation_columns is None or (railway := railway_of(network)) is None:
        return without_choices(network)
    return _rebuilt(network, railway, railway)


def _rebuilt(network: Network, own: Railway, railway: Railway) -> Network:
    """With what a resolution has changed in the network since it was built from its `own` railway."""
    built, plain = network_of(own, choices=True), network_of(railway, choices=False)
    if plain.steps_per_minute == network.steps_per_minute and built.arc_columns.id == network.arc_columns.id:
        plain = _with_times(_with_bounds(plain, built, network), built, network)
    plain = replace(plain, name=network.name)
    return unfolded(plain) if own.wants_one_period else plain


def _with_bounds(plain: Network, built: Network, changed: Network) -> Network:
    arcs, before, after = plain.arc_columns, built.arc_columns, changed.arc_columns
    lower, upper = arcs.lower.copy(), arcs.upper.copy()
    for row in np.flatnonzero(arcs.of_type(*RELAXABLE)).tolist():
        if (own := before.position.get(arcs.id[row])) is not None:
            lower[row] += after.lower[own] - before.lower[own]
            upper[row] += after.upper[own] - before.upper[own]
    return replace(plain, arc_columns=replace(arcs, lower=lower, upper=upper))


def _with_times(plain: Network, built: Network, changed: Network) -> Network:
    events, after = plain.event_columns, changed.event_columns
    if (after.time == built.event_columns.time).all():
        return plain
    times = [after.time[after.position[name]] if name in after.position else NO_TIME for name in events.id]
    return replace(plain, event_columns=replace(events, time=np.array(times, dtype=np.int64)))

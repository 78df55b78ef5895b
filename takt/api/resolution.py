"""A timetable for an infeasible network, at the least cost in relaxation, with the reason for each minute."""

from collections.abc import Mapping
from math import isinf

from takt.api.results import Resolution, public
from takt.api.shifts import checked_cost, with_shift
from takt.api.start import start_times
from takt.model.earlier_times import has_stated_times
from takt.model.errors import InputError
from takt.model.network import Network, refuse_periodic_options, require_network
from takt.model.progress import OnProgress
from takt.model.thresholds import CapsLike, caps_by_type
from takt.planning.aperiodic.network_search import resolve_aperiodic
from takt.planning.periodic.resolving.closeness import ReferenceTimes
from takt.planning.periodic.resolving.resolution import resolve_periodic
from takt.solvers.settings import checked_settings
from takt.verify.start import checked_start, own_times


def resolve(
    network: Network,
    *,
    caps: CapsLike = None,
    start: Mapping[str, int] | None = None,
    keep_close: bool = False,
    shift_cost: float = 0,
    time_limit: float = 60,
    jobs: int | None = None,
    seed: int = 0,
    progress: OnProgress = None,
) -> Resolution:
    """Find the timetable for which the relaxable arcs give way least, each minute weighted by its `relax_cost`.

    `caps` limits the minutes of each arc: a number for all types, or a mapping from type to minutes with the key
    `default` for the rest. A type without a cap may give any number of minutes. Thresholds play no part.

    The search starts from the network alone, or polishes the times in `start`, which need not meet any arc. It improves
    until the time limit, in seconds, unless it proves its timetable optimal. Ctrl-C keeps the best one so far. Even
    with no time, it is no worse than `start` or the network's own times, if they meet the rigid arcs and the caps.

    `keep_close` prefers, among equally cheap timetables, those near the start or else near the network's own times.
    With a `shift_cost`, each minute that one of these times moves costs that much, and the sum of both costs is
    minimised. A railway with [times] is kept close to these even without `keep_close`.
    """
    require_network(network)
    if time_limit is None or (isinstance(time_limit, float) and isinf(time_limit)):
        raise InputError("resolving improves until its time limit, so it needs one")
    settings = checked_settings(time_limit, jobs, seed)
    by_type, price = caps_by_type(caps), checked_cost(shift_cost, "a minute of shift")
    keep_close = keep_close or price > 0
    options = {
        "time_limit": float(time_limit),
        "jobs": settings.jobs,
        "seed": settings.seed,
        "start": start is not None,
    }
    if not network.periodic:
        refuse_periodic_options(a_start=start, keeping_close=keep_close)
        return public(Resolution, resolve_aperiodic(network, by_type, options, settings, progress))
    first = None if start is None else checked_start(network, start).times
    # Unlike `own_times`, `start_times` says if only some events have times.
    known = start_times(network, None) if start is None and not keep_close else own_times(network)
    reference = None
    if keep_close or has_stated_times(network):
        reference = ReferenceTimes(network, start if keep_close else None, price)
        options |= {"keep_close": True, "shift_cost": price}
    record = resolve_periodic(
        network, by_type, options, settings, progress, start=first, known=known, reference=reference
    )
    return public(Resolution, with_shift(record, network, reference))

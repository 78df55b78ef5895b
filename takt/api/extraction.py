"""The significant conflicts of a network."""

from collections.abc import Callable, Iterable, Mapping

from takt.api.results import Conflict, Extraction, public, public_callback
from takt.api.start import start_times
from takt.model.earlier_times import has_stated_times
from takt.model.groups import GroupBy, remainder_names
from takt.model.network import Network, refuse_periodic_options, require_network
from takt.model.progress import OnProgress
from takt.model.thresholds import ThresholdsLike, thresholds_for
from takt.mus.extraction import ConflictExtractor
from takt.solvers.settings import Method, checked_settings


def extract_conflicts(
    network: Network,
    thresholds: ThresholdsLike = 0,
    *,
    group_by: GroupBy = "arc",
    remainder: Iterable[str] = (),
    start: Mapping[str, int] | None = None,
    time_limit: float | None = None,
    jobs: int | None = None,
    seed: int = 0,
    method: Method = "fast",
    solver: str | None = None,
    on_conflict: Callable[[Conflict], None] | None = None,
    progress: OnProgress = None,
) -> Extraction:
    """Find the conflicts that remain when each relaxable arc gives way by its threshold.

    `thresholds` is a number of minutes, a mapping from arc type to minutes, or a `Thresholds`. Conflicts are minimal
    in single arcs, in lines, or in the arcs' `group` column, as `group_by` says; the arc types, groups or lines named
    in `remainder` always stay. Each conflict's arcs leave the network before the next is sought.

    If the arcs that cannot be relaxed already conflict, only those conflicts are extracted. A network without a period
    goes to a MILP in one process, whatever the `method` and the `solver`.

    The search begins with the times in `start`, which need not meet any arc, or else with the network's own. The
    result never has more open arcs than these break. A start that lacks events or has others gives a `UserWarning`.

    `on_conflict` gets each conflict as soon as it is settled. The time limit, in seconds, and Ctrl-C both end the
    search with what was found. With `jobs=1`, one `seed` gives one result. For a railway with [times], up to five more
    seconds then go into a witness that moves fewer lines.
    """
    require_network(network)
    settings = checked_settings(time_limit, jobs, seed, method, solver)
    callback = public_callback(Conflict, on_conflict)
    if not network.periodic:
        # Only here, since a periodic network needs no HiGHS.
        from takt.planning.aperiodic.network_search import extract_aperiodic

        refuse_periodic_options(a_start=start is not None)
        wishes = thresholds_for(thresholds, network), group_by, remainder_names(remainder)
        return public(Extraction, extract_aperiodic(network, *wishes, settings, callback, progress))
    extractor = ConflictExtractor(network, thresholds_for(thresholds, network), group_by, remainder_names(remainder))
    record = extractor.run(settings, callback, progress, start=start_times(network, start))
    if start is None and has_stated_times(network):
        # Only here, since the resolver's modules are slow to import.
        from takt.planning.periodic.fitting import with_nearer_witness

        record = with_nearer_witness(record, network, settings, progress)
    return public(Extraction, record)

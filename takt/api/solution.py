"""A timetable, or the proof that there is none."""

from takt.api.results import Solution, public
from takt.api.shifts import with_shift
from takt.model.network import Network, refuse_periodic_options, require_network
from takt.model.progress import OnProgress
from takt.planning.periodic.resolving.closeness import ReferenceTimes
from takt.planning.periodic.solving import solve_periodic
from takt.solvers.settings import Method, checked_settings


def solve(
    network: Network,
    *,
    keep_close: bool = False,
    time_limit: float | None = None,
    jobs: int | None = None,
    seed: int = 0,
    method: Method = "fast",
    solver: str | None = None,
    progress: OnProgress = None,
) -> Solution:
    """Find a timetable that meets every arc as written, or a minimal conflict that proves there is none.

    The options are those of `extract_conflicts`. Weights play no part. If the network comes with times, the
    search starts from these. With `keep_close` it then moves them as little as it can, until the time limit
    or else for ten seconds.
    """
    require_network(network)
    settings = checked_settings(time_limit, jobs, seed, method, solver)
    if not network.periodic:
        # Only here, since a periodic network needs no HiGHS.
        from takt.planning.aperiodic.network_search import solve_aperiodic

        refuse_periodic_options(keeping_close=keep_close)
        return public(Solution, solve_aperiodic(network, settings, progress))
    reference = ReferenceTimes(network) if keep_close else None
    return public(Solution, with_shift(solve_periodic(network, settings, progress, reference), network, reference))

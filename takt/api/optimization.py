"""The timetable with the least weighted slack or travel time."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from math import isinf
from os import PathLike
from typing import Any, Literal

from takt.api.results import Optimization, public
from takt.api.shifts import checked_cost, with_shift
from takt.formats.demand import demand_of
from takt.formats.model_files import check_model_path, write_model_file
from takt.formats.transfer_times import transfer_times_of
from takt.model.errors import InputError
from takt.model.network import Network, refuse_periodic_options, require_network, require_period
from takt.model.progress import OnProgress
from takt.model.railway.model import railway_of
from takt.model.results.optimization import OptimizationRecord
from takt.model.transfer_times import TransferTimes
from takt.planning.aperiodic.network_search import optimize_aperiodic
from takt.planning.periodic.milp.forms import Form
from takt.planning.periodic.optimising.optimisation import OptimisationRun
from takt.planning.periodic.optimising.optimiser import Method, OptimiserParams, check_params
from takt.planning.periodic.passengers.unwished_transfers import with_unwished_transfers
from takt.planning.periodic.resolving.closeness import ReferenceTimes
from takt.solvers.settings import checked_settings
from takt.verify.start import checked_start, own_start


def optimize(
    network: Network,
    *,
    method: Method = "search",
    start: Mapping[str, int] | None = None,
    keep_close: bool = False,
    shift_cost: float = 0,
    trainset_cost: float = 0,
    keep_weights: bool = False,
    transfers: Literal["any", "wished"] | None = None,
    form: Form = "cycle",
    groups: int | Sequence[Sequence[str]] | None = None,
    window: float | None = None,
    one_pass: bool = False,
    write_model: str | PathLike[str] | None = None,
    time_limit: float | None = 60,
    jobs: int | None = None,
    seed: int = 0,
    on_timetable: Callable[[Optimization], None] | None = None,
    progress: OnProgress = None,
) -> Optimization:
    """Find the timetable with the least weighted slack, plus `trainset_cost` for each trainset.

    Where the network has demand, the passengers are routed and their travel time is minimised instead, unless
    `keep_weights`. A `start` that breaks arcs is repaired; from one that does not, the result is never worse.
    The default start is the network's own timetable, if that has a time for every event. `keep_close` spends a fifth of
    the time on moving the result towards the start, as far as that lengthens no arc that counts. With a
    `shift_cost`, each minute that a time moves from the start adds that much to the objective instead.

    Passengers make `any` of the `transfers` that leave them their station's least transfer time, or only the `wished`
    ones. The first is the default for a railway, and for a network that states `min_transfer`.

    The method `search` improves the timetable until the time limit, and ends sooner if it proves it optimal. `milp`
    gives the network to HiGHS, in the `form` of a `cycle` basis or the `classical` one; `write_model` names an `.lp`
    or `.mps` file for that model. `hierarchical` adds one priority group after another: `groups` is their number, or
    their lines. Earlier ones are held within a `window` of minutes, which then grows until the time is up or nothing
    is held, unless `one_pass`. These two methods can do without a time limit.

    `on_timetable` gets the result so far whenever it is better, at most once a second. The time limit, in seconds,
    and Ctrl-C both end the search with what was found.
    """
    require_network(network)
    is_endless = time_limit is None or (isinstance(time_limit, float) and isinf(time_limit) and time_limit > 0)
    settings = checked_settings(None if is_endless else time_limit, jobs, seed)
    params = OptimiserParams(method=method, form=form, groups=groups, window=window, one_pass=one_pass)
    if method == "hierarchical":
        require_period(network, "the method hierarchical")
    check_params(params, network)
    if is_endless and method == "search" and network.periodic:
        raise InputError("the search plans its cooling by the time limit, and so needs one")
    price = checked_cost(shift_cost, "a minute of shift")
    keep_close = keep_close or price > 0
    if price and (method != "search" or write_model is not None):
        raise InputError("a shift cost needs the method search, and is no part of a written model")
    if transfers not in (None, "any", "wished"):
        raise InputError(f"the transfers are any or wished, not {transfers!r}")
    if write_model is not None:
        check_model_path(write_model)
    options: dict[str, Any] = {"method": method, "form": form}
    if method == "hierarchical":
        listed = [list(map(str, group)) for group in groups] if isinstance(groups, Sequence) else groups and int(groups)
        options |= {"groups": listed, "window": None if window is None else float(window), "one_pass": bool(one_pass)}
    options |= {
        "trainset_cost": checked_cost(trainset_cost, "a trainset"),
        "keep_weights": bool(keep_weights),
        "start": start is not None,
        "time_limit": None if is_endless or time_limit is None else float(time_limit),
        "jobs": settings.jobs,
        "seed": settings.seed,
    }
    if not network.periodic:
        refuse_periodic_options(
            a_start=start,
            any_transfer=transfers == "any",
            keeping_close=keep_close,
            a_trainset_cost=trainset_cost,
            writing_the_model=write_model,
        )
        result = optimize_aperiodic(network, options, settings, progress)
        if on_timetable is not None and result.timetable is not None:
            on_timetable(public(Optimization, replace(result, finished=False)))
        return public(Optimization, result)
    given = own_start(network) if start is None else checked_start(network, start)
    searched = network
    if (least := _least_transfers(network, transfers)) is not None:
        searched = with_unwished_transfers(network, least)
        options["transfers"] = "any"
    reference = ReferenceTimes(searched, start, price) if keep_close else None
    options |= {"keep_close": True, "shift_cost": price} if keep_close else {}

    def result_of(record: OptimizationRecord) -> Optimization:
        return public(Optimization, with_shift(record, network, reference))

    publish = None if on_timetable is None else lambda record: on_timetable(result_of(record))
    run = OptimisationRun(searched, params, settings, options, reference, publish, progress)
    save_model = None if write_model is None else partial(write_model_file, write_model)
    return result_of(run.run(given, save_model))


def _least_transfers(network: Network, transfers: str | None) -> TransferTimes | None:
    """None where passengers keep to the arcs, as in TimPassLib's figures and under the old model."""
    if transfers == "wished":
        return None
    if demand_of(network) is None:
        if transfers == "any":
            warnings.warn("the choice of transfers has no effect without demand", stacklevel=3)
        return None
    least, railway = transfer_times_of(network), railway_of(network)
    return least if transfers == "any" or (least.stated and not (railway and railway.is_old_model)) else None

"""Keeping a timetable close to an earlier one. It is resolving once more, with each earlier time as a wish."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from takt.model.completion import completed_times
from takt.model.earlier_times import EarlierTimes
from takt.model.errors import InputError
from takt.model.network import NO_TIME, Floats, Ints, Mask, Network
from takt.model.pins import pinned
from takt.model.progress import COMPILING, OnProgress, Progress, report_progress
from takt.model.results.outcome import SearchOutcome
from takt.planning.periodic.costs import Costs, relaxation_costs
from takt.planning.periodic.resolving.resolver import Resolver
from takt.planning.periodic.tracks.crowding import holds
from takt.solvers.clock import monotonic
from takt.solvers.settings import Settings

# Of the time limit, for each of the stages before and after resolving.
_SHARE = 0.2
# In the first of them, the cheapest step of relaxation counts like moving so many times by a step.
SHIFTS_A_STEP = 50
_SECONDS_TO_HAND_OVER = 0.3


@dataclass(frozen=True, eq=False)
class NearbyTimes(SearchOutcome):
    """`times` are those of the start if nothing better was found. They meet every arc within its cap, or are None.

    No timetable costs less than `bound`, with its shifts.
    """

    times: Ints | None
    bound: float = 0


class ReferenceTimes(EarlierTimes):
    """The times to keep close to. Without a price, closeness only decides between equals.

    `whole` has them with those of the other events fitted in.
    """

    def __init__(self, network: Network, given: Mapping[str, int] | None = None, price: float = 0) -> None:
        super().__init__(network, given, price)
        if not len(self.rows):
            raise InputError(
                "there are no times to keep close to; they come with a drawing, in [times], or from a start"
            )
        self.whole = completed_times(network, self.times, self.times != NO_TIME)

    def nearest(
        self,
        start: Ints | None,
        settings: Settings,
        progress: OnProgress,
        *,
        upper: Ints | None = None,
        caps: Ints | int = 0,
        rates: Floats | float = 0.0,
        slack_weights: Floats | None = None,
        on_better: Callable[[Ints], object] | None = None,
    ) -> NearbyTimes:
        """Minimise the shifts, plus the `rates` of the steps by which arcs give way within their `caps`, or else plus
        the arcs' slack by its `slack_weights`. Without a price, a step of shift costs 1.

        `upper` replaces the upper bounds.
        """
        arcs, count = len(self._network.arcs), len(self._network.events)
        network = self.anchored(upper)
        all_caps = np.full(len(network.arcs), network.period)
        all_rates = np.full(len(network.arcs), self.price / network.steps_per_minute or 1.0)
        all_caps[:arcs], all_rates[:arcs] = caps, rates if slack_weights is None else slack_weights
        costs = relaxation_costs(network, all_caps, all_rates)
        if slack_weights is not None:
            costs.last[:arcs][slack_weights > 0] = 0
        told = None

        def tell(update: Progress) -> None:
            nonlocal told
            if on_better is not None and (best := search.incumbent.times) is not None and best is not told:
                on_better((told := best)[:count])
            report_progress(progress, COMPILING if update.stage == COMPILING else "Keeping close to the earlier times")

        first = np.zeros(len(network.events), dtype=np.int64)
        first[:count] = self.whole if start is None else start
        rigid = np.arange(len(network.arcs)) < arcs
        search = Resolver(costs, rigid, settings, tell, explains=False)
        search.run(first % network.event_columns.period)
        times = start if search.incumbent.times is None else search.incumbent.times[:count]
        return NearbyTimes(times, search.incumbent.bound, interrupted=search.interrupted, failure=search.failure)

    def anchored(self, upper: Ints | None = None) -> Network:
        """The network with a last arc for each time that counts, which holds it. `upper` is as in `nearest`."""
        network, arcs = self._network, self._network.arc_columns
        network = network if upper is None else replace(network, arc_columns=replace(arcs, upper=upper))
        return pinned(network, self.rows, self.times, "interval")


def resolve_nearby(
    reference: ReferenceTimes,
    costs: Costs,
    rigid: Mask,
    caps: Ints,
    settings: Settings,
    progress: OnProgress,
    start: Ints | None,
    known: Ints | None,
) -> Resolver:
    """Resolve; if that costs anything, again from a start that weighs relaxation against closeness. Then move back what
    need not have moved. `start` and `known` are as in `Resolver.run`.
    """
    assert settings.deadline is not None
    share = _SHARE * (settings.deadline - monotonic())
    search = Resolver(costs, rigid, settings.share(_SHARE), progress)
    search.run(reference.whole if start is None else start, known)
    if search.incumbent.cost > 0 and not search.interrupted:
        plain = search.incumbent.times
        rates = costs.rate * SHIFTS_A_STEP / costs.rate[~rigid & (costs.rate > 0)].min(initial=np.inf)
        briefly = replace(settings, deadline=monotonic() + share)
        near = reference.nearest(None, briefly, progress, caps=caps, rates=rates)
        # After Ctrl-C there is just the time to verify what was found.
        deadline = monotonic() + _SECONDS_TO_HAND_OVER if near.interrupted else settings.deadline - share
        search = Resolver(costs, rigid, replace(settings, deadline=deadline), progress)
        search.run(reference.whole if near.times is None else near.times)
        search.interrupted |= near.interrupted
        if plain is not None:
            search.incumbent.offer(plain)
            search.is_resolvable = search.complete = True
    incumbent = search.incumbent
    if incumbent.times is not None and not (search.interrupted or search.failure):
        nearer = reference.nearest(incumbent.times, settings, progress, caps=incumbent.steps)
        search.note_stop(nearer)
        if nearer.times is not None:
            incumbent.offer(nearer.times)
            incumbent.times = nearer.times
    return search


def resolve_priced(
    reference: ReferenceTimes,
    costs: Costs,
    rigid: Mask,
    caps: Ints,
    settings: Settings,
    progress: OnProgress,
    known: Ints | None,
) -> tuple[Resolver, float]:
    """Minimise relaxation and shifts together, and give a lower bound on their sum.

    A short search for the least relaxation comes first. It finds the conflicts, the reasons and a bound on that part.
    """
    search = Resolver(costs, rigid, settings.share(_SHARE), progress)
    search.run(reference.whole, known)
    incumbent = search.incumbent
    bound, found = incumbent.bound, [incumbent.times, known]
    if not (search.conflicts or search.interrupted or search.failure):
        near = reference.nearest(None, settings, progress, caps=caps, rates=costs.rate)
        search.note_stop(near)
        bound, found = max(bound, near.bound), [near.times, *found]
    own = reference.whole
    allowed = [times for times in (*found, own) if times is not None and holds(costs.graph, times)]
    if allowed and not search.conflicts:
        incumbent.adopt(min(allowed, key=lambda times: costs.total(times) + reference.cost(times)))
        search.is_resolvable = search.complete = True
    return search, bound

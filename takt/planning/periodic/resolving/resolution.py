"""Resolving a network: from its caps to costs, and then the search."""

from collections.abc import Mapping
from dataclasses import replace
from math import isclose
from typing import Any

from takt.model.arc_types import RELAXABLE
from takt.model.earlier_times import has_stated_times
from takt.model.interruption import interruption_put_off
from takt.model.network import Ints, Network
from takt.model.progress import OnProgress
from takt.model.results.conflict import conflict_of
from takt.model.results.resolution import ResolutionRecord, tidy
from takt.model.thresholds import cap_steps
from takt.planning.periodic.costs import relaxation_costs
from takt.planning.periodic.resolving.closeness import ReferenceTimes, resolve_nearby, resolve_priced
from takt.planning.periodic.resolving.outwards import resolve_outwards
from takt.planning.periodic.resolving.resolver import Resolver
from takt.planning.records import resolution_record
from takt.solvers.search_params import DEFAULT_PARAMS
from takt.solvers.settings import Settings


def resolve_periodic(
    network: Network,
    caps: Mapping[str, float],
    options: Mapping[str, Any],
    settings: Settings,
    progress: OnProgress,
    *,
    start: Ints | None,
    known: Ints | None,
    reference: ReferenceTimes | None,
) -> ResolutionRecord:
    """`start` and `known` are as in `Resolver.run`, but a `reference` with a price replaces the start."""
    allowed = cap_steps(network, caps)
    costs = relaxation_costs(network, allowed, network.arc_columns.relax_cost / network.steps_per_minute)
    rigid = ~network.arc_columns.of_type(*RELAXABLE)
    bound = None
    if reference is not None and reference.price:
        search, bound = resolve_priced(reference, costs, rigid, allowed, settings, progress, known)
    elif reference is not None and has_stated_times(network) and len(rigid) > DEFAULT_PARAMS.links_for_repair:
        search = resolve_outwards(network, reference, costs, rigid, allowed, settings, progress, [start, known])
    elif reference is not None:
        search = resolve_nearby(reference, costs, rigid, allowed, settings, progress, start, known)
    else:
        search = Resolver(costs, rigid, settings, progress)
        search.run(start, known)
    with interruption_put_off() as noticed:
        conflicts = tuple(conflict_of(found, network, allowed) for found in search.conflicts)
        record = resolution_record(
            network, search, search.incumbent, conflicts, caps=caps, options=options, settings=settings
        )
    if bound is not None and reference and record.cost is not None and search.incumbent.times is not None:
        total = record.cost + reference.cost(search.incumbent.times)
        is_least = isclose(total, bound, rel_tol=1e-9)
        record = replace(
            record, status="optimal" if is_least else "feasible", objective_bound=tidy(total if is_least else bound)
        )
    return replace(record, interrupted=True) if noticed.is_set() else record

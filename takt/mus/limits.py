"""How hard one round of the search looks for conflicts."""

from dataclasses import dataclass

from takt.solvers.search_params import SearchParams

# Growth ends here, far beyond any time limit, so that budgets stay machine integers.
_MOST_FAILURES = 80


@dataclass(frozen=True, kw_only=True)
class SearchLimits:
    region_nodes: int
    region_budget: int
    region_work: int
    accumulated_work: int


def limits_after(failures: int, size: int, links: int, params: SearchParams) -> SearchLimits:
    """For conflicts up to `size` among so many `links`. Each failure makes the next round look harder."""
    growth = params.limit_growth ** min(failures, _MOST_FAILURES)
    local = min(growth, params.most_local_growth)
    return SearchLimits(
        region_nodes=min(size, params.region_nodes),
        region_budget=int(params.region_budget * local),
        region_work=int((params.region_work + params.region_work_a_link * links) * local),
        accumulated_work=int(params.accumulated_work * growth),
    )

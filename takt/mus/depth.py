"""How hard one round of the search looks for conflicts."""

from dataclasses import dataclass

from takt.search.repair import Repair


@dataclass(frozen=True)
class Depth:
    reach: int  # Nodes in a region.
    patience: int  # Moves for each link before repair counts as stuck.
    budget: int  # Conflicts of the SAT solver in one call.
    clauses: int  # The largest formula, which decides the memory.
    work: int  # Effort for all places together.


def depth_after(failures: int, size: int, repair: Repair) -> Depth:
    """Each round without a conflict looks harder. The limits keep growing, so that SAT decides at last."""
    # At a long period, even a small conflict takes a formula that the usual limit would refuse.
    for_a_small_part = repair.kernel.period * min(60 * 1.3 ** min(failures, 20), 1000)
    return Depth(
        reach=min(size, 256),
        patience=int(20 * 1.15 ** min(failures, 10)),
        budget=int(20_000 * 1.1 ** min(failures, 200)),
        clauses=int(max(2_500_000, for_a_small_part) * 1.02 ** min(max(0, failures - 100), 1000)),
        work=int((100_000 + 20 * len(repair.kernel.links)) * 1.3 ** min(failures, 5)),
    )

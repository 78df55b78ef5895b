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
    """Each round without a conflict looks harder. The budget grows without end, so that SAT decides at last."""
    return Depth(
        reach=min(size, 256),
        patience=int(20 * 1.15 ** min(failures, 10)),
        budget=int(20_000 * 1.1 ** min(failures, 200)),
        clauses=max(2_500_000, 60 * repair.kernel.period),
        work=int((100_000 + 20 * len(repair.kernel.links)) * 1.3 ** min(failures, 5)),
    )

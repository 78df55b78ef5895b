"""A minimal conflict among items of any kind, by deletion in blocks that halve."""

from collections.abc import Callable, Sequence


def minimal_infeasible_subset(items: Sequence[int], is_feasible: Callable[[list[int]], bool]) -> list[int]:
    """Shrink items that together are infeasible. The later ones are dropped first."""
    kept, block = list(items), len(items)
    while block > 1:
        block = max(min(block // 2, len(kept) // 3), 1)
        for start in reversed(range(0, len(kept), block)):
            if not is_feasible(fewer := kept[:start] + kept[start + block :]):
                kept = fewer
    return kept

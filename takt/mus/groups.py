"""From a conflict that is minimal in links to one that is minimal in groups."""

from collections.abc import Callable

import numpy as np

from takt.model.groups import REMAINDER
from takt.model.network import Ints, Mask
from takt.mus.task import FoundConflict


def links_of(groups: Ints, owners: Ints) -> Mask:
    """The links that count when only these groups are there, the remainder's included."""
    return np.asarray(np.isin(owners, [*groups.tolist(), REMAINDER]).all(axis=1))


def minimal_groups(
    core: Ints, owners: Ints, present: Mask, conflict_in: Callable[[Ints], Ints | None]
) -> FoundConflict:
    """Deletion over the groups of `core`. `conflict_in` gives a minimal conflict of some links, or None if none."""
    needed = {REMAINDER}
    while spare := sorted(set(owners[core].ravel().tolist()) - needed):
        others = np.setdiff1d(owners[core], [spare[-1], REMAINDER])
        # The remainder alone is feasible.
        smaller = conflict_in(np.flatnonzero(present & links_of(others, owners))) if len(others) else None
        if smaller is None:
            needed.add(spare[-1])
        else:
            core = smaller
    links = present & links_of(np.unique(owners[core]), owners) & (owners[:, 0] != REMAINDER)
    return FoundConflict(np.flatnonzero(links), core)

"""A district: some lines that meet each other, to be melted or copied while the rest stays."""

import numpy as np

from takt.planning.periodic.annealing.cost_tables import ALONG, KIND, OTHER, Index, Terrain
from takt.solvers.jit import jit, widened


@jit
def gather(terrain: Terrain, centre: int, size: int, seed: int) -> Index:
    """At most `size` free nodes: the line through `centre`, and then each time that of a random neighbour."""
    np.random.seed(seed)
    ties, nodes, count = terrain.ties, np.empty(size, dtype=np.int32), 0
    is_in = np.zeros(len(terrain.start) - 1, dtype=np.bool_)
    is_in[-1] = True
    along, beside = [centre], [centre]
    while count < size and (along or beside):
        if not along:
            place = np.random.randint(len(beside))
            beside[place], beside[-1] = beside[-1], beside[place]
            along.append(beside.pop())
        node = along.pop()
        if is_in[node]:
            continue
        is_in[node], nodes[count] = True, node
        count += 1
        for tie in range(terrain.first_tie[node], terrain.first_tie[node + 1]):
            if not is_in[ties[tie, OTHER]]:
                (along if ties[tie, KIND] == ALONG else beside).append(widened(ties[tie, OTHER]))
    return nodes[:count]

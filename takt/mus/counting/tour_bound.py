"""How long a round through all trains takes at least: a bound for the asymmetric travelling salesman."""

import numpy as np

from takt.model.network import Ints

BARRED = 10**9


def shortest_round(gaps: Ints) -> tuple[int, Ints]:
    """A lower bound, and by how much each step from one train to another raises it.

    It is the cheapest assignment of successors, and on top what it costs to leave each circle that this forms.
    """
    surplus = gaps.copy()
    bound, everyone = _assign(surplus), (1 << len(gaps)) - 1
    while bound < BARRED // 2:
        free = [int.from_bytes(row.tobytes(), "little") for row in np.packbits(surplus == 0, axis=1, bitorder="little")]
        for via in range(len(free)):
            onward = free[via]
            free = [reached | onward if reached >> via & 1 else reached for reached in free]
        if (circle := min(free, key=int.bit_count)) == everyone:
            break
        inside = np.array([circle >> train & 1 for train in range(len(gaps))], dtype=np.bool_)
        exits = np.ix_(inside, ~inside)
        cheapest = int(surplus[exits].min())
        surplus[exits] -= cheapest
        bound += cheapest
    return bound, surplus


def _assign(surplus: Ints) -> int:
    """Lower rows and columns until each row has a zero in a column of its own (Kuhn); return what was taken out."""
    taken = 0
    for axis in (1, 0):
        least = surplus.min(axis=axis, keepdims=True)
        surplus -= least
        taken += int(least.sum())
    row_of: dict[int, int] = {}
    zeros: dict[int, list[int]] = {}

    def match(row: int, seen: set[int]) -> bool:
        if row not in zeros:
            zeros[row] = np.flatnonzero(surplus[row] == 0).tolist()
        for column in sorted(zeros[row], key=row_of.__contains__):
            if column not in seen:
                seen.add(column)
                if column not in row_of or match(row_of[column], seen):
                    row_of[column] = row
                    return True
        return False

    for row in range(len(surplus)):
        while not match(row, seen := set[int]()):
            rows, columns = [row, *(row_of[column] for column in seen)], list(seen)
            step = int(np.delete(surplus[rows], columns, axis=1).min())
            surplus[rows] -= step
            surplus[:, columns] += step
            taken += step
            zeros.clear()
    return taken

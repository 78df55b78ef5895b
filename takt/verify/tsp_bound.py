"""A lower bound for the asymmetric travelling salesman: the cheapest assignment, then cuts between its subtours.

The two are added up as in Fischetti and Toth's additive bounding. All arithmetic is in whole numbers.
"""

import numpy as np

from takt.model.network import Ints

NEVER = 10**9


def tour_bound(costs: Ints, enough: int) -> tuple[int, Ints]:
    """A bound and extras, none negative: each tour costs at least the bound and the extras of its legs.

    A leg that no tour may take costs NEVER. The work ends early once the bound is above `enough`.
    """
    leaving, entering = _assignment_duals(costs.tolist())
    bound, extra = sum(leaving) + sum(entering), costs - np.add.outer(leaving, entering)
    # The prices are a proof by themselves, however they were found.
    assert extra.min() >= 0
    while bound <= enough:
        reach = (extra == 0) | np.eye(len(extra), dtype=np.bool_)
        for _ in range(len(extra).bit_length()):
            reach = reach.astype(np.float32) @ reach.astype(np.float32) > 0
        if reach.all():
            break
        # No free leg enters the cities that reach this one, and a tour must enter them.
        inside = reach[:, reach.sum(axis=0).argmin()]
        entries = np.outer(~inside, inside)
        cut_cost = int(extra[entries].min())
        extra[entries] -= cut_cost
        bound += cut_cost
    return bound, extra


def _assignment_duals(costs: list[list[int]]) -> tuple[list[int], list[int]]:
    """The dual values of the cheapest assignment, by the Hungarian method."""
    cities = range(len(costs))
    leaving, entering = [min(row) for row in costs], [0] * len(costs)
    before = [-1] * len(costs)
    for start in cities:
        distance = [cost - leaving[start] - price for cost, price in zip(costs[start], entering, strict=True)]
        previous, unsettled, settled = [-1] * len(costs), list(cities), []
        while True:
            _, _, city = min((distance[each], before[each], each) for each in unsettled)
            if (owner := before[city]) < 0:
                break
            unsettled.remove(city)
            settled.append(city)
            row, base = costs[owner], distance[city] - leaving[owner]
            for each in unsettled:
                if (through := base + row[each] - entering[each]) < distance[each]:
                    distance[each], previous[each] = through, city
        leaving[start] += distance[city]
        for each in settled:
            leaving[before[each]] += distance[city] - distance[each]
            entering[each] -= distance[city] - distance[each]
        while previous[city] >= 0:
            before[city], city = before[previous[city]], previous[city]
        before[city] = start
    return leaving, entering

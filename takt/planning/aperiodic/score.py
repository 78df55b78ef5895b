"""How good some times are, and how good any can be."""

from typing import NamedTuple

from takt.model.network import Ints

# A train that is held up runs slower by so many seconds at most, and for the rest it rather waits at a station.
UNHURRIED = 60


class Score(NamedTuple):
    """The less the better, in this order. `broken` counts hard rules. `idling` sums all dwells, and twice what runs
    take beyond the draft's time and UNHURRIED.
    """

    broken: int
    conflicts: int
    deviation: int
    idling: int


class Bound(NamedTuple):
    """No times have fewer `conflicts`, and none with just so many have less `deviation`."""

    conflicts: int
    deviation: int


class Solved(NamedTuple):
    times: Ints
    bound: Bound

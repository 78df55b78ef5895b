"""A cut: an inequality that a conflict imposes on any relaxation."""

from typing import NamedTuple


class Cut(NamedTuple):
    """The steps given at these `bounds`, times their `shares`, add up to 1 or more.

    Bound 2n is the lower one of link n, and 2n + 1 its upper.
    """

    bounds: tuple[int, ...]
    shares: tuple[float, ...]

"""What the parent process asks of its annealing workers."""

from typing import NamedTuple

from takt.model.network import Ints
from takt.planning.periodic.costs import Costs


class Job(NamedTuple):
    """`deadline` is on the search clock."""

    costs: Costs
    start: Ints
    deadline: float
    seed: int
    keep_close: bool

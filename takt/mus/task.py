"""What the parent process and its workers say to each other about one extraction."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from takt.model.links import Graph
from takt.model.network import Ints, Mask
from takt.model.statistics import Statistics
from takt.solvers.search_params import DEFAULT_PARAMS, SearchParams
from takt.solvers.settings import Method
from takt.solvers.worker_log import LogEntry


@dataclass(frozen=True, eq=False)
class ExtractionTask:
    """Extract conflicts from the `present` links, starting from `times`; only one if `first_only`.

    `owners` is as in `Groups`, or None if each link is a group. The remainder is known to be met by `times`.
    `hints` are sets of links that may hold a conflict, and are tried first. After `most_work`, the search gives up.
    """

    graph: Graph
    present: Mask
    owners: Ints | None
    times: Ints
    method: Method
    solver: str | None
    seed: int
    first_only: bool = False
    hints: Sequence[Ints] = ()
    params: SearchParams = DEFAULT_PARAMS
    most_work: int | None = None
    log_level: int = field(default_factory=logging.getLogger("takt").getEffectiveLevel)


class FoundConflict(NamedTuple):
    """A conflict: the `links` of its groups, which leave, and a `core` that is minimal link by link.

    The core may also hold links of the remainder.
    """

    links: Ints
    core: Ints


class WorkerReport(NamedTuple):
    """A worker's message. `times` is None if it has no new timetable, and `statistics` cover the task so far."""

    conflicts: list[FoundConflict]
    times: Ints | None
    statistics: Statistics
    log: list[LogEntry]

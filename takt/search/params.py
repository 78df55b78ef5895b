"""Every number that steers the search for conflicts. None of them can make an answer wrong.

Work is counted in units of about a microsecond, and never read from a clock. A solver's budget is in conflicts of
its own: dead ends from which it learns a clause. Sizes are in links.
"""

from dataclasses import dataclass
from typing import NamedTuple


class BreakoutParams(NamedTuple):
    """The local search. A tuple, since its kernel reads it."""

    largest_cluster: int = 50  # Each move draws the number of its nodes at random, up to this.
    widest_spread: float = 3.0  # Likewise the chance of following a tight link to another line; 1 or more is certain.
    shift_share: float = 0.2  # Of the moves, those that keep all gaps in their cluster.
    meshed_share: float = 0.7  # Of the others, those whose cluster need not be a tree.
    wander_share: float = 0.2  # The moves that start one link further from the broken one, to make room there.
    heat: float = 0.5  # The most noise on the cost of a node's time.
    raise_along: int = (
        6  # The gain in weight of a broken link along a line, which else would tear to please all others.
    )
    fading: float = 0.92  # Old weight fades by this once there have been half as many raises as there are links.


@dataclass(frozen=True, kw_only=True)
class SearchParams:
    breakout: BreakoutParams = BreakoutParams()  # noqa: RUF009

    # Rounds.
    stint_moves: int = 3  # Moves for each link, between two looks at the local search's progress.
    good_progress: float = 0.9  # It goes on while each stint leaves less than this share of the broken links.
    pause_work: int = 300_000  # The longest that a worker goes without hearing of the others' conflicts.
    first_size: int = 12  # Only conflicts up to this size are taken at first.
    size_growth: float = 1.5  # The factor on that size after a round that took none.
    large_size: int = 60  # From this size on, such a round is a failure, and the next looks harder.
    limit_growth: float = 1.3  # The factor on budgets and work for each failure.
    usual_share: float = 0.7  # The local search's work after a failure, for each unit that went on proofs.
    hopeful_share: float = 3  # The same while it gains ground, or
    few_broken: int = 2  # has broken no more than so many links.

    # Cycles.
    cycle_paths: int = 10_000  # The paths that the search through one link may try.

    # Local cores.
    region_nodes: int = 128  # The nodes of the largest region.
    region_budget: int = 300
    region_work: int = 100_000  # The work on all regions in a round, and
    region_work_a_link: int = 20  # this much more for each link of the reduced network.
    tries_a_place: int = 2  # The cores sought at one place, since the first is often not the smallest.
    most_local_growth: float = 4  # Failures raise the work on regions and their budget by no more than this factor.

    # Cores anywhere.
    failures_before_accumulating: int = 1
    most_accumulated_links: int = 60_000  # This bounds the solver's memory.
    accumulated_links: int = 4000  # The heaviest links that the first solver gets, and
    work_a_solver: int = 3_000_000  # the work after which it gives way to the next.
    accumulation_growth: float = 1.5  # The factor on both from one solver to the next.
    accumulated_work: int = 500_000  # For one round.
    accumulated_step: int = 2000  # The budget between two pauses.
    hold_weight: int = 20  # The weight that keeps the local search from undoing a solver's timetable at once.
    global_core_turns: int = 3  # A core found so begins its shrinking with a turn as long as after so many.
    counting_budget: int = 20_000
    first_counting_round: int = 2  # After so many rounds without an answer, and then four times as many each time,
    counted_nodes: int = 200  # trains are counted among so many of the solver's most active nodes.

    # Shrinking.
    shrink_work: int = 300_000  # A core's first turn. It waits if that is not enough, and its next is twice as long.
    narrow_budget: int = 300  # For the one try to do without a node.
    shrink_budget: int = 300  # For the first try to do without a link.
    retry_growth: int = 4  # The factor on that for each further try.
    tries_before_counting: int = 3
    rebuild_share: float = 0.9  # Once this share of a core is left, it is reduced again and gets a new solver.
    rotation_moves: int = 40  # Moves for each node, in which the local search shows links to be needed.
    shortening_rounds: int = 3

    # Compacting a large conflict.
    compacted_size: int = 80  # Smaller ones are taken as they are.
    compaction_work_a_link: int = 1500
    most_compaction_work: int = 2_000_000
    compaction_reach: float = 3  # The nodes added for each of the conflict's own, up to `region_nodes` in all.

    # The difference solver.
    tree_depth_weight: float = 0.3  # See `spanning_windows`.
    activity_decay: float = 0.96
    recent_conflicts: int = 1000  # A variable of so recent a conflict is decided even if the times meet its link.
    restart_conflicts: int = 100
    most_clauses: int = 16_384  # Then half are forgotten.
    conflicts_a_glue: int = 300  # In that choice, lying unused for so long is as bad as one more decision level.

    # A PySAT back end in its place.
    sat_conflicts_a_conflict: int = 30  # The factor on all budgets.
    most_sat_clauses: int = 4_000_000  # A larger formula counts as undecided, which bounds the memory.

    # Exchanging conflicts.
    links_for_prompt_conflicts: int = 25_000  # A larger network takes a while, so its conflicts up to
    prompt_size: int = 12  # this size are told at once. All others are held back while they may be exchanged,
    first_packing_work: int = 60_000_000  # but not if the first list takes more work than this.
    exchange_work: int = 6_000_000  # The exchanges get this plus
    exchange_share: float = 3  # so many times the first list's work, all times the share that the mean might fall by.
    outsized: float = 1.3  # A conflict is outsized at this many times the mean, and
    outsized_share: float = 0.6  # this share of the largest.
    most_swaps: int = 6  # The variants that one trial brings in.
    drafted_trials: int = 6  # Of so many, the one with the least mean is tried.
    worth_exchanging: float = 0.03  # The least share by which losing the largest conflict must cut the mean.
    cycles_an_exchange: int = 200  # The links of outsized conflicts through which cycles are sought for one trial.

    # Workers.
    links_for_a_team: int = 300  # Below this, a second worker would cost more to start than it could save.


DEFAULT_PARAMS = SearchParams()

"""The numbers that steer the search for conflicts. None of them can make an answer wrong.

Work is counted in units of about a microsecond, and never read from a clock. A budget is in the solver's own
conflicts: dead ends from which it learns a clause. Sizes are in links. A round is one turn of the local search and
one of the proofs, and it fails if it takes no conflict although large ones would do.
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
    raise_along: int = 6  # The weight that a broken link along a line gains, lest the line tear to please all others.
    fading: float = 0.92  # Old weight fades by this once there have been half as many raises as there are links.
    # A crowd is the trains that clash with two which are on one track and must not be.
    crowd_raise_share: float = 0.3  # How often all its links gain weight with the broken one.
    crowd_move_share: float = 0.2  # How often the move starts at another of its trains.
    crowding: float = 0.2  # The share of a time's mean cost over all tracks that it costs, which keeps stays short.


@dataclass(frozen=True, kw_only=True)
class CountingParams:
    """Counting the trains on a track. Its budgets are in lower bounds, of about half a millisecond each.

    A tie is a tight link, as between the two ends of a run, and a family is a train's node with those tied to it.
    """

    least_load: float = 0.75  # On a track that is less full, the solver needs no help.
    most_tracks: int = 4  # One look searches only the fullest.
    bounds_a_look: int = 3000
    largest_table: int = 100_000_000  # Entries in a track's table of allowed gaps, at a byte each.
    tie_share: float = 1 / 6  # A tie allows at most this share of the period.
    largest_family: int = 6  # Each timing of a family is tried, so it must not grow into a whole line.
    most_missing: int = 3  # A minimal conflict lacks some headways, so a train may coincide with so many others.
    most_nodes_in_depth: int = 200  # In a larger graph no headway may be missing, and only single ties are followed.
    moves_a_node: int = 100  # In shrinking, a short local search proves many links needed, far more cheaply.
    conflicts_a_bound: int = 4  # One bound takes about as long as so many of the solver's conflicts.
    budget_shares: tuple[float, ...] = (0.05, 1, 5)  # A link that one share leaves open is tried with the next.


@dataclass(frozen=True, kw_only=True)
class SearchParams:
    breakout: BreakoutParams = BreakoutParams()  # noqa: RUF009
    counting: CountingParams = CountingParams()

    # Rounds.
    stint_moves: int = 3  # Moves for each link, between two looks at the local search's progress.
    stint_links_a_broken_link: int = 1_000_000  # At most so many links count in that for each that is broken.
    good_progress: float = 0.9  # It goes on while each stint leaves less than this share of the broken links.
    usual_share: float = 0.7  # Its work after a round without a conflict, for each unit that went on proofs.
    hopeful_share: float = 3  # The same while it gains ground, or breaks only `few_broken` links.
    few_broken: int = 2
    pause_work: int = 300_000  # The work between two messages of a worker, where it can be cut.
    first_size: int = 12  # Only conflicts up to this size are taken at first.
    size_growth: float = 1.5  # The factor on that size after a round that took none.
    large_size: int = 60  # Above this size, such a round is a failure.
    limit_growth: float = 1.3  # The factor on budgets and work for each failure.

    # Cycles.
    cycle_paths: int = 10_000  # The paths that the search through one link may try.
    cycle_paths_a_node: int = 8  # Those that it keeps at one node. The solver finds the cycles that it misses.

    # Local cores.
    region_nodes: int = 128  # The nodes of the largest region.
    region_budget: int = 300  # For one region.
    region_work: int = 100_000  # For all regions in a round.
    region_work_a_link: int = 20  # Added to that for each link of the reduced network.
    most_local_growth: float = 4  # Failures raise these three by no more than this factor.
    tries_a_place: int = 2  # The cores sought at one place, since the first is often not the smallest.
    failures_a_local_look: int = 3  # After so many failures, the regions get only one look in so many rounds.

    # Cores anywhere.
    failures_before_accumulating: int = 1
    accumulated_links: int = 4000  # The heaviest links, which the first solver gets.
    work_a_solver: int = 3_000_000  # After this it gives way to the next.
    accumulation_growth: float = 1.5  # The factor on both from one solver to the next.
    most_accumulated_links: int = 60_000  # This bounds the solver's memory.
    accumulated_work: int = 500_000  # For one round.
    accumulated_step: int = 2000  # The budget between two pauses.
    hold_weight: int = 20  # The weight that keeps the local search from undoing a solver's timetable at once.

    # Counting the trains on a track.
    first_counting_round: int = 2  # The rounds without the solver's answer after which it is first tried.
    counting_growth: int = 4  # The factor on those rounds, and on its budget, for each further try.
    counting_budget: int = 20_000
    counted_nodes: int = 200  # It looks among so many of the solver's most active nodes.

    # Shrinking.
    shrink_work: int = 300_000  # A core's first turn. It waits if that is not enough, and its next is twice as long.
    global_core_turns: int = 3  # A core that no region held begins as if it had had so many turns.
    most_waiting_cores: int = 6  # Each holds a solver, so the least promising of more is given up.
    waiting_penalty: float = 1.2  # The smallest waiting core goes first; each turn counts as this factor on its size.
    narrow_budget: int = 300  # For the one try to do without a node.
    shrink_budget: int = 300  # For the first try to do without a link.
    retry_growth: int = 4  # The factor on that for each further try.
    tries_before_counting: int = 3  # After so many for one link, the trains are counted.
    rebuild_share: float = 0.9  # Once this share of a core is left, it is reduced again and gets a new solver.
    rotation_moves: int = 40  # Moves for each node, in which the local search then shows links to be needed.
    rotation_share: float = 0.25  # It also gets this share of each call's work, if that is `least_rotation_work`.
    least_rotation_work: int = 2000
    needed_weight: int = 5  # The weight of links known to be needed, so that it breaks others.
    shortening_rounds: int = 3  # How often each link may change to a twin.

    # Compacting a large conflict.
    compacted_size: int = 80  # Smaller ones are taken as they are.
    compaction_work_a_link: int = 1500
    most_compaction_work: int = 2_000_000
    compaction_reach: float = 3  # The nodes added for each of the conflict's own, up to `region_nodes` in all.

    # Exchanging conflicts.
    first_packing_work: int = 60_000_000  # Conflicts are held back for exchanges, unless their list takes more.
    links_for_prompt_conflicts: int = 25_000  # A larger network takes a while, so its smallest are not held back.
    prompt_size: int = 12  # The largest of those.
    worth_exchanging: float = 0.03  # The least gain: the share of the mean size that is due to the largest conflict.
    exchange_work: int = 6_000_000  # The exchanges get the gain times this.
    exchange_share: float = 3  # And the gain times this, times the first list's work.
    outsized: float = 1.3  # A conflict is outsized above this factor on the mean and `outsized_share` of the largest.
    outsized_share: float = 0.6
    most_swaps: int = 6  # The variants that one trial brings in.
    drafted_trials: int = 6  # Of so many, the one with the least mean is tried.
    cycles_an_exchange: int = 200  # The links of outsized conflicts through which cycles are sought for one trial.

    # The difference solver.
    tree_depth_weight: float = 0.3  # From 0 for a spanning tree of the tightest links, to 1 for the tightest paths.
    activity_decay: float = 0.96  # The factor on a variable's activity at each conflict.
    recent_conflicts: int = 1000  # A variable of so recent a conflict is decided even if the times meet its link.
    restart_conflicts: int = 100
    most_clauses: int = 16_384  # Then half are forgotten.
    conflicts_a_glue: int = 300  # In that choice, lying unused for so long is as bad as one more decision level.

    # The same with choices of track. In a track round, its times are given tracks, or it learns why there are none.
    work_a_track_round: int = 300
    conflicts_a_track_round: int = 5  # What a round counts for in a budget.
    crowds_a_round: int = 8  # The sets of trains too many for their tracks that are sought in one place.
    rounds_before_counting: int = 20

    # A PySAT back end in its place.
    sat_conflicts_a_conflict: int = 30  # The factor on all budgets.
    most_sat_clauses: int = 4_000_000  # A larger formula counts as undecided, which bounds the memory.
    sat_clauses_a_step: int = 1000  # The limit soon rises to so many for each step of the period.
    work_a_sat_clause: int = 200  # Beyond that, it is one clause for so much work spent.

    # Railways with [times].
    links_for_repair: int = 10_000  # A larger one is searched with `REPAIR_PARAMS`.
    tries_among_tight_links: int = 0  # In unmasking, before all links are searched.

    # Workers.
    links_for_a_team: int = 300  # Below this, a second worker would cost more to start than it could save.


DEFAULT_PARAMS = SearchParams()
# For a railway whose own times meet nearly everything. The trouble is in a few places, however large the network is.
REPAIR_PARAMS = SearchParams(
    stint_links_a_broken_link=500,
    first_size=60,
    failures_before_accumulating=0,
    tries_among_tight_links=100,
    worth_exchanging=1,
)

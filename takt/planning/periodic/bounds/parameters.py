"""The parameters of the triangle bound. They lie apart, so that the parent can read them without importing numba."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TriangleParams:
    """Temperatures are those of the soft minima, in units of a typical rate."""

    most_gaps: int = 512
    """The longest table. A triangle's work grows with the square of it."""
    most_entries: int = 24_000_000
    """Of the tables of all pairs together, and of all messages together. It limits the memory."""
    first_sweeps: int = 100
    """The length of the first cooling. Each cooling ends with a bound."""
    growth: float = 1.6
    """Each cooling is so many times as long as the one before."""
    hot: float = 0.05
    """The temperature at which a cooling begins."""
    cold: float = 0.005
    """The temperature at which it stops adding triangles, and the quench begins."""
    frozen: float = 0.0001
    """The temperature at which the quench ends."""
    quench: float = 0.15
    """The quench's share of a cooling."""
    overshoot: float = 0.5
    """See `sweep`. Towards 1 the messages swing to and fro."""
    sweeps_a_search: int = 20
    """Between two searches for cycles."""
    visits: int = 40_000
    """The nodes of all trees of one search together."""
    tree_sizes: tuple[int, int] = (50, 400)
    """Each search draws the size of its trees from this range. No one size finds all cycles."""
    tolerances: tuple[float, float] = (1.5, 25)
    """Likewise its tolerance, in temperatures."""
    cycles_a_root: int = 4
    """The most that one tree gives."""
    triangles_a_search: int = 1_000
    """A search adds its best cycles until it has about so many new triangles."""


@dataclass(frozen=True)
class BudgetParams:
    """Shares are of one worker's time in one search."""

    least_share: float = 0.1
    """What the triangle bound gets even while the timetable improves."""
    most_share_if_alone: float = 0.4
    """The most that it gets of a single worker."""
    settled: float = 0.015
    """The timetable has settled if the latter half of the annealing so far saved at most this share of its cost."""
    trial: float = 0.08
    """The annealing that it takes to tell that."""
    trial_if_wide: float = 0.6
    """The same while the gap is wide. The cost then often rests while the population is founded, and falls later."""
    wide_gap: float = 0.4
    """As a share of the bound."""
    stalled: float = 0.002
    """The bound is given up once two coolings close at most this share of the gap."""

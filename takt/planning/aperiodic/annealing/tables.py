"""A problem as the arrays that the kernels read, and their scratch space."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from takt.model.network import Floats, Ints, Mask
from takt.model.railway.calendar import DAY
from takt.model.railway.plan import UNLIMITED
from takt.model.railway.separations import ORDERS, distinct_rows, shared_days
from takt.planning.aperiodic.problem import PlanProblem

# The most times that are tried for one event, and for one train.
WIDTH, MOST_DELAYS = 32, 2048
MOST_MOVED = 8
TERMS = 2 * ORDERS
# What a rule's third order is, if it has one: like the others, or that the train does not stand.
OTHER_ORDER, PASSES = 1, 2

Words = NDArray[np.uint64]


class RetimingTables(NamedTuple):
    """By event unless it says otherwise. `first` is by train; `elapsed` is the least time since the train set out, and
    `loss` what standing there adds to the run before an arrival or after a departure.

    The rules between an event and the train's next are the entries from `entries[event]` on. Each has its terms by
    order and by own event: `sign * (own time - time of other) + gap` seconds are missing. A closure's other train is
    one past the last, and always present. An entry with a guard applies if its two `entry_runs`, the own one first,
    are on one track; others have -1. A call's run may take the tracks in `options` from `first_option[call]` on.

    The trains that a call may meet at its station are the stays from `stays[call]` on. `stay_days` is a row of `days`.
    """

    first: Ints
    draft: Ints
    earliest: Ints
    latest: Ints
    least: Ints
    most: Ints
    elapsed: Ints
    loss: Ints
    entries: Ints
    entry_train: Ints
    other: Ints
    sign: Ints
    gap: Ints
    third: Ints
    weight: Ints
    cap: Ints
    entry_runs: Ints
    first_option: Ints
    options: Ints
    tracks: Ints
    track_gap: Ints
    stays: Ints
    stay_train: Ints
    stay_call: Ints
    stay_lag: Ints
    stay_days: Ints
    days: Words
    counts: bool
    strict: bool
    has_guards: bool


class RetimingWorkspace(NamedTuple):
    """The `times` of all trains, those that are `present`, each run's `track`, and scratch space for one train.

    `constant` is by entry and term, with the other's time taken in. A `piece` is a span in which a station is full: its
    start, its end, its cost by second, and those of beginning and ending. A call's are from `pieces[call]` on.
    """

    times: Ints
    present: Mask
    track: Ints
    constant: Ints
    pieces: Ints
    piece: Floats
    spans: Ints
    marks: Ints
    counter: Words
    full: Words
    delays: Ints
    draws: Floats
    choices: Ints
    sizes: Ints
    cost: Floats
    back: Ints
    step_cost: Floats
    track_cost: Floats
    moved: Ints
    saved: Ints
    saved_track: Ints


def tables_of(problem: PlanProblem) -> RetimingTables:
    draft, calls = problem.draft, problem.draft.call_columns
    least = np.maximum(problem.least, 0)
    first_option, options = _options(problem)
    return RetimingTables(
        2 * draft.train_columns.first,
        draft.times,
        problem.earliest,
        problem.latest,
        problem.least,
        problem.most,
        np.cumsum(least) - least,
        np.column_stack([calls.braking, calls.starting]).ravel(),
        *_entries(problem),
        first_option,
        options,
        problem.tracks.tracks,
        problem.tracks.gap,
        *_stays(problem),
        problem.options.objective == "count",
        problem.options.strict,
        bool(len(problem.guarded)),
    )


def _entries(problem: PlanProblem) -> tuple[Ints, Ints, Ints, Ints, Ints, Ints, Ints, Ints, Ints]:
    """One entry for each train of a row. A train that meets its own run of another day is left to the MILP."""
    pairs = np.flatnonzero(problem.owners[:, 0] != problem.owners[:, 1])
    closures = np.flatnonzero(problem.table.closure >= 0)
    rows, side = np.concatenate([closures, pairs, pairs]), np.repeat([0, 1], [len(closures) + len(pairs), len(pairs)])
    order = np.argsort(problem.table.links[rows, side], kind="stable")
    rows, side = rows[order], side[order]
    table, link, entry = problem.table[rows], problem.table.links[rows, side], np.arange(len(rows))
    other, sign = np.zeros((len(rows), TERMS), dtype=np.int64), np.zeros((len(rows), TERMS), dtype=np.int64)
    gap, owner = np.full((len(rows), TERMS), -UNLIMITED), np.append(problem.draft.train_of_event, -1)
    for way, term in np.ndindex(ORDERS, 2):
        earlier, later = table.earlier[:, way, term], table.later[:, way, term]
        leads = owner[earlier] == problem.owners[rows, side]
        slot = entry, 2 * way + np.where(leads, earlier, later) - link
        other[slot], sign[slot], gap[slot] = np.where(leads, later, earlier), 2 * leads - 1, table.gap[:, way, term]
    is_new = (table.earlier[:, 2, 0] != table.earlier[:, 0, 0]) | (table.later[:, 2, 0] != table.later[:, 0, 0])
    is_new |= table.gap[:, 2, 0] != table.gap[:, 0, 0]
    third = np.where(table.closure >= 0, PASSES, OTHER_ORDER) * is_new
    others = np.where(table.closure >= 0, problem.size, problem.owners[rows, 1 - side])
    starts = np.searchsorted(link, np.arange(len(problem.least) + 1))
    runs = np.where(side[:, None], table.runs(entry)[:, ::-1], table.runs(entry))
    runs[table.guard == 0] = -1
    return starts, others, other, sign, gap, third, problem.weight[rows], problem.cap[rows], np.ascontiguousarray(runs)


def _options(problem: PlanProblem) -> tuple[Ints, Ints]:
    """Only the runs that a guard names have any."""
    runs = np.unique(problem.table.runs(problem.guarded))
    options = [problem.section_tracks.options(run) for run in runs.tolist()]
    counts = np.zeros(len(problem.least) // 2 + 1, dtype=np.int64)
    counts[runs + 1] = [len(each) for each in options]
    return np.cumsum(counts), np.array([track for each in options for track in each], dtype=np.int64)


def _stays(problem: PlanProblem) -> tuple[Ints, Ints, Ints, Ints, Ints, Words]:
    draft, (own, other, lag) = problem.draft, problem.competing_stays
    owner, words = draft.call_columns.train, -(-draft.days // 64)
    cases, which = distinct_rows(owner[own], owner[other], lag)
    numbers = {0: 0}
    row = np.array([numbers.setdefault(shared_days(draft, *case), len(numbers)) for case in cases], np.int64)[which]
    days = np.frombuffer(b"".join(each.to_bytes(8 * words, "little") for each in numbers), dtype="<u8")
    kept = (row > 0) & (owner[own] != owner[other])
    starts = np.searchsorted(own[kept], np.arange(len(owner) + 1))
    return starts, owner[other[kept]], other[kept], lag[kept] * DAY, row[kept], days.reshape(-1, words).copy()


def workspace_for(tables: RetimingTables) -> RetimingWorkspace:
    def zeros(*shape: int) -> Ints:
        return np.zeros(shape, dtype=np.int64)

    events = int(np.diff(tables.first).max())
    at_one, along = (int(np.diff(each).max()) for each in (tables.stays, tables.stays[tables.first // 2]))
    return RetimingWorkspace(
        times=tables.draft.copy(),
        present=np.ones(len(tables.first), dtype=np.bool_),
        track=zeros(len(tables.tracks)),
        constant=zeros(len(tables.cap), TERMS),
        pieces=zeros(len(tables.tracks) + 1),
        piece=np.zeros((6 * along + 1, 5)),
        spans=zeros(at_one, 3),
        marks=zeros(2 * at_one),
        counter=np.zeros(at_one + 1, dtype=np.uint64),
        full=np.zeros(tables.days.shape[1], dtype=np.uint64),
        delays=zeros(MOST_DELAYS),
        draws=np.zeros(MOST_DELAYS),
        choices=zeros(events, WIDTH),
        sizes=zeros(events),
        cost=np.zeros((events, 2, WIDTH)),
        back=zeros(events, 2, WIDTH),
        step_cost=np.zeros(WIDTH),
        track_cost=np.zeros((2, WIDTH)),
        moved=zeros(MOST_MOVED),
        saved=tables.draft.copy(),
        saved_track=zeros(len(tables.tracks)),
    )

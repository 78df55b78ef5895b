"""How rows share a time limit, on a simulated machine with a simulated clock."""

from dataclasses import dataclass, replace
from math import inf

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import takt
from takt.api.sweeps import scheduler
from takt.api.sweeps.grid import checked_grid
from takt.api.sweeps.sweep import _blank
from takt.api.sweeps.turn import TurnLimits, TurnTimer
from takt.model.progress import Progress
from takt.solvers.settings import checked_settings

TICK = 0.25


@dataclass
class Row:
    """It needs so many `conflicts`, each of which takes `seconds` of one turn."""

    conflicts: int
    seconds: float
    found: int = 0
    searched: float = 0
    turns: int = 0


class SimulatedTurn:
    def __init__(self, machine, turn):
        self._machine, self._turn, self._row = (
            machine,
            turn,
            machine.rows[int(turn.before.extraction.thresholds.default)],
        )
        self._timer = TurnTimer(turn.limits, machine.clock)
        self._timer.hear(Progress(stage="Extracting", done=0))
        self._to_start, self._on_conflict, self.outcome = machine.hire(), 0, None
        self._row.turns += 1

    def tick(self):
        row = self._row
        if self._to_start > 0:
            self._to_start -= TICK
        else:
            row.searched, self._on_conflict = row.searched + TICK, self._on_conflict + TICK
        if self._on_conflict >= row.seconds:
            row.found, self._on_conflict = row.found + 1, 0
        if self._to_start <= 0:
            self._timer.hear(Progress(stage="Extracting", done=row.found, broken_arcs=row.conflicts - row.found))
        if (complete := row.found == row.conflicts) or self._timer.is_over() or self._machine.is_stopped:
            self._machine.warm += complete
            facts = {"status": "conflicts", "complete": complete, "broken_arcs": row.conflicts - row.found}
            before = self._turn.before
            self.outcome = replace(before, extraction=replace(before.extraction, **facts)), self._timer.timing()

    def done(self):
        return self.outcome is not None

    def result(self):
        return self.outcome


class Machine:
    """A runner, whose time passes while the scheduler waits. A worker is used again only if it finished its row."""

    news = None

    def __init__(self, rows, startup, slots):
        self.rows, self._startup, self._slots, self.ended = rows, startup, slots, self
        self.now, self.warm, self.is_stopped, self._turns = 0, 0, False, []

    def clock(self):
        return self.now

    def hire(self):
        is_warm, self.warm = self.warm > 0, max(0, self.warm - 1)
        return TICK if is_warm else self._startup

    def slots(self):
        return self._slots

    def submit(self, _, turn):
        self._turns.append(SimulatedTurn(self, turn))
        return self._turns[-1]

    def stop(self):
        self.is_stopped = True

    def wait(self, _):
        self.now += TICK
        for turn in self._turns:
            if not turn.done():
                turn.tick()

    def clear(self):
        pass


def finished_rows(rows, *, limit, startup, slots=1, row_limit=None):
    builder = takt.NetworkBuilder(60)
    builder.add_arc("transfer", builder.add_event("a"), builder.add_event("b"), 0, 0)
    grid = checked_grid(builder.build(), range(len(rows)), takt.Thresholds(), "arc", ())
    row_states, machine = {point: _blank(grid, point) for point in grid.series()[0]}, Machine(rows, startup, slots)
    limits = replace(checked_settings(None, slots, 0, "fast", None), deadline=limit)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(scheduler, "monotonic", machine.clock)
        turns = scheduler.Scheduler(
            grid, row_states, dict.fromkeys(grid.networks), limits, row_limit, lambda _: None, None
        )
        turns.run(machine, pooled=False)
    assert machine.now <= (limit or inf) + TICK
    return [row for row, row_state in enumerate(row_states.values()) if row_state.finished]


@pytest.mark.parametrize(
    ("conflicts", "seconds", "startup", "least"),
    [(5, 1, 1, 9), (5, 1, 8, 9), (20, 1, 8, 2), (35, 1, 4, 1), (1, 12, 2, 1), (1, 12, 8, 2)],
)
def test_on_a_busy_machine_some_of_nine_rows_get_finished(conflicts, seconds, startup, least):
    assert len(finished_rows([Row(conflicts, seconds) for _ in range(9)], limit=60, startup=startup)) >= least


@pytest.mark.parametrize("hard", [Row(1, inf), Row(10_000, 1)], ids=["stalling", "endless"])
@pytest.mark.parametrize("easy", [range(6), range(15, 21)])
def test_hard_rows_at_either_end_leave_time_for_the_easy_ones(hard, easy):
    rows = [Row(4, 1) if number in easy else replace(hard) for number in range(21)]
    assert finished_rows(rows, limit=300, startup=2, slots=2) == list(easy)
    assert all(row.searched >= 4 for row in rows)


@settings(max_examples=40)
@given(
    kinds=st.lists(st.tuples(st.integers(1, 200), st.sampled_from([0.5, 3, 40, inf])), min_size=2, max_size=12),
    startup=st.sampled_from([0.5, 2, 9]),
    slots=st.integers(1, 3),
    times_the_least=st.sampled_from([1.5, 2, 5]),
)
def test_with_time_for_all_no_row_starves(kinds, startup, slots, times_the_least):
    rows = [Row(*kind) for kind in kinds]
    limit = times_the_least * 6 * startup * -(-len(rows) // slots)
    finished = finished_rows(rows, limit=limit, startup=startup, slots=slots)
    assert all(row.searched >= 2 * startup or number in finished for number, row in enumerate(rows))


def test_without_a_time_limit_each_row_has_one_turn_and_its_own_limit_counts_only_searching():
    rows = [Row(3, 1), Row(1, inf), Row(9, 1)]
    assert finished_rows(rows, limit=None, startup=20, row_limit=5) == [0]
    assert [(row.turns, row.searched) for row in rows] == [(1, 3), (1, 5), (1, 5)]


def test_a_worker_that_never_answers_does_not_keep_its_turn():
    now = [0]
    timer = TurnTimer(TurnLimits(allowance=1), lambda: now[0])
    for now[0], is_over in ((20, False), (40, True)):
        assert timer.is_over() == is_over

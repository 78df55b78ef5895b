"""Conflict-driven clause learning (Marques-Silva and Sakallah, "GRASP"), with the constraint graph as its theory.

There are no clauses at first. They come from negative cycles, or from a caller that knows more, as about tracks.
Each knows its premises, the links from which it follows.
So a refutation names its core, and a clause serves every later question in which its premises are active.
"""

import numpy as np

from takt.model.links import NONE
from takt.solvers.difference.branching import NO_ROOM, enqueue, next_decision, rise
from takt.solvers.difference.constraint_graph import add_edges, define, remove_edges
from takt.solvers.difference.state import LinkSet, Records, SolverState
from takt.solvers.jit import inner_jit, jit_part

INFEASIBLE, FEASIBLE, PAUSED, OUT_OF_VARIABLES = range(4)
_LARGEST_ACTIVITY = 1e100
# In units of following one edge.
_WORK_A_LITERAL, _WORK_A_WORD = 15, 2


@jit_part
def _clear(links: LinkSet) -> None:
    for word in range(len(links)):
        links[word] = 0


@jit_part
def _unite(links: LinkSet, others: LinkSet) -> None:
    for word in range(len(links)):
        links[word] |= others[word]


@jit_part
def _include(links: LinkSet, row: int) -> None:
    links[row >> 6] |= np.uint64(1) << np.uint64(row & 63)


@jit_part
def _assign(state: SolverState, literal: int, reason: int) -> None:
    counts, variable = state.counts[0], state.variables[literal >> 1]
    state.value[literal], state.value[literal ^ 1] = 1, -1
    variable.level, variable.reason = counts.level, reason
    state.trail[counts.assigned] = literal
    counts.assigned += 1
    counts.work += _WORK_A_LITERAL
    if not counts.level and reason != NONE:
        _clear(state.fact_premises[literal >> 1])
        _add_premises(state, state.fact_premises[literal >> 1], reason)


@jit_part
def _add_fact_premises(state: SolverState, links: LinkSet, variable: int) -> None:
    """Those of a variable's value at level 0."""
    if variable >= state.counts[0].window_sides:
        _unite(links, state.fact_premises[variable])
    elif state.variables[variable].link != NONE:
        _include(links, state.variables[variable].link)


@jit_part
def _add_premises(state: SolverState, links: LinkSet, number: int) -> None:
    """Those of a clause, and of its literals that are false at level 0."""
    clause = state.clauses[number]
    _unite(links, state.premises[number])
    for place in range(clause.start, clause.start + clause.size):
        if state.value[state.literals[place]] == -1 and not state.variables[state.literals[place] >> 1].level:
            _add_fact_premises(state, links, state.literals[place] >> 1)


@jit_part
def _backtrack(state: SolverState, level: int) -> None:
    counts = state.counts[0]
    if counts.level > level:
        kept = state.level_start[level]
        remove_edges(state, kept)
        for literal in state.trail[kept : counts.assigned]:
            state.value[literal] = state.value[literal ^ 1] = 0
            enqueue(state, literal >> 1)
        counts.assigned, counts.propagated, counts.level = kept, kept, level


@jit_part
def _watch(state: SolverState, watch: int, literal: int, blocker: int) -> None:
    state.watches[watch].next, state.watches[watch].blocker = state.first_watch[literal], blocker
    state.first_watch[literal] = watch


@jit_part
def _attach(state: SolverState, number: int) -> None:
    first = state.clauses[number].start
    for side in range(2):
        _watch(state, 2 * number + side, state.literals[first + side], state.literals[first + 1 - side])


@jit_part
def _propagate(state: SolverState) -> int:
    """Unit propagation. Return a clause that is false, or NONE."""
    counts, watches, literals, value = state.counts[0], state.watches, state.literals, state.value
    while counts.propagated < counts.assigned:
        false = state.trail[counts.propagated] ^ 1
        counts.propagated += 1
        following, previous = state.first_watch[false], NONE
        while following != NONE:
            watch, following = following, watches[np.uint32(following)].next
            counts.work += 1
            if value[np.uint32(watches[np.uint32(watch)].blocker)] != 1:
                clause = state.clauses[np.uint32(watch >> 1)]
                other = watches[np.uint32(watch)].blocker = literals[np.uint32(clause.start + 1 - (watch & 1))]
                if value[np.uint32(other)] != 1:
                    place, end = clause.start + 2, clause.start + clause.size
                    while place < end and value[np.uint32(literals[np.uint32(place)])] == -1:
                        place += 1
                    if place < end:
                        literal = literals[place]
                        literals[clause.start + (watch & 1)], literals[place] = literal, false
                        if previous == NONE:
                            state.first_watch[false] = following
                        else:
                            watches[previous].next = following
                        _watch(state, watch, literal, other)
                        continue
                    if value[other] == -1:
                        return int(watch >> 1)
                    _assign(state, other, watch >> 1)
            previous = watch
    return NONE


@jit_part
def _find_conflict(state: SolverState) -> int:
    """Propagate. Return 0, or the length of a `conflict` of false literals, whose own premises are in `core`."""
    number = _propagate(state)
    size = add_edges(state) if number == NONE else state.clauses[number].size
    if size:
        _clear(state.core)
    if number != NONE:
        _unite(state.core, state.premises[number])
        state.clauses[number].used = state.counts[0].conflicts
    for place in range(size):
        if number != NONE:
            state.conflict[place] = state.literals[state.clauses[number].start + place]
        elif state.variables[state.conflict[place] >> 1].level:
            _include(state.core, state.variables[state.conflict[place] >> 1].link)
    return size


@jit_part
def _analyse(state: SolverState, size: int) -> int:
    """Resolve the conflict to its first unique implication point. Return the length of `learnt`; 0 at level 0."""
    counts, literals = state.counts[0], state.conflict[:size]
    length, unresolved, position, pivot = 1, 0, counts.assigned, NONE
    while True:
        for literal in literals:
            variable = state.variables[literal >> 1]
            if not variable.level:
                _add_fact_premises(state, state.core, literal >> 1)
            elif literal != pivot and not variable.is_seen:
                variable.is_seen = True
                variable.activity += counts.bump
                if variable.place != NONE:
                    rise(state, literal >> 1)
                if variable.level == counts.level:
                    unresolved += 1
                else:
                    state.learnt[length] = literal
                    length += 1
        if not counts.level:
            return 0
        position -= 1
        while not state.variables[state.trail[position] >> 1].is_seen:
            position -= 1
        pivot = state.trail[position]
        variable = state.variables[pivot >> 1]
        variable.is_seen = False
        unresolved -= 1
        if not unresolved:
            state.learnt[0] = pivot ^ 1
            return length
        clause = state.clauses[variable.reason]
        clause.used, literals = counts.conflicts, state.literals[clause.start : clause.start + clause.size]
        _unite(state.core, state.premises[variable.reason])


@jit_part
def _is_implied(state: SolverState, literal: int) -> bool:
    """Whether the other literals of the learnt clause make this one needless."""
    reason = state.variables[literal >> 1].reason
    if reason == NONE:
        return False
    clause = state.clauses[reason]
    for other in state.literals[clause.start : clause.start + clause.size]:
        if state.variables[other >> 1].level and not state.variables[other >> 1].is_seen:
            return False
    return True


@jit_part
def _learn(state: SolverState, length: int) -> None:
    """Store the learnt clause without its needless literals, jump back, and assign what it then implies."""
    counts, number = state.counts[0], state.counts[0].clauses
    clause, literals, level = state.clauses[number], state.literals[counts.literals :], 0
    clause.start, clause.size, clause.glue, clause.used = counts.literals, 1, 0, counts.conflicts
    literals[0] = state.learnt[0]
    for literal in state.learnt[1:length]:
        variable = state.variables[literal >> 1]
        if _is_implied(state, literal):
            _add_premises(state, state.core, variable.reason)
            continue
        clause.glue += state.level_stamp[variable.level] != counts.conflicts
        state.level_stamp[variable.level], literals[clause.size] = counts.conflicts, literal
        if variable.level > level:
            level, literals[clause.size], literals[1] = variable.level, literals[1], literal
        clause.size += 1
    for literal in state.learnt[1:length]:
        state.variables[literal >> 1].is_seen = False
    counts.clauses += 1
    counts.literals += clause.size
    _clear(state.premises[number])
    _unite(state.premises[number], state.core)
    _backtrack(state, level)
    if clause.size > 1:
        _attach(state, number)
    _assign(state, literals[0], number)


@jit_part
def _begin(state: SolverState, windows: Records, absent: LinkSet) -> bool:
    """Start again from the windows, and from the clauses with no `absent` premise. False if these contradict."""
    counts = state.counts[0]
    counts.assigned = counts.propagated = counts.edges = counts.level = counts.unchecked = 0
    for point in range(len(state.points)):
        state.first_edge[2 * point] = state.first_edge[2 * point + 1] = NONE
        state.points[point].is_unchecked = not point & 1
        state.unchecked[counts.unchecked] = point
        counts.unchecked += not point & 1
    for literal in range(2 * counts.variables):
        state.value[literal], state.first_watch[literal] = 0, NONE
        if state.variables[literal >> 1].is_bound:
            enqueue(state, literal >> 1)
    for number in range(2 * len(windows)):
        window = windows[number >> 1]
        is_narrow = window.link != NONE and state.links[window.link].is_active
        if number & 1:
            define(state, 2 * number, window.tail, window.head, window.upper if is_narrow else window.widest)
        else:
            define(state, 2 * number, window.head, window.tail, -window.lower)
        _assign(state, 2 * number, NONE)
        state.variables[number].link = window.link if number & 1 and is_narrow else NONE
    for number in range(counts.clauses):
        lacking, first = np.uint64(0), state.literals[state.clauses[number].start]
        for word in range(len(absent)):
            lacking |= state.premises[number, word] & absent[word]
        if not lacking and state.clauses[number].size > 1:
            _attach(state, number)
        elif not lacking and state.value[first] == -1:
            _clear(state.core)
            _add_premises(state, state.core, number)
            return False
        elif not lacking and not state.value[first]:
            _assign(state, first, number)
    counts.work += counts.clauses + 8 * len(windows)
    return True


@inner_jit
def search(
    state: SolverState, windows: Records, absent: LinkSet, until: int, restart: int, decay: float, recent: float
) -> int:
    """Decide the active links, or pause at the conflict numbered `until` or when the clauses fill their arrays."""
    counts = state.counts[0]
    if not _begin(state, windows, absent):
        return INFEASIBLE
    while True:
        size = _find_conflict(state)
        if not size:
            literal = next_decision(state, recent * counts.bump)
            if literal < 0:
                return OUT_OF_VARIABLES if literal == NO_ROOM else FEASIBLE
            state.level_start[counts.level] = counts.assigned
            counts.level += 1
            _assign(state, literal, NONE)
            continue
        counts.conflicts += 1
        counts.work += _WORK_A_WORD * len(state.core)
        length = _analyse(state, size)
        if not length:
            return INFEASIBLE
        _learn(state, length)
        counts.bump /= decay
        if counts.bump > _LARGEST_ACTIVITY:
            counts.bump /= _LARGEST_ACTIVITY
            for number in range(counts.variables):
                state.variables[number].activity /= _LARGEST_ACTIVITY
        is_full = counts.clauses == len(state.clauses) or counts.literals + counts.variables >= len(state.literals)
        if counts.conflicts >= until or is_full:
            return PAUSED
        if not counts.conflicts % restart:
            _backtrack(state, 0)

"""Which literal to try next. A variable is made only once the times fall into its forbidden range.

Most links, headways above all, are met by chance and so cost nothing.
"""

from takt.model.links import LOWER, MODULUS, NONE, SIGN, SPAN, TAIL
from takt.solvers.adjacency import ROW
from takt.solvers.difference.constraint_graph import define, excess
from takt.solvers.difference.state import SolverState
from takt.solvers.jit import jit_part

NO_ROOM = -2


@jit_part
def rise(state: SolverState, variable: int) -> None:
    """Move a variable up the heap, to where its activity belongs."""
    variables, heap = state.variables, state.heap
    place, activity = variables[variable].place, variables[variable].activity
    while place and variables[heap[(place - 1) >> 1]].activity < activity:
        heap[place] = heap[(place - 1) >> 1]
        variables[heap[place]].place = place
        place = (place - 1) >> 1
    heap[place], variables[variable].place = variable, place


@jit_part
def enqueue(state: SolverState, variable: int) -> None:
    if state.variables[variable].place == NONE:
        state.variables[variable].place = state.counts[0].heap
        state.counts[0].heap += 1
        rise(state, variable)


@jit_part
def _most_active(state: SolverState) -> int:
    counts, variables, heap = state.counts[0], state.variables, state.heap
    counts.heap -= 1
    top, last, place = heap[0], heap[counts.heap], 0
    while 2 * place + 1 < counts.heap:
        child = 2 * place + 1
        child += child + 1 < counts.heap and variables[heap[child + 1]].activity > variables[heap[child]].activity
        if variables[heap[child]].activity <= variables[last].activity:
            break
        heap[place], variables[heap[child]].place = heap[child], place
        place = child
    heap[place], variables[last].place = last, place
    variables[top].place = NONE
    return int(top)


@jit_part
def _variable_at(state: SolverState, row: int) -> int:
    """The variable of the range that a broken link's gap lies in, or NO_ROOM."""
    counts, link, points = state.counts[0], state.links[row], state.points
    gap = points[link.head].time - points[link.tail].time + points[link.tail ^ 1].time - points[link.head ^ 1].time
    turn, number = (gap - counts.copies * link.lower) // (counts.copies * link.modulus), int(link.variable)
    while number != NONE and state.variables[number].turn != turn:
        number = state.variables[number].next
    if number != NONE:
        return int(number)
    if counts.variables == len(state.variables):
        return NO_ROOM
    number = counts.variables
    counts.variables += 1
    variable = state.variables[number]
    variable.link, variable.turn, variable.place, variable.activity = row, turn, NONE, link.activity
    variable.next, link.variable = link.variable, number
    state.first_watch[2 * number] = state.first_watch[2 * number + 1] = NONE
    define(state, 2 * number, link.tail, link.head, link.lower + link.span + turn * link.modulus)
    define(state, 2 * number + 1, link.head, link.tail, -link.lower - (turn + 1) * link.modulus)
    return int(number)


@jit_part
def _enqueue_broken(state: SolverState) -> bool:
    """Look at the links of the points that have moved. Say whether there was room for their variables."""
    counts, points, ends = state.counts[0], state.points, state.ends
    while counts.unchecked:
        counts.unchecked -= 1
        node = state.unchecked[counts.unchecked] >> 1
        points[state.unchecked[counts.unchecked]].is_unchecked = False
        time = points[2 * node].time - points[2 * node + 1].time
        counts.work += state.start[node + 1] - state.start[node]
        for end in range(state.start[node], state.start[node + 1]):
            other = points[2 * ends[end, TAIL]].time - points[2 * ends[end, TAIL] + 1].time
            slack = (time - ends[end, SIGN] * other - ends[end, LOWER]) % ends[end, MODULUS]
            if slack > ends[end, SPAN] and state.links[ends[end, ROW]].is_active:
                variable = _variable_at(state, ends[end, ROW])
                if variable == NO_ROOM:
                    return False
                enqueue(state, variable)
    return True


@jit_part
def _link_at_half_step(state: SolverState) -> int:
    """A link that asks for a whole step and is broken, or NONE. These wait until the end, as they seldom matter."""
    counts, nodes = state.counts[0], len(state.points) // 2
    for _ in range(nodes * (counts.copies - 1)):
        if (state.points[2 * counts.rounded].time - state.points[2 * counts.rounded + 1].time) & 1:
            return int(len(state.links) - nodes + counts.rounded)
        counts.rounded = (counts.rounded + 1) % nodes
    return NONE


@jit_part
def next_decision(state: SolverState, recent: float) -> int:
    """A literal, NO_ROOM, or NONE if the times meet all active links. Of the two sides, it takes the nearer.

    A variable whose link is met anyway is decided only while its activity is at least `recent`. Bounds always are,
    since only then do the clauses on them come to bear.
    """
    while True:
        # Looking for broken links is dear, and can wait while recent variables are left.
        is_due = not state.counts[0].heap or state.variables[state.heap[0]].activity < recent
        if is_due and not _enqueue_broken(state):
            return NO_ROOM
        if not state.counts[0].heap:
            row = _link_at_half_step(state)
            if row == NONE:
                return NONE
            number = _variable_at(state, row)
            if number == NO_ROOM:
                return NO_ROOM
            enqueue(state, number)
        number = _most_active(state)
        variable = state.variables[number]
        if not state.value[2 * number] and state.links[variable.link].is_active:
            before, after = excess(state, 2 * number), excess(state, 2 * number + 1)
            if min(before, after) > 0 or variable.activity >= recent or variable.is_bound:
                return 2 * number + (after < before)

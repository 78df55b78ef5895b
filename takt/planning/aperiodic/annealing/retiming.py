"""Re-timing whole trains by dynamic programming.

A conflict second costs `penalty` for each day, and a second of deviation costs 1.
"""

import numpy as np

from takt.planning.aperiodic.annealing.tables import (
    MOST_DELAYS,
    OTHER_ORDER,
    PASSES,
    WIDTH,
    RetimingTables,
    RetimingWorkspace,
)
from takt.planning.aperiodic.problem import FREE_EXTRA_RUN
from takt.solvers.jit import called_jit_part, jit_part, widened

_FORBIDDEN = 1e13
_NEVER = 1e300
# When conflicts are counted, each weighs like so many seconds.
_SECONDS_A_CONFLICT = 100
_WAITING = 0.002
_START, _END, _RATE, _OPENS, _CLOSES = range(5)


@jit_part
def _bits(word: np.uint64) -> int:
    count = 0
    while word:
        word &= word - np.uint64(1)
        count += 1
    return count


@jit_part
def _gather_stays(t: RetimingTables, w: RetimingWorkspace, call: int) -> int:
    """Fill `spans` with the stays that may meet this call, and `marks` with their sorted ends. Returns their number."""
    count, opens, closes = 0, t.earliest[2 * call], t.latest[2 * call + 1] + t.track_gap[call]
    for stay in range(t.stays[call], t.stays[call + 1]):
        other, lag = t.stay_call[stay], t.stay_lag[stay]
        start, end = w.times[2 * other] + lag, w.times[2 * other + 1] + t.track_gap[other] + lag
        if w.present[t.stay_train[stay]] and max(start, opens) < min(end, closes):
            w.spans[count, 0], w.spans[count, 1], w.spans[count, 2] = start, end, stay
            count += 1
    for filled in range(2 * count if count >= t.tracks[call] else 0):
        mark, place = w.spans[filled // 2, filled % 2], filled
        while place and w.marks[place - 1] > mark:
            w.marks[place] = w.marks[place - 1]
            place -= 1
        w.marks[place] = mark
    return count if count >= t.tracks[call] else 0


@jit_part
def _full_days(t: RetimingTables, w: RetimingWorkspace, stays: int, tracks: int, time: int, word: int) -> np.uint64:
    """The days on which all tracks are taken at this time. `counter[n]` has those with more than n trains."""
    for level in range(tracks):
        w.counter[level] = 0
    for span in range(stays):
        if w.spans[span, 0] <= time < w.spans[span, 1]:
            days = t.days[t.stay_days[w.spans[span, 2]], word]
            for level in range(tracks - 1, 0, -1):
                w.counter[level] |= w.counter[level - 1] & days
            w.counter[0] |= days
    return np.uint64(w.counter[tracks - 1])


@jit_part
def _add_piece(w: RetimingWorkspace, row: int, start: int, end: int, rate: float, opens: float) -> int:
    w.piece[row, _START], w.piece[row, _END], w.piece[row, _RATE] = start, end, rate
    w.piece[row, _OPENS], w.piece[row, _CLOSES] = opens, 0
    return row + 1


@jit_part
def _forbid_new_overload(
    t: RetimingTables, w: RetimingWorkspace, call: int, stays: int, start: int, end: int, row: int
) -> int:
    """For strict improvement it is enough that a station is overfull only with trains that the draft had there then."""
    since, until = t.draft[2 * call], t.draft[2 * call + 1] + t.track_gap[call]
    for span in range(stays):
        if w.spans[span, 0] <= start < w.spans[span, 1]:
            other, lag = t.stay_call[w.spans[span, 2]], t.stay_lag[w.spans[span, 2]]
            since = max(since, t.draft[2 * other] + lag)
            until = min(until, t.draft[2 * other + 1] + t.track_gap[other] + lag)
    row = _add_piece(w, row, start, max(min(since, end), start), _FORBIDDEN, 0.0)
    return _add_piece(w, row, min(max(until, since, start), end), end, _FORBIDDEN, 0.0)


@called_jit_part
def _find_full_spans(t: RetimingTables, w: RetimingWorkspace, call: int, penalty: float, row: int) -> int:
    """Add a piece for each span in which the station is full for this call. Returns the next free row."""
    stays, last, unit = _gather_stays(t, w, call), -1, penalty * _SECONDS_A_CONFLICT * t.counts
    for word in range(len(w.full) if stays else 0):
        w.full[word] = 0
    for mark in range(2 * stays):
        start, there = w.marks[mark], 0
        if mark + 1 < 2 * stays and w.marks[mark + 1] == start:
            continue
        for span in range(stays):
            there += w.spans[span, 0] <= start < w.spans[span, 1]
        days = opens = closes = 0
        for word in range(len(w.full) if there >= t.tracks[call] or last >= 0 else 0):
            full, before = _full_days(t, w, stays, t.tracks[call], start, word), w.full[word]
            days, opens, closes = days + _bits(full), opens + _bits(full & ~before), closes + _bits(before & ~full)
            w.full[word] = full
        if last >= 0:
            w.piece[last, _CLOSES] = unit * closes
        last = row if days else -1
        if days:
            row = _add_piece(w, row, start, w.marks[mark + 1], 0.0 if t.counts else penalty * days, unit * opens)
            if t.strict:
                row = _forbid_new_overload(t, w, call, stays, start, w.marks[mark + 1], row)
    return row


@called_jit_part
def load_neighbours(t: RetimingTables, w: RetimingWorkspace, train: int, penalty: float) -> None:
    """Copy the other trains' times into the workspace, for pricing and re-timing this train."""
    first, last, row = t.first[train], t.first[train + 1], widened(0)
    for entry in range(t.entries[first], t.entries[last]):
        for term in range(4 + 2 * (t.third[entry] == OTHER_ORDER)):
            other = t.other[entry, term]
            w.constant[entry, term] = t.gap[entry, term] - t.sign[entry, term] * (w.times[other] if other >= 0 else 0)
    for call in range(first // 2, last // 2):
        w.pieces[call] = row
        if t.stays[call + 1] - t.stays[call] >= t.tracks[call]:
            row = _find_full_spans(t, w, call, penalty, row)
    w.pieces[last // 2] = row


@jit_part
def seconds_missing(t: RetimingTables, w: RetimingWorkspace, entry: int, start: int, end: int) -> int:
    sign, constant = t.sign, w.constant
    one = max(sign[entry, 0] * start + constant[entry, 0], sign[entry, 1] * end + constant[entry, 1])
    one = min(one, max(sign[entry, 2] * start + constant[entry, 2], sign[entry, 3] * end + constant[entry, 3]))
    if t.third[entry] == OTHER_ORDER:
        one = min(one, max(sign[entry, 4] * start + constant[entry, 4], sign[entry, 5] * end + constant[entry, 5]))
    return int(min(one, end - start) if t.third[entry] == PASSES else one)


@jit_part
def _is_apart(t: RetimingTables, w: RetimingWorkspace, entry: int) -> bool:
    """Whether the entry has a guard whose runs are on different tracks."""
    own = t.entry_runs[entry, 0]
    return bool(own >= 0 and w.track[own] != w.track[t.entry_runs[entry, 1]])


@jit_part
def _may_break(t: RetimingTables, w: RetimingWorkspace, entry: int, start: int, soonest: int, last: int) -> bool:
    """For ends from `soonest` to `last`. A rule that holds at both, in one order, holds between."""
    sign, constant = t.sign[entry], w.constant[entry]
    one = max(sign[0] * start + constant[0], max(sign[1] * soonest, sign[1] * last) + constant[1])
    other = max(sign[2] * start + constant[2], max(sign[3] * soonest, sign[3] * last) + constant[3])
    return bool(min(one, other) > 0)


@jit_part
def _rule_cost(t: RetimingTables, entry: int, missing: int, penalty: float) -> float:
    seconds = min(missing, 1) * _SECONDS_A_CONFLICT if t.counts else missing
    return float(penalty * t.weight[entry] * max(seconds, 0) + (_FORBIDDEN if missing > t.cap[entry] else 0.0))


@jit_part
def _slow_run_cost(t: RetimingTables, event: int, start: int, end: int) -> float:
    return float(2 * _WAITING * max(end - start - t.draft[event + 1] + t.draft[event] - FREE_EXTRA_RUN, 0))


@jit_part
def _stay_cost(t: RetimingTables, w: RetimingWorkspace, call: int, arrival: int, departure: int) -> float:
    cost, end = _WAITING * (departure - arrival), departure + t.track_gap[call]
    for row in range(w.pieces[call], w.pieces[call + 1] if arrival < end else 0):
        since, until = w.piece[row, _START], w.piece[row, _END]
        cost += w.piece[row, _RATE] * max(min(until, end) - max(since, arrival), 0)
        cost += w.piece[row, _OPENS] * (since < end) - w.piece[row, _CLOSES] * (until <= arrival)
    return float(cost)


@called_jit_part
def train_cost(t: RetimingTables, w: RetimingWorkspace, train: int, penalty: float) -> float:
    """What the train adds to the cost of those present, after `load_neighbours`."""
    cost = 0.0
    for event in range(t.first[train], t.first[train + 1] - 1):
        start, end = w.times[event], w.times[event + 1]
        if event % 2 == 0:
            cost += abs(end - t.draft[event + 1]) + _stay_cost(t, w, event // 2, start, end)
        else:
            cost += _slow_run_cost(t, event, start, end)
        for entry in range(t.entries[event], t.entries[event + 1]):
            if w.present[t.entry_train[entry]] and not (t.has_guards and _is_apart(t, w, entry)):
                cost += _rule_cost(t, entry, seconds_missing(t, w, entry, start, end), penalty)
    return cost


@jit_part
def _propose(t: RetimingTables, w: RetimingWorkspace, count: int, event: int, time: int, chance: float) -> int:
    """Add the delay that gives the event this time to the candidates, which stay sorted and distinct."""
    if not t.earliest[event] <= time <= t.latest[event] or count == MOST_DELAYS:
        return count
    if chance < 1 and np.random.random() > chance:
        return count
    delay, place = time - t.elapsed[event], count
    while place and w.delays[place - 1] > delay:
        place -= 1
    if place and w.delays[place - 1] == delay:
        return count
    for later in range(count, place, -1):
        w.delays[later] = w.delays[later - 1]
    w.delays[place] = delay
    return count + 1


@jit_part
def _propose_border(
    t: RetimingTables, w: RetimingWorkspace, count: int, event: int, time: int, is_upper: bool, share: float
) -> int:
    """Propose a time at which a rule just binds. One that pushes the train from the draft is proposed more often."""
    chance = 1.0 if (time < t.draft[event]) == is_upper else share
    count = _propose(t, w, count, event, time, chance)
    for near in range(max(event - 1, 0), min(event + 3, len(t.loss))):
        if t.loss[near]:
            loss = t.loss[near] + t.loss[near ^ 1] * np.random.randint(2)
            count = _propose(t, w, count, event, time + (-loss if is_upper else loss), chance / 2)
    return count


@called_jit_part
def _gather_delays(t: RetimingTables, w: RetimingWorkspace, train: int, offset: int) -> int:
    """Collect candidate delays. At its best, a train runs as fast as it may between times at which some rule binds."""
    count, share = widened(0), np.random.random() ** 2
    for event in range(t.first[train], t.first[train + 1]):
        for time in (w.times[event], t.draft[event] + offset, t.earliest[event], t.latest[event]):
            count = _propose(t, w, count, event, time, 1.0)
        for entry in range(t.entries[event], t.entries[event + 1]):
            for term in range((4 + 2 * (t.third[entry] == OTHER_ORDER)) * w.present[t.entry_train[entry]]):
                sign = t.sign[entry, term]
                if sign:
                    border = sign * (t.cap[entry] * (t.strict and share > 0.3) - w.constant[entry, term])
                    count = _propose_border(t, w, count, event + term % 2, border, sign > 0, share)
        for row in range(w.pieces[event // 2], w.pieces[event // 2 + 1]):
            border = int(w.piece[row, _START]) - t.track_gap[event // 2] if event % 2 else int(w.piece[row, _END])
            count = _propose_border(t, w, count, event, border, event % 2 == 1, share)
    for place in range(count):
        w.draws[place] = np.random.random()
    return count


@called_jit_part
def _choose_times(t: RetimingTables, w: RetimingWorkspace, event: int, step: int, count: int) -> None:
    """An event's candidates, sorted: the present one, the draft's, and a sample of delays shared by all events."""
    low, high = 0, count
    while low < high and w.delays[low] + t.elapsed[event] < t.earliest[event]:
        low += 1
    while low < high and w.delays[high - 1] + t.elapsed[event] > t.latest[event]:
        high -= 1
    size, share = 0, 1.0 if high - low <= WIDTH - 2 else 0.8 * WIDTH / (high - low)
    for place in range(low, high):
        if w.draws[place] < share and size < WIDTH - 2:
            w.choices[step, size] = w.delays[place] + t.elapsed[event]
            size += 1
    for time in (w.times[event], t.draft[event]):
        place = size
        while place and w.choices[step, place - 1] > time:
            place -= 1
        if not place or w.choices[step, place - 1] < time:
            for later in range(size, place, -1):
                w.choices[step, later] = w.choices[step, later - 1]
            w.choices[step, place] = time
            size += 1
    w.sizes[step] = size


@called_jit_part
def _add_cheapest_track(
    t: RetimingTables, w: RetimingWorkspace, event: int, step: int, start: int, low: int, high: int, penalty: float
) -> None:
    """For each of these ends of the run from `event`, add what its guarded rules cost on the track that suits it."""
    run = event // 2 + 1
    for place in range(low, high):
        w.track_cost[0, place] = _NEVER
    for option in range(t.first_option[run], t.first_option[run + 1]):
        for place in range(low, high):
            w.track_cost[1, place] = 0.0
        for entry in range(t.entries[event], t.entries[event + 1]):
            other = t.entry_runs[entry, 1]
            if other >= 0 and w.track[other] == t.options[option] and w.present[t.entry_train[entry]]:
                may_break = _may_break(t, w, entry, start, w.choices[step + 1, low], w.choices[step + 1, high - 1])
                for place in range(low, high if may_break else low):
                    missing = seconds_missing(t, w, entry, start, w.choices[step + 1, place])
                    w.track_cost[1, place] += _rule_cost(t, entry, missing, penalty)
        for place in range(low, high):
            w.track_cost[0, place] = min(w.track_cost[0, place], w.track_cost[1, place])
    for place in range(low, high):
        w.step_cost[place] += w.track_cost[0, place]


@called_jit_part
def _choose_track(t: RetimingTables, w: RetimingWorkspace, run: int, penalty: float) -> None:
    """Give a run its cheapest track, with the stops at both its ends; a random one of those that cost the same."""
    least, ties = _NEVER, 0
    for option in range(t.first_option[run], t.first_option[run + 1]):
        cost = 0.0
        for event in range(2 * run - 2, 2 * run + 1):
            for entry in range(t.entries[event], t.entries[event + 1]):
                is_shared = t.entry_runs[entry, 0] == run and w.track[t.entry_runs[entry, 1]] == t.options[option]
                if is_shared and w.present[t.entry_train[entry]]:
                    missing = seconds_missing(t, w, entry, w.times[event], w.times[event + 1])
                    cost += _rule_cost(t, entry, missing, penalty)
        if cost <= least:
            least, ties = cost, 1 + ties * (cost == least)
            if np.random.randint(ties) == 0:
                w.track[run] = t.options[option]


@called_jit_part
def _advance(
    t: RetimingTables, w: RetimingWorkspace, event: int, step: int, penalty: float, offset: int, ceiling: float
) -> None:
    """One step of the dynamic program, from an event to the next. Layer 1 is for standing, where that costs time."""
    size, is_stop, following = w.sizes[step + 1], event % 2 == 0, w.choices[step + 1]
    loses = t.loss[event] + t.loss[event ^ 1] > 0
    layers = 1 + (loses if is_stop else t.loss[event + 1] + t.loss[event + 2] > 0)
    for place in range(size):
        w.cost[step + 1, 0, place] = w.cost[step + 1, 1, place] = _NEVER
    low, has_options = (
        widened(0),
        t.has_guards and not is_stop and t.first_option[event // 2 + 1] < t.first_option[event // 2 + 2],
    )
    for before in range(w.sizes[step]):
        start, so_far = w.choices[step, before], min(w.cost[step, 0, before], w.cost[step, 1, before])
        while low < size and following[low] - start < t.least[event]:
            low += 1
        high = low
        while so_far <= ceiling and high < size and following[high] - start <= t.most[event]:
            w.step_cost[high] = _slow_run_cost(t, event, start, following[high])
            if is_stop:
                deviation = abs(following[high] - t.draft[event + 1] - offset)
                w.step_cost[high] = deviation + _stay_cost(t, w, event // 2, start, following[high])
            high += 1
        for entry in range(t.entries[event], t.entries[event + 1] if low < high else 0):
            if t.has_guards and (_is_apart(t, w, entry) if is_stop else t.entry_runs[entry, 0] >= 0):
                continue
            if w.present[t.entry_train[entry]]:
                may_break = _may_break(t, w, entry, start, following[low], following[high - 1])
                for place in range(low, high if may_break else low):
                    w.step_cost[place] += _rule_cost(
                        t, entry, seconds_missing(t, w, entry, start, following[place]), penalty
                    )
        if has_options and low < high:
            _add_cheapest_track(t, w, event, step, start, low, high, penalty)
        for stood in range(1 + loses):
            for stands in range(layers):
                least, most = t.least[event] + stood * t.loss[event] + stands * t.loss[event + 1], t.most[event]
                if is_stop and stands != stood:
                    continue
                if is_stop and loses:
                    least, most = stands, most * stands
                for place in range(low, high):
                    cost = w.cost[step, stood, before] + w.step_cost[place]
                    if cost < w.cost[step + 1, stands, place] and least <= following[place] - start <= most:
                        w.cost[step + 1, stands, place], w.back[step + 1, stands, place] = cost, 2 * before + stood


@called_jit_part
def retime(t: RetimingTables, w: RetimingWorkspace, train: int, penalty: float, offset: int) -> None:
    """Give the train its cheapest times and tracks, after `load_neighbours`. It aims at the draft plus `offset`."""
    first, events = t.first[train], t.first[train + 1] - t.first[train]
    count = _gather_delays(t, w, train, offset)
    ceiling = train_cost(t, w, train, penalty) + abs(offset) * events + 1
    for step in range(events):
        _choose_times(t, w, first + step, step, count)
    for place in range(w.sizes[0]):
        w.cost[0, 0, place], w.cost[0, 1, place] = 0.0, _NEVER
    for step in range(events - 1):
        _advance(t, w, first + step, step, penalty, offset, ceiling)
    state = 0
    for place in range(w.sizes[events - 1]):
        if w.cost[events - 1, 0, place] < w.cost[events - 1, 0, state // 2]:
            state = 2 * place
    for step in range(events - 1 if w.cost[events - 1, 0, state // 2] < _NEVER else -1, -1, -1):
        w.times[first + step] = w.choices[step, state // 2]
        state = w.back[step, state % 2, state // 2]
    for run in range(first // 2, (first + events) // 2 if t.has_guards else 0):
        if t.first_option[run] < t.first_option[run + 1]:
            _choose_track(t, w, run, penalty)

"""The order encoding allows exactly the timetables that the arc rule does."""

from itertools import product
from math import gcd

import pytest
from pysat.solvers import Minisat22

from takt.encodings.order import OrderEncoding


def model_of(encoding, times):
    return [
        variable if step >= time else -variable
        for first, period, time in zip(encoding.first, encoding.periods, times, strict=True)
        for step, variable in enumerate(range(first, first + period - 1))
    ]


def satisfies(model, clauses):
    return all(set(clause) & set(model) for clause in clauses)


@pytest.mark.parametrize("periods", [(1, 1), (2, 2), (1, 3), (5, 5), (6, 4), (3, 6), (6, 3)], ids=str)
@pytest.mark.parametrize(("tail", "head"), [(0, 1), (1, 0), (1, 1)])
@pytest.mark.parametrize("sign", [1, -1])
def test_an_arc_allows_just_the_times_that_meet_it(periods, tail, head, sign):
    encoding, modulus = OrderEncoding(periods), gcd(periods[tail], periods[head])
    for lower, span in product(range(-2, modulus + 2), range(modulus + 1)):
        clauses = encoding.arc(tail, head, sign, lower, span, modulus)
        for times in product(*map(range, periods)):
            expected = (times[head] - sign * times[tail] - lower) % modulus <= span
            assert satisfies(model_of(encoding, times), clauses) == expected, (lower, span, times)


@pytest.mark.parametrize("periods", [(2,), (4, 1, 3), (1, 2, 5, 1)], ids=str)
def test_the_ladders_have_one_model_for_each_timetable(periods):
    encoding = OrderEncoding(periods)
    ladders = [clause for event in range(len(periods)) for clause in encoding.ladder(event)]
    with Minisat22(bootstrap_with=[*ladders, [encoding.variables, -encoding.variables]]) as solver:
        decoded = [tuple(encoding.times(model)) for model in solver.enum_models()]
    assert sorted(decoded) == list(product(*map(range, periods)))


def test_at_holds_for_one_time_only():
    encoding = OrderEncoding([3, 4])
    for wanted, times in product(range(4), product(range(3), range(4))):
        assert (set(encoding.at(1, wanted)) <= set(model_of(encoding, times))) == (times[1] == wanted)


def test_one_false_selector_switches_an_arc_off():
    encoding = OrderEncoding([4, 4])
    clauses = encoding.arc(0, 1, 1, 1, 0, 4, selectors=[7, 8])
    breaking = model_of(encoding, (0, 0))
    assert not satisfies([*breaking, 7, 8], clauses)
    assert satisfies([*breaking, -7, 8], clauses)
    assert satisfies([*breaking, 7, -8], clauses)

"""How far a result has moved from the earlier times, and the price of a minute of that."""

import pytest

import takt

# B should leave 3 minutes after A has arrived, and is drawn 4 minutes later than that. Two of the times are fixed.
LATE = """
[network]
period = 12
[events]
id; line; kind; station; time
zero; ; ; ; 0
a; A>; arr; X; 1
b; B>; dep; X; 8
c; B>; arr; Y; 10
[arcs]
id; type; from; to; lower; upper; weight
slot; slot; zero; a; 1; 1; 0
change; transfer; a; b; 3; {upper}; 1
run; run; b; c; 2; 2; 0
"""
QUICK = {"jobs": 1, "time_limit": 60}


def late(tmp_path, upper=3):
    (tmp_path / "late.pen").write_text(LATE.format(upper=upper))
    return takt.read(tmp_path / "late.pen")


def least(price):
    """By trying every departure of B. Slack and relaxation are the same here."""
    return min((b - 4) % 12 + 2 * price * min(abs(b - 8), 12 - abs(b - 8)) for b in range(12))


def test_keeping_close_names_the_lines_that_moved(tmp_path):
    network = late(tmp_path)
    for result in (takt.resolve(network, keep_close=True, **QUICK), takt.solve(network, keep_close=True, jobs=1)):
        assert result.shift == takt.Shift(times=3, moved=2, minutes=8, cost=0, lines={"B": 4}, start=None)
        assert takt.check(network, result).status == "valid"
    assert takt.resolve(network, **QUICK).shift is None


@pytest.mark.parametrize("job", ["resolve", "optimize"])
@pytest.mark.parametrize("price", [0.25, 0.75])
def test_a_price_is_weighed_against_the_other_costs(tmp_path, job, price):
    network = late(tmp_path, upper=3 if job == "resolve" else 14)
    result = getattr(takt, job)(network, shift_cost=price, **QUICK)
    total = result.cost + result.shift.cost if job == "resolve" else result.objective
    assert (result.status, total, result.shift.moved) == ("optimal", least(price), 2 * (price < 0.5))
    assert takt.check(network, result).status == "valid"
    assert ("Moved: B by up to 4 minutes." in result.summary) == (price < 0.5)


def test_a_priced_resolution_is_optimal_only_for_the_sum(tmp_path):
    network = late(tmp_path)
    result = takt.resolve(network, shift_cost=1, **QUICK)
    assert (result.cost, result.bound, result.objective_bound) == (4, 0, 4)
    verdict = "Relaxation and shifts together cost 4. That is optimal: in no timetable do they cost less."
    assert result.summary[-1] == verdict and not any(each.startswith("Optimal") for each in result.summary)
    told = " ".join(takt.study(network, results=[result], search=(), jobs=1).summary)
    assert verdict in told and "all times are as in the input" in told and "needs fewer" not in told
    assert takt.resolve(network, shift_cost=0.25, jobs=1, time_limit=0).status == "feasible"


def test_shifts_count_from_the_start_and_wrong_ones_are_found(tmp_path):
    network = late(tmp_path)
    result = takt.resolve(network, start={"a": 1, "b": 6, "c": 8}, shift_cost=0.25, **QUICK).to_json()
    assert (result["shift"]["lines"], result["shift"]["cost"]) == ({"B": 2}, 1)
    assert takt.check(network, result).status == "valid"
    for wrong in ({"minutes": 3}, {"moved": 1}, {"cost": 0}, {"lines": {}}, {"lines": {"B": 1}}, {"start": None}):
        assert takt.check(network, result | {"shift": result["shift"] | wrong}).status == "invalid"
    assert takt.check(network, result | {"objective_bound": 0.5}).status == "invalid"


def test_wrong_prices_are_refused(tmp_path):
    network = late(tmp_path)
    with pytest.raises(takt.InputError, match="the cost of a minute of shift must be a number from 0"):
        takt.resolve(network, shift_cost=-1)
    with pytest.raises(takt.InputError, match="needs the method search"):
        takt.optimize(network, shift_cost=1, method="milp")

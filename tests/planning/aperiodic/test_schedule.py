from itertools import pairwise

import pytest

import takt

SIX = 6 * 3600
TEMPLATE = ("T; Ash; ; 0:00", "T; Birch; 0:05;", "T; Cedar; 0:15;")
# On the single track until 6:10, so a train that sets out at 6:00 waits at Birch from 6:05 to 6:11.
OPPOSING = ("X; Cedar; ; 6:00", "X; Birch; 6:10;")
HEADER = "id; template; trains; back_trains; every; earliest; latest; slack; priority"


@pytest.fixture
def scheduled(draft_file):
    def run(*requests, **options):
        trains = "id; template; slack\nT; yes; 600\nX; no; 600"
        path = draft_file(*TEMPLATE, *OPPOSING, trains=trains, requests="\n".join([HEADER, *requests]))
        result = takt.schedule(takt.read_plan(path), **{"jobs": 1, "time_limit": 30} | options)
        assert takt.check_plan(result.plan).status == "valid"
        return result

    return run


@pytest.mark.parametrize(("objective", "cost"), [("journey", 360), ("stop_time", 360), ("stops", 1)])
def test_a_train_waits_for_the_single_track(scheduled, objective, cost):
    result = scheduled("R; T; 1; 0; ; 6:00; 6:00; 360", objective=objective)
    assert (result.status, result.cost, result.bound) == ("optimal", cost, cost)
    assert [(each.delay, each.technical_stops) for each in result.added] == [(360, ("Birch",))]


def test_a_refusal_has_its_reason_and_least_changes(scheduled):
    [request] = scheduled("R; T; 1; 0; ; 6:00; 6:00; 359").requests
    assert (request.status, request.minimal) == ("impossible", True)
    assert (set(request.in_conflict), request.rules) == ({"R>1", "X"}, ("single track",))
    assert (request.remedies, set(request.least)) == ({"window": 1, "slack": 1}, {"window", "slack"})


def test_a_frequency_below_the_headway(scheduled):
    [request] = scheduled("R; T; 2; 0; 170; 8:00; 8:10; 0").requests
    assert (request.rules, request.remedies) == (("headway",), {"frequency": 10})


def test_existing_trains_move_only_if_they_may(scheduled):
    result = scheduled("R; T; 1; 0; ; 6:00; 6:00; 0", move_existing=True)
    assert (len(result.added), result.cost) == (1, 0)
    assert [(each.train, each.furthest) for each in result.changes] in ([("X", -360)], [("X", 360)])


def test_the_higher_priority_wins(scheduled):
    result = scheduled("Low; T; 1; 0; ; 8:00; 8:00; 0; 1", "High; T; 1; 0; ; 8:00; 8:00; 0; 5")
    assert [(each.id, each.status) for each in result.requests] == [("High", "met"), ("Low", "impossible")]
    assert set(result.requests[1].in_conflict) == {"High>1", "Low>1"}


@pytest.mark.parametrize("mode", ["complete", "incremental", "iterative"])
@pytest.mark.parametrize(
    ("every", "gaps"),
    [("1 h", [(60, 60)] * 2), ("50 to 70 min", [(50, 70)] * 2), ("40 min + 80 min", [(40, 40), (80, 80)])],
)
def test_frequencies_hold_both_ways(scheduled, mode, every, gaps):
    result = scheduled(f"R; T; 3; ; {every}; 6:00; 6:30", mode=mode)
    assert (result.status, result.cost, len(result.added)) == ("optimal", 0, 6)
    for way, start in ((result.added[:3], "Ash"), (result.added[3:], "Cedar")):
        assert result.plan.calls(way[0].id)[0].station == start
        assert SIX <= way[0].departure <= SIX + 1800
        for (one, other), (least, most) in zip(pairwise(way), gaps, strict=True):
            assert 60 * least <= other.departure - one.departure <= 60 * most


def test_a_time_out_is_no_refusal(scheduled):
    result = scheduled("R; T; 1; 0; ; 6:00; 6:00; 359", time_limit=0)
    assert (result.status, result.finished, result.requests[0].status) == ("unknown", False, "undecided")


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("R; U; 1; 0; ; 6:00", "unknown template"),
        ("R; T; 1; 0; ; 7:00; 6:00", "window is empty"),
        ("R; T; 2; 0; 70 to 50 min; 6:00", "no frequency"),
        ("R; T; 0; 0; ; 6:00", "no train"),
    ],
)
def test_wrong_requests_name_their_line(scheduled, row, message):
    with pytest.raises(takt.InputError, match=message) as caught:
        scheduled(row)
    assert caught.value.line


def test_a_request_over_a_missing_section(draft_file):
    path = draft_file(TEMPLATE[0], TEMPLATE[2], trains="id; template\nT; yes", requests="template; earliest\nT; 6:00")
    with pytest.raises(takt.InputError, match="no section"):
        takt.read_plan(path)


def test_a_plan_without_requests(coastline):
    with pytest.raises(takt.InputError, match=r"no \[requests\]"):
        takt.schedule(coastline)


ONE_TRAIN = {
    "requests": "template; back_trains; earliest\nT; 0; 6:00",
    "trains": "id; template; slack\nT; yes; 0\nX\nY",
}


def test_a_move_is_passed_on_to_trains_that_the_new_one_never_meets(draft_file):
    calls = ("X; Ash; ; 6:00", "X; Birch; 6:05;", "X; Cedar; 6:45;", "Y; Cedar; ; 6:46", "Y; Birch; 7:26;")
    path = draft_file(*TEMPLATE[:2], *calls, closures="from; to; start; end\nAsh; Birch; 5:00; 6:00", **ONE_TRAIN)
    result = takt.schedule(takt.read_plan(path), move_existing=True, jobs=1)
    assert (len(result.added), {each.train for each in result.changes}) == (1, {"X", "Y"})


def test_a_coupled_pair_leaves_the_second_track_free(draft_file):
    calls = ("X; Cedar; ; 5:50", "X; Birch; 5:55; 6:30", "Y; Cedar; ; 5:54", "Y; Birch; 5:59; 6:32")
    plan = takt.read_plan(draft_file(*TEMPLATE[:2], *calls, accepted="first; second\nX; Y", **ONE_TRAIN))
    assert len(takt.schedule(plan, jobs=1).added) == len(takt.saturate(plan, "T", ("06:00", "06:01")).added) == 1


def test_a_precedence_that_is_already_broken_stops_no_request(draft_file):
    calls = ("X; Ash; ; 6:01", "X; Birch; 6:06;", "Y; Ash; ; 7:00", "Y; Birch; 7:05;")
    path = draft_file(*TEMPLATE[:2], *calls, precedences="station; first; second\nAsh; Y; X", **ONE_TRAIN)
    result = takt.schedule(takt.read_plan(path), move_existing=True, jobs=1)
    assert (len(result.added), [each.rule for each in result.conflicts]) == (1, ["precedence"])


def test_the_way_back_may_state_only_its_latest_departure(draft_file):
    tables = {"trains": "id; template; slack\nT; yes; 0", "requests": "template; earliest; back_latest\nT; 6:00; 9:00"}
    out, back = takt.schedule(takt.read_plan(draft_file(*TEMPLATE, **tables)), jobs=1).added
    assert out.departure == SIX < back.departure

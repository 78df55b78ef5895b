"""Trainsets, counted from circulations."""

import random

import pytest

import takt
from takt.model.trainsets import circulations, trainsets


def network_of(*arcs, periods=None, period=60):
    """An arc is type, tail, head and lower bound. An event's line is its name up to the full stop."""
    builder = takt.NetworkBuilder(period)
    for event in dict.fromkeys(end for arc in arcs for end in arc[1:3]):
        builder.add_event(event, line=event.rpartition(".")[0], period=(periods or {}).get(event))
    for kind, tail, head, lower in arcs:
        builder.add_arc(kind, tail, head, lower, lower + period - 1)
    return builder.build()


def shuttle(line="S", run=48, turn=5):
    return [("run", f"{line}.a", f"{line}.b", run), ("turnaround", f"{line}.b", f"{line}.a", turn)]


@pytest.mark.parametrize(("run", "turn", "count"), [(55, 5, 1), (55, 6, 2), (115, 5, 2), (175, 65, 4), (175, 66, 5)])
def test_a_minute_more_takes_another_trainset(run, turn, count):
    assert trainsets(network_of(*shuttle(run=run, turn=turn)), {"S.a": 10, "S.b": (10 + run) % 60}) == {"S": count}


@pytest.mark.parametrize("seed", range(20))
def test_the_count_is_that_of_trains_on_their_way(seed):
    chance = random.Random(seed)
    period, size = chance.choice([20, 30, 60]), chance.randint(2, 6)
    events = [f"S.{number}" for number in range(size)]
    kinds = ["turnaround", *chance.choices(["run", "stop", "stop_sync", "turnaround"], k=size - 1)]
    arcs = [(kind, events[at - 1], events[at], chance.randint(0, 130)) for at, kind in enumerate(kinds)]
    times = {event: chance.randrange(period) for event in events}
    on_their_way = 0
    for _, tail, head, lower in arcs:
        for leaves in range(times[tail] - 600, 1, period):
            arrives = next(time for time in range(leaves + lower, 999) if time % period == times[head])
            on_their_way += leaves <= 0 < arrives
    assert trainsets(network_of(*arcs, periods=dict.fromkeys(events, period)), times) == {"S": on_their_way}


def test_directions_and_runs_of_a_line_add_up():
    arcs = [
        arc
        for run in "12"
        for arc in [
            ("run", f"8>{run}.a", f"8>{run}.b", 40),
            ("turnaround", f"8>{run}.b", f"8<{run}.b", 5),
            ("run", f"8<{run}.b", f"8<{run}.a", 40),
            ("turnaround", f"8<{run}.a", f"8>{run}.a", 5),
        ]
    ]
    times = {arc[1]: time for arc, time in zip(arcs, [0, 40, 45, 25, 30, 10, 15, 55], strict=True)}
    assert trainsets(network_of(*arcs), times) == {"8": 4}


def test_lines_that_share_trains_are_counted_together():
    arcs = [("run", "A.a", "A.b", 20), ("turnaround", "A.b", "B.a", 5), ("run", "B.a", "B.b", 20)]
    network = network_of(*arcs, ("turnaround", "B.b", "A.a", 5), ("run", "C.a", "C.b", 9), ("run", "x", "y", 3))
    assert trainsets(network, {"A.a": 0, "A.b": 20, "B.a": 30, "B.b": 50, "C.a": 0, "C.b": 9, "x": 0, "y": 3}) == {
        "A + B": 1
    }


def test_parallel_arcs_are_one_movement_and_events_need_no_line():
    network = network_of(("run", "a", "b", 10), ("run", "a", "b", 70), ("turnaround", "b", "a", 5))
    assert trainsets(network, {"a": 0, "b": 10}) == {"train of a": 2}


def test_without_turnarounds_there_is_no_count():
    assert trainsets(network_of(("run", "S.a", "S.b", 30), ("run", "S.b", "S.a", 30)), {"S.a": 0, "S.b": 30}) is None


@pytest.mark.parametrize(
    ("arcs", "periods", "reason"),
    [
        ([*shuttle(), ("turnaround", "S.b", "S.c", 5)], {}, "go on from event 'S.b' in several ways"),
        ([*shuttle(), ("run", "S.c", "S.b", 5)], {}, "reach event 'S.b' in several ways"),
        ([*shuttle(), ("run", "S>2.a", "S>2.b", 48)], {}, "leaves event 'S>2.b'"),
        ([("run", "S.a", "S.b", 9), ("turnaround", "S.b", "S.c", 5)], {}, "leaves event 'S.c'"),
        (shuttle(turn=-55), {}, "negative lower bound"),
        (shuttle(), {"S.a": 30}, "different periods"),
    ],
)
def test_an_unclear_circulation_is_reported_and_not_guessed(arcs, periods, reason):
    network = network_of(*arcs, *shuttle("T"), periods=periods)
    assert reason in circulations(network).uncounted["S"]
    assert trainsets(network, dict.fromkeys(network.events, 0) | {"T.b": 48}) == {"T": 1}

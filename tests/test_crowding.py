from itertools import combinations

import oracle
import pytest
from hypothesis import given, settings

import takt
from takt.mus.crowding import overfull_track
from takt.search.links import graph_of


def track(trains, headway):
    """Each train reaches the track after a fixed run of its own, which reduction folds into an offset."""
    builder = takt.NetworkBuilder(60)
    for train in range(trains):
        builder.add_arc("run", builder.add_event(f"from{train}"), builder.add_event(f"on{train}"), train, train)
    for one, other in combinations(range(trains), 2):
        builder.add_arc("headway", f"on{one}", f"on{other}", headway, 60 - headway)
    return builder.build()


@pytest.mark.parametrize(("fitting", "headway"), [(12, 5), (20, 3)])
def test_one_train_too_many_is_proved(fitting, headway):
    assert overfull_track(graph_of(track(fitting, headway))) is None
    assert takt.solve(track(fitting, headway), time_limit=60).status == "feasible"
    conflict = takt.solve(track(fitting + 1, headway), time_limit=60).conflict
    assert len(conflict.arcs) == fitting * (fitting + 1) // 2
    assert {arc.type for arc in conflict.network.arcs.values()} == {"headway"}


def test_counting_agrees_with_brute_force():
    proofs = []

    @settings(max_examples=1000)
    @given(network=oracle.tiny_networks())
    def agrees(network):
        if (rows := overfull_track(graph_of(network))) is not None:
            proofs.append(rows)
            assert not oracle.feasible(network, [network.arc_columns.id[row] for row in rows])

    agrees()
    assert any(len(rows) >= 6 for rows in proofs)

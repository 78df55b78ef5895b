"""A line that comes back to a section: its trains keep apart from each other, but not from themselves."""

from itertools import combinations, pairwise, product

import pytest
from random_railways import can_be_completed

import takt

pytestmark = pytest.mark.filterwarnings("ignore:.*cannot share")

GAP = 5


def keeps_apart(route, times, every):
    runs = list(zip(pairwise(route), times[::2], times[1::2], strict=True))
    uses = [
        (leaves + start, arrives + start, way, start) for way, leaves, arrives in runs for start in range(0, 99, every)
    ]
    for (leaves, arrives, way, train), (later, reaches, other_way, other) in combinations(sorted(uses), 2):
        gap = min(later - leaves, reaches - arrives) if way == other_way else later - arrives
        if train != other and set(way) == set(other_way) and gap < GAP:
            return False
    return True


@pytest.mark.parametrize(("route", "longest_stop"), [("ABA", 3), ("ABA", 15), ("ABCBA", 2), ("ABAB", 3)])
@pytest.mark.parametrize("longest_run", [1, 2])
def test_the_network_allows_just_what_keeps_different_trains_apart(tmp_path, route, longest_stop, longest_run):
    verdicts = set()
    for every in (8, 10, 15):
        stops = [f"S; {at}; 1; {longest_run}; 1; {min(longest_stop, every)}" for at in route[1:-1]]
        (tmp_path / "s.rail").write_text(
            f"[railway]\ntracks = 1\nheadway = {GAP} min\nopposing_gap = {GAP} min\n[stations]\nid\nA\nB\nC\n"
            f"[sections]\nfrom; to\nA; B\nB; C\n[lines]\nid; every; one_way\nS; {every}; yes\n"
            "[stops]\nline; station; min_run; max_run; min_dwell; max_dwell\n"
            + "\n".join(["S; A", *stops, f"S; {route[-1]}; 1; {longest_run}\n"])
        )
        network = takt.read(tmp_path / "s.rail")
        events = [name for name, event in network.events.items() if event.kind != "via"]
        runs, dwells = range(1, longest_run + 1), range(1, min(longest_stop, every) + 1)
        for lasts in product(*([runs, dwells] * len(route))[: len(events) - 1]):
            times = [sum(lasts[:count]) for count in range(len(events))]
            verdict = keeps_apart(route, times, every)
            assert can_be_completed(network, dict(zip(events, times, strict=True))) == verdict, (every, times)
            verdicts.add(verdict)
    assert verdicts == {False, True}

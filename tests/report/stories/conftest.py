"""Conflicts of every shape, built without a search."""

from dataclasses import replace
from itertools import combinations, pairwise
from random import Random

import pytest

import takt


class Shapes:
    @staticmethod
    def ring(lines, stops=2, name="L{}".format, station="S{}".format, types=("run", "stop", "transfer")):
        """Lines that hand passengers on in a circle, one minute more than a multiple of the period long."""
        builder, firsts, lasts = takt.NetworkBuilder(60), [], []
        for line in range(lines):
            events = [
                builder.add_event(
                    f"{line}.{at}",
                    line=name(line),
                    kind=("dep", "arr")[at % 2],
                    station=station(line * stops + (at + 1) // 2),
                )
                for at in range(2 * stops)
            ]
            for at, (tail, head) in enumerate(pairwise(events)):
                builder.add_arc(types[at % 2], tail, head, *[(7, 7), (1, 1)][at % 2])
            firsts.append(events[0])
            lasts.append(events[-1])
        closing = (1 - lines * (8 * stops - 1) - 4 * (lines - 1)) % 60
        for line in range(lines):
            minutes = 4 if line else closing
            builder.add_arc(types[2], lasts[line - 1], firsts[line], minutes, minutes)
        return builder.build()

    @staticmethod
    def track(trains, name="G{}".format, station="Ash"):
        """One train too many for the period."""
        builder = takt.NetworkBuilder(3 * trains - 1)
        events = [builder.add_event(train, line=name(train), kind="dep", station=station) for train in range(trains)]
        for tail, head in combinations(events, 2):
            builder.add_arc("headway", tail, head, 3, 3 * trains - 4)
        return builder.build()

    @staticmethod
    def tangle(lines, ties, seed=0, name="L{}".format, station="S{}".format):
        """Ties at random among trains of nine arcs. It has the shape of a large conflict, and need not be one."""
        random, builder = Random(seed), takt.NetworkBuilder(60)
        for line in range(lines):
            for at in range(10):
                kind = ("dep", "arr")[at % 2]
                builder.add_event(f"{line}.{at}", line=name(line), kind=kind, station=station(line + (at + 1) // 2))
                if at:
                    builder.add_arc(("stop", "run")[at % 2], f"{line}.{at - 1}", f"{line}.{at}", 3, 3 + at % 3)
        for tie in range(ties):
            ends = (f"{(tie + step) % lines}.{random.randrange(10)}" for step in (0, random.choice([0, 1, 1, 2])))
            builder.add_arc(random.choice(["transfer", "headway", "symmetry", "interval"]), *ends, 3, 57)
        return builder.build()

    @staticmethod
    def renamed(network, name):
        """With `name(old)` for each line and station."""
        events = network.event_columns
        columns = {key: tuple(old and name(old) for old in getattr(events, key)) for key in ("line", "station")}
        return replace(network, event_columns=replace(events, **columns))


@pytest.fixture(scope="session")
def shapes():
    return Shapes


@pytest.fixture(scope="session")
def lakeside(root):
    """The example's conflicts by name, each given by the starts of its arcs' ids."""
    network = takt.read(root / "data/lakeside.pen")
    starts = {
        "shuttle": ("S3-",),
        "crossing": ("R5-up-1", "R5-up-mill", "R5-down-1", "R5-down-mill", "R5-lower", "R5-upper"),
        "mirror": ("IC1-mirror", "IC1-east-1", "IC1-west-3"),
        "bridge": ("bridge", "IC1-to-RE2-lakeside", "IC1-to-S"),
        "shore": ("RE2-west", "IC1-to-RE2-east", "RE2-to", "IC1-west-eastwick", "IC1-west-2", "IC1-west-lakeside"),
    }
    return {
        name: network.subnetwork(arc for arc in network.arcs if arc.startswith(own)) for name, own in starts.items()
    }

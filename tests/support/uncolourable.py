"""A network that has no timetable, and on which every proof takes far longer than a test may."""

import networkx as nx

import takt


def uncolourable(kind="headway", *, name="uncolourable"):
    """A builder with 95 trains, many pairs of which may not share a minute, and one minute too few.

    The pairs form a Mycielski graph, which is hard for SAT solvers. No three trains all meet, so counting is no help.
    """
    pairs = nx.mycielski_graph(7)
    builder = takt.NetworkBuilder(6, name=name)
    for train in pairs:
        builder.add_event(f"t{train}", line=f"G{train}", kind="dep", station="Ash")
    for one, other in pairs.edges:
        builder.add_arc(kind, f"t{one}", f"t{other}", 1, 5)
    return builder

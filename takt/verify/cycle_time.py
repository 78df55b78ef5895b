"""Checking a cycle time by its certificate, in whole numbers of any size."""

from takt.model.network import Mask
from takt.model.precedences import CycleTime, PrecedenceGraph


def cycle_time_fault(graph: PrecedenceGraph, among: Mask, found: CycleTime) -> str | None:
    """What is wrong with the claim that no shorter period suits the precedences `among` these, and that this does."""
    time, circuit = graph.time.tolist(), list(found.circuit)
    tail, head, least, planned = (each.tolist() for each in (graph.tail, graph.head, graph.least, graph.planned))
    periods = []
    for one, other, lasts in zip(tail, head, planned, strict=True):
        whole, rest = divmod(time[one] + lasts - time[other], graph.period)
        if rest:
            return "a precedence does not agree with the timetable"
        periods.append(whole)
    if not among[circuit].all() or [head[row] for row in circuit] != [tail[row] for row in circuit[1:] + circuit[:1]]:
        return "the critical circuit is not closed"
    needs, spans = sum(least[row] for row in circuit), sum(periods[row] for row in circuit)
    if found.period is None:
        return None if needs > 0 >= spans else "the circuit fits into some period"
    if found.period and not (spans > 0 and needs == found.period * spans):
        return "the critical circuit does not need that period"
    period, scale, starts = found.period.numerator, found.period.denominator, found.potentials
    for row in among.nonzero()[0].tolist():
        if starts[head[row]] + period * periods[row] - starts[tail[row]] < scale * least[row]:
            return "the trains do not fit into that period"
    return None

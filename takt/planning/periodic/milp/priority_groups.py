"""Priority groups: the order in which the hierarchical method places the lines."""

from collections.abc import Sequence
from dataclasses import dataclass
from heapq import heapify, heappop, heappush
from numbers import Integral

import numpy as np

from takt.model.errors import InputError, suggestion
from takt.model.links import HEAD, MODULUS, NONE, SPAN, TAIL
from takt.model.network import Floats, Ints, Network, Texts
from takt.model.trainsets import line_of
from takt.planning.periodic.costs import Costs, without_guards
from takt.planning.periodic.milp.cycle_basis import spanning_forest

# A number of groups to choose, or the groups, first to last, as lists of lines.
Priorities = int | Sequence[Sequence[str]]

DEFAULT_GROUPS = 5
_LINES_SHOWN = 10


@dataclass(frozen=True, eq=False)
class PriorityGroups:
    """The `lines` of each group, and by node the number of its group, from 0. The anchor is in the first."""

    lines: tuple[Texts, ...]
    of_node: Ints


def priority_groups(network: Network, costs: Costs, groups: Priorities | None = None) -> PriorityGroups:
    """Check the user's groups, or choose them. Lines that the user leaves out form a last group.

    `RE1` also stands for its directions and runs, such as `RE1>` and `RE1<2`, unless these are named themselves.
    """
    costs = without_guards(costs)
    runs = _runs(network, costs)
    lines = list(map(line_of, runs))
    if groups is None or isinstance(groups, Integral):
        count = DEFAULT_GROUPS if groups is None else groups
        if isinstance(count, bool) or count < 1:
            raise InputError(f"the number of priority groups must be 1 or more, not {groups!r}")
        listed = _chosen(lines, costs, int(count))
    else:
        listed = _checked(groups, runs, lines)
    numbers = {line: number for number, group in enumerate(listed) for line in group} | {"": 0}
    of_node = [numbers.get(run, numbers.get(line, len(listed))) for run, line in zip(runs, lines, strict=True)]
    rest = tuple(dict.fromkeys(line for line, number in zip(lines, of_node, strict=True) if number == len(listed)))
    return PriorityGroups((*listed, rest) if rest or not listed else tuple(listed), np.array(of_node, dtype=np.int64))


def _runs(network: Network, costs: Costs) -> list[str]:
    """By node, its line as the network names it, or else that of its path; nothing for the anchor.

    A path on which no event has a line is named `event ID`, after its first.
    """
    graph, events = costs.graph, network.event_columns
    beside_anchor = (graph.links[:, [TAIL, HEAD]] == graph.anchor).any(axis=1)
    paths = spanning_forest(graph, graph.along & ~beside_anchor, costs.rate).root.tolist()
    names = {path: f"event {event}" for path, event in zip(paths[::-1], events.id[::-1], strict=True)}
    names |= {path: line for path, line in zip(paths[::-1], events.line[::-1], strict=True) if line}
    runs = [line or names[path] for path, line in zip(paths, events.line, strict=True)]
    if graph.anchor != NONE:
        runs[graph.anchor] = ""
    return runs


def _checked(groups: object, runs: list[str], lines: list[str]) -> list[Texts]:
    if not _is_list(groups) or not isinstance(groups, Sequence) or not groups or not all(map(_is_list, groups)):
        raise InputError(f"priority groups must be a number, or lists of lines like [['IC1'], ['S2']], not {groups!r}")
    listed, seen = [tuple(map(str, group)) for group in groups], set()
    known = {*runs, *lines} - {""}
    for number, group in enumerate(listed, 1):
        if not group:
            raise InputError(f"priority group {number} is empty")
        for line in group:
            if line not in known:
                raise InputError(f"priority group {number} names the unknown line '{line}'{_hint(line, lines, known)}")
            if line in seen:
                raise InputError(f"priority group {number} names the line '{line}', which has its place already")
            seen.add(line)
    return listed


def _hint(line: str, lines: list[str], known: set[str]) -> str:
    names = [name for name in dict.fromkeys(lines) if name]
    more = f" and {len(names) - _LINES_SHOWN} more" if len(names) > _LINES_SHOWN else ""
    return suggestion(line, known) or (f"; the lines are {', '.join(names[:_LINES_SHOWN])}{more}" if names else "")


def _is_list(value: object) -> bool:
    return isinstance(value, Sequence) and not isinstance(value, str | bytes)


def _chosen(lines: list[str], costs: Costs, count: int) -> list[Texts]:
    """At most `count` groups with about as many events each."""
    numbers = {name: number for number, name in enumerate(dict.fromkeys(["", *lines]))}
    of_node = np.array([numbers[line] for line in lines], dtype=np.int64)
    order = _most_connected_first(of_node[costs.graph.links[:, [TAIL, HEAD]]], _strengths(costs), len(numbers))
    sizes, names = np.bincount(of_node, minlength=len(numbers))[order], list(numbers)
    count, middles = min(count, len(order)), np.cumsum(sizes) - sizes / 2
    groups: list[list[str]] = []
    for position, line in enumerate(order):
        is_due = middles[position] * count >= len(groups) * sizes.sum() or len(order) - position <= count - len(groups)
        if is_due and len(groups) < count:
            groups.append([])
        groups[-1].append(names[line])
    return [tuple(group) for group in groups]


def _strengths(costs: Costs) -> Floats:
    """By link, its share of all rates plus its share of all the times that links rule out."""
    links = costs.graph.links
    ruled_out = 1 - (links[:, SPAN] + 1) / links[:, MODULUS]
    return np.asarray(costs.rate / (costs.rate.sum() or 1) + ruled_out / (ruled_out.sum() or 1))


def _most_connected_first(ends: Ints, strengths: Floats, count: int) -> list[int]:
    """The lines from 1 on: each is the one coupled most strongly to those before it, or failing that to all others.

    Lines that are placed with no link between them would be held at an offset that nothing has chosen.
    """
    couplings: list[dict[int, float]] = [{} for _ in range(count)]
    for (tail, head), strength in zip(ends.tolist(), strengths.tolist(), strict=True):
        if tail != head:
            couplings[tail][head] = couplings[head][tail] = couplings[tail].get(head, 0) + strength
    waiting = [(0.0, -sum(coupled.values()), line) for line, coupled in enumerate(couplings)]
    heapify(waiting)
    to_placed, order = [0.0] * count, {0: None}
    while waiting:
        if (line := heappop(waiting)[2]) not in order:
            order[line] = None
            for other, strength in couplings[line].items():
                to_placed[other] += strength
                heappush(waiting, (-to_placed[other], 0, other))
    return list(order)[1:]

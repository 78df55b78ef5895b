"""What is legal in a network but probably not meant. One function a kind of suspicion; none searches."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import combinations

import numpy as np

from takt.model.arc_types import ALONG_LINE, RELAXABLE, TRACK
from takt.model.network import HELPER, OPEN_LINE, ZERO, Ints, Mask, Network, Texts, arc_periods
from takt.model.validation import ARC_COLUMNS, EVENT_COLUMNS

# Pairs are compared one by one, so between two events only this many different arcs are.
_MOST_PARALLEL_ARCS = 50


@dataclass(frozen=True, kw_only=True)
class Finding:
    """All that is suspicious for one reason. `kind` is a fixed word for scripts, `message` a phrase for people."""

    kind: str
    message: str
    arcs: tuple[str, ...] = ()
    events: tuple[str, ...] = ()


def findings(network: Network) -> tuple[Finding, ...]:
    """The gravest come first."""
    found = []
    for kind, message, rule in _ARC_RULES:
        if arcs := _ids(network.arc_columns.id, rule(network)):
            found.append(Finding(kind=kind, message=message, arcs=arcs))
    for kind, message, rule in _EVENT_RULES:
        if events := _ids(network.event_columns.id, rule(network)):
            found.append(Finding(kind=kind, message=message, events=events))
    return (*found, *_misspelt_names(network))


def unconstraining(network: Network) -> Mask:
    """The arcs that hold in every timetable."""
    arcs = network.arc_columns
    is_idle = (arcs.upper - arcs.lower >= arc_periods(network) - 1) | (_loops(network) & ~_failing_loops(network))
    # A longer stay narrows the range of a track arc.
    return np.asarray(is_idle & ~arcs.of_type(TRACK))


def tied_events(network: Network) -> tuple[Ints, Ints]:
    """The ends of all arcs and of all occupations of tracks."""
    arcs, stays = network.arc_columns, network.occupation_columns
    if stays is None:
        return arcs.tail, arcs.head
    return np.concatenate([arcs.tail, stays.first]), np.concatenate([arcs.head, stays.last])


def _ids(ids: Texts, chosen: Mask) -> Texts:
    return tuple(ids[row] for row in np.flatnonzero(chosen).tolist())


def _at_zero(network: Network, events: Ints) -> Mask:
    return np.asarray(events == network.event_columns.position.get(ZERO, -1))


def _loops(network: Network) -> Mask:
    """The loops whose value is 0 in every timetable, which a symmetry loop's is only at `zero`."""
    arcs = network.arc_columns
    return np.asarray((arcs.tail == arcs.head) & (~arcs.of_type("symmetry") | _at_zero(network, arcs.tail)))


def _impossible_loops(network: Network) -> Mask:
    """One with a guard only asks for two tracks."""
    return _failing_loops(network) & ~network.arc_columns.guarded


def _failing_loops(network: Network) -> Mask:
    arcs, periods = network.arc_columns, arc_periods(network)
    misses_zero = -arcs.lower % periods > arcs.upper - arcs.lower
    # A symmetry loop bounds twice a time, which is never odd in an even period.
    only_odd = (arcs.tail == arcs.head) & (arcs.lower == arcs.upper) & (arcs.lower % 2 == 1) & (periods % 2 == 0)
    return np.asarray((_loops(network) & misses_zero) | only_odd)


def _parallel_arcs(network: Network) -> Iterable[dict[tuple[int, int], list[int]]]:
    """For each two events with several constraining arcs: their rows by start and span, all in one direction."""
    arcs, periods = network.arc_columns, arc_periods(network)
    symmetry = arcs.of_type("symmetry")
    has_two_orders = arcs.of_type("headway") & (not network.periodic)
    rows = np.flatnonzero(~unconstraining(network) & (arcs.tail != arcs.head) & ~has_two_orders & ~arcs.guarded)
    ends = np.minimum(arcs.tail, arcs.head) * len(network.events) + np.maximum(arcs.tail, arcs.head)
    _, pairs, counts = np.unique((2 * ends + symmetry)[rows], return_inverse=True, return_counts=True)
    starts = np.where((arcs.tail > arcs.head) & ~symmetry, -arcs.upper, arcs.lower) % periods
    windows: defaultdict[int, dict[tuple[int, int], list[int]]] = defaultdict(dict)
    for pair, row in np.column_stack([pairs, rows])[counts[pairs] > 1].tolist():
        windows[pair].setdefault((int(starts[row]), int(arcs.upper[row] - arcs.lower[row])), []).append(row)
    return windows.values()


def _contradictory(network: Network) -> Mask:
    periods, chosen = arc_periods(network), np.zeros(len(network.arcs), dtype=np.bool_)
    for windows in _parallel_arcs(network):
        for first, second in combinations(list(windows)[:_MOST_PARALLEL_ARCS], 2):
            period, gap = int(periods[windows[first][0]]), second[0] - first[0]
            if gap % period > first[1] and -gap % period > second[1]:
                chosen[windows[first] + windows[second]] = True
    return chosen


def _duplicates(network: Network) -> Mask:
    arcs = network.arc_columns
    rows = np.column_stack([arcs.type, arcs.tail, arcs.head, arcs.lower, arcs.upper, arcs.guards])
    order = np.lexsort(rows.T)
    repeats = np.zeros(len(arcs), dtype=np.bool_)
    repeats[order[1:]] = (rows[order[1:]] == rows[order[:-1]]).all(axis=1)
    return repeats


def _negative_times(network: Network) -> Mask:
    return network.arc_columns.of_type(*ALONG_LINE) & (network.arc_columns.lower < 0)


def _ends_differ(network: Network, column: Texts) -> Mask:
    """The arcs whose two events both have an entry in the column, and not the same."""
    numbers = {text: number for number, text in enumerate(dict.fromkeys(("", *column)))}
    entries = np.array([numbers[text] for text in column], dtype=np.int64)
    tail, head = entries[network.arc_columns.tail], entries[network.arc_columns.head]
    return np.asarray((tail != head) & (tail > 0) & (head > 0))


def _line_changes(network: Network) -> Mask:
    return network.arc_columns.of_type(*ALONG_LINE) & _ends_differ(network, network.event_columns.line)


def _moving_stops(network: Network) -> Mask:
    arcs = network.arc_columns
    return arcs.of_type(*ALONG_LINE) & ~arcs.of_type("run") & _ends_differ(network, network.event_columns.station)


def _idle_thresholds(network: Network) -> Mask:
    return np.asarray((network.arc_columns.threshold > 0) & ~network.arc_columns.of_type(*RELAXABLE))


def _idle_arcs(network: Network) -> Mask:
    """Transfers that span the period are there to be weighed, and a railway's turnarounds to count its trainsets."""
    arcs = network.arc_columns
    is_usual = arcs.of_type("transfer", "other", *["turnaround"] * ("rule" in arcs.extra)) & ~_loops(network)
    return np.asarray(unconstraining(network) & (arcs.weight == 0) & ~is_usual)


def _isolated_events(network: Network) -> Mask:
    events = np.arange(len(network.events))
    return np.asarray(~np.isin(events, np.concatenate(tied_events(network))) & ~_at_zero(network, events))


def _unknown_kinds(network: Network) -> Mask:
    return np.array(
        [kind not in ("", "dep", "arr", OPEN_LINE, HELPER) for kind in network.event_columns.kind], dtype=np.bool_
    )


def _misspelt_names(network: Network) -> Iterator[Finding]:
    for what, names, known in (
        ("key", network.settings, ("version", "name", "period", "steps_per_minute")),
        ("event column", network.event_columns.extra, EVENT_COLUMNS),
        ("arc column", network.arc_columns.extra, ARC_COLUMNS),
    ):
        for name in names:
            if near := get_close_matches(name.lower(), known, n=1, cutoff=0.8):
                message = f"the {what} '{name}' has no effect; did you mean '{near[0]}'?"
                yield Finding(kind="misspelt_name", message=message)


_Rule = tuple[str, str, Callable[[Network], Mask]]

_ARC_RULES: tuple[_Rule, ...] = (
    ("impossible_loop", "loops that can never hold", _impossible_loops),
    ("contradictory_arcs", "arcs that contradict another between the same events", _contradictory),
    ("negative_time", "runs and stops that may take less than no time", _negative_times),
    ("line_change", "runs and stops that change line", _line_changes),
    ("station_change", "stops that change station", _moving_stops),
    ("idle_threshold", "thresholds on a type that cannot be relaxed", _idle_thresholds),
    ("duplicate_arc", "arcs that repeat an earlier one", _duplicates),
    ("idle_arc", "arcs that constrain nothing and weigh nothing", _idle_arcs),
)
_EVENT_RULES: tuple[_Rule, ...] = (
    ("isolated_event", "events without any arc", _isolated_events),
    ("unknown_kind", "events that are neither dep nor arr", _unknown_kinds),
)

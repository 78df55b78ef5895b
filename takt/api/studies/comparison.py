"""What a scenario does to the conflicts of the base.

Two extractions choose different conflicts even from one network, so the lists are not compared. Each conflict's own
wishes are looked up in the other network, and tested there.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

from takt.api.studies.verification import checked_feasible, searched_feasible
from takt.model.arc_types import ALONG_LINE, ARC_TYPES
from takt.model.network import Network
from takt.model.progress import OnProgress, report_progress
from takt.model.results.comparison import ArcChange, ArcMatch, ComparedConflict, Comparison
from takt.model.results.scenario import Scenario
from takt.solvers.clock import monotonic
from takt.solvers.settings import Settings

# Their two events can be named in either order.
_UNDIRECTED = ("headway", "symmetry", "interval", "frequency", "other", "track")

Label = tuple[str, str, str]


def compared(base: Scenario, scenario: Scenario) -> Comparison:
    forth, back = ArcMatcher(base.network, scenario.network), ArcMatcher(scenario.network, base.network)
    fates = [
        ComparedConflict(own, other, conflict, counterparts.of(conflict.core.arcs), is_of_base=own is base)
        for own, other, counterparts in ((base, scenario, forth), (scenario, base, back))
        for conflict in own.conflicts
    ]
    return Comparison(base, scenario, tuple(forth.changes()), fates)


def decide(comparison: Comparison, settings: Settings, progress: OnProgress) -> None:
    """Test the conflicts, the easy ones first. Ctrl-C is raised, and leaves the rest undecided."""
    for done, fate in enumerate(comparison.fates):
        report_progress(progress, f"Comparing {comparison.scenario.name}", done, total=len(comparison.fates))
        fate.feasible = checked_feasible(*fate.question(), settings)
    hard = comparison.with_verdict("undecided")
    for done, fate in enumerate(hard):
        if settings.deadline is not None and not settings.is_over():
            share = (settings.deadline - monotonic()) / (len(hard) - done)
            fate.feasible = searched_feasible(*fate.question(), settings, share)


class _NetworkLists:
    """A network as plain lists, which are quicker to ask one by one."""

    def __init__(self, network: Network) -> None:
        events, arcs = network.event_columns, network.arc_columns
        self.events, self.arcs = events, arcs
        self.labels: list[Label] = list(zip(events.line, events.kind, events.station, strict=True))
        self.types = [ARC_TYPES[number] for number in arcs.type.tolist()]
        self.ends: list[tuple[int, int]] = list(zip(arcs.tail.tolist(), arcs.head.tolist(), strict=True))
        in_minutes = [(bound / network.steps_per_minute).tolist() for bound in (arcs.lower, arcs.upper)]
        self.wishes = list(zip(self.types, *in_minutes, strict=True))
        stays = [(each.tracks, each.least / network.steps_per_minute) for each in network.occupations.values()]
        self.guards = {
            row: sorted(stays[each] for each in arcs.guards[row]) for row in arcs.guarded.nonzero()[0].tolist()
        }
        self.between: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
        self.onward: dict[int, int] = {}
        # The station at the other end of an event's run tells the two directions of a line apart.
        towards = [""] * len(events)
        for row, (tail, head) in enumerate(self.ends):
            self.between[tail, head].append(row)
            if self.types[row] in ALONG_LINE:
                self.onward[tail] = row
            if self.types[row] == "run":
                towards[tail], towards[head] = events.station[head], events.station[tail]
        self.places = list(zip(self.labels, towards, strict=True))


class ArcMatcher:
    """Finds, for arcs of the network `own`, those of `other` that state the same wishes.

    Ids alone do not tell: files get renumbered.
    """

    def __init__(self, own: Network, other: Network) -> None:
        self._own, self._other = _NetworkLists(own), _NetworkLists(other)
        self._events = list(self._matched_events())

    def of(self, arcs: Iterable[str]) -> ArcMatch:
        rows = [self._own.arcs.position[arc] for arc in arcs]
        found = {row: self._arcs(row) for row in rows}
        lacking = [row for row in rows if not found[row]]
        for stretch in self._stretches(lacking):
            found |= dict.fromkeys(stretch, self._way(self._own.ends[stretch[0]][0], self._own.ends[stretch[-1]][1]))
        return ArcMatch(
            arcs=tuple(self._other.arcs.id[row] for row in sorted({row for each in found.values() for row in each})),
            dropped=tuple(self._own.arcs.id[row] for row in rows if not found[row]),
            loose=any(len(self._events[event]) > 1 for row in rows for event in self._own.ends[row]),
        )

    def changes(self) -> Iterator[ArcChange]:
        """The arcs that have another type, other bounds or other tracks, are dropped, or are new."""
        own, other, matched = self._own, self._other, set[int]()
        for row, wish in enumerate(own.wishes):
            found = self._arcs(row)
            matched.update(found)
            if all(other.wishes[twin] != wish or other.guards.get(twin) != own.guards.get(row) for twin in found):
                yield ArcChange(own.arcs.id[row], other.arcs.id[found[0]] if found else None)
        yield from (ArcChange(None, arc) for row, arc in enumerate(other.arcs.id) if row not in matched)

    def _matched_events(self) -> Iterator[list[int]]:
        """For each event, those that it may be: by id if ids agree along its whole line, and else by its labels."""
        own, other = self._own, self._other
        lines, stations = set(other.events.line), set(other.events.station)

        def agrees(mine: Label, theirs: Label) -> bool:
            """A line or a station may have got a new name, but not both."""
            line, kind, station = (one == another for one, another in zip(mine, theirs, strict=True))
            if line and station:
                return kind
            return kind and ((line and mine[2] not in stations) or (station and mine[0] not in lines))

        namesakes = [other.events.position.get(event) for event in own.events.id]
        agreeing = [
            twin is not None and agrees(own.labels[row], other.labels[twin]) for row, twin in enumerate(namesakes)
        ]
        renumbered = {
            own.labels[row][0] for row, twin in enumerate(namesakes) if twin is not None and not agreeing[row]
        }
        by_id = {
            row: twin
            for row, twin in enumerate(namesakes)
            if twin is not None and agreeing[row] and not (own.labels[row][0] and own.labels[row][0] in renumbered)
        }
        taken, known = set(by_id.values()), {place for row, place in enumerate(own.places) if row not in by_id}
        by_place: defaultdict[tuple[Label, str], list[int]] = defaultdict(list)
        by_label: defaultdict[Label, list[int]] = defaultdict(list)
        for row, place in enumerate(other.places):
            if row not in taken and (place[0][0] or place[0][2]):
                (by_place[place] if place in known else by_label[place[0]]).append(row)
        for row, place in enumerate(own.places):
            yield [by_id[row]] if row in by_id else by_place.get(place) or by_label.get(place[0], [])

    def _arcs(self, row: int) -> list[int]:
        """Of the arcs between the same events: the one of the same name, or else the same wish, or the same type."""
        own, other = self._own, self._other
        (tail, head), kind = own.ends[row], own.types[row]
        tails, heads = self._events[tail], self._events[head]
        if len(tails) > 1 or len(heads) > 1:
            return self._loosely(kind, tails, heads)
        pairs = [(first, second) for first in tails for second in heads]
        pairs += [(second, first) for first, second in pairs if kind in _UNDIRECTED and first != second]
        joining = [twin for pair in pairs for twin in other.between.get(pair, ())]
        alike = [twin for twin in joining if other.types[twin] == kind]
        named = [twin for twin in joining if other.arcs.id[twin] == own.arcs.id[row]]
        # A parallel arc that is still there as it was is no other arc's counterpart.
        beside = {own.wishes[each] for each in own.between[tail, head] if each != row}
        free = [twin for twin in joining if other.wishes[twin] not in beside]
        return (
            [twin for twin in named if other.wishes[twin] == own.wishes[row]]
            or [twin for twin in alike if other.wishes[twin] == own.wishes[row]]
            or [twin for twin in free if twin in named and twin in alike]
            or [twin for twin in free if twin in alike]
            or [twin for twin in free if twin in named or (kind in ALONG_LINE and other.types[twin] in ALONG_LINE)]
        )

    def _loosely(self, kind: str, tails: list[int], heads: list[int]) -> list[int]:
        """All arcs of a type between two sets of events. No two sets overlap, so each is known by its first."""
        if not (tails and heads):
            return []
        forth, back = (
            self._between_sets.get((kind, *ends), []) for ends in ((tails[0], heads[0]), (heads[0], tails[0]))
        )
        return forth + back if kind in _UNDIRECTED and tails[0] != heads[0] else forth

    @cached_property
    def _between_sets(self) -> dict[tuple[str, int, int], list[int]]:
        sets = {events[0]: events for events in self._events if events}
        first = {event: leader for leader, events in sets.items() for event in events}
        arcs = defaultdict(list)
        for row, (tail, head) in enumerate(self._other.ends):
            if tail in first and head in first:
                arcs[self._other.types[row], first[tail], first[head]].append(row)
        return arcs

    def _stretches(self, rows: list[int]) -> Iterator[list[int]]:
        """The runs and stops among these arcs, joined as a train takes them."""
        ends = self._own.ends
        leaving = {ends[row][0]: row for row in rows if self._own.types[row] in ALONG_LINE}
        for start in leaving.keys() - {ends[row][1] for row in leaving.values()}:
            stretch = [leaving[start]]
            while (following := leaving.get(ends[stretch[-1]][1])) is not None and following not in stretch:
                stretch.append(following)
            yield stretch

    def _way(self, start: int, end: int) -> list[int]:
        """The other network's runs and stops between two events, where a train has gained or lost a stop."""
        other = self._other
        for event in self._events[start]:
            way: dict[int, None] = {}
            while (row := other.onward.get(event)) is not None and row not in way:
                way[row], event = None, other.ends[row][1]
                if event in self._events[end]:
                    return list(way)
        return []

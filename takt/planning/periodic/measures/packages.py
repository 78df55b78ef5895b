"""Which sets of measures are worth a trial."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, islice
from math import inf

from takt.model.railway.measures import TRACK_KINDS, Changes, Proposal, together
from takt.planning.periodic.measures.prospects import NAMED, Prospects
from takt.planning.periodic.measures.standing import ROUNDING

# Up to so many affordable sets, all are tried.
MOST_SETS = 128
_PARTNERS = 6
# Against 1 for the highest gain: to remove a conflict of the base that the set leaves, where it has a timetable.
_FRESH = 0.5


@dataclass(frozen=True)
class Tried:
    """A measure after its trial. `left` is its relaxation, which is infinite without a timetable."""

    proposal: Proposal
    left: float
    saved: float
    vanished: frozenset[int]
    prospects: Prospects

    @property
    def order(self) -> tuple[float, int, float, int]:
        """The best is least."""
        vanished = len(self.vanished) * (self.left == inf)
        return round(self.left, 6), -vanished, self.proposal.cost or 0, len(self.proposal.changes)


def package_of(parts: Iterable[Proposal], singles: Mapping[str, Proposal]) -> Proposal:
    """A part that is a package made by takt counts as its own parts. One of the planner's stays whole, at its cost."""
    members = {
        each.id: each
        for part in parts
        for each in ([part] if part.is_own or not part.parts else (singles[name] for name in part.parts))
    }
    costs = [each.cost for each in members.values()]
    return Proposal(
        id=" + ".join(sorted(members)),
        changes=together(change for each in members.values() for change in each.changes),
        cost=None if None in costs else round(sum(each or 0 for each in costs), 6),
        parts=tuple(sorted(members)),
    )


def prospect_of(changes: Changes, prospects: Prospects) -> float:
    return sum(prospects.get((each.kind, frozenset(each.stations)), 0) for each in changes)


def pairs(findings: Sequence[Tried], base: Prospects) -> list[tuple[Proposal, Proposal]]:
    """Pairs that may pay only together, the likeliest first.

    To gain, a pair must touch each reason for the base's minutes. So one of the two is named by a conflict of the
    base, and the other by a conflict that the first leaves. Tracks next to each other come first.
    """
    merits: dict[frozenset[str], tuple[float, Proposal, Proposal]] = {}
    most = max((each.saved for each in findings), default=0) or 1
    for first in findings:
        own = first.proposal
        if first.left <= ROUNDING or not (first.saved > 0 or first.vanished or prospect_of(own.changes, base) >= NAMED):
            continue
        highest = max(first.prospects.values(), default=0) or 1
        for second in findings:
            other = second.proposal
            prospect, is_beside = prospect_of(other.changes, first.prospects), _are_neighbours(own, other)
            are_tracks = all(each.kind in TRACK_KINDS for each in (*own.changes, *other.changes))
            is_alike = {each.kind for each in own.changes} == {each.kind for each in other.changes}
            is_hinted = prospect >= NAMED or (is_beside and (are_tracks or (is_alike and prospect > 0)))
            if other is own or second.left <= ROUNDING or not is_hinted:
                continue
            is_masked = bool(first.vanished) and not first.saved > 0
            merit = (
                2 * is_masked + 2 * is_beside + are_tracks + is_alike + 2 * prospect / highest + 2 * first.saved / most
            )
            key = frozenset((own.id, other.id))
            merits[key] = max(merits.get(key, (0.0, own, other)), (merit, own, other), key=lambda each: each[0])
    return [(one, other) for _, one, other in sorted(merits.values(), key=lambda each: -each[0])]


def partners(finding: Tried, pool: Sequence[Tried]) -> list[Proposal]:
    """What to add to a set next: what its own conflicts name, what gains alone, and what removes other conflicts."""
    has = set(finding.proposal.changes)
    highest, most = max(finding.prospects.values(), default=0) or 1, max((each.saved for each in pool), default=0) or 1
    weight = 1 if finding.left == inf else _FRESH
    merits = [
        (
            prospect_of(each.proposal.changes, finding.prospects) / highest + each.saved / most + len(fresh) * weight,
            each.proposal,
        )
        for each in pool
        if not has.issuperset(each.proposal.changes)
        for fresh in [each.vanished - finding.vanished]
    ]
    return [proposal for merit, proposal in sorted(merits, key=lambda each: -each[0])[:_PARTNERS] if merit > 0]


def cover(pool: Sequence[Tried], conflicts: int) -> list[Proposal]:
    """Few or cheap measures that between them remove all these conflicts, or as many as they can."""
    left, chosen = set(range(1, conflicts + 1)), list[Proposal]()
    while useful := [each for each in pool if each.vanished & left]:
        best = min(useful, key=lambda each: (_price(each) / len(each.vanished & left), _is_no_track(each)))
        chosen.append(best.proposal)
        left -= best.vanished
    return chosen


def greedy_sets(pool: Sequence[Tried], budget: float) -> Iterator[list[Proposal]]:
    """As if gains added up: by gain for their cost, and by gain alone. The fullest sets come first."""
    gaining = [each for each in pool if each.saved > 0 and each.proposal.cost is not None]
    sets = []
    for order in (lambda each: _price(each) / each.saved, lambda each: -each.saved):
        chosen: list[Proposal] = []
        for each in sorted(gaining, key=order):
            if sum(part.cost or 0 for part in (*chosen, each.proposal)) <= budget + ROUNDING:
                sets.append(chosen := [*chosen, each.proposal])
    return iter(sorted(sets, key=len, reverse=budget < inf))


def affordable_sets(pool: Sequence[Proposal], budget: float) -> list[tuple[Proposal, ...]] | None:
    """All of two or more, or None if they are too many to try."""
    priced = sorted((each for each in pool if each.cost is not None), key=lambda each: each.cost or 0)

    def grown(chosen: tuple[Proposal, ...], first: int, left: float) -> Iterator[tuple[Proposal, ...]]:
        for at, each in enumerate(priced[first:], first):
            if (rest := left - (each.cost or 0)) < -ROUNDING:
                return
            yield from [(*chosen, each)] if chosen else []
            yield from grown((*chosen, each), at + 1, rest)

    sets = list(islice(grown((), 0, budget), MOST_SETS + 1))
    return sets if len(sets) <= MOST_SETS else None


def smaller_sets(parts: Sequence[Proposal]) -> Iterator[tuple[Proposal, ...]]:
    """Without one part each, the dearest first."""
    return combinations(sorted(parts, key=lambda each: each.cost or 0), len(parts) - 1)


def _price(finding: Tried) -> float:
    return len(finding.proposal.changes) if finding.proposal.cost is None else finding.proposal.cost


def _is_no_track(finding: Tried) -> bool:
    """A track leaves room to spare, and a minute only just removes its conflict."""
    return any(each.kind not in TRACK_KINDS for each in finding.proposal.changes)


def _are_neighbours(one: Proposal, other: Proposal) -> bool:
    return any(set(first.stations) & set(second.stations) for first in one.changes for second in other.changes)

"""The check of a plan as text: the verdict first, then where the conflicts gather, then the worst of them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from takt.model.railway.clashes import Clash
from takt.model.railway.plan import PlanRecord
from takt.model.results.plan_check import PlanCheck
from takt.model.words import aligned, counted, duration_text, listed, printable
from takt.report.plans.clash_text import clash_table, place_text, totals_text

_MOST_NAMED = 5


def check_sentences(plan: PlanRecord, verdict: PlanCheck) -> Iterator[str]:
    if verdict.violations:
        yield f"Invalid: {totals_text(verdict.violations)}."
    if verdict.wrong_moves:
        yield f"Invalid: {counted(len(verdict.wrong_moves), 'move')} that the draft does not allow."
    if verdict.trackless:
        yield f"Invalid: {counted(len(verdict.trackless), 'call')} without a station track."
    if not verdict.violations:
        scope = f"{counted(plan.train_count, 'train')} on {counted(plan.days, 'day')}"
        yield f"{'Valid: no' if verdict.status == 'valid' else 'No'} conflict among {scope}."
    if verdict.deviation is not None and not verdict.wrong_moves:
        yield f"Every move is allowed. The deviation is {counted(verdict.deviation, 'second')}."
    if verdict.accepted:
        yield f"{counted(len(verdict.accepted), 'conflict is', 'conflicts are')} accepted."


def check_blocks(plan: PlanRecord, verdict: PlanCheck, most: int | None) -> Iterator[list[str]]:
    """Lists of lines. A list of faults that is longer than `most` is cut; conflicts are otherwise by time of day."""
    found = [*verdict.violations, *verdict.accepted]
    if most is not None and len(found) > most:
        if verdict.violations:
            yield [*_by_rule(verdict.violations), *_gatherings(plan, verdict.violations)]
        worst = sorted(found, key=lambda each: -each.conflict_seconds)[:most]
        yield [f"The worst {most}, by seconds times days; --all lists every one:", *clash_table(plan, worst)]
    elif found:
        yield list(clash_table(plan, found))
    for sentences in filter(None, (verdict.wrong_moves, verdict.trackless)):
        more = len(sentences) - len(sentences[:most])
        yield [*map(printable, sentences[:most]), *[f"... and {more:,} more, which --all lists."] * bool(more)]


def _by_rule(clashes: Sequence[Clash]) -> Iterator[str]:
    kinds = defaultdict(list)
    for each in clashes:
        kinds[each.rule].append(each)
    rows = [("rule", "conflicts", "conflict seconds", "longest")]
    for rule, own in sorted(kinds.items(), key=lambda kind: -len(kind[1])):
        total, longest = sum(each.conflict_seconds for each in own), max(each.seconds for each in own)
        rows.append((rule, f"{len(own):,}", f"{total:,}", duration_text(longest)))
    return aligned(rows, right=(1, 2, 3))


def _gatherings(plan: PlanRecord, clashes: Sequence[Clash]) -> Iterator[str]:
    places = Counter(place_text(plan, each.stations) for each in clashes)
    trains = Counter(train for each in clashes for train in each.trains)
    for noun, counts in (("places", places), ("trains", trains)):
        named = listed([f"{name} ({count:,})" for name, count in counts.most_common(_MOST_NAMED)])
        yield printable(f"The {noun} with most conflicts: {named}.")

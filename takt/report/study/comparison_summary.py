"""A comparison in plain sentences."""

from collections.abc import Iterator

from takt.model.results.comparison import Comparison
from takt.model.words import counted, duration, number
from takt.report.story import story_of
from takt.report.study.timetable_rows import is_weighted_by_cost


def comparison_paragraphs(comparison: Comparison) -> list[str]:
    """A scenario's effect on the conflicts, the minutes that it saves, and the conflicts that matter most."""
    return list(filter(None, (" ".join(tell(comparison)) for tell in (_effect, _saving, _examples))))


def _effect(comparison: Comparison) -> Iterator[str]:
    base, scenario = comparison.base, comparison.scenario
    removed, added, undecided = (len(comparison.with_verdict(each)) for each in ("removed", "added", "undecided"))
    effects = []
    if base.listing is not None and base.conflicts:
        effects.append(_removal(removed, len(base.conflicts)) + " found" * (not base.listing.complete))
    if scenario.listing is not None and added:
        at_least = "at least " * (not scenario.listing.complete)
        effects.append(f"adds {at_least}{counted(added, 'new one' if effects else 'conflict')}")
    elif scenario.listing is not None and scenario.listing.complete:
        effects.append("shows no new one" if effects else "shows no new conflict")
    if not comparison.changes and base.network.period == scenario.network.period:
        yield f"Scenario {scenario.name} has the same wishes as {base.name}."
    elif effects:
        yield f"Compared with {base.name}, scenario {scenario.name} {' and '.join(effects)}."
    else:
        changes = counted(len(comparison.changes), "wish", "wishes")
        yield f"Scenario {scenario.name} differs from {base.name} in {changes}."
    if comparison.changes and not added and (scenario.listing is None or not scenario.listing.complete):
        yield "Whether it adds a conflict is open, since its own were not sought to the end."
    if 2 * (dropped := sum(change.after is None for change in comparison.changes)) > len(base.network.arcs):
        wishes = f"{number(dropped)} of the {counted(len(base.network.arcs), 'wish', 'wishes')} of {base.name}"
        yield f"This says little: for {wishes}, no counterpart was found in the scenario."
    if undecided:
        yield f"{counted(undecided, 'conflict')} could not be decided in time."
    if base.listing and scenario.listing and base.listing.thresholds != scenario.listing.thresholds:
        yield "Their conflicts were sought at different thresholds, and each was tested at its own."
    if scenario.listing is not None and scenario.listing.status == "unresolvable":
        yield "The scenario has no timetable, however far the flexible wishes give way."


def _removal(removed: int, conflicts: int) -> str:
    if conflicts == 1:
        return f"{'removes' if removed else 'does not remove'} the one conflict"
    return f"removes {number(removed) if removed else 'none'} of the {number(conflicts)} conflicts"


def _saving(comparison: Comparison) -> Iterator[str]:
    saving, before, after = comparison.saving, comparison.base.resolved, comparison.scenario.resolved
    if saving is None or before is None or after is None:
        return
    totals, difference = f"wishes give way by {duration(after['minutes'])} in all", duration(abs(saving.minutes))
    if saving.minutes:
        effect = f"saves {difference}" if saving.minutes > 0 else f"costs {difference} more"
        yield f"It {effect}: {totals} instead of {duration(before['minutes'])}."
    else:
        yield f"It saves no minutes: in both, {totals}."
    is_weighted = is_weighted_by_cost(before) or is_weighted_by_cost(after)
    if is_weighted:
        yield f"Weighted by importance, the cost is {number(after['cost'])} instead of {number(before['cost'])}."
    if before["caps"] != after["caps"]:
        yield "The two were resolved under different caps."
    if saving.proved:
        yield f"Both {'costs' if is_weighted else 'totals'} are proved to be the least possible."
    else:
        span = f"{number(saving.least)} and {number(saving.most)}{' minutes' * (not is_weighted)}"
        yield f"This compares the best timetables found; all that is proved is that the saving lies between {span}."


def _examples(comparison: Comparison) -> Iterator[str]:
    for verdict, verb in (("removed", "removes"), ("added", "adds")):
        if fates := [fate for fate in comparison.fates if fate.verdict == verdict]:
            first = fates[0].conflict
            lead = "The most significant conflict" if first.explained else "One conflict"
            yield f"{lead if fates[1:] else 'The conflict'} that it {verb} is “{story_of(first.core).headline}”."

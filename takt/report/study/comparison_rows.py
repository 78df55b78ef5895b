"""A comparison as rows: what a scenario changes, and what becomes of each conflict."""

from collections.abc import Iterator

from takt.model.network import Network
from takt.model.nouns import arc_noun
from takt.model.results.comparison import ComparedConflict, Comparison
from takt.model.words import span_text
from takt.report.pages.tables import Row
from takt.report.stories.phrases import capitalised
from takt.report.story import story_of
from takt.report.wishes import wish_text

_MOST_DIFFERENCES = 3


def change_rows(comparison: Comparison) -> Iterator[Row]:
    base, scenario = comparison.base.network, comparison.scenario.network
    for before, after in comparison.changes:
        old, new = _bounds(base, before), _bounds(scenario, after)
        wish = wish_text(scenario, after or "") if before is None else wish_text(base, before)
        if before is not None and after is not None and base.arcs[before].type != scenario.arcs[after].type:
            old, new = f"{old} ({arc_noun(base.arcs[before].type)})", f"{new} ({arc_noun(scenario.arcs[after].type)})"
        if before is not None and after is not None and _tracks(base, before) != _tracks(scenario, after):
            old, new = f"{old} ({_tracks(base, before)})", f"{new} ({_tracks(scenario, after)})"
        yield {
            "base": comparison.base.name,
            "arc_before": before,
            "arc_after": after,
            "wish": capitalised(wish),
            "before": old or "not wished",
            "after": new or "dropped",
        }


def fate_rows(comparison: Comparison, changes: list[Row]) -> Iterator[Row]:
    of_base = {row["arc_before"]: row for row in changes if row["arc_before"]}
    of_scenario = {row["arc_after"]: row for row in changes if row["arc_after"]}
    for fate in comparison.fates:
        in_base, in_scenario = fate.conflict.core.arc_columns.id, fate.match.arcs
        if not fate.is_of_base:
            in_base, in_scenario = in_scenario, in_base
        touched = [*map(of_base.get, in_base), *map(of_scenario.get, in_scenario)]
        yield {
            "base": comparison.base.name,
            "verdict": fate.verdict,
            "of": fate.of.name,
            "rank": fate.conflict.rank,
            "headline": story_of(fate.conflict.core).headline,
            "why": _why(fate, list({id(row): row for row in touched if row is not None}.values())),
            "loose": fate.match.loose,
            "arcs": fate.conflict.core.arc_columns.id,
            "counterpart": fate.match.arcs,
        }


def _why(fate: ComparedConflict, changes: list[Row]) -> str:
    sentences = [_difference(row) for row in changes[:_MOST_DIFFERENCES]]
    if more := len(changes[_MOST_DIFFERENCES:]):
        sentences.append(f"And {more:,} more.")
    if fate.of.network.period != fate.other.network.period:
        sentences.append("The period differs.")
    if fate.match.loose and not fate.feasible:
        sentences.append("Its trains cannot be told from others of their lines, so the wishes of all were tested.")
    return " ".join(sentences)


def _difference(row: Row) -> str:
    if row["arc_before"] is None or row["arc_after"] is None:
        return f"{row['wish']} is {'new' if row['arc_before'] is None else 'dropped'}."
    (old, _, old_tracks), (new, _, new_tracks) = row["before"].partition(" ("), row["after"].partition(" (")
    if old == new and old_tracks != new_tracks:
        return f"{row['wish']}: {new_tracks[:-1]} instead of {old_tracks[:-1]}."
    return f"{row['wish']}: {row['after']} instead of {row['before']} minutes."


def _bounds(network: Network, arc_id: str | None) -> str | None:
    if arc_id is None:
        return None
    arc = network.arcs[arc_id]
    return "never on one track" if arc.upper < arc.lower else span_text(arc.lower, arc.upper, network.steps_per_minute)


def _tracks(network: Network, arc_id: str) -> str:
    """Those that its two trains may take."""
    if (guard := network.arcs[arc_id].guard) is None:
        return "no choice of track"
    lists = dict.fromkeys(network.occupations[each].tracks for each in guard)
    return " and ".join(f"track{'s' * (len(each) > 1)} {', '.join(each)}" for each in lists)

"""Conflicts that may come from what the source does not tell: they are avoided, given tracks or pointed out."""

from collections.abc import Collection

import numpy as np

from takt.formats.plans.imports.estimate_fitting import MAX_SHIFT, fitted, uncertain_legs
from takt.formats.plans.imports.remarks import RemarkKind, Remarks
from takt.formats.plans.writing import Plan
from takt.model.errors import InputError
from takt.model.network import Mask
from takt.model.railway.calendar import DAY
from takt.model.railway.needed_tracks import fewest_tracks, with_section_tracks
from takt.model.railway.rules import separations
from takt.model.railway.section_tracks import SectionTracks, on_different_tracks
from takt.model.railway.separations import Rule, Separations, day_counts, is_accepted

_ESTIMATED = RemarkKind(
    "estimated_conflicts",
    "Estimated times have a part in the conflicts of",
    "pair",
    "of trains, whose place and seconds are therefore uncertain",
)
_OVERTAKING = RemarkKind(
    "overtakings",
    "Found",
    "overtaking",
    "between stations",
    "Each is a conflict, unless those sections get more tracks from an --infrastructure file or --set tracks=fit",
)
_WIDENED = RemarkKind(
    "inferred_tracks",
    "Gave",
    "section",
    "the fewest tracks on which the trains fit",
    "An --infrastructure file or --set tracks=2 gives other numbers",
)


def reviewed(
    plan: Plan, estimated: Mask, remarks: Remarks, unstated: Collection[int] = (), *, fits_all: bool = False
) -> Plan:
    """The plan with its doubtful conflicts dealt with. `estimated` marks the calls whose times are guesses.

    A section whose tracks are `unstated` gets more where the source's own times have a train overtake on it; if it
    `fits_all`, wherever two trains lack a headway.
    """
    reach = MAX_SHIFT * np.repeat(estimated, 2)
    try:
        table = separations(plan, plan.times - reach, plan.times + reach)
    except InputError:
        remarks.say("Too many trains meet to compare their estimated times, so those may cause false conflicts")
        return plan
    table = table[table.is_on_section & (table.closure < 0) & ~is_accepted(plan, table)]
    plan = fitted(plan, estimated, _on_shared_tracks(plan, table), remarks)
    table, is_uncertain = _on_shared_tracks(plan, table[table.missing(plan.times) > 0]), uncertain_legs(estimated)
    is_certain_overtaking = _overtakes(plan, table) & ~is_uncertain[table.calls].any(axis=1)
    section = plan.call_columns.section[table.calls[:, 0]]
    too_narrow = set(section[table.rule == Rule.HEADWAY if fits_all else is_certain_overtaking].tolist())
    if candidates := sorted(too_narrow.intersection(unstated)):
        plan = with_section_tracks(plan, tracks := fewest_tracks(plan, candidates))
        table = table[~np.isin(section, list(tracks))]
        for row, count in tracks.items():
            remarks.add(_WIDENED, f"{plan.sections[row].start}–{plan.sections[row].end} has {count}")
    _point_out(plan, table, is_uncertain, remarks)
    return plan


def _on_shared_tracks(plan: Plan, table: Separations) -> Separations:
    """Without the rows of trains that the best choice puts on different tracks."""
    if not table.guard.any():
        return table
    tracks = SectionTracks(plan)
    chosen = tracks.choose(table, table.missing(plan.times), day_counts(plan, table))
    return table[~on_different_tracks(table, tracks.taken(chosen))]


def _overtakes(plan: Plan, table: Separations) -> Mask:
    one, other = table.calls.T
    enters, leaves = (plan.times[2 * other + end] + table.lag * DAY - plan.times[2 * one + end] for end in (-1, 0))
    return np.asarray((table.rule == Rule.HEADWAY) & (enters * leaves < 0))


def _point_out(plan: Plan, table: Separations, is_uncertain: Mask, remarks: Remarks) -> None:
    (one, other), overtakes = table.calls.T, _overtakes(plan, table)
    # Two trains are named once, at their first uncertain conflict.
    uncertain = np.flatnonzero(is_uncertain[one] | is_uncertain[other])
    lower, higher = np.sort(plan.call_columns.train[table.calls[uncertain]], axis=1).T
    is_first = np.zeros(len(table), dtype=bool)
    is_first[uncertain[np.unique(lower * len(plan.trains) + higher, return_index=True)[1]]] = True
    for row in np.flatnonzero(overtakes | is_first).tolist():
        meeting = _meeting(plan, one[row], other[row])
        if overtakes[row]:
            remarks.add(_OVERTAKING, meeting)
        if is_first[row]:
            remarks.add(_ESTIMATED, meeting)


def _meeting(plan: Plan, one: int, other: int) -> str:
    first, second = (plan.trains[train] for train in plan.call_columns.train[[one, other]])
    return f"{first} with {second} on {plan.station_of(one - 1).id}–{plan.station_of(one).id}"

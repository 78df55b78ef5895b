"""Conflicts that may come from what the source does not tell: they are avoided, accepted or pointed out."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from takt.formats.plans.imports.estimate_fitting import MAX_SHIFT, fitted, uncertain_legs
from takt.formats.plans.imports.remarks import RemarkKind, Remarks
from takt.formats.plans.writing import Plan
from takt.model.errors import InputError
from takt.model.network import Mask
from takt.model.railway.calendar import DAY
from takt.model.railway.plan import AcceptedPair
from takt.model.railway.rules import separations
from takt.model.railway.separations import Rule, Separations, is_accepted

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
    "Each is a conflict, unless an --infrastructure file gives those sections 4 tracks",
)
_SIDE_BY_SIDE = RemarkKind("four_tracks", "Listed", "conflict", "under [accepted], where each direction has two tracks")
_FOUR_TRACKS = 4


def reviewed(plan: Plan, estimated: Mask, remarks: Remarks) -> Plan:
    """The plan with its doubtful conflicts dealt with. `estimated` marks the calls whose times are guesses."""
    reach = MAX_SHIFT * np.repeat(estimated, 2)
    try:
        table = separations(plan, plan.times - reach, plan.times + reach)
    except InputError:
        remarks.say("Too many trains meet to compare their estimated times, so those may cause false conflicts")
        return plan
    table = table[table.is_on_section & (table.closure < 0) & ~is_accepted(plan, table)]
    tracks = np.array([each.tracks for each in plan.sections])
    is_wide = tracks[plan.call_columns.section[table.calls[:, 0]]] >= _FOUR_TRACKS
    plan = fitted(plan, estimated, table[~is_wide], remarks)
    is_broken = table.missing(plan.times) > 0
    _point_out(plan, table[is_broken & ~is_wide], uncertain_legs(estimated), remarks)
    return _accepting(plan, table[is_broken & is_wide], remarks)


def _point_out(plan: Plan, table: Separations, is_uncertain: Mask, remarks: Remarks) -> None:
    one, other = table.calls.T
    enters, leaves = (plan.times[2 * other + end] + table.lag * DAY - plan.times[2 * one + end] for end in (-1, 0))
    overtakes = (table.rule == Rule.HEADWAY) & (enters * leaves < 0)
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


def _accepting(plan: Plan, table: Separations, remarks: Remarks) -> Plan:
    if not len(table):
        return plan
    calls, accepted, rows = plan.call_columns, [], []
    for one, other in table.calls.tolist():
        first, second, section = int(calls.train[one]), int(calls.train[other]), int(calls.section[one])
        accepted.append(AcceptedPair(first, second, -1, section))
        ends = {"from": plan.sections[section].start, "to": plan.sections[section].end}
        rows.append({"first": plan.trains[first], "second": plan.trains[second], **ends})
        remarks.add(_SIDE_BY_SIDE, _meeting(plan, one, other))
    stated, blank = plan.tables.get("accepted"), [""] * len(plan.accepted)
    old = stated if isinstance(stated, Mapping) else {}
    columns = {name: [*old.get(name, blank), *(row.get(name, "") for row in rows)] for name in {**old, **rows[0]}}
    return replace(plan, accepted=(*plan.accepted, *accepted), tables={**plan.tables, "accepted": columns})


def _meeting(plan: Plan, one: int, other: int) -> str:
    first, second = (plan.trains[train] for train in plan.call_columns.train[[one, other]])
    return f"{first} with {second} on {plan.station_of(one - 1).id}–{plan.station_of(one).id}"

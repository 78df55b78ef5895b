"""Adding trains like a template to a plan, and checking those that were added."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, replace
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from takt.model.network import Ints, picked
from takt.model.railway.calendar import DAY
from takt.model.railway.clashes import clashes
from takt.model.railway.freedom import Freedom, bounds_of, wrong_moves
from takt.model.railway.plan import CallColumns, PlanRecord, TrainColumns
from takt.model.railway.requests import Series


class SeriesMember(NamedTuple):
    """The train with this `number` in its series, from 0."""

    series: Series
    number: int


def members_of(series: Sequence[Series]) -> list[SeriesMember]:
    return [SeriesMember(each, number) for each in series for number in range(each.trains)]


def with_trains(plan: PlanRecord, added: Sequence[SeriesMember]) -> PlanRecord:
    """The plan with these trains after its own. Each runs as its template does, from the start of its window."""
    trains, calls = plan.train_columns, plan.call_columns
    own, legs, times = [np.arange(len(calls.train))], [np.arange(len(calls.train))], [plan.times]
    for series, number in added:
        rows = np.array(plan.calls_of(series.template))
        drawn = plan.times[2 * rows[0] : 2 * rows[-1] + 2]
        rows, drawn = (rows[::-1], -drawn[::-1]) if series.is_back else (rows, drawn)
        own.append(rows)
        legs.append(np.roll(rows, 1) if series.is_back else rows)
        times.append(drawn - drawn[1] + series.windows[number].least)
    like = np.array([*range(len(plan.trains)), *(each.series.template for each in added)])
    counts, source, leg = np.diff(trains.first)[like], np.concatenate(own), np.concatenate(legs)
    is_new = np.arange(len(source)) >= len(calls.train)
    of_trains: dict[str, Any] = {each.name: picked(getattr(trains, each.name), like) for each in fields(TrainColumns)}
    of_trains |= {"id": (*plan.trains, *_ids(plan, added)), "first": np.concatenate([[0], np.cumsum(counts)])}
    of_trains["days"] = (*trains.days, *of_trains["calendar"][len(plan.trains) :])
    of_calls: dict[str, Any] = {each.name: picked(getattr(calls, each.name), source) for each in fields(CallColumns)}
    of_calls["train"] = np.repeat(np.arange(len(like)), counts)
    of_calls |= {"section": calls.section[leg], "min_run": calls.min_run[leg]}
    of_calls["section_track"] = (*calls.section_track, *_section_tracks(plan, added))
    of_calls["fixed"] = np.concatenate([calls.fixed, np.zeros(2 * is_new.sum(), dtype=np.bool_)])
    of_calls["row"] = np.where(is_new, np.arange(len(source)), of_calls["row"])
    rows_of_calls = np.concatenate([np.arange(len(calls.train)), calls.row[source[is_new]]])
    tables = {"trains": _longer(plan, "trains", like, "template") | {"id": of_trains["id"]}}
    tables["calls"] = _longer(plan, "calls", rows_of_calls, "fixed")
    return replace(
        plan,
        train_columns=TrainColumns(**of_trains),
        call_columns=CallColumns(**of_calls),
        times=np.concatenate(times),
        tables={**plan.tables, **tables},
    )


def _section_tracks(plan: PlanRecord, added: Sequence[SeriesMember]) -> Iterator[tuple[int, ...]]:
    """Those of the template. On the way back, the tracks that lie as far from the other side."""
    calls = plan.call_columns
    for series, _ in added:
        rows = plan.calls_of(series.template)
        for run in (rows[0], *rows[:0:-1]) if series.is_back else rows:
            stated, beyond = calls.section_track[run], plan.sections[calls.section[run]].tracks + 1
            yield tuple(beyond - each for each in reversed(stated)) if series.is_back else stated


def _ids(plan: PlanRecord, added: Sequence[SeriesMember]) -> Iterator[str]:
    """New ids. A series skips the numbers that are taken, such as those of an earlier run."""
    taken, last = set(plan.trains), dict[str, int]()
    for series, _ in added:
        numbers = count(last.get(series.name, 0) + 1)
        last[series.name] = next(number for number in numbers if f"{series.name}{number}" not in taken)
        taken.add(name := f"{series.name}{last[series.name]}")
        yield name


def _longer(plan: PlanRecord, name: str, rows: Ints, emptied: str) -> dict[str, Sequence[str]]:
    """A table with these rows. In the new ones, one column is `emptied`."""
    table = plan.tables[name]
    assert isinstance(table, Mapping)
    longer: dict[str, Sequence[str]] = picked(table, rows)
    if emptied in table:
        longer[emptied] = (*table[emptied], *[""] * (len(rows) - len(table[emptied])))
    return longer


def window_fault(plan: PlanRecord, series: Series) -> str | None:
    """Why a series cannot have its window, if so: it lies too far from its template's day."""
    if series.windows[-1].most > 3 * DAY:
        return "the last train would set out after more than three days"
    first = plan.calls_of(series.template)[-1 if series.is_back else 0]
    if series.window.least - plan.call_columns.min_dwell[first] < -DAY // 2:
        return f"the first stop of {plan.trains[series.template]} would begin more than 12 hours before its day"
    return None


def least_journey(plan: PlanRecord, train: int) -> int:
    calls, rows = plan.call_columns, plan.calls_of(train)
    return int(calls.min_run[rows[1:]].sum() + calls.min_dwell[rows[1:-1]].sum())


def journey(plan: PlanRecord, train: int) -> int:
    rows = plan.calls_of(train)
    return int(plan.times[2 * rows[-1]] - plan.times[2 * rows[0] + 1])


def wrong_additions(
    before: PlanRecord, added: Sequence[SeriesMember], after: PlanRecord, freedom: Freedom
) -> Iterator[str]:
    """A sentence for each fault of the times `after`. `freedom` is that of the plan's own trains."""
    pattern, first = with_trains(before, added), len(before.trains)
    anywhen = replace(freedom, own_slack=dict.fromkeys(range(first, len(after.trains)), 7 * DAY))
    yield from wrong_moves(pattern, bounds_of(pattern, anywhen), after.times)
    leaves = after.times[2 * after.train_columns.first[:-1] + 1].tolist()
    for train, (series, number) in enumerate(added, first):
        window, since = series.window, 0
        if number and series.gaps:
            window, since = series.gaps[(number - 1) % len(series.gaps)], leaves[train - 1]
        if not window.least <= leaves[train] - since <= window.most:
            yield f"{after.trains[train]} sets out at a wrong time."
        if journey(after, train) > least_journey(after, train) + series.slack:
            yield f"{after.trains[train]} takes too long."
    old, new = clashes(before), clashes(after, spared=np.arange(len(after.trains)) >= first)
    yield from (
        f"{each.trains[0]} is in a conflict at {each.place}." for each in new if set(each.trains) - set(before.trains)
    )
    if sum(each.conflict_seconds for each in new) > sum(each.conflict_seconds for each in old):
        yield "The plan's own conflicts have grown."

"""Some trains of a plan, as a plan of their own."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from takt.model.network import Ints, picked
from takt.model.railway.calendar import ranges
from takt.model.railway.plan import CallColumns, PlanRecord, TrainColumns


def part_of(plan: PlanRecord, trains: Sequence[int]) -> PlanRecord:
    """The plan with only these `trains`, as rows in order. It keeps all infrastructure, and the rules among them."""
    rows, first = np.array(trains, dtype=np.int64), plan.train_columns.first
    counts = first[rows + 1] - first[rows]
    calls = ranges(first[rows], counts)
    events = ranges(2 * first[rows], 2 * counts)
    new_train, new_call = ({old: new for new, old in enumerate(each.tolist())} for each in (rows, calls))
    of_calls = {
        each.name: picked(getattr(plan.call_columns, each.name), events if each.name == "fixed" else calls)
        for each in fields(CallColumns)
    }
    of_trains = {each.name: picked(getattr(plan.train_columns, each.name), rows) for each in fields(TrainColumns)}
    kept: dict[str, Ints] = {"trains": rows, "calls": of_calls["row"]}
    of_trains["first"] = np.concatenate([[0], np.cumsum(counts)])
    of_calls["train"], of_calls["row"] = np.repeat(np.arange(len(rows)), counts), np.arange(len(calls))
    rules: dict[str, Any] = {}
    for name, new in (("transfers", new_call), ("precedences", new_call), ("accepted", new_train)):
        among = {row: each for row, each in enumerate(getattr(plan, name)) if each.first in new and each.second in new}
        kept[name] = np.array(list(among), dtype=np.int64)
        rules[name] = tuple(each._replace(first=new[each.first], second=new[each.second]) for each in among.values())
    return replace(
        plan,
        notes=(),
        requests=(),
        train_columns=TrainColumns(**of_trains),
        call_columns=CallColumns(**of_calls),
        times=plan.times[events],
        tables={
            name: picked(table, kept[name]) if name in kept and isinstance(table, Mapping) else table
            for name, table in plan.tables.items()
            if name != "requests"
        },
        **rules,
    )

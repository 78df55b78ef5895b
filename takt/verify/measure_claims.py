"""A ranking of measures, read back from its JSON."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from takt.model.errors import InputError
from takt.model.json_form import VERSION
from takt.model.network import Network
from takt.model.results.conflict import conflict_of
from takt.model.results.measures import Measure, MeasureBase, RankingRecord
from takt.model.results.outcome import Status
from takt.model.thresholds import cap_steps, caps_by_type
from takt.model.track_choice import saved_times


def is_ranking(data: object) -> bool:
    return isinstance(data, Mapping) and isinstance(data.get("measures"), list)


def ranking_from_json(data: Mapping[str, Any], network: Network) -> RankingRecord:
    """Only its shape is checked, and that the network has its conflicts' arcs."""
    # pydantic is slow to load, and most checks are of other results.
    from pydantic import BaseModel, ValidationError

    class SavedArcs(BaseModel):
        core: tuple[str, ...]

    class SavedBase(BaseModel):
        status: Status
        minutes: float | None
        bound: float | None
        complete: bool
        conflicts: tuple[SavedArcs, ...]
        timetable: dict[str, int] | None

    class SavedRanking(BaseModel):
        base: SavedBase
        measures: tuple[Measure, ...]
        budget: float | None
        chosen: str | None
        choice_proved: bool
        frontier: tuple[str, ...]
        priced: bool
        possible: int
        tried: int
        finished: bool
        interrupted: bool
        failure: str | None
        notes: tuple[str, ...]
        caps: dict[str, float]
        options: dict[str, Any]
        checksum: str
        seconds: float

    if data.get("version", VERSION) != VERSION:
        raise InputError(f"the result has version {data['version']!r}, and this takt reads version {VERSION}")
    if not data["measures"] and "base" not in data:
        raise InputError("the result is empty: its command was stopped while it read the network")
    try:
        saved = SavedRanking.model_validate(data)
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(f"the result is damaged: {'.'.join(map(str, first['loc']))}: {first['msg'].lower()}") from None
    caps, position = caps_by_type(saved.caps), network.arc_columns.position
    given, conflicts = cap_steps(network, caps) * (saved.base.status == "infeasible"), []
    for conflict in saved.base.conflicts:
        if not conflict.core or any(arc not in position for arc in conflict.core):
            raise InputError("the result has a conflict whose arcs the network lacks; is it another network's?")
        rows = np.array([position[arc] for arc in conflict.core])
        conflicts.append(conflict_of((rows, rows), network, given))
    times = saved.base.timetable and saved_times(saved.base.timetable, data["base"])
    base = replace(MeasureBase(**dict(saved.base)), conflicts=tuple(conflicts), timetable=times)
    measures = tuple(
        replace(each, timetable=each.timetable and saved_times(each.timetable, raw))
        for each, raw in zip(saved.measures, data["measures"], strict=True)
    )
    return replace(RankingRecord(**dict(saved)), base=base, measures=measures, caps=caps)

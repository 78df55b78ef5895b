"""A sweep from its saved JSON."""

from collections.abc import Mapping
from typing import Any

from takt.formats.saved.extraction import extraction_from_json
from takt.model.errors import InputError
from takt.model.network import Network
from takt.model.results.sweep import FollowedConflictRecord, SweepRecord, SweepRowRecord, SweepSeriesRecord


def sweep_from_json(data: Mapping[str, Any], network: Network, name: str) -> SweepRecord:
    """The result that `Sweep.to_json` wrote for this one network, which is now called `name`.

    The JSON must have the right shape. Its rows are checked as by `extraction_from_json`.
    """
    rows = [
        SweepRowRecord(
            network=name,
            threshold=row["threshold"],
            extraction=extraction_from_json(row, network),
            seconds=row["seconds"],
            resumed=row["resumed"],
        )
        for row in data["rows"]
    ]
    series = tuple(_series(each, tuple(rows[index] for index in each["rows"]), name) for each in data["series"])
    return SweepRecord(
        axes=tuple(data["axes"]), series=series, interrupted=data["interrupted"], failure=data["failure"]
    )


def _series(data: Mapping[str, Any], rows: tuple[SweepRowRecord, ...], name: str) -> SweepSeriesRecord:
    # The highest row that lists a core comes last, and so it stays.
    listed = {
        conflict.core: conflict
        for row in rows
        for conflict in filter(None, [row.extraction.remainder_conflict, *row.extraction.conflicts])
    }
    conflicts = []
    for item in data["conflicts"]:
        conflict, states = listed.get(tuple(item["core"])), tuple(item["states"])
        if conflict is None or len(states) != len(rows) or "listed" not in states:
            raise InputError(f"conflict {item['label']} of the sweep does not agree with its rows")
        conflicts.append(
            FollowedConflictRecord(
                label=item["label"], conflict=conflict, states=states, vanishes_at=item["vanishes_at"]
            )
        )
    if data["feasible_from"] != next((row.threshold for row in rows if row.extraction.status == "feasible"), None):
        raise InputError("the sweep's 'feasible_from' does not agree with its rows")
    return SweepSeriesRecord(
        network=name,
        at=data["at"],
        rows=rows,
        conflicts=tuple(conflicts),
        infeasible_up_to=data["infeasible_up_to"],
        feasible_from=data["feasible_from"],
        least_feasible=data["least_feasible"],
    )

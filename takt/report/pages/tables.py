"""The report's tables. A row maps keys to values; the page shows some keys, and the CSV file has others."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

# `KEY_link` is the place on the page that the cell of KEY leads to, and `KEY_aside` a remark in that cell.
Row = Mapping[str, Any]


class Column(NamedTuple):
    """A `bar` is a share from 0 to 1."""

    key: str
    heading: str
    kind: Literal["text", "number", "bar"] = "text"


@dataclass(frozen=True)
class ReportTable:
    """`name` is that of the CSV file, and `noun` says what its rows are."""

    name: str
    noun: str
    fields: str
    columns: Sequence[Column]

    def shown(self, rows: Sequence[Row]) -> list[Column]:
        """The columns that have something to say."""
        return [column for column in self.columns if any(row.get(column.key) not in (None, "") for row in rows)]


def _hot_spots(name: str, field: str, heading: str, *more: Column) -> ReportTable:
    columns = (
        Column(field, heading),
        Column("conflicts", "Conflicts", "number"),
        Column("share", "", "bar"),
        Column("relaxed_arcs", "Wishes relaxed", "number"),
        Column("relaxed_minutes", "Minutes given", "number"),
        *more,
    )
    fields = " ".join(column.key for column in columns if column.kind != "bar")
    return ReportTable(name, name.replace("_", " "), fields, columns)


SCENARIOS = ReportTable(
    "scenarios",
    "scenarios",
    "status conflicts complete least_feasible resolution relaxed_arcs relaxed_minutes cost bound trainsets",
    (
        Column("name", "Scenario"),
        Column("conflicts_text", "Conflicts", "number"),
        Column("removed", "Removed", "number"),
        Column("added", "Added", "number"),
        Column("feasible_text", "Feasible from", "number"),
        Column("relaxed_minutes", "Minutes given", "number"),
        Column("minutes_saved", "Minutes saved", "number"),
        Column("trainsets", "Trainsets", "number"),
    ),
)
SWEEP = ReportTable(
    "sweep",
    "rows",
    "axis threshold held status finished conflicts least_size mean_size greatest_size seconds",
    (
        Column("threshold_text", "Threshold in\u00a0minutes", "number"),
        Column("count_text", "Conflicts", "number"),
        Column("least_size", "Least size", "number"),
        Column("mean_size", "Mean size", "number"),
        Column("greatest_size", "Greatest size", "number"),
        Column("held", "Held at"),
        Column("remark", "Result"),
    ),
)
LASTING = ReportTable(
    "lasting",
    "conflicts",
    "label held stands_at vanishes_at size lines stations arcs",
    (Column("headline", "Conflict"), Column("size", "Wishes", "number"), Column("gone", "Gone at threshold", "number")),
)
CONFLICTS = ReportTable(
    "conflicts",
    "conflicts",
    "rank unmasked headline resolvable least_threshold threshold_from threshold_to least_minutes minutes_from "
    "minutes_to way_out size lines stations arcs story",
    (
        Column("rank", "No.", "number"),
        Column("headline", "Conflict"),
        Column("size", "Wishes", "number"),
        Column("threshold_text", "Gone at threshold", "number"),
        Column("minutes_text", "Least minutes", "number"),
    ),
)
HIDDEN = replace(CONFLICTS, noun="hidden conflicts")
LEGS = ReportTable(
    "legs", "legs", "", (Column("text", "Wish"), Column("minutes", "Minutes", "number"), Column("arcs", "Arcs"))
)
WAYS_OUT = ReportTable(
    "ways_out", "ways out", "rank way total_minutes cost proved trainsets arc minutes wish track_change place", ()
)
SHARED = ReportTable(
    "shared_arcs",
    "shared wishes",
    "arc type relaxable conflicts ranks wish",
    (
        Column("wish", "Wish"),
        Column("relaxable", "Flexible"),
        Column("conflicts", "Conflicts", "number"),
        Column("ranks_text", "Their numbers"),
    ),
)
STATIONS = _hot_spots("stations", "station", "Station", Column("one_more_track", "Gone with one more track", "number"))
LINES = _hot_spots("lines", "line", "Line")
ARC_TYPES = _hot_spots("arc_types", "type", "Type of wish")
RELAXED = ReportTable(
    "relaxed",
    "relaxed wishes",
    "arc type minutes cost wish wished reason_kind reason_arcs",
    (
        Column("minutes", "Gives minutes", "number"),
        Column("weighted", "Cost", "number"),
        Column("wish", "Wish"),
        Column("wished", "Wished", "number"),
        Column("reason", "Reason"),
    ),
)
SHIFTS = ReportTable(
    "shifts",
    "lines",
    "line remark resolution optimization extraction",
    (
        Column("line", "Line"),
        Column("remark", "Remark"),
        Column("resolution", "Minutes moved, resolved", "number"),
        Column("optimization", "Minutes moved, optimised", "number"),
        Column("extraction", "Minutes moved, outside the conflicts", "number"),
    ),
)
TRAINSETS = ReportTable(
    "trainsets",
    "lines",
    "line resolution optimization remark",
    (
        Column("line", "Vehicle or line"),
        Column("remark", "Remark"),
        Column("resolution", "Trainsets, resolved", "number"),
        Column("optimization", "Trainsets, optimised", "number"),
    ),
)
COMPARISON = ReportTable(
    "comparison",
    "conflicts",
    "base verdict of rank headline why loose arcs counterpart",
    (Column("number", "No.", "number"), Column("headline", "Conflict"), Column("why", "What differs")),
)
CHANGES = ReportTable(
    "changes",
    "changes",
    "base arc_before arc_after wish before after",
    (Column("wish", "Wish"), Column("before", "Minutes before", "number"), Column("after", "Minutes after", "number")),
)
MEASURES = ReportTable(
    "measures",
    "measures",
    "rank id kind stations title cost status minutes_saved saved_at_least saved_at_most proved makes_possible "
    "only_together minutes bound vanished chosen",
    (
        Column("rank", "Rank", "number"),
        Column("name", "Measure"),
        Column("gain", "Saves", "number"),
        Column("proof", "Proved", "number"),
        Column("cost_text", "Cost", "number"),
        Column("removes", "Removes"),
    ),
)
REMOVED = ReportTable("removed", "conflicts", "", (Column("label", "Conflict"), Column("place", "Where")))

_IN_FILES = (SCENARIOS, SWEEP, LASTING, CONFLICTS, WAYS_OUT, SHARED, STATIONS, LINES, ARC_TYPES, RELAXED, TRAINSETS)
CSV_FILES = tuple(f"{layout.name}.csv" for layout in (*_IN_FILES, SHIFTS, COMPARISON, CHANGES, MEASURES))

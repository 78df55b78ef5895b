"""The tables on stability, for the terminal, the page and the CSV files."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from takt.model.results.stability import StabilityRecord
from takt.model.words import aligned, counted, distinct, number
from takt.report.pages.tables import Column, ReportTable, Row
from takt.report.stability import text

_LINK = "kind text from to from_train to_train from_station to_station stations track time least planned buffer"
_TIMES = (
    Column("least", "Least", "number"),
    Column("planned", "Planned", "number"),
    Column("buffer", "Buffer", "number"),
)
_KNOCK_ON = "primary_minutes knock_on_minutes mean_delay punctual"
_DELAYS = (
    Column("knock_on_text", "Knock-on minutes an hour", "number"),
    Column("mean_text", "Mean delay", "number"),
    Column("punctual_text", "Punctual", "number"),
)

CIRCUIT = ReportTable("circuit", "legs", _LINK, (Column("clock", "Time", "number"), Column("text", "Leg"), *_TIMES))
BUFFERS = ReportTable(
    "buffers", "buffers", _LINK, (Column("clock", "Time", "number"), Column("text", "Trains"), *_TIMES)
)
OCCUPATION = ReportTable(
    "compression",
    "tracks",
    "stations track both_ways trains minutes share",
    (
        Column("text", "Section"),
        Column("trains", "Trains", "number"),
        Column("minutes", "Minutes", "number"),
        Column("share_text", "Occupied", "number"),
    ),
)
BY_PERIOD = ReportTable(
    "periods",
    "periods",
    "",
    (
        Column("period", "Period", "number"),
        Column("events", "Late events", "number"),
        Column("directions", "Lines and directions", "number"),
        Column("greatest", "Greatest delay", "number"),
        Column("knock_on", "Knock-on minutes", "number"),
    ),
)
PASSED_ON = ReportTable(
    "delays",
    "delays",
    "event train station period time minutes knock_on cause",
    (
        Column("clock", "Time", "number"),
        Column("train", "Train"),
        Column("station", "Station"),
        Column("minutes", "Late", "number"),
        Column("cause", "Cause"),
    ),
)
BY_LINE = ReportTable("knock_on_lines", "lines", f"line {_KNOCK_ON}", (Column("line", "Line"), *_DELAYS))
BY_STATION = ReportTable(
    "knock_on_stations", "stations", f"station {_KNOCK_ON}", (Column("station", "Station"), *_DELAYS)
)


class FilledTable(NamedTuple):
    layout: ReportTable
    rows: Sequence[Row]


def stability_tables(result: StabilityRecord) -> dict[str, FilledTable]:
    """By the names of their layouts. Those of delays are empty where the other kind was asked for."""

    def links(rows: Sequence[Row]) -> list[Row]:
        return [
            {**row, "text": text.leg_text(row), "clock": text.clock_text(row["time"], result.period)} for row in rows
        ]

    def knock_on(key: str) -> list[Row]:
        return [
            {
                **row,
                "knock_on_text": f"{row['knock_on_minutes']:,.2f}",
                "mean_text": None if row["mean_delay"] is None else f"{row['mean_delay']:,.2f}",
                "punctual_text": None if row["punctual"] is None else f"{row['punctual']:.1%}",
            }
            for row in (result.knock_on[key] if result.knock_on else ())
        ]

    late = result.spread["late"] if result.spread else []
    longest = max([result.period, *(row["time"] for row in late[-1:])])
    tracks = [
        {
            **row,
            "text": text.section_text(row),
            "share_text": "no order" if row["share"] is None else text.percent(row["share"]),
        }
        for row in result.occupation
    ]
    passed = [
        {**row, "clock": text.clock_text(row["time"], longest)}
        for row in late
        if row["knock_on"] or row["cause"] == "given"
    ]
    filled = (
        FilledTable(CIRCUIT, links(result.circuit)),
        FilledTable(OCCUPATION, tracks),
        FilledTable(BUFFERS, links(result.buffers)),
        FilledTable(PASSED_ON, passed),
        FilledTable(BY_PERIOD, list(_by_period(late))),
        FilledTable(BY_LINE, knock_on("lines")),
        FilledTable(BY_STATION, knock_on("stations")),
    )
    return {table.layout.name: table for table in filled}


def _by_period(late: Sequence[Row]) -> Iterator[Row]:
    for period, group in groupby(late, key=lambda row: row["period"]):
        rows = list(group)
        yield {
            "period": period,
            "events": len(rows),
            "directions": len(distinct(row["train"] for row in rows)),
            "greatest": max(row["minutes"] for row in rows),
            "knock_on": sum(row["knock_on"] for row in rows),
        }


def table_lines(table: FilledTable, most: int) -> Iterator[str]:
    """For a terminal: the figures first, since the words may be long."""
    rows = table.rows if len(table.rows) <= most + 1 else table.rows[:most]
    columns = sorted(table.layout.shown(rows), key=lambda column: column.kind != "number")
    cells = [[_cell(row.get(column.key)) for column in columns] for row in rows]
    numbers = [at for at, column in enumerate(columns) if column.kind == "number"]
    yield from aligned([[column.heading for column in columns], *cells], numbers) if rows else ()
    if more := len(table.rows) - len(rows):
        yield f"  ... and {counted(more, 'more row')}"


def _cell(value: object) -> str:
    return "" if value is None else number(value) if isinstance(value, int | float) else str(value)

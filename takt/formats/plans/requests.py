"""[requests]. Its durations are seconds."""

import re
from collections.abc import Iterator

from takt.formats.layouts import REQUESTS
from takt.formats.plans.trains import parse_train_time
from takt.formats.plans.writing import Plan
from takt.formats.rail.durations import SECONDS, parse_duration
from takt.formats.rail.names import NameIndex
from takt.formats.rail.rows import RailRow, RailTables, otherwise
from takt.model.railway.additions import window_fault
from takt.model.railway.lines import Span
from takt.model.railway.requests import MAX_TRAINS, Request, Series

_RANGE = re.compile(r"\sto\s|\.\.|–|-")


def read_requests(tables: RailTables, plan: Plan) -> Iterator[Request]:
    templates, seen = NameIndex("template", plan.position), set[str]()
    for row in tables.rows("requests", REQUESTS):
        template = templates.in_cell(row, "template")
        if (name := row.text("id") or plan.trains[template]) in seen:
            raise row.fault(f"the request {name} is repeated; give each an id", "id")
        seen.add(name)
        trains = otherwise(row.count("trains", 0, MAX_TRAINS), 1)
        back = templates.in_cell(row, "back_template") if row.text("back_template") else template
        ways = [
            (f"{name}>", template, False, trains, _window(row, "")),
            (
                f"{name}<",
                back,
                back == template,
                otherwise(row.count("back_trains", 0, MAX_TRAINS), trains),
                _window(row, "back_"),
            ),
        ]
        gaps, slack = row.parsed("every", _gaps) or (), row.duration("slack", SECONDS)
        series = tuple(
            Series(
                name=way,
                template=like,
                is_back=is_back,
                trains=count,
                window=window,
                gaps=gaps,
                slack=otherwise(slack, int(plan.train_columns.slack[like])),
            )
            for way, like, is_back, count, window in ways
            if count
        )
        if not all(plan.train_columns.calendar[each.template] for each in series):
            raise row.fault("its template runs on no day")
        if fault := next(filter(None, (window_fault(plan, each) for each in series)), None):
            raise row.fault(fault)
        if not series:
            raise row.fault("it asks for no train")
        yield Request(id=name, series=series, priority=otherwise(row.count("priority", 1, 1000), 1))


def _window(row: RailRow, way: str) -> Span:
    """The way back has that of the way out, unless it states its own."""
    row.required("earliest")
    start = way if row.text(f"{way}earliest") else ""
    end = way if row.text(f"{way}latest") else start
    earliest = row.parsed(f"{start}earliest", parse_train_time)
    if (latest := otherwise(row.parsed(f"{end}latest", parse_train_time), earliest)) < earliest:
        raise row.fault(
            f"the window is empty: {end}latest is before {start}earliest; after midnight, count on from 24:00"
        )
    return Span(earliest, latest)


def _gaps(text: str) -> tuple[Span, ...]:
    """`60 min`, `50 min to 70 min`, or several in turn: `20 min + 40 min`."""
    gaps = []
    for part in text.split("+"):
        ends = [each.strip() for each in _RANGE.split(part.strip())]
        unit = re.sub(r"^[\d.,:\s]*", "", ends[-1])
        seconds = [parse_duration(each if each[-1:].isalpha() else f"{each}{unit}", SECONDS) for each in ends]
        if len(seconds) > 2 or not 0 < seconds[0] <= seconds[-1]:
            raise ValueError("is no frequency such as 60 min, 50 to 70 min, or 20 min + 40 min")
        gaps.append(Span(seconds[0], seconds[-1]))
    return tuple(gaps)

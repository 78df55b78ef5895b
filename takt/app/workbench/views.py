"""What the page shows of a scenario, as JSON."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import takt
from takt.app.workbench.scenarios import ScenarioManager
from takt.app.workbench.searches import SEARCHES
from takt.app.workbench.snapshot import Snapshot
from takt.app.workbench.store import StoredScenario

PAGE_ROWS = 100
_MOST_FOUND = 30


def overview(manager: ScenarioManager, scenario: StoredScenario) -> dict[str, Any]:
    snapshot, results = manager.snapshot(scenario), manager.store.results(scenario.id)
    sheets, is_plan = snapshot.sheets, snapshot.sheets.kind == "plan"
    return scenario._asdict() | {
        "kind": sheets.kind,
        "file": sheets.file,
        "saved": manager.is_saved(scenario),
        "fault": sheets.fault and asdict(sheets.fault),
        "notes": sheets.notes,
        "tables": list(sheets.tables.items()),
        "has_timetable": sheets.timetable is not None,
        "relaxable_types": sheets.relaxable_types,
        "searches": [name for name, search in SEARCHES.items() if is_plan in search.for_plans],
        "history": manager.store.history(scenario.id),
        "results": {
            kind: result.outline | {"id": result.id, "current": result.step == scenario.step}
            for kind, result in results.items()
        },
    }


def running_map(
    snapshot: Snapshot, behind: Snapshot | None, route: Sequence[str], day: int, widened: int = 0
) -> dict[str, Any]:
    """What differs in the snapshot `behind` comes with it. Where there is no map, `absent` says why."""
    try:
        maps = snapshot.maps
    except takt.InputError as error:
        return {"absent": str(error)}
    shown = maps.map(route or maps.routes[0], min(day, len(maps.days) - 1))
    shown |= {"routes": maps.routes, "days": maps.days, "trackless": maps.check.trackless}
    shown["verdict"] = snapshot.verdict(widened)
    shown["total"] = len(maps.check.violations) if snapshot.has_tracks else None
    shown["conflicts"] *= snapshot.has_tracks
    return shown if behind is None else shown | _differences(shown, behind)


def _differences(shown: dict[str, Any], behind: Snapshot) -> dict[str, Any]:
    route = [station["id"] for station in shown["stations"]]
    try:
        other = behind.maps.map(route, shown["day"])
    except takt.InputError:
        other = {"stations": []}
    if [station["id"] for station in other["stations"]] != route:
        return {"behind": {"trains": [], "conflicts": [], "absent": True}}
    ours, theirs = ({each["id"]: (each["ways"], each["lags"]) for each in own["trains"]} for own in (shown, other))
    changes = {name: "moved" if name in theirs else "added" for name in ours if ours[name] != theirs.get(name)}
    left = {(each["rule"], each["stations"], frozenset(each["trains"]), each["lag"]) for each in shown["conflicts"]}
    gone = [
        each
        for each in (other["conflicts"] if behind.has_tracks else ())
        if (each["rule"], each["stations"], frozenset(each["trains"]), each["lag"]) not in left
    ]
    return {
        "trains": [each | {"change": changes.get(each["id"])} for each in shown["trains"]],
        "behind": {
            "trains": [each for each in other["trains"] if theirs[each["id"]] != ours.get(each["id"])],
            "conflicts": gone,
        },
    }


def preview(snapshot: Snapshot, train: str, route: Sequence[str], day: int) -> dict[str, Any]:
    """A train as it would run, and all conflicts of the map then."""
    maps = snapshot.maps
    shown = maps.map(route, day, trains=[train])
    own = {"train": maps.train(train), "total": len(maps.check.violations), "remark": snapshot.sheets.remark}
    return {key: shown[key] for key in ("trains", "conflicts")} | own


def found_trains(snapshot: Snapshot, text: str) -> list[str]:
    """The trains whose names hold the text. Those that begin with it come first, and among them the shortest."""
    wanted = text.strip().casefold()
    names = [name for name in snapshot.maps.plan.trains if wanted in name.casefold()]
    return sorted(names, key=lambda name: (not name.casefold().startswith(wanted), len(name)))[:_MOST_FOUND]


def table_page(sheets: takt.Sheets, table: str, text: str, page: int, row: int | None) -> dict[str, Any]:
    """One page of the rows that hold the text or are empty: the page that has this `row`, or else this `page`."""
    wanted, rows = text.strip().casefold(), sheets.rows(table)
    numbers = [
        number
        for number, cells in enumerate(rows)
        if not wanted or number == row or not any(cells) or wanted in "\n".join(cells).casefold()
    ]
    page = numbers.index(row) // PAGE_ROWS if row in numbers else min(page, max(len(numbers) - 1, 0) // PAGE_ROWS)
    return {
        "columns": sheets.columns(table),
        "unused": sheets.columns(table, unused=True),
        "rows": [(number, rows[number]) for number in numbers[page * PAGE_ROWS :][:PAGE_ROWS]],
        "page": page,
        "pages": max(-(-len(numbers) // PAGE_ROWS), 1),
        "matching": len(numbers),
        "total": len(rows),
    }

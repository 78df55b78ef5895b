"""The routes of the page. Each only passes a request on, and a fault back."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar
from urllib.parse import quote

from fastapi import APIRouter, Depends, FastAPI, Query
from fastapi import Request as HttpRequest
from fastapi.exceptions import RequestValidationError
from fastapi.responses import Response
from pydantic import StringConstraints, ValidationError

import takt
from takt.app.workbench import views
from takt.app.workbench.comparison import comparison
from takt.app.workbench.edits import Count, Edit, MoveTrain, RequestBody, Text, proposal_label
from takt.app.workbench.exports import EXPORTS
from takt.app.workbench.input_file import InputFile
from takt.app.workbench.jobs import SearchRunner
from takt.app.workbench.scenarios import OutdatedError, ScenarioManager
from takt.app.workbench.searches import SEARCHES
from takt.app.workbench.snapshot import Snapshot
from takt.app.workbench.store import StoredScenario, StoreError

MAX_SCENARIOS = 200

_PAGE = Path(__file__).with_name("page")
# Stated here, since Windows takes them from its registry, where .js may be plain text.
_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_FOR_PICTURES = {"Content-Security-Policy": "sandbox; default-src 'none'; style-src 'unsafe-inline'"}

Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=100)]
Key = TypeVar("Key")
Value = TypeVar("Value")
router = APIRouter()


def application(file: InputFile, manager: ScenarioManager, jobs: SearchRunner) -> FastAPI:
    # Paths hold the token, so nothing may record them.
    silent: Any = dict.fromkeys(("auto_configure", "tracing", "metrics", "logs"), False)
    app = FastAPI(openapi_url=None, telemetry=silent)
    app.state.file, app.state.manager, app.state.jobs = file, manager, jobs
    app.include_router(router)
    for kind in (takt.TaktError, RequestValidationError, ValidationError):
        app.add_exception_handler(kind, _refusal)
    return app


async def _refusal(_request: HttpRequest, error: Exception) -> Response:
    if isinstance(error, RequestValidationError | ValidationError):
        first = error.errors()[0]
        return _json({"error": f"{first['loc'][-1] if first['loc'] else 'the request'}: {first['msg'].lower()}"}, 400)
    return _json({"error": str(error)}, {OutdatedError: 409, StoreError: 500}.get(type(error), 400))


def _json(content: Any, status: int = 200) -> Response:
    """A JSON response that skips FastAPI's own encoder, which takes longer than checking a plan."""
    return Response(json.dumps(content, separators=(",", ":")), status, media_type="application/json")


def _download(name: str, content: bytes) -> Response:
    disposition = f"attachment; filename*=UTF-8''{quote(name, safe='', errors='replace')}"
    return Response(content, media_type="application/octet-stream", headers={"Content-Disposition": disposition})


async def _file(request: HttpRequest) -> Any:
    return request.app.state.file


async def _manager(request: HttpRequest) -> Any:
    return request.app.state.manager


async def _jobs(request: HttpRequest) -> Any:
    return request.app.state.jobs


TheFile = Annotated[InputFile, Depends(_file)]
TheBench = Annotated[ScenarioManager, Depends(_manager)]
TheJobs = Annotated[SearchRunner, Depends(_jobs)]


class VersionedRequest(RequestBody):
    """The `version` is that of the scenario as the page has it."""

    version: Count


class EditRequest(VersionedRequest):
    edit: Edit


class PreviewRequest(VersionedRequest):
    edit: MoveTrain
    route: list[Text]
    day: Count


class HistoryRequest(VersionedRequest):
    position: Count


class SearchRequest(VersionedRequest):
    search: Text
    options: dict[str, Any]


class RenameRequest(RequestBody):
    name: Name


class CopyRequest(RenameRequest):
    """A scenario, or its proposal with this id."""

    source: Count
    result: Count | None = None


@router.get("/api/state")
def state(file: TheFile, manager: TheBench, jobs: TheJobs) -> Response:
    # First, so that a job which has ended has its result among these.
    job = jobs.latest and jobs.latest.to_json()
    scenarios = [
        each._asdict()
        | {
            "saved": manager.is_saved(each),
            "results": sorted(one.id for one in manager.store.results(each.id).values()),
        }
        for each in manager.store.scenarios()
    ]
    own = {"input": file.path.name, "can_save": file.can_save, "greeting": file.greeting}
    return _json(own | {"opening": int(manager.store.fact("opening") or 0), "scenarios": scenarios, "job": job})


@router.get("/api/searches/{name}")
def form(name: str) -> Response:
    return _json(_known(SEARCHES, name, "search").model_json_schema())


@router.delete("/api/job")
def stop_job(jobs: TheJobs) -> Response:
    if jobs.latest is not None and jobs.latest.is_running:
        jobs.latest.stop()
    return _json({})


@router.post("/api/scenarios")
def copy_scenario(manager: TheBench, body: CopyRequest) -> Response:
    source = manager.scenario(body.source)
    if len(manager.store.scenarios()) >= MAX_SCENARIOS:
        raise takt.InputError(f"a store is limited to {MAX_SCENARIOS} scenarios; delete one first")
    if body.result is None:
        return _json({"id": manager.add(body.name, f"Copied from “{source.name}”.", manager.snapshot(source).sheets)})
    result = manager.result(source, "proposal", body.result)
    number = manager.add(body.name, proposal_label(result), manager.proposed(result).sheets)
    manager.store.drop_result(result.id)
    return _json({"id": number})


@router.get("/api/scenarios/{number}")
def scenario(manager: TheBench, number: int) -> Response:
    return _json(views.overview(manager, manager.scenario(number)))


@router.put("/api/scenarios/{number}/name")
def rename(manager: TheBench, number: int, body: RenameRequest) -> Response:
    manager.rename(number, body.name)
    return _json({})


@router.delete("/api/scenarios/{number}")
def delete(manager: TheBench, number: int, body: VersionedRequest) -> Response:
    manager.delete(number, body.version)
    return _json({})


@router.post("/api/scenarios/{number}/edits")
def edit(manager: TheBench, number: int, body: EditRequest) -> Response:
    remark = manager.edit(number, body.version, lambda scenario: body.edit.apply(manager, scenario))
    return _json({"remark": remark, "scenario": views.overview(manager, manager.scenario(number))})


@router.post("/api/scenarios/{number}/preview")
def preview(manager: TheBench, number: int, body: PreviewRequest) -> Response:
    own = manager.scenario(number, body.version)
    moved = Snapshot(body.edit.apply(manager, own)[0], manager.snapshot(own))
    return _json(views.preview(moved, body.edit.train, body.route, body.day))


@router.put("/api/scenarios/{number}/position")
def go_to(manager: TheBench, number: int, body: HistoryRequest) -> Response:
    manager.go_to(number, body.version, body.position)
    return _json({"scenario": views.overview(manager, manager.scenario(number))})


@router.post("/api/scenarios/{number}/save")
def save(file: TheFile, manager: TheBench, number: int, body: VersionedRequest) -> Response:
    return _json({"remark": file.save(manager, number, body.version)})


@router.post("/api/scenarios/{number}/jobs")
def start_job(manager: TheBench, jobs: TheJobs, number: int, body: SearchRequest) -> Response:
    search = _known(SEARCHES, body.search, "search").model_validate(body.options)
    jobs.start(manager.scenario(number, body.version), search)
    return _json({})


@router.get("/api/scenarios/{number}/map")
def running_map(
    manager: TheBench,
    number: int,
    route: Annotated[list[str], Query(default_factory=list)],
    day: Count = 0,
    proposal: int | None = None,
    behind: int | None = None,
) -> Response:
    own = manager.scenario(number)
    back = (
        manager.snapshot(own)
        if proposal is not None
        else None
        if behind is None
        else manager.snapshot(manager.scenario(behind))
    )
    widened = 0 if proposal is None else manager.result(own, "proposal", proposal).outline.get("widened", 0)
    return _json(
        views.running_map(_shown(manager, own, proposal), back, route, day, widened) | {"version": own.version}
    )


@router.get("/api/scenarios/{number}/conflicts")
def conflicts(manager: TheBench, number: int, proposal: int | None = None) -> Response:
    snapshot = _shown(manager, manager.scenario(number), proposal)
    return _json(snapshot.maps.conflicts() if snapshot.has_tracks else [])


@router.get("/api/scenarios/{number}/trains")
def trains(manager: TheBench, number: int, text: str, proposal: int | None = None) -> Response:
    return _json(views.found_trains(_shown(manager, manager.scenario(number), proposal), text))


@router.get("/api/scenarios/{number}/train")
def train(manager: TheBench, number: int, name: str, proposal: int | None = None) -> Response:
    return _json(_shown(manager, manager.scenario(number), proposal).maps.train(name))


@router.get("/api/scenarios/{number}/stations")
def stations(manager: TheBench, number: int, proposal: int | None = None) -> Response:
    return _json(_shown(manager, manager.scenario(number), proposal).maps.stations)


@router.get("/api/scenarios/{number}/line/{line}")
def row_on_line(manager: TheBench, number: int, line: int) -> Response:
    name, row = manager.snapshot(manager.scenario(number)).sheets.row_on(line)
    return _json({"table": name, "row": row})


@router.get("/api/scenarios/{number}/table")
def table(
    manager: TheBench, number: int, name: str, text: str = "", page: Count = 0, row: int | None = None
) -> Response:
    own = manager.scenario(number)
    return _json(views.table_page(manager.snapshot(own).sheets, name, text, page, row) | {"version": own.version})


@router.get("/api/scenarios/{number}/extraction/{result}")
def extraction(manager: TheBench, number: int, result: int) -> Response:
    found = _content(manager, number, "extraction", result)["conflicts"]
    return _json([each | {"picture": "picture" in each} for each in found])


@router.get("/api/scenarios/{number}/extraction/{result}/{conflict}.svg")
def picture(manager: TheBench, number: int, result: int, conflict: int) -> Response:
    found = enumerate(_content(manager, number, "extraction", result)["conflicts"])
    pictures = {place: each["picture"] for place, each in found if "picture" in each}
    return Response(_known(pictures, conflict, "picture"), media_type=_TYPES[".svg"], headers=_FOR_PICTURES)


@router.get("/api/scenarios/{number}/{kind}/{result}/report.html")
def report(file: TheFile, manager: TheBench, number: int, kind: Literal["proposal", "report"], result: int) -> Response:
    if (page := _content(manager, number, kind, result)["report"]) is None:
        raise takt.InputError("this search has no report")
    return _download(f"{file.path.stem}-report.html", page.encode())


@router.get("/api/scenarios/{number}/proposal/{result}/details")
def details(manager: TheBench, number: int, result: int) -> Response:
    return _json(_content(manager, number, "proposal", result)["details"])


@router.delete("/api/scenarios/{number}/{kind}/{result}")
def reject(manager: TheBench, number: int, kind: Literal["proposal", "report"], result: int) -> Response:
    manager.store.drop_result(manager.result(manager.scenario(number), kind, result).id)
    return _json({})


@router.get("/api/scenarios/{number}/comparison/{other}")
def compare(manager: TheBench, number: int, other: int) -> Response:
    return _json(comparison(manager, manager.scenario(other), manager.scenario(number)))


@router.get("/api/scenarios/{number}/export/{what}")
def export(manager: TheBench, number: int, what: str) -> Response:
    return _download(*_known(EXPORTS, what, "export")(manager.snapshot(manager.scenario(number))))


@router.get("/")
@router.get("/{name}")
async def page(name: str = "index.html") -> Response:
    if (path := {each.name: each for each in _PAGE.iterdir() if each.suffix in _TYPES}.get(name)) is None:
        return _json({"error": "there is no such page"}, 404)
    return Response(path.read_bytes(), media_type=_TYPES[path.suffix])


def _shown(manager: ScenarioManager, own: StoredScenario, proposal: int | None) -> Snapshot:
    return manager.snapshot(own) if proposal is None else manager.proposed(manager.result(own, "proposal", proposal))


def _content(manager: ScenarioManager, number: int, kind: str, result: int) -> Any:
    return manager.store.content(manager.result(manager.scenario(number), kind, result).id)


def _known(known: Mapping[Key, Value], key: Key, noun: str) -> Value:
    if key not in known:
        raise takt.InputError(f"there is no such {noun}")
    return known[key]

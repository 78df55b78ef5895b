"""Around `check`: reading what is to be checked, and the warnings that go with a verdict."""

import json
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from takt.formats.json_text import read_json
from takt.formats.netzgrafik.items import is_netzgrafik
from takt.formats.saved.results import result_kind, saved_results
from takt.formats.text import read_text
from takt.formats.timetables import read_timetable
from takt.model.errors import InputError
from takt.model.network import Network
from takt.model.railway.timed_part import timed_part
from takt.model.track_choice import TimesWithoutTracks
from takt.report.lap_text import lap_warnings
from takt.verify.claims import read_claims
from takt.verify.measure_claims import is_ranking
from takt.verify.old_results import may_be_old
from takt.verify.old_results import model_and_note as model_and_note
from takt.verify.result import CheckResult


def read_result(path: Path, network: Network | None = None) -> Any:
    """A timetable, or the JSON of a result."""
    text = read_text(path)
    if is_netzgrafik(text) or (path.suffix.lower() != ".json" and not text.lstrip().startswith("{")):
        return read_timetable(path, network=network)
    try:
        data = json.loads(text)
        # A wrong shape is found here, where the message can name the file.
        if is_ranking(data):
            return data
        read_claims(data)
    except json.JSONDecodeError as error:
        raise InputError(f"this is no complete JSON: {error.msg}", path, error.lineno) from None
    except InputError as error:
        raise InputError(error.message, path) from None
    except (ValueError, RecursionError):
        raise InputError("this is no JSON that takt can read", path) from None
    return data if any(isinstance(value, dict | list | None) for value in data.values()) else TimesWithoutTracks(data)


def lacks_platforms(path: Path) -> bool:
    """Whether the file is a result, a study or a timetable that may be of the old model."""
    try:
        if path.suffix.lower() != ".json":
            with warnings.catch_warnings(action="ignore"):
                return may_be_old(read_timetable(path))
        data = read_json(path)
        if isinstance(data, dict) and result_kind(data) == "study":
            return any(may_be_old(part) for saved in saved_results(data) for part in saved.parts.values())
        return may_be_old(read_result(path))
    except InputError:
        return False


def scenario_in(net: Path, claims: Any) -> str | None:
    """The name that a sweep gave to this file, if it did."""
    rows = claims.get("rows") if claims else None
    names = [row.get("network") for row in rows] if isinstance(rows, list) else []
    return next((name for name in (str(net), net.stem, net.resolve().name) if name in names), None)


def journey_warnings(verdict: CheckResult, network: Network, claims: Any) -> Iterator[str]:
    """The journeys of a valid timetable that last a period longer than their arcs seem to allow."""
    if verdict.status != "valid" or is_ranking(claims):
        return
    if claims is None:
        with warnings.catch_warnings(action="ignore"):
            network = timed_part(network)
    given = network.timetable if claims is None else getattr(read_claims(claims), "timetable", None)
    if given:
        yield from lap_warnings(network, {str(event): int(time) for event, time in given.items()})

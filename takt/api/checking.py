"""Around `check`: reading what is to be checked, and the warnings that go with a verdict."""

import json
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from takt.formats.netzgrafik.items import is_netzgrafik
from takt.formats.text import read_text
from takt.formats.timetables import read_timetable
from takt.model.errors import InputError
from takt.model.network import Network
from takt.model.railway.timed_part import timed_part
from takt.report.lap_text import lap_warnings
from takt.verify.claims import read_claims
from takt.verify.result import CheckResult


def read_result(path: Path) -> Any:
    """A timetable, or the JSON of a result."""
    text = read_text(path)
    if is_netzgrafik(text) or (path.suffix.lower() != ".json" and not text.lstrip().startswith("{")):
        return read_timetable(path)
    try:
        data = json.loads(text)
        # A wrong shape is found here, where the message can name the file.
        read_claims(data)
    except json.JSONDecodeError as error:
        raise InputError(f"this is no complete JSON: {error.msg}", path, error.lineno) from None
    except InputError as error:
        raise InputError(error.message, path) from None
    except (ValueError, RecursionError):
        raise InputError("this is no JSON that takt can read", path) from None
    return data


def scenario_in(net: Path, claims: Any) -> str | None:
    """The name that a sweep gave to this file, if it did."""
    rows = claims.get("rows") if claims else None
    names = [row.get("network") for row in rows] if isinstance(rows, list) else []
    return next((name for name in (str(net), net.stem, net.resolve().name) if name in names), None)


def journey_warnings(verdict: CheckResult, network: Network, claims: Any) -> Iterator[str]:
    """The journeys of a valid timetable that last a period longer than their arcs seem to allow."""
    if verdict.status != "valid":
        return
    if claims is None:
        with warnings.catch_warnings(action="ignore"):
            network = timed_part(network)
    given = network.timetable if claims is None else getattr(read_claims(claims), "timetable", None)
    if given:
        yield from lap_warnings(network, {str(event): int(time) for event, time in given.items()})

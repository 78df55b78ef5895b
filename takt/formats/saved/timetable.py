"""The timetable in a result. Of the several in a study or a sweep, one is chosen, and a warning says which."""

import warnings
from collections.abc import Iterator, Mapping
from typing import Any

from takt.model.building.old_model import old_model
from takt.model.checksum import checksum_of
from takt.model.errors import InputError
from takt.model.network import Network
from takt.model.results.scenario import Json
from takt.model.track_choice import saved_times
from takt.model.words import listed

_PARTS = {
    "optimization": "optimised timetable",
    "resolution": "resolved timetable",
    "sweep": "",
    "explanation": "timetable outside the conflicts",
    "extraction": "timetable outside the conflicts",
}


def timetable_in(content: Json, network: Network | None) -> Any:
    """The times with their tracks, or the content itself if it is no result."""
    times, result = times_and_result(content, network)
    return saved_times(times, result) if result is not None and isinstance(times, Mapping) else times


def times_and_result(content: Json, network: Network | None) -> tuple[Any, Json | None]:
    """The times, and the result that has them, if any. The `network` tells which of several scenarios is meant."""
    result: Json | None
    if isinstance(content.get("scenarios"), list):
        scenario = _scenario(_objects(content["scenarios"]), network)
        times, result, name = next(_of_scenario(scenario), (None, {}, ""))
        result = {**result, "old_model": True} if scenario.get("old_model") else result
        name += f" of {scenario.get('name')}" * (len(content["scenarios"]) > 1)
        noun = "study"
    elif isinstance(content.get("rows"), list):
        (times, result, name), noun = next(_of_sweep(content, network), (None, {}, "")), "sweep"
    else:
        times, name, noun = _of_search(content), "", "result"
        result = None if times is content else content
    if times is None:
        raise InputError(f"this {noun} has no timetable" + " that meets every relaxed arc" * (noun == "sweep"))
    if name:
        warnings.warn(f"of this {noun}, the {name} is taken", stacklevel=4)
    return times, result


def _of_search(content: Json) -> Any:
    # An event may be called `timetable`; then a number stands there.
    if not isinstance(content.get("timetable", 0), str | int | float):
        return content["timetable"]
    # A witness is all that an extraction of an earlier release has.
    is_result = "version" in content and ("status" in content or "finished" in content)
    return content.get("witness") if is_result else content


def _scenario(scenarios: list[Json], network: Network | None) -> Json:
    if len(scenarios) < 2:
        return next(iter(scenarios), {})
    for checksum in map(checksum_of, _models(network)):
        if found := next((each for each in scenarios if each.get("checksum") == checksum), None):
            return found
    names = listed([str(each.get("name")) for each in scenarios])
    raise InputError(f"this study compares {names}; give one of these networks with it, as it was in the study")


def _models(network: Network | None) -> Iterator[Network]:
    if network is not None:
        yield network
        yield from filter(None, [old_model(network)])


def _of_scenario(scenario: Json) -> Iterator[tuple[Any, Json, str]]:
    for part, name in _PARTS.items():
        for result in _objects([scenario.get(part)]):
            if part == "sweep":
                yield from _of_sweep(result, None)
            elif times := result.get("timetable") or result.get("witness"):
                yield times, result, name


def _of_sweep(sweep: Json, network: Network | None) -> Iterator[tuple[Any, Json, str]]:
    """The rows without a conflict, in their order, which is that of rising thresholds."""
    rows = _objects(sweep.get("rows"))
    names = list(dict.fromkeys(str(row.get("network")) for row in rows))
    if len(names) > 1:
        known = [name for name in names if network and name.casefold() == network.name.casefold()]
        if not known:
            raise InputError(f"this sweep covers {listed(names)}, and none has the network's name; sweep it alone")
        rows = [row for row in rows if row.get("network") == known[0]]
    for row in rows:
        if row.get("status") == "feasible" and row.get("witness"):
            yield row["witness"], row, f"timetable at threshold {row.get('threshold')}, the first without conflicts,"


def _objects(items: object) -> list[Json]:
    return [each for each in items if isinstance(each, dict)] if isinstance(items, list) else []

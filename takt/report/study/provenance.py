"""The inputs and options of a study, as its reader needs them to repeat it."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from takt.formats.timetables import drawing_of
from takt.model.nouns import arc_noun
from takt.model.railway.model import railway_of
from takt.model.results.scenario import Scenario
from takt.model.results.study import StudyContents
from takt.model.thresholds import Thresholds
from takt.model.words import counted, distinct, duration, listed, number
from takt.report.pages.phrases import lines_of
from takt.report.stories.phrases import capitalised
from takt.report.study.summary import PART_NAMES


class ProvenanceEntry(NamedTuple):
    label: str
    text: str
    checksum: str | None = None


def provenance_of(scenario: Scenario) -> list[ProvenanceEntry]:
    network, events = scenario.network, scenario.network.event_columns
    sizes = {"line": len(lines_of(network)), "station": len(distinct(events.station))}
    size = [counted(count, noun) for noun, count in sizes.items() if count]
    size += [counted(len(events), "event"), counted(len(network.arcs), "wish", "wishes")]
    period = f"repeating every {duration(network.period / network.steps_per_minute)}"
    period += f", in {number(network.steps_per_minute)} steps to the minute" * (network.steps_per_minute != 1)
    entries = [ProvenanceEntry("Network", f"{network.name or scenario.name}: {listed(size)}, {period}")]
    if scenario.file is not None:
        entries.append(
            ProvenanceEntry("File", scenario.file.path, scenario.file.sha256 and f"SHA-256 {scenario.file.sha256}")
        )
    if (railway := railway_of(network)) is not None:
        if (drawing := drawing_of(network)) and scenario.file and drawing.file != scenario.file.path:
            entries.append(ProvenanceEntry("Drawing", drawing.file))
        if railway.overrides:
            entries.append(
                ProvenanceEntry("Settings", ", ".join(f"{key} = {value}" for key, value in railway.overrides.items()))
            )
        entries += [ProvenanceEntry("Note", note) for note in railway.notes]
    entries.append(ProvenanceEntry("Checksum of content", "", scenario.checksum))
    for part, name in PART_NAMES.items():
        if (result := scenario.results.get(part)) is not None:
            file, options = scenario.sources.get(part), result.get("options")
            origin = "Searched for this report" if part in scenario.searched else "Saved earlier, and verified again"
            origin += f": {file.path}" if file else ""
            if part in scenario.missed:
                origin = "Not searched for"
            elif part not in scenario.searched and isinstance(options, Mapping) and options:
                origin += f" ({', '.join(_settings(options))})"
            if part == "resolution" and scenario.has_borrowed_resolution:
                origin += ". Shown is the best timetable that the study was given or met elsewhere"
            entries.append(
                ProvenanceEntry(capitalised(name), origin, file and file.sha256 and f"SHA-256 {file.sha256}")
            )
    if scenario.ranking is not None:
        file = scenario.ranking_source
        origin = (
            f"Saved earlier, and verified again{f': {file.path}' * bool(file.path)}"
            if file
            else "Searched for this report"
        )
        entries.append(
            ProvenanceEntry("Ranking of measures", origin, file and file.sha256 and f"SHA-256 {file.sha256}")
        )
    if scenario.listing is not None:
        entries.append(ProvenanceEntry("Thresholds", _thresholds(scenario.listing.thresholds)))
    if (resolution := scenario.results.get("resolution")) is not None:
        entries.append(ProvenanceEntry("Caps", capitalised(_by_name(resolution["caps"]) or "none")))
    return entries


def options_of(contents: StudyContents) -> str:
    """The options that no scenario's provenance states. Without a command, they include the time limit."""
    options = contents.options
    named: dict[str, object] = {"jobs": options.jobs, "seed": options.seed} if options.search else {}
    if "explain" in options.search:
        named["unmask"] = options.unmask
    if options.has_start:
        named["from a given start"] = True
    if options.search and contents.command is None:
        named["time limit"] = options.time_limit
    return ", ".join(_settings(named))


def _settings(options: Mapping[str, object]) -> Iterator[str]:
    for name, value in options.items():
        if value is True:
            yield name.replace("_", " ")
        elif value is not None and value is not False and value not in ([], {}):
            text = number(value) if isinstance(value, float) else str(value)
            yield f"{name.replace('_', ' ')} {text}{' s' * name.endswith('limit')}"


def _thresholds(thresholds: Thresholds) -> str:
    named = _by_name({**thresholds.types, **{f"arc {arc}": minutes for arc, minutes in thresholds.arcs.items()}})
    return duration(thresholds.default) + f"; {named}" * bool(named)


def _by_name(minutes: Mapping[str, float]) -> str:
    return ", ".join(f"{arc_noun(name)} {duration(value)}" for name, value in minutes.items())

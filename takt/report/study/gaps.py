"""What a study leaves open, so that nobody takes a part for the whole."""

from collections.abc import Iterator

from takt.model.results.scenario import Json, Part, Scenario
from takt.model.words import counted, number, printable
from takt.report.measures.text import ranking_gap
from takt.report.open_text import open_sentences
from takt.report.study.chapters import StudyReport
from takt.report.study.summary import PART_NAMES


def gaps(report: StudyReport) -> list[str]:
    sentences = []
    for chapter in report.chapters:
        scenario = chapter.scenario
        own = list(filter(None, (gap(scenario, part) for part in PART_NAMES)))
        own += filter(None, [ranking_gap(scenario.ranking)] if scenario.ranking else [])
        if scenario.unconfirmed:
            own.append(f"There was no time to prove {counted(scenario.unconfirmed, 'saved conflict')} again.")
        if chapter.comparison and (undecided := len(chapter.comparison.with_verdict("undecided"))):
            own.append(f"The comparison leaves {counted(undecided, 'conflict')} undecided.")
        sentences += [printable(f"{scenario.name}: " * report.compares + sentence) for sentence in own]
    return sentences


def gap(scenario: Scenario, part: Part) -> str | None:
    """What is missing from a part that was searched for, if anything is."""
    if part in scenario.missed:
        instead = " Its timetable is the best that the study was given or met elsewhere." * (part in scenario.results)
        return f"The study was stopped before the {PART_NAMES[part]} began.{instead}"
    if part not in scenario.results or scenario.is_finished(part):
        return None
    result = scenario.results[part]
    missing = "; ".join(_missing(scenario, part, result)) or "more may be found"
    return " ".join([f"The {PART_NAMES[part]} {_stop(result)}: {missing}.", *_still_open(scenario, part, result)])


def _still_open(scenario: Scenario, part: Part, result: Json) -> Iterator[str]:
    is_stopped = part in ("extraction", "explanation") and not (result["complete"] or result.get("remainder_conflict"))
    if is_stopped and (open_arcs := scenario.extractions[part].open_arcs):
        yield from open_sentences(scenario.network, open_arcs, "Its best timetable")


def _stop(result: Json) -> str:
    if result.get("interrupted") is True:
        return "was interrupted"
    if failure := str(result.get("failure") or "").strip():
        return f"was stopped, since {failure.splitlines()[0]}"
    return "was saved while it ran" if result.get("finished") is False and "minimised" in result else "ran out of time"


def _missing(scenario: Scenario, part: Part, result: Json) -> Iterator[str]:
    if part == "sweep" and scenario.sweep is not None:
        rows = scenario.sweep.rows
        if open_rows := sum(not row.finished for row in rows):
            some = "each" if open_rows == len(rows) else number(open_rows)
            where = f"{some} of its {len(rows):,} thresholds" if rows[1:] else "its threshold"
            yield f"at {where} there may be more conflicts"
    elif part in ("extraction", "explanation"):
        if not result["complete"]:
            yield (
                "there may be more conflicts than those listed" if result["conflicts"] else "no conflict was found yet"
            )
        if part == "explanation" and (inexact := sum(not each["exact"] for each in result["conflicts"])):
            yield f"the significance of {counted(inexact, 'conflict')} is known only within bounds"
    elif result["timetable"] is not None:
        yield "its timetable is the best found until then"
    else:
        yield "there may be more conflicts in its way" if result.get("conflicts") else "no timetable was found yet"

"""What an extraction or an explanation has found, in a few sentences."""

from collections.abc import Iterator

from takt.model.results.explanation import ExplanationRecord
from takt.model.results.extraction import ExtractionRecord
from takt.model.words import counted, stop_reason
from takt.report.open_text import open_sentences
from takt.report.shift_text import shift_sentences
from takt.report.wishes import lock_advice


def extraction_sentences(result: ExtractionRecord) -> Iterator[str]:
    if result.remainder_conflict is not None:
        yield "The remainder is infeasible by itself, so no choice of groups can help."
        return
    is_unresolvable = result.status == "unresolvable"
    if result.conflicts:
        sizes = [len(conflict.groups) for conflict in result.conflicts]
        found = counted(len(sizes), "unresolvable conflict" if is_unresolvable else "significant conflict")
        size = f"{min(sizes)} to " * (min(sizes) < max(sizes)) + counted(max(sizes), result.group_by)
        yield f"{found} of {size}{_at(result) * (not is_unresolvable)}."
    if is_unresolvable:
        yield "No threshold helps, since these arcs cannot be relaxed. Mend them first; other conflicts may follow."
        yield from lock_advice(conflict.network for conflict in result.conflicts)
    if result.status == "feasible":
        yield f"Feasible{_at(result)}: no significant conflict. A verified timetable meets every relaxed arc."
    elif result.complete:
        others = "arcs that cannot be relaxed" if is_unresolvable else "relaxed arcs"
        yield f"Complete: a verified timetable meets all other {others}."
    else:
        nothing = "no conflict and no timetable" + " that meets every relaxed arc" * (result.timetable is not None)
        outcome = "there may be more" if result.conflicts else f"{nothing} was found"
        yield f"{stop_reason(result.interrupted, result.failure)}: {outcome}."
        if result.open_arcs and result._network is not None:
            yield from open_sentences(result._network, result.open_arcs)
        elif result.broken_arcs is not None:  # Earlier releases saved only the number.
            yield f"The best timetable still breaks {counted(result.broken_arcs, 'arc')} outside the conflicts."
    yield from shift_sentences(result.shift, "that timetable" if result.complete else "the best timetable")


def _at(result: ExtractionRecord) -> str:
    thresholds = result.thresholds
    others = [f"{name} {minutes:g}" for name, minutes in thresholds.types.items()]
    others += [f"{counted(len(thresholds.arcs), 'arc')} by name"] * bool(thresholds.arcs)
    return f" at threshold {thresholds.default:g}" + f" ({', '.join(others)})" * bool(others)


def explanation_sentences(result: ExplanationRecord) -> Iterator[str]:
    yield from extraction_sentences(result.extraction)
    reason, wanted = stop_reason(result.interrupted, result.failure), result.options["unmask"]
    conflicts = list(filter(None, [result.remainder_conflict, *result.conflicts, *result.unmasked]))
    chosen = result.options["conflict"]
    if is_missed := chosen is not None and chosen > len(result.extraction.conflicts):
        yield f"The extraction did not get as far as conflict {chosen}."
    if wanted and conflicts:
        found = f"{counted(len(result.unmasked), 'more conflict')} unmasked"
        if result.exhaustive:
            scope = " without the arcs of the other extracted conflicts" * (chosen is not None and not is_missed)
            kind = "unresolvable " * (result.status == "unresolvable" and result.remainder_conflict is None)
            found = found if result.unmasked else "Nothing to unmask"
            yield f"{found}: the network{scope} has no other {kind}conflict."
        elif len(result.unmasked) == wanted:
            yield f"{found}, as many as were asked for; there may be more."
        else:
            yield f"{reason}: {found}, and there may be more."
    if inexact := sum(not one.exact for one in conflicts):
        advice = "" if result.interrupted else " A longer time limit may close them."
        yield f"{reason}: the figures of {counted(inexact, 'conflict')} are bounds.{advice}"
    elif not result.finished and result.extraction.complete and (result.exhaustive or len(result.unmasked) == wanted):
        yield f"{reason}: all figures are exact, but there may be more or cheaper ways out."
    if any(one.ways_out for one in conflicts):
        yield "Each way out is verified by a timetable of its conflict alone; takt resolve finds one for the network."

"""What deconflicting has achieved, and what is proved about it."""

from collections.abc import Iterator

from takt.model.railway.changes import TrainChange
from takt.model.results.deconfliction import DeconflictionRecord
from takt.model.results.plan_check import PlanCheck
from takt.model.words import aligned, counted, duration_text


def figure_rows(before: PlanCheck, after: PlanCheck) -> list[tuple[str, int, int]]:
    return [
        ("Conflicts", len(before.violations), len(after.violations)),
        ("Conflicts, counted on each day", before.conflict_count, after.conflict_count),
        ("Conflict seconds, over all days", before.conflict_seconds, after.conflict_seconds),
    ]


def figure_lines(result: DeconflictionRecord) -> Iterator[str]:
    rows = [(name, f"{before:,}", f"{after:,}") for name, before, after in figure_rows(result.before, result.after)]
    return aligned([("", "draft", "result"), *rows], right=(1, 2))


def deconfliction_sentences(result: DeconflictionRecord) -> Iterator[str]:
    yield gain_text(result.before, result.after)
    if result.before.violations:
        yield from (moves_text(result.changes, result.draft.train_count), proof_text(result))
    yield from result.after.trackless


def gain_text(before: PlanCheck, after: PlanCheck) -> str:
    if not before.violations:
        return (
            "The draft has no conflict." if not after.violations else "The draft had no conflict, but the result has."
        )
    if not after.violations:
        count = len(before.violations)
        return f"All {count:,} conflicts of the draft are gone." if count > 1 else "The draft's one conflict is gone."
    # Rounded down, so that what is left never reads as nothing.
    share = 1000 * (before.conflict_seconds - after.conflict_seconds) // before.conflict_seconds / 10
    left = f"{counted(len(after.violations), 'conflict')} of {len(before.violations):,} left"
    return f"The conflict seconds {'fall' if share >= 0 else 'rise'} by {abs(share):g}%, with {left}."


def moves_text(changes: tuple[TrainChange, ...], trains: int) -> str:
    if not changes:
        return "No train moves."
    deviation, stops = sum(each.deviation for each in changes), sum(len(each.new_stops) for each in changes)
    moved = f"{len(changes):,} of {counted(trains, 'train')} move{'s' * (len(changes) == 1)}"
    moved += f", by {duration_text(changes[0].furthest)} at most" + f", with {counted(stops, 'new stop')}" * bool(stops)
    return f"{moved}. The deviation, summed over all departures, is {counted(deviation, 'second')}."


def proof_text(result: DeconflictionRecord) -> str:
    noun = "conflict seconds" if result.objective == "seconds" else "conflicts, counted on each day"
    if result.status == "unknown":
        return "The precedences are not met yet, so this is still the draft."
    if result.status == "optimal":
        fewest = f"no plan within these limits has fewer {noun}, and none with as few" if result.conflicts else ""
        return f"Optimal: {fewest or 'no plan without conflicts'} deviates less."
    if result.deviation_bound is None:
        proved = f"every plan within these limits has at least {result.bound:,} {noun}"
        return f"Not proved optimal. What is proved: {proved}." if result.bound else "Not proved optimal."
    fewest = f"It is proved that no plan within these limits has fewer {noun}. " * bool(result.conflicts)
    least = f"; it is at least {counted(result.deviation_bound, 'second')}" * bool(result.deviation_bound)
    return f"{fewest}The deviation is not proved least{least}."

"""An optimisation's result as text for people."""

from collections.abc import Iterator, Mapping
from itertools import zip_longest
from math import ceil
from typing import Any

from takt.model.results.optimization import OptimizationRecord
from takt.model.words import counted, listed, precise_number, printable, stop_reason
from takt.report.shift_text import shift_sentences

_MOST_LISTED = 8
_MOST_STEPS = 16
_STEP_HEADINGS: tuple[str, ...] = ("step", "groups", "events", "window", "status", "cost", "bound", "seconds")


def optimization_sentences(result: OptimizationRecord) -> Iterator[str]:
    if result.conflict is not None:
        yield f"Infeasible: {counted(len(result.conflict.arcs), 'arc')} cannot all be met. Resolve the network first."
    elif result.timetable is None or result.objective is None:
        yield f"{stop_reason(result.interrupted, result.failure)}: no timetable and no conflict was found."
    else:
        yield verdict(result)
        quantity = "objective" if _prices(result) else result.minimised.replace("_", " ")
        start = "" if result.start_objective is None else f", and was {precise_number(result.start_objective)}"
        yield f"The {quantity} is {precise_number(result.objective)}{start}."
        if result.trainsets:
            yield f"It takes {counted(sum(result.trainsets.values()), 'trainset')}."
        yield from remarks(result)


def verdict(result: OptimizationRecord) -> str:
    """The first sentence about a result that has a timetable."""
    if result.status == "optimal":
        quantity = "a lower objective" if _prices(result) else f"less {result.minimised.replace('_', ' ')}"
        return f"Optimal: a verified timetable meets every arc, and it is proved that none has {quantity}."
    return "Feasible: a verified timetable meets every arc. It is the best found, and not proved optimal."


def _prices(result: OptimizationRecord) -> list[str]:
    """What the objective counts beside slack or travel time."""
    prices = {
        "trainset": result.trainsets and result.options["trainset_cost"],
        "minute of shift": result.options.get("shift_cost"),
    }
    return [f"{precise_number(price)} for each {noun}" for noun, price in prices.items() if price]


def figure_lines(result: OptimizationRecord, steps_per_minute: int) -> list[str]:
    """An indented table of a timetable's figures."""
    rows = list(_figures(result, steps_per_minute))
    names, numbers = (max((len(row[column]) for row in rows), default=0) for column in (0, 1))
    return [f"  {name:<{names}}  {number:>{numbers}}  {printable(remark)}".rstrip() for name, number, remark in rows]


def _figures(result: OptimizationRecord, steps_per_minute: int) -> Iterator[tuple[str, str, str]]:
    unit = "" if steps_per_minute == 1 else f"in steps, {steps_per_minute} to the minute"
    if result.travel_time is not None:
        yield "Travel time", precise_number(result.travel_time), unit or "minutes, with the change penalty"
        if result.passengers and result.transfers is not None:
            minutes, transfers = result.travel_time / steps_per_minute, result.transfers
            each = f"{minutes / result.passengers:.2f} minutes and {transfers / result.passengers:.2f} transfers each"
            yield "Passengers", precise_number(result.passengers), each
    if result.weighted_slack is not None and (result.weighted_slack or result.minimised == "weighted_slack"):
        yield "Weighted slack", precise_number(result.weighted_slack), unit
    if result.trainsets:
        fleets = [f"{count} for {fleet}" for fleet, count in result.trainsets.items()]
        yield "Trainsets", precise_number(sum(result.trainsets.values())), listed(fleets, _MOST_LISTED)
    if result.objective is None:
        return
    if prices := _prices(result):
        yield "Objective", precise_number(result.objective), f"with {listed(prices)}"
    if result.start_objective is not None:
        saved = 1 - result.objective / result.start_objective if result.start_objective else 0
        yield "At the start", precise_number(result.start_objective), f"{saved:.2%} saved" if saved else "nothing saved"
    if result.status != "optimal" and result.bound is not None and result.gap is not None:
        # Rounded up, so that an open gap never reads as none.
        yield "Lower bound", precise_number(result.bound), f"gap {ceil(result.gap * 10_000) / 10_000:.2%}"


def hierarchy_lines(hierarchy: Mapping[str, Any]) -> list[str]:
    """The priority groups, and a table of the steps. Of many, the first and the last are shown."""
    groups, steps = hierarchy["groups"], hierarchy["steps"]
    lines = [
        printable(f"Group {number}: {listed(group, _MOST_LISTED)}")
        for number, group in enumerate(groups[:_MOST_STEPS], 1)
    ]
    rows = [_STEP_HEADINGS, *(_step_cells(number, step) for number, step in enumerate(steps, 1))]
    if len(steps) > _MOST_STEPS:
        rows[1 + _MOST_STEPS // 2 : -_MOST_STEPS // 2] = [("...",)]
    widths = [max(map(len, column)) for column in zip_longest(*rows, fillvalue="")]
    lines += ["  " + "  ".join(map(str.rjust, row, widths)) for row in rows if steps]
    if max(len(groups), len(steps)) > _MOST_STEPS:
        lines.append(f"--json lists all {counted(len(groups), 'group')} and {counted(len(steps), 'step')}.")
    return lines


def _step_cells(number: int, step: Mapping[str, Any]) -> tuple[str, ...]:
    counts = (f"{count:,}" for count in (number, step["groups"], step["events"]))
    window = "none" if step["window"] is None else f"{step['window']:g} min"
    cost, bound = ("" if step[key] is None else precise_number(step[key]) for key in ("cost", "bound"))
    return *counts, window, step["status"], cost, bound, f"{step['seconds']:.1f}"


def remarks(result: OptimizationRecord) -> Iterator[str]:
    """What else the user should know."""
    yield from map(printable, result.notes)
    if result.unrouted:
        trips = listed([f"{origin} to {destination}" for origin, destination, _ in result.unrouted], _MOST_LISTED)
        people = precise_number(sum(customers for *_, customers in result.unrouted))
        yield printable(f"Passengers without a path, who are left out of the travel time: {people}, from {trips}.")
    uncounted = list(result.uncounted_trainsets.items())
    for fleet, reason in uncounted[:_MOST_LISTED]:
        yield printable(f"The trainsets of {fleet} are not counted: {reason}.")
    if uncounted[_MOST_LISTED:]:
        yield f"Nor are those of {counted(len(uncounted) - _MOST_LISTED, 'more line')}; --json lists all."
    yield from shift_sentences(result.shift)

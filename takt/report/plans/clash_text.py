"""The conflicts of a plan, in words and as a table."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import timedelta

from takt.model.railway.calendar import MAX_DAYS
from takt.model.railway.clashes import STATION_TRACKS, Clash
from takt.model.railway.moves import KnockOn
from takt.model.railway.plan import PlanRecord
from takt.model.words import aligned, clock_for_people, counted, duration_text, listed

_WEEK = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
CLASH_HEADER = ("time", "place", "rule", "trains", "seconds", "days")


def day_text(plan: PlanRecord, day: int) -> str:
    if plan.first_day is None or not 1 < plan.first_day.year < 9999 - MAX_DAYS // 365:
        return f"day {day + 1}" if day >= 0 else "the eve of day 1"
    date = plan.first_day + timedelta(day)
    return f"{_WEEK[date.weekday()]} {date.isoformat()}"


def days_text(plan: PlanRecord, clash: Clash) -> str:
    """The number of days on which a clash happens, and the first of them."""
    count = clash.day_count
    if count == plan.days > 1:
        return f"all {count}"
    return f"{count} from " * (count > 1) + day_text(plan, clash._first_day)


def place_text(plan: PlanRecord, stations: Sequence[str]) -> str:
    """A section goes by the name that the plan gives it, whichever way a train runs."""
    if len(stations) == 1:
        return stations[0]
    section = plan.infrastructure.section(*stations)
    return f"{section.start}–{section.end}"


def clash_cells(plan: PlanRecord, clash: Clash, *, plain: bool = False) -> tuple[str, ...]:
    rule = clash.rule + f" (track {clash._track})" * bool(clash._track) + " (accepted)" * clash.accepted
    seconds = str(clash.seconds) if plain else f"{clash.seconds:,}"
    return clock_for_people(clash.time), clash.place, rule, ", ".join(clash.trains), seconds, days_text(plan, clash)


def clash_table(plan: PlanRecord, clashes: Sequence[Clash]) -> Iterator[str]:
    return aligned([CLASH_HEADER, *(clash_cells(plan, each) for each in clashes)], right=(4,))


def totals_text(clashes: Sequence[Clash]) -> str:
    """Such as "7 conflicts (headway 5 and single track 2), with 14,510 conflict seconds over all days"."""
    rules = [f"{rule} {count:,}" for rule, count in Counter(each.rule for each in clashes).most_common()]
    seconds = counted(sum(each.conflict_seconds for each in clashes), "conflict second")
    return f"{counted(len(clashes), 'conflict')} ({listed(rules)}), with {seconds} over all days"


def rule_text(clash: Clash) -> str:
    """What is wrong, for someone who sees the rule's name beside it."""
    amount = duration_text(clash.seconds)
    if clash.rule == STATION_TRACKS:
        return f"one train too many for {amount}"
    if clash._track:
        return f"{amount} short on track {clash._track}, and no other is free"
    return f"{amount} into the closure" if len(clash.trains) == 1 else f"{amount} short"


def move_text(plan: PlanRecord, events: range, seconds: int, pushes: Sequence[KnockOn]) -> str:
    """The label of a move by hand of a train, or of some of its times."""
    call = events[0] // 2
    what = "" if len(events) > 2 else f"{('arrival', 'departure')[events[0] % 2]} " if len(events) == 1 else "time "
    place = f": {what}at {plan.station_of(call).id}" * bool(what)
    way = f"{duration_text(seconds)} {'earlier' if seconds < 0 else 'later'}"
    sentences = [f"{plan.trains[plan.call_columns.train[call]]}{place} {way}."]
    for push in pushes:
        rule = f"least {'running time to' if push.is_run else 'dwell at'} {plan.station_of(push.call).id}"
        sentences.append(f"The {rule}, {duration_text(push.seconds)}, takes {counted(push.times, 'more time')} along.")
    return " ".join(sentences)

"""The findings on stability in a planner's words."""

from collections import Counter
from collections.abc import Iterator

from takt.model.results.stability import Figures, StabilityRecord
from takt.model.words import counted, distinct, duration, listed, number

# What UIC 406 recommends at most for mixed traffic: over the day, and in the peak hour.
DAY_LIMIT, PEAK_LIMIT = 0.6, 0.75

_LEGS = {
    "run": "{one} runs{way}{stops}",
    "stop": "{one} stops{at}",
    "turnaround": "{one} turns{at}, and leaves as {other}",
    "through working": "{one} runs on{at} as {other}",
    "ring": "{one} stops{at} between two rounds",
    "split": "{other} is split off {one}{at}",
    "join": "{one} is joined to {other}{at}",
    "connection": "{other} waits{at} for the passengers of {one}",
    "headway": "{follower} keeps its headway behind {one}{on}{at}",
    "single track": "{other} waits{at} for {one} to clear {single}",
    "station track": "{follower} waits for {one} to clear track {track}{at}",
    "same vehicle": "{one} goes back onto {section} as {other}",
    "order": "The next {one} follows{at}",
}
_PARTS = {
    "runs and stops": ("run", "stop"),
    "turns and couplings": ("turnaround", "through working", "ring", "split", "join", "same vehicle"),
    "connections": ("connection",),
    "gaps between trains": ("headway", "single track", "station track", "order"),
}


def part_of(leg: Figures) -> str:
    return next(part for part, kinds in _PARTS.items() if leg["kind"] in kinds)


def leg_text(leg: Figures) -> str:
    one, other, start, end = leg["from_train"], leg["to_train"], leg["from_station"], leg["to_station"]
    section = "–".join(leg["stations"])
    return _LEGS[leg["kind"]].format(
        one=one,
        other=other,
        follower=f"The next {other}" if one == other else other,
        way=f" from {start} to {end}" * bool(start and end),
        stops=f", with {counted(leg['stops'], 'stop')}" if leg.get("stops") else "",
        at=f" at {end}" * bool(end),
        on=f" on {section}," * bool(section),
        section=section,
        single=f"the track of {section}",
        track=leg["track"],
    )


def clock_text(minutes: float, period: float) -> str:
    """A time from the beginning of the period: `:07` within an hourly one, and `1:07` otherwise."""
    hours, seconds = divmod(round(minutes * 60), 3600)
    return f"{hours if hours or period > 60 else ''}:{seconds // 60:02}" + f":{seconds % 60:02}" * bool(seconds % 60)


def percent(share: float) -> str:
    """Never 100% unless it is."""
    if share == 1 or f"{share:.0%}" != "100%":
        return f"{share:.0%}"
    return f"{min(share, 0.999) if share < 1 else max(share, 1.001):.1%}"


def section_text(row: Figures) -> str:
    start, end = row["stations"]
    way = f"{start}–{end}" if row["both_ways"] else f"{start} to {end}"
    return way + f", track {row['track']}" * (row["track"] not in ("", "1") or not row["both_ways"]) * bool(
        row["track"]
    )


def period_sentences(result: StabilityRecord) -> Iterator[str]:
    needs, period = result.min_period, result.period
    if needs is None:
        yield "The trains cannot run in this order in any period: they wait for each other in a circle."
    elif not result.circuit:
        yield (
            "Nothing limits the period: no runs, stops, turnarounds, connections or headways make a circuit that "
            "takes time."
        )
    elif needs > period:
        yield f"Unstable: in this order the trains need {duration(needs)}, and the period has only {number(period)}."
    elif result.shortfalls:
        yield (
            "The timetable cannot be run as it is timed. With other times, the same trains in the same order would "
            f"fit into {duration(needs)}, which is {percent(needs / period)} of the period."
        )
    elif needs == period:
        yield (
            f"Critical: in this order the trains need the whole period of {duration(period)}. A delay on the critical "
            "circuit never dies out"
            + ", unless a connection is dropped." * _may_drop(result)
            + "." * (not _may_drop(result))
        )
    else:
        yield (
            f"Stable: in the same order the trains would fit into {duration(needs)}, which is "
            f"{percent(needs / period)} of the period and leaves {duration(period - needs)}."
        )
    if (alone := result.min_period_without_connections) != needs and alone is not None:
        yield "If no connection waited, " + (
            f"they would need {duration(alone)}." if alone else "nothing would limit it."
        )
    elif result.connections and result.max_wait == 0:
        yield "Connections do not wait, and so do not count."
    if result.supplement:
        yield f"The least running times are taken to include a supplement of {number(100 * result.supplement)}%."


def _may_drop(result: StabilityRecord) -> bool:
    return result.max_wait is not None and any(leg["kind"] == "connection" for leg in result.circuit)


def circuit_sentence(result: StabilityRecord) -> str:
    legs, parts = result.circuit, Counter[str]()
    for leg in legs:
        parts[part_of(leg)] += leg["least"]
    trains = listed(distinct(leg["from_train"] for leg in legs), 4)
    shares = [f"{number(minutes)} for {part}" for part, minutes in parts.most_common() if minutes]
    takes = f"takes at least {duration(sum(leg['least'] for leg in legs))}" + f" ({listed(shares)})" * (len(shares) > 1)
    if result.min_period is None:
        return f"The circle passes through {trains}. It {takes}, and comes back to the very same train."
    spare = sum(leg["buffer"] for leg in legs)
    left = "with nothing to spare" if abs(spare) < 1e-9 else f"with {duration(spare)} to spare"
    left = f"which is {duration(-spare)} too little" if spare < -1e-9 else left
    spans = counted(result.circuit_periods, "period")
    return f"The critical circuit passes through {trains}. It {takes}, and has {spans} for that, {left}."


def occupation_sentences(result: StabilityRecord) -> Iterator[str]:
    for row in (row for row in result.occupation[:1] if row["share"] is None):
        yield f"On {section_text(row)}, trains overtake or meet, so it cannot be compressed."
    if rows := [row for row in result.occupation if row["share"] is not None]:
        over = sum(row["share"] > PEAK_LIMIT for row in rows)
        yield (
            f"The fullest section is {section_text(rows[0])}: pushed together, its trains take "
            f"{percent(rows[0]['share'])} of the period. Of {counted(len(rows), 'track')}, "
            f"{f'{over:,}' if over else 'none'} {'are' if over > 1 else 'is'} above the {percent(PEAK_LIMIT)} that "
            "UIC 406 recommends for mixed traffic in the peak hour."
        )


def buffer_sentences(result: StabilityRecord) -> Iterator[str]:
    if not result.buffers:
        return
    thinnest = result.buffers[0]
    if none := [row for row in result.buffers if row["buffer"] <= 0]:
        yield f"{counted(len(none), 'pair of trains has', 'pairs of trains have')} no buffer between them."
        places = Counter("–".join(row["stations"]) for row in none if row["stations"])
        if most := [f"{place} ({count})" for place, count in places.most_common(5) if count > 1]:
            yield f"The {'places with the most are' if most[1:] else 'place with the most is'} {listed(most)}."
    else:
        yield f"The thinnest buffer is {duration(thinnest['buffer'])}: {leg_text(thinnest)}."


def _waiting(result: StabilityRecord) -> str:
    if not result.connections or result.max_wait == 0:
        return ""
    return " Connections wait " + (
        "without limit." if result.max_wait is None else f"up to {duration(result.max_wait)}."
    )


def spread_sentences(result: StabilityRecord) -> Iterator[str]:
    if (spread := result.spread) is None:
        return
    given, late = spread["given"], spread["late"]
    first, periods = given[0], counted(spread["periods"], "period")
    subject = (
        f"The {len(given):,} delays" if given[1:] else f"A delay of {duration(first['minutes'])} to {_place(first)}"
    )
    if not late:
        yield "Nothing is late."
        return
    if spread["ends"] == "dies_out":
        end = max(late, key=lambda row: row["time"] + row["minutes"])
        lasts = end["time"] + end["minutes"] - min(row["time"] for row in given)
        yield f"{subject} {'die' if given[1:] else 'dies'} out after {duration(lasts)}, with {_place(end)}."
    elif spread["ends"] == "never":
        yield (
            f"{subject} never {'die' if given[1:] else 'dies'} out: a circuit without any buffer keeps trains "
            f"{duration(spread['lasting_minutes'])} late for ever."
        )
    else:
        is_stable = result.min_period is not None and result.min_period < result.period
        ending = (
            "will die out, but not"
            if is_stable and not result.shortfalls
            else f"{'do' if given[1:] else 'does'} not die out"
        )
        yield f"{subject} {ending} within the {periods} that takt has followed."
    others = distinct(row["train"] for row in late if row["knock_on"])
    within = "" if spread["ends"] == "dies_out" else f"In the first {periods}, "
    minutes = spread["knock_on_minutes"]
    passed = f"{duration(round(minutes) if minutes > 100 else minutes)} of knock-on delay, for {listed(others, 5)}"
    events = counted(len(late), "event is", "events are")
    yield f"{within}{events} late, with {passed if others else 'no knock-on delay'}.{_waiting(result)}"
    if missed := spread["missed_connections"]:
        places = listed(distinct(row["to_station"] or row["to"] for row in missed), 5)
        yield f"{counted(len(missed), 'connection is', 'connections are')} missed, at {places}."


def _place(row: Figures) -> str:
    return str(row["train"]) + f" at {row['station']}" * bool(row["station"])


def knock_on_sentences(result: StabilityRecord) -> Iterator[str]:
    if (found := result.knock_on) is None:
        return
    error = f" (±\u00a0{_rough(found['standard_error'])})" if found["standard_error"] else ""
    yield (
        f"If {percent(found['disturbed'])} of the trains are held up, by {duration(found['mean_primary_delay'])} on "
        f"average, then {_rough(found['primary_minutes'])} minutes of such delay an hour cause "
        f"{_rough(found['knock_on_minutes'])}{error} minutes of knock-on delay. That is the mean of "
        f"{counted(found['days'], 'random day')} of {number(found['hours'])} hours.{_waiting(result)}"
    )
    if found["punctual"] is not None:
        missed = f", and {_rough(found['missed_connections'])} connections an hour are missed"
        yield (
            f"{percent(found['punctual'])} of the arrivals are less than {duration(found['punctual_minutes'])} late"
            f"{missed * bool(found['missed_connections'])}."
        )


def _rough(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.1f}" if value >= 1 else f"{value:.2g}"


def stability_sentences(result: StabilityRecord) -> Iterator[str]:
    """A timetable that breaks rules says so first."""
    yield from [result.verdict] * bool(result.broken)
    yield from period_sentences(result)
    if result.circuit:
        yield circuit_sentence(result)
    for part in (occupation_sentences, buffer_sentences, spread_sentences, knock_on_sentences):
        yield from part(result)
    yield from [result.verdict] * bool(result.verdict and not result.broken)
    yield from result.notes

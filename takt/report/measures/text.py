"""A ranking of measures in sentences, and as a table."""

from collections import Counter
from collections.abc import Iterator, Sequence

from takt.model.results.measures import Measure, RankingRecord
from takt.model.words import aligned, bare_lines, counted, duration, listed, precise_number, printable
from takt.report.wishes import lock_advice

_MOST_NUMBERS, _MOST_CHANGES = 4, 4
_NOUNS = {
    "section_track": "section track",
    "station_track": "station track",
    "headway": "shorter headway",
    "run": "faster run",
}


def ranking_sentences(ranking: RankingRecord) -> Iterator[str]:
    """The finding first, then what it rests on."""
    yield from map(printable, _findings(ranking))
    yield from _base_sentences(ranking)
    yield from map(printable, ranking.notes)


def ranking_gap(ranking: RankingRecord) -> str | None:
    return None if ranking.finished else "The search for measures stopped before it had tried them all."


def shown_measures(ranking: RankingRecord, most: int) -> list[tuple[int, Measure]]:
    """With their ranks: the best that gain or remove a conflict, the chosen one, and all the planner's own."""
    ranked = list(enumerate(ranking.measures, 1))
    best = {each.id for _, each in [pair for pair in ranked if pair[1].pays or pair[1].vanished][:most]}
    return [
        (rank, each) for rank, each in ranked if each.id in best or (most and each.own) or each.id == ranking.chosen
    ]


def table_lines(ranking: RankingRecord, most: int) -> Iterator[str]:
    if not (shown := shown_measures(ranking, most)):
        return
    has_costs = ranking.priced
    rows = [["", "Saves", "Proved", *["Cost"] * has_costs, "Removes", "Measure"]]
    for rank, each in shown:
        cost = [cost_text(each)] * has_costs
        rows.append([f"{rank}.", gain_text(each), proof_text(each), *cost, vanished_text(each), measure_name(each)])
    yield from aligned(rows, right=(0, 3) if has_costs else (0,))


def short_title(measure: Measure) -> str:
    """A large package is told by its kinds."""
    if len(measure.changes) <= _MOST_CHANGES:
        return measure.title
    counts = Counter(each.kind for each in measure.changes)
    return f"a package of {listed([counted(count, _NOUNS[kind]) for kind, count in counts.most_common()])}"


def measure_name(measure: Measure) -> str:
    title = (text := short_title(measure))[:1].upper() + text[1:]
    return f"{measure.id}: " * measure.own + title + " (pays only together)" * measure.only_together


def cost_text(measure: Measure) -> str:
    return "" if measure.cost is None else precise_number(measure.cost)


def vanished_text(measure: Measure) -> str:
    names = [f"C{number}" for number in measure.vanished]
    return ", ".join(names) if len(names) <= _MOST_NUMBERS else counted(len(names), "conflict")


def gain_text(measure: Measure) -> str:
    if measure.minutes_saved is not None:
        return f"{_signed(measure.minutes_saved)} min"
    if measure.minutes is not None:
        return f"a timetable, {precise_number(measure.minutes)} min left"
    return "no timetable" if measure.status == "infeasible" else "not known"


def proof_text(measure: Measure) -> str:
    """The range within which the true figure lies."""
    if measure.proved:
        return "yes"
    if measure.saved_at_least is not None and measure.saved_at_most is not None:
        return f"{_signed(measure.saved_at_least)} to {_signed(measure.saved_at_most)}"
    if measure.bound is not None:
        return f"{precise_number(measure.bound)} or more left"
    return "yes" if measure.status == "infeasible" else ""


def conflict_places(ranking: RankingRecord, number: int) -> str:
    conflict = ranking.base.conflicts[number - 1]
    lines, stations = listed(bare_lines(conflict.lines), 4), listed(conflict.stations, 4)
    return printable(
        counted(len(conflict.core), "arc") + f" of {lines}" * bool(lines) + f", at {stations}" * bool(stations)
    )


def _signed(value: float) -> str:
    return precise_number(value).replace("-", "−")


def _findings(ranking: RankingRecord) -> Iterator[str]:
    base, measures = ranking.base, ranking.measures
    if base.status == "unknown":
        yield "No measure was judged, since it is not known yet whether the network has a timetable without any."
        return
    if base.minutes == 0:
        wishes = "every wish but those that give way at no cost" if base.conflicts else "every wish as it is"
        yield f"Nothing needs to be built: a timetable meets {wishes}."
        return
    chosen = next((each for each in measures if each.id == ranking.chosen), None)
    if not measures:
        yield "There is nothing to build: no track, headway or run was found that a measure could change."
    elif not any(each.pays for each in measures):
        yield from _no_timetable(ranking) if base.status == "infeasible" else [_no_gain(ranking)]
    elif chosen is None:
        yield f"Nothing that gains was found within the budget of {precise_number(ranking.budget or 0)}."
        yield _verdict("Beyond it, the best is", measures[0], ranking)
    elif ranking.budget is None:
        yield _verdict("Build first", chosen, ranking)
    else:
        yield _verdict(f"For a budget of {precise_number(ranking.budget)}, build", chosen, ranking)
        yield (
            "No other set of the candidates within the budget does better."
            if ranking.choice_proved
            else "That is the best set that was found; not every set within the budget is ruled out."
        )
    if ranking.budget is not None and not ranking.priced:
        yield "No costs are given, so the budget counts changes. [measures] can price them."
    if together := [each for each in measures if each.only_together and each is not chosen]:
        yield f"{counted(len(together), 'further package')} {'pay' if together[1:] else 'pays'} only together."
    if open_ones := [each for each in measures if each.only_together and _may_pay_apart(each, measures)]:
        yield (
            f"For {counted(len(open_ones), 'package')}, it is not proved that the parts pay only together: a longer "
            "search may find that they pay one by one."
        )
    if measures:
        yield _counts(ranking)


def _may_pay_apart(package: Measure, measures: Sequence[Measure]) -> bool:
    parts = [each for each in measures if each.id in package.parts]
    if package.makes_possible:
        return any(each.status != "infeasible" for each in parts)
    return sum(max(each.saved_at_most or 0, 0) for each in parts) >= (package.saved_at_least or 0)


def _no_timetable(ranking: RankingRecord) -> Iterator[str]:
    best, conflicts = ranking.measures[0], ranking.base.conflicts
    most = f" The most, {len(best.vanished)} of {len(conflicts)} conflicts, vanish with {short_title(best)}."
    yield "Nothing that was tried makes a timetable possible." + most * bool(best.vanished)
    removed = {number for each in ranking.measures for number in each.vanished}
    if left := [number for number in range(1, len(conflicts) + 1) if number not in removed]:
        example = f"{'such as ' * bool(left[1:])}C{left[0]} ({conflict_places(ranking, left[0])})"
        yield f"None of them removes {counted(len(left), 'conflict')}, {example}; takt explain tells what would."
        yield from lock_advice(conflicts[number - 1].network for number in left)


def _no_gain(ranking: RankingRecord) -> str:
    if all(each.saved_at_most is not None and each.saved_at_most <= 0 for each in ranking.measures):
        return "None of the measures saves anything; that is proved."
    return "No measure was found to save anything."


def _verdict(lead: str, measure: Measure, ranking: RankingRecord) -> str:
    cost = f", at a cost of {cost_text(measure)}" * (ranking.priced and measure.cost is not None)
    name, minutes = f"{measure.id}, " * measure.own + measure.title, measure.minutes or 0
    if measure.makes_possible:
        left = f", with {duration(minutes)} of relaxation" if minutes else " that meets every wish"
        gain = f"That makes a timetable possible{left}."
        gain += f" None needs under {duration(measure.bound or 0)}." * (not measure.proved)
    else:
        saved, before = precise_number(measure.minutes_saved or 0), duration(ranking.base.minutes or 0)
        gain = f"That saves {saved} of {before} of relaxation"
        gain += (
            ", which is proved."
            if measure.proved
            else f", as far as was found; what is proved is {proof_text(measure)}."
        )
    return f"{lead}: {name}{cost}. {gain}" + " The parts pay only together." * measure.only_together


def _counts(ranking: RankingRecord) -> str:
    measures: Sequence[Measure] = ranking.measures
    gaining = sum(each.pays for each in measures)
    useless = sum(
        each.status == "infeasible" or (each.saved_at_most is not None and each.saved_at_most <= 0) for each in measures
    )
    unknown = sum(each.status == "unknown" for each in measures)
    proved = "proved to leave no timetable" if ranking.base.status == "infeasible" else "proved to gain nothing"
    counts = {
        ("gains", "gain"): gaining,
        (f"is {proved}", f"are {proved}"): useless,
        ("showed no gain",) * 2: len(measures) - gaining - useless - unknown,
        ("has no answer yet", "have no answer yet"): unknown,
    }
    parts = [f"{count:,} {verbs[count != 1]}" for verbs, count in counts.items() if count]
    derived = sum(not (each.own or each.parts) for each in measures)
    left_out = f" takt proposed {derived:,} of {ranking.possible:,} possible changes."
    return f"Of {counted(len(measures), 'measure')}, {listed(parts)}." + left_out * (
        0 < derived < ranking.possible - sum(each.own for each in measures)
    )


def _base_sentences(ranking: RankingRecord) -> Iterator[str]:
    base = ranking.base
    conflicts = "at least " * (not base.complete) + counted(len(base.conflicts), "conflict")
    if base.status == "infeasible":
        within = " within the caps" * bool(ranking.caps)
        yield f"Without measures there is no timetable: no relaxation{within} removes {conflicts}."
    elif base.minutes:
        proof = (
            "which is the least"
            if base.status == "optimal"
            else f"and none needs under {precise_number(base.bound or 0)}"
        )
        has = f" It has {conflicts}." * bool(base.conflicts)
        yield f"Without measures, the best timetable found needs {duration(base.minutes)}, {proof}.{has}"

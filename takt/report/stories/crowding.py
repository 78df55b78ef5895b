"""The stories of trains that find too few tracks, whichever they take."""

from collections import Counter
from collections.abc import Iterator, Sequence

from takt.model.network import ZERO
from takt.model.nouns import named_events
from takt.model.words import counted, listed
from takt.report.arithmetic.crowding import Crowding, Meeting
from takt.report.arithmetic.legs import FoldedConflict
from takt.report.arithmetic.load import TrackLoad
from takt.report.arithmetic.occupations import Occupant
from takt.report.arithmetic.timings import EventTiming
from takt.report.stories.causes import TimingText, cause_text
from takt.report.stories.own_track import tell_too_long
from takt.report.stories.phrases import MinuteFormat, StoryText, capitalised, joined, threshold_text
from takt.report.stories.places import limit_text, spelt, tracks_text, usable, where, who
from takt.report.stories.without_proof import shared_track_text, tightest_text

_MOST_MEETINGS_TOLD, _MOST_PLACES_TOLD, _MOST_TRAINS_NAMED = 6, 4, 10


def tell_crowding(folded: FoldedConflict, crowding: Crowding, arithmetic: StoryText | None) -> StoryText:
    """`arithmetic` tells the conflict as one without choices, if the tracks leave none."""
    if (
        len(crowding.occupants) == 1
        and crowding.pairs[0].never_share
        and crowding.pairs[0].one is crowding.pairs[0].other
    ):
        return tell_too_long(folded, crowding.pairs[0].one)
    teller = _Teller(folded, crowding)
    if crowding.suffice and len(crowding.places) == 1:
        headline, brief, paragraphs = teller.meetings()
    elif crowding.load is not None:
        headline, brief, paragraphs = teller.load(crowding.load)
    else:
        headline, brief, paragraphs = teller.whole(arithmetic)
    kind = "section" if all(place.is_section for place in crowding.places) else "station"
    told = tuple(filter(None, dict.fromkeys([*paragraphs, threshold_text(folded)])))
    return StoryText(kind, capitalised(headline), brief, told)


class _Teller:
    """Each kind of story is a headline, a brief and paragraphs."""

    def __init__(self, folded: FoldedConflict, crowding: Crowding) -> None:
        self._folded, self._crowding, self._events = folded, crowding, named_events(folded.core)
        self._clock, self._cause = MinuteFormat(folded.core.steps_per_minute), cause_text(folded)
        self._place, self._trains = next(iter(crowding.places.items()))

    def meetings(self) -> tuple[str, str, list[str]]:
        trains, place, count = self._trains, self._place, len(self._trains)
        cause = self._cause or f", given their {'speeds' if place.is_section else 'stays'} and frequencies"
        if not self._crowding.all_meet:
            claim = f"get in each other's way {where(place)}"
            brief = (
                f"{capitalised(spelt(len(self._crowding.meetings), 'pair'))} of them cannot share a track, and there "
                "is no way to give out the tracks that they may use so that each of these pairs is parted."
            )
        else:
            stand = "stand" if all(each.least for train in trains for each in train.occupations) else "be"
            claim = f"must {'both' if count == 2 else 'all'} {stand} {where(place)}"
            claim = f"each need a track of their own {where(place)}" if place.is_section else claim
            apart = f"{'Of any two, one' if count > 2 else 'One'} comes before the other's track is free"
            if place.is_section:
                apart = f"{'No two of them can' if count > 2 else 'The two cannot'} keep apart on one track"
            brief = f"{apart}, so they need {spelt(count, 'track')}, and have {spelt(len(usable(trains)))}."
        headline = f"{who(trains)} {claim}{cause}, and {limit_text(trains)}"
        return headline, brief, [self._setting(trains), *self._meeting_texts(), self._unexplained(), brief]

    def load(self, load: TrackLoad) -> tuple[str, str, list[str]]:
        clock, trains, place = self._clock, self._trains, self._place
        words, tracks, count = self._words(trains), spelt(load.tracks, "track"), spelt(len(trains))
        holds = [
            (each.name, clock.time(hold) + f", {spelt(times)} times" * (times > 1))
            for each, hold, times in zip(trains, load.holds, load.times, strict=True)
        ]
        stays = [
            words.stay(stay, each.name, each.least)
            for stay in load.stays
            for each in load.trains
            if (each.first.id, each.last.id) == stay[:2]
        ]
        held = joined(
            *(f"{capitalised(stay)}." for stay in stays),
            f"At the least, a track is taken by {_grouped(holds, '{} for {}', '{} for {} each')}.",
        )
        if load.exceeds_in_sum:
            room = load.tracks * load.period
            offer = f"{load.tracks} × {clock.number(load.period)} = " * (load.tracks > 1) + clock.number(room)
            brief = (
                f"In every {clock.time(load.period)} they need {self._sum(load.needs)}, and {tracks} "
                f"{'has' if load.tracks == 1 else 'have'} {offer}: {clock.time(sum(load.needs) - room)} too few."
            )
            claim = f"need {clock.time(sum(load.needs))} of track {where(place)} in every {clock.number(load.period)}"
        else:
            most = load.most_on_a_track
            least = self._sum(sorted(load.needs)[: most + (load.anchor is None)])
            brief = (
                f"On one track, any {spelt(most + 1)} of them need at least {least}"
                f"{' from first to last' * (load.anchor is not None)}, and have {clock.number(load.room)}. "
                f"So there is room for at most {spelt(load.tracks * most)} of the {count}."
            )
            claim = f"do not fit {where(place)}"
        if load.anchor is not None:
            verb = "enter" if place.is_section else "leave" if load.by_departure else "come"
            when = f"at minute {clock.span(load.window)}"
            if load.anchor != ZERO:
                when = f"{words.relative(load.window)} {words.happening(load.anchor)}"
            brief = f"By the other wishes, all {count} {verb} {when}. {brief}"
            claim = f"must all be {where(place)} within {clock.time(load.room)}"
        headline = f"{who(trains)} {claim}{self._cause}, and {limit_text(trains)}"
        return headline, brief, [self._setting(trains), held, brief]

    def whole(self, arithmetic: StoryText | None) -> tuple[str, str, list[str]]:
        folded, places = self._folded, self._crowding.places
        names = listed([place.name for place in places], _MOST_PLACES_TOLD)
        if len(places) == 1:
            headline = (
                f"{who(self._trains)} do not fit {where(self._place)}{self._cause}, and {limit_text(self._trains)}"
            )
        else:
            headline = f"The tracks of {names} are too few for the trains of {listed(folded.lines, 4)}{self._cause}"
            headline = headline if folded.lines else f"The tracks of {names} are too few{self._cause}"
        settings = [self._setting(trains) for trains in list(places.values())[:_MOST_PLACES_TOLD]]
        if more := len(places) - len(settings):
            settings.append(f"Trains also compete for tracks in {counted(more, 'more place')}.")
        together = "It takes all of these places together: if the trains had room in any one, the wishes could be met."
        settings.append(together * (len(places) > 1))
        if arithmetic is not None:
            forced = "No train has a choice here, so those that share a track must always keep apart."
            return headline, arithmetic.brief, [*settings, forced, *arithmetic.paragraphs]
        given = " that meet the other wishes" * any(not leg.is_guarded for leg in folded.legs)
        brief = f"At any times{given}, and whichever tracks the trains take, two of them need one track at once."
        search = (
            "No short sum was found that shows this. The search has ruled out every choice of times and tracks, and "
            f"has shown that leaving out any one of the {len(folded.core.arcs):,} wishes makes the others possible."
        )
        return headline, brief, [*settings, joined(brief, search), *self._meeting_texts(), self._causes()]

    def _setting(self, trains: Sequence[Occupant]) -> str:
        """The tracks of a place, and what its trains ask of them."""
        clock, place = self._clock, trains[0].place
        if place.is_section:
            return tracks_text(trains)
        stays = [(each.name, self._least_stay(each) + self._every(each.occupations[0].first.period)) for each in trains]
        gaps = [each.gap for train in trains for each in train.occupations]
        closed = f"After a train, its track stays closed for {clock.span((min(gaps), max(gaps)), unit=True)}."
        return joined(
            tracks_text(trains),
            f"{capitalised(_grouped(stays, '{} needs one {}', '{} each need one {}'))}.",
            closed * bool(max(gaps)),
        )

    def _least_stay(self, train: Occupant) -> str:
        first = train.occupations[0]
        if least := max(each.least for each in train.occupations):
            return f"for at least {self._clock.time(least)}"
        if first.first == first.last and first.first.kind in ("arr", "dep"):
            return f"to {'arrive' if first.first.kind == 'arr' else 'leave'}"
        return "to stop or pass"

    def _every(self, period: int) -> str:
        return f", every {self._clock.time(period)}" * (period != self._folded.core.period)

    def _meeting_texts(self) -> Iterator[str]:
        shown = [each for each in self._crowding.meetings if each.reasons is not None]
        yield from map(self._meeting, shown[:_MOST_MEETINGS_TOLD])
        if more := len(shown[_MOST_MEETINGS_TOLD:]):
            yield f"In the same way, {counted(more, 'more pair')} cannot share one."

    def _meeting(self, meeting: Meeting) -> str:
        pair, clock = meeting.pair, self._clock
        lead = f"{meeting.one.name} and {meeting.other.name} cannot share a track"
        lead = capitalised(lead + f" {where(pair.one.place)}" * (len(self._crowding.places) > 1))
        if pair.never_share and not pair.is_stay:
            return f"{lead}: at their speeds and frequencies, no gap between them is wide enough."
        if pair.never_share:
            need = self._sum([each.least + each.gap for each in pair[:2]])
            every = clock.number(pair.legs[0].modulus)
            return f"{lead}: one after the other they need {need}, and their pattern repeats every {every}."
        words = self._words([meeting.one])
        clauses = "; ".join(self._clause(each, meeting, words) for each in meeting.reasons or ())
        if pair.is_stay:
            return f"{lead}: {clauses}."
        needs = ", and ".join(
            f"{words.happening(leg.head.id)} {words.relative((leg.least, leg.most))} {words.happening(leg.tail.id)}"
            for leg in pair.legs
        )
        return f"{lead}: {clauses}. One track would do only if {needs}."

    def _clause(self, timing: EventTiming, meeting: Meeting, words: TimingText) -> str:
        for each in meeting.pair[:2] if meeting.pair.is_stay else ():
            if {each.first.id, each.last.id} == {timing.start, timing.end}:
                return words.stay(timing.starting_at(each.first.id), each.name, each.least)
        return words.clause(timing)

    def _unexplained(self) -> str:
        """The pairs that have no short arithmetic."""
        pairs = [f"{each.one.name} and {each.other.name}" for each in self._crowding.meetings if each.reasons is None]
        if not pairs:
            return ""
        named = "; ".join(pairs) if len(pairs) <= _MOST_MEETINGS_TOLD else counted(len(pairs), "pair")
        return joined(
            f"The search has shown that the wishes leave no times at which these could share a track: {named}.",
            "No short sum was found for that.",
            self._causes(),
        )

    def _causes(self) -> str:
        return joined(tightest_text(self._folded), shared_track_text(self._folded))

    def _words(self, trains: Sequence[Occupant]) -> TimingText:
        place = trains[0].place
        return TimingText(
            self._folded, self._events, "" if place.is_section else trains[0].occupations[0].first.station
        )

    def _sum(self, needs: Sequence[int]) -> str:
        clock = self._clock
        terms = " + ".join(f"{times} × " * (times > 1) + clock.number(need) for need, times in Counter(needs).items())
        return f"{terms} = " * (len(needs) > 1) + clock.time(sum(needs))


def _grouped(facts: Sequence[tuple[str, str]], of_one: str, of_several: str) -> str:
    """Each fact once, with the names of the trains that it is true of."""
    names: dict[str, list[str]] = {}
    for name, fact in facts:
        names.setdefault(fact, []).append(name)
    told = [
        (of_several if own[1:] else of_one).format(listed(own, _MOST_TRAINS_NAMED), fact) for fact, own in names.items()
    ]
    return "; ".join(told[:_MOST_TRAINS_NAMED]) + "; and so on" * (len(told) > _MOST_TRAINS_NAMED)

"""The check of a plan with new trains, before it is handed out."""

from collections.abc import Sequence

from takt.model.errors import TaktError
from takt.model.network import Ints
from takt.model.railway.additions import SeriesMember, journey, least_journey, with_trains, wrong_additions
from takt.model.railway.freedom import Freedom
from takt.model.railway.plan import PlanRecord
from takt.model.results.insertion import AddedTrain


def verified_insertion(
    draft: PlanRecord, added: Sequence[SeriesMember], times: Ints, freedom: Freedom
) -> tuple[PlanRecord, tuple[AddedTrain, ...]]:
    """The plan and its new trains. The whole plan is checked, without the search's windows and tables."""
    plan = with_trains(draft, added).retimed(times)
    if fault := next(wrong_additions(draft, added, plan, freedom), None):
        raise TaktError(
            f"internal error: the plan that the search found is withheld, since it fails the check: {fault}"
        )
    return plan, tuple(
        AddedTrain(
            id=plan.trains[train],
            template=plan.trains[each.series.template],
            departure=int(times[2 * calls[0] + 1]),
            arrival=int(times[2 * calls[-1]]),
            delay=journey(plan, train) - least_journey(plan, train),
            technical_stops=tuple(
                plan.station_of(call).id
                for call in calls[1:-1]
                if times[2 * call] < times[2 * call + 1] and not plan.call_columns.min_dwell[call]
            ),
        )
        for train, each in enumerate(added, len(draft.trains))
        for calls in [plan.calls_of(train)]
    )

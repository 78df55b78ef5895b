"""The stability of the timetable that a report shows."""

from takt.api.stability import Stability, stability
from takt.model.errors import InputError
from takt.model.results.scenario import Scenario
from takt.model.track_choice import saved_times
from takt.report.study.timetable_chapter import shown_part


def shown_stability(scenario: Scenario, seed: int) -> Stability | str | None:
    """Or else why there is none. A network in which nothing waits for anything gets no chapter."""
    if (part := shown_part(scenario)) is None:
        return None
    result = scenario.results[part]
    try:
        found = stability(scenario.network, saved_times(result["timetable"], result), seed=seed)
    except InputError as error:
        return error.message
    return found if found.knock_on else None

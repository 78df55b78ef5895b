"""A damaged result is refused in plain words, with the place."""

import pytest

from takt import InputError
from takt.formats.saved.results import saved_results

ARC = {"arc": "a", "minutes": 1, "cost": 1.5, "reason": None, "reason_kind": None}
RESOLUTION = {
    "status": "optimal",
    "timetable": {"A.dep": 3},
    "relaxed": (ARC,),
    "conflicts": [],
    "complete": True,
    "caps": {},
    "options": {},
    **dict.fromkeys(("minutes", "cost", "bound", "failure")),
    "interrupted": False,
    "a key of a later release": 1,
}


def refusal(data):
    with pytest.raises(InputError) as caught:
        saved_results(data)
    return caught.value.message.removeprefix("the result is damaged: ")


def test_a_whole_result_is_handed_on_as_it_is():
    assert saved_results(RESOLUTION)[0].parts["resolution"] is RESOLUTION


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"relaxed": [ARC, {"arc": "b"}]}, "relaxed[1].minutes is missing"),
        ({"relaxed": [ARC | {"arc": 5}]}, "relaxed[0].arc must be a text"),
        ({"relaxed": [ARC | {"reason": []}]}, "relaxed[0].reason must be an object"),
        (
            {"relaxed": [ARC | {"reason_kind": "x"}]},
            "relaxed[0].reason_kind must be 'shared', 'forced' or 'forced_in_full'",
        ),
        ({"conflicts": "abc"}, "conflicts must be a list"),
        ({"caps": []}, "caps must be an object"),
        ({"timetable": {"A.dep": 3.0}}, "timetable.A.dep must be a whole number"),
        ({"timetable": {"A.dep": True}}, "timetable.A.dep must be a whole number"),
        ({"timetable": {"A.dep": 10**30}}, "timetable.A.dep must be a number of ordinary size"),
        ({"cost": "1"}, "cost must be a number"),
        ({"cost": True}, "cost must be a number"),
        ({"cost": 10**400}, "cost must be a number"),
        ({"cost": float("nan")}, "cost must be a number of ordinary size"),
        ({"complete": 1}, "complete must be true or false"),
    ],
)
def test_the_fault_and_its_place_are_named(change, message):
    assert refusal(RESOLUTION | change) == message


def test_the_place_in_a_study_includes_the_scenario():
    parts = dict.fromkeys(("sweep", "extraction", "explanation", "optimization"))
    scenario = {"name": "a", "checksum": "0", "made_by": {}, **parts, "resolution": RESOLUTION | {"bound": []}}
    study = {"takt": "0.1.0", "command": None, "scenarios": [scenario]}
    assert refusal(study) == "scenarios[0].resolution.bound must be a number"

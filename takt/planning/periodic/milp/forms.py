"""The MILP forms by name."""

from typing import Literal

from takt.model.errors import InputError
from takt.planning.periodic.costs import Costs
from takt.planning.periodic.milp.classical_form import ClassicalForm
from takt.planning.periodic.milp.cycle_form import CycleForm
from takt.planning.periodic.milp.formulation import Formulation

Form = Literal["classical", "cycle"]


def check_form(form: str) -> None:
    if form not in ("classical", "cycle"):
        raise InputError(f"unknown form {form!r}; the forms are classical and cycle")


def formulate(costs: Costs, form: Form) -> Formulation:
    """Raises `TooLargeError`, an `InputError`, past the limit of size."""
    check_form(form)
    return ClassicalForm(costs) if form == "classical" else CycleForm(costs)

"""Checking a non-periodic timetable."""

import numpy as np

from takt.formats.plans.writing import Plan
from takt.model.errors import InputError
from takt.model.railway.calendar import DAY
from takt.model.railway.freedom import Freedom
from takt.model.railway.plan import require_plan
from takt.model.results.plan_check import PlanCheck, checked


def check_plan(plan: Plan, *, draft: Plan | None = None) -> PlanCheck:
    """List the conflicts of a plan. With the `draft` that it comes from, it is held to that one's rules and slack."""
    require_plan(plan)
    if draft is None:
        return checked(plan, plan, None)
    require_plan(draft)
    lags = list(map(_lag, plan.train_columns.days, draft.train_columns.days))
    if plan.event_ids != draft.event_ids or None in lags:
        hint = "; this one has added trains, so check it alone" * (set(plan.trains) > set(draft.trains))
        raise InputError(f"the plan and its draft must have the same trains, paths and days, in the same order{hint}")
    return checked(draft.retimed(plan.times + DAY * np.array(lags)[plan.train_of_event]), draft, Freedom())


def _lag(days: int, drafted: int) -> int | None:
    """A train that was moved across midnight may be listed under the day before or after."""
    return 0 if days == drafted else -1 if days << 1 == drafted else 1 if days == drafted << 1 else None

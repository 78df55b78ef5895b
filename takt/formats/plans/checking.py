"""The one way from a document to a plan."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from takt.formats.layouts import PLAN_LAYOUTS
from takt.formats.plans.document import Document
from takt.formats.plans.requests import read_requests
from takt.formats.plans.trains import read_trains
from takt.formats.plans.user_rules import UserRuleReader
from takt.formats.plans.writing import Plan
from takt.formats.rail.idle import idle_in_plan
from takt.formats.rail.infrastructure import check_types, read_infrastructure
from takt.formats.rail.rows import RailTables
from takt.formats.rail.settings import FOR_PLANS, KEYS, RailSettings, idle_overrides, require_version
from takt.formats.rail.short_headways import doubt_default_headway
from takt.formats.unused import unused_keys, unused_sections
from takt.model.errors import InputError


def plan_of(document: Document, overrides: Mapping[str, object]) -> Plan:
    require_version(document.settings)
    settings, tables = RailSettings(document.settings, overrides), RailTables(document.tables)
    for key in settings.overrides.keys() - set(FOR_PLANS):
        raise InputError(f"the setting {key} is for lines; those for trains are {', '.join(FOR_PLANS)}")
    doubt_default_headway(settings, document.file, tables.notes)
    infrastructure = read_infrastructure(tables, settings.defaults)
    trains, calls, times, days = read_trains(
        document.tables["trains"], document.tables["calls"], infrastructure, settings.defaults
    )
    check_types(infrastructure, set(trains.type), document.file)
    plan = Plan(
        name=" ".join(settings.text("name").split()) or Path(document.file).stem,
        first_day=settings.defaults.first_day,
        days=days,
        notes=(),
        infrastructure=infrastructure,
        train_columns=trains,
        call_columns=calls,
        times=times,
        transfers=(),
        precedences=(),
        accepted=(),
        closures=(),
        requests=(),
        settings={key if key in FOR_PLANS else each.key: each.text for key, each in settings.stated.items()},
        tables={**{name: table.columns for name, table in document.tables.items()}, **document.others},
    )
    rules = UserRuleReader(tables, plan)
    plan = replace(
        plan,
        transfers=tuple(rules.transfers()),
        precedences=tuple(rules.precedences()),
        closures=tuple(rules.closures()),
        requests=tuple(read_requests(tables, plan)),
        accepted=tuple(rules.accepted()),
    )
    notes = (
        *document.notes,
        *unused_keys(document.settings, (*KEYS, "version"), document.file),
        *unused_sections(document.others, PLAN_LAYOUTS.keys() - document.tables.keys(), document.file),
        *idle_in_plan(tables, settings, document.file),
        *idle_overrides(settings, document.file, lambda name, key: document.tables[name].texts(key)),
        *tables.notes,
    )
    return replace(plan, notes=notes)

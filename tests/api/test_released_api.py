"""Calls, flags and routes that worked in an earlier release keep working, and each new one is added on purpose."""

import dataclasses
import inspect

import click

import takt
from takt.app.cli.main import takt as cli
from takt.app.workbench.routes import router

INTERNAL = {"event_columns", "arc_columns", "occupation_columns", "settings", "sections", "origin"}
OF_A_PLAN = {"name", "first_day", "days", "notes", "trains", "train_count", "calls", "write"}


def surface():
    """Each public name, attribute and parameter: the last with its place, unless it is keyword-only, and default."""
    for name in takt.__all__:
        yield name
        public = getattr(takt, name)
        if not inspect.isclass(public):
            yield from parameters(name, public)
            continue
        if name in ("NetworkBuilder", "Thresholds", "InputError"):  # Users make no other objects.
            yield from parameters(name, public)
        fields = [field.name for field in dataclasses.fields(public)] if dataclasses.is_dataclass(public) else []
        own = [name for each in public.__mro__ if each.__module__.startswith("takt") for name in vars(each)]
        for member in sorted({*fields, *own} - INTERNAL):
            if not member.startswith("_") and (name != "Plan" or member in OF_A_PLAN):
                yield f"{name}.{member}"
                if inspect.isfunction(method := getattr(public, member, None)):
                    yield from parameters(f"{name}.{member}", method)


def flags():
    for name in cli.list_commands(None):
        for each in cli.get_command(None, name).params:
            words = [*each.opts, *each.secondary_opts] if isinstance(each, click.Option) else [each.name.upper()]
            for word in words:
                yield f"takt {name} {word}" + " required" * each.required
                yield from (f"takt {name} {word} {choice}" for choice in getattr(each.type, "choices", ()))


def routes():
    return (f"{method} {route.path}" for route in router.routes for method in route.methods)


def parameters(name, function):
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        default = "" if each.default is each.empty else f"={each.default!r}"
        if each.name != "self":
            yield f"{name}({'*' if each.kind == each.KEYWORD_ONLY else place}, {each.name}{default})"


def test_nothing_is_lost_and_nothing_is_added_by_accident(root):
    """Add a line for each new thing; never change or remove one. No call or command that is listed may need more."""
    pinned = set((root / "tests/fixtures/released-api.txt").read_text().splitlines())
    assert {*surface(), *flags(), *routes()} == pinned

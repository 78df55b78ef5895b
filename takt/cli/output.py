"""Where a command's result goes: text for people, JSON for scripts."""

import json
from collections.abc import Mapping
from os import PathLike
from typing import Any

import click

STANDARD_OUTPUT = "-"


def say(text: str, json_path: str | None) -> None:
    """Print text for people; it moves to standard error when standard output carries the JSON."""
    click.echo(text, err=json_path == STANDARD_OUTPUT)


def require_writable(*paths: str | PathLike[str] | None) -> None:
    """Refuse an output path before the work, not after it."""
    from takt.formats.atomic import check_writable

    for path in paths:
        if path is not None and path != STANDARD_OUTPUT:
            check_writable(path)


def write_json(result: Mapping[str, Any], json_path: str | None) -> None:
    if json_path is not None:
        write_text(json.dumps(result, indent=1, ensure_ascii=json_path == STANDARD_OUTPUT) + "\n", json_path)


def write_text(text: str, path: str) -> None:
    from takt.formats.atomic import atomic_write

    if path == STANDARD_OUTPUT:
        click.echo(text, nl=False)
    else:
        with atomic_write(path) as file:
            file.write(text)

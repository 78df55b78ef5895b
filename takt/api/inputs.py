"""Telling what an input is, and the readers that no public call offers."""

from pathlib import Path

from takt.formats.json_text import read_json
from takt.formats.netzgrafik.items import is_netzgrafik
from takt.formats.plans.detection import is_plan
from takt.formats.plans.reading import read_with_remarks
from takt.formats.rail_layers import settings_over
from takt.formats.text import read_text

__all__ = ["is_drawing", "is_plan", "read_json", "read_with_remarks", "settings_over"]


def is_drawing(path: Path) -> bool:
    """A Netzgrafik-Editor file ends in .json, as a result does."""
    return is_netzgrafik(read_text(path))

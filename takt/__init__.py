"""takt finds the significant conflicts in periodic railway timetabling problems.

The public API is what this module exports. Each name is imported on first use, so that `takt --help` answers at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from takt.errors import InputError as InputError
    from takt.errors import TaktError as TaktError
    from takt.formats.dimacs import EncodeResult as EncodeResult
    from takt.formats.dimacs import encode as encode
    from takt.pen.network import Arc as Arc
    from takt.pen.network import Event as Event
    from takt.pen.network import Network as Network
    from takt.pen.thresholds import Thresholds as Thresholds
    from takt.verify.check import check as check
    from takt.verify.result import CheckResult as CheckResult
    from takt.verify.result import Violation as Violation

__version__ = "0.1.0"

_HOMES = {
    "Arc": "takt.pen.network",
    "CheckResult": "takt.verify.result",
    "EncodeResult": "takt.formats.dimacs",
    "Event": "takt.pen.network",
    "InputError": "takt.errors",
    "Network": "takt.pen.network",
    "TaktError": "takt.errors",
    "Thresholds": "takt.pen.thresholds",
    "Violation": "takt.verify.result",
    "check": "takt.verify.check",
    "encode": "takt.formats.dimacs",
}
__all__ = list(_HOMES)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'takt' has no attribute '{name}'")
        return getattr(import_module(_HOMES[name]), name)

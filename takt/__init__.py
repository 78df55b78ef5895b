"""takt finds the significant conflicts in periodic railway timetabling problems.

The public API is what `__init__.pyi` lists. Each name is imported on first use, so that `takt --help` answers at once.
"""

import lazy_loader

from takt.model.version import __version__ as __version__

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

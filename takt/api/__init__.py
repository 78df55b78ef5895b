"""Thin public calls, and those made of several jobs.

`__init__.pyi` lists what the command line needs beside them. These names are internal, and imported on first use.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

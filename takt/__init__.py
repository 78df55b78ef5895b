"""takt finds the significant conflicts in periodic railway timetabling problems.

The public API is what `__init__.pyi` lists. Each name is imported on first use, so that `takt --help` answers at once.
Nothing at all is imported here, since the command can handle Ctrl-C only after this file has run.
"""


def __getattr__(name: str) -> object:
    import lazy_loader

    from takt.model.version import __version__

    find, _, names = lazy_loader.attach_stub(__name__, __file__)
    globals().update(__getattr__=find, __all__=names, __version__=__version__)
    return globals()[name] if name in globals() else find(name)


def __dir__() -> list[str]:
    return list(globals().get("__all__") or __getattr__("__all__"))  # type: ignore[call-overload]

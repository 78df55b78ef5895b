"""`--verbose`: takt's log on standard error."""

import logging

import click

from takt.app.cli.output import remark
from takt.solvers.clock import monotonic


class _StandardErrorLog(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self._began = monotonic()

    def emit(self, record: logging.LogRecord) -> None:
        remark(f"{monotonic() - self._began:7.2f} s  {record.getMessage()}")


def log_until_closed(ctx: click.Context, _param: click.Parameter, is_wanted: bool) -> None:
    if is_wanted:
        log, handler = logging.getLogger("takt"), _StandardErrorLog()
        level = log.level
        log.addHandler(handler)
        log.setLevel(logging.DEBUG)
        ctx.call_on_close(lambda: log.setLevel(level))
        ctx.call_on_close(lambda: log.removeHandler(handler))

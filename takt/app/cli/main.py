"""The `takt` command: finds the subcommand, and turns faults into messages and exit statuses."""

import gc
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import click

from takt import api
from takt.app.cli.catalogue import BY_JOB, COMMANDS
from takt.app.cli.exits import INTERRUPTED, LAST_WORD, NO_RESULT, SIGNALLED, STOPPED, WRONG_INPUT
from takt.app.cli.options import STOPWATCH
from takt.app.cli.output import remark
from takt.app.cli.reading import stray_notes
from takt.model.errors import InputError, TaktError, suggestion
from takt.model.version import __version__

_EPILOG = """takt COMMAND --help tells its options. For completion with Tab, put into your shell's start-up file:

\b
  bash  eval "$(_TAKT_COMPLETE=bash_source takt)"
  zsh   eval "$(_TAKT_COMPLETE=zsh_source takt)"
  fish  _TAKT_COMPLETE=fish_source takt | source
"""


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            if ctx.resilient_parsing:
                return None
            ctx.fail(f"no such command '{cmd_name}'{suggestion(cmd_name, COMMANDS)}")
        return _command(cmd_name)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, COMMANDS))
        for job, names in BY_JOB.items():
            with formatter.section(job):
                formatter.write_dl([(name.ljust(width), _command(name).short_help or "") for name in names])

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except KeyboardInterrupt:  # click would end with 1, which means violations.
            ctx.exit(INTERRUPTED)

    def invoke(self, ctx: click.Context) -> Any:
        ctx.meta[STOPWATCH] = api.Stopwatch()
        status = 0
        try:
            with stray_notes(), _json_despite_interruption(ctx):
                super().invoke(ctx)
        except click.exceptions.Exit as ending:
            status = ending.exit_code
        except TaktError as error:
            ctx.meta[LAST_WORD] = f"Error: {error}", WRONG_INPUT if isinstance(error, InputError) else STOPPED
        except KeyboardInterrupt:
            ctx.meta[LAST_WORD] = "Interrupted.", INTERRUPTED
        except MemoryError:
            ctx.meta[LAST_WORD] = "Error: takt ran out of memory", STOPPED
        except BrokenPipeError:  # A file was a pipe whose reader has seen enough, as `head` does.
            pass
        except OSError as error:  # Such as a full disk under a temporary file.
            ctx.meta[LAST_WORD] = f"Error: {InputError(error.strerror or str(error), error.filename)}", WRONG_INPUT
        if LAST_WORD in ctx.meta:
            message, last_status = ctx.meta[LAST_WORD]
            remark(message)
            # A closed terminal both interrupts and takes no more text.
            status = status if status == INTERRUPTED else last_status
        ctx.exit(status)


@contextmanager
def _json_despite_interruption(ctx: click.Context) -> Iterator[None]:
    """A script gets its JSON even so, unless that would cost an earlier result."""
    try:
        yield
    except KeyboardInterrupt:
        if NO_RESULT in ctx.meta:
            ctx.meta[NO_RESULT](interrupted=True)
        raise


def _command(name: str) -> click.Command:
    command: click.Command = import_module(f"takt.app.cli.{name.replace('-', '_')}").command
    return command


@click.group(
    cls=Commands, epilog=_EPILOG, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(__version__, prog_name="takt")
def takt() -> None:
    """Find the significant conflicts in a railway timetabling problem, and resolve them.

    \b
    Example:
      takt example lakeside.pen
      takt extract-conflicts lakeside.pen --threshold 3
    """


def run(heard: list[int]) -> None:
    """Run it as a program. `heard` gets the other signals that acted as Ctrl-C."""
    # A station's name must not crash a terminal that lacks one of its letters.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    # Reading and building make millions of small objects and few cycles; collecting often costs a third of the time.
    gc.set_threshold(50_000)
    # No product here is large enough to gain from threads, and starting them slows every command.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        takt(prog_name="takt")
    except SystemExit as ending:
        # All is written, so a Ctrl-C while Python tidies up needs no traceback.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        if ending.code == INTERRUPTED:
            api.dismiss_workers()
        if heard and ending.code == INTERRUPTED:
            sys.exit(SIGNALLED + heard[0])
        raise

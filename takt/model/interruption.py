"""Ctrl-C ends searches. It must not cost what they have found, which takes seconds to put into words."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Any

# `timeout` and service managers signal a process and then its group, which is one request and not two.
_ECHO_SECONDS = 1
# Shorter for Ctrl-C, which a person may press twice on purpose.
_ECHO_SECONDS_OF_CTRL_C = 0.25

_put_off: list[threading.Event] = []


@contextmanager
def interruption_put_off() -> Iterator[threading.Event]:
    """Within the block, a first Ctrl-C only sets the event. A second is raised as ever."""
    noticed = threading.Event()
    if threading.current_thread() is not threading.main_thread() or _put_off:
        yield noticed
        return
    is_usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    try:
        _put_off.append(noticed)
        if is_usual:
            signal.signal(signal.SIGINT, _interrupt)
        yield noticed
    finally:
        _put_off.clear()
        if is_usual:
            signal.signal(signal.SIGINT, signal.default_int_handler)


@contextmanager
def termination_as_interruption() -> Iterator[list[int]]:
    """Within the block, a plain `kill` or a closed terminal acts as Ctrl-C does. The list gets their signals.

    The echo of any of the three is ignored, since it would cost what the search has found.
    """
    heard: list[int] = []
    deaf_until = 0.0

    def hear(number: int, _: object) -> None:
        nonlocal deaf_until
        if monotonic() >= deaf_until:
            is_ctrl_c = number == signal.SIGINT
            deaf_until = monotonic() + (_ECHO_SECONDS_OF_CTRL_C if is_ctrl_c else _ECHO_SECONDS)
            if not is_ctrl_c:
                heard.append(number)
            _interrupt()

    known = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]
    # What is ignored, as by `nohup`, stays so.
    usual: dict[int, Any] = dict.fromkeys(known, signal.SIG_DFL) | {signal.SIGINT: signal.default_int_handler}
    numbers = [number for number, handler in usual.items() if signal.getsignal(number) is handler]
    for number in numbers:
        signal.signal(number, hear)
    try:
        yield heard
    finally:
        for number in numbers:
            if signal.getsignal(number) is hear:
                signal.signal(number, usual[number])


def _interrupt(*_: object) -> None:
    if not _put_off or _put_off[0].is_set():
        raise KeyboardInterrupt
    _put_off[0].set()

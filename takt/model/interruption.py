"""Ctrl-C ends searches. It must not cost what they have found, which takes seconds to put into words."""

import _thread
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic, sleep
from types import FrameType
from typing import Any

# `timeout` and service managers signal a process and then its group, which is one request and not two.
_ECHO_SECONDS = 1
# Shorter for Ctrl-C, which a person may press twice on purpose.
_ECHO_SECONDS_OF_CTRL_C = 0.25
_SECONDS_TO_NEXT_TRY = 0.01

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

    The echo of any of the three is ignored, since it would cost what the search has found. All wait for the end of an
    import, where a library would turn them into another error, or swallow them.
    """
    heard: list[int] = []
    deaf_until = 0.0

    outer_imports, usual_hook = _imports_under_way(sys._getframe()), sys.unraisablehook

    def hear(number: int, frame: FrameType | None) -> None:
        nonlocal deaf_until
        if _imports_under_way(frame) > outer_imports:
            _send_again(number)
        elif monotonic() >= deaf_until:
            is_ctrl_c = number == signal.SIGINT
            deaf_until = monotonic() + (_ECHO_SECONDS_OF_CTRL_C if is_ctrl_c else _ECHO_SECONDS)
            if not is_ctrl_c:
                heard.append(number)
            _interrupt()

    def on_unraisable(lost: Any) -> None:
        """Python prints and drops what is raised in a destructor or a callback."""
        nonlocal deaf_until
        if lost.exc_type is KeyboardInterrupt:
            deaf_until = 0.0
            _send_again(heard[-1] if heard else signal.SIGINT)
        else:
            usual_hook(lost)

    sys.unraisablehook = on_unraisable
    known = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]
    # What is ignored, as by `nohup`, stays so.
    usual: dict[int, Any] = dict.fromkeys(known, signal.SIG_DFL) | {signal.SIGINT: signal.default_int_handler}
    numbers = [number for number, handler in usual.items() if signal.getsignal(number) is handler]
    for number in numbers:
        signal.signal(number, hear)
    try:
        yield heard
    finally:
        sys.unraisablehook = usual_hook
        for number in numbers:
            if signal.getsignal(number) is hear:
                signal.signal(number, usual[number])


def _imports_under_way(frame: FrameType | None) -> int:
    count = 0
    while frame is not None:
        count, frame = count + frame.f_code.co_filename.startswith("<frozen importlib"), frame.f_back
    return count


def _send_again(number: int) -> None:
    def send() -> None:
        sleep(_SECONDS_TO_NEXT_TRY)
        if sys.platform == "win32":
            _thread.interrupt_main(signal.Signals(number))
        else:  # Only a real signal ends a wait for input.
            signal.pthread_kill(threading.main_thread().ident or 0, number)

    # `threading` takes locks, which the interrupted code may hold.
    _thread.start_new_thread(send, ())


def _interrupt(*_: object) -> None:
    if not _put_off or _put_off[0].is_set():
        raise KeyboardInterrupt
    _put_off[0].set()

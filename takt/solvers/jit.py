"""Compilation of kernels: short functions of arrays that run as machine code.

This module, `jit_cache` and `simd` alone use private parts of numba, whose version is bounded for them.
"""

import threading
from collections import Counter
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

from takt.solvers.clock import search_clock
from takt.solvers.jit_cache import keep_compiled

Function = TypeVar("Function", bound=Callable[..., Any])
_OPTIONS = {"nogil": True, "fastmath": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_COMPILING, _LOCKED = "numba:compile", "numba:compiler_lock"

# numba compiles a kernel anew for each width of integer, and for each literal. An argument passed so has one type.
widened = cast(Callable[[Any], int], np.int64)


def jit(function: Function) -> Function:
    """Compile on first use, while the search clock stands still, and keep the code for later runs."""
    return _compiled(function)


def inner_jit(function: Function) -> Function:
    """A kernel that allocates nothing. Its arrays need no reference counts, which cost more than its work."""
    return _compiled(function, _nrt=False)


def inlined_jit(function: Function) -> Function:
    """An inner kernel so small that calling it would cost as much as its work."""
    return _compiled(function, _nrt=False, forceinline=True)


def jit_part(function: Function) -> Function:
    """An inlined kernel that Python never calls, and so needs no wrapper. For many arrays, that is slow to compile."""
    return cast(Function, numba.njit(**_OPTIONS, _nrt=False, forceinline=True, no_cpython_wrapper=True)(function))


def called_jit_part(function: Function) -> Function:
    """The same, but too large to inline."""
    return cast(Function, numba.njit(**_OPTIONS, _nrt=False, no_cpython_wrapper=True)(function))


class _CompileListener(event.Listener):  # type: ignore[misc]
    """Holds the search clock from the start of compiling until numba gives up its lock, when the code is cached."""

    def __init__(self) -> None:
        self._depths: Counter[int] = Counter()

    def on_start(self, happening: Any) -> None:
        thread = threading.get_ident()
        if happening.kind == _LOCKED:
            self._depths[thread] += 1
        else:
            search_clock.hold(thread)

    def on_end(self, happening: Any) -> None:
        if happening.kind == _LOCKED:
            thread = threading.get_ident()
            self._depths[thread] -= 1
            if self._depths[thread] <= 0:
                del self._depths[thread]
                search_clock.release(thread)


_listener = _CompileListener()
event.register(_COMPILING, _listener)
event.register(_LOCKED, _listener)


def _compiled(function: Function, **options: bool) -> Function:
    dispatcher = numba.njit(**_OPTIONS, **options)(function)
    if dispatcher is not function:  # As it is with NUMBA_DISABLE_JIT.
        keep_compiled(dispatcher)
    return cast(Function, dispatcher)

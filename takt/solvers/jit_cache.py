"""Where compiled kernels are kept, and when they are out of date or damaged.

A kernel's machine code holds that of the kernels it calls, and the values of its constants. numba watches only the
kernel's own file, so the cache's files are here named after a digest of all that the kernel reaches.
"""

import hashlib
import os
import pickle
import stat
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from enum import Enum
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core.caching import FunctionCache, IndexDataCacheFile


def keep_compiled(dispatcher: Any) -> None:
    """Keep its code beside the source, or else in the user's cache, or else among the temporary files, or nowhere."""
    with suppress(RuntimeError):  # numba can write to none of its folders.
        dispatcher._cache = _KernelCache(dispatcher)
        return
    usual = numba.config.CACHE_DIR
    try:
        with suppress(RuntimeError, OSError):
            numba.config.CACHE_DIR = str(_private_temporary_folder())
            dispatcher._cache = _KernelCache(dispatcher)
    finally:
        numba.config.CACHE_DIR = usual


def digest(dispatcher: Any) -> str:
    """Of a kernel's code and options, and of the functions and constants that it uses, however indirectly."""
    facts = _Description(dispatcher.py_func.__module__).of(dispatcher)
    return hashlib.sha256("\0".join(facts).encode()).hexdigest()[:12]


class _CheckedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """A damaged file counts as missing, so its kernel is compiled and saved anew.

    Damaged machine code may still load, and then crash or miscount. So each entry has its key and a checksum.
    """

    def save(self, key: Any, data: Any) -> None:
        entry = self._dump((key, data))
        super().save(key, (hashlib.sha256(entry).digest(), entry))

    def load(self, key: Any) -> Any:
        with suppress(Exception):  # Unpickling damaged bytes can raise anything.
            checksum, entry = super().load(key)
            if hashlib.sha256(entry).digest() == checksum:
                own_key, data = pickle.loads(entry)
                return data if own_key == key else None
        return None

    def _load_index(self) -> dict[Any, str]:
        with suppress(Exception):
            index = super()._load_index()
            names = {self._data_name(number + 1) for number in range(len(index))}
            if set(index.values()) == names:
                return dict(index)
        return {}


class _KernelCache(FunctionCache):  # type: ignore[misc]
    def __init__(self, dispatcher: Any) -> None:
        super().__init__(dispatcher.py_func)
        self._dispatcher, self._source_stamp = dispatcher, self._impl.locator.get_source_stamp()

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Only at a call, since what a kernel uses may be defined after it.
        name = f"{self._impl.filename_base}.{digest(self._dispatcher)}"
        self._cache_file = _CheckedFiles(self.cache_path, name, self._source_stamp)
        return super().load_overload(signature, context)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """On a full disk, numba would fail the call whose code it cannot keep."""
        try:
            super().save_overload(signature, compiled)
        except OSError:
            with suppress(OSError):
                self.flush()  # Its index may now lead to the code of another signature.


class _Description:
    """Texts that are the same in every process. Plain functions and modules count only within the module's package."""

    def __init__(self, module: str) -> None:
        self._package = module.partition(".")[0]
        self._seen: set[object] = set()

    def of(self, value: Any) -> Iterator[str]:
        if isinstance(value, str | bytes | int | float | complex | Enum | np.generic | np.dtype | None):
            yield repr(value)
        elif isinstance(value, np.ndarray):
            yield f"{value.dtype} {value.shape} {value.tobytes().hex()}"
        elif isinstance(value, tuple | frozenset):
            yield f"{len(value)} {getattr(value, '_fields', '')}"
            for item in value if isinstance(value, tuple) else sorted(value, key=repr):
                yield from self.of(item)
        elif isinstance(value, type):
            yield value.__qualname__
            yield from self.of(tuple(value) if issubclass(value, Enum) else getattr(value, "_fields", None))
        elif isinstance(value, CodeType):
            yield from self.of((value.co_code, value.co_names, value.co_consts))
        elif isinstance(value, numba.core.dispatcher.Dispatcher):
            yield from self.of(tuple(sorted(value.targetoptions.items())))
            yield from self._of_function(value.py_func)
        elif isinstance(value, numba.core.extending._Intrinsic):
            yield from self._of_function(value._defn)
        elif isinstance(value, FunctionType) and self._is_own(value.__module__):
            yield from self._of_function(value)
        else:
            yield getattr(value, "__name__", type(value).__name__)

    def _of_function(self, function: Callable[..., Any]) -> Iterator[str]:
        yield function.__qualname__
        if function in self._seen:
            return
        self._seen.add(function)
        cells = tuple(cell.cell_contents for cell in function.__closure__ or ())
        yield from self.of((function.__code__, function.__defaults__, cells))
        yield from self._of_names(sorted(set(_names_in(function.__code__))), function.__globals__)

    def _of_names(self, names: list[str], namespace: dict[str, Any], within: tuple[object, ...] = ()) -> Iterator[str]:
        for value in (namespace[name] for name in names if name in namespace):
            if isinstance(value, ModuleType) and self._is_own(value.__name__) and value not in within:
                yield from self._of_names(names, vars(value), (*within, value))
            else:
                yield from self.of(value)

    def _is_own(self, module: str) -> bool:
        return module.partition(".")[0] == self._package


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


def _private_temporary_folder() -> Path:
    """What lies there gets run, so nobody else may write to it. On Windows, each user has temporary files apart."""
    user = os.getuid() if hasattr(os, "getuid") else None
    folder = Path(tempfile.gettempdir()) / f"takt-kernels-{user or 0}"
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if user is not None and (status.st_uid != user or not stat.S_ISDIR(status.st_mode) or status.st_mode & 0o077):
        raise PermissionError(f"{folder} is not private")
    return folder

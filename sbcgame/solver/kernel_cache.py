"""numba's cache, in which an entry counts only if it is whole and nothing that its kernel uses has changed.

By itself numba looks only at a kernel's own file, though it compiles in constants and kernels from others. It
also lets a damaged or full cache fail the call. Here the worst that a cache can do is cost a compilation.
"""

import pickle
import sys
from collections.abc import Iterator
from contextlib import suppress
from enum import EnumMeta
from functools import cache
from hashlib import sha256
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

from sbcgame.code_objects import assigned_cells, nested_codes

# Their versions stand for their code: numba and Python name their own in the cache, and numpy's is added.
_LIBRARIES = {*sys.stdlib_module_names, "llvmlite", "numba", "numpy"}


class KernelCache(FunctionCache):  # type: ignore[misc]
    """The disk cache of one kernel. Making it raises `RuntimeError` if no folder can be written."""

    def __init__(self, dispatcher: Any) -> None:
        super().__init__(dispatcher.py_func)
        self._cache_file: Any = _SealedEntries(self._cache_file, dispatcher)

    def load_overload(self, signature: object, context: object) -> object:
        with suppress(Exception):
            return super().load_overload(signature, context)
        return None

    def save_overload(self, signature: object, compiled: object) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


class _SealedEntries:
    """numba's files, in which each entry carries a hash of itself, its key and the kernel's ingredients.

    The seal is in the entry and not in the index, because numba writes the index first: on a full disk, a new
    index could point to the machine code of an old kernel.
    """

    def __init__(self, files: Any, dispatcher: object) -> None:
        self._files = files
        self._dispatcher = dispatcher

    def _seal(self, key: object, entry: bytes) -> bytes:
        # Only now, and not when the kernel is defined: it may use names that its module defines further down.
        ingredients = [np.__version__, repr(key), *_ingredients(self._dispatcher, (), set())]
        return sha256(repr(ingredients).encode() + entry).digest()

    def load(self, key: object) -> object:
        """The compiled code for the key, or None if there is none, or if it is outdated or damaged."""
        sealed = self._files.load(key)
        if sealed is None:
            return None
        seal, entry = sealed
        return pickle.loads(entry) if seal == self._seal(key, entry) else None

    def save(self, key: object, compiled: object) -> None:
        entry = dumps(compiled)
        sealed = self._seal(key, entry), entry
        try:
            self._files.save(key, sealed)
        except Exception:  # saving reads the index, which may be damaged
            self._files.flush()
            self._files.save(key, sealed)

    def flush(self) -> None:
        with suppress(OSError):
            self._files.flush()


def _ingredients(thing: Any, names: tuple[str, ...], seen: set[object]) -> Iterator[str]:
    """Texts that change with all that numba may compile in for `thing`, when code with these `names` uses it.

    A constant counts by its value, since `from layout import WIDTH` leaves no trace of the file.
    """
    if isinstance(thing, tuple | list):
        yield f"{getattr(thing, '_fields', '')} {len(thing)}"
        for entry in thing:
            yield from _ingredients(entry, names, seen)
    elif isinstance(thing, np.ndarray):
        yield f"{thing.dtype} {thing.shape} {sha256(thing.tobytes()).hexdigest()}"
    elif isinstance(thing, frozenset):
        yield repr(sorted(map(repr, thing)))
    elif isinstance(thing, CodeType):
        yield f"{thing.co_code.hex()} {thing.co_names}"
        yield from _ingredients(thing.co_consts, names, seen)
    elif isinstance(thing, ModuleType):
        yield from _of_module(thing, names, seen)
    elif isinstance(thing, FunctionType):
        yield from _of_function(thing, seen)
    elif isinstance(thing, EnumMeta):
        yield repr(list(thing))
    elif isinstance(thing, type):
        yield f"{thing.__qualname__} {getattr(thing, '_fields', '')} {getattr(thing, '_field_defaults', '')}"
    elif hasattr(thing, "__wrapped__"):  # a kernel, or one of numba's intrinsics
        yield repr(sorted(getattr(thing, "targetoptions", {}).items()))
        yield from _ingredients(thing.__wrapped__, names, seen)
    else:
        yield repr(thing)  # if it holds an address, the kernel is compiled in every process


def _is_library(module: str | None) -> bool:
    return str(module).partition(".")[0] in _LIBRARIES


def _of_module(module: ModuleType, names: tuple[str, ...], seen: set[object]) -> Iterator[str]:
    """The ingredients of those of the module's attributes that the code names."""
    yield module.__name__
    if _is_library(module.__name__) or (module, names) in seen:
        return
    seen.add((module, names))
    for name in names:
        if name in vars(module):
            yield from _ingredients(vars(module)[name], names, seen)


def _of_function(function: FunctionType, seen: set[object]) -> Iterator[str]:
    """The ingredients of a function: its file, code and defaults, and the outer variables it names."""
    yield function.__qualname__
    if _is_library(function.__module__) or function in seen:
        return
    seen.add(function)
    code = function.__code__
    # The whole file counts, as it may tell numba elsewhere how to compile the function.
    yield _hash_of_file(code.co_filename)
    names = tuple(sorted({name for each in nested_codes(code) for name in each.co_names}))
    used = [function.__globals__[name] for name in names if name in function.__globals__]
    cells = list(assigned_cells(function).values())
    yield from _ingredients([code, function.__defaults__, cells, used], names, seen)


@cache
def _hash_of_file(path: str) -> str:
    with suppress(OSError):
        return sha256(Path(path).read_bytes()).hexdigest()
    return "no file"

"""Loops that numba compiles. Import this module on first use only, as numba takes half a second to load."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from sbcgame.solver.kernel_cache import KernelCache

__all__ = ["kernel"]

F = TypeVar("F", bound=Callable[..., Any])
Array: TypeAlias = NDArray[np.int64]
Word: TypeAlias = Any
"""A machine integer."""


def kernel(function: F, inline: bool = False) -> F:
    """Compile a function of machine integers and their arrays, and keep the result on disk if that can be.

    It must make no array, as it counts no references, which would double its time. Its caller rules out
    overflow, and keeps each call short: neither a time limit nor Ctrl-C reaches into one. It is compiled
    again when a constant or a kernel that it uses has changed, in whichever file, or its cache is damaged.

    >>> kernel(lambda one, other: one + other)(2, 3)
    5
    """
    options = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True, "forceinline": inline}
    dispatcher = numba.njit(**options)(function)
    with suppress(Exception):  # without a folder to write to, each process compiles it for itself
        dispatcher._cache = KernelCache(dispatcher)
    return cast(F, dispatcher)

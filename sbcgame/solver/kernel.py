"""Loops that numba compiles. Import this module on first use only, as numba takes half a second to load."""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

__all__ = ["kernel"]

F = TypeVar("F", bound=Callable[..., Any])
Array: TypeAlias = NDArray[np.int64]
Word: TypeAlias = Any
"""A machine integer."""


def kernel(function: F, inline: bool = False) -> F:
    """Compile a function of machine integers and their arrays, and keep the result on disk if that can be.

    It must make no array, as it counts no references, which would double its time. Its caller rules out
    overflow, and keeps each call short: neither a time limit nor Ctrl-C reaches into one.

    >>> kernel(lambda one, other: one + other)(2, 3)
    5
    """
    options = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True, "forceinline": inline}
    try:
        return cast(F, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # neither the installation nor the user's cache folder can be written
        return cast(F, numba.njit(**options)(function))

"""The library functions that are known to change nothing, and so may be run as they are."""

import functools
import itertools
import operator
from collections import Counter, OrderedDict, deque
from types import (
    BuiltinFunctionType,
    MappingProxyType,
    MethodDescriptorType,
    MethodWrapperType,
    WrapperDescriptorType,
)

CHANGING_METHODS = frozenset(
    {"append", "extend", "insert", "pop", "remove", "clear", "sort", "reverse"}  # of a list
    | {"appendleft", "extendleft", "popleft", "rotate"}  # of a deque
    | {"add", "discard", "difference_update", "intersection_update", "symmetric_difference_update"}
    | {"update", "popitem", "setdefault", "subtract", "move_to_end"}  # of the dicts
    | {"__init__", "__setitem__", "__delitem__"}
    | {"__iadd__", "__isub__", "__imul__", "__ior__", "__iand__", "__ixor__"}
)
COPYING_METHODS = frozenset(
    [
        "copy",
        "union",
        "intersection",
        "difference",
        "symmetric_difference",
        "split",
        "fromkeys",
        "most_common",
    ]
)
COLLECTIONS = (set, dict, sorted, Counter, deque, OrderedDict)
"""They give a new collection, which the caller may change."""

LAZY = (zip, reversed, *(f for name, f in vars(itertools).items() if name.islower() and name[0] != "_"))

_FUNCTIONS = frozenset(
    [
        *COLLECTIONS,
        *(bin, chr, complex, divmod, float, format, frozenset, int, issubclass, ord, range, round, slice),
        *(functools.reduce, operator.itemgetter, operator.getitem, operator.contains),
    ]
)
_MODULES = frozenset(["math", "fractions", "statistics", "_statistics", "sympy"])
_FROM_MODULES = {"heapq": ("nlargest", "nsmallest"), "_bisect": ("bisect", "bisect_left", "bisect_right")}
_BUILT_IN_METHODS = (BuiltinFunctionType, MethodWrapperType, MethodDescriptorType, WrapperDescriptorType)
_VALUES = (int, float, str, bytes, tuple, frozenset, range, list, set, dict, deque, MappingProxyType)


def is_pure(function: object) -> bool:
    """Whether it is a function, a class or a method of a library that changes nothing that it is given."""
    if isinstance(function, type | BuiltinFunctionType) and function in _FUNCTIONS:
        return True
    module = str(getattr(function, "__module__", ""))
    name = str(getattr(function, "__name__", ""))
    if module.partition(".")[0] in _MODULES:
        return "rand" not in f"{module}.{name}".lower()
    if name in _FROM_MODULES.get(module, ()) or type(function) is operator.itemgetter:
        return True
    if isinstance(function, type):
        return issubclass(function, BaseException)
    if isinstance(function, _BUILT_IN_METHODS) and name not in CHANGING_METHODS:
        owner = getattr(function, "__objclass__", None) or getattr(function, "__self__", None)
        return issubclass(owner if isinstance(owner, type) else type(owner), _VALUES)
    return module == "collections" and name in (
        "most_common",
        "total",
        "elements",
        "copy",
        "_replace",
        "_asdict",
    )

"""The library functions that are known to change nothing, and so may be run as they are."""

import builtins
import collections
import functools
import itertools
import operator
from types import (
    BuiltinFunctionType,
    MappingProxyType,
    MethodDescriptorType,
    MethodWrapperType,
    WrapperDescriptorType,
)

CHANGING_METHODS = frozenset(
    [
        "append",
        "appendleft",
        "extend",
        "extendleft",
        "insert",
        "pop",
        "popleft",
        "popitem",
        "remove",
        "clear",
        "sort",
        "reverse",
        "rotate",
        "add",
        "discard",
        "update",
        "subtract",
        "setdefault",
        "move_to_end",
        "difference_update",
        "intersection_update",
        "symmetric_difference_update",
        "__setitem__",
        "__delitem__",
        "__iadd__",
        "__isub__",
        "__imul__",
        "__ior__",
        "__iand__",
        "__ixor__",
        "__init__",
    ]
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
COLLECTIONS = (set, dict, sorted, collections.Counter, collections.deque, collections.OrderedDict)
"""They give a new collection, which the caller may change."""

LAZY = (
    zip,
    reversed,
    *(f for name, f in vars(itertools).items() if name.islower() and name[0] != "_"),
)

_NAMED = [
    "bin",
    "chr",
    "complex",
    "divmod",
    "float",
    "format",
    "frozenset",
    "int",
    "ord",
    "range",
    "round",
    "slice",
]
_FUNCTIONS = frozenset(
    [
        *COLLECTIONS,
        *(getattr(builtins, name) for name in _NAMED),
        *(issubclass, functools.reduce, operator.itemgetter, operator.getitem, operator.contains),
    ]
)
_MODULES = frozenset(["math", "fractions", "statistics", "_statistics", "sympy"])
_FROM_MODULES = {
    "heapq": ("nlargest", "nsmallest"),
    "_bisect": ("bisect", "bisect_left", "bisect_right"),
}
_BUILT_IN_METHODS = (BuiltinFunctionType, MethodWrapperType, MethodDescriptorType, WrapperDescriptorType)
_VALUES = (
    int,
    float,
    str,
    bytes,
    tuple,
    frozenset,
    range,
    list,
    set,
    dict,
    collections.deque,
    MappingProxyType,
)


def is_pure(function: object) -> bool:
    if isinstance(function, type | BuiltinFunctionType) and function in _FUNCTIONS:
        return True
    module, name = str(getattr(function, "__module__", "")), str(getattr(function, "__name__", ""))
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

"""Noticing that a user's code no longer does what it did when it was compiled, as when a global changed."""

import dis
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property, partial
from operator import is_
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from sbcgame.extension.bundled import is_bundled_module
from sbcgame.parts import Part

_MOST_WATCHED = 5_000


def _names(code: CodeType) -> Iterator[tuple[str, bool]]:
    """Each with whether it is a global variable."""
    steps = dis.get_instructions(code)
    yield from ((step.argval, step.opname == "LOAD_GLOBAL") for step in steps if step.opcode in dis.hasname)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _is_a_users(module: object) -> bool:
    name = str(module)
    return not is_bundled_module(name) and name.partition(".")[0] not in _LIBRARIES


_LIBRARIES = {"sympy", "attr", "attrs", "networkx", *sys.stdlib_module_names} - {"__main__"}


class Watch:
    """It follows whatever the things can reach, through variables, containers and attributes."""

    def __init__(self, *things: object) -> None:
        self._looks: list[tuple[Callable[[], list[object]], list[object]]] = []
        seen: dict[int, object] = {}
        waiting = list(things)
        while waiting and len(seen) < _MOST_WATCHED:
            if id(thing := waiting.pop()) not in seen:
                seen[id(thing)] = thing
                waiting += self._within(thing)
        self._complete = not waiting

    def unchanged(self) -> bool:
        for look, before in self._looks:
            now = look()
            if len(now) != len(before) or not all(map(is_, now, before)):
                return False
        return self._complete

    def _watched(self, look: Callable[[], list[object]]) -> list[object]:
        self._looks.append((look, look()))
        return self._looks[-1][1]

    def _within(self, thing: Any) -> list[object]:
        if isinstance(thing, Part):
            return [thing.function, getattr(thing, "requires", None)]
        if isinstance(thing, tuple | frozenset):
            return list(thing)
        if isinstance(thing, list | set):
            return self._watched(lambda: list(thing))
        if isinstance(thing, dict):
            return self._watched(lambda: [*thing, *thing.values()])
        if isinstance(thing, partial):
            return [thing.func, thing.args, thing.keywords]
        if isinstance(thing, MethodType | classmethod | staticmethod):
            return [thing.__func__, getattr(thing, "__self__", None)]
        if isinstance(thing, property | cached_property):
            return [thing.fget if isinstance(thing, property) else thing.func]
        if isinstance(thing, FunctionType):
            return self._read_by(thing) if _is_a_users(thing.__module__) else []
        if isinstance(thing, ModuleType) or hasattr(type(thing), "cache_info"):
            return [getattr(thing, "__wrapped__", None)]
        if hasattr(type(thing), "tobytes"):  # an array; interning makes equal contents one object
            return self._watched(lambda: [sys.intern(thing.tobytes().hex())])
        if isinstance(thing, type):
            own = [vars(base) for base in thing.__mro__ if _is_a_users(base.__module__)]
            names = [(held, name) for held in own for name in held if not name.startswith("__")]
            return self._watched(lambda: [held.get(name) for held, name in names]) if names else []
        slots = [name for base in type(thing).__mro__ for name in vars(base).get("__slots__", ())]
        if _is_a_users(type(thing).__module__):
            held = self._watched(lambda: [getattr(thing, name, None) for name in slots])
            return [type(thing), getattr(thing, "__dict__", None), *held]
        return [getattr(thing, "__dict__", None)] if type(thing).__module__ in ("types", "argparse") else []

    def _read_by(self, function: FunctionType) -> list[object]:
        names, modules = set(_names(function.__code__)), set()
        places = [(function.__globals__, name) for name, is_global in names if is_global]
        for space, name in places:  # the list grows by the members of a user's modules
            if isinstance(module := space.get(name), ModuleType) and module not in modules:
                modules.add(module)
                places += [(vars(module), each) for each, _ in names if _is_a_users(module.__name__)]

        def look() -> list[object]:
            found = [function.__code__, function.__defaults__, function.__kwdefaults__]
            for cell in function.__closure__ or ():
                with suppress(ValueError):  # not yet assigned
                    found.append(cell.cell_contents)
            return [*found, *[space.get(name) for space, name in places]]

        return self._watched(look)

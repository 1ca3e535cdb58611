"""Noticing that a user's code no longer does what it did when it was compiled, as when a global changed."""

import dis
import gc
import sys
from collections.abc import Callable, Iterator
from itertools import product
from numbers import Number
from operator import is_
from types import CodeType, FunctionType, ModuleType
from typing import Any

from sbcgame.code_objects import assigned_cells
from sbcgame.extension.bundled import is_bundled_module
from sbcgame.parts import Part

_MOST_WATCHED = 5_000


def _names(code: CodeType) -> Iterator[tuple[str, str]]:
    """Each with the instruction that uses it. A string counts too, as `getattr` may take it."""
    for step in dis.get_instructions(code):
        if step.opcode in dis.hasname:
            yield step.argval, step.opname
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)
        elif isinstance(constant, str) and constant.isidentifier():
            yield constant, "LOAD_CONST"


def _is_a_users(module: object) -> bool:
    name = str(module)
    return not is_bundled_module(name) and name.partition(".")[0] not in _LIBRARIES


def _holds_no_settings(module: object) -> bool:
    return is_bundled_module(name := str(module)) or name.partition(".")[0] in _OF_FIXED_OBJECTS


_OF_FIXED_OBJECTS = {"sympy", "attr", "attrs", "typing"}
_LIBRARIES = {"networkx", *_OF_FIXED_OBJECTS, *sys.stdlib_module_names} - {"__main__"}


class CodeSnapshot:
    """It follows whatever the things can reach, through variables, containers and attributes."""

    def __init__(self, *things: object) -> None:
        self._looks: list[tuple[Callable[[], list[object]], list[object]]] = []
        self._modules, self._names, self._members = (
            set[ModuleType](),
            set[str](),
            set[tuple[ModuleType, str]](),
        )
        seen: dict[int, object] = {}
        waiting = list(things)
        while waiting and len(seen) < _MOST_WATCHED:
            if id(thing := waiting.pop()) not in seen:
                seen[id(thing)] = thing
                waiting += self._within(thing)
            waiting = waiting or self._new_members()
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

    def _new_members(self) -> list[object]:
        """A module may be handed from one function to another, so any name in any of them may be its."""
        places = [each for each in product(self._modules, self._names) if each not in self._members]
        self._members.update(places)
        held = [(vars(m), name) for m, name in places if name in vars(m) or _is_a_users(m.__name__)]
        return list(self._watched(lambda: [space.get(name) for space, name in held])) if held else []

    def _within(self, thing: Any) -> list[object]:
        kind = type(thing)
        if isinstance(thing, Part):
            return [thing.function, getattr(thing, "requires", None)]
        if isinstance(thing, ModuleType):
            if not _holds_no_settings(thing.__name__):
                self._modules.add(thing)
            return []
        if isinstance(thing, type):
            own = [vars(base) for base in thing.__mro__ if _is_a_users(base.__module__)]
            names = [(held, name) for held in own for name in held if not _is_bookkeeping(name, held[name])]
            return self._watched(lambda: [held.get(name) for held, name in names]) if names else []
        if isinstance(thing, FunctionType) and not _is_a_users(thing.__module__):  # it may wrap a user's
            return list(filter(callable, assigned_cells(thing).values()))
        if hasattr(kind, "cache_info"):
            return [getattr(thing, "__wrapped__", None)]
        if _holds_no_settings(kind.__module__) or (
            isinstance(thing, Number) and not _is_a_users(kind.__module__)
        ):
            return []
        # The attributes of a `threading.local` are another dict in each thread.
        attributes = self._watched(lambda: [vars(thing)]) if hasattr(thing, "__dict__") else []
        return [kind, *attributes, *self._contents(thing)]

    def _contents(self, thing: Any) -> list[object]:
        if isinstance(thing, tuple | frozenset):
            return list(thing)
        if isinstance(thing, list | set | bytearray):
            return self._watched(lambda: list(thing))
        if isinstance(thing, dict):
            return self._watched(lambda: [*thing, *thing.values()])
        if isinstance(thing, FunctionType):
            return self._read_by(thing)
        if hasattr(type(thing), "tobytes"):  # an array; interning makes equal contents one object
            return self._watched(lambda: [sys.intern(thing.tobytes().hex())])
        return self._watched(lambda: gc.get_referents(thing)) if gc.is_tracked(thing) else []

    def _read_by(self, function: FunctionType) -> list[object]:
        names, space = set(_names(function.__code__)), function.__globals__
        self._names.update(name for name, _ in names if not name.startswith("__"))
        places: list[tuple[dict[str, Any], str]] = [
            (space, name) for name, use in names if use == "LOAD_GLOBAL"
        ]
        for name in (name for name, use in names if use == "IMPORT_NAME"):
            package = space.get("__package__") or ""
            places += [
                (sys.modules, each)
                for each in (name, name.partition(".")[0], package.partition(".")[0], package)
            ]

        def look() -> list[object]:
            found = [function.__code__, function.__defaults__, function.__kwdefaults__]
            return [*found, *assigned_cells(function).values(), *[held.get(name) for held, name in places]]

        return self._watched(look)


def _is_bookkeeping(name: str, member: object) -> bool:
    return name.startswith("__") and not isinstance(member, FunctionType)

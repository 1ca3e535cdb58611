"""What a user's code reads, in a form that another process can compare with its own.

A checkpoint refuses to resume where the two differ, and a worker takes over the caller's values. The counters
and caches that the code itself changes as it runs are no settings, and are left out.
"""

import sys
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from enum import Enum
from fractions import Fraction
from functools import cache
from importlib.util import find_spec
from types import CodeType, FunctionType, ModuleType

from sbcgame.extension.bundled import is_users_module
from sbcgame.extension.users_code.names import Written
from sbcgame.extension.users_code.walk import ABSENT, Variable, Walk
from sbcgame.parts import Model, Part
from sbcgame.running.fingerprint import Fingerprints, Pieces

# A list of games may bring a function with each. The later ones count by their code and their constants.
_MOST_KEPT = 64


@cache
def _is_library(package: str) -> bool:
    """Whether it is installed, and is no plugin. Its inner state differs from one process to the next."""
    from importlib.metadata import entry_points

    file = getattr(sys.modules.get(package), "__file__", None)
    if package not in sys.modules:
        with suppress(ImportError, ValueError):
            file = getattr(find_spec(package), "origin", None)
    if "-packages" not in str(file):
        return False
    return all(entry.module.partition(".")[0] != package for entry in entry_points(group="sbcgame"))


def is_users_own(module: str) -> bool:
    """Whether a module is a user's script or plugin. An installed one is if it uses this package."""
    if not is_users_module(module):
        return False
    return not _is_library(module.partition(".")[0]) or _uses_sbcgame(module)


def _uses_sbcgame(module: str) -> bool:
    members = list(getattr(sys.modules.get(module), "__dict__", {}).values())
    for member in members:
        if issubclass(type(member), Part) or (type(member) is ModuleType and member.__name__ == "sbcgame"):
            return True
        if issubclass(type(member), type) and issubclass(member, Model):
            return True
    return False


def is_users_object(thing: object) -> bool:
    """Whether it is an instance of a user's class, whose state the walk lists attribute by attribute."""
    return is_users_own(str(type(thing).__module__)) and not isinstance(thing, Model | Enum)


class Settings(Fingerprints):
    """The variables that some functions, classes or objects read, each under a name such as `FEES.late`.

    every_attribute: keep even the attributes that the code seems to write. They are known only by their
    names, so a setting may be among them.
    """

    def __init__(self, things: Sequence[object], every_attribute: bool = False) -> None:
        super().__init__()
        self._written = Walk(things, follows=is_users_own, into_libraries=False).written_names()
        if every_attribute:
            self._written = {each for each in self._written if each.kind != "attribute"}
        self._walk = Walk(things, follows=is_users_own, into_libraries=False, skipped=self._written)
        self.variables: dict[str, Variable] = {}
        namesakes = Counter[str]()
        for variable in self._walk.variables:
            if "{}" not in variable.path:  # the members of a set come in no fixed order
                name = ".".join(variable.path).replace(".[", "[")
                namesakes[name] += 1
                self.variables[name if namesakes[name] == 1 else f"{name} ({namesakes[name]})"] = variable

    def digests(self) -> dict[str, str]:
        """The fingerprint of each variable's present value."""
        found = {}
        for name, variable in self.variables.items():
            try:
                found[name] = self(self._value(variable))
            except Exception:  # it nests too deeply, or its `repr` fails
                found[name] = "unreadable"
        return found

    def constants(self) -> list[tuple[str, str]]:
        """The fingerprints of the code and of plain numbers and texts: they tell one part from another."""
        found = []
        for variable in self._walk.variables:
            in_a_container = any(step.startswith(("[", "{")) for step in variable.path)
            value = self._value(variable)
            if not in_a_container and _is_constant(value):
                found.append((variable.path[-1], self(value)))
        return sorted(found)

    def _value(self, variable: Variable) -> object:
        """Of a function's defaults, those that it does not use as its cache."""
        value = variable.read()
        if not isinstance(variable.owner, FunctionType) or not isinstance(value, tuple | dict):
            return value
        code = variable.owner.__code__
        if isinstance(value, tuple):  # they are those of the last arguments
            value = dict(zip(reversed(code.co_varnames[: code.co_argcount]), reversed(value), strict=False))
        return tuple(
            default for name, default in value.items() if Written("argument", name) not in self._written
        )

    # What these read is among the variables, so each only stands for itself here.

    def _pieces_of_function(self, function: FunctionType) -> Pieces:
        return "function", [function.__code__, self._walk.path_to(function)]

    def _pieces_of_object(self, thing: object) -> Pieces:
        if thing is ABSENT:
            return "absent", []
        if is_users_object(thing):
            return "object", [type(thing), self._walk.path_to(thing)]
        return super()._pieces_of_object(thing)


def _is_constant(value: object) -> bool:
    if isinstance(value, tuple | frozenset):
        return all(map(_is_constant, value))
    return value is None or isinstance(value, int | float | Fraction | str | bytes | CodeType)


class WorkFingerprints(Fingerprints):
    """Those of a checkpoint: a user's function, class or object counts with the constants that it reads.

    All its other settings go into `settings`, as only a run can show which of them are caches after all.
    """

    def __init__(self) -> None:
        super().__init__()
        self.settings: dict[str, str | None] = {}
        """Each one's fingerprint when it was first met, or None if the work has since changed it."""
        self._kept: list[Settings] = []
        self._constants: dict[int, tuple[object, list[tuple[str, str]]]] = {}

    def leave_out_what_has_changed(self) -> None:
        for number, settings in enumerate(self._kept):
            for name, digest in settings.digests().items():
                if self.settings[f"{number}:{name}"] != digest:
                    self.settings[f"{number}:{name}"] = None

    def _meet(self, thing: object) -> list[tuple[str, str]]:
        """The constants that it reads. The first time, its settings are noted."""
        if id(thing) not in self._constants:
            settings = Settings([thing])
            self._constants[id(thing)] = (thing, settings.constants())  # holding the thing keeps its id
            if len(self._kept) < _MOST_KEPT:
                settings = Settings([thing], every_attribute=True)
                for name, digest in settings.digests().items():
                    self.settings[f"{len(self._kept)}:{name}"] = digest
                self._kept.append(settings)
            self.named |= settings.named
        return self._constants[id(thing)][1]

    def _pieces_of_function(self, function: FunctionType) -> Pieces:
        return "function", [function.__code__, self._meet(function)]

    def _pieces_of_class(self, kind: type) -> Pieces:
        return "class", [kind.__qualname__, kind.__bases__, self._meet(kind)]

    def _pieces_of_object(self, thing: object) -> Pieces:
        if is_users_object(thing):
            return "object", [type(thing), self._meet(thing)]
        return super()._pieces_of_object(thing)

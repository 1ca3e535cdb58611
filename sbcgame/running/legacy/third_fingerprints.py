"""How checkpoints up to version 3 read a user's code: without lists, dicts, sets and modules' attributes."""

from fractions import Fraction
from functools import cached_property
from types import FunctionType

import attrs

from sbcgame.code_objects import assigned_cells, instructions
from sbcgame.running.fingerprint import Pieces, given_fields, settled
from sbcgame.running.settings import WorkFingerprints


def settings(function: FunctionType) -> dict[str, object]:
    """The outer variables that a function reads, without lists, dicts and sets."""
    return settled(outer_values(function))


def outer_values(function: FunctionType) -> dict[str, object]:
    """The outer variables that a function reads and, unlike a counter, does not assign."""
    steps = list(instructions(function.__code__))
    names = {step.argval for step in steps if step.opname == "LOAD_GLOBAL"} & function.__globals__.keys()
    found = assigned_cells(function) | {name: function.__globals__[name] for name in names}
    assigned = {step.argval for step in steps if step.opname in ("STORE_GLOBAL", "STORE_DEREF")}
    return {name: value for name, value in found.items() if name not in assigned}


def _members(cls: type) -> dict[str, object]:
    """The methods, properties and constants that the class's author wrote."""
    found: dict[str, object] = {}
    for name, member in vars(cls).items():
        if isinstance(member, property | cached_property):
            member = member.fget if isinstance(member, property) else member.func
        member = getattr(member, "__wrapped__", member)  # a class method, or a cached one
        if isinstance(member, FunctionType):
            by_attrs = member.__code__.co_filename.startswith("<attrs") or member.__module__ == "attr._make"
            if not by_attrs:
                found[name] = member
        elif isinstance(member, int | str | Fraction | tuple) and not name.startswith("__"):
            found[name] = member
    return found


class FingerprintsOfVersion3(WorkFingerprints):
    """Fingerprints as version 3 took them. A resumed file keeps these, and gains today's `settings` too."""

    def _pieces_of_function(self, function: FunctionType) -> Pieces:
        self._meet(function)
        defaults = [function.__defaults__, function.__kwdefaults__]
        return "function", [function.__code__, *defaults, settings(function)]

    def _pieces_of_class(self, kind: type) -> Pieces:
        self._meet(kind)
        return "class", [kind.__qualname__, kind.__bases__, _members(kind)]

    def _pieces_of_object(self, thing: object) -> Pieces:
        if attrs.has(type(thing)):
            return "instance", [type(thing), *sorted(given_fields(thing).items())]
        text = repr(thing)
        if " at 0x" in text:
            return "instance", [type(thing), settled(getattr(thing, "__dict__", {}))]
        return text, []

"""Text that tells one sweep from another, and is the same in every process and every release.

Bundled things go by their names, and `CORRECTIONS` lists their revisions. Only users' code is read.
"""

import sys
from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property, partial
from hashlib import sha256
from types import CodeType, FunctionType, MethodType, ModuleType

import attrs

from sbcgame.code_objects import assigned_cells, instructions
from sbcgame.extension.bundled import bundled_name
from sbcgame.extension.bundled_parts import bundled_original
from sbcgame.parts import Part

CORRECTIONS: dict[str, tuple[str, ...]] = {}
"""Under a name such as "concept ne" or "model sbc", the cause of each change to a bundled thing's answers.

Add a sentence with every such change: a checkpoint from before it is refused with that sentence.
"""


def own_fields(cls: type) -> list[str]:
    return [field.name for field in vars(cls).get("__attrs_attrs__", ()) if not field.inherited]


def given_fields(thing: object) -> dict[str, object]:
    """An attrs instance's fields, without those that a bundled class declares and that keep their default."""
    cls = type(thing)
    theirs = {name for base in cls.__mro__ if not bundled_name(base) for name in own_fields(base)}

    def usual(field: "attrs.Attribute[object]") -> bool:
        default = field.default
        if (factory := getattr(default, "factory", None)) and not getattr(default, "takes_self", True):
            default = factory()
        return not field.init or getattr(thing, field.name) == default

    fields = attrs.fields(cls)  # type: ignore[arg-type]
    return {f.name: getattr(thing, f.name) for f in fields if f.name in theirs or not usual(f)}


def settled(values: Mapping[str, object]) -> dict[str, object]:
    """Lists, dicts and sets that code refers to are mostly its caches, which change as it runs."""
    return {name: value for name, value in values.items() if not isinstance(value, list | dict | set)}


def settings(function: FunctionType) -> dict[str, object]:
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
            made = member.__code__.co_filename.startswith("<attrs") or member.__module__ == "attr._make"
            found |= {} if made else {name: member}
        elif isinstance(member, int | str | Fraction | tuple) and not name.startswith("__"):
            found[name] = member
    return found


class Fingerprints:
    """Call it on a value. `named` collects the bundled things that it has met."""

    def __init__(self) -> None:
        self.named: set[str] = set()
        self._known: dict[int, tuple[object, str]] = {}  # holding the thing keeps its id

    def __call__(self, thing: object, within: tuple[int, ...] = ()) -> str:
        if isinstance(thing, int | Fraction):  # hexadecimal has no limit on its digits
            return f"{thing.numerator:x}/{thing.denominator:x}"
        if isinstance(thing, str):
            return repr(thing)
        if id(thing) in within:
            return "..."
        if len(within) == 1 and isinstance(thing, Part | type):  # every game of a list has these
            if id(thing) not in self._known:
                self._known[id(thing)] = thing, self(thing)
            return self._known[id(thing)][1]
        label, contents = self._contents(thing)
        texts = [self(each, (*within, id(thing))) for each in contents]
        text = f"{label}({','.join(sorted(texts) if label == 'set' else texts)})"
        return sha256(text.encode(errors="backslashreplace")).hexdigest()

    def _name(self, name: str, *contents: object) -> tuple[str, list[object]]:
        self.named.add(name)
        return name, list(contents)

    def _contents(self, thing: object) -> tuple[str, list[object]]:
        if isinstance(thing, tuple | list):
            return "list", list(thing)
        if isinstance(thing, set | frozenset | dict):
            return "set", list(thing.items() if isinstance(thing, dict) else thing)
        if isinstance(thing, CodeType):
            return "code", [thing.co_code, thing.co_names, thing.co_consts]
        if isinstance(thing, FunctionType):
            if name := bundled_name(thing):
                return self._name(name, *settled(assigned_cells(thing)).values())
            return "function", [thing.__code__, thing.__defaults__, thing.__kwdefaults__, settings(thing)]
        if isinstance(thing, partial):
            return "partial", [thing.func, thing.args, thing.keywords]
        if isinstance(thing, MethodType):
            return "method", [thing.__func__, thing.__self__]
        if isinstance(thing, type):
            if name := bundled_name(thing):
                return self._name(f"model {model}" if (model := vars(thing).get("model")) else name)
            if thing.__module__.partition(".")[0] in {*sys.stdlib_module_names, "sympy", "numpy"}:
                return thing.__qualname__, []
            return "class", [thing.__qualname__, thing.__bases__, _members(thing)]
        if isinstance(thing, Part) and (original := bundled_original(thing)):
            return self._name(f"{thing.noun} {original.name}", thing.arguments)
        if attrs.has(type(thing)):
            return "instance", [type(thing), *sorted(given_fields(thing).items())]
        if isinstance(thing, ModuleType):
            return thing.__name__, []
        if hasattr(thing, "cache_info") and hasattr(thing, "__wrapped__"):
            return "cached", [thing.__wrapped__]
        text = repr(thing)
        if " at 0x" in text:
            return "instance", [type(thing), settled(getattr(thing, "__dict__", {}))]
        return text, []

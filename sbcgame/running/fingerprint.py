"""Text that tells one sweep from another, and is the same in every process and every release.

Bundled things go by their names, and `CORRECTIONS` lists their revisions. Only users' code is read.
"""

import os
import sys
from collections.abc import Mapping
from fractions import Fraction
from functools import partial
from hashlib import sha256
from types import CodeType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any, TypeAlias

import attrs

from sbcgame.caching import without_wrapper
from sbcgame.code_objects import assigned_cells
from sbcgame.extension.bundled import bundled_name
from sbcgame.extension.bundled_parts import bundled_original
from sbcgame.parts import Part

Pieces: TypeAlias = tuple[str, list[object]]
"""A label for a value's kind, and the values that it is made of."""

CORRECTIONS: dict[str, tuple[str, ...]] = {}
"""Under a name such as "concept ne" or "model sbc", the cause of each change to a bundled thing's answers.

Add a sentence with every such change: a checkpoint from before it is refused with that sentence.
"""


def own_fields(cls: type) -> list[str]:
    """The attrs fields that the class itself declares."""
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
    """Without lists, dicts and sets, which may be caches that change as the code runs."""
    return {name: value for name, value in values.items() if not isinstance(value, list | dict | set)}


class Fingerprints:
    """Call it on a value. `named` collects the bundled things that it has met.

    A user's function counts by its bytecode, and a class by its name. settings.py adds what they read.
    """

    def __init__(self) -> None:
        self.named: set[str] = set()
        self._known: dict[int, tuple[object, str]] = {}  # holding the thing keeps its id

    def __call__(self, thing: object, within: tuple[int, ...] = ()) -> str:
        """`within` has the ids of the values of which this is a piece, as one may hold itself."""
        if isinstance(thing, int | Fraction):  # hexadecimal has no limit on its digits
            return f"{thing.numerator:x}/{thing.denominator:x}"
        if isinstance(thing, str):
            return repr(thing)
        if id(thing) in within:
            return "..."
        if len(within) == 1 and isinstance(thing, Part | type):  # every game of a list has these
            if id(thing) not in self._known:
                self._known[id(thing)] = (thing, self(thing))
            return self._known[id(thing)][1]
        label, pieces = self._pieces(thing)
        texts = [self(piece, (*within, id(thing))) for piece in pieces]
        if label == "set":
            texts.sort()
        return sha256(f"{label}({','.join(texts)})".encode(errors="backslashreplace")).hexdigest()

    def _bundled(self, name: str, *pieces: object) -> Pieces:
        self.named.add(name)
        return name, list(pieces)

    def _pieces(self, thing: object) -> Pieces:
        """Take a value apart. Saved files hold the results, so no label or order may change."""
        if isinstance(thing, tuple | list):
            return "list", list(thing)
        if isinstance(thing, dict):
            return "set", list(thing.items())
        if isinstance(thing, set | frozenset):
            return "set", list(thing)
        if isinstance(thing, CodeType):
            return "code", [thing.co_code, thing.co_names, thing.co_consts]
        if isinstance(thing, FunctionType):
            function = without_wrapper(thing)
            if name := bundled_name(function):
                return self._bundled(name, *settled(assigned_cells(function)).values())
            return self._pieces_of_function(function)
        if isinstance(thing, partial):
            return "partial", [thing.func, thing.args, thing.keywords]
        if isinstance(thing, MethodType):
            return "method", [thing.__func__, thing.__self__]
        if isinstance(thing, type):
            if name := bundled_name(thing):
                model = vars(thing).get("model")
                return self._bundled(f"model {model}" if model else name)
            if thing.__module__.partition(".")[0] in {*sys.stdlib_module_names, "sympy", "numpy"}:
                return thing.__qualname__, []
            return self._pieces_of_class(thing)
        if isinstance(thing, Part) and (original := bundled_original(thing)):
            return self._bundled(f"{thing.noun} {original.name}", thing.arguments)
        if isinstance(thing, ModuleType):
            return thing.__name__, []
        if hasattr(thing, "cache_info") and hasattr(thing, "__wrapped__"):
            return "cached", [thing.__wrapped__]
        return self._pieces_of_object(thing)

    def _pieces_of_function(self, function: FunctionType) -> Pieces:
        return "function", [function.__code__]

    def _pieces_of_class(self, kind: type) -> Pieces:
        return "class", [kind.__qualname__, kind.__bases__]

    def _pieces_of_object(self, thing: Any) -> Pieces:
        """By its contents where its `repr` would cut them short, or would hold its address."""
        if attrs.has(type(thing)):
            return "instance", [type(thing), *sorted(given_fields(thing).items())]
        if hasattr(thing, "tolist"):  # an array
            return "array", [thing.tolist()]
        if isinstance(thing, Mapping):
            # These two differ from run to run in much that no part reads.
            return "set", [] if thing is os.environ or thing is sys.modules else list(thing.items())
        if type(thing).__module__.startswith("networkx.") and hasattr(thing, "adj"):
            return "graph", [thing.adj, thing.nodes]
        if isinstance(thing, SimpleNamespace):  # the walk lists its attributes
            return "namespace", []
        text = repr(thing)
        return ("instance", [type(thing).__qualname__]) if " at 0x" in text else (text, [])

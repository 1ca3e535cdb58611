"""Recognising a checkpoint of version 1, which holds a hash of release 0.1.0's own bytecode.

The hashed text is rebuilt: from today's objects for what is the user's, and for what is bundled from a record
of that release, one for each version of Python, in `released/`. A record has

- `nodes`: each a text, or an opening bracket and the numbers of the nodes between the brackets;
- `roots`: the node of each bundled class, part and public function;
- `standard`: the nodes that are things of the standard library, whose code changes with patch releases;
- `fields` and `bounds`: what each class declared, and the arguments of each `family` and `strategy`.

Only an equal hash accepts a file, so a record that does not fit can refuse one but never accept a wrong one.

There are records for Python 3.11.7, 3.12.1 and 3.13.0 with attrs 26.1. One also serves another patch release
that is in use, if that compiles the code alike.
"""

import gzip
import json
import sys
import typing
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial
from hashlib import sha256
from importlib.resources import files
from pkgutil import resolve_name
from types import CodeType, FunctionType, MethodType, ModuleType

import attrs

from sbcgame.caching import without_wrapper
from sbcgame.exact import Value
from sbcgame.extension.bundled import bundled_name
from sbcgame.extension.bundled_parts import bundled_original
from sbcgame.families.bounds import bounds_of
from sbcgame.families.family import Family
from sbcgame.parts import Part
from sbcgame.running.fingerprint import given_fields, own_fields, settled
from sbcgame.running.legacy.third_fingerprints import settings

RECORDED = "Python 3.11.7, 3.12.1 or 3.13.0, with attrs 26.1"

# For each task, the class of its probe in that release, and the probe's fields in order.
_PROBES = {
    "compare": ("_Refutations", ["concepts", "where", "shortcuts"]),
    "search": ("_Seeker", ["goal", "concept", "where", "best_response", "shortcuts"]),
}
_UNKNOWN = "not in the release"


def _joined(bracket: str, texts: list[str]) -> str:
    """The texts as the release joined them: "[" for an object's pieces, "(" for a list, "{" for a set."""
    if bracket == "[":
        return str(texts)
    if bracket == "(":
        return "(" + ",".join(texts) + ")"
    return "{" + ",".join(sorted(texts)) + "}"


@attrs.frozen
class Release:
    """Call it on a value for the fingerprint that 0.1.0 gave it under one version of Python.

    The fields are those of a record. With `todays_library`, things of the standard library are read from the
    running Python, and not from the record.
    """

    nodes: list[str | list[str | int]]
    roots: dict[str, int]
    standard: dict[str, str]
    fields: dict[str, list[str]]
    bounds: dict[str, list[str]]
    todays_library: bool = False
    _texts: dict[int, str] = attrs.field(factory=dict, init=False)

    def _text(self, number: int) -> str:
        """The text of the record's node with this number."""
        node = self.nodes[number]
        if self.todays_library and str(number) in self.standard:
            with suppress(ImportError, AttributeError, ValueError):
                return self(resolve_name(self.standard[str(number)]))
        if isinstance(node, str):
            return node
        if number not in self._texts:
            self._texts[number] = _joined(str(node[0]), [self._text(int(inner)) for inner in node[1:]])
        return self._texts[number]

    def _recorded(self, name: str) -> str:
        """The text of the bundled thing with this name, or one that matches nothing if it is newer."""
        return self._text(self.roots[name]) if name in self.roots else _UNKNOWN

    def _values(self, thing: object) -> list[object]:
        """An attrs instance's fields as the release had them. One that is newer must keep its default."""
        names: list[str] = []
        for base in reversed(type(thing).__mro__):
            bundled = bundled_name(base)
            own = self.fields.get(bundled, []) if bundled else own_fields(base)
            names = [earlier for earlier in names if earlier not in own] + own
        values = {name: getattr(thing, name, _UNKNOWN) for name in names}
        if isinstance(thing, Family):
            values["bounds"] = self._bounds(thing)
        if isinstance(thing, Part) and bundled_original(thing):  # what else it declares is no user's choice
            return list(values.values())
        return [*values.values(), *(given_fields(thing).keys() - values.keys())]

    def _bounds(self, family: Family) -> dict[str, int]:
        """The family's bounds, without those that are newer than the release and keep their defaults."""
        method = getattr(family.model, family.source)
        if not bundled_name(method.__func__):
            return family.bounds
        keys = (f"{bundled_name(base)}.{family.source}" for base in family.model.__mro__)
        known = next((self.bounds[key] for key in keys if key in self.bounds), [])
        usual = bounds_of(method)
        return {name: bound for name, bound in family.bounds.items() if name in known or bound != usual[name]}

    def __call__(self, thing: object, within: tuple[int, ...] = ()) -> str:
        """The text that the release made of a value. No case may change, as saved files have their hashes.

        `within` has the ids of the values of which this is a piece, as one may contain itself.
        """
        if isinstance(thing, int | str):
            return repr(thing)
        if id(thing) in within:
            return "..."
        if thing is Value:
            thing = typing.Any  # as the release defined it

        def of(*things: object, bracket: str = "[") -> str:
            return _joined(bracket, [self(each, (*within, id(thing))) for each in things])

        if isinstance(thing, tuple | list):
            return of(*thing, bracket="(")
        if isinstance(thing, set | frozenset | dict):
            return of(*(thing.items() if isinstance(thing, dict) else thing), bracket="{")
        if isinstance(thing, CodeType):
            return of(thing.co_code, thing.co_names, thing.co_consts)
        if isinstance(thing, FunctionType):
            thing = without_wrapper(thing)
        name = bundled_name(thing)
        if name:
            if isinstance(thing, FunctionType) and name.startswith("sbcgame."):
                return name.removeprefix("sbcgame.")
            return self._recorded(name)
        if isinstance(thing, FunctionType):
            return of(thing.__code__, thing.__defaults__, thing.__kwdefaults__, settings(thing))
        if isinstance(thing, partial):
            return of(thing.func, thing.args, thing.keywords)
        if isinstance(thing, MethodType):
            return of(thing.__func__, thing.__self__)
        if isinstance(thing, type):
            codes = [method.__code__ for method in vars(thing).values() if isinstance(method, FunctionType)]
            return of(thing.__qualname__, [code for code in codes if not code.co_filename.startswith("<")])
        if isinstance(thing, Part) and bundled_original(thing) and not thing.arguments:
            return self._recorded(f"{thing.noun} {thing.name}")
        if attrs.has(type(thing)):
            return of(type(thing), *self._values(thing))
        if isinstance(thing, ModuleType):
            return thing.__name__
        text = repr(thing)
        if " at 0x" in text:  # an address differs from run to run
            return of(type(thing), settled(getattr(thing, "__dict__", {})))
        return text

    def digest(self, task: str, terms: Mapping[str, object], family: Family | None) -> str:
        """The hash that the release saved for a sweep of this family, by a probe with the fields `terms`."""
        cls, names = _PROBES[task]
        values = [*map(terms.get, names), *terms.keys() - names]
        probe = str([self._recorded(f"sbcgame.{cls}"), *map(self, values)])
        return sha256(str([self._recorded("sbcgame._Job"), probe, self(family)]).encode()).hexdigest()


def _releases() -> Iterator[Release]:
    """The release under each recorded version of Python, the running one first."""
    own = "python-{}.{}.json.gz".format(*sys.version_info)
    for file in sorted((files(__package__) / "released").iterdir(), key=lambda file: file.name != own):
        if file.name.endswith(".json.gz"):
            record = json.loads(gzip.decompress(file.read_bytes()))
            yield Release(**record)
            if file.name == own:
                yield Release(**record, todays_library=True)


def recognise(digest: str, task: str, terms: Mapping[str, object], family: Family | None) -> Release | None:
    """The release under which this sweep has the saved digest, if there is one."""
    if task in _PROBES:
        for release in _releases():
            if release.digest(task, terms, family) == digest:
                return release
    return None

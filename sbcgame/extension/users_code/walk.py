"""The one walk over all that a user's code can reach, through variables, containers and attributes.

It calls none of its functions, and rather finds too much. What it finds serves to notice a change
between two questions (snapshot.py), and between two processes (sbcgame/running/settings.py).
"""

import gc
import sys
from collections import deque
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, partial
from importlib import import_module
from importlib.util import resolve_name
from math import inf
from numbers import Number
from types import (
    BuiltinFunctionType,
    CodeType,
    FunctionType,
    MemberDescriptorType,
    MethodType,
    ModuleType,
    SimpleNamespace,
)
from typing import Any, Literal, NamedTuple, TypeAlias

import attrs

from sbcgame.caching import without_wrapper
from sbcgame.code_objects import assigned_cells
from sbcgame.extension.bundled import is_bundled_module, is_users_module, module_of
from sbcgame.extension.registry import current_registry
from sbcgame.extension.users_code.names import Written, names_in
from sbcgame.parts import Model, Part

Path: TypeAlias = tuple[str, ...]
"""How the code comes to a value, as `("SETTINGS", "fee")`. A step into a container is in brackets."""

ABSENT = object()
"""The value of a variable that has none yet."""

_ATOMS = frozenset([int, bool, float, Fraction, bytes, range, type(None), CodeType, object])
_OF_FIXED_OBJECTS = {"sympy", "attr", "attrs", "typing"}
_NAMED_KINDS = ("concept", "payoff rule", "welfare function")
# What `@sbcgame.model` puts into a class. A game's own rule and welfare are among its fields.
_MODEL_OPTIONS = ("model", "is_default", "default_payoff", "default_welfare", "default_concepts")
_CONSTRUCTORS = ("__init__", "__new__", "__post_init__", "__attrs_post_init__")
_SETTERS = ("__setitem__", "__setattr__", "__delitem__", "__set__")  # mostly for the user to call
_ENTRIES_PER_BYTE = 1 / 256  # an array's bytes are compared so much faster than a list's entries


def _holds_no_settings(module: str) -> bool:
    """Whether the module is ours, or a library's whose objects a user does not change."""
    return is_bundled_module(module) or module.partition(".")[0] in _OF_FIXED_OBJECTS


def functions_of(part: Part) -> list[object]:
    """Its own function, and those that it was declared with, such as `requires`."""
    return [value for value in vars(part).values() if callable(value)]


def _parameters_of(game: Model) -> list[tuple[str, object]]:
    """Its fields, without what it has cached."""
    model: Any = type(game)
    return [(field.name, vars(game).get(field.name)) for field in attrs.fields(model)]


def parts_named(text: str) -> list[Part]:
    """The concept, payoff rule or welfare function that goes by this name, with or without arguments."""
    registry = current_registry()
    name = text.partition(":")[0]
    return [registry.get(kind, name) for kind in _NAMED_KINDS if registry.knows(kind, name)]


class Variable(NamedTuple):
    """A global, a closure's cell, a function's code or defaults, or an attribute."""

    path: Path
    read: Callable[[], object]
    assign: Callable[[object], None]
    owner: object = None
    """The object of which it is a slot, as a function's defaults are."""


class Walk:
    """All that some things can reach. The order of each list depends on the code, and not on the process.

    most: after so many variables and entries of containers it gives up, and is not `complete`.
    follows: whether the code in a module, given by its name, is read.
    into_libraries: whether it also looks into the modules and objects of the others, as into `os.environ`.
    skipped: the variables and attributes to leave out.
    """

    def __init__(
        self,
        things: Iterable[object],
        *,
        most: float = inf,
        follows: Callable[[str], bool] = is_users_module,
        into_libraries: bool = True,
        skipped: Collection[Written] = (),
    ) -> None:
        """Do the whole walk, breadth first. An object is *met* once and queued, and later *visited*."""
        self.variables: list[Variable] = []
        self.containers: list[Collection[object]] = []
        """The lists, sets and dicts, and a live view of each dict's values."""
        self.namespaces: list[Mapping[str, object]] = []
        """Those of classes, objects and functions, which may gain attributes."""
        self.arrays: list[Any] = []
        self.others: list[object] = []
        """Objects whose contents only the garbage collector can list, such as a deque."""
        self.cached_functions: list[Any] = []
        self.part_names: list[str] = []
        """The strings that name a part, as in `check(game, partition, "mine")`. Those parts are followed."""
        self.size = 0
        self._most = most
        self._follows = follows
        self._into_libraries = into_libraries
        self._skipped = skipped
        self.functions: list[FunctionType] = []
        self._modules: list[tuple[Path, ModuleType]] = []
        self._attribute_names: dict[str, None] = {}
        self._met: dict[int, tuple[Path, object]] = {}  # holding a thing keeps its id
        self._texts: set[str] = set()
        self._places: set[tuple[int, str]] = set()
        self._waiting: deque[tuple[Path, object]] = deque()
        for thing in things:
            self._meet((), thing)
        while self._waiting and self.size <= most:
            self._visit(*self._waiting.popleft())
            if not self._waiting:
                self._visit_members_of_modules()
        self.complete = self.size <= most

    def path_to(self, thing: object) -> Path:
        """The way by which it first came to this object."""
        if id(thing) not in self._met:
            return ()
        path, _ = self._met[id(thing)]
        return path

    def looks_up(self, *attributes: str) -> bool:
        """Whether any of the code may look up one of these names on an object."""
        return any(name in self._attribute_names for name in attributes)

    def written_names(self) -> set[Written]:
        """The names of what the code itself changes as it runs: its counters and caches.

        A constructor only sets an object up, and a method that no code names is for the user to call.
        """
        called = self._members_of_bundled_models()
        for function in self.functions:
            called |= names_in(function.__code__).members
        written: set[Written] = set()
        for function in self.functions:
            *outer, name = function.__qualname__.split(".")
            is_method = bool(outer) and outer[-1] != "<locals>"
            is_called = name in called or (name.startswith("__") and name not in _SETTERS)
            if not is_method or (is_called and name not in _CONSTRUCTORS):
                written |= names_in(function.__code__).written
        return written

    def _members_of_bundled_models(self) -> set[str]:
        """The names by which the core may call the methods of the models that were met."""
        models = [
            kind for _, kind in self._met.values() if isinstance(kind, type) and issubclass(kind, Model)
        ]
        bundled = {base for model in models for base in model.__mro__ if is_bundled_module(base.__module__)}
        return {name for base in bundled for name in vars(base)}

    def _meet(self, path: Path, thing: object) -> None:
        """Queue the `thing` for a visit, unless it holds nothing else or was met before."""
        if type(thing) is str:
            self._meet_text(thing)
        elif type(thing) not in _ATOMS and id(thing) not in self._met:
            self._met[id(thing)] = (path, thing)
            self._waiting.append((path, thing))
            self.size += 1

    def _meet_text(self, text: str) -> None:
        """A string may name a part, and the code may then call that part. So it is met too."""
        if text not in self._texts:
            self._texts.add(text)
            parts = parts_named(text)
            if parts:
                self.part_names.append(text)
            for part in parts:
                self._meet((), part)

    def _add(self, variable: Variable) -> None:
        """Record the `variable`, and meet its value, unless it is to be skipped."""
        kind: Literal["variable", "attribute"] = "variable" if len(variable.path) == 1 else "attribute"
        if Written(kind, variable.path[-1]) not in self._skipped:
            self.variables.append(variable)
            self.size += 1
            self._meet(variable.path, variable.read())

    def _add_entry(self, path: Path, space: dict[str, Any], name: str) -> None:
        """Record the entry `name` of a namespace, once, whether or not it has a value yet."""
        if (id(space), name) not in self._places:
            self._places.add((id(space), name))
            read = partial(space.get, name, ABSENT)
            self._add(Variable((*path, name), read, partial(space.__setitem__, name)))

    def _add_attribute(self, path: Path, owner: object, name: str) -> None:
        """Record an attribute that is in no namespace: a slot, which `setattr` may be unable to change."""
        read = partial(getattr, owner, name, ABSENT)
        self._add(Variable((*path, name), read, partial(object.__setattr__, owner, name), owner))

    def _visit(self, path: Path, thing: Any) -> None:
        """Meet all that the `thing` refers to, in the way that suits its type."""
        kind = type(thing)
        if kind is FunctionType:
            self._visit_function(thing)
        elif isinstance(thing, Part):
            for function in functions_of(thing):
                self._meet(path, function)
        elif isinstance(thing, Model):
            self._meet(path, kind)
            for name, parameter in _parameters_of(thing):
                self._meet((*path, name), parameter)
        elif isinstance(thing, ModuleType):
            name = thing.__name__
            if self._follows(name) or (self._into_libraries and not _holds_no_settings(name)):
                self._modules.append((path or (name,), thing))
        elif isinstance(thing, type):
            self._visit_class(thing)
        elif kind is partial:
            self._meet_all(path, [thing.func, *thing.args, *thing.keywords.values()])
        elif kind in (property, cached_property, classmethod, staticmethod):
            self._meet_all(path, [getattr(thing, name, None) for name in ("fget", "func", "__func__")])
        elif hasattr(kind, "cache_info"):
            self.cached_functions.append(thing)
            self._meet(path, getattr(thing, "__wrapped__", None))
        elif not self._is_fixed(thing):
            self._visit_attributes(path, thing)
            self._visit_contents(path, thing)

    def _is_fixed(self, thing: object) -> bool:
        """Whether it is a library's object that holds none of the user's settings, such as a number."""
        module = str(type(thing).__module__)
        if self._follows(module):
            return False
        is_mutable_sympy = module.startswith("sympy.") and type(thing).__hash__ is None  # as a matrix is
        if (_holds_no_settings(module) and not is_mutable_sympy) or isinstance(thing, Number):
            return True
        if type(thing) is BuiltinFunctionType and isinstance(thing.__self__, ModuleType):  # as `sum` is
            return True
        is_plain = isinstance(thing, tuple | list | set | frozenset | dict | SimpleNamespace | MethodType)
        return not (self._into_libraries or is_plain)

    def _visit_function(self, function: FunctionType) -> None:
        """Record what a user's function reads: its code, defaults, closure, globals, imports and strings.

        Of any other function, only the functions that it wraps are followed.
        """
        if without_wrapper(function) is not function:
            self._meet((), without_wrapper(function))
            return
        if function is attrs.evolve:  # its module may seem to be a user's; see `_is_of_attrs`
            return
        if not self._follows(module_of(function)):  # but it may wrap a user's
            for value in filter(callable, assigned_cells(function).values()):
                self._meet((), value)
            return
        self.functions.append(function)
        code = function.__code__
        path = (function.__qualname__,)
        names = names_in(code)
        for name in ("__code__", "__defaults__", "__kwdefaults__"):
            self._add_attribute(path, function, name)
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            self._add(Variable((name,), partial(_contents_of, cell), partial(setattr, cell, "cell_contents")))
        for name in names.globals:
            self._add_entry((), function.__globals__, name)
        for name in names.imports:
            self._visit_import(name, function.__globals__.get("__package__") or "")
        self._visit_attributes(path, function)
        self._attribute_names.update(dict.fromkeys(names.attributes))
        for text in names.texts:
            self._meet_text(text)

    def _visit_import(self, name: str, package: str) -> None:
        """An import within a function gives that module, or the package at its top."""
        try:
            name = resolve_name(name, package)
        except ImportError:  # a relative import outside any package
            return
        for module in (name, name.partition(".")[0]):
            if self._into_libraries:
                self._add_entry((), sys.modules, module)
            elif self._follows(module):
                # What is found must not depend on whether the function has run yet.
                with suppress(Exception):
                    self._meet((module,), import_module(module))

    def _visit_members_of_modules(self) -> None:
        """A module may be handed from one function to another, so any name in any of them may be its."""
        for path, module in self._modules:
            is_users = self._follows(module.__name__)
            for name in self._attribute_names:
                if not name.startswith("__") and (is_users or name in vars(module)):
                    self._add_entry(path, vars(module), name)

    def _visit_class(self, kind: type) -> None:
        """Meet the bases of a class and, if it is a user's, record the members that the user wrote."""
        for base in kind.__bases__:
            self._meet((), base)
        if not self._follows(str(kind.__module__)):
            return
        members = vars(kind)
        self.namespaces.append(members)
        for name, member in list(members.items()):
            is_option = name in _MODEL_OPTIONS and issubclass(kind, Model)
            if not is_option and not _is_bookkeeping(name, member):
                read = partial(members.get, name, ABSENT)
                self._add(Variable((kind.__name__, name), read, partial(setattr, kind, name)))

    def _visit_attributes(self, path: Path, thing: Any) -> None:
        """Meet an object's class, and record its attributes, be they in its `__dict__` or in slots."""
        kind = type(thing)
        self._meet((), kind)
        if hasattr(thing, "__dict__"):
            attributes = vars(thing)
            self.namespaces.append(attributes)
            for name in [key for key in attributes if isinstance(key, str)]:
                self._add_entry(path, attributes, name)
            if not self._follows(str(kind.__module__)) and kind is not FunctionType and self._into_libraries:
                self._add_attribute(path, thing, "__dict__")  # a `threading.local` has one in each thread
        for base in kind.__mro__:
            if self._follows(str(base.__module__)):
                for name, member in vars(base).items():
                    if isinstance(member, MemberDescriptorType):
                        self._add_attribute(path, thing, name)
                    elif hasattr(thing, "__dict__") and _is_a_default(name, member):
                        self._add_entry(path, vars(thing), name)  # the object may get a value of its own

    def _visit_contents(self, path: Path, thing: Any) -> None:
        """Meet the entries of a collection or an array, or else what the garbage collector says it holds."""
        if isinstance(thing, tuple | frozenset):
            self._meet_all(path, thing)
        elif isinstance(thing, list | set | bytearray):
            self._visit_container(path, thing)
        elif isinstance(thing, dict):
            self._visit_container(path, thing)
            self._visit_container(path, dict.values(thing))
        elif hasattr(type(thing), "tobytes"):
            self.arrays.append(thing)
            self.size += int(getattr(thing, "nbytes", 0) * _ENTRIES_PER_BYTE)
            if getattr(getattr(thing, "dtype", None), "hasobject", False):
                # Its bytes are addresses, which no other objects can take while this list is held.
                self._visit_container(path, list(thing.flat))
        elif gc.is_tracked(thing) and not self._is_plain_object(thing):
            self.others.append(thing)
            self._meet_all(path, gc.get_referents(thing))

    def _is_plain_object(self, thing: object) -> bool:
        """Whether its attributes are all that it has."""
        return all(self._follows(str(base.__module__)) for base in type(thing).__mro__[:-1])

    def _visit_container(self, path: Path, entries: Collection[object]) -> None:
        """Record a collection that can change, and meet its entries."""
        self.containers.append(entries)
        self.size += len(entries)
        self._meet_all(path, entries)

    def _meet_all(self, path: Path, entries: Collection[object]) -> None:
        """Meet each of the `entries`. A collection of plain numbers is passed over at once."""
        if self.size > self._most or _ATOMS.issuperset(map(type, entries)):
            return
        is_ordered = not isinstance(entries, set | frozenset)
        for position, entry in enumerate(list(entries)):
            self._meet((*path, f"[{position}]" if is_ordered else "{}"), entry)


def _contents_of(cell: Any) -> object:
    """The value in a closure's `cell`, or ABSENT."""
    try:
        return cell.cell_contents
    except ValueError:  # not yet assigned
        return ABSENT


def _is_a_default(name: str, member: object) -> bool:
    """Whether this member of a class is a plain value, which its objects have until they get their own."""
    return not hasattr(type(member), "__get__") and not _is_bookkeeping(name, member)


def _is_bookkeeping(name: str, member: object) -> bool:
    """Whether Python, attrs or dataclasses put it into the class."""
    if isinstance(member, FunctionType):
        file = member.__code__.co_filename
        by_dataclasses = file == "<string>" and "__create_fn__" in member.__code__.co_qualname
        return by_dataclasses or _is_of_attrs(member)
    return name.startswith(("__", "_abc_"))


def _is_of_attrs(function: FunctionType) -> bool:
    """Told by its file: from Python 3.13 on, attrs gives `evolve` the module of the latest class."""
    file = function.__code__.co_filename
    return file.startswith("<attrs") or file == attrs.evolve.__code__.co_filename

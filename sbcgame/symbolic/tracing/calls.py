"""Calls and attributes. A call is followed into its source, or known to change nothing, or refused."""

import dataclasses
import inspect
import operator
from abc import ABCMeta
from collections.abc import Callable, Container, Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from enum import Enum, EnumType
from functools import cached_property, partial
from itertools import chain
from types import FunctionType, MemberDescriptorType, MethodType, ModuleType
from typing import NamedTuple, TypeAlias

import attrs

from sbcgame.code_objects import assigned_cells
from sbcgame.symbolic.formulas.logic import TRUE, Formula
from sbcgame.symbolic.tracing import library
from sbcgame.symbolic.tracing.arithmetic import Arithmetic
from sbcgame.symbolic.tracing.containers import View
from sbcgame.symbolic.tracing.paths import PathEnds, Refusal
from sbcgame.symbolic.tracing.scopes import Scope
from sbcgame.symbolic.tracing.source import Definition, definition
from sbcgame.symbolic.tracing.values import (
    Cases,
    GuardedSequence,
    MutableContainer,
    Opaque,
    Plain,
    StandIn,
    Stream,
    Term,
    Traced,
    options_of,
)

Replacement: TypeAlias = Callable[..., Traced]
"""Takes the tracer, and then the arguments of the function that it stands for."""

ABSENT = object()
"""Stands for an argument that is not given, or a value that no game has."""
_DEPENDS_ON_THE_PATH = object()
# As sympy's numbers have them.
_SIGNS = {
    "is_positive": operator.gt,
    "is_negative": operator.lt,
    "is_nonnegative": operator.ge,
    "is_nonpositive": operator.le,
    "is_zero": operator.eq,
    "is_nonzero": operator.ne,
}


class Closure:
    """A function with its source. Library code may call it, as the key of `sorted` for example."""

    def __init__(
        self,
        tracer: "Calls",
        node: Definition,
        home: Scope,
        defaults: Sequence[Traced],
        keyword_defaults: Mapping[str, Traced],
    ) -> None:
        self.tracer = tracer
        self.node = node
        self.home = home
        self.defaults = defaults
        self.keyword_defaults = keyword_defaults

    def __call__(self, *arguments: Traced, **named: Traced) -> Traced:
        return Followed(self.tracer, self)(*arguments, **named)


class Followed:
    """A function for code that is not followed: calling it goes back through the tracer."""

    def __init__(self, tracer: "Calls", function: object) -> None:
        self.tracer = tracer
        self.function = function

    def __call__(self, *arguments: Traced, **named: Traced) -> Traced:
        return self.tracer.apart(lambda: self.tracer.call(self.function, *arguments, **named))


class Method(NamedTuple):
    """A method of a collection whose contents depend on the path."""

    owner: MutableContainer | GuardedSequence
    name: str


class Calls(Arithmetic):
    """Decides how each function is called and each attribute is read."""

    replacements: dict[int, Replacement]
    """By the id of the function that each replaces."""
    sources: Mapping[str, str] = {}
    subject: object = None
    """An object that never changes, so that what its methods give can be remembered."""
    optional_attributes: Container[str] = ()
    """Those that the subject may have or lack, though no class declares them."""

    @cached_property
    def _closures(self) -> dict[FunctionType, Closure | None]:
        return {}

    @cached_property
    def _remembered(self) -> dict[Hashable, Traced]:
        return {}

    def opaque(self, what: str) -> Opaque:
        """A value that may be passed around but not looked at. `what` names it in a refusal."""
        return Opaque(self.tracer, what)

    def enter(self, closure: Closure, arguments: Sequence[Traced], named: Mapping[str, Traced]) -> Traced:
        """Follow the body of a function. `Statements` does that."""
        raise NotImplementedError

    def call_without_source(
        self,
        function: FunctionType,
        arguments: Sequence[Traced],
        named: dict[str, Traced],
        consume: Callable[[Iterator[Traced]], Traced] = list,
    ) -> Traced:
        """Run a function natively, once for each way through it. `Tracer` does that."""
        raise NotImplementedError

    def replacement_for(self, function: object) -> Replacement | None:
        """What the tracer does in place of following `function` line by line, if anything."""
        return self.replacements.get(id(function))

    def call(self, function: Traced, /, *arguments: Traced, **named: Traced) -> Traced:
        """What the call gives.

        A function with a replacement gets that. Else it is followed if its source can be had, or run natively
        if it is known to change nothing, or refused.
        """
        if type(function) is Followed:
            function = function.function
        kind = type(function)
        if kind is Closure:
            return self.enter(function, arguments, named)
        if replacement := self.replacement_for(function):
            return replacement(self, *arguments, **named)
        if kind is MethodType:
            call = partial(self.call, function.__func__, function.__self__, *arguments, **named)
            if function.__self__ is self.subject and not named and all(map(self._is_fixed, arguments)):
                return self.remembered((function.__func__, *arguments), call)
            return call()
        if kind is FunctionType and (closure := self.closure(function)):
            return self.enter(closure, arguments, named)
        if kind is Cases:
            return self.branch(function.options, lambda each: self.call(each, *arguments, **named))
        if kind is Method:
            return self._call_method(function.owner, function.name, arguments, named)
        if isinstance(function, StandIn):
            self.refuse("it calls something that is no function")
        if kind is partial:
            return self.call(function.func, *function.args, *arguments, **function.keywords | named)
        if library.is_pure(function):
            return self.call_library(function, *arguments, **named)
        # This is a new object each time, so it has no place among the replacements.
        if function == chain.from_iterable:
            return self.chained(*arguments)
        return self._call_other(function, arguments, named)

    def chained(self, lists: Traced) -> Stream:
        """What `chain.from_iterable` gives."""
        return self.stream(lambda: self.loop(lists, lambda things: self.emit_all(self.entries(things))))

    def _call_other(self, function: Traced, arguments: Sequence[Traced], named: dict[str, Traced]) -> Traced:
        """Call a function without source, a cached function, a class, or an object with `__call__`."""
        if type(function) is FunctionType:
            return self.call_without_source(function, arguments, named)
        if hasattr(type(function), "cache_info"):  # its results are shared, so nobody may change them
            return self.frozen(self.apart(lambda: self.call(function.__wrapped__, *arguments, **named)))
        if isinstance(function, type):
            return self._construct(function, arguments, named)
        method = inspect.getattr_static(type(function), "__call__", None)
        if type(method) is FunctionType:
            return self.call(method, function, *arguments, **named)
        name = getattr(function, "__name__", type(function).__name__)
        if name in library.CHANGING_METHODS:
            return self.change(None, name)
        return self.refuse(f"it calls {name}, which cannot be followed")

    def closure(self, function: FunctionType) -> Closure | None:
        """The function with its source. None for a library's function, and where the source cannot be had."""
        if function not in self._closures:
            node = None if library.is_pure(function) else definition(function, self.sources)
            home = Scope(
                assigned_cells(function), function.__globals__, function.__code__.co_filename, born=0
            )
            defaults = function.__defaults__ or (), function.__kwdefaults__ or {}
            self._closures[function] = None if node is None else Closure(self, node, home, *defaults)
        return self._closures[function]

    def remembered(self, key: Hashable, compute: Callable[[], Traced]) -> Traced:
        """What `compute` gives. It is worked out once for all games if it can be, and else for each path."""
        if key not in self._remembered:
            mark = len(self.exits)
            scope = self.scope
            variables = self.scope.variables
            found = _DEPENDS_ON_THE_PATH
            with suppress(Refusal, PathEnds):
                found = self.apart(compute, anywhere=True)
            if not self._is_value(found) or self.exits[mark:]:
                found = _DEPENDS_ON_THE_PATH
            self._remembered[key] = found
            # The attempt must leave no trace on the path at hand.
            del self.exits[mark:]
            self.refusal = None
            self.scope = scope
            scope.variables = variables
        found = self._remembered[key]
        return compute() if found is _DEPENDS_ON_THE_PATH else found

    def _is_fixed(self, thing: Plain) -> bool:
        """Whether it is a player, a coalition or a partition, and so can be part of a key."""
        kind = type(thing)
        if kind is tuple:
            return all(type(each) is int for each in thing)
        return kind is int or kind in self.constant_sequences

    def _is_value(self, thing: Traced) -> bool:
        """Whether it holds nothing that a caller could change or use up."""
        if type(thing) in (Cases, GuardedSequence):
            held = thing.options if type(thing) is Cases else thing.entries
            return all(self._is_value(each) for _, each in held)
        if isinstance(thing, tuple):
            return all(map(self._is_value, thing))
        record = self.made.get(id(thing))
        if record is not None:
            return record.lent
        return type(thing) not in (MutableContainer, Stream, Closure)

    def holds_everywhere(self, key: Hashable) -> bool:
        """Whether what is `remembered` under this key was worked out for all games."""
        return self._remembered[key] is not _DEPENDS_ON_THE_PATH

    def call_library(self, function: Traced, /, *arguments: Traced, **named: Traced) -> Traced:
        """Call natively a function that changes nothing. A new collection or iterator is wrapped as ours."""
        name = getattr(function, "__name__", "")
        copies = name in library.COPYING_METHODS or any(function is each for each in library.COLLECTIONS)

        def run(*given: Traced, **options: Traced) -> Traced:
            result = function(*given, **options)
            if isinstance(result, Iterator):
                return GuardedSequence(self.tracer, iter, self.all_there(result))
            return result

        for each in (*arguments, *named.values()):
            if isinstance(each, Opaque) or (type(each) is Term and "sympy" in str(function.__module__)):
                what = each.what if isinstance(each, Opaque) else "a number that depends on the game"
                self.refuse(f"it passes {what} to {name}")
            if type(each) is MutableContainer and name in ("fromkeys", "get", "reduce"):
                each.lent = True  # these may hand it back, unboxed
        result = self.natively(
            run, *map(self.lendable, arguments), **{k: self.lendable(v) for k, v in named.items()}
        )
        if any(type(each) is GuardedSequence and each.kind is iter for _, each in options_of(result)):
            return self.stream(lambda: self.emit_all(self.entries(result)))
        return self.boxed(result) if copies else result

    def lendable(self, thing: Traced) -> Traced:
        """The thing as an argument for native code, which may call a function only through the tracer."""
        if isinstance(thing, StandIn):
            return thing
        if isinstance(thing, Iterator):
            self.refuse("it reads from an iterator that outlives this call")
        return Followed(self, thing) if type(thing) is Method or _is_function(thing) else thing

    def _call_method(
        self, owner: Traced, name: str, arguments: Sequence[Traced], named: dict[str, Traced]
    ) -> Traced:
        """Call a method of a list, a set or a dict whose contents depend on the path."""
        if name == "sort" and not arguments and type(owner) is MutableContainer:
            return self._refill(owner, self.call(sorted, owner, **named).contents)
        if name in library.CHANGING_METHODS:
            return self.change(owner, name, *arguments, **{k: self.lendable(v) for k, v in named.items()})
        if name in ("keys", "values", "items"):
            return View(owner, name)
        if name == "get":  # the default is handed back as it is
            return self.natively(lambda mapping, key: mapping.get(key, *arguments[1:]), owner, arguments[0])
        if name == "elements":
            self.refuse("it calls elements, which cannot be followed")
        result = self.natively(
            lambda held, /, *given, **options: getattr(held, name)(*given, **options),
            owner,
            *arguments,
            **named,
        )
        return self.boxed(result) if name in library.COPYING_METHODS else result

    def _refill(self, box: MutableContainer, contents: object) -> None:
        """Give the box new contents on the path at hand."""
        self.may_change(box)
        box.contents = self.either(self.since(box.facts), contents, box.contents)

    def key_of(self, key: Traced, thing: Traced, guard: Formula) -> Traced:
        """What a key function gives where the guard holds, or ABSENT; no game may make it fail."""
        found = [ABSENT]  # not the result of `when`, which would merge it with the other side's
        mark = len(self.exits)
        try:
            self.when(guard, lambda: found.append(self.apart(partial(self.call, key, thing))), lambda: None)
        finally:
            self.refuse_errors(mark)
        return found[-1]

    def _construct(self, kind: type[Traced], arguments: Sequence[Traced], named: dict[str, Traced]) -> Traced:
        """Make an object of a user's class: an enum, a named tuple, a data class, or a plain class."""
        self.require_stateless_operators(kind)
        generated = dataclasses.is_dataclass(kind) or attrs.has(kind)
        hooks = any(hasattr(kind, hook) for hook in ("__post_init__", "__attrs_post_init__"))
        if issubclass(kind, Enum):
            return self.natively(kind, *arguments, **named)
        if issubclass(kind, tuple) and hasattr(kind, "_fields"):
            return self.explore(lambda: kind(*arguments, **named))
        if generated and not hooks:
            return self._adopted(
                self.explore(lambda: kind(*arguments, **named)), [*arguments, *named.values()]
            )
        if generated or _overrides(kind, "__new__") or type(kind) not in (type, ABCMeta):
            self.refuse(f"it makes a {kind.__name__}, which cannot be followed")
        made = self._adopted(object.__new__(kind), [])
        if type(kind.__init__) is FunctionType:
            self.call(kind.__init__, made, *arguments, **named)
        return made

    def _adopted(self, made: Traced, given: Sequence[Traced]) -> Traced:
        """Note a new object, so that the followed code may change it and the collections made for it."""
        if type(made) is not Cases:
            self.made[id(made)] = MutableContainer(self.tracer, [made], self.facts, next(self.births))
        if not dataclasses.is_dataclass(made):
            return made
        for field in dataclasses.fields(made):
            if field.default_factory in (list, set, dict):
                held = getattr(made, field.name)
                if not any(held is each for each in given):
                    object.__setattr__(made, field.name, self.boxed(held))
        return made

    def set_attribute(self, owner: object, name: str, thing: object) -> None:
        """Set an attribute of an object that the followed code made. Other paths keep the old value."""
        if type(owner) is Cases:
            self.branch(owner.options, lambda each: self.set_attribute(each, name, thing))
            return
        record = self.made.get(id(owner))
        declared = type(_declared(type(owner).__mro__, name))
        managed = hasattr(declared, "__get__") and declared is not MemberDescriptorType
        if record is None or managed or _overrides(type(owner), "__setattr__"):
            self.refuse(f"it keeps state in the attribute {name}")
        self.may_change(record)
        here = self.since(record.facts)
        if here != TRUE and not hasattr(owner, name):
            self.refuse(f"it sets the attribute {name} in some games only; give it a value from the start")
        setattr(owner, name, thing if here == TRUE else self.either(here, thing, getattr(owner, name)))
        record.contents = [owner]  # a new list, by which an iterator notices the change

    def attribute(self, owner: Traced, name: str) -> Traced:
        """What `owner.name` gives. A property is followed."""
        kind = type(owner)
        if kind is Cases:
            return self.branch(owner.options, lambda each: self.attribute(each, name))
        if kind in (MutableContainer, GuardedSequence):
            return Method(owner, name)
        if kind is Term and name in _SIGNS and not self.forgiving:
            return self.compare(_SIGNS[name], owner, 0)
        if isinstance(owner, StandIn) or kind in (Closure, View, Method):
            what = owner.what if isinstance(owner, Opaque) else "a value that depends on the game"
            self.refuse(f"it needs the attribute {name} of {what}")
        if kind is ModuleType or isinstance(owner, EnumType):
            return self.natively(getattr, owner, name)
        self.note_looking_at(owner.__self__ if kind is super else owner)
        classes = kind.__mro__
        if kind is super:
            classes = owner.__self_class__.__mro__
            classes = classes[classes.index(owner.__thisclass__) + 1 :]
        found = _declared(classes, name)
        if isinstance(found, property | cached_property):
            return self._property(owner.__self__ if kind is super else owner, name, found)
        if found is None and type(_declared(kind.__mro__, "__getattr__")) is FunctionType:
            self.refuse(f"it needs the attribute {name}, which is made on demand")
        try:
            return getattr(owner, name)
        except AttributeError as error:
            self.refuse(f"it meets {error!r}")

    def _property(self, owner: Traced, name: str, found: Traced) -> Traced:
        """Follow a property. A cached one is not stored in its owner, which other paths share."""
        if isinstance(found, property):
            return self.call(MethodType(found.fget, owner))  # type: ignore[arg-type]
        if name in vars(owner):
            return vars(owner)[name]

        def compute() -> Traced:
            return self.frozen(self.apart(lambda: self.call(found.func, owner)))

        return self.remembered(found, compute) if owner is self.subject else compute()


def _declared(classes: Sequence[type], name: str) -> object:
    """The member of this name in the first class that has one, without calling a descriptor."""
    for each in classes:
        if name in each.__dict__:
            return each.__dict__[name]
    return None


def _overrides(kind: type, name: str) -> bool:
    """Whether a class other than `object` defines this member."""
    return _declared(kind.__mro__[:-1], name) is not None


def _is_function(thing: object) -> bool:
    """Whether it is called for what it does, unlike a collection's class or a sympy expression."""
    return (
        callable(thing)
        and not (isinstance(thing, type) and thing in (list, set, dict))
        and not hasattr(thing, "free_symbols")
    )

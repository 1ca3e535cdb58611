"""Built-in functions that are worked out as formulas.

To run them natively, once for each case, would take too long or would show the code a stand-in. Each
replacement here is named after its function, and must give what that gives in every game.
"""

import copy
import logging
import operator
from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from functools import cache, lru_cache, partial
from itertools import chain
from numbers import Number
from types import GeneratorType

from sbcgame.symbolic.formulas.logic import FALSE, TRUE, Formula
from sbcgame.symbolic.functions.ordering import in_order
from sbcgame.symbolic.tracing import library
from sbcgame.symbolic.tracing.calls import ABSENT, Closure, Method, Replacement
from sbcgame.symbolic.tracing.containers import Defaulting, View
from sbcgame.symbolic.tracing.expressions import OPERATORS
from sbcgame.symbolic.tracing.statements import Statements
from sbcgame.symbolic.tracing.values import (
    Cases,
    GuardedSequence,
    MutableContainer,
    Operator,
    Sentence,
    StandIn,
    Stream,
    Term,
    Text,
    Traced,
    options_of,
)

REPLACEMENTS: dict[int, Replacement] = {}
"""By the id of each function: what the tracer calls in its place, with itself as the first argument."""
_LOG_LEVELS = ("debug", "info", "warning", "error")
_HELD: list[object] = []  # an id stands for a function only while that lives


def replacement(*functions: object) -> Callable[[Replacement], Replacement]:
    """A decorator that enters the replacement for these functions."""

    def register(replacement: Replacement) -> Replacement:
        _HELD.extend(functions)
        REPLACEMENTS.update(dict.fromkeys(map(id, functions), replacement))
        return replacement

    return register


@replacement(any)
def _any(tracer: Statements, things: Traced) -> Traced:
    logic = tracer.logic
    present_and_true = [logic.all([guard, tracer.truth(each)]) for guard, each in tracer.entries(things)]
    return tracer.either(logic.any(present_and_true))


@replacement(all)
def _all(tracer: Statements, things: Traced) -> Traced:
    logic = tracer.logic
    present_and_false = [logic.all([guard, -tracer.truth(each)]) for guard, each in tracer.entries(things)]
    return tracer.either(-logic.any(present_and_false))


@replacement(sum)
def _sum(tracer: Statements, things: Traced, start: Traced = 0) -> Traced:
    """`sum`. Each entry is added under the condition that it is present."""
    total = start
    for guard, each in tracer.entries(things):
        total = tracer.when(guard, partial(tracer.operate, operator.add, total, each), lambda t=total: t)  # type: ignore[misc]
    return total


@replacement(len)
def _len(tracer: Statements, things: Traced) -> Traced:
    """`len`. Where entries are present only under conditions, it is a sum of ones under those conditions."""
    held = tracer.contents(things) if type(things) is MutableContainer else things
    if type(held) is GuardedSequence:
        return _sum(tracer, GuardedSequence(tracer.tracer, list, [(guard, 1) for guard, _ in held.entries]))
    if type(held) is Stream:
        tracer.refuse("it takes the length of an iterator")
    return len(held) if type(held) is tuple else tracer.natively(len, held)


def _extreme(
    beats: Operator, tracer: Statements, *things: Traced, key: Traced = None, default: Traced = ABSENT
) -> Traced:
    """`max` or `min`. Like Python, it keeps the first entry until a later one `beats` it."""
    logic = tracer.logic
    nothing_yet = TRUE
    # Each entry that may be the best so far: when it is, the entry, and its key.
    leaders: list[tuple[Formula, Traced, Traced]] = []
    for guard, each in tracer.entries(things[0] if len(things) == 1 else things):
        rank = each if key is None else tracer.key_of(key, each, guard)
        if rank is ABSENT:
            continue
        wins = [logic.all([guard, tracer.relation(beats, rank, other)]) for _, _, other in leaders]
        ways_to_lead = [logic.all([nothing_yet, guard])]
        ways_to_lead += [logic.all([win, led]) for win, (led, _, _) in zip(wins, leaders, strict=True)]
        leads = logic.any(ways_to_lead)
        leaders = [
            (logic.all([led, -win]), entry, other)
            for win, (led, entry, other) in zip(wins, leaders, strict=True)
        ]
        leaders.append((leads, each, rank))
        leaders = [leader for leader in leaders if leader[0] != FALSE]
        nothing_yet = logic.all([nothing_yet, -guard])
    return _first(tracer, [(guard, each) for guard, each, _ in leaders], nothing_yet, default, ValueError)


def _first(
    tracer: Statements, options: Traced, nothing: Formula, default: Traced, error: type[Exception]
) -> Traced:
    """One of the options or, where there is `nothing`, the default. Without one it raises the error."""
    if default is not ABSENT:
        return tracer.merged([*options, (nothing, default)])
    return tracer.when(
        nothing, lambda: tracer.leave("raise", error("nothing to take")), lambda: tracer.merged(options)
    )


replacement(max)(partial(_extreme, operator.gt))
replacement(min)(partial(_extreme, operator.lt))


@replacement(next)
def _next(tracer: Statements, things: Traced, default: Traced = ABSENT) -> Traced:
    """`next`: each entry where it is the first that is present, or else the default."""
    options = []
    nothing_yet = TRUE
    for guard, each in tracer.entries(things):
        options.append((tracer.logic.all([nothing_yet, guard]), each))
        nothing_yet = tracer.logic.all([nothing_yet, -guard])
        if nothing_yet == FALSE:
            break
    return _first(tracer, options, nothing_yet, default, StopIteration)


replacement(bool)(lambda tracer, thing=False: tracer.either(tracer.truth(thing)))
replacement(abs)(lambda tracer, thing: tracer.operate_on_one(operator.abs, thing))
replacement(pow)(lambda tracer, base, power: tracer.operate(operator.pow, base, power))
replacement(list)(lambda tracer, things=(): tracer.boxed(tracer.listed(things)))
replacement(tuple)(lambda tracer, things=(): tracer.sequence(tuple, tracer.entries(things)))
replacement(iter)(lambda tracer, things: tracer.stream(lambda: tracer.emit_all(tracer.entries(things))))
replacement(partial)(lambda tracer, function, *given, **named: partial(function, *given, **named))
replacement(print, *(getattr(log, level) for log in (logging, logging.Logger) for level in _LOG_LEVELS))(
    lambda tracer, *things, **options: None
)
replacement(logging.getLogger)(lambda tracer, *name: tracer.natively(logging.getLogger, *name))
replacement(defaultdict)(lambda tracer, *given: tracer.boxed(tracer.natively(Defaulting, *given)))
replacement(operator.methodcaller)(lambda tracer, *given, **named: partial(_call_method, given, named))
replacement(str)(lambda tracer, thing="": tracer.text([thing], lambda: str(thing)))
replacement(repr)(lambda tracer, thing: tracer.text([thing], lambda: repr(thing)))
replacement(operator.attrgetter)(lambda tracer, *names: partial(_get, names))
replacement(operator.not_)(lambda tracer, thing: tracer.either(-tracer.truth(thing)))

for _function in OPERATORS.values():
    if _function in (operator.neg, operator.pos, operator.invert):
        replacement(_function)(lambda tracer, thing, f=_function: tracer.operate_on_one(f, thing))
    elif _function.__name__ in ("eq", "ne", "lt", "le", "gt", "ge"):
        replacement(_function)(lambda tracer, one, other, f=_function: tracer.compare(f, one, other))
    else:
        replacement(_function)(lambda tracer, one, other, f=_function: tracer.operate(f, one, other))


def _get(names: tuple[str, ...], owner: Traced) -> Traced:
    """What `operator.attrgetter(*names)` gives for the owner."""
    if len(names) > 1:
        return tuple([_get((name,), owner) for name in names])
    for part in names[0].split("."):
        owner = getattr(owner, part)
    return owner


def _call_method(given: tuple[Traced, ...], named: dict[str, Traced], owner: Traced) -> Traced:
    """What `operator.methodcaller(*given, **named)` gives for the owner."""
    return getattr(owner, given[0])(*given[1:], **named)


@replacement(sorted)
def _sorted(tracer: Statements, things: Traced, *, key: Traced = None, reverse: Traced = False) -> Traced:
    def in_case(case: Traced) -> Traced:
        return in_order(tracer, tracer.entries(case), key, reverse)

    held = tracer.contents(things) if type(things) is MutableContainer else things
    return tracer.boxed(tracer.branch(options_of(held), in_case))


@replacement(enumerate)
def _enumerate(tracer: Statements, things: Traced, start: Traced = 0) -> Stream:
    """`enumerate`. An entry's number counts the entries before it that are present, so it may be unknown."""

    def produce() -> None:
        number = start
        for guard, each in tracer.entries(things):
            tracer.emit_all([(guard, (number, each))])
            number = tracer.operate(operator.add, number, tracer.either(guard, 1, 0))

    return tracer.stream(produce)


def _cached(function: Operator, earlier: list[Stream], /, *given: Traced, **named: Traced) -> Traced:
    """What `functools.cache` makes of an inner function. Library code may call it."""
    return function(*given, **named)


@replacement(_cached)
def _call_cached(
    tracer: Statements, function: Operator, earlier: list[Stream], /, *given: Traced, **named: Traced
) -> Traced:
    """Follow a cached function anew. That gives what its cache holds while nothing that it read changes."""
    call = tracer.stream(lambda: tracer.emit(tracer.frozen(tracer.call(function, *given, **named))))
    earlier.append(call)
    tracer.require_unchanged(earlier[0])
    if len(earlier) > 1:  # the first call stands for all that the cache depends on
        earlier[0].read |= earlier.pop().read
    result = tracer.merged(tracer.entries(call))
    if any(type(each) is Stream for _, each in options_of(result)):
        tracer.refuse("it keeps an iterator in a cache")
    return result


@replacement(cache, lru_cache)
def _cache(tracer: Statements, maxsize: Traced = None, typed: Traced = False) -> Traced:
    """`cache` and `lru_cache`, which get either the function or their options."""
    return partial(_cached, maxsize, []) if type(maxsize) is Closure else cache


@replacement(copy.deepcopy)
def _deep_copy(tracer: Statements, thing: Traced) -> Traced:
    """`deepcopy` of lists of lists and their like, in which no list stands twice."""
    seen: set[int] = set()
    constant = (Term, Number, str, *tracer.constant_sequences)

    def copied(each: Traced) -> Traced:
        """A copy of nested lists that shares no list with them. Anything else that can change is refused."""
        if type(each) is Cases:
            return tracer.branch(each.options, copied)
        if each is None or isinstance(each, constant) or _holds_integers(each):
            return each
        if id(each) in seen or tracer.call(type, each) is not list:
            tracer.refuse("it makes a deep copy of something other than nested lists")
        seen.add(id(each))
        return tracer.boxed(tracer.sequence(list, [(g, copied(entry)) for g, entry in tracer.entries(each)]))

    return copied(thing)


def _holds_integers(thing: object) -> bool:
    return isinstance(thing, tuple | frozenset) and all(type(each) is int for each in thing)


@replacement(getattr)
def _getattr(tracer: Statements, owner: Traced, name: str, default: Traced = ABSENT) -> Traced:
    if default is not ABSENT and not _hasattr(tracer, owner, name):
        return default
    return tracer.attribute(owner, name)


@replacement(hasattr)
def _hasattr(tracer: Statements, owner: object, name: str) -> bool:
    """`hasattr`. It is refused for a number or a stand-in, whose class may differ from game to game."""
    if isinstance(owner, StandIn | Number) or hasattr(type(owner), "__getattr__"):
        tracer.refuse("it asks what attributes a value has")
    if hasattr(type(owner), name) or name in getattr(owner, "__dict__", ()):
        return True
    return name in tracer.optional_attributes and hasattr(owner, name)


def _class_of(tracer: Statements, thing: Traced, then: Callable[[Traced], Traced]) -> Traced:
    """Call `then` with the class of each case. It gets None for a computed number, whose class may vary."""
    if type(thing) is MutableContainer:
        return _class_of(tracer, tracer.contents(thing), then)
    if type(thing) is Cases:
        if all(type(each) is bool for _, each in thing.options):
            tracer.refuse("it asks for the class of a truth value, which may be sympy's or Python's")
        return tracer.branch(thing.options, lambda each: _class_of(tracer, each, then))
    if type(thing) in (Term, Fraction):
        return then(None)
    if type(thing) is GuardedSequence:
        return then(thing.kind)
    if type(thing) in (Sentence, Text):
        return then(str)
    if type(thing) is Stream:
        return then(GeneratorType)
    if isinstance(thing, StandIn | View):
        tracer.refuse("it asks for the class of something that cannot be looked into")
    return then(type(thing))


@replacement(isinstance)
def _isinstance(tracer: Statements, thing: Traced, classes: Traced) -> Traced:
    """`isinstance`. For a computed number, all of its possible classes must give the same answer."""

    def answer(kind: type | None) -> bool:
        """The answer for a value of this class or, with None, for an unknown number."""
        if kind is not None:
            return issubclass(kind, classes)
        import sympy

        answers = {issubclass(each, classes) for each in (int, Fraction, sympy.Integer, sympy.Rational)}
        if len(answers) > 1:
            tracer.refuse("it asks for the class of a number that depends on the game")
        return answers.pop()

    return _class_of(tracer, thing, answer)


@replacement(callable)
def _callable(tracer: Statements, thing: Traced) -> Traced:
    return _class_of(
        tracer, thing, lambda kind: kind is Method or (kind is not None and "__call__" in dir(kind))
    )


@replacement(type)
def _type(tracer: Statements, thing: Traced) -> Traced:
    return _class_of(
        tracer,
        thing,
        lambda kind: kind or tracer.refuse("it asks for the class of a number that depends on the game"),
    )


def fraction(make: Operator, tracer: Statements, *numbers: Traced) -> Traced:
    """What `make`, which is `Fraction` or its like, gives for a numerator and perhaps a denominator."""
    for at, number in enumerate(numbers):
        if type(number) is Cases:
            cases = [(guard, (*numbers[:at], each, *numbers[at + 1 :])) for guard, each in number.options]
            return tracer.branch(cases, lambda case: fraction(make, tracer, *case))
    if Term not in map(type, numbers):
        return tracer.natively(make, *numbers)
    converted = [number.mapped(make) if type(number) is Term else number for number in numbers]
    return converted[0] if len(converted) == 1 else tracer.operate(operator.truediv, *converted)


replacement(Fraction)(partial(fraction, Fraction))


@replacement(map)
def _map(tracer: Statements, function: Traced, *lists: Traced) -> Stream:
    """`map`, as lazy as Python's: the function is followed only when the stream is read."""

    def produce() -> None:
        if len(lists) == 1:
            tracer.loop(lists[0], lambda each: tracer.emit(tracer.call(function, each)))
        else:
            tracer.loop(
                tracer.call(zip, *lists), lambda several: tracer.emit(tracer.call(function, *several))
            )

    return tracer.stream(produce)


@replacement(filter)
def _filter(tracer: Statements, function: Traced, things: Traced) -> Stream:
    """`filter`: each entry is present only where it passes."""

    def keep(each: object) -> None:
        tracer.emit_all([(tracer.truth(each if function is None else tracer.call(function, each)), each)])

    return tracer.stream(lambda: tracer.loop(things, keep))


def _lazily(function: Operator, tracer: Statements, *given: Traced, **named: Traced) -> Stream:
    """The iterator that `zip`, `reversed` or a function of `itertools` gives, run natively to its end."""

    def whole(*arguments: Traced, **options: Traced) -> Traced:
        return GuardedSequence(tracer.tracer, list, tracer.all_there(function(*arguments, **options)))

    def produce() -> None:
        options = {name: tracer.lendable(each) for name, each in named.items()}
        tracer.emit_all(tracer.entries(tracer.natively(whole, *map(tracer.lendable, given), **options)))

    return tracer.stream(produce)


for _function in library.LAZY:
    replacement(_function)(partial(_lazily, _function))


replacement(chain)(lambda tracer, *lists: tracer.chained(lists))

"""Python's expressions. The method for a kind of node is named after it."""

import ast
import builtins
import operator
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from enum import Enum
from functools import cache, partial
from numbers import Number
from types import EllipsisType, NotImplementedType

from sbcgame.errors import excerpt
from sbcgame.symbolic.formulas.logic import FALSE, TRUE, Formula
from sbcgame.symbolic.tracing.calls import Calls, Closure
from sbcgame.symbolic.tracing.paths import Refusal
from sbcgame.symbolic.tracing.scopes import UNBOUND, Pending, Scope
from sbcgame.symbolic.tracing.source import Definition
from sbcgame.symbolic.tracing.values import (
    Cases,
    Guarded,
    GuardedSequence,
    MutableContainer,
    Opaque,
    Operator,
    StandIn,
    Stream,
    Text,
    Traced,
    options_of,
)

OPERATORS: dict[type, Operator] = {
    getattr(ast, node): getattr(operator, name)
    for node, name in {
        "Add": "add",
        "Sub": "sub",
        "Mult": "mul",
        "Div": "truediv",
        "FloorDiv": "floordiv",
        "Mod": "mod",
        "Pow": "pow",
        "LShift": "lshift",
        "RShift": "rshift",
        "MatMult": "matmul",
        "BitOr": "or_",
        "BitXor": "xor",
        "BitAnd": "and_",
        "USub": "neg",
        "UAdd": "pos",
        "Invert": "invert",
        "Eq": "eq",
        "NotEq": "ne",
        "Lt": "lt",
        "LtE": "le",
        "Gt": "gt",
        "GtE": "ge",
    }.items()
}
_METHOD_FOR = {
    kind: f"_{kind.__name__.lower()}" for base in (ast.expr, ast.stmt) for kind in base.__subclasses__()
}
_CONVERSION = re.compile(r"%(?:\([^)]*\))?[^a-zA-Z%]*[a-zA-Z%]")
_ONE_OF_A_KIND = (type(None), EllipsisType, NotImplementedType, type, Enum)
_Comprehension = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp


class Expressions(Calls):
    def run(self, node: ast.expr | ast.stmt) -> Traced:
        if (method := getattr(self, _METHOD_FOR[type(node)], None)) is None:
            self.scope.line = node.lineno
            self.refuse(f"it uses Python's {type(node).__name__}, which is not followed")
        return method(node)

    def text(self, pieces: Sequence[Traced], exactly: Callable[[], str], layout: Traced = "") -> Traced:
        raise NotImplementedError

    def condition(self, node: ast.expr) -> Formula:
        if type(node) is ast.UnaryOp and type(node.op) is ast.Not:
            return -self.condition(node.operand)
        if type(node) is not ast.BoolOp:
            return self.truth(self.run(node))
        sign = 1 if type(node.op) is ast.And else -1

        def holds(each: ast.expr) -> Formula:
            return sign * self.condition(each)

        return sign * self.in_turn([partial(holds, each) for each in node.values])

    def in_turn(self, tests: Sequence[Callable[[], Formula]]) -> Formula:
        """When all of them hold. Like `and`, it runs each only where those before it hold."""
        going_on = TRUE
        for test in tests:
            found = [FALSE]

            def look(test: Callable[[], Formula] = test, found: list[Formula] = found) -> None:
                found[0] = test()

            self.when(going_on, look, lambda: None)
            going_on = self.logic.all([going_on, found[0]])
        return going_on

    # Variables

    def _constant(self, node: ast.Constant) -> Traced:
        return node.value

    def _name(self, node: ast.Name) -> Traced:
        name, scope = node.id, self.scope
        while name not in scope.variables:
            if scope.parent is None:
                if (thing := scope.globals.get(name, getattr(builtins, name, UNBOUND))) is UNBOUND:
                    self.refuse(f"the name {name} has no value")
                return thing
            scope = scope.parent
        thing = scope.variables[name]
        if scope is not self.scope:
            self.note_reading(scope, name, thing)
        if type(thing) is Pending:
            thing = thing.get(self.merged)
            if type(thing) is Cases and any(each is UNBOUND for _, each in thing.options):
                unset = self.logic.any([guard for guard, each in thing.options if each is UNBOUND])
                self.forbid(unset, f"in some games the name {name} has no value")
                return self.merged([option for option in thing.options if option[1] is not UNBOUND])
        return thing

    def bind(self, name: str, thing: object) -> None:
        scope = self.scope
        if name in scope.outer:
            while name in scope.outer or name not in scope.variables:
                if scope.parent is None:
                    self.refuse(f"it keeps state in the global variable {name}")
                scope = scope.parent
            self.may_change(scope)
            here = self.since(frozenset())
            thing = Pending([(here, thing), (-here, scope.variables[name])])
        scope.variables = {**scope.variables, name: thing}

    def assign(self, target: ast.expr, thing: object) -> None:
        if type(target) is ast.Name:
            self.bind(target.id, thing)
        elif type(target) is ast.Subscript:
            self.change(self.run(target.value), "__setitem__", self.run(target.slice), thing)
        elif type(target) is ast.Attribute:
            self.set_attribute(self.run(target.value), target.attr, thing)
        else:
            assert isinstance(target, ast.Tuple | ast.List)
            self._unpack(target.elts, thing)

    def _unpack(self, targets: list[ast.expr], thing: object) -> None:
        star = next((at for at, target in enumerate(targets) if type(target) is ast.Starred), None)

        def fitted(things: list[Traced]) -> tuple[Traced, ...]:
            if star is not None and len(things) >= len(targets) - 1:
                end = len(things) - (len(targets) - star - 1)
                things = [*things[:star], things[star:end], *things[end:]]
            if len(things) != len(targets):
                raise ValueError(f"{len(things)} values to unpack into {len(targets)}")
            return tuple(things)

        if type(thing) is not tuple or star is not None or len(thing) != len(targets):
            thing = self.natively(fitted, self.listed(thing))
        for at, target in enumerate(targets):
            part = thing.mapped(operator.itemgetter(at)) if type(thing) is Cases else thing[at]
            if isinstance(target, ast.Starred):
                target, part = target.value, self.boxed(part)
            self.assign(target, part)

    def _namedexpr(self, node: ast.NamedExpr) -> Traced:
        self.bind(node.target.id, thing := self.run(node.value))
        return thing

    # Operators

    def _binop(self, node: ast.BinOp) -> Traced:
        one, other = self.run(node.left), self.run(node.right)
        if type(one) is str and type(node.op) is ast.Mod:
            return self.text([_CONVERSION.sub("", one), other], lambda: one % other)
        return self.operate(OPERATORS[type(node.op)], one, other)

    def _unaryop(self, node: ast.UnaryOp) -> Traced:
        if type(node.op) is ast.Not:
            return self.either(self.condition(node))
        return self.operate_on_one(OPERATORS[type(node.op)], self.run(node.operand))

    def _boolop(self, node: ast.BoolOp, start: int = 0) -> Traced:
        first = self.run(node.values[start])
        if start == len(node.values) - 1:
            return first
        going_on = self.truth(first) * (1 if type(node.op) is ast.And else -1)

        def stopped() -> Traced:
            return self.branch(first.options, lambda each: each) if type(first) is Cases else first

        return self.when(going_on, lambda: self._boolop(node, start + 1), stopped)

    def _ifexp(self, node: ast.IfExp) -> Traced:
        return self.when(
            self.condition(node.test), lambda: self.run(node.body), lambda: self.run(node.orelse)
        )

    def _compare(self, node: ast.Compare) -> Traced:
        def chain(at: int, one: Traced) -> Traced:
            kind, other = type(node.ops[at]), self.run(node.comparators[at])
            if kind in (ast.In, ast.NotIn):
                holds = self._member(one, other) * (1 if kind is ast.In else -1)
            elif kind in (ast.Is, ast.IsNot):
                holds = self.truth(self._same(one, other)) * (1 if kind is ast.Is else -1)
            else:
                holds = self.relation(OPERATORS[kind], one, other)
            if at == len(node.ops) - 1:
                return self.either(holds)
            return self.when(holds, lambda: chain(at + 1, other), lambda: False)

        return chain(0, self.run(node.left))

    def _member(self, thing: object, collection: object) -> Formula:
        if type(collection) is MutableContainer:
            collection = self.contents(collection)
        unknown = isinstance(thing, StandIn) and type(collection) in (tuple, list)
        if not unknown and type(collection) not in (GuardedSequence, Stream):
            return self.truth(self.natively(operator.contains, self.lendable(collection), thing))
        matches = ((g, self.relation(operator.eq, each, thing)) for g, each in self.entries(collection))
        return self.logic.any([self.logic.all(match) for match in matches])

    def has_no_identity(self, thing: object) -> bool:
        """Merging keeps one of several equal values, and a number's type depends on how it was computed."""
        holds_unknowns = type(thing) is tuple and any(isinstance(each, StandIn) for each in thing)
        return holds_unknowns or isinstance(thing, StandIn | Number)

    def _same(self, one: Traced, other: Traced) -> Traced:
        if type(one) is Cases or type(other) is Cases:
            several, single = (one, other) if type(one) is Cases else (other, one)
            return self.branch(several.options, lambda each: self._same(each, single))
        if not any(isinstance(each, Opaque) and not isinstance(each, Text) for each in (one, other)):
            if any(isinstance(each, _ONE_OF_A_KIND) or type(each) is object for each in (one, other)):
                return one is other
            vague = any(map(self.has_no_identity, (one, other)))
            if not vague and (one is other or self.relation(operator.eq, one, other) == FALSE):
                return one is other
        return self.refuse("it tests values with `is`; use == or the truth of a value")

    # Collections

    def _spread(self, nodes: Sequence[ast.expr]) -> Guarded:
        entries: list[tuple[Formula, Traced]] = []
        for node in nodes:
            starred = type(node) is ast.Starred
            entries += self.entries(self.run(node.value)) if starred else [(TRUE, self.run(node))]  # type: ignore[attr-defined]
        return entries

    def _tuple(self, node: ast.Tuple) -> Traced:
        return self.sequence(tuple, self._spread(node.elts))

    def _list(self, node: ast.List) -> Traced:
        return self.boxed(self.sequence(list, self._spread(node.elts)))

    def _set(self, node: ast.Set) -> Traced:
        return self.call(set, self.sequence(list, self._spread(node.elts)))

    def _dict(self, node: ast.Dict) -> Traced:
        pairs: list[tuple[Formula, Traced]] = []
        for key, entry in zip(node.keys, node.values, strict=True):
            if key is None:
                pairs += self.entries(self.natively(lambda mapping: list(mapping.items()), self.run(entry)))
            else:
                pairs.append((TRUE, (self.run(key), self.run(entry))))
        return self.call(dict, self.sequence(list, pairs))

    def _slice(self, node: ast.Slice) -> Traced:
        return self.natively(slice, *(end and self.run(end) for end in (node.lower, node.upper, node.step)))

    def _subscript(self, node: ast.Subscript) -> Traced:
        found = self.item(self.run(node.value), self.run(node.slice))
        return self.boxed(found) if type(node.slice) is ast.Slice else found

    def item(self, collection: Traced, key: Traced) -> Traced:
        if type(collection) is tuple and type(key) is int and 0 <= key < len(collection):
            return collection[key]

        def missing(held: Traced, key: Traced) -> Traced:
            return held.default_factory if isinstance(held, defaultdict) and key not in held else None

        if type(collection) is not tuple and (factory := self.natively(missing, collection, key)) is not None:

            def fill(make: Operator) -> None:
                if make is not None:
                    self.change(collection, "__setitem__", key, self.call(make))

            self.branch(factory.options, fill) if type(factory) is Cases else fill(factory)
        return self.natively(operator.getitem, collection, key)

    def _comprehend(self, node: _Comprehension, first: object, keep: Callable[[Traced], None]) -> None:
        def level(at: int) -> None:
            if at == len(node.generators):
                pair = isinstance(node, ast.DictComp)
                keep((self.run(node.key), self.run(node.value)) if pair else self.run(node.elt))  # type: ignore[union-attr]
                return
            clause = node.generators[at]

            def step(each: object) -> None:
                self.assign(clause.target, each)
                passes = self.condition(ast.BoolOp(ast.And(), clause.ifs)) if clause.ifs else TRUE
                self.when(passes, lambda: level(at + 1), lambda: None)

            self.loop(self.run(clause.iter) if at else first, step)

        outer = self.scope
        self._hide_assigned(node)
        inner = Scope({}, outer.globals, outer.file, next(self.births), outer, outer.caller)
        inner.line = node.lineno
        self.within(inner, lambda: level(0))

    def within(self, scope: Scope, run: Callable[[], Traced]) -> Traced:
        outer, mark, self.scope = self.scope, len(self.exits), scope
        try:
            return run()
        except (TypeError, AttributeError) as error:  # a call in a form that its replacement does not take
            self.refusal = Refusal(f"it meets {excerpt(error, 120)}", scope.places())
            raise self.refusal from error
        finally:
            self.scope = outer
            if len(self.exits) > mark:
                self.exits[mark:] = [left._replace(variables=outer.variables) for left in self.exits[mark:]]

    def _generatorexp(self, node: ast.GeneratorExp) -> Traced:
        first = self.run(node.generators[0].iter)
        made = self.stream(lambda: self._comprehend(node, first, self.emit))
        for name in self._hide_assigned(node):  # it assigns them whenever it is read
            made.read[id(self.scope), name] = self.scope, self.scope.variables.get(name)
        return made

    def _hide_assigned(self, node: _Comprehension) -> list[str]:
        """Here := binds within the comprehension alone."""
        for name in _assigned_within(node):
            self.bind(name, Opaque(self.tracer, f"{name}, which a comprehension has assigned"))
        return _assigned_within(node)

    def _collected(self, node: _Comprehension) -> Traced:
        first, entries = self.run(node.generators[0].iter), []
        facts = self.facts
        self._comprehend(node, first, lambda each: entries.append((self.since(facts), each)))
        return self.sequence(list, entries)

    def _listcomp(self, node: ast.ListComp) -> Traced:
        return self.boxed(self._collected(node))

    def _setcomp(self, node: ast.SetComp) -> Traced:
        return self.call(set, self._collected(node))

    def _dictcomp(self, node: ast.DictComp) -> Traced:
        return self.call(dict, self._collected(node))

    # Functions and text

    def _attribute(self, node: ast.Attribute) -> Traced:
        return self.attribute(self.run(node.value), node.attr)

    def _call(self, node: ast.Call) -> Traced:
        function, arguments, named = self.run(node.func), self._spread(node.args), dict[str, Traced]()
        for keyword in node.keywords:
            given = self.run(keyword.value)
            more = {keyword.arg: given} if keyword.arg else self.natively(dict, given)
            if type(more) is not dict:
                self.refuse("which keywords it passes depends on the game")
            named |= more
        self.scope.line = node.lineno
        if function is super and not arguments:
            return super(self._name(ast.Name("__class__")), self.scope.variables["<first>"])
        if all(guard == TRUE for guard, _ in arguments):
            return self.call(function, *[each for _, each in arguments], **named)
        lists = self.natively(tuple, GuardedSequence(self.tracer, tuple, arguments))
        return self.branch(options_of(lists), lambda each: self.call(function, *each, **named))

    def _lambda(self, node: Definition) -> Traced:
        keywords = zip(node.args.kwonlyargs, node.args.kw_defaults, strict=True)
        keyword_defaults = {name.arg: self.run(default) for name, default in keywords if default}
        return Closure(self, node, self.scope, list(map(self.run, node.args.defaults)), keyword_defaults)

    def _joinedstr(self, node: ast.JoinedStr) -> Traced:
        pieces = list(map(self.run, node.values))
        return self.text(pieces, lambda: "".join(pieces))

    def _formattedvalue(self, node: ast.FormattedValue) -> Traced:
        thing, layout = self.run(node.value), self.run(node.format_spec) if node.format_spec else ""
        convert = {"r": repr, "s": str, "a": ascii}.get(chr(max(node.conversion, 0)), lambda same: same)
        return self.text([thing], lambda: format(convert(thing), layout), layout)


@cache
def _assigned_within(node: _Comprehension) -> list[str]:
    return [child.target.id for child in ast.walk(node) if isinstance(child, ast.NamedExpr)]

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
    """Evaluates the nodes of a syntax tree in the scope at hand."""

    def run(self, node: ast.expr | ast.stmt) -> Traced:
        """The value of an expression, or None after a statement. A node without a method is refused."""
        method = getattr(self, _METHOD_FOR[type(node)], None)
        if method is None:
            self.scope.line = node.lineno
            self.refuse(f"it uses Python's {type(node).__name__}, which is not followed")
        return method(node)

    def text(self, pieces: Sequence[Traced], exactly: Callable[[], str], layout: Traced = "") -> Traced:
        """The text that is made of these pieces. `Tracer` does that."""
        raise NotImplementedError

    def condition(self, node: ast.expr) -> Formula:
        """When the expression is true. That takes fewer cases than its value would."""
        if type(node) is ast.UnaryOp and type(node.op) is ast.Not:
            return -self.condition(node.operand)
        if type(node) is not ast.BoolOp:
            return self.truth(self.run(node))
        # "a or b" is "not (not a and not b)", and minus negates a formula.
        sign = 1 if type(node.op) is ast.And else -1

        def holds(each: ast.expr) -> Formula:
            return sign * self.condition(each)

        return sign * self.in_turn([partial(holds, each) for each in node.values])

    def in_turn(self, tests: Sequence[Callable[[], Formula]]) -> Formula:
        """When all of the tests hold. Like `and`, it runs each only where those before it hold."""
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
        """The value of a variable, from the innermost scope that has it, or of a global or a built-in."""
        name = node.id
        scope = self.scope
        while name not in scope.variables:
            if scope.parent is None:
                thing = scope.globals.get(name, getattr(builtins, name, UNBOUND))
                if thing is UNBOUND:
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
        """Give a variable its value on the path at hand. A nonlocal one may be changed, and a global not."""
        scope = self.scope
        if name in scope.outer:
            while name in scope.outer or name not in scope.variables:
                if scope.parent is None:
                    self.refuse(f"it keeps state in the global variable {name}")
                scope = scope.parent
            self.may_change(scope)
            # A branch merges only the variables of its own scope, so an outer one gets its cases here.
            here = self.since(frozenset())
            thing = Pending([(here, thing), (-here, scope.variables[name])])
        scope.variables = {**scope.variables, name: thing}

    def assign(self, target: ast.expr, thing: object) -> None:
        """Assign to a name, an item, an attribute, or a tuple or list of those."""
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
        """Assign the entries of the thing to the targets, of which one may have a star."""
        star = next((at for at, target in enumerate(targets) if type(target) is ast.Starred), None)

        def fitted(things: list[Traced]) -> tuple[Traced, ...]:
            """One of the `things` for each target, with a list for the starred one. Fails as Python would."""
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
                target = target.value
                part = self.boxed(part)
            self.assign(target, part)

    def _namedexpr(self, node: ast.NamedExpr) -> Traced:
        thing = self.run(node.value)
        self.bind(node.target.id, thing)
        return thing

    # Operators

    def _binop(self, node: ast.BinOp) -> Traced:
        """A binary operator. `%` on a string formats text."""
        one = self.run(node.left)
        other = self.run(node.right)
        if type(one) is str and type(node.op) is ast.Mod:
            return self.text([_CONVERSION.sub("", one), other], lambda: one % other)
        return self.operate(OPERATORS[type(node.op)], one, other)

    def _unaryop(self, node: ast.UnaryOp) -> Traced:
        if type(node.op) is ast.Not:
            return self.either(self.condition(node))
        return self.operate_on_one(OPERATORS[type(node.op)], self.run(node.operand))

    def _boolop(self, node: ast.BoolOp, start: int = 0) -> Traced:
        """The value of `and` or `or`, from its operand number `start` on."""
        first = self.run(node.values[start])
        if start == len(node.values) - 1:
            return first
        going_on = self.truth(first)
        if type(node.op) is ast.Or:
            going_on = -going_on

        def stopped() -> Traced:
            return self.branch(first.options, lambda each: each) if type(first) is Cases else first

        return self.when(going_on, lambda: self._boolop(node, start + 1), stopped)

    def _ifexp(self, node: ast.IfExp) -> Traced:
        return self.when(
            self.condition(node.test), lambda: self.run(node.body), lambda: self.run(node.orelse)
        )

    def _compare(self, node: ast.Compare) -> Traced:
        """A comparison or a chain of them, in which each operand runs only if those before it hold."""

        def chain(at: int, one: Traced) -> Traced:
            """The comparisons from `at` on, as in a < b < c. Each runs only where the one before it holds."""
            kind = type(node.ops[at])
            other = self.run(node.comparators[at])
            if kind in (ast.In, ast.NotIn):
                holds = self._member(one, other)
            elif kind in (ast.Is, ast.IsNot):
                holds = self.truth(self._same(one, other))
            else:
                holds = self.relation(OPERATORS[kind], one, other)
            if kind in (ast.NotIn, ast.IsNot):
                holds = -holds
            if at == len(node.ops) - 1:
                return self.either(holds)
            return self.when(holds, lambda: chain(at + 1, other), lambda: False)

        return chain(0, self.run(node.left))

    def _member(self, thing: object, collection: object) -> Formula:
        """When `thing in collection` holds."""
        if type(collection) is MutableContainer:
            collection = self.contents(collection)
        unknown = isinstance(thing, StandIn) and type(collection) in (tuple, list)
        if not unknown and type(collection) not in (GuardedSequence, Stream):
            return self.truth(self.natively(operator.contains, self.lendable(collection), thing))
        matches = ((g, self.relation(operator.eq, each, thing)) for g, each in self.entries(collection))
        return self.logic.any([self.logic.all(match) for match in matches])

    def has_no_identity(self, thing: object) -> bool:
        """Whether `is` might answer otherwise here than in Python.

        Merging keeps one of several equal values, and a number's type depends on how it was computed.
        """
        holds_unknowns = type(thing) is tuple and any(isinstance(each, StandIn) for each in thing)
        return holds_unknowns or isinstance(thing, StandIn | Number)

    def _same(self, one: Traced, other: Traced) -> Traced:
        """What `one is other` gives. It is refused unless Python's answer is certain."""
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
        """The values of a list of expressions, with the entries of each starred one in its place."""
        entries: list[tuple[Formula, Traced]] = []
        for node in nodes:
            if type(node) is ast.Starred:
                entries += self.entries(self.run(node.value))
            else:
                entries.append((TRUE, self.run(node)))
        return entries

    def _tuple(self, node: ast.Tuple) -> Traced:
        return self.sequence(tuple, self._spread(node.elts))

    def _list(self, node: ast.List) -> Traced:
        return self.boxed(self.sequence(list, self._spread(node.elts)))

    def _set(self, node: ast.Set) -> Traced:
        return self.call(set, self.sequence(list, self._spread(node.elts)))

    def _dict(self, node: ast.Dict) -> Traced:
        """A dict display, as a call of `dict` on its pairs. A key of None stands for `**mapping`."""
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
        """`a[b]`. A slice is a new collection, which the code may change."""
        found = self.item(self.run(node.value), self.run(node.slice))
        return self.boxed(found) if type(node.slice) is ast.Slice else found

    def item(self, collection: Traced, key: Traced) -> Traced:
        """What `collection[key]` gives. A defaultdict is filled first, where it lacks the key."""
        if type(collection) is tuple and type(key) is int and 0 <= key < len(collection):
            return collection[key]

        def missing(held: Traced, key: Traced) -> Traced:
            return held.default_factory if isinstance(held, defaultdict) and key not in held else None

        def fill(make: Operator | None) -> None:
            if make is not None:
                self.change(collection, "__setitem__", key, self.call(make))

        factory = None if type(collection) is tuple else self.natively(missing, collection, key)
        if type(factory) is Cases:
            self.branch(factory.options, fill)
        else:
            fill(factory)
        return self.natively(operator.getitem, collection, key)

    def _comprehend(self, node: _Comprehension, first: object, keep: Callable[[Traced], None]) -> None:
        """Run a comprehension's loops, and pass each element to `keep`. `first` is the outermost iterable."""

        def level(at: int) -> None:
            """Run the comprehension's `for` clause at `at`, and within it the later ones and the element."""
            if at == len(node.generators):
                if isinstance(node, ast.DictComp):
                    keep((self.run(node.key), self.run(node.value)))
                else:
                    keep(self.run(node.elt))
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
        """Run in another scope. The exits that leave it get the variables of the scope at hand."""
        outer = self.scope
        mark = len(self.exits)
        self.scope = scope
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
        """A generator expression. As in Python, only its first iterable is evaluated at once."""
        first = self.run(node.generators[0].iter)
        made = self.stream(lambda: self._comprehend(node, first, self.emit))
        for name in self._hide_assigned(node):  # it assigns them whenever it is read
            made.read[id(self.scope), name] = self.scope, self.scope.variables.get(name)
        return made

    def _hide_assigned(self, node: _Comprehension) -> list[str]:
        """Hide the names that := binds in the comprehension from the code around it, and return them.

        Here such a name is bound within the comprehension alone, where Python binds it outside.
        """
        for name in _assigned_within(node):
            self.bind(name, Opaque(self.tracer, f"{name}, which a comprehension has assigned"))
        return _assigned_within(node)

    def _collected(self, node: _Comprehension) -> Traced:
        """The elements of a comprehension, as the contents of a list."""
        first = self.run(node.generators[0].iter)
        entries = []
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
        """Evaluate the function and its arguments in Python's order, and call it."""
        function = self.run(node.func)
        arguments = self._spread(node.args)
        named: dict[str, Traced] = {}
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
        # How many arguments there are depends on the game.
        lists = self.natively(tuple, GuardedSequence(self.tracer, tuple, arguments))
        return self.branch(options_of(lists), lambda each: self.call(function, *each, **named))

    def _lambda(self, node: Definition) -> Traced:
        """The function that a `lambda` or a `def` makes, with its defaults evaluated now."""
        keywords = zip(node.args.kwonlyargs, node.args.kw_defaults, strict=True)
        keyword_defaults = {name.arg: self.run(default) for name, default in keywords if default}
        return Closure(self, node, self.scope, list(map(self.run, node.args.defaults)), keyword_defaults)

    def _joinedstr(self, node: ast.JoinedStr) -> Traced:
        """An f-string."""
        pieces = list(map(self.run, node.values))
        return self.text(pieces, lambda: "".join(pieces))

    def _formattedvalue(self, node: ast.FormattedValue) -> Traced:
        """One `{...}` of an f-string, with its conversion and its format."""
        thing = self.run(node.value)
        layout = self.run(node.format_spec) if node.format_spec else ""
        convert = {"r": repr, "s": str, "a": ascii}.get(chr(max(node.conversion, 0)), lambda same: same)
        return self.text([thing], lambda: format(convert(thing), layout), layout)


@cache
def _assigned_within(node: _Comprehension) -> list[str]:
    return [child.target.id for child in ast.walk(node) if isinstance(child, ast.NamedExpr)]

"""Python's statements, and the bodies of functions. The method for a kind of node is named after it."""

import ast
import inspect
import operator
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cache, partial
from importlib import import_module
from itertools import count
from types import FunctionType

from sbcgame.clock import tick
from sbcgame.symbolic.formulas.logic import FALSE, TRUE
from sbcgame.symbolic.tracing.calls import Closure
from sbcgame.symbolic.tracing.expressions import OPERATORS
from sbcgame.symbolic.tracing.library import CHANGING_METHODS
from sbcgame.symbolic.tracing.paths import Exit, PathEnds
from sbcgame.symbolic.tracing.patterns import Patterns
from sbcgame.symbolic.tracing.scopes import Scope, Variables
from sbcgame.symbolic.tracing.source import Definition
from sbcgame.symbolic.tracing.values import Cases, MutableContainer, Operator, Traced

_DEEPEST_CALL = 30  # each followed call takes many of Python's own frames
_MOST_ROUNDS = 1_000  # a `while` on unknown numbers may never be shown to end
_IN_PLACE = {
    operator.add: "__iadd__",
    operator.sub: "__isub__",
    operator.mul: "__imul__",
    operator.or_: "__ior__",
    operator.and_: "__iand__",
    operator.xor: "__ixor__",
}


class Statements(Patterns):
    """Runs statements, and enters and leaves functions."""

    _depth = 0
    _receive: Callable[[Traced], None] | None = None
    """Takes what the function of `for_each_yield` yields."""

    def for_each_yield(
        self, function: object, arguments: Sequence[Traced], receive: Callable[[Traced], None]
    ) -> None:
        """Call a function, and pass each thing that it yields to `receive`, on the path on which it does.

        Unlike a loop over its iterator, this lets `receive` end that path. A returned collection counts too.
        """
        closure = self.closure(function) if type(function) is FunctionType else None
        if closure is None and inspect.isgeneratorfunction(function) and type(function) is FunctionType:
            self.call_without_source(function, arguments, {}, lambda things: list(map(receive, things)))
            return
        if closure is None or not _is_generator(closure.node):
            self.loop(self.call(function, *arguments), receive)
            return
        outer = self._receive
        self._receive = receive
        try:
            if self._follow(closure, arguments, {}) is not None:
                self.refuse("it returns something, where it must yield it")
        finally:
            self._receive = outer

    def enter(self, closure: Closure, arguments: Sequence[Traced], named: Mapping[str, Traced]) -> Traced:
        """What a call of the function gives: its result or, for a generator, an iterator."""
        if _is_generator(closure.node):
            return self.stream(lambda: self._follow(closure, arguments, named))
        return self._follow(closure, arguments, named)

    def _follow(self, closure: Closure, arguments: Sequence[Traced], named: Mapping[str, Traced]) -> Traced:
        """Run the function's body in a new scope, and merge all that it returns."""
        home = closure.home
        body = closure.node.body
        variables = self._parameters(closure, arguments, dict(named))
        scope = Scope(variables, home.globals, home.file, next(self.births), home, self.scope)
        scope.line = closure.node.lineno
        if self._depth >= _DEEPEST_CALL:
            self.refuse(f"its calls nest over {_DEEPEST_CALL} deep")
        self._depth += 1
        try:
            if isinstance(body, ast.expr):
                return self.within(scope, lambda: self.run(body))
            return self.within(scope, lambda: self.gather("return", lambda: self._body(body)))
        finally:
            self._depth -= 1

    def _body(self, statements: list[ast.stmt]) -> Traced:
        """Run a function's statements. A `return` at the very end needs no exit."""
        *first, last = statements
        if type(last) is not ast.Return:
            return self._block(statements)
        self._block(first)
        self.scope.line = last.lineno
        return last.value and self.run(last.value)

    def _parameters(
        self, closure: Closure, arguments: Sequence[Traced], named: dict[str, Traced]
    ) -> Variables:
        """The function's variables at its start: the arguments and the defaults, bound as Python does."""
        declared = closure.node.args
        names = [each.arg for each in (*declared.posonlyargs, *declared.args)]
        variables = dict(zip(names, arguments, strict=False))
        defaults = dict(zip(reversed(names), reversed(closure.defaults), strict=False))
        defaults |= closure.keyword_defaults
        for name in [*names[len(arguments) :], *(each.arg for each in declared.kwonlyargs)]:
            given = name in named and name not in names[: len(declared.posonlyargs)]
            if not given and name not in defaults:
                self.refuse(f"a call lacks the argument {name}")
            variables[name] = named.pop(name) if given else defaults[name]
        if declared.vararg:
            variables[declared.vararg.arg] = tuple(arguments[len(names) :])
        if declared.kwarg:
            variables[declared.kwarg.arg] = self.boxed(named)
        if (named and not declared.kwarg) or (len(arguments) > len(names) and not declared.vararg):
            self.refuse("a call has too many arguments")
        if arguments:
            variables["<first>"] = arguments[0]  # for super()
        return variables

    def _block(self, statements: Sequence[ast.stmt]) -> None:
        for statement in statements:
            self.scope.line = statement.lineno
            self.run(statement)

    def _expr(self, node: ast.Expr) -> None:
        """An expression that stands as a statement, which is the only place where `yield` is followed."""
        value = node.value
        if not isinstance(value, ast.Yield | ast.YieldFrom):
            self.run(value)
            return
        receive = self.emit if self.producing is not None or self._receive is None else self._receive
        thing = value.value and self.run(value.value)
        if type(value) is ast.YieldFrom:
            self.loop(thing, receive)
        else:
            receive(thing)

    def _assign(self, node: ast.Assign) -> None:
        thing = self.run(node.value)
        for target in node.targets:
            self.assign(target, thing)

    def _annassign(self, node: ast.AnnAssign) -> None:
        if node.value:
            self.assign(node.target, self.run(node.value))

    def _augassign(self, node: ast.AugAssign) -> None:
        """An assignment such as `+=`, which evaluates the parts of its target only once."""
        target = node.target
        operation = OPERATORS[type(node.op)]
        if isinstance(target, ast.Subscript):
            collection = self.run(target.value)
            key = self.run(target.slice)
            new = self._in_place(operation, self.item(collection, key), self.run(node.value))
            self.change(collection, "__setitem__", key, new)
        elif isinstance(target, ast.Attribute):
            owner = self.run(target.value)
            new = self._in_place(operation, self.attribute(owner, target.attr), self.run(node.value))
            self.set_attribute(owner, target.attr, new)
        else:
            self.assign(target, self._in_place(operation, self.run(target), self.run(node.value)))

    def _in_place(self, operation: Operator, one: Traced, other: Traced) -> Traced:
        """What an operator such as `+=` gives. It changes a collection, and leaves a number as it is."""

        def changes(thing: object) -> bool:
            return type(thing) is MutableContainer or hasattr(type(thing), _IN_PLACE.get(operation, "?"))

        if type(one) is Cases and any(changes(each) for _, each in one.options):
            return self.branch(one.options, lambda each: self._in_place(operation, each, other))
        if not changes(one):
            return self.operate(operation, one, other)
        is_list = operation is operator.add and self.call(isinstance, one, list) is True
        self.change(one, "extend" if is_list else _IN_PLACE[operation], other)
        return one

    def _delete(self, node: ast.Delete) -> None:
        """`del a[b]`. Any other `del` is refused."""
        for target in node.targets:
            if not isinstance(target, ast.Subscript):
                self.refuse("it deletes a variable or an attribute")
            self.change(self.run(target.value), "__delitem__", self.run(target.slice))

    def _if(self, node: ast.If) -> None:
        self.when(self.condition(node.test), lambda: self._block(node.body), lambda: self._block(node.orelse))

    def _match(self, node: ast.Match) -> None:
        """A `match`: each case is followed where it fits and no earlier one does."""
        subject = self.run(node.subject)

        def try_from(at: int) -> None:
            if at < len(node.cases):
                case = node.cases[at]
                guard = partial(self.condition, case.guard or ast.Constant(True))
                taken = self.in_turn([partial(self.fits, case.pattern, subject), guard])
                self.when(taken, partial(self._block, case.body), partial(try_from, at + 1))

        try_from(0)

    def _for(self, node: ast.For) -> None:
        """A `for` loop. The paths that `continue` join the others at the end of each round."""

        def step(each: object) -> None:
            self.assign(node.target, each)
            self.gather("continue", lambda: self._block(node.body))

        def whole() -> bool:
            self.loop(self.run(node.iter), step)
            return True

        self._with_else(whole, node.orelse)

    def _with_else(self, loop: Callable[[], Traced], orelse: list[ast.stmt]) -> None:
        """Run a loop, which gives True unless it is broken off, and then its `else`.

        That is no part of the loop: a `break` in it leaves the loop around them.
        """
        ran_out = self.gather("break", loop)
        if orelse:
            self.when(self.truth(ran_out), lambda: self._block(orelse), lambda: None)

    def _while(self, node: ast.While) -> None:
        """Unroll the loop until the solver shows that no game goes on."""

        def end() -> None:
            self.leave("break", True)

        def whole() -> None:
            """Follow round after round, until on every path the condition has failed or the loop is left."""
            for done in count():
                tick()
                self.scope.line = node.lineno
                if done > _MOST_ROUNDS:
                    self.refuse(f"a while loop may go on for over {_MOST_ROUNDS:,} rounds")
                going_on = self.condition(node.test)
                is_certain = going_on == FALSE or (going_on == TRUE and not self.facts)
                if not is_certain and not self.possible(going_on):
                    going_on = FALSE
                self.when(going_on, lambda: self.gather("continue", lambda: self._block(node.body)), end)

        self._with_else(whole, node.orelse)

    def _break(self, node: ast.Break) -> None:
        self.leave("break")

    def _continue(self, node: ast.Continue) -> None:
        self.leave("continue")

    def _return(self, node: ast.Return) -> None:
        self.leave("return", node.value and self.run(node.value))

    def _pass(self, node: ast.Pass) -> None:
        pass

    def _nonlocal(self, node: ast.Nonlocal) -> None:
        self.scope.outer |= set(node.names)

    def _global(self, node: ast.Global) -> None:
        self.refuse(f"it keeps state in the global variable {node.names[0]}")

    def _functiondef(self, node: ast.FunctionDef) -> None:
        function = self._lambda(node)
        for decorator in reversed(node.decorator_list):
            function = self.call(self.run(decorator), function)
        self.bind(node.name, function)

    def _import(self, node: ast.Import) -> None:
        for alias in node.names:
            module = self.natively(import_module, alias.name)
            top = alias.name.partition(".")[0]
            self.bind(alias.asname or top, module if alias.asname else import_module(top))

    def _importfrom(self, node: ast.ImportFrom) -> None:
        names = [alias.name for alias in node.names]
        module = self.natively(__import__, node.module or "", self.scope.globals, None, names, node.level)
        for alias in node.names:
            self.bind(alias.asname or alias.name, self.attribute(module, alias.name))

    def _assert(self, node: ast.Assert) -> None:
        self.forbid(-self.condition(node.test), "in some games an assertion fails")

    def _raise(self, node: ast.Raise) -> None:
        """Leave with an error of the class that is raised."""
        if node.exc is None:
            self.leave("raise", self._name(ast.Name("<caught>")))
        kind = self.run(node.exc.func if isinstance(node.exc, ast.Call) else node.exc)
        if not isinstance(kind, type) or not issubclass(kind, BaseException):
            self.refuse("in some games it raises an error")
        # A message may quote an unknown number, so a handler gets the error's class alone.
        if isinstance(node.exc, ast.Call):
            for argument in node.exc.args:
                if any(map(self._may_have_an_effect, ast.walk(argument))):
                    self.run(argument)
        self.leave("raise", BaseException.__new__(kind))

    def _may_have_an_effect(self, node: ast.AST) -> bool:
        """Whether this part of an error's message may change a variable or a collection."""
        if type(node) is ast.Call and type(node.func) is ast.Name:
            return type(self.scope.variables.get(node.func.id)) is Closure
        return type(node) is ast.NamedExpr or (type(node) is ast.Attribute and node.attr in CHANGING_METHODS)

    def _try(self, node: ast.Try) -> None:
        """A `try` without `finally`. A handler may name its exception, but not look into it."""
        if node.finalbody:
            self.refuse("it uses finally, which is not followed")
        for handler in node.handlers:
            if handler.name:
                self.bind(handler.name, self.opaque("a caught exception"))
        handlers = [
            (self.run(each.type) if each.type else BaseException, each.body) for each in node.handlers
        ]
        self._catching(node.body, handlers, node.orelse)

    def _with(self, node: ast.With) -> None:
        """`with suppress(...)`, as a `try` with an empty handler. Any other `with` is refused."""
        opened = node.items[0].context_expr
        if len(node.items) > 1 or not isinstance(opened, ast.Call) or self.run(opened.func) is not suppress:
            self.refuse("it uses with, which is followed for contextlib.suppress only")
        self._catching(node.body, [(tuple(map(self.run, opened.args)), [])], [])

    def _catching(
        self, body: list[ast.stmt], handlers: list[tuple[Traced, list[ast.stmt]]], orelse: list[ast.stmt]
    ) -> None:
        """Run a `try`. Each handler, given with its classes, goes on from the exits that it catches."""

        def handler_of(left: Exit) -> list[ast.stmt] | None:
            """The block of the first handler that catches this exit; None if there is none."""
            for kinds, block in handlers:
                if left.way == "raise" and isinstance(left.carried, kinds):
                    return block
            return None

        facts = self.facts
        mark = len(self.exits)
        ends = []
        caught: list[Exit] = []
        outer = self.forgiving
        with suppress(PathEnds):
            try:
                self.forgiving |= any(
                    issubclass(error, kinds) for kinds, _ in handlers for error in (TypeError, AttributeError)
                )
                self._block(body)
            finally:
                self.forgiving = outer
                caught = self.take_exits(mark, lambda left: handler_of(left) is not None)
            here = self.since(facts)
            self._block(orelse)
            ends.append((here, self.scope.variables, None))
        for left in caught:
            self.facts = left.facts
            self.scope.variables = {**left.variables, "<caught>": left.carried}
            with suppress(PathEnds):
                self._block(handler_of(left) or [])
                ends.append((self.logic.all(left.facts - facts), self.scope.variables, None))
        self._meet(facts, mark, ends)


@cache
def _is_generator(node: Definition) -> bool:
    """Whether the function yields, apart from the functions within it."""
    waiting: list[ast.AST] = list(ast.iter_child_nodes(node))
    while waiting:
        child = waiting.pop()
        if isinstance(child, ast.Yield | ast.YieldFrom):
            return True
        if not isinstance(child, ast.FunctionDef | ast.Lambda):
            waiting += ast.iter_child_nodes(child)
    return False

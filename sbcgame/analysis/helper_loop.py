"""Recognising a concept that is one loop over a helper, such as `unilateral_moves`.

Theorems, the vote solver and the engine's treatment of breakaways all start from this form. Each then puts
its own conditions on the loop's body. This module loads no solver, so asking it is cheap.
"""

import ast
import inspect
from collections.abc import Mapping
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, NamedTuple, Self

from sbcgame.code_objects import assigned_cells
from sbcgame.moves.kinds import breakaways, joint_moves, migrations, regroupings, unilateral_moves
from sbcgame.parts import Concept, Function
from sbcgame.symbolic.tracing.source import Definition, definition

HELPERS = (unilateral_moves, migrations, breakaways, joint_moves, regroupings)

_ONE_LOOP = (
    "write it as one loop over unilateral_moves, migrations, breakaways, joint_moves or regroupings, "
    "with only assignments before it"
)


class Unreadable(Exception):
    """Some code lies outside the form that a method reads, so a more general method takes over."""

    def __init__(self, why: str, cure: str = "") -> None:
        super().__init__(why)
        self.why = why
        self.cure = cure
        self.place = ""

    def at(self, function: FunctionType, node: ast.AST | None = None) -> Self:
        """Note the line, or else the function's first. The innermost place is noted first, and is kept."""
        line = getattr(node, "lineno", function.__code__.co_firstlineno)
        if not self.place:
            self.place = f"{Path(function.__code__.co_filename).name}, line {line}"
        return self

    def __str__(self) -> str:
        sentence = self.why
        if self.place:
            sentence += f" ({self.place})"
        if self.cure:
            sentence += f"; {self.cure}"
        return sentence


class HelperLoop(NamedTuple):
    """The `source` of `function` is a `prelude`, and then a `loop` over what a `call` of `helper` yields.

    A comprehension of moves is rewritten as such a loop.
    """

    function: Any  # a FunctionType, which mypy would take for a method here
    source: Definition
    prelude: list[ast.stmt]
    loop: ast.For
    call: ast.Call
    helper: Function


def statements_of(function: object) -> tuple[Definition, list[ast.stmt]]:
    """A function's source, and its body without the docstring. It must not assign to outer variables."""
    if type(function) is not FunctionType:
        raise Unreadable("it is no plain function", "define it with def")
    source = definition(function, {})
    if source is None:
        raise Unreadable(f"{function.__name__} has no source", "keep it in a file or a notebook")
    for node in ast.walk(source):
        if isinstance(node, ast.Global | ast.Nonlocal):
            raise Unreadable("it keeps state between calls", "use local variables").at(function, node)
    if isinstance(source, ast.Lambda):
        return source, [ast.copy_location(ast.Return(source.body), source.body)]
    if ast.get_docstring(source) is None:
        return source, source.body
    return source, source.body[1:]


def helper_loop(function: object, parameters: Mapping[str, object]) -> HelperLoop:
    """Take a concept's function apart, or raise `Unreadable` with the line that stands in the way.

    `parameters` has the values of those of its parameters that are known.
    """
    source, body = statements_of(function)
    assert isinstance(function, FunctionType)
    loop = _as_loop(body[-1]) if body else None
    if loop is None:
        last = body[-1] if body else source
        raise Unreadable("it does not end in a loop over moves", _ONE_LOOP).at(function, last)
    prelude = body[:-1]
    assigned: dict[str, ast.expr] = {}
    for statement in prelude:
        match statement:
            case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), _, ast.expr() as value):
                assigned[name] = _resolved(value, assigned)
            case ast.Assign() | ast.Expr(ast.Constant()):
                pass
            case _:
                refusal = Unreadable("it does more than assign before its loop", _ONE_LOOP)
                raise refusal.at(function, statement)
    call = _resolved(loop.iter, assigned)
    if isinstance(call, ast.Call):
        called = _named(_resolved(call.func, assigned), function, parameters)
        for helper in HELPERS:
            if called is helper:
                return HelperLoop(function, source, prelude, loop, call, helper)
    raise Unreadable("it loops over something else than a helper", _ONE_LOOP).at(function, loop.iter)


def parameters_of(concept: Concept, game: object, partition: object) -> dict[str, object]:
    """The value of each parameter of the concept's function, when that is called with these two."""
    try:
        signature = inspect.signature(concept.function, follow_wrapped=False)
        given = signature.bind(game, partition, *concept.arguments)
    except (TypeError, ValueError) as error:
        raise Unreadable(f"it cannot be called with a game and a partition: {error}") from error
    given.apply_defaults()
    return dict(given.arguments)


def _as_loop(last: ast.stmt) -> ast.For | None:
    """The statement as a `for` loop, or None if it is neither a loop nor a comprehension that is handed out.

    `return (move for move in moves if test)` becomes `for move in moves: if test: yield move`.
    """
    match last:
        case ast.For(orelse=[]):
            return last
        case ast.Return(made) | ast.Expr(ast.YieldFrom(made)):
            match made:
                case ast.GeneratorExp(move, [loop]) | ast.ListComp(move, [loop]) if not loop.is_async:
                    body: ast.stmt = ast.copy_location(ast.Expr(ast.Yield(move)), move)
                    for test in reversed(loop.ifs):
                        body = ast.copy_location(ast.If(test, [body], []), test)
                    return ast.copy_location(ast.For(loop.target, loop.iter, [body], []), last)
    return None


def _resolved(node: ast.expr, assigned: Mapping[str, ast.expr]) -> ast.expr:
    """The expression that was assigned to a name, or else the node itself."""
    if isinstance(node, ast.Name):
        return assigned.get(node.id, node)
    return node


def _named(node: ast.expr, function: FunctionType, parameters: Mapping[str, object]) -> object:
    """What a name such as `sbcgame.breakaways` stands for within the function; None if that is not known."""
    if isinstance(node, ast.Attribute):
        owner = _named(node.value, function, parameters)
        return getattr(owner, node.attr, None) if type(owner) is ModuleType else None
    if not isinstance(node, ast.Name):
        return None
    code = function.__code__
    if node.id in (*code.co_varnames, *code.co_cellvars):
        return parameters.get(node.id)
    if node.id in code.co_freevars:
        return assigned_cells(function).get(node.id)
    return function.__globals__.get(node.id)

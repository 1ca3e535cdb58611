"""Recognising a concept that is one loop over `breakaways`, and judges each move by itself."""

import ast
from collections.abc import Iterator
from types import FunctionType

from sbcgame.moves.kinds import breakaways
from sbcgame.symbolic.tracing.source import definition


def _breaks(nodes: list[ast.AST]) -> Iterator[ast.AST]:
    """Those that end the loop around these statements."""
    for node in nodes:
        if isinstance(node, ast.Break):
            yield node
        inner = node.orelse if isinstance(node, ast.For | ast.While) else ast.iter_child_nodes(node)
        yield from _breaks(list(inner))


def _named(function: FunctionType, node: ast.expr) -> object:
    if isinstance(node, ast.Attribute):
        return getattr(_named(function, node.value), node.attr, None)
    local = (*function.__code__.co_varnames, *function.__code__.co_freevars, *function.__code__.co_cellvars)
    return function.__globals__.get(node.id) if isinstance(node, ast.Name) and node.id not in local else None


def is_breakaway_loop(function: object) -> bool:
    """No move can then affect the next: a variable that did would be unbound at the first, which the tracer
    refuses. The loop's body does not name the partition, and of the game it names only members."""
    if not isinstance(function, FunctionType) or not isinstance(
        node := definition(function, {}), ast.FunctionDef
    ):
        return False
    body = node.body[1:] if ast.get_docstring(node) is not None else node.body
    arguments = [each.arg for each in ast.walk(node.args) if isinstance(each, ast.arg)]
    if (
        len(body) != 1
        or not isinstance(loop := body[0], ast.For)
        or not isinstance(call := loop.iter, ast.Call)
    ):
        return False
    if _named(function, call.func) is not breakaways or list(map(ast.unparse, call.args)) != arguments[:2]:
        return False
    inside = [each for part in (loop.target, *loop.body, *call.keywords) for each in ast.walk(part)]
    owners = [each.value for each in inside if isinstance(each, ast.Attribute)]
    for name in (each for each in inside if isinstance(each, ast.Name) and each.id in arguments):
        misused = name.id == arguments[1] or (name.id == arguments[0] and name not in owners)
        if misused or not isinstance(name.ctx, ast.Load):
            return False
    ends = [*_breaks(list(loop.body)), *(each for each in inside if isinstance(each, ast.Return))]
    return not (loop.orelse or ends)

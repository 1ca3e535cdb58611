"""Whether a concept is one loop over `breakaways` that judges each move by itself."""

import ast
from collections.abc import Iterator

from sbcgame.analysis.helper_loop import Unreadable, helper_loop
from sbcgame.moves.kinds import breakaways


def _breaks(nodes: list[ast.AST]) -> Iterator[ast.AST]:
    """The `break` statements that end the loop around these statements."""
    for node in nodes:
        if isinstance(node, ast.Break):
            yield node
        inner = node.orelse if isinstance(node, ast.For | ast.While) else ast.iter_child_nodes(node)
        yield from _breaks(list(inner))


def is_breakaway_loop(function: object) -> bool:
    """Whether the function is such a loop and nothing else, and the loop never ends early.

    No move can then affect the next: a variable that did would be unbound at the first, which the tracer
    refuses. The loop's body must not name the partition, and of the game it may name only members.
    """
    try:
        found = helper_loop(function, {})
    except Unreadable:
        return False
    if found.helper is not breakaways or found.prelude:
        return False
    parameters = [each.arg for each in ast.walk(found.source.args) if isinstance(each, ast.arg)]
    if len(parameters) < 2 or list(map(ast.unparse, found.call.args)) != parameters[:2]:
        return False
    game, partition = parameters[:2]
    loop = found.loop
    inside = [node for part in (loop.target, *loop.body, *found.call.keywords) for node in ast.walk(part)]
    owners = [node.value for node in inside if isinstance(node, ast.Attribute)]
    for node in inside:
        if isinstance(node, ast.Return):
            return False
        if isinstance(node, ast.Name) and node.id in parameters:
            misused = node.id == partition or (node.id == game and node not in owners)
            if misused or not isinstance(node.ctx, ast.Load):
                return False
    return not any(_breaks(list(loop.body)))

"""Whether a concept judges each move by itself, and by how much of the partition. Its source decides.

Such a concept is one loop over a helper, and no round of that loop can affect a later one. A partition is
then unstable as soon as one move is accepted, whichever other moves there are. That is not so for a concept
that counts its moves, compares them or stops early. Any doubt counts against the concept, which is then shown
all moves of whole partitions.
"""

import ast
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sbcgame.analysis.helper_loop import HelperLoop, Unreadable, helper_loop
from sbcgame.caching import cached_per_game
from sbcgame.extension.bundled_parts import bundled_original
from sbcgame.games.game import Game
from sbcgame.moves.kinds import regroupings
from sbcgame.parts import Concept, Function

# What a move tells about the coalitions that it touches, and about nothing else.
_WHO_TAKES_PART = ("movers", "hosts", "members", "fired", "deserted", "formed", "changed")
_ABOUT_THE_MOVE = (*_WHO_TAKES_PART, "benefits", "benefits_any", "harms", "gain")
_ABOUT_PAYOFFS = ("benefits", "benefits_any", "harms", "gain", "change")
# These could tell in which order the players of a group come.
_BY_POSITION = frozenset(["next", "iter", "zip", "enumerate", "reversed"])
# Before the loop, these could make something in which one round leaves a message for the next.
_CONTAINERS = (ast.List, ast.Set, ast.Dict, ast.comprehension, ast.Lambda, ast.NamedExpr)


class MoveByMove(NamedTuple):
    """A concept that judges each of the moves of `helper` by itself."""

    helper: Function
    ignores_the_rest: bool
    """Whether it reads only who takes part in the move, and what they gain or lose by it."""
    judges_copies_alike: bool
    """Whether it cannot tell a move from a symmetric one. `anonymous=True` promises that only of verdicts:
    with `move.movers < move.hosts`, a concept looks at just one of two symmetric mergers."""


@cached_per_game
def move_by_move(game: Game, concept: Concept) -> MoveByMove | None:
    """None unless its source shows that. The game keeps the answer, as it notices a change of the code."""
    try:
        found = helper_loop(concept.function, {})
    except Unreadable:
        return None
    parameters = [each.arg for each in (*found.source.args.posonlyargs, *found.source.args.args)][:2]
    if list(map(ast.unparse, found.call.args)) != parameters or not isinstance(found.loop.target, ast.Name):
        return None
    if not _has_a_plain_start(found, parameters) or not _has_independent_rounds(found.loop):
        return None
    alike = bundled_original(concept) is not None or _ignores_the_numbers(found, game=parameters[0])
    return MoveByMove(found.helper, _ignores_the_rest(found, partition=parameters[1]), alike)


def _nodes(trees: Iterable[ast.AST]) -> Iterator[ast.AST]:
    for tree in trees:
        yield from ast.walk(tree)


def _names(trees: Iterable[ast.AST], use: type[ast.expr_context]) -> list[str]:
    """The names that are read, or with `ast.Store` assigned, once for each time."""
    return [node.id for node in _nodes(trees) if isinstance(node, ast.Name) and isinstance(node.ctx, use)]


def _has_a_plain_start(found: HelperLoop, parameters: list[str]) -> bool:
    """Whether all that runs before the loop only asks the game or the partition, and keeps no state."""
    start = [*found.prelude, found.loop.iter]
    if not set(parameters).isdisjoint(_names(start, ast.Store)):
        return False
    for node in _nodes(start):
        if isinstance(node, _CONTAINERS) and not _is_a_list_of_hosts(node, found.call):
            return False
        if isinstance(node, ast.Attribute | ast.Subscript) and not isinstance(node.ctx, ast.Load):
            return False
        if isinstance(node, ast.Call) and node is not found.call:
            is_a_method = isinstance(node.func, ast.Attribute) and ast.unparse(node.func.value) in parameters
            if not is_a_method:
                return False
    if isinstance(found.loop.iter, ast.Name):  # the moves have a name, by which others could draw on them
        for statement in found.prelude:
            if isinstance(statement, ast.Assign) and statement.value is found.call:
                assigned = _names(statement.targets, ast.Store)
                read = _names([*found.prelude, found.loop], ast.Load)
                return assigned == [found.loop.iter.id] and read.count(assigned[0]) == 1
        return False
    return True


def _is_a_list_of_hosts(node: ast.AST, call: ast.Call) -> bool:
    """As in `into=[game.leftover(partition)]`, which the loop's body cannot reach."""
    return isinstance(node, ast.List) and any(node is keyword.value for keyword in call.keywords)


def _has_independent_rounds(loop: ast.For) -> bool:
    """Whether each round assigns its variables before it reads them, and has no effect but to yield."""
    variables = set(_names([loop], ast.Store))
    for node in ast.walk(loop):
        if isinstance(node, ast.Attribute | ast.Subscript) and not isinstance(node.ctx, ast.Load):
            return False
        if isinstance(node, ast.NamedExpr):
            return False
    return _unassigned_after(loop.body, variables - set(_names([loop.target], ast.Store))) is not None


def _reads_any(expression: ast.AST, unassigned: set[str]) -> bool:
    own = set(_names([expression], ast.Store))  # those of its comprehensions
    return not (unassigned - own).isdisjoint(_names([expression], ast.Load))


def _unassigned_after(block: list[ast.stmt], unassigned: set[str]) -> set[str] | None:
    """The variables that may still have an earlier round's value after these statements.

    None if a statement may read such a value, end the loop, or be there for its side effect.
    """
    for statement in block:
        match statement:
            case ast.Assign(targets, value) if not _reads_any(value, unassigned):
                unassigned = unassigned - set(_names(targets, ast.Store))
            case ast.Expr(ast.Yield() as value) if not _reads_any(value, unassigned):
                pass
            case ast.If(test, body, orelse) if not _reads_any(test, unassigned):
                if_so = _unassigned_after(body, unassigned)
                if_not = _unassigned_after(orelse, unassigned)
                if if_so is None or if_not is None:
                    return None
                unassigned = if_so | if_not
            case ast.For(target, over, body, []) if not _reads_any(over, unassigned):
                if _unassigned_after(body, unassigned - set(_names([target], ast.Store))) is None:
                    return None
            case ast.Continue() | ast.Pass():
                pass
            case _:
                return None
    return unassigned


def _ignores_the_rest(found: HelperLoop, partition: str) -> bool:
    """Whether only the helper gets the partition, and the move is only yielded or asked about its players."""
    if found.helper is regroupings:  # its movers are all who are there
        return False
    if _names([*found.prelude, found.loop], ast.Load).count(partition) > 1:
        return False
    move = ast.unparse(found.loop.target)
    harmless_uses = 0
    for node in _nodes(found.loop.body):
        match node:
            case ast.Attribute(ast.Name(name), member) if name == move and member in _ABOUT_THE_MOVE:
                harmless_uses += 1
            case ast.Yield(ast.Name(name)) if name == move:
                harmless_uses += 1
    return harmless_uses == _names(found.loop.body, ast.Load).count(move)


def _ignores_the_numbers(found: HelperLoop, game: str) -> bool:
    """Whether the move's players are only counted, looped over, or handed to the move and the game."""
    move = ast.unparse(found.loop.target)
    nodes = list(_nodes(found.loop.body))
    parent = {child: node for node in nodes for child in ast.iter_child_nodes(node)}
    if not _BY_POSITION.isdisjoint(_names(found.loop.body, ast.Load)):
        return False
    with_players: list[ast.AST] = []  # the expressions that stand for a player or a group
    for node in nodes:
        if isinstance(node, ast.Subscript) and not _starts_with(node, game, f"{move}.change"):
            return False
        if isinstance(node, ast.Name) and node.id == move:
            match parent[node]:
                case ast.Attribute(attr=member) if member in _WHO_TAKES_PART:
                    with_players.append(parent[node])
                case ast.Attribute(attr=member) if member in _ABOUT_PAYOFFS:
                    pass
                case ast.Yield():
                    pass
                case _:
                    return False
    variables: set[str] = set()
    for expression in with_players:  # the list grows
        match parent[expression]:
            case (
                ast.For(target=ast.Name(name))
                | ast.comprehension(target=ast.Name(name))
                | ast.Assign(targets=[ast.Name(name) | ast.Tuple([ast.Name(name)])])
            ):
                if name not in variables:
                    variables.add(name)
                    with_players += [each for each in nodes if _reads(each, name)]
            case ast.BinOp(op=ast.Add()) | ast.BoolOp() | ast.Tuple() | ast.Starred():
                with_players.append(parent[expression])
            case use if not _is_blind(use, expression, game, move):
                return False
    return True


def _reads(node: ast.AST, name: str) -> bool:
    return isinstance(node, ast.Name) and node.id == name and isinstance(node.ctx, ast.Load)


def _starts_with(node: ast.AST, *owners: str) -> bool:
    """Whether it is an attribute, an entry or a call of one of these."""
    return ast.unparse(node).startswith(tuple(owner + sign for owner in owners for sign in ".[("))


def _is_blind(use: ast.AST, players: ast.AST, game: str, move: str) -> bool:
    """Whether this use of a player or a group gives the same for an interchangeable one."""
    match use:
        case ast.If() | ast.UnaryOp(ast.Not()):
            return True
        case ast.Subscript():
            return use.slice is players and _starts_with(use, game)
        case ast.Call(ast.Name("len" | "bool")):
            return True
        case ast.Call(ast.Name("map"), [function, _]):
            return _starts_with(function, game, move)
        case ast.Call(ast.Attribute(ast.Name(owner))):
            return owner in (game, move)
    return False

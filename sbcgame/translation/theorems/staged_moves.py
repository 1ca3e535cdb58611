"""One move with given payoffs and no model behind them, and a concept's own code run on that move alone."""

import ast
import copy
from collections.abc import Callable, Iterator, Mapping
from types import CodeType, FunctionType
from typing import Any, NamedTuple, TypeAlias

from sbcgame.caching import cached_per_game
from sbcgame.code_objects import assigned_cells
from sbcgame.errors import OutOfTime, excerpt
from sbcgame.exact import Value
from sbcgame.games.caches import without_promises
from sbcgame.games.game import Game
from sbcgame.games.models import model
from sbcgame.moves.deviation import Deviation, trusted
from sbcgame.parameters import parameter
from sbcgame.partition import Coalition, Partition
from sbcgame.parts import Concept, Function, PayoffRule, WelfareFunction
from sbcgame.translation.theorems.any_move import ROLES, NoTheorem
from sbcgame.translation.theorems.expressions import bound
from sbcgame.translation.theorems.helpers import Helper
from sbcgame.translation.theorems.reading import Reading
from sbcgame.translation.theorems.values import Answer, expect

_STAND_IN = "the helper's stand-in"

Change: TypeAlias = tuple[Value, Value]
"""A player's payoff before and after."""

Question: TypeAlias = tuple[object, ...]
"""The name of a model's method, and the arguments that it is called with."""


class _Script:
    """The result of one move, each player's payoff before and after it, and what the model's methods say."""

    def __init__(self) -> None:
        self.result: Partition | None = None
        self.before: dict[int, Value] = {}
        self.after: dict[int, Value] = {}
        self.answer: Callable[[Question], object] = bool


@cached_per_game
def _script_of(game: Game) -> _Script:
    return _Script()


class ModelMethod(NamedTuple):
    """Stands for any method of a model, and gives the answers that were staged."""

    name: str
    answer: Callable[[Question], object]

    def __call__(self, *arguments: object) -> object:
        return self.answer((self.name, *arguments))


@model(
    "one-move",
    payoff=PayoffRule(name="given", function=list),
    welfare=WelfareFunction(name="none", function=list),
)
class _OneMove(Game):
    """A game that knows only what its `_Script` says."""

    player_count: int = parameter(int, "The number of players.")

    def coalition_values(
        self, coalition: Coalition, partition: Partition | None = None
    ) -> Mapping[int, Value]:
        """Every player's payoff after the move if `partition` is its result, and else before it."""
        script = _script_of(self)
        return script.after if partition is script.result else script.before

    def __getattr__(self, name: str) -> ModelMethod:
        if hasattr(Game, name) or name.startswith("__"):
            raise AttributeError(name)
        return ModelMethod(name, _script_of(self).answer)


def staged(changes: Mapping[str, list[Change]]) -> Deviation:
    """A real move, in which the players of each role have these payoffs before and after.

    The players are numbered in the order of `ROLES`. Every method of its model says yes.
    """
    everyone: list[Change] = []
    groups = []
    for role in ROLES:
        groups.append(tuple(range(len(everyone), len(everyone) + len(changes[role]))))
        everyone += changes[role]
    movers, hosts, deserted, fired, others = groups
    game = _OneMove(player_count=len(everyone))
    without_promises(game)  # as a stand-in it is not guarded, and so keeps its script
    coalitions = [movers + deserted, hosts + fired, others]
    origin = Partition([coalition for coalition in coalitions if coalition])
    move = trusted(game, origin, movers, (movers + hosts,))
    script = _script_of(game)
    script.result = move.result
    for player, (before, after) in enumerate(everyone):
        script.before[player] = before
        script.after[player] = after
    return move


def stage_answers(move: Deviation, answer: Callable[[Question], object]) -> None:
    """Let this function answer for the methods of a staged move's model."""
    _script_of(move.game).answer = answer


def question_about(move: Deviation, asked: Answer) -> Question:
    """The call of the model's method that `asked` stands for, with this move's groups as its arguments."""
    return (asked.method, *(getattr(move, name) for name in asked.arguments))


def require_same_call(read: Helper, helper: Function, options: dict[str, Any], move: Deviation) -> None:
    """Raise `NoTheorem` unless the code's call of `helper` with `options` is the call that was `read`.

    It must also be about the game and the partition that the move starts from.
    """
    options = dict(options)
    same = (
        helper is read.function
        and options.pop("game") is move.game
        and options.pop("partition") is move.origin
        and (options.pop("into", None) is None) == (read.into is None)
        and all(given == getattr(read, name) for name, given in options.items())
    )
    expect(same, "it calls its helper otherwise than was read")


def on_one_move(concept: Concept, reading: Reading) -> Callable[[Deviation], bool]:
    """A function that says whether the concept yields a move.

    Python runs the concept's code as it was written, except that the helper offers no other move.
    """
    function = reading.code.function
    # In a copy of the source, `helper(game, partition)` becomes `stand_in(helper, game, partition)`.
    copies: dict[int, Any] = {}
    source = copy.deepcopy(reading.code.source, copies)
    call = copies[id(reading.code.call)]
    call.args.insert(0, call.func)
    call.func = ast.Name(_STAND_IN, ast.Load())
    module = ast.Module([ast.Expr(source) if isinstance(source, ast.Lambda) else source], [])
    compiled = compile(
        ast.fix_missing_locations(module), "<a concept on one move>", "exec", dont_inherit=True
    )
    code = [each for each in compiled.co_consts if isinstance(each, CodeType)][-1]
    names = function.__globals__ | assigned_cells(function)
    run = FunctionType(code, names, None, function.__defaults__)
    run.__kwdefaults__ = function.__kwdefaults__

    def yields(move: Deviation) -> bool:
        def stand_in(helper: Function, /, *arguments: object, **named: object) -> Iterator[Deviation]:
            require_same_call(reading.helper, helper, bound(helper, *arguments, **named), move)
            return iter([move])

        names[_STAND_IN] = stand_in
        try:
            found = list(run(move.game, move.origin, *concept.arguments))
        except (OutOfTime, NoTheorem):
            raise
        except Exception as error:
            raise NoTheorem(f"on some moves it raises {excerpt(error, 100)}").at(function) from error
        expect(all(each is move for each in found), "it yields something else than its helper's moves")
        return bool(found)

    return yields

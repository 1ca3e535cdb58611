"""The games whose tables hold any numbers, as a space that the tracer and the second translation can take."""

from collections.abc import Callable, Collection, Iterable
from functools import cached_property, lru_cache, partial
from itertools import islice
from types import MethodType, SimpleNamespace
from typing import Any

from sbcgame.caching import Cache, use_cache
from sbcgame.engine.formulas import Reading, TooManyMoves
from sbcgame.engine.stand_ins import StandIns, is_coalition
from sbcgame.engine.tables import PAYOFF
from sbcgame.errors import OutOfTime
from sbcgame.exact.extended import infinite_sign
from sbcgame.extension.registry import definitions_only
from sbcgame.games.allowed import Allowed
from sbcgame.games.caches import allowed_in, caches_of
from sbcgame.games.game import Game
from sbcgame.moves.deviation import Deviation
from sbcgame.partition import Coalition, Partition
from sbcgame.symbolic.formulas.logic import Formula, Logic
from sbcgame.symbolic.formulas.point_finder import PointFinder
from sbcgame.symbolic.formulas.polynomials import Point
from sbcgame.symbolic.formulas.ratios import Algebra
from sbcgame.symbolic.formulas.solver import Solver
from sbcgame.symbolic.recording.expressions import Expressions
from sbcgame.symbolic.recording.numbers import Recording
from sbcgame.symbolic.tracing.values import Guarded, Operator, Term, Traced
from sbcgame.translation.core_functions import for_definite, replacements
from sbcgame.translation.game_tracer import GameTracer
from sbcgame.translation.plain_runs import PlainRuns
from sbcgame.translation.space import Space

# What is the same about a group's breakaway from any partition.
_ABOUT_THE_GROUP = {"movers", "members", "formed", "hosts", "feasible"}
_ABOUT_ITS_PAYOFFS = {"benefits", "benefits_any", "harms", "gain", "change"}


class _TableTracer(GameTracer):
    stand_ins: StandIns
    make_game: Callable[[Callable[[Reading], Any]], Game]
    one_group = False
    moves_left: int

    def attribute(self, owner: Traced, name: str) -> Traced:
        if self.one_group and type(owner) is Deviation and name not in _ABOUT_THE_GROUP | _ABOUT_ITS_PAYOFFS:
            self.refuse(f"it needs the {name} of a breakaway")
        if (owner is self.game or type(owner) is Allowed) and name in self.stand_ins.unlike:
            self.refuse(f"it needs the game's {name}")
        if owner is self.game:
            kind = self.stand_ins.parameters.get(name)
            general = hasattr(Game, name) or name == "max_members"
            if self.one_group and name != "coalition_values" and (general or kind in ("list", "matrix")):
                self.refuse(f"it needs the game's {name} for a breakaway")
            if kind is not None:
                return getattr(owner, name)
        return super().attribute(owner, name)

    def relation(self, operation: Operator, one: object, other: object) -> Formula:
        """An unknown is finite, so the formula would not even read a payoff that is not."""
        if infinite_sign(one) or infinite_sign(other):
            self.refuse("it compares a number with an infinity")
        return super().relation(operation, one, other)

    @cached_property
    def _lenient(self) -> Game:
        lenient = self.make_game(lambda reading: 1)
        if (allowed := allowed_in(lenient)).free:  # those who are left in a forbidden coalition do not count
            allowed.most_coalitions = lenient.player_count
        return lenient

    def moves(self, helper: Traced, partition: Partition, options: dict[str, Traced]) -> Guarded:
        unfiltered = {name: given for name, given in options.items() if name not in ("gaining", "willing")}
        self.moves_left -= len(
            list(islice(helper(self._lenient, partition, **unfiltered), self.moves_left + 1))
        )
        if self.moves_left < 0:
            raise TooManyMoves
        return super().moves(helper, partition, options)


def _payoffs(tracer: _TableTracer, game: Game, coalition: Coalition, partition: object = None) -> Traced:
    if game is not tracer.game or not is_coalition((coalition,)):
        tracer.refuse("it asks for the payoffs of what is no coalition of this game")
    if coalition not in (paid := caches_of(game).paid):
        paid[coalition] = dict(zip(coalition, type(game).pay(game, coalition, None), strict=True))
    return paid[coalition]


def _method(method: Operator, tracer: _TableTracer, game: Game, *given: Traced, **named: Traced) -> Traced:
    if is_coalition(given) and not named:
        return method(game, *given)
    return tracer.call(MethodType(tracer.stand_ins.methods[method], game), *given, **named)


class TableSpace(Space):
    """It has an unknown for each reading that the tracer meets. Spaces with one `checks` share those."""

    tracer: _TableTracer

    def __init__(self, stand_ins: StandIns, players: int, group: Coalition | None, checks: Cache) -> None:
        self.logic = Logic()
        self.games = SimpleNamespace()  # type: ignore[assignment]
        use_cache(self.games, checks)
        self.solver, self._at = Solver(self.logic), lru_cache(maxsize=4)(self.logic.judge)
        self.numbers: dict[Reading, int] = {}
        self.terms, self._declared = [], 0
        self.make_game = partial(stand_ins.game, players, group=group)
        self.tracer = tracer = _TableTracer(Algebra(self.logic), self._possible)
        tracer.stand_ins, tracer.make_game = stand_ins, self.make_game
        own = {id(method): for_definite(partial(_method, method)) for method in stand_ins.methods}
        self.game = self.make_game(self._unknown)
        if group is None:
            vars(self.game).pop("allows", None)  # the tracer puts the constraints around it anew
        own[id(Game.coalition_values)] = for_definite(_payoffs)
        self.traced("the model", lambda: tracer.adopt(self.game, players, replacements() | own))
        tracer.one_group = group is not None
        if group is not None:
            caches_of(self.game).constrained = False

    def _unknown(self, reading: Reading) -> Term:
        if (number := self.numbers.setdefault(reading, len(self.terms))) == len(self.terms):
            self.terms.append(Term(self.tracer, self.tracer.algebra.unknown(number)))
        return self.terms[number]

    def _possible(self, formulas: Iterable[Formula]) -> bool:
        self.declare()
        return self.solver.possible(formulas)

    def declare(self) -> None:
        while self._declared < len(self.terms):
            self._declared = self.solver.declare() + 1

    def game_with(self, point: Collection[object]) -> Game:
        """A payoff that the formula does not know of must make no difference."""
        known = dict(zip(self.numbers, point, strict=False))
        return self.make_game(lambda reading: known.get(reading, int(reading.quantity is PAYOFF)))


class TableRuns(PlainRuns):
    def __init__(self, space: TableSpace) -> None:
        space.declare()
        self._tables, self.finder, self.cases = space, PointFinder(space.solver, []), []
        self._assumed, self._judge, self._expressions = [], space.judge, Expressions(len(space.terms))

    def described(self, point: Point) -> str:
        return "a game of any payoffs"

    def real(self, point: Point) -> tuple[Point, Game]:
        return point, self._tables.game_with(point)

    def recorded(
        self, point: Point, outcomes: Guarded, plainly: Callable[[Game], Collection[object]]
    ) -> tuple[Recording, bool]:
        recording = Recording(self._expressions, point)
        try:
            with definitions_only():
                found = plainly(self._tables.game_with(recording.unknowns))
            return recording, set(found) == self._tables.outcomes_at(outcomes, point)
        except OutOfTime:
            raise
        except Exception:  # whether it is the code's own fault shows on plain numbers
            recording.lossy = True
            return recording, False

"""The games whose tables hold any numbers, as a space that the tracer and the second translation can take.

All work here is counted on the clock at about its true cost, so that a `clock.Turn` can be its budget.
"""

from collections.abc import Callable, Collection, Iterable
from functools import cached_property, lru_cache, partial
from itertools import islice
from types import MethodType, SimpleNamespace
from typing import Any

from sbcgame import clock
from sbcgame.caching import Cache, use_cache
from sbcgame.engine.formulas import Reading, TooManyMoves
from sbcgame.engine.stand_ins import StandIns, is_coalition
from sbcgame.engine.tables import PAYOFF, SMALL_WHOLE
from sbcgame.errors import OutOfTime
from sbcgame.extension.registry import definitions_only
from sbcgame.games.allowed import Allowed
from sbcgame.games.caches import allowed_in, caches_of
from sbcgame.games.game import Game
from sbcgame.moves.deviation import Deviation
from sbcgame.partition import Coalition, Partition
from sbcgame.symbolic.formulas.logic import FALSE, Formula, Logic
from sbcgame.symbolic.formulas.point_finder import PointFinder
from sbcgame.symbolic.formulas.polynomials import Point
from sbcgame.symbolic.formulas.ratios import Algebra
from sbcgame.symbolic.formulas.solver import Solver
from sbcgame.symbolic.recording.expressions import Expressions
from sbcgame.symbolic.recording.numbers import Recording
from sbcgame.symbolic.tracing.values import Guarded, Operator, Sentence, Term, Text, Traced
from sbcgame.translation.core_functions import for_definite, replacements
from sbcgame.translation.game_tracer import GameTracer
from sbcgame.translation.plain_runs import PlainRuns
from sbcgame.translation.space import Space

# What is the same about a group's breakaway from any partition.
_ABOUT_THE_GROUP = {"movers", "members", "formed", "hosts", "feasible"}
_ABOUT_ITS_PAYOFFS = {"benefits", "benefits_any", "harms", "gain", "change"}

# What the pieces of work cost, in the clock's steps. Counting too little lets tracing overrun its budget.
_STEPS_FOR_A_SPACE = 1_500
_STEPS_FOR_A_BRANCH = 4
_STEPS_FOR_A_FORMULA = 2
_STEPS_FOR_A_RUN = 60
_STEPS_FOR_A_COMPARISON = 14

_MOST_FORMULAS = 200_000  # each takes up to a kilobyte


class _CountedLogic(Logic):
    """It counts the work for each conjunction, and limits their memory."""

    def all(self, formulas: Iterable[Formula]) -> Formula:
        clock.tick(_STEPS_FOR_A_FORMULA)
        if len(self.conjunctions) > _MOST_FORMULAS:
            raise TooManyMoves(f"its formula has over {_MOST_FORMULAS:,} parts")
        return super().all(formulas)


class _TableTracer(GameTracer):
    """It refuses what the tables cannot hold, and stops after `moves_left` moves."""

    stand_ins: StandIns
    make_game: Callable[[Callable[[Reading], Any]], Game]
    moves_left: int
    one_group = False
    """Whether the formula is about one group's breakaway, whatever the partition."""
    whole_bound = SMALL_WHOLE
    undefined = FALSE
    """When the code may divide by zero. There the formula says nothing, and the definition is asked."""

    def exclude_zero_divisor(self, is_zero: Formula) -> None:
        """A table may hold any number, though in a real game a size or a total is seldom zero."""
        self.undefined = self.logic.any([self.undefined, self.logic.all([*self.facts, is_zero])])

    def branch(self, options: Guarded, run: Callable[[Traced], Traced]) -> Traced:
        clock.tick(_STEPS_FOR_A_BRANCH * len(options))
        return super().branch(options, run)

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

    @cached_property
    def _lenient(self) -> Game:
        """A stand-in in which the model allows every coalition."""
        lenient = self.make_game(lambda reading: 1)
        allowed = allowed_in(lenient)
        if allowed.free:  # those who are left in a forbidden coalition do not count
            allowed.most_coalitions = lenient.player_count
        return lenient

    def moves(self, helper: Traced, partition: Partition, options: dict[str, Traced]) -> Guarded:
        unfiltered = {name: given for name, given in options.items() if name not in ("gaining", "willing")}
        listed = islice(helper(self._lenient, partition, **unfiltered), self.moves_left + 1)
        self.moves_left -= len(list(listed))
        if self.moves_left < 0:
            raise TooManyMoves("it looks at too many moves in one partition")
        return super().moves(helper, partition, options)


def _payoffs(tracer: _TableTracer, game: Game, coalition: Coalition, partition: object = None) -> Traced:
    """What the tracer does for `game.coalition_values`."""
    if game is not tracer.game or not is_coalition((coalition,)):
        tracer.refuse("it asks for the payoffs of what is no coalition of this game")
    paid = caches_of(game).paid
    if coalition not in paid:
        paid[coalition] = dict(zip(coalition, type(game).pay(game, coalition, None), strict=True))
    return paid[coalition]


def _method(method: Operator, tracer: _TableTracer, game: Game, *given: Traced, **named: Traced) -> Traced:
    """What the tracer does for a method that a stand-in replaces."""
    if is_coalition(given) and not named:
        return method(game, *given)
    return tracer.call(MethodType(tracer.stand_ins.methods[method], game), *given, **named)


def _with_names(kind: type[Text], tracer: _TableTracer, game: Game, players: Traced) -> Traced:
    """What `label` and `describe` give if the players have names: a text to quote, and not to look into."""
    return kind(tracer.tracer, "a text with the players' names")


class TableSpace(Space):
    """It has an unknown for each reading that the tracer meets. Spaces with one `checks` share those."""

    tracer: _TableTracer

    def __init__(self, stand_ins: StandIns, players: int, group: Coalition | None, checks: Cache) -> None:
        """A `Space` is made from a family of games. This has none, and sets up just what the checks use."""
        clock.tick(_STEPS_FOR_A_SPACE)
        self.logic = _CountedLogic()
        self.games = SimpleNamespace()  # type: ignore[assignment]
        use_cache(self.games, checks)
        self.solver = Solver(self.logic, counts_its_work=True)
        self._at = lru_cache(maxsize=4)(self.logic.judge)
        self.numbers: dict[Reading, int] = {}
        """The unknown for each reading."""
        self.terms = []
        self._declared = 0
        self.make_game = partial(stand_ins.game, players, group=group)

        self.tracer = tracer = _TableTracer(Algebra(self.logic), self._possible)
        tracer.stand_ins = stand_ins
        tracer.make_game = self.make_game
        own = {id(method): for_definite(partial(_method, method)) for method in stand_ins.methods}
        own[id(Game.coalition_values)] = for_definite(_payoffs)
        if stand_ins.has_names:
            own[id(Game.label)] = partial(_with_names, Text)
            own[id(Game.describe)] = partial(_with_names, Sentence)
        self.game = self.make_game(self._unknown)
        if group is None:
            vars(self.game).pop("allows", None)  # the tracer puts the constraints around it anew
        self.traced("the model", lambda: tracer.adopt(self.game, players, replacements() | own))
        if group is not None:
            tracer.one_group = True
            caches_of(self.game).constrained = False

    def _unknown(self, reading: Reading) -> Term:
        if reading not in self.numbers:
            self.numbers[reading] = len(self.terms)
            self.terms.append(Term(self.tracer, self.tracer.algebra.unknown(len(self.terms))))
        return self.terms[self.numbers[reading]]

    def _possible(self, formulas: Iterable[Formula]) -> bool:
        self.declare()
        return self.solver.possible(formulas)

    def declare(self) -> None:
        """Tell the solver of the unknowns that the tracer has met since the last call."""
        while self._declared < len(self.terms):
            self._declared = self.solver.declare() + 1

    def game_with(self, point: Collection[object]) -> Game:
        """A stand-in with these numbers. A payoff that the formula does not know must make no difference."""
        known = dict(zip(self.numbers, point, strict=False))
        return self.make_game(lambda reading: known.get(reading, int(reading.quantity is PAYOFF)))

    def guards(self) -> list[Reading]:
        """The cells that confirm what the tracer has assumed of the numbers.

        They cover all that it has read: a number that cancels out of the formula still decides a type.
        """
        tracer = self.tracer
        if not tracer.assumed_whole and not tracer.assumed_finite:
            return []
        guards = []
        for quantity, coalition, _ in self.numbers:
            if quantity.kind == "truth":
                continue
            if tracer.assumed_whole and quantity.kind != "fraction":
                whole = quantity._replace(guard="whole")
                guards.append(Reading(whole, () if quantity.is_parameter else coalition))
            elif not quantity.is_parameter:  # a parameter that has a table is rational
                guards.append(Reading(quantity._replace(guard="rational"), coalition))
        return list(dict.fromkeys(guards))


class TableRuns(PlainRuns):
    """Runs the concept as Python does, on stand-ins with the numbers of a point."""

    def __init__(self, space: TableSpace) -> None:
        space.declare()
        self._tables = space
        self._assumed = [-space.tracer.undefined]
        self.finder = PointFinder(space.solver, self._assumed)
        self.cases = []
        self._judge = space.judge
        self._expressions = Expressions(len(space.terms))

    def described(self, point: Point) -> str:
        return "a game of any payoffs"

    def covered(self, point: Point) -> Point | None:
        """The point, or a multiple of it, if the formula is meant for that; and else None."""
        if self._tables.tracer.assumed_whole:
            point = self.in_whole_numbers(point)
            if any(number.denominator > 1 for number in point):
                return None
        return point if self._is_in_range(point) else None

    def real(self, point: Point) -> tuple[Point, Game] | None:
        covered = self.covered(point)
        return None if covered is None else (covered, self._tables.game_with(covered))

    def recorded(
        self, point: Point, outcomes: Guarded, plainly: Callable[[Game], Collection[object]]
    ) -> tuple[Recording, bool]:
        """The run, and whether it has the outcomes that the formulas give at the point."""
        recording = Recording(self._expressions, point)
        try:
            with definitions_only():
                found = plainly(self._tables.game_with(recording.unknowns))
            agrees = set(found) == self._tables.outcomes_at(outcomes, point)
        except OutOfTime:
            raise
        except Exception:  # whether it is the code's own fault shows on plain numbers
            recording.lossy = True
            agrees = False
        clock.tick(_STEPS_FOR_A_RUN + _STEPS_FOR_A_COMPARISON * len(recording.path))
        return recording, agrees

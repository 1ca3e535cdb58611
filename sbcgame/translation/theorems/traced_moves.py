"""The tracer's formula for when a concept yields one move of a given size, whose payoffs are unknowns.

The reader has no part in these formulas. Each is checked against Python by the second translation.
"""

import random
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from types import SimpleNamespace
from typing import TypeAlias

from sbcgame.extension.bundled_parts import bundled_original
from sbcgame.games.game import Game
from sbcgame.moves.deviation import Deviation
from sbcgame.partition import Partition
from sbcgame.parts import Concept
from sbcgame.symbolic.formulas.logic import TRUE, Formula, Logic
from sbcgame.symbolic.formulas.point_finder import PointFinder
from sbcgame.symbolic.formulas.polynomials import Point
from sbcgame.symbolic.formulas.ratios import Algebra
from sbcgame.symbolic.formulas.solver import Z3, Solver
from sbcgame.symbolic.recording.expressions import Expressions
from sbcgame.symbolic.recording.numbers import Recording
from sbcgame.symbolic.tracing.calls import Replacement
from sbcgame.symbolic.tracing.values import Guarded, Operator, Traced
from sbcgame.translation.core_functions import for_definite, replacements
from sbcgame.translation.cross_check import FULLY_CHECKED_PLAYERS, Translation, cross_check, disagreement
from sbcgame.translation.game_tracer import GameTracer
from sbcgame.translation.plain_runs import PlainRuns
from sbcgame.translation.space import Space
from sbcgame.translation.theorems.any_move import ROLES
from sbcgame.translation.theorems.expressions import bound
from sbcgame.translation.theorems.helpers import Helper
from sbcgame.translation.theorems.staged_moves import (
    ModelMethod,
    Question,
    require_same_call,
    stage_answers,
    staged,
)
from sbcgame.translation.theorems.values import expect

Sizes: TypeAlias = tuple[int, ...]
"""The number of players in each of the `ROLES`."""

MOST_PLAYERS = 10  # in a traced move; each needs two unknowns, and adds many sizes of move to compare
_MOST_QUESTIONS = 6  # to the model, about one move; each needs an unknown


class _OneMoveTracer(GameTracer):
    """A tracer whose helper offers one staged move, and whose game is that move's."""

    move: Deviation
    helper: Helper

    def stage(self, move: Deviation) -> None:
        """Turn to this move and its game, and forget what was traced for the last one."""
        self.move = move
        self.game = self.subject = move.game
        self.replacements = replacements()
        self.forget_moves()
        self._remembered.clear()  # such as the players of the last game

    def moves(self, helper: Operator, partition: Partition, options: dict[str, Traced]) -> Guarded:
        require_same_call(self.helper, helper, bound(helper, self.game, partition, **options), self.move)
        return [(TRUE, self.move)]

    def _outcome_for(self, move: Deviation, player: int, better: Operator) -> Formula:
        before, after = move.change(player)  # two unknowns, so there are no cases to explore
        return self.relation(better, after, before)

    def attribute(self, owner: Traced, name: str) -> Traced:
        if owner is self.game and not hasattr(Game, name):
            return getattr(owner, name)
        return super().attribute(owner, name)

    def replacement_for(self, function: object) -> Replacement | None:
        if isinstance(function, ModelMethod):
            return for_definite(lambda tracer, *arguments: function(*arguments))
        return super().replacement_for(function)


class _RunsOnNumbers(PlainRuns):
    """In place of a game, the code gets the list of the point's numbers, and stages a move with them."""

    def __init__(self, space: Space) -> None:
        self._space = space
        self._judge = space.judge
        self._assumed = []
        self._places = {}
        self._expressions = Expressions(len(space.terms))
        self.finder = PointFinder(space.solver, [])
        self.cases = []

    def real(self, point: Point) -> tuple[Point, Traced]:
        return point, point

    def _game(self, recording: Recording, lifted: Callable[[Traced], Traced]) -> Traced:
        return recording.unknowns


class MoveSpace(Space):
    """The moves of one concept as points.

    The unknowns are each player's payoff before and after, and then the model's answers, with yes for a
    number above zero.
    """

    tracer: _OneMoveTracer

    def __init__(self, concept: Concept) -> None:
        """A `Space` is made from a family of games. This has none, and sets up just what the checks use."""
        self.concept = concept
        self.games = SimpleNamespace()  # type: ignore[assignment]
        self.logic = Logic()
        self.solver = Solver(self.logic)
        self._at = lru_cache(maxsize=4)(self.logic.judge)
        self.tracer = _OneMoveTracer(Algebra(self.logic), self.solver.possible)
        numbers = [self.solver.declare() for _ in range(2 * MOST_PLAYERS + _MOST_QUESTIONS)]
        self.terms = [self.tracer.term(self.tracer.algebra.unknown(number)) for number in numbers]
        self.names = [f"x{number}" for number in numbers]
        self.plain_runs = _RunsOnNumbers(self)
        self.context: Z3 = self.solver.expression(TRUE).ctx
        self._questions: dict[Question, int] = {}
        self._checked: set[Formula] = set()
        self._rng = random.Random(0)

    def place_of(self, question: Question) -> int:
        """Which unknown answers a question about the move that was traced last."""
        place = self._questions.setdefault(question, 2 * MOST_PLAYERS + len(self._questions))
        expect(place < len(self.terms), f"it asks the model over {_MOST_QUESTIONS} questions about a move")
        return place

    def move_with(self, sizes: Sizes, numbers: Sequence[Traced]) -> Deviation:
        """The move of these sizes at a point, whose numbers may be plain, recorded or the tracer's."""
        changes = iter(zip(numbers[::2], numbers[1::2], strict=True))
        move = staged({role: [next(changes) for _ in range(n)] for role, n in zip(ROLES, sizes, strict=True)})
        stage_answers(move, lambda question: numbers[self.place_of(question)] > 0)
        return move

    def checked_formula(
        self, helper: Helper, sizes: Sizes, run_python: Callable[[Deviation], bool]
    ) -> tuple[Deviation, Formula]:
        """The move of these sizes, and when the concept yields it. Raises `NotProvable` as any proof does."""
        what = f"the concept {self.concept.name}"
        self._questions.clear()
        move = self.move_with(sizes, self.terms)
        self.tracer.helper = helper
        self.tracer.stage(move)
        faults = self.traced(what, partial(self.tracer.faults, self.concept, move.origin, TRUE, every=False))
        formula = self.logic.any([guard for guard, _ in faults])

        def plainly(numbers: Traced) -> list[bool]:
            return [True] if run_python(self.move_with(sizes, numbers)) else []

        if formula in self._checked:
            # Most sizes differ only in players whom the code ignores. One run of Python then has to do.
            point = [self._rng.randint(-1, 1) for _ in self.terms]
            if bool(plainly(point)) != self.judge(point)(formula):
                raise disagreement(what, f"a move with {described(sizes)}", None)
            return move, formula
        self._checked.add(formula)
        # All larger moves count as one size, so that only comparisons of a new kind get further runs.
        small = sum(sizes) <= FULLY_CHECKED_PLAYERS
        self.players = sum(sizes) if small else MOST_PLAYERS
        by_a_user = not bundled_original(self.concept)
        cross_check(self, Translation(what, None, [(formula, True)], plainly, by_a_user, in_depth=small))
        return move, formula


def described(sizes: Sizes) -> str:
    """The sizes in words, such as "movers: 1, hosts: 2"."""
    return ", ".join(f"{role}: {size}" for role, size in zip(ROLES, sizes, strict=True) if size)

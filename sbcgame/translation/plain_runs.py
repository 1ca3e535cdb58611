"""The second translation: Python itself runs the code, at one point of a space.

It runs either on a real game, or on a game of recorded numbers. Those compute like the point's numbers, and
note each comparison that the code makes. The comparisons describe all games in which the code takes the same
path.
"""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from functools import lru_cache
from math import lcm
from typing import Any

from sbcgame.errors import InputError, NotProvable, OutOfTime
from sbcgame.exact import Symbolic
from sbcgame.extension.bundled import bundled_name
from sbcgame.extension.registry import definitions_only
from sbcgame.families import template
from sbcgame.games.allowed import definer
from sbcgame.games.caches import allowed_in
from sbcgame.games.game import Game
from sbcgame.symbolic.formulas.point_finder import POINTS_KEPT, PointFinder
from sbcgame.symbolic.formulas.polynomials import Point
from sbcgame.symbolic.recording.expressions import Expressions
from sbcgame.symbolic.recording.numbers import Recording
from sbcgame.symbolic.tracing.values import Cases, Guarded, Term, Traced
from sbcgame.translation import symbolic_parameters, unknowns
from sbcgame.translation.space import Space

Plainly = Callable[[Game], Collection[object]]
"""Runs some code on a game in plain Python, and lists its outcomes."""


class PlainRuns:
    """Makes the games at the points of a space, and runs code on them. Its `finder` picks the points."""

    def __init__(self, space: Space, assumptions: int | None = None) -> None:
        """With a number of `assumptions`, the points meet only the first so many of `space.assumptions`.

        That serves to check the formula of the next one, which needs points on both of its sides.
        """
        self._assumed = space.solver.assumed[:assumptions]
        # A recorded game skips `__attrs_post_init__`, which calls `validate`, unless that is being checked or
        # a user's model overrides it.
        self._validating = assumptions == 1 or not bundled_name(
            definer(space.games.model, "__attrs_post_init__")
        )
        self._space = space
        self._judge = space.judge
        self.finder = PointFinder(space.solver, self._assumed)
        self._expressions = Expressions(len(space.terms))
        self._places = space.places
        # The finder offers the same points for many formulas, and a game is dearer to make than to run on.
        self._real = lru_cache(maxsize=2 * POINTS_KEPT)(self._nearest_game)
        self._fields = space.game.__getstate__()
        leaves = list(template.leaves(self._fields))
        self._unknown_fields = {str(path[0]) for path, leaf in leaves if isinstance(leaf, Symbolic)}
        self.cases = [guard for _, leaf in leaves if type(leaf) is Cases for guard, _ in leaf.options]
        """The formulas on which it depends how the parameters are made of the unknowns."""

    def described(self, point: Point) -> str:
        """The point in words, for a message."""
        values = ", ".join(f"{name} = {value}" for name, value in zip(self._space.names, point, strict=True))
        return f"the game with {values}"

    def real(self, point: Point) -> tuple[Point, Game] | None:
        """A real game with its point: at this one or, if the model wants ranks or whole numbers, at one like
        it.

        None if the model accepts neither.
        """
        return self._real(tuple(point))

    def _nearest_game(self, point: Point) -> tuple[Point, Game] | None:
        for near in (unknowns.ranked(self._space.unknowns, point), self.in_whole_numbers(point)):
            if self._is_in_range(near):
                with suppress(NotProvable):
                    return list(near), self._space.game_at(near)
        return None

    def in_whole_numbers(self, point: Point) -> Point:
        """The least whole multiple of the point, if that is in range; else the point itself."""
        scale = lcm(*[number.denominator for number in point])
        whole = [number.numerator * (scale // number.denominator) for number in point]
        if scale == 1 or self._is_in_range(whole):
            return whole
        return point

    def _is_in_range(self, point: Point) -> bool:
        return all(map(self._judge(point), self._assumed))

    def recorded(self, point: Point, outcomes: Guarded, plainly: Plainly) -> tuple[Recording, bool]:
        """Run `plainly` on the game of recorded numbers at the point.

        Returns the recording, and whether the run gave just those `outcomes` whose formulas are true there. A
        run that raises an error counts as a disagreement, and its recording is marked as `lossy`.
        """
        recording = Recording(self._expressions, point)
        holds = self._judge(point)

        def as_recorded(thing: Traced) -> Traced:
            """The recorded number that stands for one of the tracer's values at this point."""
            if type(thing) is Cases:
                thing = next(each for guard, each in thing.options if holds(guard))
            if id(thing) in self._places:
                return recording.unknowns[self._places[id(thing)]]
            if type(thing) is Term:
                recorded_point: Any = recording.unknowns
                return self._space.tracer.algebra.value_at(thing.ratio, recorded_point)
            return thing

        try:
            with definitions_only():
                game = self._game(recording, as_recorded)
                if game is None:
                    return recording, True  # what a formula says where there is no game does no harm
                found = plainly(game)
            expected = [as_recorded(each) for guard, each in outcomes if holds(guard)]
            return recording, _same_elements(expected, found)
        except OutOfTime:
            raise
        except Exception:  # whether it is the code's own fault shows on the real game
            recording.lossy = True
            return recording, False

    def _game(self, recording: Recording, lifted: Callable[[Traced], Traced]) -> Game | None:
        """The game with `lifted(term)` for each term in its parameters, or None if the model refuses it."""
        game = recording.owner = object.__new__(self._space.games.model)
        vars(game).update(self._fields)
        for name in self._unknown_fields:
            vars(game)[name] = symbolic_parameters.filled(self._fields[name], lifted)
        try:
            if self._validating:
                game.__attrs_post_init__()
        except InputError:
            return None
        allowed_in(game)
        return game


def _same_elements(some: Sequence[object], others: Collection[object]) -> bool:
    listed = list(others)  # a recorded number is compared, and never hashed
    return all(each in listed for each in some) and all(each in some for each in listed)

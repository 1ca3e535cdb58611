"""Running code as Python does, at one point of a space: on a real game, or on one of recorded numbers."""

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


class PlainRuns:
    """It runs on all points that meet so many of the space's `assumptions`, to check the next one."""

    def __init__(self, space: Space, assumptions: int | None = None) -> None:
        self._assumed = space.solver.assumed[:assumptions]
        self._validating = assumptions == 1 or not bundled_name(
            definer(space.games.model, "__attrs_post_init__")
        )
        self._space, self._judge = space, space.judge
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
        values = ", ".join(f"{name} = {value}" for name, value in zip(self._space.names, point, strict=True))
        return f"the game with {values}"

    def real(self, point: Point) -> tuple[Point, Game] | None:
        """The game at the point or, if the model wants ranks or whole numbers, at one like it."""
        return self._real(tuple(point))

    def _nearest_game(self, point: Point) -> tuple[Point, Game] | None:
        for near in (unknowns.ranked(self._space.unknowns, point), self.in_whole_numbers(point)):
            if self._is_in_range(near):
                with suppress(NotProvable):
                    return list(near), self._space.game_at(near)
        return None

    def in_whole_numbers(self, point: Point) -> Point:
        """A multiple of the point, if that is in the ranges too."""
        scale = lcm(*[number.denominator for number in point])
        whole = [number.numerator * (scale // number.denominator) for number in point]
        return whole if scale == 1 or self._is_in_range(whole) else point

    def _is_in_range(self, point: Point) -> bool:
        return all(map(self._judge(point), self._assumed))

    def recorded(self, point: Point, outcomes: Guarded, plainly: Plainly) -> tuple[Recording, bool]:
        """The run, and whether it has the outcomes that the formulas give at the point."""
        recording, holds = Recording(self._expressions, point), self._judge(point)

        def lifted(thing: Traced) -> Traced:
            if type(thing) is Cases:
                thing = next(each for guard, each in thing.options if holds(guard))
            if id(thing) in self._places:
                return recording.unknowns[self._places[id(thing)]]
            unknown: Any = recording.unknowns
            return self._space.tracer.algebra.value_at(thing.ratio, unknown) if type(thing) is Term else thing

        try:
            with definitions_only():
                if (game := self._game(recording, lifted)) is None:
                    return recording, True  # what a formula says where there is no game does no harm
                found = plainly(game)
            return recording, _same([lifted(each) for guard, each in outcomes if holds(guard)], found)
        except OutOfTime:
            raise
        except Exception:  # whether it is the code's own fault shows on the real game
            recording.lossy = True
            return recording, False

    def _game(self, recording: Recording, lifted: Callable[[Traced], Traced]) -> Game | None:
        game = recording.owner = object.__new__(self._space.games.model)
        vars(game).update(self._fields)
        vars(game).update(
            {name: symbolic_parameters.filled(self._fields[name], lifted) for name in self._unknown_fields}
        )
        try:
            if self._validating:
                game.__attrs_post_init__()
        except InputError:
            return None
        allowed_in(game)
        return game


def _same(some: Sequence[object], others: Collection[object]) -> bool:
    listed = list(others)  # a recorded number is compared, and never hashed
    return all(each in listed for each in some) and all(each in some for each in listed)

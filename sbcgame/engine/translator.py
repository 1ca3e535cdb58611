"""Tracing a concept on one shape of fragment, and checking the formula against Python itself.

A formula is used only after two checks. The second translation compares it with Python's run on the same
players. Then the definition runs on other players, since one formula is to serve every fragment of its shape.
"""

import inspect
import random
from collections.abc import Callable
from fractions import Fraction
from itertools import accumulate, pairwise
from pathlib import Path
from typing import NamedTuple

from sbcgame import clock
from sbcgame.analysis.question import Question
from sbcgame.caching import Cache
from sbcgame.engine import layout as at
from sbcgame.engine.breakaway_loops import is_breakaway_loop
from sbcgame.engine.formulas import Reading, Sizes, Test, TooManyMoves
from sbcgame.engine.stand_ins import StandIns
from sbcgame.engine.table_space import TableRuns, TableSpace
from sbcgame.errors import NotProvable, OutOfTime, excerpt
from sbcgame.exact import number
from sbcgame.extension.bundled import bundled_name
from sbcgame.extension.plugin import is_users_file
from sbcgame.extension.registry import definitions_only
from sbcgame.games.caches import allowed_in
from sbcgame.games.game import Game
from sbcgame.moves.deviation import Deviation
from sbcgame.partition import Coalition, Fragment, Partition
from sbcgame.parts import Concept
from sbcgame.symbolic.formulas.logic import TRUE, Formula
from sbcgame.symbolic.formulas.polynomials import Point
from sbcgame.symbolic.tracing.values import Guarded
from sbcgame.translation.cross_check import FULLY_CHECKED_PLAYERS, Translation, cross_check

# All larger shapes count as one size, so that the second translation aims only at comparisons that are new.
_LARGER = 2 * FULLY_CHECKED_PLAYERS
# More renumberings catch a rarer dependence on the players' numbers, and each costs a run of the definition.
_RENUMBERINGS = 4
_FEW_FAULTS = 60  # up to here a user's concept is tried with each player in each place
_POINTS_KEPT = 8
_STEPS_FOR_A_RENUMBERING = 25
_STEPS_FOR_A_FAULT = 4


class _Scene(NamedTuple):
    """What one formula is about.

    stage: whether the fragment is ADMISSIBLE, or STABLE, or has NO_BREAKAWAY of the `group`.
    players: how many the stand-in game has.
    """

    stage: int
    fragment: Partition
    players: int
    group: Coalition | None = None


class ConceptTranslator:
    """Makes the tests of one concept, for all games like `game`. A `local` concept can judge fragments."""

    def __init__(self, game: Game, concept: Concept, local: bool) -> None:
        self._concept = concept
        self._local = local
        self._stand_ins = StandIns(game)
        self._checks: Cache = {}
        self._by_a_user = not all(bundled_name(each) for each in (concept.function, concept.requires) if each)
        self.needs_whole_numbers = False
        """Whether some test holds only where the numbers are whole, as the concept divides with `/`."""
        self.by_groups = allowed_in(game).separable and is_breakaway_loop(concept.function)
        """Whether a test is about one group that breaks away, and the machine tries it on each group."""
        if self.by_groups:
            try:
                self.test(game, at.NO_BREAKAWAY, (2,), 1)
            except NotProvable:  # it looks beyond the group, so whole fragments are traced
                self.by_groups = False

    def test(self, game: Game, stage: int, sizes: Sizes, most_moves: int) -> Test:
        """The checked formula for fragments of this shape. Raises `NotProvable` or `TooManyMoves`."""
        try:
            with definitions_only():
                return self._test(self._scene(game.player_count, stage, sizes), sum(sizes), most_moves)
        except (OutOfTime, TooManyMoves, NotProvable):
            raise
        except Exception as error:  # if it is the code's own, the plain search will meet it
            raise self.refusal(f"it raises {excerpt(error, 120)}") from error

    def refusal(self, why: str) -> NotProvable:
        return refusal_of(self._concept, why)

    def _scene(self, count: int, stage: int, sizes: Sizes) -> _Scene:
        """The first players, in coalitions of these sizes, for a game of `count` players."""
        seated = sum(sizes)
        if stage == at.NO_BREAKAWAY:  # each mover leaves a partner of its own behind
            homes = [(mover, seated + mover) for mover in range(seated)]
            return _Scene(stage, Fragment(homes), max(count, 2 * seated), tuple(range(seated)))
        coalitions = [tuple(range(start, end)) for start, end in pairwise([0, *accumulate(sizes)])]
        if self._local:
            return _Scene(stage, Fragment(coalitions), count)
        return _Scene(stage, Partition(coalitions), seated)

    def _test(self, scene: _Scene, seated: int, most_moves: int) -> Test:
        """Trace the concept, and make both checks."""
        space = TableSpace(self._stand_ins, scene.players, scene.group, self._checks)
        space.tracer.moves_left = most_moves
        what = f"the concept {self._concept.name}"
        formula, faults = space.traced(what, lambda: self._traced(space, scene))

        def plainly(game: Game) -> list[bool]:
            return [] if self._faults(game, scene.stage, scene.fragment, every=False) else [True]

        is_small = seated <= FULLY_CHECKED_PLAYERS
        space.players = seated if is_small else _LARGER
        runs = space.plain_runs = TableRuns(space)
        translation = Translation(
            f"{what}, stage {scene.stage}",
            scene.fragment,
            [(formula, True)],
            plainly,
            self._by_a_user and is_small,
        )
        points: list[Point] = []
        cross_check(space, translation, points.append)
        self._check_renumberings(space, runs, scene, formula, faults, points[-_POINTS_KEPT:])
        if self._stand_ins.trespassed:
            raise self.refusal("it reads a parameter that is no number, list of numbers or square matrix")

        self.needs_whole_numbers |= space.tracer.assumed_whole
        parts = list(scene.fragment)
        if scene.group:
            parts.append(scene.group)
        readings = list(space.numbers)
        return Test(space.logic, formula, readings, parts, seated, space.guards(), space.tracer.undefined)

    def _traced(self, space: TableSpace, scene: _Scene) -> tuple[Formula, Guarded]:
        """When the test is passed, and when each fault is found. None is the fault of being ruled out.

        A path goes on after a fault, so that the faults' formulas share nothing and stay small.
        """
        tracer = space.tracer
        fit = TRUE
        if scene.stage != at.NO_BREAKAWAY:
            fit = tracer.admissible(self._concept, scene.fragment)
        faults: Guarded = []
        if scene.stage != at.ADMISSIBLE:
            faults = tracer.faults(self._concept, scene.fragment, fit, every=True)
        return space.logic.all([fit, *(-guard for guard, _ in faults)]), [(-fit, None), *faults]

    def _faults(self, game: Game, stage: int, fragment: Partition, every: bool) -> set[object]:
        """The first fault by the definition, or `every` one. None stands for a fragment that is ruled out."""
        if stage == at.NO_BREAKAWAY:
            faults = iter(self._concept(game, fragment))
        else:
            question = Question(game, self._concept, shortcuts=False)
            if game.forbidden(fragment) or question.inadmissible(fragment):
                return {None}
            if stage == at.ADMISSIBLE:
                return set()
            faults = question.faults(fragment)
        found = set()
        for fault in faults:
            found.add(_described(fault, int))
            if not every:
                break
        return found

    def _check_renumberings(
        self,
        space: TableSpace,
        runs: TableRuns,
        scene: _Scene,
        formula: Formula,
        faults: Guarded,
        points: list[Point],
    ) -> None:
        """Refuse unless the definition finds the same faults on other players, as `anonymous` promises.

        In a small shape the order is rotated, so that each player stands in each place. The numbers are drawn
        at random, or are among the `points` that the second translation has picked.
        """
        rng = random.Random(len(space.terms))
        players = scene.players
        most_players = 2 * FULLY_CHECKED_PLAYERS if scene.group else FULLY_CHECKED_PLAYERS
        is_small = len(scene.fragment.players) <= most_players
        rotating = is_small or (self._by_a_user and len(faults) <= _FEW_FAULTS)
        order = rng.sample(range(players), players)
        for turn in range(_RENUMBERINGS * players if rotating else _RENUMBERINGS):
            clock.tick(_STEPS_FOR_A_RENUMBERING + _STEPS_FOR_A_FAULT * len(faults) + 2 * len(space.terms))
            order = order[1:] + order[:1]
            if not rotating or turn % players == 0:
                order = rng.sample(order, players)
            point = rng.choice(points) if points and turn % 2 else _covered_draw(space, runs, formula, rng)
            if not self._agrees_in_order(space, scene, faults, point, order):
                raise self.refusal(
                    "which faults it yields depends on the players' numbers; yield them all, or if its "
                    "verdicts depend on those too, remove anonymous=True"
                )

    def _agrees_in_order(
        self, space: TableSpace, scene: _Scene, faults: Guarded, point: Point, order: list[int]
    ) -> bool:
        """Whether the definition finds the traced faults at the point, if player i is called `order[i]`."""
        new: Callable[[int], int] = order.__getitem__
        values = {_renumbered(each, new): value for each, value in zip(space.numbers, point, strict=False)}
        group = None if scene.group is None else tuple(sorted(map(new, scene.group)))
        game = self._stand_ins.game(scene.players, lambda reading: values.get(reading, 0), group)
        holds = space.judge(point)
        expected = {_described(fault, new) for guard, fault in faults if holds(guard)}
        if None in expected:
            expected = {None}
        return self._faults(game, scene.stage, scene.fragment.renamed(new), every=True) == expected


def refusal_of(concept: Concept, why: str) -> NotProvable:
    """The error for a cause that has no line of its own. It names the concept's first line."""
    code = getattr(inspect.unwrap(concept.function), "__code__", None)
    place = ""
    if code is not None and is_users_file(code.co_filename):
        place = f" ({Path(code.co_filename).name}, line {code.co_firstlineno})"
    return NotProvable(f"the concept {concept.name} cannot be compiled{place}: {why}")


def _described(fault: object, new: Callable[[int], int]) -> object:
    """What the tracer and Python must agree on about a fault, with the players' `new` numbers."""
    if isinstance(fault, Deviation):
        return frozenset(frozenset(map(new, coalition)) for coalition in fault.formed)
    return None if fault is None else "a sentence"


def _renumbered(reading: Reading, new: Callable[[int], int]) -> Reading:
    quantity, coalition, player = reading
    return Reading(quantity, tuple(sorted(map(new, coalition))), None if player is None else new(player))


def _covered_draw(space: TableSpace, runs: TableRuns, formula: Formula, rng: random.Random) -> Point:
    """A random point for which the formula is meant. Numbers above zero, and many, avoid a zero divisor."""
    for low, high in (rng.choice([-2, 0]), 2), (1, 3), (1, 1_000), (-1_000, 1_000):
        point = runs.covered(_drawn(space, formula, rng, low, high))
        if point is not None:
            return point
    raise ZeroDivisionError("in nearly every game")


def _drawn(space: TableSpace, formula: Formula, rng: random.Random, low: int, high: int) -> Point:
    """Multiples from `low` to `high` of one unit, which may be on the scale of the formula's constants."""
    atoms = filter(None, map(space.logic.atoms.get, space.logic.beneath([formula])))
    constants = sorted({abs(factor) for atom in atoms for monomial, factor in atom if not monomial})
    scale = rng.choice([Fraction(1, 3), *map(Fraction, [1, *constants])])
    point = []
    for reading in space.numbers:
        if reading.quantity.kind == "truth":
            point.append(number(int(rng.random() < 0.8)))
        else:
            point.append(number(scale * rng.randint(low, high)))
    return point

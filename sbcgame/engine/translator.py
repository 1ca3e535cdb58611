"""Tracing a concept on one shape of fragment, and holding the formula against Python itself."""

import inspect
import random
from collections.abc import Callable
from fractions import Fraction
from itertools import accumulate, pairwise
from pathlib import Path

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
from sbcgame.symbolic.formulas.logic import Formula
from sbcgame.symbolic.formulas.polynomials import Point
from sbcgame.symbolic.tracing.values import Guarded
from sbcgame.translation.cross_check import FULLY_CHECKED_PLAYERS, Translation, cross_check

# All larger shapes count as one size, so that the second translation aims only at comparisons that are new.
_LARGER = 2 * FULLY_CHECKED_PLAYERS
_RENUMBERINGS, _POINTS_KEPT, _FEW_FAULTS = 4, 8, 60


class ConceptTranslator:
    def __init__(self, game: Game, concept: Concept, local: bool) -> None:
        self._concept, self._local, self._stand_ins = concept, local, StandIns(game)
        self._checks: Cache = {}
        self._by_a_user = not all(bundled_name(each) for each in (concept.function, concept.requires) if each)
        self.by_groups = allowed_in(game).separable and is_breakaway_loop(concept.function)
        if self.by_groups:
            try:
                self.test(game, at.NO_BREAKAWAY, (2,), 1)
            except NotProvable:  # it looks beyond the group, so whole fragments are traced
                self.by_groups = False

    def test(self, game: Game, stage: int, sizes: Sizes, most_moves: int) -> Test:
        try:
            with definitions_only():
                return self._test(game.player_count, stage, sizes, most_moves)
        except (OutOfTime, TooManyMoves, NotProvable):
            raise
        except Exception as error:  # if it is the code's own, the plain search will meet it
            raise self.refusal(f"it raises {excerpt(error, 120)}") from error

    def refusal(self, why: str) -> NotProvable:
        """The error for a cause that has no line of its own. It names the concept's first line."""
        code = getattr(inspect.unwrap(self._concept.function), "__code__", None)
        place = ""
        if code is not None and is_users_file(code.co_filename):
            place = f" ({Path(code.co_filename).name}, line {code.co_firstlineno})"
        return NotProvable(f"the concept {self._concept.name} cannot be compiled{place}: {why}")

    def _test(self, count: int, stage: int, sizes: Sizes, most_moves: int) -> Test:
        seated, group = sum(sizes), None
        parts: list[Coalition] = [tuple(range(*ends)) for ends in pairwise([0, *accumulate(sizes)])]
        if stage == at.NO_BREAKAWAY:  # each mover leaves a partner of its own behind
            (group,), parts = parts, [(mover, seated + mover) for mover in range(seated)]
        players = max(count, 2 * seated) if group else count if self._local else seated
        fragment = (Fragment if self._local or group else Partition)(parts)
        space = TableSpace(self._stand_ins, players, group, self._checks)
        space.tracer.moves_left = most_moves
        what = f"the concept {self._concept.name}"
        formula, faults = space.traced(what, lambda: self._traced(space, stage, fragment))
        space.players = seated if seated <= FULLY_CHECKED_PLAYERS else _LARGER
        space.plain_runs = TableRuns(space)
        points: list[Point] = []

        def plainly(game: Game) -> list[bool]:
            return [True] if self._faults(game, stage, fragment, every=False) == set() else []

        by_a_user = self._by_a_user and seated <= FULLY_CHECKED_PLAYERS
        translation = Translation(f"{what}, stage {stage}", fragment, [(formula, True)], plainly, by_a_user)
        cross_check(space, translation, points.append)
        self._check_renumberings(space, stage, fragment, group, formula, faults, points[-_POINTS_KEPT:])
        if self._stand_ins.trespassed:
            raise self.refusal("it reads a parameter that is no number, list of numbers or square matrix")
        return Test(space.logic, formula, list(space.numbers), [*parts, group] if group else parts, seated)

    def _traced(self, space: TableSpace, stage: int, fragment: Partition) -> tuple[Formula, Guarded]:
        """When the test is passed, and when each fault is found. With no early end they share nothing."""
        tracer, logic = space.tracer, space.logic
        fit = logic.all([]) if stage == at.NO_BREAKAWAY else tracer.admissible(self._concept, fragment)
        faults = [] if stage == at.ADMISSIBLE else tracer.faults(self._concept, fragment, fit, every=True)
        return logic.all([fit, *(-guard for guard, _ in faults)]), [(-fit, None), *faults]

    def _faults(self, game: Game, stage: int, fragment: Partition, every: bool) -> set[object]:
        """By the definition. None stands for a fragment that is ruled out."""
        concept = self._concept
        if stage == at.NO_BREAKAWAY:
            faults = iter(concept(game, fragment))
        else:
            question = Question(game, concept, shortcuts=False)
            if game.forbidden(fragment) or question.inadmissible(fragment):
                return {None}
            faults = iter(()) if stage == at.ADMISSIBLE else question.faults(fragment)
        found = set()
        for fault in faults:
            found.add(_described(fault, int))
            if not every:
                break
        return found

    def _check_renumberings(
        self,
        space: TableSpace,
        stage: int,
        fragment: Partition,
        group: Coalition | None,
        formula: Formula,
        faults: Guarded,
        points: list[Point],
    ) -> None:
        """One formula is to serve all fragments of its shape, which `anonymous` only promises. So the code
        runs on other players too, in a small shape on each in each place, and must find the same faults."""
        rng, players = random.Random(len(space.terms)), space.game.player_count
        small = len(fragment.players) <= FULLY_CHECKED_PLAYERS * (2 if group else 1)
        small |= self._by_a_user and len(faults) <= _FEW_FAULTS
        order = rng.sample(range(players), players)
        for turn in range(_RENUMBERINGS * players if small else _RENUMBERINGS):
            order = order[1:] + order[:1] if small and turn % players else rng.sample(order, players)
            point = rng.choice(points) if points and turn % 2 else _drawn(space, formula, rng)
            holds = space.judge(point)
            new: Callable[[int], int] = order.__getitem__
            values = {
                _renumbered(each, new): value for each, value in zip(space.numbers, point, strict=False)
            }
            moved = None if group is None else tuple(sorted(map(new, group)))
            game = self._stand_ins.game(players, lambda each, known=values: known.get(each, 0), moved)  # type: ignore[misc]
            expected = {_described(fault, new) for guard, fault in faults if holds(guard)}
            found = self._faults(game, stage, fragment.renamed(new), every=True)
            if found != ({None} if None in expected else expected):
                raise self.refusal("it depends on the players' numbers, so remove anonymous=True")


def _described(fault: object, new: Callable[[int], int]) -> object:
    if isinstance(fault, Deviation):
        return frozenset(frozenset(map(new, coalition)) for coalition in fault.formed)
    return fault if fault is None else "a sentence"


def _renumbered(reading: Reading, new: Callable[[int], int]) -> Reading:
    quantity, coalition, player = reading
    return Reading(quantity, tuple(sorted(map(new, coalition))), None if player is None else new(player))


def _drawn(space: TableSpace, formula: Formula, rng: random.Random) -> Point:
    """Few different numbers, for ties, some of them on the scale of the formula's own constants."""
    atoms = filter(None, map(space.logic.atoms.get, space.logic.beneath([formula])))
    constants = sorted({abs(factor) for atom in atoms for monomial, factor in atom if not monomial})
    scale = rng.choice([Fraction(1, 3), *map(Fraction, [1, *constants])])
    low = rng.choice([-2, 0])
    truths = [reading.quantity.kind == "truth" for reading in space.numbers]
    return [int(rng.random() < 0.8) if truth else number(scale * rng.randint(low, 2)) for truth in truths]

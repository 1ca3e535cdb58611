"""Check each formula of the tracer against the second translation, and against real games.

The second translation runs the code in Python on numbers that record their comparisons (`plain_runs`). One
run shows what the code does in the whole region of games where those comparisons come out alike. The check
takes one of two ways:

1. Every path. The solver picks a game outside all regions so far, the formula and the code are compared on
   it, and its region is excluded. When no game is left, the two agree in all games.
2. Picked games, where there are too many paths. The solver picks games on both sides of each kind of
   comparison in the code and in the formula. This is only a test, so `space.fully_checked` becomes false.

Any difference raises `NotProvable`, so a formula that is known to be wrong is never used.
"""

import math
import random
from collections import Counter, deque
from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from operator import itemgetter
from threading import get_ident
from typing import NamedTuple

import attrs

from sbcgame import clock
from sbcgame.caching import cached_per_family
from sbcgame.errors import NotProvable, OutOfTime, excerpt
from sbcgame.extension.bundled_parts import bundled_original
from sbcgame.families.symbolic import SWEEP_INSTEAD
from sbcgame.games.game import Game
from sbcgame.partition import Partition
from sbcgame.parts import GameFilter
from sbcgame.symbolic.formulas.logic import TRUE, Formula, Logic
from sbcgame.symbolic.formulas.point_finder import Demand
from sbcgame.symbolic.formulas.polynomials import Point
from sbcgame.symbolic.formulas.solver import Undecided
from sbcgame.symbolic.recording.constructors import taking_recorded_numbers
from sbcgame.symbolic.recording.numbers import Comparison, Recording
from sbcgame.symbolic.tracing.values import Guarded
from sbcgame.translation.plain_runs import PlainRuns
from sbcgame.translation.space import Space

FULLY_CHECKED_PLAYERS = 3
"""With up to so many players, the check always tries to go through every path of a user's code."""
# Nonlinear regions are slow to exclude, so code that has them gets fewer paths before games are picked.
_MOST_NONLINEAR_PATHS = 200
# However many players there are, a user's code gets so many further games. More cost time in large proofs.
_FEWEST_FURTHER_GAMES = 6
# A picked game should repeat so many comparisons before the one that it turns. More make it likelier that the
# code gets there, and the solver slower.
_COMPARISONS_KEPT = 24


class _Effort(NamedTuple):
    """How much checking each formula gets. It is counted, not timed, so that all machines decide alike."""

    paths: int  # the most paths that are gone through with up to `FULLY_CHECKED_PLAYERS`
    cheap_paths: int  # the most paths with more players
    cheap_players: float  # with more players than this, games are picked at once
    tries_for_a_kind: int  # how often the solver is asked for a game with one kind of comparison
    concessions: int  # so many wishes for a game may be dropped, one by one
    further_games: int  # for finer kinds of comparison, at three players; each player more halves them


# The tests check the bundled code against real games at length, and a user's code is new.
_FOR_BUNDLED_CODE = _Effort(
    paths=1_000, cheap_paths=12, cheap_players=5, tries_for_a_kind=1, concessions=4, further_games=0
)
_FOR_A_USERS_CODE = _Effort(
    paths=3_000, cheap_paths=120, cheap_players=math.inf, tries_for_a_kind=3, concessions=16, further_games=64
)

_Request = tuple[Sequence[Demand], Sequence[Demand]]
"""What a picked game must satisfy, and the wishes that it should satisfy as far as it can."""


class Translation(NamedTuple):
    """What the tracer makes of some code at a partition: each of its `outcomes`, with when it comes about.

    `plainly` runs the code itself, and lists its outcomes in one game. `what` names the code.
    Code that is `by_a_user` is checked with more effort than bundled code.
    Unless `in_depth`, games are picked only for kinds of comparison that no earlier formula had.
    """

    what: str
    partition: Partition | None
    outcomes: Guarded
    plainly: Callable[[Game], Collection[object]]
    by_a_user: bool
    in_depth: bool = True


@attrs.define
class _Coverage:
    """The kinds of comparison that the checks of one piece of code have met or asked for, at one size of
    game.
    """

    met: set[Hashable] = attrs.Factory(set)
    tries: Counter[Hashable] = attrs.Factory(Counter)
    has_many_paths: bool = False


class _Target(NamedTuple):
    """A game to ask the solver for, to meet a `kind` of comparison. The `request` is built only if needed."""

    kind: Hashable
    request: Callable[[], _Request]


def disagreement(what: str, game: object, partition: Partition | None, why: str = "") -> NotProvable:
    """The error for code named `what` that fails its check in this game. By default the formula is blamed."""
    place = f"in {game}"
    if partition:
        place = f"on {partition} {place}"
    if not why:
        why = "its formula and its code differ"
    return NotProvable(f"{what} cannot be followed for a proof: {why} {place}; {SWEEP_INSTEAD}")


def cross_check(
    space: Space, translation: Translation, also: Callable[[Point], None] = lambda point: None
) -> None:
    """Check that the translation's formulas agree with its code, or raise `NotProvable` with a game.

    `also(point)` is a further test of each real game on which the two are compared.
    """
    if space.plain_runs is None:
        space.plain_runs = PlainRuns(space)
    _CrossCheck(space, space.plain_runs, translation, also).run()


@cached_per_family
def _coverages(games: object, thread: int, what: str) -> "dict[int, _Coverage]":
    """How much of the code of `what` the checks in one thread have reached, by the number of players."""
    return {}


def check_validation(space: Space, by_a_user: bool) -> None:
    """Cross-check the formulas for the model's `validate` and for each game filter given to `such_that`.

    A wrong one would leave games out of every proof. Each is checked on the games that meet the assumptions
    before it: first come the ranges, then `validate`, and then the filters.
    """
    if space.games.model.validate is not Game.validate:
        valid = [(space.solver.assumed[1], True)]
        translation = Translation(space.model_name, None, valid, lambda game: [True], by_a_user)
        _CrossCheck(space, PlainRuns(space, 1), translation, lambda point: None).run()
    for at, condition in enumerate(space.games.game_class.conditions, 2):
        what = f"the game filter {condition.name}"
        passing = [(space.solver.assumed[at], True)]
        users_code = by_a_user or not bundled_original(condition)
        translation = Translation(what, None, passing, partial(_verdict_of, condition), users_code)
        _CrossCheck(space, PlainRuns(space, at), translation, lambda point: None).run()


def _verdict_of(condition: GameFilter, game: Game) -> list[bool]:
    return [True] if condition(game) else []


class _CrossCheck:
    """The check of one translation, in the two ways that the module's docstring describes."""

    def __init__(
        self, space: Space, runs: PlainRuns, translation: Translation, also: Callable[[Point], None]
    ) -> None:
        self.space = space
        self.runs = runs
        self.translation = translation
        self.also = also
        self.formulas = [formula for formula, _ in translation.outcomes if abs(formula) != TRUE]
        self._coverages = _coverages(space.games, get_ident(), translation.what)
        self.coverage = self._coverages.setdefault(space.players, _Coverage())
        self.effort = _FOR_A_USERS_CODE if translation.by_a_user else _FOR_BUNDLED_CODE
        self._shape = tuple(sorted(map(len, translation.partition or ())))
        # The games still to be picked. All of `_first` are tried, and the others as far as the effort goes.
        self._first: deque[_Target] = deque()
        self._further: list[_Target] = []
        self._unanimous: list[tuple[int, _Target]] = []  # each with the number of comparisons that it keeps

    def run(self) -> None:
        """Go through every path if that is worth a try and succeeds, and else fall back on picked games."""
        with taking_recorded_numbers():
            if self._should_try_every_path() and self._every_path():
                return
            self.space.fully_checked = False
            self._picked_games()

    def _should_try_every_path(self) -> bool:
        players = self.space.players
        if self.translation.by_a_user and players <= FULLY_CHECKED_PLAYERS:
            return True
        if players > self.effort.cheap_players or not self.translation.in_depth:
            return False
        # Code that had too many paths before, with no more players than now, will have too many again.
        return not any(each.has_many_paths for count, each in self._coverages.items() if count <= players)

    # One game

    def compare_at(self, point: Point) -> Recording:
        """Compare the formulas with a recorded run at one point, and return the recording.

        A real game is run as well if the recorded run disagrees or has lost track of a number, and always for
        a user's code, which may tell recorded numbers from plain ones. Raises `NotProvable` on a difference.
        """
        runs = self.runs
        what, partition, outcomes, plainly, by_a_user, _ = self.translation
        recording, agrees = runs.recorded(point, outcomes, plainly)
        if recording.rounded_at and not self.space.tracer.assumed_whole:
            why = f"it compares a rounded float, made at {recording.rounded_at} (use a Fraction),"
            raise disagreement(what, runs.described(point), partition, why)
        if agrees and not by_a_user and not recording.lossy:
            return recording
        real = runs.real(point)
        if real:
            nearest, game = real
            try:
                same = set(plainly(game)) == self.space.outcomes_at(outcomes, nearest)
            except (OutOfTime, NotProvable):
                raise
            except Exception as error:
                raise disagreement(what, game, partition, f"it raises {excerpt(error, 200)}") from error
            if not same:
                raise disagreement(what, game, partition)
            self.also(nearest)
        if not agrees:
            # Only a real game at the very same point can overrule a faithful recording.
            if not recording.lossy and (not real or real[0] != point):
                raise disagreement(what, runs.described(point), partition)
            recording.lossy = True  # the code can tell a recorded number from a plain one
        return recording

    def _region(self, point: Point) -> list[Formula]:
        """Each formula or its negation, whichever is true at the point: the games in which they all say the
        same.
        """
        holds = self.space.judge(point)
        return [each if holds(each) else -each for each in (*self.formulas, *self.runs.cases)]

    # Every path

    def _every_path(self) -> bool:
        """Let the solver pick games outside the regions in which formula and code agree, until none is left.

        Returns whether that has covered all games. It has not if there are too many paths, if the solver
        gives up, or if some recording has lost track of a number.
        """
        finder = self.runs.finder
        seen: set[tuple[Demand, ...]] = set()
        lossless = True
        few = self.space.players <= FULLY_CHECKED_PLAYERS
        most = self.effort.paths if few else self.effort.cheap_paths
        finder.start()
        with suppress(Undecided):
            while (point := finder.point()) is not None:
                clock.tick()
                # Whole numbers are quicker, and mostly on the same path.
                for each in (self.runs.in_whole_numbers(point), point):
                    recording = self.compare_at(each)
                    path = list(map(recording.condition, recording.path))
                    region: tuple[Demand, ...] = (*self._region(each), *path)
                    if region not in seen:
                        break
                if not all(condition.linear for condition in path):
                    most = min(most, _MOST_NONLINEAR_PATHS)
                if region in seen or len(seen) >= most:  # an irrational point is rounded, and so comes again
                    break
                seen.add(region)
                if recording.lossy:
                    lossless = False
                finder.exclude(region)
            else:
                return lossless
        self.coverage.has_many_paths = True
        return False

    # Games on both sides of the comparisons

    def _picked_games(self) -> None:
        """Compare formula and code on games that the solver picks, each of which may suggest more.

        Every coarse kind of comparison is tried. A user's code also gets a fixed number of further games, by
        turns for a finer kind and for a place in the code whose comparisons all go one way.
        """
        rng = random.Random(0)
        self.runs.finder.start()
        # Where a partition is stable, the code has gone through all its moves.
        if self.translation.in_depth and not self._try(self.formulas[:1], []):
            self._try([], [])
        self._aim_at_the_atoms()
        for turn in range(2 * self._further_games() + 1):
            while self._first:
                self._pursue(self._first.popleft())
            if turn % 2:
                self._unanimous.sort(key=itemgetter(0))  # the most comparisons in step come first
                while self._unanimous:
                    _, target = self._unanimous.pop()
                    if self._pursue(target):
                        break
            else:
                rng.shuffle(self._further)
                while self._further:
                    if self._pursue(self._further.pop()):
                        break

    def _further_games(self) -> int:
        if not self.effort.further_games or not self.translation.in_depth:
            return 0
        halvings = max(0, self.space.players - 3)
        return max(_FEWEST_FURTHER_GAMES, self.effort.further_games >> halvings)

    def _pursue(self, target: _Target) -> bool:
        """Ask for the target's game unless its kind is settled. Returns whether the solver was asked."""
        if not self._lacks(target.kind):
            return False
        self.coverage.tries[target.kind] += 1
        if self._try(*target.request()):
            self.coverage.met.add(target.kind)
        return True

    def _try(self, demands: Sequence[Demand], wishes: Sequence[Demand]) -> bool:
        """Compare formula and code on a game that meets the demands. Returns whether one was found."""
        try:
            point = self.runs.finder.point(demands, wishes, self.effort.concessions)
        except Undecided:
            return False
        if point is None:
            return False
        self._aim_at_the_other_sides(point, self.compare_at(point))
        return True

    def _lacks(self, kind: Hashable) -> bool:
        """Whether no game has met this kind of comparison yet, and it has tries left."""
        return kind not in self.coverage.met and self.coverage.tries[kind] < self.effort.tries_for_a_kind

    def _aim(self, coarse: Hashable, fine: Hashable, request: Callable[[], _Request]) -> None:
        """Queue a game for the `coarse` kind of comparison or, if that is settled, for its `fine` variant."""
        if self._lacks(coarse):
            self._first.append(_Target(coarse, request))
        elif self.effort.further_games and self._lacks((coarse, fine)):
            self._further.append(_Target((coarse, fine), request))

    def _aim_at_the_other_sides(self, point: Point, recording: Recording) -> None:
        """Note the comparisons of a run as met, and queue for each a game in which it goes the other way.

        As far as it can, that game keeps the comparisons before it, and what the formulas say at `point`.
        """
        path = recording.path
        region = self._region(point)
        verdict = any(formula > 0 for formula in region)
        times = Counter[Hashable]()

        def request(at: int) -> _Request:
            *before, last = map(recording.condition, path[max(0, at - _COMPARISONS_KEPT) : at + 1])
            return [last.negated()], [*region, *before]

        for at, comparison in enumerate(path):
            site = comparison.site
            held = comparison.held
            kind = (site, held, verdict)
            # A finer kind adds what came just before, and how often the code has been on that side, as it may
            # be counting.
            before = (*((each.held, each.site) for each in path[max(0, at - 2) : at]), self._shape)
            self.coverage.met.add(kind)
            self.coverage.met.add((kind, (before, times[site, held])))
            self._aim((site, not held, verdict), (before, times[site, not held]), partial(request, at))
            times[site, held] += 1
        if self.effort.further_games:
            self._aim_at_unanimity(recording, region)

    def _aim_at_unanimity(self, recording: Recording, region: Sequence[Formula]) -> None:
        """Queue games in which all comparisons at one site of the code go one way, as a vote may need."""
        sites: dict[Hashable, list[Comparison]] = {}
        for comparison in recording.path:
            sites.setdefault(comparison.site, []).append(comparison)

        def request(own: list[Comparison], side: bool, kept: list[Comparison]) -> _Request:
            wanted = [each._replace(held=side) for each in own[:_COMPARISONS_KEPT]]
            return [], [*region, *map(recording.condition, [*kept[: 2 * _COMPARISONS_KEPT], *wanted])]

        # Each site is asked for beside the others that are unanimous, so that several come to be so at once.
        unanimous = {site: own for site, own in sites.items() if len({each.held for each in own}) == 1}
        for site, own in sites.items():
            beside = {other: theirs for other, theirs in unanimous.items() if other != site}
            kept = [each for theirs in beside.values() for each in theirs]
            context = frozenset((other, theirs[0].held) for other, theirs in beside.items())
            for side in {not each.held for each in own}:
                kind = (site, side, context, self._shape)
                if self._lacks(kind):
                    self._unanimous.append((len(kept), _Target(kind, partial(request, own, side, kept))))

    def _aim_at_the_atoms(self) -> None:
        """Queue games on both sides of each atom of the formulas, in which it alone decides a formula."""
        logic = self.space.solver.logic
        parents = dict(_with_parents(logic, self.formulas))

        def request(side: Formula) -> _Request:
            # A part decides a conjunction if all the other parts are true, and so on up to the whole formula.
            siblings: list[Demand] = []
            inner = abs(side)
            while parents[inner]:
                outer = parents[inner]
                siblings = [*(part for part in logic.conjunctions[outer] if abs(part) != inner), *siblings]
                inner = outer
            return [side], siblings

        for atom in sorted(parents.keys() & logic.atoms.keys()):
            polynomial = logic.atoms[atom]
            constants = frozenset((abs(coefficient), len(monomial)) for monomial, coefficient in polynomial)
            fine = len(polynomial), len(logic.conjunctions.get(parents[atom], ())), self._shape
            for side in (atom, -atom):
                self._aim((constants, side > 0), fine, partial(request, side))


def _with_parents(logic: Logic, formulas: Sequence[Formula]) -> Iterator[tuple[Formula, Formula]]:
    """Each part of the formulas, with one conjunction that contains it, or with 0 for a whole formula."""
    waiting = deque((abs(formula), 0) for formula in formulas)
    seen = set()
    while waiting:
        formula, parent = waiting.popleft()
        if formula not in seen:
            seen.add(formula)
            yield formula, parent
            waiting += [(abs(part), formula) for part in logic.conjunctions.get(formula, ())]

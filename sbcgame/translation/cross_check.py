"""Holding each formula of the tracer against the second translation, and against real games."""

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
_MOST_NONLINEAR_PATHS, _FEWEST_FURTHER_GAMES, _COMPARISONS_KEPT = 200, 6, 24


class _Effort(NamedTuple):
    """For each formula. It is counted and not timed, so that the outcome is the same on every machine."""

    paths: int  # so many are gone through with up to three players
    cheap_paths: int  # and so many with more, up to
    cheap_players: float
    tries_for_a_kind: int
    concessions: int  # so many wishes for a game may be dropped, one by one
    further_games: int  # at three players; each player more halves them


# The tests hold the bundled code against real games at length, and a user's code is new.
_FOR_BUNDLED_CODE = _Effort(
    paths=1_000, cheap_paths=12, cheap_players=5, tries_for_a_kind=1, concessions=4, further_games=0
)
_FOR_A_USERS_CODE = _Effort(
    paths=3_000, cheap_paths=120, cheap_players=math.inf, tries_for_a_kind=3, concessions=16, further_games=64
)

_Terms = tuple[Sequence[Demand], Sequence[Demand]]


class Translation(NamedTuple):
    """What the tracer makes of some code at a partition: each of its `outcomes`, with when it comes about.

    `plainly` runs the code itself, and lists its outcomes in one game. `what` names the code.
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
    """What the checks of one piece of code have met, in the games of one number of players."""

    met: set[Hashable] = attrs.Factory(set)
    tries: Counter[Hashable] = attrs.Factory(Counter)
    has_many_paths: bool = False


class _Target(NamedTuple):
    """A game to ask for. `terms` gives the demands on it and the wishes, which take time to work out."""

    kind: Hashable
    terms: Callable[[], _Terms]


def disagreement(what: str, game: object, partition: Partition | None, why: str = "") -> NotProvable:
    place = f"{f'on {partition} ' if partition else ''}in {game}"
    why = f"{why} {place}" if why else f"its formula and its code differ {place}"
    return NotProvable(f"{what} cannot be followed for a proof: {why}; {SWEEP_INSTEAD}")


def cross_check(
    space: Space, translation: Translation, also: Callable[[Point], None] = lambda point: None
) -> None:
    """Any difference raises `NotProvable`. `also(point)` is a further test of the games that are picked."""
    if space.plain_runs is None:
        space.plain_runs = PlainRuns(space)
    _CrossCheck(space, space.plain_runs, translation, also).run()


@cached_per_family
def _coverages(games: object, thread: int, what: str) -> "dict[int, _Coverage]":
    """How much of the code of `what` the checks in one thread have reached, by the number of players."""
    return {}


def check_validation(space: Space, by_a_user: bool) -> None:
    """A mistranslated `validate` or `such_that` would leave games out of every proof."""
    if space.games.model.validate is not Game.validate:
        valid = [(space.solver.assumed[1], True)]
        translation = Translation(space.model_name, None, valid, lambda game: [True], by_a_user)
        _CrossCheck(space, PlainRuns(space, 1), translation, lambda point: None).run()
    for at, condition in enumerate(space.games.game_class.conditions, 2):
        what, formula = f"the game filter {condition.name}", space.solver.assumed[at]
        own = by_a_user or not bundled_original(condition)
        translation = Translation(what, None, [(formula, True)], partial(_verdict_of, condition), own)
        _CrossCheck(space, PlainRuns(space, at), translation, lambda point: None).run()


def _verdict_of(condition: GameFilter, game: Game) -> list[bool]:
    return [True] if condition(game) else []


class _CrossCheck:
    def __init__(
        self, space: Space, runs: PlainRuns, translation: Translation, also: Callable[[Point], None]
    ) -> None:
        self.space, self.runs, self.translation, self.also = space, runs, translation, also
        self.formulas = [formula for formula, _ in translation.outcomes if abs(formula) != TRUE]
        self._coverages = _coverages(space.games, get_ident(), translation.what)
        self.coverage = self._coverages.setdefault(space.players, _Coverage())
        self.effort = _FOR_A_USERS_CODE if translation.by_a_user else _FOR_BUNDLED_CODE
        self._shape = tuple(sorted(map(len, translation.partition or ())))
        self._first: deque[_Target] = deque()
        self._further: list[_Target] = []
        self._unanimous: list[tuple[int, _Target]] = []

    def run(self) -> None:
        players = self.space.players
        dear = any(each.has_many_paths for count, each in self._coverages.items() if count <= players)
        dear |= players > self.effort.cheap_players or not self.translation.in_depth
        with taking_recorded_numbers():
            insisting = self.translation.by_a_user and players <= FULLY_CHECKED_PLAYERS
            if (dear and not insisting) or not self._every_path():
                self.space.fully_checked = False
                self._picked_games()

    # One game

    def compare_at(self, point: Point) -> Recording:
        """A user's code may tell recorded numbers from plain ones, so it always gets a real game too."""
        runs, (what, partition, outcomes, plainly, by_a_user, _) = self.runs, self.translation
        recording, agrees = runs.recorded(point, outcomes, plainly)
        if recording.rounded_at and not self.space.tracer.assumed_whole:
            why = f"it compares a rounded float, made at {recording.rounded_at} (use a Fraction),"
            raise disagreement(what, runs.described(point), partition, why)
        if agrees and not by_a_user and not recording.lossy:
            return recording
        if real := runs.real(point):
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
        if not agrees and not recording.lossy and (not real or real[0] != point):
            raise disagreement(what, runs.described(point), partition)
        recording.lossy |= not agrees  # the code can tell a recorded number from a plain one
        return recording

    def _region(self, point: Point) -> list[Formula]:
        """Where the formulas say what they say at this point."""
        holds = self.space.judge(point)
        return [each if holds(each) else -each for each in (*self.formulas, *self.runs.cases)]

    # Every path

    def _every_path(self) -> bool:
        """The solver picks games outside the regions in which the two agree, until none is left."""
        finder, seen, lossless = self.runs.finder, set[tuple[Demand, ...]](), True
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
                lossless &= not recording.lossy
                finder.exclude(region)
            else:
                return lossless
        self.coverage.has_many_paths = True
        return False

    # Games on both sides of the comparisons

    def _picked_games(self) -> None:
        """Each kind of comparison comes first. A user's code then gets more games, in finer kinds."""
        rng = random.Random(0)
        self.runs.finder.start()
        further = self.effort.further_games * self.translation.in_depth
        further = further and max(_FEWEST_FURTHER_GAMES, further >> max(0, self.space.players - 3))
        # Where a partition is stable, the code has gone through all its moves.
        if self.translation.in_depth and not self._try(self.formulas[:1], []):
            self._try([], [])
        self._aim_at_the_atoms()
        for turn in range(2 * further + 1):
            while self._first:
                self._pursue(self._first.popleft())
            if turn % 2:
                self._unanimous.sort(key=itemgetter(0))  # the most comparisons in step come first
                while self._unanimous and not self._pursue(self._unanimous.pop()[1]):
                    pass
            else:
                rng.shuffle(self._further)
                while self._further and not self._pursue(self._further.pop()):
                    pass

    def _pursue(self, target: _Target) -> bool:
        """Whether it was still wanted."""
        if wanted := self._lacks(target.kind):
            self.coverage.tries[target.kind] += 1
            if self._try(*target.terms()):
                self.coverage.met.add(target.kind)
        return wanted

    def _try(self, demands: Sequence[Demand], wishes: Sequence[Demand]) -> bool:
        try:
            point = self.runs.finder.point(demands, wishes, self.effort.concessions)
        except Undecided:
            return False
        if point is not None:
            self._aim_at_the_other_sides(point, self.compare_at(point))
        return point is not None

    def _lacks(self, kind: Hashable) -> bool:
        return kind not in self.coverage.met and self.coverage.tries[kind] < self.effort.tries_for_a_kind

    def _aim(self, coarse: Hashable, fine: Hashable, terms: Callable[[], _Terms]) -> None:
        if self._lacks(coarse):
            self._first.append(_Target(coarse, terms))
        elif self.effort.further_games and self._lacks((coarse, fine)):
            self._further.append(_Target((coarse, fine), terms))

    def _aim_at_the_other_sides(self, point: Point, recording: Recording) -> None:
        """Of the comparisons that Python has made. If it can, the solver keeps what the formulas say."""
        path, region = recording.path, self._region(point)
        verdict = any(formula > 0 for formula in region)
        times = Counter[Hashable]()

        def terms(at: int) -> _Terms:
            *before, last = map(recording.condition, path[max(0, at - _COMPARISONS_KEPT) : at + 1])
            return [last.negated()], [*region, *before]

        for at, comparison in enumerate(path):
            site, held = comparison.site, comparison.held
            # With what came just before, and how often the code has been on that side: it may be counting.
            before = (*(each[3:] for each in path[max(0, at - 2) : at]), self._shape)
            self.coverage.met |= {(site, held, verdict), ((site, held, verdict), (before, times[site, held]))}
            self._aim((site, not held, verdict), (before, times[site, not held]), partial(terms, at))
            times[site, held] += 1
        if self.effort.further_games:
            self._aim_at_unanimity(recording, region)

    def _aim_at_unanimity(self, recording: Recording, region: Sequence[Formula]) -> None:
        """Games in which all the comparisons of one site go the same way, as a vote or a count may need."""
        sites: dict[Hashable, list[Comparison]] = {}
        for comparison in recording.path:
            sites.setdefault(comparison.site, []).append(comparison)

        def terms(own: list[Comparison], side: bool, kept: list[Comparison]) -> _Terms:
            wanted = [each._replace(held=side) for each in own[:_COMPARISONS_KEPT]]
            return [], [*region, *map(recording.condition, [*kept[: 2 * _COMPARISONS_KEPT], *wanted])]

        # Each site is asked for beside the others that are unanimous, so that several come to be so at once.
        unanimous = {site: own for site, own in sites.items() if len({each.held for each in own}) == 1}
        for site, own in sites.items():
            beside = {other: theirs for other, theirs in unanimous.items() if other != site}
            kept = [each for theirs in beside.values() for each in theirs]
            context = frozenset((other, theirs[0].held) for other, theirs in beside.items())
            for side in {not each.held for each in own}:
                if self._lacks(kind := (site, side, context, self._shape)):
                    self._unanimous.append((len(kept), _Target(kind, partial(terms, own, side, kept))))

    def _aim_at_the_atoms(self) -> None:
        """The comparisons that the tracer has made, each in games in which it alone decides a formula."""
        logic, shape = self.space.solver.logic, self._shape
        parents = dict(_with_parents(logic, self.formulas))

        def terms(side: Formula) -> _Terms:
            beside: list[Demand] = []
            inner = abs(side)
            while outer := parents[inner]:
                beside[:0] = [part for part in logic.conjunctions[outer] if abs(part) != inner]
                inner = outer
            return [side], beside

        for atom in sorted(parents.keys() & logic.atoms.keys()):
            terms_of_it = logic.atoms[atom]
            constants = frozenset((abs(coefficient), len(monomial)) for monomial, coefficient in terms_of_it)
            fine = len(terms_of_it), len(logic.conjunctions.get(parents[atom], ())), shape
            for side in (atom, -atom):
                self._aim((constants, side > 0), fine, partial(terms, side))


def _with_parents(logic: Logic, formulas: Sequence[Formula]) -> Iterator[tuple[Formula, Formula]]:
    """Each part of the formulas, with one conjunction that holds it, or 0."""
    waiting, seen = deque((abs(formula), 0) for formula in formulas), set()
    while waiting:
        formula, parent = waiting.popleft()
        if formula not in seen:
            seen.add(formula)
            yield formula, parent
            waiting += [(abs(part), formula) for part in logic.conjunctions.get(formula, ())]

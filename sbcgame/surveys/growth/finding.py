"""The search for a family: runs of simulated annealing, whose best families are tested on larger members."""

import random
from collections.abc import Iterator
from fractions import Fraction
from itertools import count
from math import inf, log
from typing import NamedTuple

from sbcgame import clock
from sbcgame.errors import InputError, OutOfTime
from sbcgame.explaining import explain
from sbcgame.families.game_class import NoGame
from sbcgame.families.hunted import HuntedGames
from sbcgame.games.symmetry import symmetry_of
from sbcgame.results.proof import INTERRUPTED, OUT_OF_TIME
from sbcgame.surveys.growth.judging import Glance, Judge, Tested
from sbcgame.surveys.growth.linear_families import FamilySpace, LinearFamily
from sbcgame.surveys.growth.measuring import Measure

# The most players in the members that a run judges; the runs take these in turn. Small members are cheap,
# and large ones hide fewer surprises. Without symmetry, and for paths, every partition may have to be listed.
_SIZES = (16, 24, 30)
_SIZES_WITHOUT_SYMMETRY = (8, 10)
_SIZES_FOR_PATHS = (6, 7)
_SMALLEST_SIZE = 5
_FEWEST_PLAYERS = 5  # with fewer there is no fourth member to test a formula on

_TEMPERATURE = 0.03
_STEPS_FOR_A_LINE = 80  # in one run
_SHARE_OF_STEPS_ON_THE_FLAT = 0.3  # where all prices are 1, a fresh family is likelier to lead on
_SHARE_OF_CONSTANT_STARTS = 0.1  # they are dearer to draw, and meet classes that small lines miss
_ATTEMPTS_AT_A_START = 300
_EMPTY_RUNS = 6
PATIENCE = 20
"""The search ends after so many runs without a better limit. More find more, and keep the user waiting."""

# A formula is tested on so many members beyond those judged, and on all up to max_players. One that leads is
# tested further: as far as a time limit allows, or without one on a convincing number. Rounding makes a
# welfare look like another straight line for four or five members.
_MEMBERS_BEYOND = 2
_TESTED_MEMBERS = 16
_CONVINCING_MEMBERS = 9
_AFFORDABLE_MEMBERS = 5  # where only small games can be computed
_FASTER_GROWTH = Fraction(11, 10)  # between two families without a bound, this counts as a better limit

# Shares of the whole time limit. A game or a run that needs more shows that its size is too dear.
_SHARE_OF_A_GAME = 0.02
_SHARE_OF_A_RUN = 0.1  # a family often takes a dozen runs to find
_SHARE_OF_A_TEST = 0.2
_MISSES_OF_A_RUN = 2
_SHORTEST_RUN = 2.0  # seconds; under a short limit, a few whole runs find more than many broken ones


class _Judged(NamedTuple):
    family: LinearFamily
    glance: Glance


class FamilySearch:
    """After `run`, `best` is the family with the best limit, or else the first that had no formula."""

    def __init__(self, games: HuntedGames, measure: Measure) -> None:
        if games.within.max_players < _FEWEST_PLAYERS:
            raise InputError(
                f"a family takes several members, so max_players must be {_FEWEST_PLAYERS} or more"
            )
        self._games = games
        self._measure = measure
        self._seconds = clock.remaining()
        self.space = FamilySpace(games)
        self.judge = Judge(self.space, measure, self._seconds * _SHARE_OF_A_GAME)
        self._starts = list(self.space.families_through_the_start())
        self._tried: set[LinearFamily] = set()
        self._sizes: list[int] = []
        self._most_players = games.within.max_players
        self._members_without_a_limit = _CONVINCING_MEMBERS
        self.best: Tested | None = None
        self.stopped: str | None = None

    def run(self) -> None:
        """Search until the limit stops improving, or the examples or the time are used up.

        Raises `OutOfTime` or `NoGame` if no family was met at all.
        """
        try:
            self._choose_sizes()
            self._search()
        except OutOfTime:
            self.stopped = OUT_OF_TIME
        except KeyboardInterrupt:
            if self.best is None:
                raise
            self.stopped = INTERRUPTED
        if self.best is None and self.stopped:
            raise OutOfTime("out of time before any family was examined")
        if self.best is None:
            raise NoGame(f"no family whose members have a value was met in {self._games}")

    def _choose_sizes(self) -> None:
        rng = random.Random(self._games.seed)
        drawn = (self.space.game(self.space.family_of_constants(rng), 4) for _ in range(_EMPTY_RUNS))
        game = next(filter(None, drawn), None)
        sizes: tuple[int, ...] = _SIZES
        if game and symmetry_of(game, self._measure.concept).trivial:
            sizes = _SIZES_WITHOUT_SYMMETRY
            self._explain(
                "keeps to small members: the model defines no kind, or a part is not declared anonymous"
            )
        if self._measure.goal == "longest-path":
            sizes = _SIZES_FOR_PATHS
        if sizes != _SIZES:
            self._most_players = min(self._most_players, sizes[-1] + _MEMBERS_BEYOND)
            self._members_without_a_limit = _AFFORDABLE_MEMBERS
        self._sizes = sorted({min(size, self._games.within.max_players) for size in sizes})

    def _explain(self, outcome: str) -> None:
        explain(f"growth of {self._measure.goal} {self._measure.concept.name}", "family search", outcome)

    def _search(self) -> None:
        last_gain = 0
        for number in count():
            clock.tick()
            if number - last_gain > PATIENCE or not self._has_examples_left():
                return
            if self.best is None and number >= _EMPTY_RUNS and not self.judge.games:
                return
            size = self._sizes[number % len(self._sizes)]
            found = self._best_of_a_run(number, size)
            if found and self._consider(*found, size):
                last_gain = number
            formula = self.best and self.best.formula
            status = f"conjectured limit {formula.limit}" if formula else "no formula yet"
            clock.report(f"{self.judge.games:,} games; {status}")

    def _has_examples_left(self) -> bool:
        return self.judge.games < (self._games.examples or inf)

    def _start(self, number: int, size: int, rng: random.Random) -> _Judged | None:
        """Every other run begins from the user's game, if there is one. The rest begin anywhere."""
        if number % 2 == 0:
            judged = filter(None, (self._judged(family, size) for family in self._starts))
            lasting = [each for each in judged if self.space.goes_on(each.family)]
            if lasting:
                return min(lasting, key=lambda each: each.glance.energy)
        for _ in range(_ATTEMPTS_AT_A_START):
            if rng.random() < _SHARE_OF_CONSTANT_STARTS:
                found = self._judged(self.space.family_of_constants(rng), size)
            else:
                found = self._judged(self.space.random_family(rng), size)
            if found and self.space.goes_on(found.family):
                return found
        return None

    def _judged(self, family: LinearFamily, size: int) -> _Judged | None:
        glance = self.judge.glance(family, size)
        return None if glance is None else _Judged(family, glance)

    def _walk(self, number: int, size: int) -> Iterator[_Judged]:
        """The families through which one run of annealing goes."""
        rng = random.Random(f"{self._games.seed} {number}")
        here = self._start(number, size, rng)
        if here is None:
            return
        yield here
        for _ in range(_STEPS_FOR_A_LINE * (self.space.kinds + len(self.space.addresses))):
            if self.judge.misses >= _MISSES_OF_A_RUN or not self._has_examples_left():
                return
            if here.glance.lossless and rng.random() > _SHARE_OF_STEPS_ON_THE_FLAT:
                step = self._judged(self.space.random_family(rng), size)
            else:
                step = self._judged(self.space.neighbour(here.family, rng), size)
            ceiling = here.glance.energy - _TEMPERATURE * log(1 - rng.random())
            if step is None or step.glance.energy > ceiling:
                continue
            if not self.space.is_confined or self.space.goes_on(step.family):
                here = step
                yield here

    def _best_of_a_run(self, number: int, size: int) -> _Judged | None:
        """The most promising family that has not been tested. If its size proves too dear, it is lowered."""
        self.judge.misses = 0
        best: _Judged | None = None
        share = max(_SHORTEST_RUN, self._seconds * _SHARE_OF_A_RUN)
        seconds = min(share, clock.remaining() / 2)  # the rest is for testing what the last run has found
        try:
            with clock.limit(seconds):
                for step in self._walk(number, size):
                    better = best is None or step.glance.energy < best.glance.energy
                    if better and step.family not in self._tried and self.space.goes_on(step.family):
                        best = step
            too_slow = False
        except OutOfTime:
            too_slow = seconds == share
        smaller = [each for each in self._sizes if each < size]
        sizes = self._sizes
        if self.judge.misses >= _MISSES_OF_A_RUN:
            sizes = smaller or [max(_SMALLEST_SIZE, size * 7 // 8)]
        elif too_slow:
            sizes = smaller or [size]
        if sizes != self._sizes:
            self._sizes = sizes
            self._explain(f"goes on with members of up to {sizes[-1]} players, as larger ones are too dear")
        return best

    def _consider(self, family: LinearFamily, glance: Glance, size: int) -> bool:
        """Test the family, and keep it if it beats the best. True if it does so by a better limit."""
        best = self.best
        if best and glance.limit is not None and glance.limit > best.limit_score:
            return False
        if best and best.formula and glance.lossless:  # one family with the price 1 is enough
            return False
        self._tried.add(family)
        tested = self._tested(family, glance, size)
        if tested is None or not self._leads(tested):
            return False
        # Among many families some fit a few members by chance. So a poorly tested one displaces no other.
        if best and best.formula and tested.proven_members < min(best.proven_members, _CONVINCING_MEMBERS):
            return False

        self.best = tested
        if tested.formula:
            self._explain(f"conjectures {tested.formula}, with the limit {tested.formula.limit}")
        if best is None or tested.limit_score < best.limit_score:
            return True
        return tested.limit_score == -inf and tested.far_score < best.far_score * _FASTER_GROWTH

    def _leads(self, tested: Tested) -> bool:
        if self.best is None:
            return bool(tested.members)
        return tested.formula is not None and tested.rank < self.best.rank

    def _tested(self, family: LinearFamily, glance: Glance, size: int) -> Tested | None:
        """On the members within the bounds and, if it leads, on larger ones. None if it leaves the class."""
        last_judged = self.judge.judged_members(family, size)[-1]
        first = self._first_member(family, last_judged)
        family = family.renumbered(first)
        if not self.space.stays_in_the_class(family):
            return None
        players = family.players
        within_bounds = min(int(self._most_players - players.offset) // players.slope, _TESTED_MEMBERS)
        beyond_the_judged = max(last_judged - first + 1, 2) + _MEMBERS_BEYOND
        seconds = self._seconds * _SHARE_OF_A_TEST
        with clock.limit(seconds):
            untested = Tested(family, (), None)
            enough = max(_CONVINCING_MEMBERS, beyond_the_judged)
            tested = self.judge.extended(untested, max(within_bounds, beyond_the_judged), seconds / 2, enough)
            if tested.formula is None or not self._leads(tested) or glance.lossless:
                return tested
            last = _TESTED_MEMBERS if seconds < inf else self._members_without_a_limit
            return self.judge.extended(tested, last, seconds / 4, enough)

    def _first_member(self, family: LinearFamily, known: int) -> int:
        """The first that has enough players, and from which all up to the `known` one are in the class."""
        first = known
        while first > 0 and self.space.game(family, first - 1):
            first -= 1
        while family.players.at(first) < self._games.within.min_players:
            first += 1
        return first

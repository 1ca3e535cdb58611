"""The coalitions that a search may combine, and which of them go together.

A coalition is known by the position of its shape in a list, and a set of coalitions is a bitset of positions.
"""

from collections.abc import Callable, Iterator
from itertools import combinations, compress

from sbcgame.analysis.exhaustive.allowed_coalitions import AllowedCoalitions, members, resume
from sbcgame.analysis.exhaustive.fragments import FragmentTest
from sbcgame.analysis.question import Question
from sbcgame.caching import cached_per_owner
from sbcgame.clock import tick
from sbcgame.games.symmetry import Shape
from sbcgame.partition import Partition
from sbcgame.parts import Concept
from sbcgame.solver.exact_cover import ExactCover

# The first two rivals are sought among so many of the smallest shapes.
_SEEDS_OF_RIVALS = 12
# More rivals tighten the bounds, but each is compared with all the others.
_MOST_RIVALS = 3000


class Candidates(ExactCover):
    """The allowed shapes or, with a `test` of fragments, those that pass it by themselves.

    It stays with the game, so that later searches repeat no test.
    """

    def __init__(self, source: AllowedCoalitions, shapes: list[Shape], test: FragmentTest | None) -> None:
        self.source = source
        self.shapes = shapes
        self.test = test
        self.stock = dict(enumerate(source.counts))
        """The number of players in each class."""
        super().__init__(shapes, self.stock)
        self._tested = [0] * len(shapes)
        """For each shape, those that it has been tested beside."""
        self._clashes = [0] * len(shapes)
        """For each shape, those beside which it has failed the test."""
        self._rivals: _Rivals | None = None

    @classmethod
    def of(cls, source: AllowedCoalitions, listed: list[Shape], question: Question | None) -> "Candidates":
        """Those among the `listed` shapes of the `source`; without a question, all."""
        test = FragmentTest.of(question, source)
        concept = test.question.concept if test else None
        known = _candidates(source)
        if concept not in known:
            if test is not None:
                verdicts = _verdicts(source, test.question.concept)
                resume(verdicts, listed, lambda shape: test.passes(source.fragment(shape)))
                listed = list(compress(listed, verdicts))
            known[concept] = cls(source, listed, test)
        return known[concept]

    @property
    def decide_stability(self) -> bool:
        """Whether a partition is an equilibrium once its shapes have passed the tests here."""
        return self.test is not None and self.test.is_local

    def partition(self, chosen: tuple[int, ...]) -> Partition:
        return Partition.from_sorted(self.source.symmetry.realise([self.shapes[p] for p in chosen]))

    def options_in_standard_order(self, left: dict[int, int], live: int) -> Iterator[int]:
        """The positions of the live shapes with a player of the first class that has any left."""
        if not left:
            return iter(())
        return reversed(list(members(live & self.more_than[min(left)][0])))

    def stable(self, *positions: int) -> bool:
        """Whether the fragment of these shapes passes the test."""
        if self.test is None:
            return True
        return self.test.passes(self.source.fragment(*map(self.shapes.__getitem__, positions)))

    def stable_as_a_whole(self, chosen: tuple[int, ...]) -> bool:
        """As `stable`, for shapes of which every two are known to be."""
        if self.test is None or len(chosen) < 3:
            return True
        if self.test.is_local:
            return self.test.question.concept.locality == "pairs" or self.stable(*chosen)
        if sum(len(self.shapes[position]) for position in chosen) == self.source.game.player_count:
            return True  # the search asks the concept itself about a whole partition
        return self.stable(*chosen)

    def peaceful(self, position: int, others: int) -> int:
        """Those of `others` that are stable beside this shape. Each pair is tested once."""
        untested = others ^ (others & self._tested[position])
        if self.test is not None and untested:
            for other in members(untested):
                tick()
                if not self.stable(position, other):
                    self._clashes[position] |= 1 << other
                    self._clashes[other] |= 1 << position
                self._tested[other] |= 1 << position
            self._tested[position] |= untested
        return others ^ (others & self._clashes[position])

    def rivals(self) -> int:
        """Shapes of which the concept's `requires` lets a partition have only one, as with uncovered bins."""
        if self.test is None or not self.test.by_requirement:
            return 0
        if self._rivals is None:
            inadmissible = self.test.question.inadmissible
            self._rivals = _Rivals(self, lambda fragment: inadmissible(fragment) is not None)
        return self._rivals.gathered()


class _Rivals:
    """Shapes of which every two clash or cannot both be formed, gathered greedily from the smallest up."""

    def __init__(self, candidates: Candidates, clash: Callable[[Partition], bool]) -> None:
        self._candidates = candidates
        self._clash = clash
        shapes = candidates.shapes
        self._small_first = sorted(range(len(shapes)), key=lambda position: len(shapes[position]))
        self._found = 0
        self._tried: list[None] = []

    def gathered(self) -> int:
        """The bitset of the rivals. It goes on from where a time limit stopped the last call."""
        if not self._found:
            for one, other in combinations(self._small_first[:_SEEDS_OF_RIVALS], 2):
                if self._is_a_rival(one, 1 << other) and self._is_a_rival(other, 1 << one):
                    self._found = 1 << one | 1 << other
                    break
        if self._found:
            resume(self._tried, self._small_first, self._try)
        return self._found

    def _try(self, position: int) -> None:
        if self._found.bit_count() < _MOST_RIVALS and self._is_a_rival(position, self._found):
            self._found |= 1 << position

    def _is_a_rival(self, position: int, rivals: int) -> bool:
        """It must clash with a copy of itself too. One that merely overlaps them all is no rival."""
        candidates = self._candidates
        shape = candidates.shapes[position]
        _, beside = candidates.take(shape, candidates.stock, rivals | 1 << position)
        if not beside & rivals:
            return False
        pairs = (candidates.source.fragment(shape, candidates.shapes[other]) for other in members(beside))
        return all(map(self._clash, pairs))


@cached_per_owner
def _candidates(source: AllowedCoalitions) -> dict[Concept | None, Candidates]:
    """Those of each concept that has a test of fragments, and under None all allowed shapes."""
    return {}


@cached_per_owner
def _verdicts(source: AllowedCoalitions, concept: Concept) -> list[bool]:
    """Whether each shape passes by itself, as far as they have been tested."""
    return []
